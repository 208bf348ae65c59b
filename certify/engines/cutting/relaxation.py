"""The linear relaxation in HiGHS: the system's rows, then a changing set of cuts and branching forms."""

from collections.abc import Iterable, Iterator
from itertools import count, groupby
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from certify.engines.budget import Budget
from certify.engines.cutting.arrays import Array
from certify.engines.cutting.cuts import Cut, Pool, rows_of
from certify.engines.cutting.refinement import refinements
from certify.engines.cutting.simplex import Outcome, Simplex

_FREE = -np.inf, np.inf


class Branch(NamedTuple):
    """A form is at most `value`, or more than it."""

    form: int
    value: int
    above: bool


class Duals(NamedTuple):
    """Non-zero multipliers: for some rows of the system, then for some cuts and forms."""

    rows: Array
    added: list[Cut | int]
    values: Array
    is_ray: bool = False
    is_exact: bool = False  # then the values are integers over DENOMINATOR, for the model's exact costs


class Snapshot(NamedTuple):
    added: list[Cut | int]
    basis: Any


class Relaxation:
    def __init__(self, pool: Pool, forms: csr_array, budget: Budget, seed: int = 0) -> None:
        self.pool, self.forms, self.budget = pool, forms, budget
        self.model = model = pool.model
        high = np.where(model.is_equation, model.bounds, np.inf)
        self.simplex = Simplex(model.matrix, model.costs, model.caps, model.bounds, high, budget, seed)
        self.highs = self.simplex.highs
        self.added: dict[Cut | int, int] = {}  # cuts and forms, with their row numbers
        self.limits: dict[int, tuple[float, float]] = {}
        self.value = -np.inf
        self.x = self.reduced_costs = np.zeros(model.width)
        self.row_duals = np.zeros(model.height)

    @property
    def cuts(self) -> list[Cut]:
        return [row for row in self.added if isinstance(row, Cut)]

    def add_cuts(self, cuts: Iterable[Cut]) -> int:
        if fresh := [cut for cut in dict.fromkeys(cuts) if cut not in self.added]:
            matrix, bounds = rows_of(fresh, self.model.width)
            self._append(fresh, matrix, bounds.astype(float))
        return len(fresh)

    def add_forms(self, forms: Iterable[int]) -> None:
        if fresh := [form for form in forms if form not in self.added]:
            self._append(fresh, self.forms[fresh], np.full(len(fresh), -np.inf))

    def _append(self, rows: list[Cut] | list[int], matrix: csr_array, low: Array) -> None:
        self.simplex.add_rows(matrix, low, np.full(len(rows), np.inf))
        self.added.update(zip(rows, count(self.model.height + len(self.added))))

    def snapshot(self) -> Snapshot:
        return Snapshot(list(self.added), self.highs.getBasis())

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to earlier rows and their basis, without any branch."""
        self.pool.keep(self.cuts)
        self.highs.deleteRows(len(self.added), np.array(list(self.added.values()), np.int32))
        self.added, self.limits = {}, {}
        for _, group in groupby(snapshot.added, type):
            rows = list(group)
            self.add_cuts(row for row in rows if isinstance(row, Cut))
            self.add_forms(row for row in rows if isinstance(row, int))
        self.highs.setBasis(snapshot.basis)

    def restrict(self, branches: Iterable[Branch]) -> None:
        """Impose these branches, and no others."""
        limits: dict[int, tuple[float, float]] = {}
        for form, value, above in branches:
            low, high = limits.get(form, _FREE)
            limits[form] = (value + 1, high) if above else (low, value)
        self.add_forms(limits)
        for form in limits.keys() | self.limits.keys():
            if limits.get(form) != self.limits.get(form):
                self.highs.changeRowBounds(self.added[form], *limits.get(form, _FREE))
        self.limits = limits

    def solve(self) -> Outcome:
        outcome = self.simplex.solve()
        if outcome is Outcome.OPTIMAL:
            solution = self.highs.getSolution()
            self.x, self.reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
            self.row_duals = np.array(solution.row_dual)
            self.value = self.highs.getObjectiveValue()
        return outcome

    def refined_duals(self) -> Iterator[Duals]:
        """After an optimal solve: ever more exact multipliers. `x` and the basis follow them."""
        model = self.model
        for x, multipliers in refinements(self.simplex, model.exact_costs, model.unit, model.reach):
            self.x = x
            yield self._sparse(multipliers, is_ray=False)._replace(is_exact=True)

    def duals(self) -> Duals:
        return self._sparse(self.row_duals, is_ray=False)

    def ray(self) -> Duals | None:
        _, found, ray = self.highs.getDualRay()
        return self._sparse(np.asarray(ray), is_ray=True) if found else None

    def _sparse(self, values: Array, is_ray: bool) -> Duals:
        used, height, rows = np.flatnonzero(np.abs(values) > 1e-13), self.model.height, list(self.added)
        added = [rows[i] for i in (used[used >= height] - height).tolist()]
        for row in added:
            if isinstance(row, Cut):
                row.has_served = True
        return Duals(used[used < height].astype(np.int32), added, values[used], is_ray)

    def basic(self) -> Array:
        """After an optimal solve: the basic columns j, and the basic rows as ~i."""
        if not self.highs.getNumNz():  # HiGHS then has no factorisation to ask
            return ~np.arange(len(self.row_duals))
        return np.asarray(self.highs.getBasicVariables()[1], np.int64)

    def drop_idle_rows(self) -> None:
        """After an optimal solve, remove the added rows that are basic. The pool keeps those that once served."""
        height, rows = self.model.height, list(self.added)
        gone = sorted(i for i in (~self.basic() - height).tolist() if i >= 0 and rows[i] not in self.limits)
        if gone:
            self.pool.keep(row for i in gone if isinstance(row := rows[i], Cut))
            self.highs.deleteRows(len(gone), np.array(gone, np.int32) + height)
            kept = np.delete(np.arange(len(rows)), gone)
            self.added = dict(zip([rows[i] for i in kept.tolist()], count(height)))
            self.row_duals = np.concatenate([self.row_duals[:height], self.row_duals[kept + height]])
