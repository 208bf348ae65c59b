"""The postman problem, by whichever engine."""

from functools import partial

from certify.checker.walks import route_passes, turn_costs
from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding, Steps, floor_proof
from certify.search.engines.walks import walk_of, with_repeats_aligned
from certify_encodings.tour_system import CHAINS, TourSystem, tour_system
from reductions.problems.connectivity import require_tour
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.problems.tours import Tour, quick_tour, tour_cost

_MANY_LINKS = 10_000  # with fewer, the first relaxation leads to a tour within a second or two
# As multiples of the time that the encoding takes: the walk, the proof and the check; and the search's own arrays.
_FINISHING_TIMES, _SETTING_UP_TIMES = 4, 1


def find_tour(graph: MixedGraph, engine: str, budget: Budget, jobs: int = 1, encoding: str = CHAINS) -> Finding:
    """SMT and tree-depth give no proof, so branch and cut certifies their tours in the time that is left."""
    if len(graph.links) < _MANY_LINKS:
        quick = quick_tour(graph)
    else:
        require_tour(graph)
        quick = None
    with budget.setting_aside(_FINISHING_TIMES):
        encoded = tour_system(graph, encoding)
    tour, system = (_heuristic_tour(graph, encoded) or quick_tour(graph)) if quick is None else quick, encoded.system
    bound, proof, believed, notes = system.floor, "linear", None, tuple[str, ...]()
    steps: Steps = floor_proof(system)
    if engine in ("sat", "smt"):
        from certify.search.engines.systems import bisect, by_sat, by_smt

        point, low, refutation = bisect(system, tour_cost(graph, tour), by_sat if engine == "sat" else by_smt, budget)
        tour = tour if point is None else encoded.tour(point)
        believed = low if low == tour_cost(graph, tour) else None
        if refutation is not None:
            bound, proof, steps = low, "clausal", refutation
    elif engine == "treedepth" and not budget.spent:
        from certify.search.engines.treedepth import improve_tour

        improved, finished = improve_tour(graph, budget)
        tour = improved if finished else min(improved, tour, key=partial(tour_cost, graph))
        believed = tour_cost(graph, tour) if finished else None
    if engine != "sat" and bound < tour_cost(graph, tour) and budget.suffices_for(_SETTING_UP_TIMES):
        from certify.search.engines.postman.solve import branch_and_cut

        tour, bound, steps = branch_and_cut(graph, encoded, tour, budget, jobs)
    if believed is not None and tour_cost(graph, tour) < believed:
        believed, notes = None, (f"the {engine} engine missed a cheaper tour; please report this",)
    if quick and believed is None and has_wide_gap(tour_cost(graph, tour), bound):
        tour = min(tour, _heuristic_tour(graph, encoded) or tour, key=partial(tour_cost, graph))
    claim = tour_claim(graph, walk_of(graph, with_repeats_aligned(graph, tour)), bound, encoding, proof)
    return Finding(claim, steps, "lp" if engine == "auto" else engine, None if believed is None else "optimal", notes)


def has_wide_gap(cost: int, bound: int) -> bool:
    """Whether a search that was stopped has so wide a gap that a constructive heuristic may do better."""
    return 20 * (cost - bound) > bound


def _heuristic_tour(graph: MixedGraph, encoded: TourSystem) -> Tour | None:
    from certify.search.engines.postman.frederickson import heuristic_tour, own_budget

    return heuristic_tour(graph, encoded, own_budget(len(encoded.links)))


def tour_claim(graph: MixedGraph, walk: list[Move], bound: int, encoding: str, proof: str) -> dict[str, object]:
    moves = [[graph.links[i].number, backwards] for i, backwards in walk]
    cost = sum([(graph.links[i].back_cost or 0) if backwards else graph.links[i].cost for i, backwards in walk])
    if graph.has_turns:
        cost += turn_costs(graph, route_passes(graph, moves))
    return {"kind": "tour", "walk": moves, "cost": cost, "lower_bound": bound, "encoding": encoding, "proof": proof}
