"""The tree of a search, as a linear proof in whole numbers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import gcd
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from certify.search.engines.small.relaxation import Array, Cut, Matrix, Relaxation, Unfit

_DENOMINATORS = 720720, 2**30  # the first is exact for most small systems
_LARGEST_MULTIPLIER = 2**45  # over all rows together, so that every sum is exact


class Split(NamedTuple):
    """First `sign * x[column] <= value`, and then the opposite."""

    column: int
    sign: int
    value: int


@dataclass(slots=True)
class Node:
    """The `duals` of the rows in `matrix` show the `bound`. They are a ray if that is infinite."""

    low: Array
    high: Array
    bound: float
    duals: Array
    matrix: Matrix
    split: Split | None = None
    children: tuple["Node", ...] = ()


Bounds = dict[tuple[int, bool], int]
"""The row that bounds a column, from below or not."""


class Proof:
    """That no point has `costs . x` below `target`. Nodes past the `cutoff` are leaves, whether they were split or not.

    The system has `height` rows: those of the relaxation, and then the ones in `bounds`.
    """

    def __init__(self, lp: Relaxation, height: int, target: int, cutoff: float) -> None:
        self.lp, self.height, self.target, self.cutoff = lp, height, target, cutoff
        self.objective, self.fresh = height, height + 1 + lp.width
        self.steps: list[list[Any]] = []
        self.numbers: dict[Cut, int] = {}

    def of(self, root: Node, bounds: Bounds) -> list[list[Any]]:
        if self.lp.step > 1:
            self.objective = self._derive(["round", self.lp.step, [self.objective], [1]])
        for leaf in self._leaves(root):
            if cuts := leaf.matrix.cuts:
                self._derive_cuts(cuts[i] for i in (leaf.duals[self.lp.height :] > 1e-9).nonzero()[0].tolist())
        self._refute(root, bounds)
        return self.steps

    def _derive(self, step: list[Any]) -> int:
        self.steps.append(step)
        self.fresh += 1
        return self.fresh - 1

    def _leaves(self, node: Node) -> Iterator[Node]:
        if node.bound > self.cutoff:
            yield node
        else:
            for child in node.children:
                yield from self._leaves(child)

    def _derive_cuts(self, cuts: Iterable[Cut]) -> None:
        own_height, shift = self.lp.height, self.height - self.lp.height
        for cut in cuts:
            if cut not in self.numbers:
                self._derive_cuts(cut.parents)
                rows = [i if i < own_height else i + shift for i in cut.rows]
                rows += map(self.numbers.__getitem__, cut.parents)
                self.numbers[cut] = self._derive(["round", 4, rows, cut.multipliers + [2] * len(cut.parents)])

    def _refute(self, node: Node, bounds: Bounds) -> None:
        if node.bound > self.cutoff or not node.split:
            self._derive(self._closing(node, bounds))  # the other side of a split takes its number
            return
        column, sign, value = node.split
        self._derive(["split", [column], [sign], value])
        for child, is_lower in zip(node.children, (sign < 0, sign > 0)):
            self._refute(child, bounds | {(column, is_lower): self.fresh - 1})

    def _closing(self, node: Node, bounds: Bounds) -> list[Any]:
        lp, (rows, columns, values, sides, cuts) = self.lp, node.matrix
        is_ray, duals = node.bound == np.inf, node.duals.copy()
        is_used = duals > 1e-9
        is_used[: lp.height] |= lp.is_equation
        duals *= is_used
        for denominator in _DENOMINATORS:
            y, weight = np.rint(duals * denominator), 0 if is_ray else denominator
            used = y.nonzero()[0]
            multipliers = y[used].astype(np.int64).tolist()
            if sum(map(abs, multipliers)) > _LARGEST_MULTIPLIER:
                break
            reduced = (weight * lp.costs - np.bincount(columns, values * y[rows], lp.width)).astype(np.int64)
            corner, slopes = np.where(reduced > 0, node.low, node.high).astype(np.int64).tolist(), reduced.tolist()
            reached = sum(map(mul, slopes, corner)) + sum(map(mul, multipliers, sides[used].astype(np.int64).tolist()))
            if reached > weight * (self.target - 1):
                numbers = [i if i < lp.height else self.numbers[cuts[i - lp.height]] for i in used.tolist()]
                for (column, is_lower), number in bounds.items():
                    if slopes[column] > 0 if is_lower else slopes[column] < 0:
                        numbers.append(number)
                        multipliers.append(abs(slopes[column]))
                common = gcd(weight, *multipliers)
                return ["close", [self.objective, *numbers], [own // common for own in (weight, *multipliers)]]
        raise Unfit
