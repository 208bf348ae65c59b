"""Depth-first branch and cut. The states of a gadget differ only in bounds, so they share one relaxation."""

from collections import deque
from typing import Any

import numpy as np

from certify.search.engines.budget import Budget
from certify.search.engines.small.proof import Bounds, Node, Proof, Split
from certify.search.engines.small.relaxation import INFEASIBLE, Array, Relaxation, Unfit
from certify_encodings.linear import LinearSystem

_MOST_NODES, _DEEPEST = 1_000, 100
_ROUNDS_AT_ROOT, _ROUNDS_IN_TREE, _MOST_TRIALS = 6, 1, 6
_MARGIN = 0.01  # of a bound over the next better value, for rounding the duals
_REMEMBERED = 16


class Search:
    """For systems that have the rows of the relaxation, and then only bounds."""

    def __init__(self, lp: Relaxation) -> None:
        self.lp = lp
        self.gains, self.trials = np.zeros((2, 2, lp.width))  # for each unit that a column was moved down, or up
        self.optima: deque[Array] = deque(maxlen=_REMEMBERED)
        self.best: Array | None = None

    def minimum(self, system: LinearSystem, budget: Budget) -> tuple[list[int] | None, list[list[Any]]]:
        lp, (low, high, bounds) = self.lp, self._bounds_of(system)
        self.budget, self.nodes, self.best = budget, 0, None
        self.target = (system.ceiling - system.constant) // lp.step + 1
        if self.optima:
            lp.keep_cuts(lp.tight_cuts())
            self._offer_best_of(np.array(self.optima).clip(low, high))
        root = self._explore(low, high, 0)
        steps = Proof(lp, len(system.rows), self.target, self.cutoff).of(root, bounds)
        if self.best is None:
            return None, steps
        self.optima.append(self.best)
        return self.best.astype(np.int64).tolist(), steps

    def _bounds_of(self, system: LinearSystem) -> tuple[Array, Array, Bounds]:
        low, high, bounds = [0] * self.lp.width, system.upper[:], {}
        for number, ((column,), (sign,), bound, _) in enumerate(system.rows[self.lp.height :], self.lp.height):
            if sign > 0 and bound > low[column]:
                low[column], bounds[column, True] = bound, number
            elif sign < 0 and -bound < high[column]:
                high[column], bounds[column, False] = -bound, number
            if low[column] > high[column]:
                raise Unfit
        return np.array(low, float), np.array(high, float), bounds

    @property
    def cutoff(self) -> float:
        return self.target - 1 + _MARGIN

    def _offer(self, point: Array) -> None:
        if (value := int((self.lp.costs * point).sum())) < self.target and self.lp.admits(point):
            self.best, self.target = point, value

    def _offer_best_of(self, points: Array) -> None:
        for i in (points * self.lp.costs).sum(1).argsort().tolist():
            if self.best is None:
                self._offer(points[i])

    def _explore(self, low: Array, high: Array, depth: int) -> Node:
        self.budget.require_time()
        self.budget.report()
        self.nodes += 1
        if self.nodes > _MOST_NODES or depth > _DEEPEST:
            raise Unfit
        node, fractional = self._tightened(low, high, depth)
        if node.bound <= self.cutoff:
            node.split = column, sign, value = self._choose(node, fractional)
            above, below = low.copy(), high.copy()
            below[column] = value if sign > 0 else -value - 1
            above[column] = below[column] + 1
            for side in [(low, below), (above, high)][::sign]:
                if node.bound <= self.cutoff:
                    node.children += (self._explore(*side, depth + 1),)
        return node

    def _tightened(self, low: Array, high: Array, depth: int) -> tuple[Node, Array]:
        """With the columns that are not whole."""
        lp, rounds = self.lp, _ROUNDS_IN_TREE if depth else _ROUNDS_AT_ROOT
        while True:
            bound = np.inf if lp.solve(low, high, self.cutoff) == INFEASIBLE else lp.value
            node, fractional = Node(low, high, bound, lp.duals, lp.matrix), lp.columns
            if bound <= self.cutoff:
                fractional = (abs(lp.x - (nearest := np.rint(lp.x))) > 1e-6).nonzero()[0]
                if not len(fractional):
                    self._offer(nearest)
            if bound > self.cutoff:
                return node, fractional
            if not len(fractional):
                raise Unfit
            if rounds == 0 or not lp.add_violated_cuts():
                if not depth:
                    lp.keep_cuts(lp.tight_cuts())
                return node, fractional
            rounds -= 1

    def _choose(self, node: Node, columns: Array) -> Split:
        """By strong branching on the columns with the best pseudo-costs. The more promising side comes first."""
        lp, room = self.lp, self.cutoff - node.bound
        floors = np.floor(x := lp.x[columns])
        distances = np.array([x - floors, floors + 1 - x])
        rises = (self.gains[:, columns] + room) / (self.trials[:, columns] + 0.1) * distances
        tried = np.argsort(-rises.prod(0))[:_MOST_TRIALS].tolist()
        lp.solve(node.low, node.high, np.inf)
        best, choice = -1.0, Split(0, 1, 0)
        for i in tried:
            j = int(columns[i])
            down, up = lp.rise(j, node.low[j], floors[i], room), lp.rise(j, floors[i] + 1, node.high[j], room)
            self.gains[:, j] += (down, up) / distances[:, i]
            self.trials[:, j] += 1
            if (score := max(down, 1e-3) * max(up, 1e-3)) > best:
                best, choice = score, Split(j, -1, -int(floors[i]) - 1) if up < down else Split(j, 1, int(floors[i]))
        return choice
