"""From streets to a graph, with what the options take from their columns."""

from collections.abc import Sequence
from contextlib import suppress

from certify.readers.conditions import conditions_in
from certify.readers.maps.columns import Columns, merged_values, no_such_column
from certify.readers.maps.services import with_service_columns
from certify.readers.maps.streets import Street, street_name
from certify.readers.maps.vehicles import vehicle_of
from certify.readers.record import Reading
from reductions.errors import InputError
from reductions.problems.mixed_graph import Geometry, MixedGraph, RawLink

ROUNDABOUT = "roundabout"


def graph_of(streets: Sequence[Street], geometry: Geometry, columns: Columns, reading: Reading) -> MixedGraph:
    """The links are numbered as the streets are. Their shapes, names and kinds are added to the geometry."""
    if name_column := reading.options.name_column:
        _rename(streets, name_column, columns)
    if vehicle := vehicle_of(reading):
        streets = vehicle.on_streets(streets, columns, reading)
    _keep_cells(streets, columns, reading)
    junctions = None
    with suppress(InputError):  # two such columns are the ends of a link
        junctions = columns.cells("junction")
    links = []
    for number, street in enumerate(streets):
        costs = [street.cost] if street.back_cost is None else [street.cost, street.back_cost]
        links.append(RawLink(street.place, street.tail, street.head, costs, street.required))
        if street.shape:
            geometry.shapes[number] = street.shape
        if street.name:
            geometry.names[number] = street.name
        is_round = junctions and junctions[street.row] and _is_round(junctions[street.row])
        if kind := " / ".join(filter(None, [street.kind, ROUNDABOUT if is_round else ""])):
            geometry.kinds[number] = kind
    graph = MixedGraph.from_raw(with_service_columns(links, streets, geometry, columns, reading))
    graph.geometry = geometry
    return graph


def _rename(streets: Sequence[Street], column: str, columns: Columns) -> None:
    """A way that lacks a tag such as name:en keeps its usual name."""
    if (names := columns.cells(column)) is None:
        raise no_such_column("--name-column", column, columns.names)
    for street in streets:
        street.name = street_name(names[street.row]) or (street.name if columns.are_tags else "")


def _keep_cells(streets: Sequence[Street], columns: Columns, reading: Reading) -> None:
    """Those that --require and --avoid choose by."""
    conditions = [*reading.required, *conditions_in(reading.options.avoid, "--avoid")]
    if conditions:
        reading.column_names, reading.are_columns_tags = columns.names, columns.are_tags
    for column in {own.column for own in conditions} - {""}:
        if (cells := columns.cells(column)) is not None:
            reading.cells[column] = {
                number: tuple(value for row in street.rows for value in merged_values(cells[row]))
                for number, street in enumerate(streets)
            }


def _is_round(junction: str) -> bool:
    return any(value.lower() in (ROUNDABOUT, "circular") for value in merged_values(junction))


def is_roundabout(geometry: Geometry, number: int) -> bool:
    """Whether this link is part of one. That is a further kind of the street, as in "tertiary / roundabout"."""
    return ROUNDABOUT in geometry.kinds.get(number, "").split(" / ")
