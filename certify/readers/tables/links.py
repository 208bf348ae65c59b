"""From the rows of a table to the links of a graph."""

import re
from typing import NamedTuple

from certify.readers.maps.assembly import graph_of
from certify.readers.maps.distances import OSM_CREDIT
from certify.readers.maps.streets import Street, street_name
from certify.readers.record import Reading
from certify.readers.spellings import yes_or_no
from certify.readers.tables import directions
from certify.readers.tables.amounts import Amounts
from certify.readers.tables.directions import CLOSED, Open, directions_by_codes, directions_by_tags
from certify.readers.tables.drawn import Drawing
from certify.readers.tables.edge_ids import adopt_edge_ids
from certify.readers.tables.named_columns import TableColumns
from certify.readers.tables.roles import simplified
from certify.readers.tables.table import Table
from certify.readers.tables.twin_rows import with_twins_paired
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import Geometry, MixedGraph

_SHORTENED_ID = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+", re.IGNORECASE)


class Costs(NamedTuple):
    forwards: str
    backwards: str
    by_sign: Open  # pgRouting closes a direction with a negative cost


def graph_of_table(table: Table, reading: Reading) -> MixedGraph:
    directions.adopt_direction_column(table, reading)
    adopt_edge_ids(table, reading)
    drawing = Drawing(table, reading) if any(lines.parts for lines in table.lines) else None
    is_joined_by_ids = drawing is None or drawing.has_vertex_ids
    if is_joined_by_ids and reading.options.snap is not None:
        raise InputError("--snap does not apply: the rows meet at the vertices that they name, not by their lines")
    if not is_joined_by_ids and directions.has_osm_tags(table, reading):
        open_ways = directions_by_tags(table, reading)
    elif reading.options.network:
        raise InputError("--network does not apply: the rows are not lines with OpenStreetMap's tags")
    else:
        open_ways = directions_by_codes(table, reading)
    costs = _costs(table, drawing, reading)
    has_signs = any(cost.by_sign != Open(True, True) for cost in costs)
    says_directions = "oneway" in table.roles or has_signs or reading.options.network is not None
    streets = _streets(table, drawing, open_ways, costs, reading)
    if drawing and not is_joined_by_ids:
        streets = drawing.joined(streets)
    streets = with_twins_paired(streets, table, says_directions, reading)
    geometry = drawing.geometry(streets) if drawing else Geometry()
    if table.has("osmid") or table.has("osm_id") or reading.options.network:
        geometry.credit = OSM_CREDIT
    return graph_of(streets, geometry, TableColumns(table, reading), reading)


def _costs(table: Table, drawing: Drawing | None, reading: Reading) -> list[Costs]:
    is_measured = drawing is not None and drawing.gives_costs
    roles = [role for role in ("cost", "back_cost", "forward_sign", "back_sign") if role in table.roles]
    cells = {role: table.column(role) for role in roles if not (is_measured and role in ("cost", "back_cost"))}
    priced = (pair for role in cells if role.endswith("cost") for pair in zip(table.places, cells[role]))
    amounts = Amounts(priced, table.delimiter, reading)
    forwards = drawing.lengths() if drawing and is_measured else list(map(amounts.plain, cells["cost"], table.places))
    backwards = forwards
    if "back_cost" in cells:
        given = map(amounts.plain, cells["back_cost"], table.places)
        backwards = [back or cost for back, cost in zip(given, forwards)]
    if drawing and not is_measured:
        drawing.warn_of_degrees(forwards)
    if not _has_negative_convention(table, reading):
        return [Costs(cost, back, Open(True, True)) for cost, back in zip(forwards, backwards)]
    signs = zip(cells.get("forward_sign", forwards), cells.get("back_sign", backwards))
    opened = [Open(not _is_negative(cost), not _is_negative(back)) for cost, back in signs]
    if one_way := sum(not all(sides) for sides in opened):
        reading.note(f"a negative cost closes that direction, as in pgRouting; rows with one: {one_way:,}")
    return list(map(Costs, forwards, backwards, opened))


def _has_negative_convention(table: Table, reading: Reading) -> bool:
    if reading.options.back_cost_column:
        return True
    names = [simplified(table.header(role)) for role in ("back_cost", "back_sign") if role in table.roles]
    return any("rev" in name or name == "rcost" for name in names)


def _is_negative(cost: str) -> bool:
    return bool(re.match(r"-[0.,]*[1-9]", cost))


def _streets(
    table: Table, drawing: Drawing | None, open_ways: list[Open], costs: list[Costs], reading: Reading
) -> list[Street]:
    is_joined_by_ids = drawing is None or drawing.has_vertex_ids
    tails, heads, names = map(table.column, ("from", "to", "name"))
    ways = table.column_named("osmid")
    required, kinds, streets, closed = _required(table), table.column_named("highway"), [], []
    for row, (place, by_code, cost) in enumerate(zip(table.places, open_ways, costs)):
        if is_joined_by_ids and not (tails[row] and heads[row]):
            raise InputError(f"{place}: a vertex is missing")
        opened = Open(by_code.forwards and cost.by_sign.forwards, by_code.backwards and cost.by_sign.backwards)
        if opened == CLOSED and any(by_code) and any(cost.by_sign):
            raise InputError(f"{place}: the one-way code allows only the direction that a negative cost closes")
        if opened == CLOSED:
            closed.append(place)
            continue
        street = Street(place, tails[row], heads[row], cost.forwards, cost.backwards if all(opened) else None)
        street.required, street.name, street.way = required[row], street_name(names[row]), ways[row]
        street.kind, street.parts = street_name(kinds[row]), drawing.parts[row] if drawing else []
        street.row, street.is_reversed = row, not opened.forwards
        if street.is_reversed:
            street.tail, street.head, street.cost = street.head, street.tail, cost.backwards
            street.parts = [part[::-1] for part in reversed(street.parts)]
        street.shape = [point for part in street.parts for point in part]
        streets.append(street)
    mangled = [place for place, *ends in zip(table.places, tails, heads) if any(map(_SHORTENED_ID.fullmatch, ends))]
    reading.note_places(mangled, "a vertex has an exponent, as when a spreadsheet shortens long ids and so merges them")
    reading.note_places(closed, "left out, as closed in both directions")
    if not streets:
        raise InputError("the table has no links that are open")
    return streets


def _required(table: Table) -> list[bool]:
    def marks(role: str, blank: bool | None) -> list[bool]:
        found = []
        for place, cell in zip(table.places, table.column(role)):
            mark = {"": blank, "t": True, "f": False}.get(cell.lower(), yes_or_no(cell))
            if mark is None:
                raise InputError(f"{place}: {role} must be yes or no, not {brief(cell)}")
            found.append(mark)
        return found

    required = marks("required", None) if "required" in table.roles else [True] * len(table.places)
    if "optional" not in table.roles:
        return required
    return [is_required and not is_optional for is_required, is_optional in zip(required, marks("optional", False))]
