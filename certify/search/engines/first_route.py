"""A constructive heuristic for routes: follow a plan as far as the turns allow, or else the nearest-neighbour rule."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from certify.search.engines.budget import Budget
from reductions.problems.coverage import Coverage

_LONGEST_STRETCH = 12  # moves of the plan that one search may replace; searches grow with the square of that


class Router:
    """Within a strong component any order of service can be walked, so the route is built one component at a time.

    Raises:
        NoTourError: there is no route.
    """

    def __init__(self, coverage: Coverage) -> None:
        self.coverage, self.layout, self.arcs = coverage, coverage.layout, coverage.layout.arcs
        self.crossings = coverage.crossings()
        self.parts = [coverage.part[self.arcs[i].head] for i in self.crossings[:-1]]
        if self.layout.return_arc is None and (richest := coverage.richest_part()) is not None:
            self.parts = [richest]
        self._turns: dict[int, dict[int, int]] = {}
        self._walk: list[int] = []
        self._unserved: set[int] = set()
        self._at = 0

    def turns_from(self, node: int) -> dict[int, int]:
        """The arcs without a move, by where they lead."""
        if node not in self._turns:
            arcs = self.arcs
            self._turns[node] = {arcs[i].head: i for i in self.layout.ways_out[node] if not arcs[i].move}
        return self._turns[node]

    def route(self, plan: Sequence[int] = (), budget: Budget | None = None) -> list[int]:
        """The arcs of a closed walk, from the return arc if there is one.

        Once the budget is spent, turns of the plan that cost something are paid for, with no search for a detour.
        """
        part, service_of = self.coverage.part, self.coverage.service_of
        arcs, return_arc = self.arcs, self.layout.return_arc
        self._walk, self._unserved, plans = [], set(service_of.values()), defaultdict(list)
        self._unserved -= {service_of.get(i) for i in self.crossings}
        for i in plan:
            if part[arcs[i].tail] == part[arcs[i].head]:
                plans[part[arcs[i].tail]].append(i)
        budget = budget or Budget()
        if return_arc is not None:
            self._go([return_arc, self.crossings[0]])
            for own, exit_ in zip(self.parts, self.crossings[1:]):
                self._serve(own, plans[own], budget)
                self._leave_like(exit_)
        elif self.parts:
            (own,) = self.parts
            first = next(i for i in (*plans[own], *service_of) if i in service_of and part[arcs[i].tail] == own)
            self._at = origin = arcs[first].tail
            self._serve(own, plans[own][plans[own].index(first) :] if first in plans[own] else [], budget)
            if self._at != origin:
                self._go(self._path(lambda i: arcs[i].head == origin))
        return self._walk

    def _go(self, path: list[int]) -> None:
        self._walk += path
        self._unserved.difference_update(map(self.coverage.service_of.get, path))
        self._at = self.arcs[path[-1]].head

    def _serve(self, part: int, plan: list[int], budget: Budget) -> None:
        service_of, arcs, stretch = self.coverage.service_of, self.arcs, []
        for i in plan:
            stretch.append(i)
            if service_of.get(i) in self._unserved or (len(stretch) >= _LONGEST_STRETCH and self._unserved):
                self._follow(stretch, budget)
                stretch = []
        left = self._unserved.intersection(self.coverage.services_in.get(part, ()))
        while left:
            path = self._path(lambda i: service_of.get(i) in left and self.coverage.part[arcs[i].head] == part)
            self._go(path)
            left.difference_update(map(service_of.get, path))

    def _follow(self, stretch: list[int], budget: Budget) -> None:
        """Walk these arcs, or a shortest path that ends with the same move."""
        arcs, at, path = self.arcs, self._at, []
        for i in stretch:
            if arcs[i].tail != at:
                turn = self.turns_from(at).get(arcs[i].tail)
                if turn is None or (arcs[turn].cost and not budget.spent):
                    break
                path.append(turn)
            path.append(i)
            at = arcs[i].head
        else:
            self._go(path)
            return
        part, copies, last = self.coverage.part, self.layout.copies, stretch[-1]
        move, copy = arcs[last].move, copies.get(last)
        self._go(
            self._path(
                lambda i: arcs[i].move == move and copies.get(i) == copy and part[arcs[i].head] == part[self._at]
            )
        )

    def _leave_like(self, crossing: int) -> None:
        """On the nearest arc that leads to the same part and serves as much."""
        part, service_of, arcs = self.coverage.part, self.coverage.service_of, self.arcs
        goal, service = part[arcs[crossing].head], service_of.get(crossing)
        self._go(self._path(lambda i: part[arcs[i].head] == goal and (service is None or service_of.get(i) == service)))

    def _path(self, is_goal: Callable[[int], bool]) -> list[int]:
        """A shortest one within the present part that ends with a goal arc, by Dijkstra's method."""
        arcs, part, ways_out = self.arcs, self.coverage.part, self.layout.ways_out
        queue, distances, came_by = [(0, self._at)], {self._at: 0}, dict[int, int]()
        least, last = math.inf, -1
        while queue and queue[0][0] < least:
            distance, node = heapq.heappop(queue)
            for i in ways_out[node] if distance == distances[node] else ():
                _, head, cost, _ = arcs[i]
                if is_goal(i):
                    # A link that is to be served must be paid for sooner or later.
                    if (total := distance + cost * (self.coverage.service_of.get(i) not in self._unserved)) < least:
                        least, last = total, i
                elif part[head] == part[node] and distance + cost < distances.get(head, math.inf):
                    distances[head], came_by[head] = distance + cost, i
                    heapq.heappush(queue, (distance + cost, head))
        path = [last]
        while (node := arcs[path[-1]].tail) in came_by:
            path.append(came_by[node])
        return path[::-1]
