"""The linear relaxation in HiGHS: the system's rows, then a changing set of cuts and branching forms."""

from collections.abc import Iterable
from enum import Enum
from itertools import count
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from certify.engines.budget import Budget
from certify.engines.cutting.arrays import Array
from certify.engines.cutting.cuts import Cut, Pool, rows_of

_SLICE = 1.0  # seconds between looks at the budget
_NO_LIMIT = 2**31 - 1
_FREE = -np.inf, np.inf
import os


class Outcome(Enum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNFINISHED = "unfinished"  # stopped by a limit, or by numerical trouble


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


def new_highs(matrix: csr_array, costs: Array, upper: Array, low: Array, high: Array, seed: int = 0) -> Any:
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "solver": "simplex", "presolve": "off", "random_seed": seed}
    # Steepest-edge weights would be computed afresh after every change of rows; Devex needs no set-up.
    options["simplex_dual_edge_weight_strategy"] = int(os.environ.get("EW", 1))
    options["simplex_scale_strategy"] = 0
    options["dual_simplex_cost_perturbation_multiplier"] = float(os.environ.get("PERT", 1))
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.addCols(len(costs), costs, np.zeros(len(costs)), upper, 0, [], [], [])
    _add_rows(highs, matrix, low, high)
    return highs


def _add_rows(highs: Any, matrix: csr_array, low: Array, high: Array) -> None:
    highs.addRows(len(low), low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data.astype(float))


def run_highs(highs: Any, budget: Budget, iterations: int = _NO_LIMIT) -> Outcome:
    status = highspy.HighsModelStatus
    highs.setOptionValue("simplex_iteration_limit", iterations)
    while not budget.spent:
        # HiGHS measures its limit from the first run, and Python sees no signal until a run ends.
        highs.setOptionValue("time_limit", highs.getRunTime() + min(_SLICE, budget.remaining))
        highs.run()
        if (found := highs.getModelStatus()) != status.kTimeLimit:
            outcomes = {status.kOptimal: Outcome.OPTIMAL, status.kInfeasible: Outcome.INFEASIBLE}
            return outcomes.get(found, Outcome.UNFINISHED)
    return Outcome.UNFINISHED


class Relaxation:
    def __init__(self, pool: Pool, forms: csr_array, budget: Budget, seed: int = 0) -> None:
        self.pool, self.forms, self.budget = pool, forms, budget
        self.model = model = pool.model
        high = np.where(model.is_equation, model.bounds, np.inf)
        self.highs = new_highs(model.matrix, model.costs, model.caps, model.bounds.astype(float), high, seed)
        self.added: dict[Cut | int, int] = {}  # cuts and forms, with their row numbers
        self.idle = np.zeros(0, np.int64)  # for each, the solves since it last had a multiplier
        self.limits: dict[int, tuple[float, float]] = {}
        self.iterations = 0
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
        _add_rows(self.highs, matrix, low, np.full(len(rows), np.inf))
        self.added.update(zip(rows, count(self.model.height + len(self.added))))
        self.idle = np.concatenate([self.idle, np.zeros(len(rows), np.int64)])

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
        outcome = run_highs(self.highs, self.budget)
        if outcome is Outcome.UNFINISHED and not self.budget.spent:
            self.highs.clearSolver()
            outcome = run_highs(self.highs, self.budget)
        self.iterations += self.highs.getInfo().simplex_iteration_count
        if outcome is Outcome.OPTIMAL:
            solution = self.highs.getSolution()
            self.x, self.reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
            self.row_duals = np.array(solution.row_dual)
            self.value = self.highs.getObjectiveValue()
            self.idle = np.where(np.abs(self.row_duals[self.model.height :]) > 1e-9, 0, self.idle + 1)
        return outcome

    def probe(self, branches: Iterable[Branch], iterations: int) -> float:
        """An estimate of the objective under these branches, from a few simplex steps."""
        self.restrict(branches)
        outcome = run_highs(self.highs, self.budget, iterations)
        self.iterations += self.highs.getInfo().simplex_iteration_count
        return np.inf if outcome is Outcome.INFEASIBLE else float(self.highs.getObjectiveValue())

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

    def drop_idle_rows(self, age: int) -> None:
        """After an optimal solve, remove the added rows that are basic and have long had no multiplier."""
        height, rows = self.model.height, list(self.added)
        basic = ~np.asarray(self.highs.getBasicVariables()[1]) - height
        basic = basic[basic >= 0]
        gone = sorted(i for i in basic[self.idle[basic] >= age].tolist() if rows[i] not in self.limits)
        if gone:
            self.pool.keep(row for i in gone if isinstance(row := rows[i], Cut))
            self.highs.deleteRows(len(gone), np.array(gone, np.int32) + height)
            kept = np.delete(np.arange(len(rows)), gone)
            self.added = dict(zip([rows[i] for i in kept.tolist()], count(height)))
            self.idle = self.idle[kept]
            self.row_duals = np.concatenate([self.row_duals[:height], self.row_duals[kept + height]])
