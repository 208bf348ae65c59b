"""A problem in another solver's format, with a map from its variables back to links."""

from collections.abc import Iterable
from typing import Any

from certify.writers import formulas
from certify_encodings.linear import LinearSystem
from certify_encodings.pbs_system import pbs_system
from certify_encodings.route_system import RouteSystem
from certify_encodings.smtlib import system_script
from certify_encodings.system_cnf import SystemCnf
from certify_encodings.tour_system import tour_system
from reductions.errors import InputError
from reductions.problems.connectivity import is_one_piece, require_tour
from reductions.problems.coverage import Coverage
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS
from reductions.values import as_cost

FORMATS = ("cnf", "wcnf", "opb", "smt2", "lp")
_DECISION_FORMATS = ("cnf", "smt2")
_ROLES = {
    "on": "passes from tail to head, besides the one that a required link must have",
    "back": "passes from head to tail, besides the one that a required link must have",
    "flip": "1 if the required pass runs from head to tail",
}
_ROUTE_ROLES = {
    "pass": "passes from tail to head that serve nothing; without a link, a turn or an end of the route",
    "serve": "1 if this traversal serves its required link; otherwise the link's first traversal does",
    "flow": "what keeps the passes together",
}


def encode(problem: object, to: str, max_cost: str | None) -> tuple[Iterable[str], dict[str, Any]]:
    """The lines of the file, and the map."""
    if isinstance(problem, PBS):
        if max_cost is not None:
            raise InputError("--max-cost applies only to postman problems")
        system, legend = _for_pbs(problem)
        limit = -1 if to in _DECISION_FORMATS else None
    elif isinstance(problem, MixedGraph):
        limit = None if max_cost is None else _units(max_cost, problem)
        system, roles, variables = (_for_tours if is_one_piece(problem) else _for_routes)(problem)
        legend = {"decimals": problem.decimals, "roles": roles, "variables": variables}
    else:
        raise InputError("only postman and PBS problems can be encoded")
    lines, digits = _written(system, limit, to)
    for variable, own in zip(legend["variables"], digits):
        variable["digits"] = own
    offset = min(0, system.floor) if to == "wcnf" else 0
    return lines, {"format": to, "limit": limit, "offset": offset} | legend


def _written(system: LinearSystem, limit: int | None, to: str) -> tuple[Iterable[str], list[list[int]]]:
    """The lines, and each variable's binary digits if the format has no integers."""
    if to == "smt2":
        return [system_script(system, limit)], []
    if to == "opb":
        return formulas.opb(system, limit)
    if to in ("cnf", "wcnf"):
        encoded = SystemCnf(system, limit)
        lines = formulas.dimacs(encoded.cnf) if to == "cnf" else formulas.wcnf(system, encoded)
        return lines, encoded.digits
    return formulas.cplex_lp(system, limit), []


def _for_pbs(problem: PBS) -> tuple[LinearSystem, dict[str, Any]]:
    system, variable_of = pbs_system(problem)
    variables: list[dict[str, Any]] = [{"name": name, "arcs": []} for name in system.names]
    for arc, j in enumerate(variable_of):
        variables[j]["arcs"].append(arc)
    return system, {"variables": variables}


def _units(max_cost: str, graph: MixedGraph) -> int:
    digits, places = as_cost(max_cost, "--max-cost")
    return int(digits * 10**graph.decimals // 10**places)


def _for_tours(graph: MixedGraph) -> tuple[LinearSystem, dict[str, str], list[dict[str, Any]]]:
    require_tour(graph)
    system, links, variables = tour_system(graph).system, {link.number: link for link in graph.links}, []
    for name in system.names:
        role, _, number = name.partition("_")
        link = links[int(number)]
        variables.append({"name": name, "role": role, "link": link.number, "tail": link.tail, "head": link.head})
    return system, _ROLES, variables


def _for_routes(graph: MixedGraph) -> tuple[LinearSystem, dict[str, str], list[dict[str, Any]]]:
    if graph.has_trips:
        raise InputError("trips cannot be encoded: no system of this size says that each keeps its limits")
    routes = RouteSystem(graph)
    Coverage(routes.layout).crossings()
    system, vertices, variables = routes.with_flow(), [*graph.vertices, None, None], []
    for name in system.names:
        role, _, number = name.partition("_")
        arc = routes.arcs[int(number)]
        tail, head = (vertices[routes.layout.vertex_of[node]] for node in arc[:2])
        link = None if arc.move is None else graph.links[arc.move[0]].number
        variables.append({"name": name, "role": role, "link": link, "tail": tail, "head": head})
    return system, _ROUTE_ROLES, variables
