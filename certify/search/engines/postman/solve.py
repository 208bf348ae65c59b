"""Branch and cut on a postman problem."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.cuts import Pool
from certify.search.engines.cutting.proof import prove
from certify.search.engines.cutting.search import Guide, search
from certify.search.engines.cutting.tree import Tree
from certify.search.engines.findings import Steps, floor_proof
from certify.search.engines.postman.connectivity_cuts import ConnectivitySeparator
from certify.search.engines.postman.guide import PostmanGuide
from certify.search.engines.postman.network import Network, route_network, tour_network
from certify.search.engines.postman.rural_guide import RuralGuide
from certify.search.engines.postman.turn_guide import TurnGuide
from certify.search.engines.postman.window_search import WindowSearch
from certify_encodings.route_system import RouteSystem
from certify_encodings.tour_system import TourSystem
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import Tour, tour_cost

_RELAXATIONS_IN_WINDOW, _REPAIRED_VERTICES = 30, 120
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
    separator, improve = ConnectivitySeparator(routes, net.model), partial(_briefly_improved, budget)

    def guide(net: Network, tree: Tree, pool: Pool, seed: int) -> Guide:
        own = (TurnGuide if net.has_turns else RuralGuide)(separator, net, tree, pool, seed)
        own.look_through_windows(improve, np.array(known))
        return own

    point, bound, steps = searched(routes.layout.graph, net, routes.system.value(known), guide, budget, jobs)
    return point or known, bound, steps


def improved_around(routes: RouteSystem, counts: list[int], vertices: list[int], budget: Budget) -> list[int]:
    """The passes of a cheaper route, from a window around each of the vertices; nothing if none is found."""
    net, best = route_network(routes), counts
    windows = WindowSearch(routes, net, partial(_briefly_improved, budget), np.random.default_rng(0))
    for vertex in vertices:
        if not budget.spent:
            best = (
                windows.within(best, windows.nearest(vertex, _REPAIRED_VERTICES, np.zeros(len(net.tail), bool))) or best
            )
    return [] if best is counts else best


def _briefly_improved(budget: Budget, routes: RouteSystem, known: list[int]) -> tuple[list[int] | None, int]:
    net = route_network(routes)
    tree = _tree_below(routes.system.value(known), net, budget)
    tree.most_relaxations = _RELAXATIONS_IN_WINDOW
    guide = partial(TurnGuide if net.has_turns else RuralGuide, ConnectivitySeparator(routes, net.model), net, tree)
    search(tree, net.forms, guide, 1, net.first_forms)
    return None if tree.incumbent is None else tree.incumbent.tolist(), tree.work


def _tree_below(cost: int, net: Network, budget: Budget) -> Tree:
    return Tree(net.model, budget, -((net.model.system.constant - cost) // net.model.step))


def searched(
    graph: MixedGraph, net: Network, cost: int, make_guide: MakeGuide, budget: Budget, jobs: int
) -> tuple[list[int] | None, int, Steps]:
    model, constant = net.model, net.model.system.constant
    tree, floor = _tree_below(cost, net, budget), model.system.floor

    def describe() -> str:
        high = constant + model.step * tree.incumbent_value
        low, bound = floor, tree.lower_bound
        if math.isfinite(bound):
            low = min(high, max(low, constant + model.step * math.ceil(bound * model.unit - 1e-3)))
        gap = 100 * (high - low) / max(high, 1)
        return f"lower bound {graph.amount(low)}  best tour {graph.amount(high)}  gap {gap:.4f}%  nodes {tree.solved:,}"

    budget.report(describe)
    forms = net.forms
    if not budget.spent:
        forms = search(tree, forms, partial(make_guide, net, tree), jobs, net.first_forms)
    bound, steps = prove(tree, forms)
    return None if tree.incumbent is None else tree.incumbent.tolist(), constant + model.step * bound, steps
