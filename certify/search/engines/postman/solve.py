"""Branch and cut on a postman problem."""

import math
from collections.abc import Callable
from functools import partial

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.cuts import Pool
from certify.search.engines.cutting.proof import prove
from certify.search.engines.cutting.search import Guide, search
from certify.search.engines.cutting.tree import Tree
from certify.search.engines.findings import Steps, floor_proof
from certify.search.engines.postman.connectivity_cuts import ConnectivitySeparator
from certify.search.engines.postman.guide import PostmanGuide
from certify.search.engines.postman.network import Network, route_network, tour_network
from certify.search.engines.postman.route_guides import RuralGuide, TurnGuide
from certify_encodings.route_system import RouteSystem
from certify_encodings.tour_system import TourSystem
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import Tour, tour_cost

MakeGuide = Callable[[Network, Tree, Pool, int], Guide]


def branch_and_cut(
    graph: MixedGraph, encoded: TourSystem, tour: Tour, budget: Budget, jobs: int
) -> tuple[Tour, int, Steps]:
    """A tour at least as good as the one given, a lower bound, and the steps that prove the bound."""
    point, bound, steps = searched(graph, tour_network(encoded), tour_cost(graph, tour), PostmanGuide, budget, jobs)
    return tour if point is None else encoded.tour(point), bound, steps


def improve_route(routes: RouteSystem, known: list[int], budget: Budget, jobs: int) -> tuple[list[int], int, Steps]:
    """The same, for the point of a route."""
    net = route_network(routes)
    if budget.spent:  # on a large graph, each step of setting up takes seconds
        return known, routes.system.floor, floor_proof(routes.system)
    guide = partial(TurnGuide if net.has_turns else RuralGuide, ConnectivitySeparator(routes, net.model))
    point, bound, steps = searched(routes.layout.graph, net, routes.system.value(known), guide, budget, jobs)
    return point or known, bound, steps


def searched(
    graph: MixedGraph, net: Network, cost: int, make_guide: MakeGuide, budget: Budget, jobs: int
) -> tuple[list[int] | None, int, Steps]:
    model, constant = net.model, net.model.system.constant
    tree, floor = Tree(model, budget, -((constant - cost) // model.step)), model.system.floor

    def describe() -> str:
        high = constant + model.step * tree.incumbent_value
        low, bound = floor, tree.lower_bound
        if math.isfinite(bound):
            low = min(high, max(low, constant + model.step * math.ceil(bound * model.unit - 1e-3)))
        gap = 100 * (high - low) / max(high, 1)
        return f"lower bound {graph.amount(low)}  best tour {graph.amount(high)}  gap {gap:.4f}%  nodes {tree.solved:,}"

    budget.report(describe)
    if not budget.spent:
        search(tree, net.forms, partial(make_guide, net, tree), jobs, net.first_forms)
    bound, steps = prove(tree, net.forms)
    return None if tree.incumbent is None else tree.incumbent.tolist(), constant + model.step * bound, steps
