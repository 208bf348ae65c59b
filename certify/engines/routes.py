"""Routes with turns, with required links in several pieces, or with an end left open."""

from certify.checker.walks import route_passes, turn_costs
from certify.engines.budget import Budget
from certify.engines.findings import Finding, Steps, floor_proof
from certify.engines.first_route import first_counts
from certify.engines.lane_walks import walk_over
from certify.engines.systems import bisect, by_sat, by_smt
from certify.engines.tours import FINISHING_TIMES
from certify_encodings.route_system import ROUTE, RouteSystem
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph, Move


def find_route(graph: MixedGraph, engine: str, budget: Budget, jobs: int) -> Finding:
    """SMT gives no proof, so branch and cut certifies its route in the time that is left."""
    if engine == "treedepth":
        raise InputError("the treedepth engine takes no turns, and needs the required links in one piece; use lp")
    with budget.setting_aside(FINISHING_TIMES):
        routes = RouteSystem(graph)
    system, point = routes.system, routes.point(first_counts(routes.layout))
    bound, proof, believed = system.floor, "linear", None
    steps: Steps = floor_proof(system)
    if engine in ("sat", "smt"):
        decide = by_sat if engine == "sat" else by_smt
        better, low, refutation = bisect(routes.with_flow(), system.value(point), decide, budget)
        point = point if better is None else better[: len(point)]
        believed = "optimal" if low == system.value(point) else None
        if refutation is not None:
            bound, proof, steps = low, "clausal", refutation
    if engine != "sat" and bound < system.value(point) and not budget.spent:
        from certify.engines.postman.solve import improve_route

        known = system.value(point)
        point, bound, steps = improve_route(routes, point, budget, jobs)
        believed = believed if system.value(point) == known else None
    claim = _claim(graph, walk_over(routes.layout, routes.counts(point)))
    claim |= {"lower_bound": bound, "encoding": ROUTE, "proof": proof}
    return Finding(claim, steps, "lp" if engine == "auto" else engine, believed)


def _claim(graph: MixedGraph, walk: list[Move]) -> dict[str, object]:
    moves = [[graph.links[i].number, backwards] for i, backwards in walk]
    passes = route_passes(graph, moves)
    return {"kind": "tour", "walk": moves, "cost": sum(own.cost for own in passes) + turn_costs(graph, passes)}
