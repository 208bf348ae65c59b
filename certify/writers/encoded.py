"""A problem in another solver's format, with a map from its variables back to links."""

from collections.abc import Iterable
from typing import Any

from certify.writers import formulas
from certify_encodings.linear import LinearSystem
from certify_encodings.pbs_system import pbs_system
from certify_encodings.smtlib import system_script
from certify_encodings.system_cnf import SystemCnf
from certify_encodings.tour_system import tour_system
from reductions.errors import InputError
from reductions.problems.connectivity import require_tour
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


def encode(problem: object, to: str, max_cost: str | None) -> tuple[Iterable[str], dict[str, Any]]:
    """The lines of the file, and the map."""
    system, limit, legend = _system(problem, max_cost)
    if isinstance(problem, PBS) and to not in _DECISION_FORMATS:
        limit = None
    lines: Iterable[str]
    digits = None
    if to in ("cnf", "wcnf"):
        encoded = SystemCnf(system, limit)
        digits, lines = encoded.digits, formulas.dimacs(encoded.cnf) if to == "cnf" else formulas.wcnf(system, encoded)
    elif to == "opb":
        lines, digits = formulas.opb(system, limit)
    else:
        lines = [system_script(system, limit)] if to == "smt2" else formulas.cplex_lp(system, limit)
    for variable, own in zip(legend["variables"], digits or []):
        variable["digits"] = own
    return lines, {"format": to, "limit": limit, "offset": min(0, system.floor) if to == "wcnf" else 0} | legend


def _system(problem: object, max_cost: str | None) -> tuple[LinearSystem, int | None, dict[str, Any]]:
    variables: list[dict[str, Any]]
    if isinstance(problem, PBS):
        if max_cost is not None:
            raise InputError("--max-cost applies only to postman problems")
        system, variable_of = pbs_system(problem)
        variables = [{"name": name, "arcs": []} for name in system.names]
        for arc, j in enumerate(variable_of):
            variables[j]["arcs"].append(arc)
        return system, -1, {"variables": variables}
    if not isinstance(problem, MixedGraph):
        raise InputError("only postman and PBS problems can be encoded")
    require_tour(problem)
    system, limit = tour_system(problem).system, None
    if max_cost is not None:
        digits, places = as_cost(max_cost, "--max-cost")
        limit = digits * 10**problem.decimals // 10**places
    links, variables = {link.number: link for link in problem.links}, []
    for name in system.names:
        role, _, number = name.partition("_")
        link = links[int(number)]
        variables.append({"name": name, "role": role, "link": link.number, "tail": link.tail, "head": link.head})
    return system, limit, {"decimals": problem.decimals, "roles": _ROLES, "variables": variables}
