"""HiGHS's dual simplex method, on one thread and within a budget."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from enum import Enum
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from certify.engines.budget import Budget
from certify.engines.cutting.arrays import Array

_DEVEX, _STEEPEST_EDGE = 1, 2
_MOST_DEVEX_STEPS = 500
_pools = threading.local()  # HiGHS has one for each calling thread


class Outcome(Enum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNFINISHED = "unfinished"  # stopped by a limit, or by numerical trouble


@contextmanager
def own_thread_pool() -> Iterator[None]:
    """HiGHS keeps the pool of its first run, and refuses models that ask for another size. So ours must go."""
    _pools.is_callers = False
    try:
        yield
    finally:
        if not _pools.is_callers:
            highspy.Highs.resetGlobalScheduler(True)


class Simplex:
    """Minimises `costs . x` with 0 <= x <= upper and low <= matrix x <= high."""

    def __init__(
        self, matrix: csr_array, costs: Array, upper: Array, low: Array, high: Array, budget: Budget, seed: int = 0
    ) -> None:
        self.highs: Any = highspy.Highs()
        self.budget, self.pricing = budget, 0
        self._set(output_flag=False, threads=1, solver="simplex", presolve="off", random_seed=seed)
        # The entries are small integers, which need no scaling and make safe pivots.
        self._set(simplex_scale_strategy=0, factor_pivot_threshold=0.01)
        self.highs.addCols(len(costs), costs, np.zeros(len(costs)), upper, 0, [], [], [])
        self.add_rows(matrix, low, high)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def add_rows(self, matrix: csr_array, low: Array, high: Array) -> None:
        entries = matrix.indptr[:-1], matrix.indices, matrix.data.astype(float)
        self.highs.addRows(len(low), low.astype(float), high.astype(float), matrix.nnz, *entries)

    def clone(self) -> "Simplex":
        twin = copy(self)
        twin.highs = highspy.Highs()
        twin.highs.passOptions(self.highs.getOptions())
        twin.highs.passModel(self.highs.getLp())
        twin.highs.setBasis(self.highs.getBasis())
        return twin

    def steps(self, most: int, pricing: int = _DEVEX) -> Outcome:
        if self.budget.spent:
            return Outcome.UNFINISHED
        # HiGHS measures its time limit from the first run.
        self._set(time_limit=self.highs.getRunTime() + self.budget.remaining, simplex_iteration_limit=most)
        if pricing != self.pricing:
            # The option is read only when the solver starts afresh.
            self.pricing, basis = pricing, self.highs.getBasis()
            self._set(simplex_dual_edge_weight_strategy=pricing)
            self.highs.clearSolver()
            if basis.valid:
                self.highs.setBasis(basis)
        if self.highs.run() == highspy.HighsStatus.kError and self.highs.getOptionValue("threads")[1]:
            self._set(threads=0)  # the caller has a pool of another size, and 0 accepts any
            _pools.is_callers = True
            self.highs.run()
        status = highspy.HighsModelStatus
        outcomes = {status.kOptimal: Outcome.OPTIMAL, status.kInfeasible: Outcome.INFEASIBLE}
        return outcomes.get(self.highs.getModelStatus(), Outcome.UNFINISHED)

    def solve(self) -> Outcome:
        """Steepest-edge pricing takes far fewer steps, but its set-up pays only in a long run."""
        outcome = self.steps(_MOST_DEVEX_STEPS)
        if outcome is Outcome.UNFINISHED:
            outcome = self._long_run()
        if outcome is Outcome.UNFINISHED and not self.budget.spent:
            self.highs.clearSolver()
            self._set(factor_pivot_threshold=0.1)
            outcome = self._long_run()
        return outcome

    def _long_run(self) -> Outcome:
        def look_up(event: Any) -> None:  # also the only chance for Python to see a Ctrl-C
            self.budget.report()
            event.interrupt(self.budget.spent)

        self.highs.cbSimplexInterrupt.subscribe(look_up)
        try:
            return self.steps(2**31 - 1, _STEEPEST_EDGE)
        finally:
            self.highs.cbSimplexInterrupt.unsubscribe(look_up)
