"""Exact shortest deadheading between the nodes of the turn-expanded graph."""

import heapq
from typing import NamedTuple

from certify_encodings.trip_system import TripSystem


class _Tree(NamedTuple):
    distance: dict[int, int]
    came_by: dict[int, int]


class Paths:
    """`from_depot` and `to_depot` have the distance of each node that a trip can reach, or come home from."""

    def __init__(self, trips: TripSystem) -> None:
        self.arcs, self.outset, self.finish = trips.arcs, trips.outset, trips.finish
        self._steps: tuple[list[list[tuple[int, int, int]]], ...] = tuple(
            [[] for _ in trips.layout.vertex_of] for _ in range(2)
        )
        for i, (tail, head, cost, _) in enumerate(self.arcs[: trips.return_arc]):
            if i not in trips.layout.copies:
                self._steps[0][tail].append((cost, head, i))
                self._steps[1][head].append((cost, tail, i))
        self._out, self._home = self._tree(self.outset, 0), self._tree(self.finish, 1)
        self.from_depot, self.to_depot = self._out.distance, self._home.distance

    def _tree(self, source: int, backwards: int, goal: int | None = None) -> _Tree:
        tree, steps, queue = _Tree({}, {}), self._steps[backwards], [(0, source, -1)]
        while queue and goal not in tree.distance:
            distance, node, arc = heapq.heappop(queue)
            if node not in tree.distance:
                tree.distance[node], tree.came_by[node] = distance, arc
                for cost, other, i in steps[node]:
                    if other not in tree.distance:
                        heapq.heappush(queue, (distance + cost, other, i))
        return tree

    def distances_from(self, node: int) -> dict[int, int]:
        return self._tree(node, 0).distance

    def between(self, first: int, last: int) -> list[int]:
        """The arcs of a shortest path, which must exist."""
        path = []
        if last == self.finish:
            while first != last:
                path.append(self._home.came_by[first])
                first = self.arcs[path[-1]].head
            return path
        tree = self._out if first == self.outset else self._tree(first, 0, last)
        while last != first:
            path.append(tree.came_by[last])
            last = self.arcs[path[-1]].tail
        return path[::-1]
