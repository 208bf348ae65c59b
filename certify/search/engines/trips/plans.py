"""Plans: the order of the services in each trip, and the arc that does each."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from certify.search.engines.cutting.arrays import Array
from certify.search.engines.trips.paths import Paths
from certify_encodings.trip_system import TripSystem

END = -1
_EXACT = 2**50  # floating point adds whole numbers below this without error


class Plan(NamedTuple):
    """Modes, with END after each trip; and for each entry, a cost that suffices for the deadheading before it."""

    entries: Array
    gaps: Array

    @classmethod
    def of(cls, visits: list[tuple[int, float]]) -> "Plan":
        return cls(np.array([mode for mode, _ in visits], np.int32), np.array([gap for _, gap in visits], float))

    @property
    def trips(self) -> list[list[int]]:
        return [own[:-1].tolist() for own in np.split(self.entries, np.flatnonzero(self.entries == END) + 1)[:-1]]


class Work:
    """A *task* is a service, and its *modes* are those of its arcs that a trip can pass. Numbers are floating point;
    where that is inexact, the limits are a little tighter.

    Attributes:
        arc, task, cost, out, home: for each mode; the last two are its distances from the depot and to it.
        first_mode: for each task, and then the number of modes.
    """

    def __init__(self, trips: TripSystem, vehicles: int | None) -> None:
        self.trips, self.vehicles, self.size = trips, vehicles, trips.root
        self.paths = paths = Paths(trips)
        arcs = trips.arcs
        self.arc = [i for i in trips.service_of if arcs[i].tail in paths.from_depot and arcs[i].head in paths.to_depot]
        self.task = np.array([trips.service_of[i] for i in self.arc], np.int32)
        self.first_mode = np.searchsorted(self.task, np.arange(self.size + 1)).astype(np.int32)
        self.cost = np.array([trips.serving_cost(i) for i in self.arc], float)
        self.out = np.array([paths.from_depot[arcs[i].tail] for i in self.arc], float)
        self.home = np.array([paths.to_depot[arcs[i].head] for i in self.arc], float)
        self.demand = np.array(trips.demands, float)
        self.capacity = _safe(trips.capacity, self.demand.sum())
        self.max_cost = _safe(trips.max_cost, (self.out + self.cost + self.home).sum())

    def totals(self, plan: Plan) -> tuple[Array, Array]:
        """The cost and the load of each trip."""
        is_mode = plan.entries != END
        trip = np.cumsum(~is_mode) - ~is_mode
        costs, loads = plan.gaps + is_mode * self.cost[plan.entries], is_mode * self.demand[self.task[plan.entries]]
        return np.bincount(trip, costs), np.bincount(trip, loads)

    def rank(self, plan: Plan) -> tuple[float, float, int]:
        """Less is better. The first item is the objective, and is infinite if the plan breaks a limit."""
        costs, loads = self.totals(plan)
        is_whole = len(plan.entries) - len(costs) == self.size and len(costs) <= (self.vehicles or self.size)
        if not is_whole or costs.max() > self.max_cost or loads.max() > self.capacity:
            return math.inf, math.inf, len(costs)
        return float(costs.max() if self.vehicles else costs.sum()), float(costs.sum()), len(costs)

    def plan_of(self, walk: Iterable[int]) -> Plan:
        """From the arcs of a closed walk that begins with the return arc. The first pass of a service does it."""
        mode_of, visits, done = {arc: mode for mode, arc in enumerate(self.arc)}, list[tuple[int, float]](), set[int]()
        last, gap = END, 0.0
        for i in [*walk, self.trips.return_arc]:
            if i == self.trips.return_arc and last != END:
                visits.append((END, self.home[last]))
                last = END
            elif i in mode_of and (service := self.trips.service_of[i]) not in done:
                visits.append((mode_of[i], self.out[mode_of[i]] if last == END else gap))
                done.add(service)
                last, gap = mode_of[i], 0.0
            else:
                gap += self.trips.arcs[i].cost
        return Plan.of(visits)

    def _alone(self, task: int) -> list[tuple[int, float]]:
        modes = range(self.first_mode[task], self.first_mode[task + 1])
        mode = min(modes, key=lambda own: self.out[own] + self.cost[own] + self.home[own])
        return [(mode, self.out[mode]), (END, self.home[mode])]

    def each_alone(self) -> Plan:
        return Plan.of([visit for task in range(self.size) for visit in self._alone(task)])

    def split(self, route: Plan) -> Plan:
        """Trips that follow a single route. With vehicles, the longest is as short as that order allows."""
        best = self._split_within(route, self.max_cost)
        low, high = 0.0, float(self.totals(best)[0].max())
        while self.vehicles and high - low > max(1, high / 1000):
            plan = self._split_within(route, middle := (low + high) // 2)
            if np.count_nonzero(plan.entries == END) <= self.vehicles:
                best, high = min(best, plan, key=self.rank), middle
            else:
                low = middle
        return best

    def _split_within(self, route: Plan, max_cost: float) -> Plan:
        """Each trip goes on for as long as it can."""
        modes, visits = route.entries[:-1], list[tuple[int, float]]()
        columns = (
            modes,
            route.gaps[:-1],
            self.out[modes],
            self.cost[modes],
            self.home[modes],
            self.demand[self.task[modes]],
        )
        last, spent, load = END, 0.0, 0.0
        for mode, gap, out, cost, home, demand in zip(*(own.tolist() for own in columns)):
            if last != END and (spent + gap + cost + home > max_cost or load + demand > self.capacity):
                visits.append((END, self.home[last]))
                last = END
            if last != END:
                visits.append((mode, gap))
                last, spent, load = mode, spent + gap + cost, load + demand
            elif out + cost + home <= max_cost:
                visits.append((mode, out))
                last, spent, load = mode, out + cost, demand
            else:
                visits += self._alone(self.task[mode])
        return Plan.of(visits + [(END, self.home[last])] * (last != END))

    def arcs_of(self, trip: list[int]) -> list[int]:
        """From the outset to the finish."""
        arcs, at = [], self.trips.outset
        for mode in trip:
            arc = self.trips.arcs[self.arc[mode]]
            arcs += [*self.paths.between(at, arc.tail), self.arc[mode]]
            at = arc.head
        return arcs + self.paths.between(at, self.trips.finish)


def _safe(limit: int | None, largest_sum: float) -> float:
    return math.inf if limit is None else limit * (1 if largest_sum < _EXACT else 1 - 1e-9)
