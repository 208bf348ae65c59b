"""Places on the streets of a flat map, and the shortest ways between them, whatever is one-way."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from certify.readers.maps.plane import SegmentGrid
from reductions.problems.mixed_graph import Link, Point
from reductions.values import Vertex


class Place(NamedTuple):
    """So far along the link at this position."""

    link: int
    along: float


class Stretch(NamedTuple):
    link: int
    first: float
    last: float

    @property
    def length(self) -> float:
        return abs(self.last - self.first)

    def holds(self, place: Place | None) -> bool:
        return place is not None and place.link == self.link and min(self[1:]) < place.along < max(self[1:])


class Network:
    def __init__(self, links: Sequence[Link], lines: list[list[Point]], reach: float) -> None:
        self.links, self.lines, self.grid = links, lines, SegmentGrid(lines, reach)
        self.marks = [list(accumulate(map(math.dist, line, line[1:]), initial=0.0)) for line in lines]
        self._ways_on: dict[Vertex, list[tuple[Vertex, Stretch]]] = defaultdict(list)
        for i, (link, marks) in enumerate(zip(links, self.marks)):
            if lines[i]:
                self._ways_on[link.tail].append((link.head, Stretch(i, 0, marks[-1])))
                self._ways_on[link.head].append((link.tail, Stretch(i, marks[-1], 0)))

    def _ends(self, link: int) -> list[tuple[Vertex, float]]:
        return [(self.links[link].tail, 0.0), (self.links[link].head, self.marks[link][-1])]

    def search(self, source: Place, limit: float, blocked: Place | None = None) -> "Search":
        """By Dijkstra's method, and not through the blocked place."""
        reached: dict[Vertex, tuple[float, Stretch, Vertex | None]] = {}
        queue: list[tuple[float, int, Vertex, Stretch, Vertex | None]] = []
        for order, (vertex, along) in enumerate(self._ends(source.link)):
            heapq.heappush(queue, (abs(along - source.along), order, vertex, Stretch(*source, along), None))
        order = 2
        while queue and queue[0][0] <= limit:
            distance, _, vertex, stretch, before = heapq.heappop(queue)
            if vertex not in reached and not stretch.holds(blocked):
                reached[vertex] = distance, stretch, before
                for other, onward in self._ways_on[vertex]:
                    heapq.heappush(queue, (distance + onward.length, order := order + 1, other, onward, vertex))
        return Search(self, source, blocked, reached)


class Search(NamedTuple):
    network: Network
    source: Place
    blocked: Place | None
    reached: dict[Vertex, tuple[float, Stretch, Vertex | None]]

    def _last_step(self, target: Place) -> tuple[float, Vertex | None, float]:
        """The length of the way, the vertex where it enters the target's link, and how far along that is."""
        best: tuple[float, Vertex | None, float] = math.inf, None, 0.0
        entries: list[tuple[float, Vertex | None, float]] = [(0.0, None, self.source.along)] * (
            self.source.link == target.link
        )
        entries += [(self.reached[v][0], v, along) for v, along in self.network._ends(target.link) if v in self.reached]
        for distance, vertex, along in entries:
            is_blocked = self.blocked and Stretch(target.link, along, target.along).holds(self.blocked)
            if (length := distance + abs(target.along - along)) < best[0] and not is_blocked:
                best = length, vertex, along
        return best

    def distance(self, target: Place) -> float:
        return self._last_step(target)[0]

    def way(self, target: Place) -> list[Stretch]:
        """Empty if there is none."""
        length, vertex, along = self._last_step(target)
        stretches = [Stretch(target.link, along, target.along)] * (length < math.inf)
        while vertex is not None:
            _, stretch, vertex = self.reached[vertex]
            stretches.append(stretch)
        return stretches[::-1]
