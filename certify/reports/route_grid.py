"""The streets of a map on the whole-number grid of its page."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from reductions.problems.mixed_graph import MixedGraph, Point
from reductions.values import Vertex

_GRID = 10**6  # the map's longer side
_METRES_IN_A_DEGREE = 111_195


class Grid(NamedTuple):
    lines: list[list[int]]  # for each link x, y, x, y, ...
    has_places: bool  # whether the coordinates are the file's own
    metres: float | None  # in one unit of the grid

    def around(self, positions: set[int]) -> list[int]:
        """These links, and those that a map of them would show, whatever its shape."""
        xs, ys = ([own for i in positions for own in self.lines[i][axis::2]] for axis in (0, 1))
        reach = max(max(xs) - min(xs), max(ys) - min(ys))
        x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2

        def is_near(line: list[int]) -> bool:
            return any(abs(line[i] - x) <= reach and abs(line[i + 1] - y) <= reach for i in (0, -2))

        return [i for i, line in enumerate(self.lines) if i in positions or is_near(line)]


def _straddles_antimeridian(points: Iterable[Point]) -> bool:
    longitudes = [x for x, _ in points]
    return bool(longitudes) and min(longitudes) < -170 and max(longitudes) > 170


def grid_of(graph: MixedGraph) -> Grid:
    geometry = graph.geometry
    points, shapes = geometry.points, geometry.shapes
    if not (has_places := all(vertex in points for vertex in graph.vertices)):
        from certify.reports.layout import layout

        index = {vertex: i for i, vertex in enumerate(graph.vertices)}
        points, shapes = dict(zip(index, layout(len(index), [(index[x.tail], index[x.head]) for x in graph.links]))), {}
    if geometry.geographic and has_places and _straddles_antimeridian(points.values()):
        points = {vertex: (x % 360, y) for vertex, (x, y) in points.items()}
        shapes = {number: [(x % 360, y) for x, y in shape] for number, shape in shapes.items()}
    xs, ys = ([points[v][axis] for v in graph.vertices] or [0.0] for axis in (0, 1))
    left, top = min(xs), max(ys)
    squeeze = math.cos(math.radians((top + min(ys)) / 2)) if geometry.geographic and has_places else 1.0
    scale = _GRID / (max((max(xs) - left) * squeeze, top - min(ys)) or 1)

    def on_grid(point: Point) -> complex:
        return complex((point[0] - left) * squeeze, top - point[1]) * scale

    lines, seen = [], Counter[frozenset[Vertex]]()
    for link in graph.links:
        a, b, ends = on_grid(points[link.tail]), on_grid(points[link.head]), frozenset(link[1:3])
        if link.number in shapes:
            line = [on_grid(point) for point in shapes[link.number]]
        else:  # parallel links and loops are bent apart
            seen[ends] += 1
            if len(ends) == 1:
                size = seen[ends] * _GRID / (8 + 3 * math.sqrt(len(xs)))
                line = [a, *(a + size * corner for corner in (0.6 - 0.2j, 0.9 - 0.9j, 0.2 - 0.6j)), a]
            else:
                along = b - a if (a.real, a.imag) < (b.real, b.imag) else a - b
                bend = 0.12j * along * (seen[ends] // 2) * (-1) ** seen[ends]
                line = [a + (b - a) * i / 6 + bend * math.sin(math.pi * i / 6) for i in (range(7) if bend else (0, 6))]
        lines.append([round(max(-1e9, min(1e9, c))) for point in line for c in (point.real, point.imag)])
    return Grid(lines, has_places, _METRES_IN_A_DEGREE / scale if geometry.geographic and has_places else None)
