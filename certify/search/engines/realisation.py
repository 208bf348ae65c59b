"""From the passes of a route in a coarse layout to a walk with real turns, and as few U-turns as can be found."""

import heapq
import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from certify.search.engines.budget import Budget
from certify.search.engines.coarse_layout import CoarseLayout
from certify.search.engines.turn_walks import CircuitMerger, aligned, connected_arcs, joining_arcs, twin_arcs

_MOST_TRIES, _PATIENCE = 12, 2
_MOST_SEARCHED = 2000  # nodes, for a cycle to turn round
_DOUBLED_LENGTH = 8  # to turn one pass of a doubled street may bring a new U-turn


class Realisation(NamedTuple):
    arcs: list[int]  # of the fine layout
    is_legal: bool  # or else some of those do not join up, since the turn between them is banned
    awkward: set[int]  # the positions of the merged vertices where its turns are not free


def realised(layout: CoarseLayout, counts: Sequence[int], budget: Budget) -> Realisation:
    """A U-turn is left where two circuits meet only on streets that they pass in opposite directions. So cycles
    through such passes are turned round, at no cost, for as long as that helps."""
    merger, twins, tries = CircuitMerger(layout), twin_arcs(layout), list[Realisation]()
    passes = _Passes(layout, twins, aligned(layout, twins, dict(enumerate(counts))))
    turns = joining_arcs(layout.fine)
    while True:
        tries.append(latest := _with_turns(layout, turns, connected_arcs(merger, passes.counts, layout.services)))
        best = min(range(len(tries)), key=lambda at: (not tries[at].is_legal, len(tries[at].awkward)))
        if budget.spent or len(tries) >= min(_MOST_TRIES, best + 1 + _PATIENCE):
            return tries[best]
        if not sum(map(passes.turn_round_at, sorted(latest.awkward))):
            return tries[best]


def _with_turns(layout: CoarseLayout, turns: dict[tuple[int, int], int], order: list[int]) -> Realisation:
    fine, walk, awkward, is_legal = layout.fine, [], set(), True
    for before, after in pairwise(layout.kept[i] for i in [*order, order[0]]):
        walk.append(before)
        if (node := fine.arcs[before].head) == (next_node := fine.arcs[after].tail):
            continue
        if (turn := turns.get((node, next_node))) is None:
            is_legal = False
        else:
            walk.append(turn)
        if turn is None or fine.arcs[turn].cost:
            awkward.add(fine.vertex_of[node])
    return Realisation(walk, is_legal, awkward)


class _Passes:
    """`twin` pairs the arcs that can take each other's passes for nothing."""

    def __init__(self, layout: CoarseLayout, twins: Sequence[list[int]], counts: dict[int, int]) -> None:
        self.arcs, self.counts, self.random = layout.arcs, counts, random.Random(0)
        self.node_of = {vertex: node for node, vertex in enumerate(layout.vertex_of)}
        even = [(on, back) for on, back in twins if self.arcs[on].cost == self.arcs[back].cost]
        self.twin = dict(even) | {back: on for on, back in even}
        self.leaving = defaultdict(list)
        for i in self.twin:
            self.leaving[self.arcs[i].tail].append(i)

    def turn_round_at(self, vertex: int) -> bool:
        doubled = [i for i in self.leaving[self.node_of[vertex]] if self.counts[i] and self.counts[self.twin[i]]]
        choices = doubled + [self.twin[i] for i in doubled]
        self.random.shuffle(choices)
        cycle = next(filter(None, map(self._cycle_through, choices)), [])
        for i in cycle:
            self.counts[i] -= 1
            self.counts[self.twin[i]] += 1
        return bool(cycle)

    def _cycle_through(self, first: int) -> list[int]:
        """A short one, for random lengths; or nothing."""
        goal, queue, reached_by = self.arcs[first].tail, [(0.0, first)], dict[int, int]()
        while queue and goal not in reached_by and len(reached_by) < _MOST_SEARCHED:
            distance, last = heapq.heappop(queue)
            if reached_by.setdefault(node := self.arcs[last].head, last) != last:
                continue
            for i in self.leaving[node]:
                if self.counts[i] and i != self.twin[first]:
                    length = self.random.uniform(1, 2) * (1 if self.counts[i] == 1 else _DOUBLED_LENGTH)
                    heapq.heappush(queue, (distance + length, i))
        cycle = [reached_by[goal]] if goal in reached_by else []
        while cycle and cycle[-1] != first:
            cycle.append(reached_by[self.arcs[cycle[-1]].tail])
        return cycle
