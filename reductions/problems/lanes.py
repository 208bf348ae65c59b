"""A graph with its turns spelt out, so that the routes are the closed walks of a plain directed graph.

docs/certificates.md specifies this. Certificates refer to the order of nodes, lanes and duties.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reductions.errors import TooLargeError
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.problems.turns import Turn
from reductions.values import Vertex

MAX_TURNS = 2_000_000  # pairs of a way in and a way out, at the junctions where turns differ


class Lane(NamedTuple):
    """An arc between two nodes. Without a move, it is a turn, or a way from the start or to the end."""

    tail: int
    head: int
    cost: int
    move: Move | None = None


class _Way(NamedTuple):
    """A move, and as much of the walk up to it as a later turn depends on."""

    move: Move
    history: Turn
    tail: Vertex
    head: Vertex
    cost: int


class Lanes:
    """A *duty* is a list of lanes, one of which a route must pass.

    Attributes:
        places: for each node, the position of its vertex; the two nodes of the home lane have places of their own.
        home: the lane from the end of the route back to its start, which is passed exactly once; None for a cycle.
    """

    def __init__(self, graph: MixedGraph) -> None:
        self.graph = graph
        self._beginnings = {turn[:length] for turn in graph.turns for length in range(3, len(turn), 2)}
        self._ways = ways = self._all_ways()
        self.places: list[int] = []
        self._tails, self._heads = [0] * len(ways), [0] * len(ways)
        turns = list(self._junctions())
        self.lanes = [Lane(tail, head, way.cost, way.move) for way, tail, head in zip(ways, self._tails, self._heads)]
        self.duties = self._duties()
        self.lanes += turns
        self.home: int | None = None
        if graph.start is not None:
            self._tie_ends()

    def _all_ways(self) -> list[_Way]:
        histories = defaultdict(list)
        for turn in self.graph.turns:
            for length in range(3, len(turn), 2):
                histories[turn[length - 1], turn[length - 2]].append(turn[:length])
        ways = []
        for i, link in enumerate(self.graph.links):
            directions = (link.tail, link.head, link.cost), (link.head, link.tail, link.back_cost)
            for backwards, (tail, head, cost) in enumerate(directions):
                if cost is not None:
                    own = dict.fromkeys([(link.number,), *histories.get((link.number, tail), ())])
                    ways += [_Way((i, backwards), history, tail, head, cost) for history in own]
        return ways

    def _node(self, place: int) -> int:
        self.places.append(place)
        return len(self.places) - 1

    def _junctions(self) -> Iterator[Lane]:
        """Make the nodes of each vertex, and give the turns between them."""
        graph, arriving, leaving = self.graph, defaultdict(list), defaultdict(list)
        for i, way in enumerate(self._ways):
            arriving[way.head].append(i)
            leaving[way.tail].append(i)
        named = {vertex for turn in graph.turns for vertex in turn[1::2]}
        uneven = set(graph.vertices) if graph.u_turn_cost else named
        if sum(len(arriving[vertex]) * len(leaving[vertex]) for vertex in uneven) > MAX_TURNS:
            raise TooLargeError(f"the junctions have more than {MAX_TURNS:,} turns to tell apart")
        for place, vertex in enumerate(graph.vertices):
            if vertex in uneven:
                yield from self._junction(place, arriving[vertex], leaving[vertex])
                continue
            node = self._node(place)
            for i in arriving[vertex]:
                self._heads[i] = node
            for i in leaving[vertex]:
                self._tails[i] = node

    def _junction(self, place: int, arriving: list[int], leaving: list[int]) -> Iterator[Lane]:
        """Ways out share a node if every way in turns into them alike; and likewise the ways in."""
        exits: dict[tuple[int | None, ...], int] = {}
        for i in leaving:
            costs = tuple(self._turn_cost(self._ways[before], self._ways[i]) for before in arriving)
            self._tails[i] = exits[costs] = exits[costs] if costs in exits else self._node(place)
        entries: dict[Sequence[tuple[int, int]], int] = {}
        for at, i in enumerate(arriving):
            turns = tuple((node, cost) for costs, node in exits.items() if (cost := costs[at]) is not None)
            if len(turns) == 1 and turns[0][1] == 0:  # one free way on needs no lane
                entries[turns] = turns[0][0]
            if turns not in entries:
                entries[turns] = self._node(place)
                yield from (Lane(entries[turns], node, cost) for node, cost in turns)
            self._heads[i] = entries[turns]

    def _turn_cost(self, before: _Way, after: _Way) -> int | None:
        """None if the turn is banned, or if it leads to the same move with another history."""
        walked = (*before.history, before.head, after.history[-1])
        endings = [walked[at:] for at in range(0, len(walked) - 1, 2)]
        if after.history != next((own for own in endings if own in self._beginnings), walked[-1:]):
            return None
        costs = [self.graph.turns.get(own, 0) for own in endings]
        is_u_turn = before.move[0] == after.move[0] and before.move != after.move
        return None if None in costs else sum(cost or 0 for cost in costs) + is_u_turn * self.graph.u_turn_cost

    def _duties(self) -> list[list[int]]:
        duties = defaultdict(list)
        for lane, ((i, backwards), *_) in enumerate(self._ways):
            if self.graph.links[i].required:
                duties[i, backwards and self.graph.both_sides].append(lane)
        return list(duties.values())

    def _tie_ends(self) -> None:
        """The way to the first duty is a shortest one, and so is the way from the last. Each becomes a single lane,
        which spares a proof the many cuts that lie between a far depot and the duties."""
        graph, end = self.graph, self.graph.start if self.graph.end is None else self.graph.end
        vertices = list(enumerate(graph.vertices[place] for place in self.places))
        starts = [node for node, vertex in vertices if vertex == graph.start]
        ends = [node for node, vertex in vertices if vertex == end or graph.ends_anywhere]
        served = [self.lanes[i] for duty in self.duties for i in duty]
        self._out = _Approaches(self.lanes, starts, {lane.tail for lane in served} or set(starts))
        reverse = [Lane(lane.head, lane.tail, lane.cost) for lane in self.lanes]
        self._back = _Approaches(reverse, ends, {lane.head for lane in served} or set(starts))
        finish, outset = self._node(len(graph.vertices)), self._node(len(graph.vertices) + 1)
        self.lanes += [Lane(outset, node, cost) for node, cost in sorted(self._out.costs.items())]
        self.lanes += [Lane(node, finish, cost) for node, cost in sorted(self._back.costs.items())]
        self.home = len(self.lanes)
        self.lanes.append(Lane(finish, outset, 0))
        self.duties.append([self.home])

    def moves(self, i: int) -> list[Move]:
        """Those that a lane stands for."""
        lane, path = self.lanes[i], [i]
        if self.home is not None and lane.tail == self.lanes[self.home].head:
            path = self._out.way_back(lane.head)[::-1]
        elif self.home is not None and lane.head == self.lanes[self.home].tail:
            path = self._back.way_back(lane.tail)
        return [move for own in path if (move := self.lanes[own].move)]


class _Approaches:
    """The goals to which some shortest path from the sources passes no other goal, with their distances."""

    def __init__(self, lanes: Sequence[Lane], sources: list[int], goals: set[int]) -> None:
        self.costs: dict[int, int] = {}
        self._came_by: dict[int, tuple[int, int] | None] = {}
        ways_out = defaultdict(list)
        for i, lane in enumerate(lanes):
            ways_out[lane.tail].append(i)
        queue = [(0, False, node, -1) for node in sources]
        while queue:
            cost, has_met_goal, node, last = heapq.heappop(queue)
            if node in self._came_by:
                continue
            self._came_by[node] = None if last < 0 else (last, lanes[last].tail)
            if node in goals and not has_met_goal:
                self.costs[node] = cost
            for i in ways_out[node]:
                heapq.heappush(queue, (cost + lanes[i].cost, has_met_goal or node in goals, lanes[i].head, i))

    def way_back(self, node: int) -> list[int]:
        path = []
        while step := self._came_by[node]:
            path.append(step[0])
            node = step[1]
        return path
