"""The claims about tours, subgraphs and widths."""

from typing import Any

from certify.checker.goals import Goal, NoPoint, TooWide
from certify.checker.kinds import Shown, Witnessed
from certify.checker.rejection import Rejection, fields, indices, integer, one_of
from certify.checker.walks import route_passes, shown_step, turn_costs
from certify_encodings.linear import LinearSystem
from certify_encodings.pbs_system import pbs_system
from certify_encodings.route_system import ROUTE, RouteSystem
from certify_encodings.system_cnf import SystemCnf
from certify_encodings.tour_system import CHAINS, PLAIN, tour_system
from certify_encodings.width_cnf import WIDTH_CNF
from reductions.errors import brief
from reductions.problems.decompositions import forest_depth, order_width
from reductions.problems.graphs import Graph, underlying
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS


def _no_point(system: LinearSystem, limit: int, proof: object) -> Goal:
    if proof == "linear":
        return NoPoint(system, limit)
    if proof == "clausal":
        return SystemCnf(system, limit).cnf
    raise Rejection(f"the proof system {brief(proof)} does not fit this claim")


def no_route(routes: RouteSystem, limit: int, proof: object) -> Goal:
    return NoPoint(routes.system, limit, routes) if proof == "linear" else _no_point(routes.with_flow(), limit, proof)


def status_of(lower_bound: object, value: int, what: str) -> str:
    if not 0 <= integer(lower_bound, "the lower bound") <= value:
        raise Rejection(f"the lower bound is not between 0 and {what}")
    return "optimal" if lower_bound == value else "bounded"


def tour_claim(
    graph: MixedGraph, walk: object, cost: object, lower_bound: Any, encoding: object, proof: object
) -> Witnessed:
    """The walk is a route of that cost, and no route costs less than the lower bound."""
    passes, is_plain = route_passes(graph, walk), graph.is_plain
    for_turns = turn_costs(graph, passes)
    total = sum(step.cost for step in passes) + for_turns
    if integer(cost, "the cost") != total:
        raise Rejection(f"the walk costs {total} units, not {brief(cost)}")
    shown = {
        "status": status_of(lower_bound, total, "the cost"),
        "cost": graph.amount(total),
        "lower_bound": graph.amount(lower_bound),
        "walk": [shown_step(step, is_plain) for step in passes],
    }
    if graph.u_turn_cost or any(graph.turns.values()):
        shown["turn_cost"] = graph.amount(for_turns)
    if one_of(encoding, *[PLAIN, CHAINS] * is_plain, ROUTE) != ROUTE:
        return Witnessed(shown, _no_point(tour_system(graph, str(encoding)).system, lower_bound - 1, proof))
    return Witnessed(shown, no_route(RouteSystem(graph), lower_bound - 1, proof))


def subgraph_claim(problem: PBS, arcs: object) -> Witnessed:
    """The arcs are properly balanced, and of negative weight."""
    chosen = indices(arcs, len(problem.arcs), "the arcs")
    problem.require_solution(chosen)
    return Witnessed({"status": "found", "weight": problem.weight(chosen), "arcs": chosen}, None)


def no_subgraph_claim(problem: PBS, encoding: object, proof: object) -> Witnessed:
    """No properly balanced subgraph has negative weight."""
    one_of(encoding, "pbs-1")
    return Witnessed({"status": "none"}, _no_point(pbs_system(problem).system, -1, proof))


def _decomposition(graph: Graph, measure: object, layout: object) -> tuple[int, Shown]:
    """The width of the layout, and the layout in terms of vertices."""
    vertices = graph.vertices
    if measure == "pathwidth":
        order = [vertices[i] for i in indices(layout, len(vertices), "the order")]
        return order_width(graph, order), {"order": order}
    if measure == "treedepth":
        positions = indices(fields(layout, len(vertices), "the parents"), len(vertices), "the parents")
        parents = {vertex: None if vertices[i] == vertex else vertices[i] for vertex, i in zip(vertices, positions)}
        return forest_depth(graph, parents), {"parents": [[vertex, parent] for vertex, parent in parents.items()]}
    raise Rejection(f"there is no measure {brief(measure)}")


def width_claim(
    problem: Graph, measure: Any, layout: object, lower_bound: Any, core: Any, encoding: object, proof: object
) -> Witnessed:
    """The layout has the width shown, and no layout is narrower than the lower bound."""
    graph = underlying(problem)
    value, decomposition = _decomposition(graph, measure, layout)
    status = status_of(lower_bound, value, "the width of the decomposition")
    shown = {"status": status, "value": value, "lower_bound": lower_bound, "measure": measure} | decomposition
    # Neither measure grows when vertices are removed, so a bound for a part holds for the whole.
    part = graph.induced(graph.vertices[i] for i in indices(core, len(graph.vertices), "the core"))
    if len(part.vertices) < len(core):
        raise Rejection("the core repeats a vertex")
    one_of(encoding, "width-1")
    is_search = one_of(proof, "search", "clausal") == "search"
    if lower_bound == 0:
        return Witnessed(shown, None)
    limit = lower_bound - 1
    return Witnessed(shown, TooWide(part, measure, limit) if is_search else WIDTH_CNF[measure](part, limit).cnf)
