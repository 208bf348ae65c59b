"""The part of a graph that the options ask for, and the ends of its route."""

import math
import re

from certify.readers.maps.distances import metres
from certify.readers.options import Options
from reductions.errors import InputError, brief, keeping_notes
from reductions.problems.connectivity import select
from reductions.problems.mixed_graph import MixedGraph
from reductions.values import Vertex

_NUMBER = r"\s*([-+]?[0-9]{1,15}(?:\.[0-9]*)?)\s*"
_FARTHEST_METRES = 50_000


def selected(whole: MixedGraph, options: Options) -> tuple[MixedGraph, Vertex | None, Vertex | None]:
    """The problem to solve, and the vertices that `start` and `end` stand for."""
    with keeping_notes(whole.notes):
        part = select(
            whole, required_only=bool(options.required_only), largest_component=bool(options.largest_component)
        )
    with keeping_notes(part.notes):
        start, end = _vertex(part, whole, options.start), _vertex(part, whole, options.end)
        for vertex in (start, end):
            if vertex in whole.vertices and vertex not in part.vertices:
                raise InputError(
                    f"the vertex {brief(vertex)} was dropped with its links; choose another, or give LAT,LON"
                )
        asked = start, None if end == start else end
        if whole.start is not None and start is not None and asked != (whole.start, whole.end):
            raise InputError("this graph has other ends already")
        return select(part, start=start, end=end), start, end


def _vertex(part: MixedGraph, whole: MixedGraph, name: Vertex | None) -> Vertex | None:
    """The vertex of that name, or else the one nearest to a pair of coordinates."""
    if name is None or name in whole.vertices:
        return name
    for vertex in whole.vertices:
        if str(vertex) == str(name):
            return vertex
    if pair := re.fullmatch(f"{_NUMBER},{_NUMBER}", str(name)):
        return _nearest(part, str(name), float(pair[1]), float(pair[2]))
    return name


def _nearest(part: MixedGraph, name: str, first: float, second: float) -> Vertex:
    geometry = part.geometry
    ends = (vertex for link in part.links if link.required for vertex in (link.tail, link.head))
    candidates = [vertex for vertex in ends if vertex in geometry.points]
    if not candidates:
        raise InputError(f"{brief(name)} is no vertex, and the file has no coordinates to find the nearest by")
    if geometry.geographic and (abs(first) > 90 or abs(second) > 180):
        raise InputError(f"{brief(name)} is out of range: give the latitude, then the longitude")

    def away(vertex: Vertex) -> float:
        point = geometry.points[vertex]
        return metres(point, (second, first)) if geometry.geographic else math.dist(point, (first, second))

    nearest = min(candidates, key=away)
    if (geometry.geographic or geometry.crs) and away(nearest) > _FARTHEST_METRES:
        order = "the latitude, then the longitude" if geometry.geographic else "X,Y in the file's own coordinates"
        distance = f"{away(nearest) / 1000:,.0f} km" if geometry.geographic else "far"
        raise InputError(f"{name} is {distance} from the map: give {order}")
    unit = " m" if geometry.geographic else ""
    part.notes += (f"the vertex nearest to {name} is {brief(nearest)}, {away(nearest):,.0f}{unit} away",)
    return nearest
