"""Which streets are to be served, and which are never to be used."""

import re
import unicodedata

from certify.readers.conditions import ANY, Condition, as_recorded, comparable, conditions_in, values_in
from certify.readers.maps.areas import Area, middle
from certify.readers.maps.assembly import ROUNDABOUT
from certify.readers.maps.columns import no_such_column
from certify.readers.maps.coordinates import fits_globe
from certify.readers.record import Reading
from reductions.errors import InputError, brief, listing, suggestion
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.selections import with_optional
from reductions.problems.street_words import counted, some_streets

_KINDS = ("", "highway")


def with_required(graph: MixedGraph, reading: Reading) -> MixedGraph:
    """A street must meet the condition on each column."""
    conditions = conditions_in(reading.options.require, "--require")
    numbers = set.intersection(*(_meeting(own, graph, reading, "--require") for own in conditions))
    reading.settle(require=as_recorded(conditions))
    return _serving(graph, numbers, "among those asked for" if conditions[-1].column else "of those kinds")


def within_area(graph: MixedGraph, reading: Reading) -> MixedGraph:
    """A street is where its middle is. The certificate records the corners, so that it needs no second file."""
    geometry = graph.geometry
    area, points = Area(str(reading.options.area), geometry, reading), geometry.points
    if not all(vertex in points for vertex in graph.vertices):
        raise InputError("--area needs coordinates for every vertex")
    reading.settle(area=area.text())
    lines = (geometry.shapes.get(link.number) or [points[link.tail], points[link.head]] for link in graph.links)
    middles = [middle(line, geographic=geometry.geographic) for line in lines]
    corners = (corner for polygon in area.polygons for ring in polygon for corner in ring)
    if geometry.crs and not any(map(fits_globe, middles)) and all(map(fits_globe, corners)):
        from certify.readers.maps.projections import to_globe

        middles = to_globe(middles, geometry.crs, "--area")
    return _serving(graph, {link.number for link, at in zip(graph.links, middles) if area.holds(at)}, "in the area")


def _serving(graph: MixedGraph, numbers: set[int], which: str) -> MixedGraph:
    graph = with_optional(graph, {link.number for link in graph.links} - numbers)
    if not (served := [link for link in graph.links if link.required]):
        hint = "; its corners must be in the map's own coordinates, with the longitude first" * ("area" in which)
        raise InputError(f"no street to serve is {which}{hint}")
    cost = graph.amount(sum(link.cost for link in served))
    graph.notes += (f"{len(served):,} links to serve are {which} (cost: {cost}); the others may be used to get about",)
    return graph


def without_closed(graph: MixedGraph, reading: Reading) -> MixedGraph:
    """Without the streets that meet any condition of --avoid, and those that the vehicle does not fit."""
    if conditions := conditions_in(reading.options.avoid, "--avoid"):
        graph = graph.restricted_to(graph.links)
        avoided = set().union(*(_meeting(own, graph, reading, "--avoid") for own in conditions))
        reading.settle(avoid=as_recorded(conditions))
        graph = _without(graph, avoided, "that are avoided")
    return _without(graph, reading.too_small, "that the vehicle may not use")


def _without(graph: MixedGraph, numbers: set[int], reason: str) -> MixedGraph:
    if not numbers or not (closed := [link for link in graph.links if link.number in numbers]):
        return graph
    part = graph.restricted_to(link for link in graph.links if link.number not in numbers)
    which = f"{len(closed):,} links {reason}" if closed[1:] else f"1 link {reason.replace(' are ', ' is ')}"
    account = f"{which} ({counted(closed, graph)}): {some_streets(closed, graph, 3)}"
    if not any(link.required for link in part.links):
        raise InputError(f"no street to serve is left without the {account}")
    part.notes += (f"left out {account}",)
    part.unserved = {**graph.unserved, **{link.number: reason for link in closed if link.required}}
    return part


def _meeting(condition: Condition, graph: MixedGraph, reading: Reading, flag: str) -> set[int]:
    """A value that no street has may be a slip, so it gets a note; a recurring job may well name one."""
    column, wanted = condition.column, {comparable(value): value for value in condition.values}
    if (cells := _cells(column, graph, reading, flag)) is None:
        graph.notes += (f"{flag}: no street has the tag {brief(column)}{suggestion(column, reading.column_names)}",)
        return set()
    values = {own: set().union(*map(values_in, own)) for own in set(cells.values())}
    present = set().union(*values.values())
    if absent := sorted(wanted[value] for value in wanted.keys() - present):
        known = sorted(present - {ANY, ""})
        remark = f"no street {f'has the {brief(column)}' if column else 'is of the kind'} "
        remark += f"{listing(list(map(brief, absent)))}{suggestion(absent[0], known)}"
        if len(absent) == len(wanted) and flag == "--require":
            raise InputError(f"{flag}: {remark}. This network has {listing(list(map(brief, known)), 30)}")
        graph.notes += (remark if flag == "--require" else f"{flag}: {remark}",)
    bare = set(map(_bare, wanted)) - {""}
    if alike := sorted(value for value in present - wanted.keys() if _bare(value) in bare):
        graph.notes += (f"{flag}: {listing(list(map(brief, alike)))} is spelled otherwise, and was not taken to match",)
    numbers = {number for number, own in cells.items() if not values[own].isdisjoint(wanted)}
    if column or flag != "--require":
        return numbers
    # Edition 5 adds roundabouts, and further ways to list several kinds.
    kinds = {number: own[0].removesuffix(f" / {ROUNDABOUT}").lower().split(" / ") for number, own in cells.items()}
    return reading.since_edition(
        5, numbers, before={n for n, own in kinds.items() if condition.values.intersection(own)}
    )


def _bare(value: str) -> str:
    return re.sub(r"\W*$|\s", "", unicodedata.normalize("NFKC", value[:200]))


def _cells(column: str, graph: MixedGraph, reading: Reading, flag: str) -> dict[int, tuple[str, ...]] | None:
    """By link. A street that was merged from several has a cell of each."""
    if column in reading.cells:
        return reading.cells[column]
    texts = graph.geometry.kinds if column.lower() in _KINDS else graph.geometry.names if column == "name" else {}
    if texts:
        return {link.number: (texts.get(link.number, ""),) for link in graph.links}
    if not column:
        others = f"; or give COLUMN=A,B with one of {listing(list(map(brief, reading.column_names)), 30)}"
        raise InputError(
            f"{flag}: the links have no kinds; it needs OpenStreetMap, or a column named highway"
            + others * bool(reading.column_names)
        )
    if not reading.column_names:
        raise InputError(
            f"{flag}: this graph has no columns, so none is {brief(column)}; give the option with its source"
        )
    if flag == "--avoid" and reading.are_columns_tags:
        return None
    raise no_such_column(flag, column, reading.column_names)
