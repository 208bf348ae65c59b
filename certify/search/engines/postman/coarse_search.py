"""Branch and cut on a coarse layout, whose junctions are split again where its routes cannot avoid a U-turn."""

from certify.search.engines.budget import Budget
from certify.search.engines.coarse_layout import CoarseLayout, lifted, surroundings
from certify.search.engines.findings import Steps
from certify.search.engines.first_route import Router
from certify.search.engines.postman.service_order import strong_parts
from certify.search.engines.postman.solve import improve_route, improved_around
from certify.search.engines.realisation import realised
from certify.search.engines.turn_walks import route_cost
from certify_encodings.route_system import RouteSystem
from reductions.problems.coverage import Coverage
from reductions.problems.turn_graph import TurnGraph

_MOST_REPAIRS = 4
_REALISING_TIMES = 4  # as a multiple of the expansion's time


class CoarseSearch:
    """Attributes:
    counts: the passes of the best route, on the fine arcs.
    walk: one with just those passes, unless they are as given.
    """

    def __init__(self, layout: TurnGraph, merged: set[int], counts: list[int], walk: list[int], budget: Budget) -> None:
        self.fine, self.merged, self.counts, self.walk, self.budget = layout, merged, counts, walk, budget
        self.layout = CoarseLayout(layout, merged)

    def bound_above(self, bound: int, jobs: int) -> tuple[int, Steps]:
        """The best bound and its proof; no steps, if that is the one given."""
        steps: Steps = ()
        self._refine(self._realise(self._coarse(self.counts))[1])
        while bound < route_cost(self.fine, self.counts) and not self.budget.spent:
            routes = RouteSystem(self.fine.graph, self.layout)
            point, low, proof = improve_route(routes, routes.point(self._coarse(self.counts)), self.budget, jobs)
            if low > bound:
                bound, steps = low, lifted(proof, self.layout, routes)
            if not self._repair(routes.counts(point), bound):
                break
        return bound, steps

    def _coarse(self, counts: list[int]) -> list[int]:
        return [counts[i] for i in self.layout.kept]

    def _repair(self, passes: list[int], bound: int) -> bool:
        """Most U-turns that are left go with a search around them. Return whether the layout had to be refined."""
        layout = self.layout
        for _ in range(_MOST_REPAIRS):
            counts, awkward = self._realise(passes)
            if not awkward or route_cost(self.fine, self.counts) <= bound or self.budget.spent:
                break
            self._refine(awkward)
            routes = RouteSystem(self.fine.graph, self.layout)
            if not (passes := improved_around(routes, self._coarse(counts), sorted(awkward), self.budget)):
                break
        return self.layout is not layout

    def _refine(self, awkward: set[int]) -> None:
        if awkward:
            self.merged = self.merged - surroundings(self.fine, awkward)
            self.layout = CoarseLayout(self.fine, self.merged)

    def _realise(self, passes: list[int]) -> tuple[list[int], set[int]]:
        """The passes of a real route like this one, which is kept if it is the best; and where it costs more."""
        fine, budget = self.fine, self.budget.at_least(_REALISING_TIMES * self.budget.pace)
        walk, is_legal, awkward = realised(self.layout, passes, budget)
        if not is_legal:
            walk = Router(Coverage(fine, strong_parts(fine))).route([i for i in walk if fine.arcs[i].move], budget)
        if route_cost(self.fine, counts := fine.counts(walk)) < route_cost(self.fine, self.counts):
            self.counts, self.walk = counts, walk
        return counts, awkward
