"""The dual simplex method of the C extension."""

import numpy as np
from scipy.sparse import csr_array

from certify.native import speedups
from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.simplex import AT_LOW, BASIC, Basis, Outcome, Probe, Program, Repriced, Simplex

_OPTIMAL, _INFEASIBLE, _CUT_OFF, _OUT_OF_STEPS, _TROUBLE = range(5)
_STEPS_AT_ONCE, _STEPS_PER_PROBE = 500, 50
_MOST_STEPS_PER_VARIABLE = 20  # past this it is going round in circles
_CHEAP_COLUMNS, _MANY_COLUMNS = 300, 30_000  # with many, a node is so dear that its split should be chosen well
_NOISE = 1e-4  # on costs that are whole numbers


class NativeSimplex(Simplex):
    def __init__(self, costs: Array, upper: Array, budget: Budget, seed: int, *, sifts: bool = True) -> None:
        """If it `sifts`, it leaves out dear columns for a while. That pays where multipliers move little."""
        self.width, self.height, self.budget = len(costs), 0, budget
        noise = _NOISE * np.random.default_rng(seed).uniform(1, 2, self.width)
        dearest = np.abs(costs).mean() / 2 if sifts else np.inf
        self.costs = costs.astype(float)
        self.method = speedups.Simplex(self.costs, noise, upper.astype(float), dearest)
        self.steps = 0

    def add_rows(self, matrix: csr_array, low: Array, high: Array) -> None:
        entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(np.float32)
        self.method.add_rows(*entries, low.astype(float), high.astype(float))
        self.height += len(low)

    def keep_rows(self, kept: Array) -> None:
        self.method.keep_rows(kept)
        self.height = int(kept.sum())

    def set_bounds(self, variables: Array, low: Array, high: Array) -> None:
        self.method.set_bounds(variables.astype(np.int32), low.astype(float), high.astype(float))

    def basis(self) -> Basis:
        basis = Basis(np.empty(self.width + self.height, np.int8), np.empty(self.width + self.height, np.float32))
        self.method.basis(*basis, False)
        return basis

    def set_basis(self, basis: Basis) -> None:
        self.method.basis(*basis, True)

    def solve(self, cutoff: float = np.inf) -> Outcome:
        outcome = self._run(cutoff)
        if outcome is Outcome.UNFINISHED and not self.budget.spent:
            status = np.repeat(np.array([AT_LOW, BASIC], np.int8), [self.width, self.height])
            self.set_basis(Basis(status, np.zeros(len(status), np.float32)))
            outcome = self._run(cutoff)
        return outcome

    def _run(self, cutoff: float) -> Outcome:
        values, reduced = np.empty((2, self.width + self.height))
        outcome, most = _OUT_OF_STEPS, self.steps + _MOST_STEPS_PER_VARIABLE * len(values) + _STEPS_AT_ONCE
        while outcome == _OUT_OF_STEPS and self.steps < most and not self.budget.spent:
            outcome, value, self.steps = self.method.run(
                _STEPS_AT_ONCE, cutoff, values, reduced, self.budget.should_stop
            )
            self.budget.report()
        if outcome == _INFEASIBLE:
            self.row_duals = reduced[self.width :]
            return Outcome.INFEASIBLE
        if outcome not in (_OPTIMAL, _CUT_OFF):
            return Outcome.UNFINISHED
        self.value, self.x = value, values[: self.width]
        self.reduced_costs, self.row_duals = reduced[: self.width], reduced[self.width :]
        return Outcome.OPTIMAL

    def program(self) -> Program:
        starts, entries, low, high = self.method.program()
        terms = np.frombuffer(entries, [("column", np.int32), ("value", np.float32)])
        rows = terms["value"].astype(np.int64), terms["column"].copy(), np.frombuffer(starts, np.int32).copy()
        return Program(csr_array(rows, (self.height, self.width)), np.frombuffer(low), np.frombuffer(high))

    def repriced(self, costs: Array) -> Repriced | None:
        self.method.set_costs(costs)
        outcome = self.solve()
        self.method.set_costs(np.append(self.costs, np.zeros(self.height)))
        return Repriced(self.x, self.row_duals - costs[self.width :]) if outcome is Outcome.OPTIMAL else None

    def prober(self) -> Probe:
        """Without the dear columns, which a few steps would not bring in."""
        priced = np.abs(self.reduced_costs[np.abs(self.reduced_costs) > 1e-6])
        cheap = max(_CHEAP_COLUMNS, len(priced) // (3 if self.width > _MANY_COLUMNS else 10))
        dearest = np.partition(priced, cheap)[cheap] if cheap < len(priced) else np.inf

        def rise(row: int, low: float, high: float, enough: float) -> float:
            return float(self.method.probe(self.width + row, low, high, _STEPS_PER_PROBE, enough, dearest))

        return rise
