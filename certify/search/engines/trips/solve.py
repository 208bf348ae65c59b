"""Shares the time between the search for trips and that for a bound, and makes the claim."""

import math
from itertools import chain

from certify.checker.trip_claims import evident_longest
from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding, Steps
from certify.search.engines.routes import best_route
from certify.search.engines.trips.annealing import MANY_TASKS, Annealer, has_long_trips
from certify.search.engines.trips.bounds import TotalBound, total_bound
from certify.search.engines.trips.claims import Walks, walks_of
from certify.search.engines.trips.plans import Plan, Work
from certify.search.engines.trips.refusals import require_servable
from certify.search.engines.turn_walks import euler_arcs
from certify_encodings.route_system import SERVICES
from certify_encodings.trip_system import TripSystem
from reductions.errors import InputError, NoTourError, TooLargeError
from reductions.problems.mixed_graph import MixedGraph

_FINISHING_TIMES = 12  # as multiples of the encoding's time: the walks, the proof and the check
_LEAST_SECONDS, _TASKS_PER_SECOND, _MOST_SECONDS = 10, 10, 120  # without a limit of the user's
_FIRST_STEPS_PER_TASK = 300
# Of the time that is left at each point.
_ROUTE_SHARE, _FIRST_SHARE, _OUTLINE_SHARE, _BOUND_SHARE, _TOTAL_SHARE = 0.25, 0.15, 0.3, 0.3, 0.05


def find_trips(graph: MixedGraph, engine: str, budget: Budget, jobs: int) -> Finding:
    if engine not in ("auto", "lp"):
        raise InputError(f"trips are for the engine lp, not {engine}")
    with budget.setting_aside(_FINISHING_TIMES):
        trips = TripSystem(graph)
        require_servable(graph, trips)
    if not trips.root:
        return Finding(_claim(Walks([], []), 0, None if graph.vehicles is None else 0), (), "lp")
    seconds = min(_LEAST_SECONDS + trips.root // _TASKS_PER_SECOND, _MOST_SECONDS)
    own_budget = budget.part(seconds) if budget.deadline == math.inf else budget
    search = _Search(graph, trips, own_budget, jobs)
    search.run()
    notes = [f"the search stopped after {seconds} s; --time-limit gives it more"] * (
        own_budget.spent and not budget.spent
    )
    if (walks := search.walks()) is None:
        return Finding(None, engine="lp", notes=("no trips were found that keep the limits; there may be none", *notes))
    if graph.vehicles is not None and len(walks.costs) < graph.vehicles:
        notes.append(f"the trips need only {len(walks.costs)} of the {graph.vehicles:,} vehicles")
    bound, longest_bound, steps = search.bounds(walks)
    return Finding(_claim(walks, bound, longest_bound), steps, "lp", notes=tuple(notes))


def _claim(walks: Walks, bound: int, longest_bound: int | None) -> dict[str, object]:
    bounds = {"lower_bound": bound, "longest_bound": longest_bound}
    return {"kind": "trips", "trips": walks.moves, "cost": sum(walks.costs), **bounds, "encoding": SERVICES}


class _Search:
    def __init__(self, graph: MixedGraph, trips: TripSystem, budget: Budget, jobs: int) -> None:
        self.graph, self.trips, self.budget, self.jobs = graph, trips, budget, jobs
        self.work = work = Work(trips, graph.vehicles)
        self.is_long = has_long_trips(work)
        self.route = self._single_route(_ROUTE_SHARE if self.is_long or work.size > MANY_TASKS else 0)
        self.first = work.each_alone() if self.route is None else work.split(self.route)
        self.annealer = Annealer(work, self.first, jobs)
        self.total = TotalBound(0, ())
        self.longest = TotalBound(0, ())  # its value is a bound on the longest trip

    def _share(self, share: float) -> Budget:
        return self.budget.part(share * self.budget.remaining)

    def _plan_of(self, counts: list[int]) -> Plan:
        return self.work.plan_of(euler_arcs(self.trips.layout, {i: count for i, count in enumerate(counts) if count}))

    def _single_route(self, share: float) -> Plan | None:
        """There may be none, as when a trip cannot turn round at the depot."""
        try:
            return self._plan_of(best_route(self.trips.layout, "lp", self._share(share), self.jobs).counts)
        except (NoTourError, TooLargeError):
            return None

    def _describe(self) -> str:
        bound = self.total.value if self.graph.vehicles is None else self.longest.value
        value, what = self.annealer.value, "total" if self.graph.vehicles is None else "longest"
        best = "none" if value == math.inf else self.graph.amount(round(value))
        return f"lower bound {self.graph.amount(bound)}  best {what} {best}"

    def _anneal(self, share: float, outline: Plan | None, steps: float = math.inf) -> None:
        self.budget.report(self._describe)
        self.annealer.bound = self.total.value if self.graph.vehicles is None else self.longest.value
        self.annealer.search(self._share(share), steps, outline if self.is_long else None)

    def run(self) -> None:
        annealer, outline = self.annealer, self.route
        annealer.prepare(self.budget)
        if self.graph.vehicles is not None:
            self.longest = TotalBound(evident_longest(self.trips, self.graph.vehicles, 0), ())
        first_steps = min(annealer.steps_left / 2, math.inf if self.is_long else _FIRST_STEPS_PER_TASK * self.work.size)
        self._anneal(_OUTLINE_SHARE if self.is_long else _FIRST_SHARE, outline, first_steps)
        if annealer.value == math.inf:
            self._anneal(0.5, None)
        enough = round(self.work.totals(annealer.best)[0].sum())
        self.total = total_bound(
            self.trips, enough, self._share(_BOUND_SHARE / (2 if self.graph.vehicles else 1)), self.jobs
        )
        counts = self.total.counts
        if self.graph.vehicles is not None and annealer.value < math.inf:
            counts = self._bound_longest(self.graph.vehicles, self._share(_BOUND_SHARE)) or counts
        if counts:
            annealer.offer(outline := self._plan_of(counts))
        self._anneal(1 if self.graph.vehicles is None else 1 - _TOTAL_SHARE, outline)
        if self.graph.vehicles is not None:
            annealer.lower_total(self.budget)

    def _bound_longest(self, vehicles: int, budget: Budget) -> list[int] | None:
        """If no trips within some limit cost less than T in all, the longest is past that limit, or at least T / K.

        A lower limit makes for stronger cuts, so it is bisected for as long as the searches end in time.
        """
        low, high = evident_longest(self.trips, vehicles, self.total.value), round(self.annealer.value)
        self.longest, counts, target = TotalBound(low, ()), None, high
        while low < high and not budget.spent:
            trips = TripSystem(self.graph, self.trips.layout, target - 1)
            found = total_bound(trips, vehicles * (target - 1) + 1, budget, self.jobs)
            if (bound := min(target, -(-found.value // vehicles))) > low:
                self.longest, low = TotalBound(bound, found.steps), bound
            if bound < target:
                high, counts = target - 1, counts or found.counts
            target = (low + high + 1) // 2
        return counts

    def walks(self) -> Walks | None:
        return walks_of(self.work, self.annealer.best) or walks_of(self.work, self.first)

    def bounds(self, walks: Walks) -> tuple[int, int | None, Steps]:
        """That of the total, that of the longest trip, and the steps of both."""
        steps = self.total.steps if self.total.value else ()
        if self.graph.vehicles is None:
            return self.total.value, None, steps
        evident = evident_longest(self.trips, self.graph.vehicles, self.total.value)
        if self.longest.value <= evident:
            return self.total.value, evident, steps
        return self.total.value, self.longest.value, chain(steps, self.longest.steps)
