"""The relaxation of a small system: its rows, and the {0, 1/2}-cuts that follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate, chain, compress
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.native import speedups
from certify_encodings.linear import LinearSystem, Row

Array = NDArray[Any]
OPTIMAL, INFEASIBLE, CUT_OFF = range(3)  # as in simplex.h
# The simplex method has no scaling, and the proof is worked out in floats, which must stay exact.
_LARGEST_COEFFICIENT, _LARGEST_BOUND, _LARGEST_COST = 2**7, 2**12, 2**16
_MOST_STEPS, _STEPS_PER_PROBE = 5_000, 20
_MOST_CUTS, _MOST_ENTRIES, _MOST_SLACK, _LEAST_VIOLATION = 20, 1000, 0.95, 0.1
_HIGHEST_RANK = 3
_HEAD = 5  # numbers in a record of half_cuts.c, before its lists


class Unfit(Exception):
    """The system is one for the general engine."""


@dataclass(eq=False, slots=True)
class Cut:
    """A `round` step with divisor 4: on `rows`, which are numbered as in a proof, and twice each of its `parents`."""

    row: Row
    rows: list[int]
    multipliers: list[int]
    parents: list["Cut"]
    rank: int
    packed: bytes


class Matrix(NamedTuple):
    """The rows of the system, and then the cuts. The first three arrays have an item for each entry."""

    rows: Array
    columns: Array
    values: Array
    bounds: Array
    cuts: list[Cut]


@cache
def _noise(size: int) -> Array:
    return 1e-4 * (1 + np.arange(size) * 0.618034 % 1)


def _packed(row: Row) -> list[int]:
    return [row.bound, len(row.variables), 0, *row.variables, *row.coefficients]


class Relaxation:
    """The objective is `constant + step * (costs . x)`."""

    def __init__(self, system: LinearSystem, rows: list[Row]) -> None:
        self.rows, self.width, self.height = rows, len(system.upper), len(rows)
        self.step = gcd(*system.costs) or 1
        self.whole_costs = [cost // self.step for cost in system.costs]
        if not self.width or max(map(abs, self.whole_costs)) > _LARGEST_COST or max(system.upper) > _LARGEST_BOUND:
            raise Unfit
        self.costs, self.upper = np.array(self.whole_costs, float), np.array(system.upper, float)
        self.is_equation = np.array([row.is_equation for row in rows], bool)
        self.columns = np.arange(self.width, dtype=np.int32)
        self.simplex = speedups.Simplex(self.costs, _noise(self.width), self.upper, np.inf)
        self.matrix = Matrix(*self._add(rows, 0), [])
        self.value, self.x, self.duals = 0.0, self.upper, self.upper

    def _add(self, rows: Sequence[Row], first: int) -> tuple[Array, Array, Array, Array]:
        variables, coefficients, bounds, _ = zip(*rows) if rows else [()] * 4
        sizes, values = list(map(len, variables)), list(chain.from_iterable(coefficients))
        if max(map(abs, values), default=0) > _LARGEST_COEFFICIENT or max(map(abs, bounds), default=0) > _LARGEST_BOUND:
            raise Unfit
        starts = np.array([0, *accumulate(sizes)], np.int32)
        columns, entries = np.array(list(chain.from_iterable(variables)), np.int32), np.array(values, np.float32)
        low, high = np.array(bounds, float), np.array([row.bound if row.is_equation else np.inf for row in rows], float)
        self.simplex.add_rows(starts, columns, entries, low, high)
        return np.arange(first, first + len(rows)).repeat(sizes), columns, entries, low

    def solve(self, low: Array, high: Array, cutoff: float) -> int:
        """If there is no point within these bounds, the `duals` are a ray."""
        values, reduced = np.zeros((2, self.width + len(self.matrix.bounds)))
        self.simplex.set_bounds(self.columns, low, high)
        outcome, self.value, _ = self.simplex.run(_MOST_STEPS, cutoff, values, reduced, bool)
        if outcome > CUT_OFF:
            raise Unfit
        self.x, self.duals = values[: self.width], reduced[self.width :]
        return int(outcome)

    def rise(self, column: int, low: float, high: float, enough: float) -> float:
        """An estimate of what these bounds would add to the optimum."""
        return float(min(enough, self.simplex.probe(column, low, high, _STEPS_PER_PROBE, enough, np.inf)))

    def admits(self, point: Array) -> bool:
        rows, columns, values, bounds, _ = self.matrix
        excess = np.bincount(rows, values * point[columns], len(bounds)) - bounds
        return not (excess < 0).any() and not excess[: self.height][self.is_equation].any()

    @cached_property
    def _packed_rows(self) -> bytes:
        return np.array(list(chain.from_iterable(map(_packed, self.rows))), np.int32).tobytes()

    def _is_basic(self) -> Array:
        status = np.empty(size := self.width + len(self.matrix.bounds), np.int8)
        self.simplex.basis(status, np.empty(size, np.float32), False)
        return np.asarray(status == 0)

    def add_violated_cuts(self) -> bool:
        """Cuts of a high rank beget no more, since every proof that uses a cut derives all its ancestors."""
        parents = [cut for cut in self.matrix.cuts if cut.rank < _HIGHEST_RANK]
        rows = b"".join([self._packed_rows, *[cut.packed for cut in parents]]), self.height + len(parents)
        marks = self.is_equation, self.upper == 1, self._is_basic(), False
        limits = _MOST_CUTS, _MOST_ENTRIES, _MOST_SLACK, _LEAST_VIOLATION
        (records,) = speedups.half_cuts(*rows, self.x, *marks, *limits, bool)
        cuts = list({cut.packed: cut for cut in _cuts_in(records, parents)}.values())
        if cuts:
            added = self._add([cut.row for cut in cuts], len(self.matrix.bounds))
            numbers, columns, values, bounds = (np.append(*pair) for pair in zip(self.matrix[:4], added))
            self.matrix = Matrix(numbers, columns, values, bounds, self.matrix.cuts + cuts)
        return bool(cuts)

    def keep_cuts(self, is_kept: Array) -> None:
        if not is_kept.all():
            rows, columns, values, bounds, cuts = self.matrix
            self.simplex.keep_rows(kept := np.concatenate([np.ones(self.height, bool), is_kept]))
            entries = kept[rows]
            rows, cuts = (kept.cumsum() - 1)[rows[entries]], list(compress(cuts, is_kept.tolist()))
            self.matrix = Matrix(rows, columns[entries], values[entries], bounds[kept], cuts)

    def tight_cuts(self) -> Array:
        return ~self._is_basic()[self.width + self.height :]


def _cuts_in(records: bytes, parents: list[Cut]) -> list[Cut]:
    numbers, end, cuts = memoryview(records).cast("i"), 0, []
    while end < len(numbers):
        _, bound, entries, uses, count = numbers[end : end + _HEAD]
        columns, values, first_use, first_parent, end = accumulate([end + _HEAD, entries, entries, 2 * uses, count])
        row = Row(numbers[columns:values].tolist(), numbers[values:first_use].tolist(), bound)
        if abs(bound) <= _LARGEST_BOUND and max(map(abs, row.coefficients)) <= _LARGEST_COEFFICIENT:
            used, own = numbers[first_use:first_parent].tolist(), [parents[i] for i in numbers[first_parent:end]]
            rank = 1 + max((cut.rank for cut in own), default=0)
            cuts.append(Cut(row, used[::2], used[1::2], own, rank, np.array(_packed(row), np.int32).tobytes()))
    return cuts
