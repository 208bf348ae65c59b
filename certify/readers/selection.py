"""The part of a graph that the options ask for, and the ends of its route."""

import math
import re
from copy import copy
from decimal import Decimal

from certify.readers.maps.areas import Area, middle
from certify.readers.maps.coordinates import MERCATORS, fits_globe, from_mercator
from certify.readers.maps.distances import metres
from certify.readers.options import flag_of
from certify.readers.record import Reading
from reductions.errors import InputError, brief, keeping_notes, listing, suggestion
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.selections import largest_part, select, with_optional
from reductions.problems.service_fields import amount_text
from reductions.values import Vertex

_NUMBER = r"\s*([-+]?[0-9]{1,15}(?:\.[0-9]*)?)\s*"
_FARTHEST_METRES = 50_000
_ANYWHERE = "any"


def with_services(graph: MixedGraph, reading: Reading) -> MixedGraph:
    """The graph with what the options say is to be served, their cost of a U-turn, and their limits on trips."""
    graph, options = copy(graph), reading.options
    with keeping_notes(graph.notes):
        if options.require is not None:
            graph = _serving(graph, _of_kinds(graph, reading), "of those kinds")
        if options.area is not None:
            graph = _serving(graph, _in_area(graph, reading), "in the area")
        graph.both_sides |= bool(options.both_sides)
        if options.u_turn_cost is not None:
            if graph.u_turn_cost:
                graph.notes += (f"--u-turn-cost replaces the graph's own, {graph.amount(graph.u_turn_cost)}",)
            graph.set_u_turn_cost(options.u_turn_cost.strip(), "--u-turn-cost")
            reading.settle(u_turn_cost=f"{Decimal(graph.amount(graph.u_turn_cost)):f}")
        _set_limits(graph, reading)
    return graph


def _set_limits(graph: MixedGraph, reading: Reading) -> None:
    options = reading.options
    given = {"max_cost": options.max_cost, "capacity": options.capacity, "vehicles": options.vehicles}
    before = {name: getattr(graph, name) for name in given}
    graph.set_limits(**given)
    for name, own in before.items():
        if own not in (None, getattr(graph, name)):
            graph.notes += (f"{flag_of(name)} replaces the graph's own, {own}",)
    reading.settle(**{name: amount_text(getattr(graph, name)) for name in ("max_cost", "capacity") if given[name]})
    if options.capacity is not None and not any(graph.service_of(link).demand for link in graph.links if link.required):
        raise InputError("--capacity: no street to serve has a demand; --demand-column names the column that holds it")


def _serving(graph: MixedGraph, numbers: set[int], which: str) -> MixedGraph:
    graph = with_optional(graph, {link.number for link in graph.links} - numbers)
    if not (served := [link for link in graph.links if link.required]):
        hint = "; its corners must be in the map's own coordinates, with the longitude first" * ("area" in which)
        raise InputError(f"no street to serve is {which}{hint}")
    cost = graph.amount(sum(link.cost for link in served))
    graph.notes += (f"{len(served):,} links to serve are {which} (cost: {cost}); the others may be used to get about",)
    return graph


def _of_kinds(graph: MixedGraph, reading: Reading) -> set[int]:
    """A street that was merged from several has all their kinds."""
    wanted = set(str(reading.options.require).lower().replace(",", " ").replace(";", " ").split())
    kinds = {number: set(kind.lower().split(" / ")) for number, kind in graph.geometry.kinds.items()}
    present = sorted(set().union(*kinds.values()))
    if not present:
        raise InputError("--require: the links have no kinds; it needs OpenStreetMap, or a column named highway")
    if absent := sorted(wanted.difference(present)):
        remark = f"no street is of the kind {listing(list(map(brief, absent)))}{suggestion(absent[0], present)}"
        if len(absent) == len(wanted):
            raise InputError(f"--require: {remark}. This network has {listing(list(map(brief, present)), 30)}")
        graph.notes += (remark,)
    reading.settle(require=",".join(sorted(wanted)))
    return {number for number, own in kinds.items() if own & wanted}


def _in_area(graph: MixedGraph, reading: Reading) -> set[int]:
    """A street is where its middle is. The certificate records the corners, so that it needs no second file."""
    area = Area(str(reading.options.area), graph.geometry, reading)
    points, shapes = graph.geometry.points, graph.geometry.shapes
    if not all(vertex in points for vertex in graph.vertices):
        raise InputError("--area needs coordinates for every vertex")
    reading.settle(area=area.text())
    lines = ((link.number, shapes.get(link.number) or [points[link.tail], points[link.head]]) for link in graph.links)
    return {number for number, line in lines if area.holds(middle(line, geographic=graph.geometry.geographic))}


def selected(whole: MixedGraph, reading: Reading) -> MixedGraph:
    """The problem to solve. The options get the vertices that `start` and `end` stand for."""
    options = reading.options
    with keeping_notes(whole.notes):
        part = select(
            whole, required_only=bool(options.required_only), largest_component=bool(options.largest_component)
        )
    with keeping_notes(part.notes):
        start, end = _vertex(part, whole, options.start, reading), _vertex(part, whole, options.end, reading)
        reading.settle(start=start, end=end)
        for vertex in (start, end):
            if vertex in whole.vertices and vertex not in part.vertices:
                raise InputError(
                    f"the vertex {brief(vertex)} was dropped with its links; choose another, or give LAT,LON"
                )
        if end == _ANYWHERE and end in whole.vertices:
            part.notes += (
                f"the route ends at the vertex named {_ANYWHERE!r}; rename it to let the route end anywhere",
            )
        ends_anywhere = end == _ANYWHERE and end not in whole.vertices
        end = None if ends_anywhere or end == start else end
        has_others = (start, end, ends_anywhere) != (whole.start, whole.end, whole.ends_anywhere)
        if whole.start is not None and start is not None and has_others:
            raise InputError("this graph has other ends already")
        return select(part, start=start, end=end, ends_anywhere=ends_anywhere)


def _vertex(part: MixedGraph, whole: MixedGraph, name: Vertex | None, reading: Reading) -> Vertex | None:
    """The vertex of that name, or else the one nearest to a pair of coordinates."""
    if name is None or name in whole.vertices:
        return name
    for vertex in whole.vertices:
        if str(vertex) == str(name):
            return vertex
    if pair := re.fullmatch(f"{_NUMBER},{_NUMBER}", str(name)):
        return _nearest(part, str(name), float(pair[1]), float(pair[2]), reading)
    return name


def _nearest(part: MixedGraph, name: str, first: float, second: float, reading: Reading) -> Vertex:
    geometry = part.geometry
    ends = (vertex for link in part.links if link.required for vertex in (link.tail, link.head))
    candidates = [vertex for vertex in ends if vertex in geometry.points]
    candidates = candidates or [vertex for vertex in part.vertices if vertex in geometry.points]
    if not candidates:
        raise InputError(f"{brief(name)} is no vertex, and the file has no coordinates to find the nearest by")
    target = (second, first) if geometry.geographic else (first, second)
    order = "the latitude, then the longitude" if geometry.geographic else "X,Y in the file's own coordinates"
    if geometry.geographic and geometry.drawn_in in MERCATORS:
        order += ", or X,Y in the file's own coordinates"
        # Near the origin of the map, small numbers may be either.
        if not fits_globe(target) or all(metres(geometry.points[v], target) > _FARTHEST_METRES for v in candidates):
            target = from_mercator((first, second), geometry.drawn_in)
    if geometry.geographic and not fits_globe(target):
        raise InputError(f"{brief(name)} is out of range: give {order}")

    def away(vertex: Vertex) -> float:
        return (metres if geometry.geographic else math.dist)(geometry.points[vertex], target)

    nearest = min(candidates, key=away)
    if not all(link.required for link in part.links):  # a depot may lie anywhere that a route can come back to
        around = (vertex for link in largest_part(part) for vertex in (link.tail, link.head))
        depot = min([nearest, *filter(geometry.points.__contains__, around)], key=away)
        nearest = depot if depot == nearest or reading.follows_edition(3) else nearest
    if (geometry.geographic or geometry.crs) and away(nearest) > _FARTHEST_METRES:
        distance = f"{away(nearest) / 1000:,.0f} km" if geometry.geographic and not geometry.drawn_in else "far"
        raise InputError(f"{name} is {distance} from the map: give {order}")
    unit = " m" if geometry.geographic else ""
    part.notes += (f"the vertex nearest to {name} is {brief(nearest)}, {away(nearest):,.0f}{unit} away",)
    return nearest
