"""The search for trips: runs of the two annealers in C, or without those a plain one."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count, cycle
from typing import Any, NamedTuple

import numpy as np

from certify.native import speedups
from certify.search.engines.budget import Budget, OutOfBudget
from certify.search.engines.trips.plain_annealing import plainly_improved
from certify.search.engines.trips.plans import END, Plan, Work
from certify.search.engines.trips.tables import tables_of

_MOST_STEPS = 10**15


class _Schedule(NamedTuple):
    """Temperatures are shares of the mean cost for each task."""

    hot: float
    cold: float
    penalty: float


_AFRESH, _POLISHING = _Schedule(0.5, 0.02, 1.0), _Schedule(0.06, 0.005, 1.0)
_BALANCING = _Schedule(0.01, 0.001, 0.005)
_PENALTIES_FOR_LONGEST = 2.0, 8.0, 64.0  # in turn: a shorter longest trip may cost much in all
MANY_TASKS = 2000
_BALANCING_SHARE = 0.3  # of the time of a run
_LONG_TRIP = 40  # tasks
_STEPS_PER_TASK = 2000


class Annealer:
    """Holds the best plan so far, which may break the limits until one is found that keeps them."""

    def __init__(self, work: Work, first: Plan, jobs: int) -> None:
        self.work, self.best, self.jobs = work, first, jobs
        self.bound = 0.0  # no plan has a lesser objective
        self.steps_left = 20_000 + 4 * work.size**4  # a small problem is soon searched through
        self._seeds, self._has_run = count(), False
        self._outline: Plan | None = None  # of the last run
        self._penalties = cycle(_PENALTIES_FOR_LONGEST if work.vehicles else [_AFRESH.penalty])
        self._tables: tuple[Any, ...] = ()

    @property
    def value(self) -> float:
        return self.work.rank(self.best)[0]

    @property
    def is_done(self) -> bool:
        return self.value <= self.bound or self.steps_left <= 0

    def offer(self, plan: Plan | None) -> None:
        if plan is not None:
            self.best = min(self.best, plan, key=self.work.rank)

    def prepare(self, budget: Budget) -> None:
        with suppress(OutOfBudget):
            self._tables = tables_of(self.work, budget) if speedups else ()

    def search(self, budget: Budget, most_steps: float = math.inf, outline: Plan | None = None) -> None:
        """An `outline` is a cheap plan that breaks the limits. Long trips are best made by evening that out."""
        size, until = self.work.size, max(self.steps_left - most_steps, 0)
        if not speedups:
            steps = int(min(self.steps_left - until, _MOST_STEPS))
            self.offer(plainly_improved(self.work, self.best, self.bound, steps, budget))
            self.steps_left = int(until)
        while self._tables and self.steps_left > until and not self.is_done and not budget.spent:
            steps = int(min(2500 + 100 * size**2, self.steps_left - until))
            self.steps_left -= steps
            with ThreadPoolExecutor(self.jobs) as threads:
                others = [threads.submit(self._run, outline, steps, budget) for _ in range(1, self.jobs)]
                self.offer(self._run(outline, steps, budget))
            for other in others:
                self.offer(other.result())
            self._outline, self._has_run = outline, True

    def lower_total(self, budget: Budget) -> None:
        """With vehicles: a lesser total for the same longest trip."""
        if self._tables and self.value < math.inf:
            steps = 5000 + _STEPS_PER_TASK * self.work.size
            self.offer(self._anneal(speedups.recreate_trips, self.best, _POLISHING, steps, budget, self.value))

    def _run(self, outline: Plan | None, steps: int, budget: Budget) -> Plan | None:
        """With many tasks there is no time to begin afresh, unless the outline is a new one."""
        recreate, is_large = speedups.recreate_trips, self.work.size > MANY_TASKS
        if is_large and outline is self._outline and self._has_run and self.value < math.inf:
            return self._anneal(recreate, self.best, _POLISHING, steps, budget)
        if outline is None:
            return self._anneal(recreate, self.best, _AFRESH._replace(penalty=next(self._penalties)), steps, budget)
        part, evening_steps = budget.part(_BALANCING_SHARE * budget.remaining), _STEPS_PER_TASK * self.work.size
        even = self._anneal(speedups.balance_trips, outline, _BALANCING, min(steps, evening_steps), part)
        return self._anneal(recreate, even or outline, _POLISHING, steps // 10, budget)

    def _anneal(
        self,
        method: Callable[..., int],
        start: Plan,
        schedule: _Schedule,
        steps: int,
        budget: Budget,
        longest: float | None = None,
    ) -> Plan | None:
        work, ends = self.work, np.flatnonzero(start.entries == END)
        most_trips = min(work.size, work.vehicles or max(len(ends), len(self.best.trips)) * 5 // 4 + 8)
        length = int(ends[:most_trips][-1]) + 1  # the tasks of further trips are left for the search to place
        entries, gaps = np.zeros(work.size + most_trips + 1, np.int32), np.zeros(work.size + most_trips + 1)
        entries[:length], gaps[:length] = start.entries[:length], start.gaps[:length]
        scale = max(work.totals(self.best)[0].sum(), 1) / work.size
        balances, max_cost, enough = work.vehicles is not None, work.max_cost, self.bound
        if longest is not None:
            balances, max_cost, enough = False, longest, 0
        limits = most_trips, balances, work.capacity, max_cost
        cooling = scale * schedule.hot, scale * schedule.cold, schedule.penalty
        run = min(steps, _MOST_STEPS), max(budget.remaining, 1e-9), *cooling, enough, next(self._seeds)
        length = method(self._tables, limits, run, entries, gaps, length, budget.should_stop)
        return None if length < 0 else Plan(entries[:length], gaps[:length])


def has_long_trips(work: Work) -> bool:
    return work.size >= _LONG_TRIP * (work.vehicles or work.trips.trips_needed(range(work.size)) or 1)
