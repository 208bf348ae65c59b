"""The turn-expanded graph: junctions are split so that the routes are the closed walks of a plain directed graph.

An arc of that graph is a directed traversal of a link, or a turn.
docs/certificates.md specifies this. Certificates refer to the order of nodes, arcs and services.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import repeat
from typing import NamedTuple

from reductions.errors import TooLargeError
from reductions.problems.mixed_graph import Link, MixedGraph, Move
from reductions.problems.services import services_of
from reductions.problems.turn_automaton import State, TurnAutomaton
from reductions.values import Vertex

MAX_TURNS = 2_000_000  # pairs of a way in and a way out, at the junctions where turns differ
MAX_COPIES = 2_000_000  # of arcs, for further passes that serve


class Arc(NamedTuple):
    """It joins two nodes. Without a move, it is a turn, or a way from the start or to the end."""

    tail: int
    head: int
    cost: int
    move: Move | None = None


_arc_of = partial(tuple.__new__, Arc)  # twice as fast as Arc(...), for the millions of turns
_TurnCosts = tuple[tuple[int | None, ...], ...]
"""At a junction: for each traversal out, the cost of the turn from each traversal in; None if it is barred."""


class _Traversal(NamedTuple):
    """A move, and as much of the walk up to it as a later turn depends on."""

    move: Move
    history: State
    tail: Vertex
    head: Vertex
    cost: int


class _Junction:
    """The nodes of one vertex, counted from 0, and the turn arcs between them.

    Traversals out share a node if every traversal in turns into them alike; and likewise the traversals in.
    """

    def __init__(self, costs: _TurnCosts, arrivals: int) -> None:
        exits: dict[tuple[int | None, ...], int] = {}
        self.exits = [exits.setdefault(own, len(exits)) for own in costs]
        self.size = len(exits)
        self.entries: list[int] = []
        self.turn_tails: list[int] = []
        self.turn_heads: list[int] = []
        self.turn_costs: list[int] = []
        entries: dict[tuple[int | None, ...], int] = {}
        for onwards in zip(*exits) if exits else repeat((), arrivals):
            if onwards not in entries:
                heads = [node for node, cost in enumerate(onwards) if cost is not None]
                entries[onwards] = self._entry(heads, [cost for cost in onwards if cost is not None])
            self.entries.append(entries[onwards])

    def _entry(self, heads: list[int], costs: list[int]) -> int:
        if costs == [0]:  # one free way on needs no arc
            return heads[0]
        self.turn_tails += [self.size] * len(heads)
        self.turn_heads += heads
        self.turn_costs += costs
        self.size += 1
        return self.size - 1


class TurnGraph:
    """Each of the required `services` is a list of arcs, one of which a route must pass.

    Attributes:
        vertex_of: for each node, the position of its vertex; the two nodes of the return arc come after all vertices.
        return_arc: the arc from the end of the route back to its start, which is passed exactly once; None for a cycle.
        surcharges: by service, what it costs besides its arc, where that is not 0. It may be negative.
        copies: the service of each arc that is a copy.
    """

    def __init__(self, graph: MixedGraph) -> None:
        self.graph = graph
        self._automaton = TurnAutomaton()
        self._named = {vertex for turn in graph.turns for vertex in turn[1::2]}
        self.vertex_of: list[int] = []
        traversals = self._traversals()
        self.arcs = self._expanded(traversals)
        self.surcharges: dict[int, int] = {}
        self.copies: dict[int, int] = {}
        self.services = self._given_services(traversals) if graph.has_services else self._services(traversals)
        self.return_arc: int | None = None
        if graph.start is not None:
            self._tie_ends()

    def _traversals(self) -> list[_Traversal]:
        plain, services = [], self.graph.services
        for i, (number, tail, head, cost, back_cost, *_) in enumerate(self.graph.links):
            if number in services and (deadheads := services[number].deadheads):
                cost, back_cost = deadheads[0], None if back_cost is None else deadheads[1]
            plain.append(_Traversal((i, 0), number, tail, head, cost))
            if back_cost is not None:
                plain.append(_Traversal((i, 1), number, head, tail, back_cost))
        if not self.graph.has_turns or not (histories := self._histories(plain)):
            return plain
        return [
            own._replace(history=history)
            for own in plain
            for history in (own.history, *histories.get((own.history, own.tail), ()))
        ]

    def _histories(self, plain: list[_Traversal]) -> dict[tuple[int, Vertex], list[State]]:
        """The longer ones, by link and tail. Turns are counted on the way, to refuse before the memory is spent."""
        arriving, leaving = Counter(own.head for own in plain), Counter(own.tail for own in plain)
        split = set(self.graph.vertices) if self.graph.u_turn_cost else self._named
        _require_few(turns := sum(arriving[vertex] * leaving[vertex] for vertex in split))
        histories, heads = defaultdict(list), defaultdict(list)
        for own in plain:
            if own.tail in self._named:
                heads[own.history, own.tail].append(own.head)
        for history, tail, link in self._automaton.add(self.graph.turns):
            histories[link, tail].append(history)
            for head in heads[link, tail]:
                leaving[tail] += 1
                turns += arriving[tail]
                arriving[head] += 1
                turns += leaving[head] * (head in split)
            _require_few(turns)
        return histories

    def _node(self, position: int) -> int:
        self.vertex_of.append(position)
        return len(self.vertex_of) - 1

    def _expanded(self, traversals: list[_Traversal]) -> list[Arc]:
        """Make the nodes of each vertex. Return the arcs of the traversals, and then those of the turns."""
        graph, arriving, leaving = self.graph, defaultdict(list), defaultdict(list)
        for i, own in enumerate(traversals):
            arriving[own.head].append(i)
            leaving[own.tail].append(i)
        tails, heads, turns = [0] * len(traversals), [0] * len(traversals), list[Arc]()
        junctions: dict[object, _Junction] = {}  # by shape, as a street map has few different ones
        for position, vertex in enumerate(graph.vertices):
            into, out = [traversals[i] for i in arriving[vertex]], [traversals[i] for i in leaving[vertex]]
            costs = self._turn_costs(into, out) if vertex in self._named else None
            shape = costs or (self._u_turns(into, out) if graph.u_turn_cost else None)
            if costs is None and shape is None:
                exits = entries = [self._node(position)] * max(len(into), len(out))
            else:
                if (junction := junctions.get(key := (shape, len(into), len(out)))) is None:
                    junction = junctions[key] = _Junction(costs or self._u_turn_costs(into, out), len(into))
                node = list(range(len(self.vertex_of), len(self.vertex_of) + junction.size)).__getitem__
                self.vertex_of += [position] * junction.size
                exits, entries = list(map(node, junction.exits)), list(map(node, junction.entries))
                ends = map(node, junction.turn_tails), map(node, junction.turn_heads)
                turns += map(_arc_of, zip(*ends, junction.turn_costs, repeat(None)))
            for i, own_node in zip(leaving[vertex], exits):
                tails[i] = own_node
            for i, own_node in zip(arriving[vertex], entries):
                heads[i] = own_node
        return [_arc_of((tail, head, own.cost, own.move)) for tail, head, own in zip(tails, heads, traversals)] + turns

    @staticmethod
    def _u_turns(into: list[_Traversal], out: list[_Traversal]) -> tuple[int | None, ...]:
        """For each traversal in, the position of its reverse. With no listed turn here, there is one at most."""
        position = {own.move: at for at, own in enumerate(out)}
        return tuple([position.get((own.move[0], 1 - own.move[1])) for own in into])

    def _u_turn_costs(self, into: list[_Traversal], out: list[_Traversal]) -> _TurnCosts:
        costs = [[0] * len(into) for _ in out]
        for at, reverse in enumerate(self._u_turns(into, out)):
            if reverse is not None:
                costs[reverse][at] = self.graph.u_turn_cost
        return tuple(map(tuple, costs))

    def _turn_costs(self, into: list[_Traversal], out: list[_Traversal]) -> _TurnCosts:
        """A turn is barred if it is banned, or if it leads to the same move with another history."""
        steps, costs = {}, []
        for after in out:
            i, backwards = after.move
            if i not in steps:
                number = self.graph.links[i].number
                steps[i] = [self._automaton.step(before.history, after.tail, number) for before in into]
            reverse, u_turn_cost = (i, 1 - backwards), self.graph.u_turn_cost
            own = [
                None if cost is None or history != after.history else cost + u_turn_cost * (before.move == reverse)
                for before, (history, cost) in zip(into, steps[i])
            ]
            costs.append(tuple(own))
        return tuple(costs)

    def _services(self, traversals: list[_Traversal]) -> list[list[int]]:
        services, links, both_sides = defaultdict(list), self.graph.links, self.graph.both_sides
        for arc, own in enumerate(traversals):
            if links[own.move[0]].required:
                services[own.move if both_sides else own.move[0]].append(arc)
        return list(services.values())

    def _given_services(self, traversals: list[_Traversal]) -> list[list[int]]:
        """No two services share an arc, and no arc is cheaper than deadheading. Copies of arcs see to both."""
        graph, arcs, arcs_of, services = self.graph, self.arcs, defaultdict(list), list[list[int]]()
        for i, own in enumerate(traversals):
            arcs_of[own.move].append(i)
        for position, link in enumerate(graph.links):
            taken = set[int]()
            for directions in services_of(graph, link):
                extra = {way: graph.cost_of(link, way, True) - graph.cost_of(link, way, False) for way in directions}
                if surcharge := min(extra.values()):
                    self.surcharges[len(services)] = surcharge
                rises = {i: extra[way] - surcharge for way in directions for i in arcs_of[position, way]}
                service = list(rises)
                if any(rises.values()) or not taken.isdisjoint(service):
                    service = list(range(len(arcs), len(arcs) + len(rises)))
                    arcs += [arcs[i]._replace(cost=arcs[i].cost + rise) for i, rise in rises.items()]
                    self.copies |= dict.fromkeys(service, len(services))
                    if len(self.copies) > MAX_COPIES:
                        raise TooLargeError(f"the further passes to serve need more than {MAX_COPIES:,} arcs")
                taken.update(service)
                services.append(service)
        return services

    def link_of(self, service: int) -> Link:
        """Of any service but that of the return arc."""
        (position,) = {move[0] for i in self.services[service] if (move := self.arcs[i].move)}
        return self.graph.links[position]

    def _tie_ends(self) -> None:
        """The way to the first service is a shortest one, and so is the way from the last. Each becomes a single arc,
        which spares a proof the many cuts that lie between a far depot and the services."""
        graph, end = self.graph, self.graph.start if self.graph.end is None else self.graph.end
        vertices = list(enumerate(graph.vertices[at] for at in self.vertex_of))
        starts = [node for node, vertex in vertices if vertex == graph.start]
        ends = [node for node, vertex in vertices if vertex == end or graph.ends_anywhere]
        served = [self.arcs[i] for service in self.services for i in service]
        forwards, backwards = ((own[0], own[1]) for own in self.arcs), ((own[1], own[0]) for own in self.arcs)
        self._out = _Approaches(self.arcs, forwards, starts, {arc.tail for arc in served} or set(starts))
        self._back = _Approaches(self.arcs, backwards, ends, {arc.head for arc in served} or set(starts))
        finish, outset = self._node(len(graph.vertices)), self._node(len(graph.vertices) + 1)
        self.arcs += [Arc(outset, node, cost) for node, cost in sorted(self._out.costs.items())]
        self.arcs += [Arc(node, finish, cost) for node, cost in sorted(self._back.costs.items())]
        self.return_arc = len(self.arcs)
        self.arcs.append(Arc(finish, outset, 0))
        self.services.append([self.return_arc])

    @cached_property
    def ways_out(self) -> list[list[int]]:
        """The arcs that leave each node."""
        ways_out: list[list[int]] = [[] for _ in self.vertex_of]
        for i, arc in enumerate(self.arcs):
            ways_out[arc.tail].append(i)
        return ways_out

    def counts(self, walk: Iterable[int]) -> list[int]:
        """How often it passes each arc."""
        counts = [0] * len(self.arcs)
        for i in walk:
            counts[i] += 1
        return counts

    def moves(self, i: int) -> list[Move]:
        """Those that an arc stands for."""
        arc, path = self.arcs[i], [i]
        if self.return_arc is not None and arc.tail == self.arcs[self.return_arc].head:
            path = self._out.way_back(arc.head)[::-1]
        elif self.return_arc is not None and arc.head == self.arcs[self.return_arc].tail:
            path = self._back.way_back(arc.tail)
        return [move for own in path if (move := self.arcs[own].move)]


def _require_few(turns: int) -> None:
    if turns > MAX_TURNS:
        raise TooLargeError(f"the junctions have more than {MAX_TURNS:,} turns to tell apart")


class _Approaches:
    """The goals to which some shortest path from the sources passes no other goal, by Dijkstra's method.

    `ends` has the two nodes of each arc, in the direction of the search.
    """

    def __init__(
        self, arcs: Sequence[Arc], ends: Iterable[tuple[int, int]], sources: list[int], goals: set[int]
    ) -> None:
        self._came_by: dict[int, tuple[int, int] | None] = dict.fromkeys(sources)
        self.costs = dict.fromkeys(goals.intersection(sources), 0)
        if len(self.costs) in (len(goals), len(sources)):
            return
        ways_out = defaultdict(list)
        for i, (node, other) in enumerate(ends):
            ways_out[node].append((i, other))
        queue: list[tuple[int, bool, int, int, int]] = []

        def extend(node: int, cost: int, has_met_goal: bool) -> int:
            """Return how many of the longer paths have met no goal. Once none is left, the search is over."""
            for i, other in ways_out[node]:
                heapq.heappush(queue, (cost + arcs[i].cost, has_met_goal, other, i, node))
            return 0 if has_met_goal else len(ways_out[node])

        hopeful = sum(extend(node, 0, node in goals) for node in sources)
        while hopeful:
            cost, has_met_goal, node, last, before = heapq.heappop(queue)
            hopeful -= not has_met_goal
            if node not in self._came_by:
                self._came_by[node] = last, before
                if node in goals and not has_met_goal:
                    self.costs[node] = cost
                hopeful += extend(node, cost, has_met_goal or node in goals)

    def way_back(self, node: int) -> list[int]:
        path = []
        while step := self._came_by[node]:
            path.append(step[0])
            node = step[1]
        return path
