"""Ends of lines that stop just short of another line, or just past it, moved to meet it."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from certify.readers.maps.plane import Foot, Plane, SegmentGrid, point_between
from certify.readers.tables.grades import HEADROOM, Span, Visit
from reductions.problems.mixed_graph import Point

_DETOUR = 2  # what the lines reach within so many times the distance is met already


class Join(NamedTuple):
    line: int
    target: int
    point: Point
    distance: float


class Snapping:
    """Changes the lines in place. No end moves twice, or once another has joined it, so none moves far."""

    def __init__(self, lines: list[list[Visit]], plane: Plane, reach: float, rounded: Callable[[Point], Point]) -> None:
        self.lines, self.plane, self.reach, self.rounded = lines, plane, reach, rounded
        self._joins: list[Join] = []
        self._fixed: set[Point] = set()

    def joins(self) -> list[Join]:
        """Ends join other ends first, since that cuts no line."""
        self._index()
        self._join_ends()
        self._index()
        self._join_middles()
        for line in self.lines:
            runs = [list(run) for _, run in groupby(line, key=lambda visit: visit.point)]
            for first, *others in runs:
                for other in others:
                    first.absorb(other)
            line[:] = [run[0] for run in runs]
        return self._joins

    def _index(self) -> None:
        self._grid = SegmentGrid([[self.plane(visit.point) for visit in line] for line in self.lines], self.reach)
        self._neighbours: dict[Point, list[Point]] = defaultdict(list)
        self._ends: dict[Point, list[tuple[int, Visit]]] = defaultdict(list)
        self._inner = {visit.point for line in self.lines for visit in line[1:-1]}
        for i, line in enumerate(self.lines):
            for a, b in pairwise(line):
                self._neighbours[a.point].append(b.point)
                self._neighbours[b.point].append(a.point)
            for visit in (line[0], line[-1]) if len(line) > 1 else ():
                self._ends[visit.point].append((i, visit))

    def _distance(self, a: Point, b: Point) -> float:
        return math.dist(self.plane(a), self.plane(b))

    def _met(self, point: Point) -> set[Point]:
        """The points that are a short way off along the lines."""
        met, queue = set(), [(0.0, point)]
        while queue:
            distance, own = heapq.heappop(queue)
            if distance <= _DETOUR * self.reach and own not in met:
                met.add(own)
                for other in self._neighbours[own]:
                    heapq.heappush(queue, (distance + self._distance(own, other), other))
        return met

    def _unmet_near(self, point: Point) -> list[Foot]:
        segments = [
            (foot, self.lines[foot.line][foot.segment : foot.segment + 2])
            for foot in self._grid.near(self.plane(point))
        ]
        others = [(foot, {a.point, b.point}) for foot, (a, b) in segments if point not in (a.point, b.point)]
        met = self._met(point) if others else set()
        return [foot for foot, ends in others if met.isdisjoint(ends)]

    def _move(self, point: Point, target: int, onto: Point, distance: float) -> None:
        ends = self._ends.pop(point)
        self._joins.append(Join(ends[0][0], target, onto, distance))
        for _, visit in ends:
            visit.point = onto
        self._fixed.add(onto)

    def _join_ends(self) -> None:
        """The nearest first. The end with fewer lines moves; of equals, that of the later line.

        A bridge joins whatever is at its ends, so layers do not count here."""
        pairs = []
        for point, ends in self._ends.items():
            feet = self._grid.near(self.plane(point))
            others = {own.point for foot in feet for own in (self.lines[foot.line][0], self.lines[foot.line][-1])}
            others = {own for own in others - {point} if self._distance(point, own) <= self.reach}
            for other in others - self._met(point) if others else ():
                if any(_on_one_level(a, b) for _, a in ends for _, b in self._ends[other]):
                    pairs.append((self._distance(point, other), len(ends), -ends[0][0], point, other))
        groups = {point: [point] for point in self._ends}  # the first of each is where they meet
        for *_, point, other in sorted(pairs):
            moving, staying = groups[point], groups[other]
            is_free = moving is not staying and moving[0] not in self._inner
            if is_free and all(self._distance(own, staying[0]) <= self.reach for own in moving):
                staying += moving
                groups.update(dict.fromkeys(moving, staying))
        for point, (onto, *_) in groups.items():
            if point != onto:
                self._move(point, self._ends[onto][0][0], onto, self._distance(point, onto))

    def _join_middles(self) -> None:
        """Ends that have met may yet lie beside a line. They stay, and that line is bent to them."""
        added: dict[tuple[int, int], list[tuple[float, Visit]]] = defaultdict(list)
        near = {point: self._unmet_near(point) for point in self._ends}
        joined: set[tuple[int, int]] = set()
        for point, feet in near.items():
            ends = self._ends[point]
            for foot in feet:
                visit = self._visit_at(foot)
                if visit is None or not any(_on_one_level(own, visit) and own.layer == visit.layer for _, own in ends):
                    continue
                if (foot.line, ends[0][0]) in joined and self._has_joined_near(point, foot.line):
                    break
                joined.add((ends[0][0], foot.line))
                if point in self._fixed or point in self._inner:
                    visit.point = point
                    self._joins.append(Join(ends[0][0], foot.line, point, foot.distance))
                else:
                    self._move(point, foot.line, visit.point, foot.distance)
                added[foot.line, foot.segment].append((foot.share, visit))
                break
        for (line, segment), visits in sorted(added.items(), reverse=True):
            self.lines[line][segment + 1 : segment + 1] = [visit for _, visit in sorted(visits, key=lambda own: own[0])]

    def _has_joined_near(self, point: Point, line: int) -> bool:
        """Two lines that overshoot a corner are each near the other, but need only one join."""
        return any(own.line == line and self._distance(own.point, point) <= _DETOUR * self.reach for own in self._joins)

    def _visit_at(self, foot: Foot) -> Visit | None:
        """A new one. None at an end of the line, which has had its chance."""
        line = self.lines[foot.line]
        if foot.segment + foot.share in (0, len(line) - 1):
            return None
        a, b = line[foot.segment : foot.segment + 2]
        point = point_between(a.point, b.point, foot.share, geographic=self.plane.meridian is not None)
        height = a.height or b.height
        if a.height and b.height:
            height = (a.height[0] + foot.share * (b.height[0] - a.height[0]),) * 2
        level = (min(a.level[0], b.level[0]), max(a.level[1], b.level[1])) if a.level and b.level else None
        for end in (line[0], line[-1]):  # so near to an end, the line has not left its level
            level = end.level if self._distance(end.point, point) <= self.reach else level
        return replace(a, point=self.rounded(point), height=height, level=level, is_end=False, arms=[])


def _on_one_level(a: Visit, b: Visit) -> bool:
    return _gap(a.level, b.level) <= 0 and _gap(a.height, b.height) <= HEADROOM


def _gap(a: Span | None, b: Span | None) -> float:
    return max(a[0] - b[1], b[0] - a[1]) if a and b else 0
