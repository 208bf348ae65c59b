"""Routes with turns or services, with required links in several pieces, or with an end left open."""

from typing import NamedTuple

from certify.search.engines.budget import Budget
from certify.search.engines.coarse_layout import worth_merging
from certify.search.engines.findings import Finding, Steps
from certify.search.engines.first_route import Router
from certify.search.engines.serving import service_claim
from certify.search.engines.systems import bisect, by_sat, by_smt
from certify.search.engines.tours import has_wide_gap, tour_claim
from certify.search.engines.turn_walks import route_cost, walk_over
from certify_encodings.route_system import ROUTE, RouteSystem
from reductions.errors import InputError
from reductions.problems.coverage import Coverage
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.turn_graph import TurnGraph

# With fewer, the nearest-neighbour rule is quick, and the search soon has a better route.
_MANY_LINKS, _MANY_ARCS = 2000, 20_000
# As multiples of the expansion's time: the walk, the proof and the check; and the search's system and arrays.
_FINISHING_TIMES, _SETTING_UP_TIMES = 8, 6


class Bound(NamedTuple):
    value: int
    proof: str
    steps: Steps


class Route(NamedTuple):
    counts: list[int]  # the passes of each arc
    arcs: list[int]  # a walk, which has just those unless they were improved; or nothing
    bound: Bound
    believed: int | None


def find_route(graph: MixedGraph, engine: str, budget: Budget, jobs: int) -> Finding:
    if engine == "treedepth":
        raise InputError("the treedepth engine takes no turns, and needs the required links in one piece; use lp")
    with budget.setting_aside(_FINISHING_TIMES):
        layout = TurnGraph(graph)
    counts, arcs, bound, believed = best_route(layout, engine, budget, jobs)
    if arcs and counts == layout.counts(arcs):
        walk = [move for i in arcs for move in layout.moves(i)]
    else:
        walk = walk_over(layout, counts)
    if graph.has_services:
        claim = service_claim(graph, walk, bound.value, bound.proof)
    else:
        claim = tour_claim(graph, walk, bound.value, ROUTE, bound.proof)
    status = "optimal" if believed == route_cost(layout, counts) else None
    return Finding(claim, bound.steps, "lp" if engine == "auto" else engine, status)


def best_route(layout: TurnGraph, engine: str, budget: Budget, jobs: int) -> Route:
    is_large = len(layout.graph.links) >= _MANY_LINKS or len(layout.arcs) >= _MANY_ARCS
    if is_large:
        counts, arcs = _planned_route(layout)
    else:
        counts, arcs = layout.counts(Router(Coverage(layout)).route()), []
    bound, believed = service_bound(layout), None
    if bound.value < route_cost(layout, counts) and budget.suffices_for(_SETTING_UP_TIMES):
        if engine in ("auto", "lp") and (merged := worth_merging(layout)):
            from certify.search.engines.postman.coarse_search import CoarseSearch

            coarsely = CoarseSearch(layout, merged, counts, arcs, budget)
            low, steps = coarsely.bound_above(bound.value, jobs)
            counts, arcs = coarsely.counts, coarsely.walk
            bound = Bound(low, "linear", steps) if low > bound.value else bound
        else:
            counts, bound, believed = _search(RouteSystem(layout.graph, layout), counts, bound, engine, budget, jobs)
    if not is_large and has_wide_gap(route_cost(layout, counts), bound.value):
        counts = min(counts, _planned_route(layout)[0], key=lambda own: route_cost(layout, own))
    return Route(counts, arcs, bound, believed)


def _search(
    routes: RouteSystem, counts: list[int], bound: Bound, engine: str, budget: Budget, jobs: int
) -> tuple[list[int], Bound, int | None]:
    """A route and a bound that are no worse, and the optimum if SAT or SMT believes that it has one.

    SMT gives no proof, so branch and cut certifies its route in the time that is left.
    """
    system, point, believed = routes.system, routes.point(counts), None
    if engine in ("sat", "smt"):
        decide = by_sat if engine == "sat" else by_smt
        better, low, refutation = bisect(routes.with_flow(), system.value(point), decide, budget)
        point = point if better is None else better[: len(point)]
        believed = low if low == system.value(point) else None
        if refutation is not None and low > bound.value:
            bound = Bound(low, "clausal", refutation)
    if engine != "sat" and bound.value < system.value(point) and not budget.spent:
        from certify.search.engines.postman.solve import improve_route

        point, low, steps = improve_route(routes, point, budget, jobs)
        if low > bound.value:
            bound = Bound(low, "linear", steps)
    return routes.counts(point), bound, believed


def service_bound(layout: TurnGraph, objective: int | None = None) -> Bound:
    """Each service costs at least its cheapest arc. One with three arcs or more needs its row to show that.

    `objective` is the number of the row that limits the objective, if other rows come between.
    """
    costs = [[layout.arcs[i].cost for i in service] for service in layout.services]
    multipliers = [*(own[0] - min(own) for own in costs if len(own) > 2), 1]  # the last for the limit on the objective
    rows = list(range(len(layout.vertex_of), len(layout.vertex_of) + len(multipliers)))
    rows[-1] = objective or rows[-1]
    return Bound(sum(map(min, costs)) + sum(layout.surcharges.values()), "linear", [["close", rows, multipliers]])


def _planned_route(layout: TurnGraph) -> tuple[list[int], list[int]]:
    """The passes of each arc; and a walk, which has just those unless they had to be improved."""
    from certify.search.engines.postman.frederickson import own_budget
    from certify.search.engines.postman.rebalancing import rebalanced
    from certify.search.engines.postman.service_order import planned_arcs, strong_parts

    router, links = Router(Coverage(layout, strong_parts(layout))), len(layout.graph.links)
    plan = planned_arcs(router, own_budget(links))
    arcs = router.route(plan, budget := own_budget(links // 2))
    counts = layout.counts(arcs)
    if plan and not budget.spent and has_wide_gap(route_cost(layout, counts), sum(layout.arcs[i].cost for i in plan)):
        improved = rebalanced(router.coverage, counts, budget)  # the turns have cost many detours
        counts = min(counts, improved, key=lambda own: route_cost(layout, own))
    return counts, arcs
