"""A map laid flat, and the points of its lines that are near a given one."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

from certify.readers.maps.distances import between, metres
from reductions.problems.mixed_graph import Geometry, Link, Point

_METRES_IN_A_DEGREE = metres((0, 0), (0, 1))


@dataclass(frozen=True)
class Plane:
    """Around a meridian, in metres. Without one the coordinates are flat already, and `scale` times as large."""

    meridian: float | None
    scale: float = 1.0

    def __call__(self, point: Point) -> Point:
        x, y = point
        if self.meridian is None:
            return x * self.scale, y * self.scale
        east = (x - self.meridian + 180) % 360 - 180
        return east * math.cos(math.radians(y)) * _METRES_IN_A_DEGREE, y * _METRES_IN_A_DEGREE


class Foot(NamedTuple):
    """The point of a segment that is nearest to another: so far away, and at this share of the way along it."""

    distance: float
    line: int
    segment: int
    share: float


def foot_on(point: Point, a: Point, b: Point, line: int, segment: int) -> Foot:
    dx, dy = b[0] - a[0], b[1] - a[1]
    share = min(1.0, max(0.0, ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1)))
    return Foot(math.hypot(a[0] + share * dx - point[0], a[1] + share * dy - point[1]), line, segment, share)


def point_between(a: Point, b: Point, share: float, *, geographic: bool) -> Point:
    if not geographic or abs(a[0] - b[0]) <= 180:
        return between(a, b, share)
    x, y = between((a[0] % 360, a[1]), (b[0] % 360, b[1]), share)  # across the antimeridian
    return (x - 360 if x > 180 else x), y


def line_of(link: Link, geometry: Geometry) -> list[Point]:
    """From tail to head; empty if the link is not drawn."""
    if len(shape := geometry.shapes.get(link.number, [])) > 1:
        return shape
    points = geometry.points
    return [points[link.tail], points[link.head]] if link.tail in points and link.head in points else []


def point_name(point: Point, *, geographic: bool) -> str:
    """As --start takes it."""
    return ",".join(f"{own:.7f}".rstrip("0").rstrip(".") for own in (point[::-1] if geographic else point))


class SegmentGrid:
    """The segments of flat lines, filed by the cells that they come within `reach` of."""

    def __init__(self, lines: Sequence[Sequence[Point]], reach: float) -> None:
        self._lines, self._reach = lines, reach
        lengths = [math.dist(a, b) for line in lines for a, b in pairwise(line)]
        self._size = max(sum(lengths) / (len(lengths) or 1), 2 * reach)
        self._cells: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for i, line in enumerate(lines):
            for j, (a, b) in enumerate(pairwise(line)):
                steps = 1 + int(math.dist(a, b) / self._size)
                stops = (between(a, b, step / steps) for step in range(steps + 1))
                for cell in {cell for p, q in pairwise(stops) for cell in self._box(p, q)}:
                    self._cells[cell].append((i, j))

    def _box(self, a: Point, b: Point) -> Iterator[tuple[int, int]]:
        columns, rows = (
            range(int((min(pair) - self._reach) // self._size), int((max(pair) + self._reach) // self._size) + 1)
            for pair in zip(a, b)
        )
        return product(columns, rows)

    def near(self, point: Point, within: float = math.inf) -> list[Foot]:
        """The nearest comes first."""
        filed = self._cells.get((int(point[0] // self._size), int(point[1] // self._size)), ())
        feet = (foot_on(point, self._lines[i][j], self._lines[i][j + 1], i, j) for i, j in filed)
        return sorted(foot for foot in feet if foot.distance <= min(within, self._reach))
