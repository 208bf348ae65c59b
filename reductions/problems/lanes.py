"""A graph with its turns spelt out, so that the routes are the closed walks of a plain directed graph.

docs/certificates.md specifies this. Certificates refer to the order of nodes, lanes and duties.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reductions.errors import TooLargeError
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.problems.turns import Turn
from reductions.values import Vertex

MAX_TURNS = 2_000_000  # pairs of a way in and a way out, at the junctions where turns differ


class Lane(NamedTuple):
    """An arc between two nodes. Without a move, it is a turn, or ties in the ends of the route."""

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
        graph = self.graph
        vertices, end = (
            [graph.vertices[place] for place in self.places],
            graph.start if graph.end is None else graph.end,
        )
        finish, outset = self._node(len(graph.vertices)), self._node(len(graph.vertices) + 1)
        self.lanes += [Lane(outset, node, 0) for node, vertex in enumerate(vertices) if vertex == graph.start]
        self.lanes += [Lane(node, finish, 0) for node, own in enumerate(vertices) if graph.ends_anywhere or own == end]
        self.home = len(self.lanes)
        self.lanes.append(Lane(finish, outset, 0))
        self.duties.append([self.home])
