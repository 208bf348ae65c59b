"""Ruin and recreate without the C extension. It is far slower, and so only for few tasks."""

import math
import random
from itertools import pairwise

from certify.search.engines.budget import Budget
from certify.search.engines.trips.plans import END, Plan, Work

_MOST_TASKS, _MOST_REMOVED, _SLOWER = 200, 8, 30
_PENALTY = 10  # for passing a limit by some share, in that share of the first plan's cost


class _Search:
    def __init__(self, work: Work, scale: float) -> None:
        self.work, self.scale, self.chance = work, scale, random.Random(0)
        self.task, self.demand = work.task.tolist(), work.demand[work.task].tolist()
        arcs = [work.trips.arcs[i] for i in work.arc]
        distances = {head: work.paths.distances_from(head) for head in {arc.head for arc in arcs}}
        # END, as an index, is the depot.
        self.gap = [
            [*(float(distances[arc.head].get(other.tail, math.inf)) for other in arcs), home]
            for arc, home in zip(arcs, work.home.tolist())
        ]
        self.gap.append([*work.out.tolist(), 0.0])
        self.cost = work.cost.tolist()

    def totals(self, trip: list[int]) -> tuple[float, float]:
        gaps = sum(self.gap[before][after] for before, after in pairwise([END, *trip, END]))
        return gaps + sum(self.cost[mode] for mode in trip), sum(self.demand[mode] for mode in trip)

    def price(self, cost: float, load: float) -> float:
        """With vehicles, a square favours trips that are alike."""
        work = self.work
        past = max(cost - work.max_cost, 0) / self.scale + max(load - work.capacity, 0) / (work.capacity + 1)
        return (cost * cost / self.scale if work.vehicles else cost) + _PENALTY * self.scale * (past + bool(past) / 10)

    def insert(self, trips: list[list[int]], task: int) -> bool:
        if len(trips) < (self.work.vehicles or self.work.size) and all(trips):
            trips.append([])
        least, place = math.inf, None
        for trip in trips:
            cost, load = self.totals(trip)
            price = self.price(cost, load)
            for mode in range(*self.work.first_mode[task : task + 2]):
                gaps = enumerate(pairwise([END, *trip, END]))
                rise, _, at = min(
                    (self.gap[a][mode] + self.gap[mode][b] - self.gap[a][b], self.chance.random(), at)
                    for at, (a, b) in gaps
                )
                if (own := self.price(cost + rise + self.cost[mode], load + self.demand[mode]) - price) < least:
                    least, place = own, (trip, at, mode)
        if place:
            place[0].insert(*place[1:])
        return place is not None

    def neighbour(self, trips: list[list[int]]) -> list[list[int]] | None:
        """Tasks that are in no trip are placed too."""
        modes = [mode for trip in trips for mode in trip]
        gaps = self.gap[self.chance.choice(modes)]
        modes.sort(key=lambda mode: gaps[mode] * self.chance.random())
        removed = set(modes[: self.chance.randint(1, _MOST_REMOVED)])
        changed = [kept for trip in trips if (kept := [mode for mode in trip if mode not in removed])]
        absent = sorted(set(range(self.work.size)) - {self.task[mode] for trip in changed for mode in trip})
        self.chance.shuffle(absent)
        return [trip for trip in changed if trip] if all(self.insert(changed, task) for task in absent) else None

    def plan(self, trips: list[list[int]]) -> Plan:
        return Plan.of([(b, self.gap[a][b]) for trip in trips for a, b in pairwise([END, *trip, END])])


def plainly_improved(work: Work, first: Plan, bound: float, steps: int, budget: Budget) -> Plan:
    """`steps` are those that the C extension would take."""
    if work.size > _MOST_TASKS or budget.spent:
        return first
    search = _Search(work, max(float(work.totals(first)[0].sum()), 1))
    best, trips, price = first, first.trips[: work.vehicles], math.inf
    for _ in range(steps // _SLOWER):
        if budget.should_stop() or work.rank(best)[0] <= bound:
            break
        if changed := search.neighbour(trips):
            best = min(best, search.plan(changed), key=work.rank)
            own = sum(search.price(*search.totals(trip)) for trip in changed)
            if own <= price * (1 + search.chance.expovariate(10 * work.size)):
                trips, price = changed, own
    return best
