"""The postman problem, by whichever engine."""

from certify.engines.budget import Budget
from certify.engines.findings import Finding, Steps, floor_proof
from certify.engines.systems import bisect, by_sat, by_smt
from certify.engines.walks import walk_of, with_repeats_aligned
from certify_encodings.tour_system import CHAINS, TourSystem, tour_system
from reductions.problems.connectivity import require_tour
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import Tour, quick_tour, tour_cost, tour_of

_MANY_ROADS = 10_000  # with fewer, the first relaxation leads to a tour within a second or two
FINISHING_TIMES = 4  # the walk, the proof and the check take about so many times as long as the encoding


def find_tour(graph: MixedGraph, engine: str, budget: Budget, jobs: int = 1, encoding: str = CHAINS) -> Finding:
    """SMT and tree-depth give no proof, so branch and cut certifies their tours in the time that is left."""
    if len(graph.links) < _MANY_ROADS:
        quick = quick_tour(graph)
    else:
        require_tour(graph)
        quick = None
    with budget.setting_aside(FINISHING_TIMES):
        encoded = tour_system(graph, encoding)
    tour, system = _first_tour(graph, encoded) if quick is None else quick, encoded.system
    bound, proof, believed, notes = system.floor, "linear", None, tuple[str, ...]()
    steps: Steps = floor_proof(system)
    if engine in ("sat", "smt"):
        point, low, refutation = bisect(system, tour_cost(graph, tour), by_sat if engine == "sat" else by_smt, budget)
        tour = tour if point is None else encoded.tour(point)
        believed = low if low == tour_cost(graph, tour) else None
        if refutation is not None:
            bound, proof, steps = low, "clausal", refutation
    elif engine == "treedepth":
        from certify.engines.treedepth import improve_tour

        tour, finished = improve_tour(graph, budget)
        believed = tour_cost(graph, tour) if finished else None
    if engine != "sat" and bound < tour_cost(graph, tour) and not budget.spent:
        from certify.engines.postman.solve import branch_and_cut

        tour, bound, steps = branch_and_cut(graph, encoded, tour, budget, jobs)
    if believed is not None and tour_cost(graph, tour) < believed:
        believed, notes = None, (f"the {engine} engine missed a cheaper tour; please report this",)
    claim = tour_claim(graph, tour) | {"lower_bound": bound, "encoding": encoding, "proof": proof}
    return Finding(claim, steps, "lp" if engine == "auto" else engine, None if believed is None else "optimal", notes)


def _first_tour(graph: MixedGraph, encoded: TourSystem) -> Tour:
    """This has time of its own, since writing and checking a quick tour of a large graph would take far longer."""
    if len(encoded.roads) < _MANY_ROADS:
        return quick_tour(graph)
    from certify.engines.postman.rough_tour import rough_tour

    return rough_tour(encoded, Budget(len(encoded.roads) / _MANY_ROADS)) or quick_tour(graph)


def tour_claim(graph: MixedGraph, tour: Tour) -> dict[str, object]:
    walk = walk_of(graph, with_repeats_aligned(graph, tour))
    moves = [[graph.links[i].number, backwards] for i, backwards in walk]
    return {"kind": "tour", "walk": moves, "cost": tour_cost(graph, tour_of(graph, walk))}
