"""Some route, found quickly."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from reductions.problems.coverage import Coverage
from reductions.problems.lanes import Lanes


def first_counts(layout: Lanes) -> list[int]:
    """How often each lane is passed, going always on to the nearest one with a duty that is left.

    Raises:
        NoTourError: there is no route.
    """
    coverage, lanes = Coverage(layout), layout.lanes
    crossings, counts = coverage.crossings(), [0] * len(lanes)
    within: dict[int, list[int]] = defaultdict(list)
    for i, lane in enumerate(lanes):
        if i != layout.home and coverage.part[lane.tail] == coverage.part[lane.head]:
            within[lane.tail].append(i)
    left = set(coverage.duty_of.values())

    def go(path: list[int]) -> int:
        for i in path:
            counts[i] += 1
            left.discard(coverage.duty_of.get(i, -1))
        return lanes[path[-1]].head

    def serve_part(at: int, goal: int) -> None:
        for _ in coverage.duties_in.get(coverage.part[at], ()):
            came_by: dict[int, int] = {}
            ahead = (i for node in _nearest(layout, within, at, came_by) for i in within[node])
            if (lane := next((i for i in ahead if coverage.duty_of.get(i) in left), None)) is None:
                break
            at = go([*_path(layout, came_by, lanes[lane].tail), lane])
        if at != goal:
            came_by = {}
            next(node for node in _nearest(layout, within, at, came_by) if node == goal)
            go(_path(layout, came_by, goal))

    if layout.home is not None:
        for before, after in pairwise([layout.home, *crossings, layout.home]):
            serve_part(go([before]), lanes[after].tail)
    elif (part := coverage.richest_part()) is not None:
        origin = next(lanes[i].tail for i in coverage.duty_of if coverage.part[lanes[i].tail] == part)
        serve_part(origin, origin)
    return counts


def _nearest(layout: Lanes, ways_out: dict[int, list[int]], origin: int, came_by: dict[int, int]) -> Iterator[int]:
    """The nodes by rising distance. `came_by` gets the last lane of the way to each."""
    queue, distances = [(0, origin)], {origin: 0}
    while queue:
        distance, node = heapq.heappop(queue)
        if distance == distances[node]:
            yield node
            for i in ways_out[node]:
                _, head, cost, _ = layout.lanes[i]
                if distance + cost < distances.get(head, math.inf):
                    distances[head], came_by[head] = distance + cost, i
                    heapq.heappush(queue, (distance + cost, head))


def _path(layout: Lanes, came_by: dict[int, int], node: int) -> list[int]:
    path = []
    while node in came_by:
        path.append(came_by[node])
        node = layout.lanes[came_by[node]].tail
    return path[::-1]
