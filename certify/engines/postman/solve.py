"""Branch and cut on a postman problem."""

import math
from functools import partial

from certify.engines.budget import Budget
from certify.engines.cutting.proof import prove
from certify.engines.cutting.search import search
from certify.engines.cutting.tree import Tree
from certify.engines.findings import Steps
from certify.engines.postman.guide import PostmanGuide
from certify.engines.postman.network import Network
from certify_encodings.tour_system import TourSystem
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import Tour, tour_cost


def branch_and_cut(
    graph: MixedGraph, encoded: TourSystem, tour: Tour, budget: Budget, jobs: int
) -> tuple[Tour, int, Steps]:
    """A tour at least as good as the one given, a lower bound, and the steps that prove the bound."""
    net = Network(encoded)
    model, constant = net.model, encoded.system.constant
    tree = Tree(model, budget, -((constant - tour_cost(graph, tour)) // model.step))

    def describe() -> str:
        high = constant + model.step * tree.best_value
        low, bound = encoded.system.floor, tree.lower_bound
        if math.isfinite(bound):
            low = min(high, max(low, constant + model.step * math.ceil(bound * model.unit - 1e-3)))
        gap = 100 * (high - low) / max(high, 1)
        return f"lower bound {graph.amount(low)}  best tour {graph.amount(high)}  gap {gap:.4f}%  nodes {tree.solved:,}"

    budget.report(describe)
    search(tree, net.forms, partial(PostmanGuide, net, tree), jobs)
    bound, steps = prove(tree, net.forms)
    if tree.best_point is not None:
        tour = encoded.tour(tree.best_point.tolist())
    return tour, constant + model.step * bound, steps
