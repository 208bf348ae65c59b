"""Tours and subgraphs of the tiny instances that a sweep tries by the thousand. None leaves one to another engine."""

from functools import lru_cache

from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding
from certify.search.engines.small.systems import Optimum, SmallSystems
from certify.search.engines.tours import tour_claim
from certify.search.engines.walks import walk_of
from certify_encodings.linear import LinearSystem, Row
from certify_encodings.pbs_system import pbs_system
from certify_encodings.tour_system import PLAIN, tour_system
from reductions.problems.connectivity import require_tour
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS

_MOST_LINKS, _MOST_ARCS = 400, 60


def small_tour(graph: MixedGraph, budget: Budget) -> Finding | None:
    if len(graph.links) > _MOST_LINKS or not graph.is_plain or not all(link.required for link in graph.links):
        return None
    require_tour(graph)
    encoded = tour_system(graph, PLAIN)
    if not (found := SmallSystems().minimum(encoded.system, budget)) or found.point is None:
        return None
    walk, cost = walk_of(graph, encoded.tour(found.point)), encoded.system.value(found.point)
    return Finding(tour_claim(graph, walk, cost, PLAIN, "linear"), found.steps)


def small_subgraph(problem: PBS, budget: Budget) -> Finding | None:
    if len(problem.arcs) > _MOST_ARCS:
        return None
    encoded = pbs_system(problem)
    system = encoded.system
    rows = tuple(Row(tuple(own[0]), tuple(own[1]), own.bound, own.is_equation) for own in system.rows)
    if budget.spent or not (found := _lightest(tuple(system.costs), rows)) or found.point is None:
        return None
    if system.value(found.point) < 0:
        return Finding({"kind": "subgraph", "arcs": encoded.subgraph(found.point)})
    return Finding({"kind": "no-subgraph", "encoding": "pbs-1", "proof": "linear"}, found.steps)


@lru_cache(maxsize=4096)
def _lightest(costs: tuple[int, ...], rows: tuple[Row, ...]) -> Optimum | None:
    """Many instances have the same system. The limit on nodes keeps its search short."""
    return SmallSystems().minimum(LinearSystem([""] * len(costs), [1] * len(costs), [*costs], [*rows]), Budget())
