"""A lower bound on the total cost of trips, by branch and cut on their sum."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.branching import fractional_forms
from certify.search.engines.cutting.cuts import Cut, Pool
from certify.search.engines.cutting.plain_half_cuts import MOST_ENTRIES
from certify.search.engines.cutting.relaxation import Relaxation
from certify.search.engines.cutting.search import Guide
from certify.search.engines.cutting.tree import Tree
from certify.search.engines.findings import Steps
from certify.search.engines.postman.connectivity_cuts import ConnectivitySeparator
from certify.search.engines.postman.guide import PostmanGuide
from certify.search.engines.postman.network import Network, route_network
from certify.search.engines.postman.rounding import FRACTIONAL
from certify.search.engines.postman.rural_guide import RuralGuide
from certify.search.engines.postman.solve import searched
from certify.search.engines.routes import service_bound
from certify.search.engines.trips.capacity_cuts import CapacitySeparator
from certify_encodings.trip_system import TripSystem


class TotalBound(NamedTuple):
    value: int
    steps: Steps
    counts: list[int] | None = None  # the passes of a closed walk that no cut rules out, and that may split into trips


class TripGuide(RuralGuide):
    """A whole point that breaks no cut need not split into trips. But no bound gets past it, so it prunes the tree."""

    effort = Guide.effort
    further_forms, telling_forms = Guide.further_forms, Guide.telling_forms

    def __init__(self, capacities: CapacitySeparator, net: Network, tree: Tree, pool: Pool, seed: int) -> None:
        super().__init__(capacities.routes, net, tree, pool, seed)
        self.capacities = capacities
        self.at_root, self.in_tree, self.most_entries = Guide.at_root, Guide.in_tree, MOST_ENTRIES

    def _first_bound(self) -> None:
        PostmanGuide._first_bound(self)

    def violated_cuts(self, lp: Relaxation) -> list[Cut]:
        return self.capacities.violated_cuts(lp, self.random) + super().violated_cuts(lp)

    def run_heuristics(self, lp: Relaxation) -> None:
        """Where only directions are fractional, a flow may make them whole at no cost, which spares many branches."""
        net, tree, extra = self.net, self.tree, self.net.extras @ lp.x
        passes, is_leaf = np.rint(extra).astype(np.int64), not len(fractional_forms(lp)[0])
        is_even = np.abs(extra - passes).max() <= FRACTIONAL and not net.left_odd(passes).any()
        if not (is_leaf or is_even) or self.violated_cuts(lp):
            return
        if np.abs(lp.x - np.rint(lp.x)).max() <= FRACTIONAL:
            self._offer(np.rint(lp.x).astype(np.int64))
        elif is_even and (flow := self.orientation.best(passes)) is not None and net.model.value(flow) < lp.value + 1:
            self._offer(flow)
        if is_leaf and not net.model.needs_refining:
            tree.incumbent_value = min(tree.incumbent_value, math.ceil(lp.value - 1e-3))

    def _try(self, passes: object) -> None:
        """Tours know nothing of the limits."""


def _spare_free_arcs(trips: TripSystem, net: Network) -> None:
    """The system admits empty trips. Branching on their arcs, where those cost nothing, would never end."""
    is_kept, depot = np.ones(net.model.width, np.int64), (trips.outset, trips.finish)
    is_kept[
        [i for i, (tail, head, cost, _) in enumerate(trips.arcs) if not cost and (tail in depot or head in depot)]
    ] = 0
    net.forms, net.first_forms = csr_array(net.forms.multiply(is_kept)), len(net.tail)
    net.forms.eliminate_zeros()


def total_bound(trips: TripSystem, enough: int, budget: Budget, jobs: int) -> TotalBound:
    """At most `enough`, or the least that the services cost."""
    layout, least = trips.layout, service_bound(trips.layout, len(trips.system.rows))
    if least.value >= enough or budget.spent:
        return TotalBound(least.value, least.steps)
    net = route_network(trips)
    _spare_free_arcs(trips, net)
    capacities = CapacitySeparator(trips, net, ConnectivitySeparator(trips, net.model))
    point, value, steps = searched(layout.graph, net, enough, partial(TripGuide, capacities), budget, jobs)
    if value <= least.value:
        value, steps = least.value, least.steps
    return TotalBound(value, steps, trips.counts(point) if point else None)
