"""From counts of passes on lanes to a walk, and back."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from certify.engines.circuits import Circuits
from certify.engines.walks import with_repeats_aligned
from reductions.problems.coverage import Coverage
from reductions.problems.lanes import Lanes
from reductions.problems.mixed_graph import MixedGraph, Move, RawLink


def first_counts(layout: Lanes) -> list[int]:
    """Some route: always on to the nearest lane with a duty that is left.

    Raises:
        NoTourError: there is none.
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


class _Passes:
    """The passes of all lanes but the turns, each followed by one that it has a turn into."""

    def __init__(self, layout: Lanes, counts: Sequence[int]) -> None:
        self.layout, lanes, places = layout, layout.lanes, layout.places
        self.turns = {
            lane[:2]: i for i, lane in enumerate(lanes) if not lane.move and places[lane.tail] == places[lane.head]
        }
        turn_lanes = set(self.turns.values())
        self.lanes = [i for i, count in enumerate(counts) if i not in turn_lanes for _ in range(count)]
        self.ends = [lanes[i] for i in self.lanes]
        self.unit = len(self.lanes) + 1  # of cost, in U-turns
        departures, onwards = defaultdict(list), defaultdict[int, list[int]](list)
        for at, lane in enumerate(self.ends):
            departures[lane.tail].append(at)
        for (tail, head), i in self.turns.items():
            onwards[tail] += [head] * counts[i]
        nodes = (onwards[lane.head].pop() if onwards[lane.head] else lane.head for lane in self.ends)
        self.following = [departures[node].pop() for node in nodes]

    def price(self, first: int, second: int) -> float:
        before, after = self.ends[first], self.ends[second]
        is_u_turn = bool(before.move and after.move and before.move[0] == after.move[0] and before.move != after.move)
        if before.head == after.tail:
            return is_u_turn
        turn = self.turns.get((before.head, after.tail))
        return math.inf if turn is None else self.layout.lanes[turn].cost * self.unit + is_u_turn

    def joined(self) -> list[int] | None:
        """The passes in the order of one circuit that serves every duty, if joining gives one."""
        junctions = [self.layout.places[lane.head] for lane in self.ends]
        order = _circuit(self.layout, self.lanes, Circuits(junctions, self.following, self.price).joined())
        passed = {self.lanes[at] for at in order}
        return None if any(passed.isdisjoint(duty) for duty in self.layout.duties) else order

    def counts(self, order: list[int]) -> list[int]:
        counts = [0] * len(self.layout.lanes)
        for at, after in pairwise([*order, order[0]]):
            counts[self.lanes[at]] += 1
            if (ends := (self.ends[at].head, self.ends[after].tail))[0] != ends[1]:
                counts[self.turns[ends]] += 1
        return counts


def joined_counts(layout: Lanes, counts: Sequence[int]) -> list[int] | None:
    """Balanced passes as one route, by other turns where their circuits meet. None if that does not do it."""
    passes = _Passes(layout, counts)
    order = passes.joined()
    return None if order is None else passes.counts(order)


def walk_over(layout: Lanes, counts: Sequence[int]) -> list[Move]:
    """Passes that hang together, as a walk that costs no more and has few U-turns."""
    if not layout.duties:
        return []

    def cost(own: Sequence[int]) -> int:
        return sum(lane.cost * count for lane, count in zip(layout.lanes, own))

    passes = _Passes(layout, _aligned(layout, counts))
    order = passes.joined()
    is_as_cheap = order is not None and cost(passes.counts(order)) <= cost(counts)
    lanes = [passes.lanes[at] for at in order] if order and is_as_cheap else _euler_circuit(layout, counts)
    return [move for i in lanes for move in layout.moves(i)]


def _euler_circuit(layout: Lanes, counts: Sequence[int]) -> list[int]:
    lanes = [i for i, count in enumerate(counts) for _ in range(count)]
    departures = defaultdict(list)
    for at, i in enumerate(lanes):
        departures[layout.lanes[i].tail].append(at)
    heads = [layout.lanes[i].head for i in lanes]
    following = Circuits(heads, [departures[head].pop() for head in heads], lambda *_: 0).joined()
    return [lanes[at] for at in _circuit(layout, lanes, following)]


def _circuit(layout: Lanes, lanes: list[int], following: list[int]) -> list[int]:
    """The passes in order from that of the home lane, or else from one of the first duty."""
    duty = layout.duties[0 if layout.home is None else -1]
    order = [next(at for at, lane in enumerate(lanes) if lane in duty)]
    while following[order[-1]] != order[0]:
        order.append(following[order[-1]])
    return order


def _aligned(layout: Lanes, counts: Sequence[int]) -> list[int]:
    """Repeats are aligned as in a plain graph, on the links whose two lanes join the same nodes."""
    lanes, aligned, by_link = layout.lanes, list(counts), defaultdict(list)
    for i, lane in enumerate(lanes):
        if lane.move and not (layout.graph.both_sides and layout.graph.links[lane.move[0]].required):
            by_link[lane.move[0]].append(i)
    pairs = [own for own in by_link.values() if len(own) == 2 and lanes[own[0]][:2] == lanes[own[1]][1::-1]]
    graph = MixedGraph.from_raw(RawLink("", *lanes[on][:2], (lanes[on].cost, lanes[back].cost)) for on, back in pairs)
    for (on, back), passes in zip(
        pairs, with_repeats_aligned(graph, [(counts[on], counts[back]) for on, back in pairs])
    ):
        aligned[on], aligned[back] = passes
    return aligned
