"""Euler tours in the turn-expanded graph: from the number of passes on each arc to a walk."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from certify.search.engines.circuits import Circuits, euler_tour
from certify.search.engines.walks import with_repeats_aligned
from reductions.problems.mixed_graph import MixedGraph, Move, RawLink
from reductions.problems.turn_graph import TurnGraph


def joining_arcs(layout: TurnGraph) -> dict[tuple[int, int], int]:
    """By their two nodes: the turns, and the arcs that tie in the ends."""
    return {arc[:2]: i for i, arc in enumerate(layout.arcs) if not arc.move}


def route_cost(layout: TurnGraph, counts: Sequence[int]) -> int:
    passes = sum(arc.cost * count for arc, count in zip(layout.arcs, counts) if count)
    return passes + sum(layout.surcharges.values())


class CircuitMerger:
    """Makes balanced passes into one route, by other turns where their circuits meet."""

    def __init__(self, layout: TurnGraph) -> None:
        self.layout, vertex_of = layout, layout.vertex_of
        self.joining = joining_arcs(layout)
        self.turns = {i for (tail, head), i in self.joining.items() if vertex_of[tail] == vertex_of[head]}

    def joined(self, counts: Sequence[int]) -> list[int] | None:
        """The arcs of a closed walk that does every service, if joining gives one."""
        return self.closed_walk(enumerate(counts), self.layout.services)

    def closed_walk(self, counts: Iterable[tuple[int, int]], services: Sequence[list[int]]) -> list[int] | None:
        """The same for some of the services, from arcs and their passes."""
        layout, used = self.layout, [(i, count) for i, count in counts if count]
        passes = [i for i, count in used if i not in self.turns for _ in range(count)]
        unit = len(passes) + 1  # of cost, in U-turns

        @cache
        def price(first: int, second: int) -> float:
            if (way := self._way(passes[first], passes[second])) is None:
                return math.inf
            before, after = layout.arcs[passes[first]], layout.arcs[passes[second]]
            is_u_turn = before.move and after.move and before.move[0] == after.move[0] and before.move != after.move
            return (sum(layout.arcs[i].cost for i in way) - before.cost - after.cost) * unit + bool(is_u_turn)

        junctions = [layout.vertex_of[layout.arcs[i].head] for i in passes]
        order = Circuits(junctions, self._following(passes, used), price).joined(_first_pass(layout, passes))
        walk = [passes[order[0]]]
        for at in [*order[1:], order[0]]:
            walk[-1:] = self._way(walk[-1], passes[at]) or []
        passed = set(walk)
        return None if any(passed.isdisjoint(service) for service in services) else walk[:-1]

    def _following(self, passes: list[int], used: list[tuple[int, int]]) -> list[int]:
        arcs, departures, onwards = self.layout.arcs, defaultdict(list), defaultdict[int, list[int]](list)
        for at, i in enumerate(passes):
            departures[arcs[i].tail].append(at)
        for i, count in used:
            onwards[arcs[i].tail] += [arcs[i].head] * (count * (i in self.turns))
        heads = (arcs[i].head for i in passes)
        return [departures[onwards[head].pop() if onwards[head] else head].pop() for head in heads]

    def _way(self, first: int, second: int) -> list[int] | None:
        """The two arcs with the turn between them. One from the start or to the end may give way to another."""
        before, after = self.layout.arcs[first], self.layout.arcs[second]
        if before.head == after.tail:
            return [first, second]
        if (turn := self.joining.get((before.head, after.tail))) is not None:
            return [first, turn, second]
        if before.move and not after.move and (other := self.joining.get((before.head, after.head))) is not None:
            return [first, other]
        if after.move and not before.move and (other := self.joining.get((before.tail, after.tail))) is not None:
            return [other, second]
        return None


def walk_over(layout: TurnGraph, counts: Sequence[int]) -> list[Move]:
    """Passes that hang together, as a walk that costs no more and has few U-turns."""
    if not layout.services:
        return []
    used = {i: count for i, count in enumerate(counts) if count}
    arcs = tidy_arcs(CircuitMerger(layout), twin_arcs(layout), used, layout.services)
    return [move for i in arcs for move in layout.moves(i)]


def tidy_arcs(
    merger: CircuitMerger, twins: Sequence[list[int]], counts: Mapping[int, int], services: Sequence[list[int]]
) -> list[int]:
    """The arcs of such a walk, for some of the services. It begins with the return arc, if there is one."""
    return connected_arcs(merger, aligned(merger.layout, twins, counts), services)


def connected_arcs(merger: CircuitMerger, counts: Mapping[int, int], services: Sequence[list[int]]) -> list[int]:
    """The same, with no pass turned round."""
    layout, arcs = merger.layout, merger.layout.arcs
    walk = merger.closed_walk(sorted(counts.items()), services)
    if walk is None or sum(arcs[i].cost for i in walk) > sum(arcs[i].cost * count for i, count in counts.items()):
        return euler_arcs(layout, counts)
    return walk


def euler_arcs(layout: TurnGraph, counts: Mapping[int, int]) -> list[int]:
    """Passes that hang together, in some order that can be walked."""
    passes = [i for i, count in counts.items() for _ in range(count)]
    order = euler_tour([layout.arcs[i][:2] for i in passes], _first_pass(layout, passes), lambda *_: 0)
    return [passes[at] for at in order]


def _first_pass(layout: TurnGraph, passes: list[int]) -> int:
    """That of the return arc, or else one of the first service."""
    service = layout.services[0 if layout.return_arc is None else -1]
    return next(at for at, arc in enumerate(passes) if arc in service)


def twin_arcs(layout: TurnGraph) -> list[list[int]]:
    """The two arcs of each link that join the same nodes, if either will do for its service."""
    arcs, by_link = layout.arcs, defaultdict(list)
    service_of = {i: service for service, own in enumerate(layout.services) for i in own}
    for i, arc in enumerate(arcs):
        if arc.move:
            by_link[arc.move[0], service_of.get(i)].append(i)
    pairs = (own for own in by_link.values() if len(own) == 2 and arcs[own[0]].move != arcs[own[1]].move)
    return [own for own in pairs if arcs[own[0]][:2] == arcs[own[1]][1::-1]]


def aligned(layout: TurnGraph, twins: Sequence[list[int]], counts: Mapping[int, int]) -> dict[int, int]:
    """The passes of each arc, with repeats aligned as in a plain graph."""
    arcs, changed = layout.arcs, dict(counts)
    graph = MixedGraph.from_raw(RawLink("", *arcs[on][:2], (arcs[on].cost, arcs[back].cost)) for on, back in twins)
    graph.geometry = layout.graph.geometry
    tour = with_repeats_aligned(graph, [(counts.get(on, 0), counts.get(back, 0)) for on, back in twins])
    for (on, back), passes in zip(twins, tour):
        changed[on], changed[back] = passes
    return changed
