"""The start and the end of a route: vertices by name, or the points of the streets that are nearest to coordinates."""

import math
import re
from itertools import pairwise

from certify.readers.maps.coordinates import MERCATORS, fits_globe, from_mercator
from certify.readers.maps.distances import length_of
from certify.readers.maps.plane import Foot, Plane, foot_on, line_of
from certify.readers.maps.splitting import cut_at, split
from certify.readers.record import Reading
from reductions.errors import InputError, brief, keeping_notes
from reductions.problems.connectivity import strong_components
from reductions.problems.mixed_graph import Link, MixedGraph, Point
from reductions.problems.selections import largest_part, select
from reductions.problems.street_words import street_words
from reductions.values import Vertex

_NUMBER = r"\s*([-+]?[0-9]{1,15}(?:\.[0-9]*)?)\s*"
_FARTHEST_METRES = 50_000
_ANYWHERE = "any"
_AT_A_VERTEX_METRES, _AT_A_VERTEX_SHARE = 1, 0.001  # five decimal places of a degree are about a metre


def with_ends(part: MixedGraph, whole: MixedGraph, reading: Reading) -> tuple[MixedGraph, MixedGraph]:
    """Both graphs, since a street may have to be cut. The options get the vertices that exist without that."""
    ends = _Ends(part, whole, reading)
    with keeping_notes(part.notes):
        start, end = ends.vertex("start"), ends.vertex("end")
    part, whole = ends.part, ends.whole
    with keeping_notes(part.notes):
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
        return select(part, start=start, end=end, ends_anywhere=ends_anywhere), whole


def _shortest(number: str) -> str:
    return (number.rstrip("0").rstrip(".") if "." in number else number).removeprefix("+")


class _Ends:
    def __init__(self, part: MixedGraph, whole: MixedGraph, reading: Reading) -> None:
        self.part, self.whole, self.reading = part, whole, reading
        self.geographic, self.has_scale = part.geometry.geographic, part.geometry.geographic or bool(part.geometry.crs)

    def vertex(self, role: str) -> Vertex | None:
        name: Vertex | None = getattr(self.reading.options, role)
        if name is None or name in self.whole.vertices:
            return name
        for vertex in self.whole.vertices:
            if str(vertex) == str(name):
                self.reading.settle(**{role: vertex})
                return vertex
        if not (pair := re.fullmatch(f"{_NUMBER},{_NUMBER}", str(name))):
            return name
        links, found = len(self.part.links), self._nearest(str(name), float(pair[1]), float(pair[2]))
        is_new = len(self.part.links) > links
        self.reading.settle(**{role: ",".join(map(_shortest, pair.groups())) if is_new else found})
        return found

    def _distance(self, *line: Point) -> float:
        return length_of(line, geographic=self.geographic)

    def _nearest(self, name: str, first: float, second: float) -> Vertex:
        part, points = self.part, self.part.geometry.points
        ends = (vertex for link in part.links if link.required for vertex in (link.tail, link.head))
        candidates = [vertex for vertex in ends if vertex in points]
        candidates = candidates or [vertex for vertex in part.vertices if vertex in points]
        if not candidates:
            raise InputError(f"{brief(name)} is no vertex, and the file has no coordinates to find the nearest by")
        target, order = self._target(name, first, second, [points[v] for v in candidates])

        def away(vertex: Vertex) -> float:
            return self._distance(points[vertex], target)

        nearest, links = min(candidates, key=away), [link for link in part.links if link.required]
        if len(links) < len(part.links):  # a depot may lie anywhere that a route can come back to
            around = largest_part(part)
            depot = min([nearest, *(v for link in around for v in link[1:3] if v in points)], key=away)
            nearest = depot if depot == nearest or self.reading.follows_edition(3) else nearest
            links += [link for link in around if not link.required]
        found = self._nearest_street(links, target)
        if self.has_scale and min(away(nearest), found[1].distance if found else math.inf) > _FARTHEST_METRES:
            distance = f"{away(nearest) / 1000:,.0f} km" if self.geographic and not part.geometry.drawn_in else "far"
            raise InputError(f"{name} is {distance} from the map: give {order}")
        unit = " m" if self.geographic else ""
        if found:
            link, foot = found
            end = self._end_at(link, foot)
            if end is None and self.reading.follows_edition(5):
                street = street_words(link, part.geometry)
                vertex = self._cut(link, foot)
                remark = f"the street nearest to {name} is {street}, {foot.distance:,.0f}{unit} away"
                self.part.notes += (f"{remark}; it was cut there, at the vertex {brief(vertex)}",)
                return vertex
            if end in points and end is not None and away(end) > away(nearest) and self.reading.follows_edition(5):
                nearest = end
        part.notes += (f"the vertex nearest to {name} is {brief(nearest)}, {away(nearest):,.0f}{unit} away",)
        return nearest

    def _target(self, name: str, first: float, second: float, candidates: list[Point]) -> tuple[Point, str]:
        """The point in the coordinates of the graph, and what to ask for if it is far off."""
        geometry = self.part.geometry
        target = (second, first) if self.geographic else (first, second)
        order = "the latitude, then the longitude" if self.geographic else "X,Y in the file's own coordinates"

        def is_far() -> bool:
            return all(self._distance(point, target) > _FARTHEST_METRES for point in candidates)

        if self.geographic and geometry.drawn_in in MERCATORS:
            order += ", or X,Y in the file's own coordinates"
            if not fits_globe(target) or is_far():  # near the origin of the map, small numbers may be either
                target = from_mercator((first, second), geometry.drawn_in)
        elif geometry.crs and not self.geographic:
            order += ", or the latitude and then the longitude"
            if fits_globe((second, first)) and is_far():
                from certify.readers.maps.projections import from_globe

                projected = from_globe([(second, first)], geometry.crs, name)[0]
                target = projected if math.isfinite(sum(projected)) else target
        if self.geographic and not fits_globe(target):
            raise InputError(f"{brief(name)} is out of range: give {order}")
        return target, order

    def _nearest_street(self, links: list[Link], target: Point) -> tuple[Link, Foot] | None:
        plane = Plane(target[0] if self.geographic else None)
        point, lines = plane(target), (map(plane, line_of(link, self.part.geometry)) for link in links)
        feet = (
            foot_on(point, a, b, i, j)
            for i, line in enumerate(lines)
            for j, (a, b) in enumerate(pairwise(line))
            if a[0] * b[0] >= 0 or not self.geographic or abs(a[0] - b[0]) < 100 * _FARTHEST_METRES  # not the far side
        )
        foot = min(feet, default=None)
        return foot and (links[foot.line], foot)

    def _end_at(self, link: Link, foot: Foot) -> Vertex | None:
        """The link's nearer end, if the point is as good as there, or if a part of the link would be out of reach."""
        line = line_of(link, self.part.geometry)
        length = self._distance(*line)
        along = self._distance(*line[: foot.segment + 1])
        along += foot.share * self._distance(*line[foot.segment : foot.segment + 2])
        is_there = min(along, length - along) <= (
            _AT_A_VERTEX_METRES if self.has_scale else _AT_A_VERTEX_SHARE * length
        )
        if not is_there:
            component = strong_components(self.part.links) if link.back_cost is None else {}
            if component.get(link.tail) == component.get(link.head):
                return None
        return link.tail if 2 * along <= length else link.head

    def _cut(self, link: Link, foot: Foot) -> Vertex:
        """Turning round at the new vertex must be no way to evade a ban."""
        cut = cut_at(self.whole, link, foot.segment, foot.share)
        is_bound = any(cost is None and link.number in turn[::2] for turn, cost in self.part.turns.items())
        may_turn_round = not (is_bound or self.reading.options.no_u_turns)
        self.part, self.whole = (split(own, cut, may_turn_round=may_turn_round) for own in (self.part, self.whole))
        return cut.vertex
