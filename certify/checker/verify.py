"""What each kind of certificate claims, and how the claim is checked against the problem."""

from collections.abc import Callable
from typing import Any, NamedTuple

from certify.checker import clausal, linear
from certify.checker.certificate import CertificateReader
from certify.checker.rejection import Rejection, fields, indices, integer, integers
from certify.checker.searches import SEARCHES
from certify_encodings.cnf import Cnf
from certify_encodings.linear import LinearSystem
from certify_encodings.pbs_system import pbs_system
from certify_encodings.system_cnf import SystemCnf
from certify_encodings.tour_system import tour_system
from certify_encodings.width_cnf import WIDTH_CNF
from reductions.errors import InputError, brief
from reductions.problems.decompositions import forest_depth, order_width
from reductions.problems.graphs import Graph, underlying
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS

Problem = MixedGraph | PBS | Graph | LinearSystem | Cnf
Shown = dict[str, Any]


class NoPoint(NamedTuple):
    """No point of the system has an objective of `limit` or less."""

    system: LinearSystem
    limit: int


class TooWide(NamedTuple):
    """The measure of the graph is more than `limit`."""

    graph: Graph
    measure: str
    limit: int


Goal = NoPoint | TooWide | Cnf | None
"""What is left for the steps to show. A `Cnf` is to be unsatisfiable."""


def verify(problem: Problem, certificate: CertificateReader) -> Shown:
    """What the certificate shows about the problem. Raises `Rejection` unless all that it claims holds."""
    shown, goal = read_claim(problem, certificate)
    steps = certificate.steps()
    try:
        if goal is None:
            if next(steps, None):
                raise Rejection("this claim takes no steps")
        elif isinstance(goal, NoPoint):
            linear.refute([*goal.system.rows, goal.system.cost_at_most(goal.limit)], goal.system.upper, steps)
        elif isinstance(goal, TooWide):
            SEARCHES[goal.measure](goal.graph, goal.limit, steps)
        else:
            clausal.refute(goal.clauses, steps)
    except Rejection as rejection:
        raise Rejection(f"step {certificate.line - 1} (line {certificate.line}): {rejection}") from None
    return shown


def read_claim(problem: Problem, certificate: CertificateReader) -> tuple[Shown, Goal]:
    """Check the part of a claim that needs no proof, and rebuild the rest from the problem."""
    if certificate.fingerprint != problem.fingerprint():
        raise Rejection("the certificate is for another problem: the hashes differ")
    claim = certificate.claim
    kind = claim.get("kind")
    if type(kind) is not str or kind not in _KINDS:
        raise Rejection(f"there is no claim of kind {brief(kind)}")
    problem_type, keys, check = _KINDS[kind]
    if not isinstance(problem, problem_type):
        raise Rejection(f"a claim of kind {kind} does not fit this kind of problem")
    if set(claim) != {"kind", *keys}:
        raise Rejection(f"a claim of kind {kind} must have the keys {', '.join(keys)}")
    try:
        return check(problem, *(claim[key] for key in keys))
    except InputError as error:
        raise Rejection(str(error)) from None


def _no_point(system: LinearSystem, limit: int, proof: object) -> Goal:
    if proof == "linear":
        return NoPoint(system, limit)
    if proof == "clausal":
        return SystemCnf(system, limit).cnf
    raise Rejection(f"the proof system {brief(proof)} does not fit this claim")


def _known(encoding: object, *names: str) -> str:
    if encoding not in names:
        raise Rejection(f"the encoding {brief(encoding)} is not one of {', '.join(names)}")
    return str(encoding)


def _tour(graph: MixedGraph, walk: Any, cost: Any, bound: Any, encoding: Any, proof: Any) -> tuple[Shown, Goal]:
    if type(walk) is not list:
        raise Rejection("the walk must be a list")
    links = {link.number: link for link in graph.links}
    total, passes, at, origin = 0, [], graph.start, graph.start
    for i, move in enumerate(walk):
        place = f"move {i} of the walk"
        number, backwards = integers(fields(move, 2, place), place)
        if number not in links or backwards not in (0, 1):
            raise Rejection(f"{place}: {brief(move)} is out of range")
        link = links[number]
        tail, head, price = (link.head, link.tail, link.back_cost) if backwards else link[1:4]
        if price is None:
            raise Rejection(f"{place}: arc {number} is walked backwards")
        if at is None:
            at = origin = tail
        if tail != at:
            raise Rejection(f"{place}: it leaves {brief(tail)}, but the walk is at {brief(at)}")
        at, total = head, total + price
        passes.append({"link": number, "from": tail, "to": head})
    if at != (finish := origin if graph.end is None else graph.end):
        raise Rejection(f"the walk ends at {brief(at)}, not at {brief(finish)}")
    walked = {number for number, _ in walk}
    if skipped := [link.number for link in graph.links if link.required and link.number not in walked]:
        raise Rejection(f"the walk skips link {skipped[0]}")
    if integer(cost, "the cost") != total:
        raise Rejection(f"the walk costs {total} units, not {brief(cost)}")
    if not 0 <= integer(bound, "the lower bound") <= total:
        raise Rejection("the lower bound is not between 0 and the cost")
    system = tour_system(graph, _known(encoding, "tour-1", "tour-chains-1")).system
    status = "optimal" if bound == total else "bounded"
    shown = {"status": status, "cost": graph.amount(total), "lower_bound": graph.amount(bound), "walk": passes}
    return shown, _no_point(system, bound - 1, proof)


def _subgraph(problem: PBS, arcs: Any) -> tuple[Shown, Goal]:
    problem.require_solution(indices(arcs, len(problem.arcs), "the arcs"))
    return {"status": "found", "weight": problem.weight(arcs), "arcs": arcs}, None


def _no_subgraph(problem: PBS, encoding: Any, proof: Any) -> tuple[Shown, Goal]:
    _known(encoding, "pbs-1")
    return {"status": "none"}, _no_point(pbs_system(problem).system, -1, proof)


def _width(
    problem: Graph, measure: Any, layout: Any, bound: Any, core: Any, encoding: Any, proof: Any
) -> tuple[Shown, Goal]:
    graph = underlying(problem)
    vertices = graph.vertices
    shown: Shown = {"measure": measure}
    if measure == "pathwidth":
        shown["order"] = [vertices[i] for i in indices(layout, len(vertices), "the order")]
        value = order_width(graph, shown["order"])
    elif measure == "treedepth":
        parents = indices(fields(layout, len(vertices), "the parents"), len(vertices), "the parents")
        forest = {v: None if vertices[i] == v else vertices[i] for v, i in zip(vertices, parents)}
        shown["parents"], value = [list(item) for item in forest.items()], forest_depth(graph, forest)
    else:
        raise Rejection(f"there is no measure {brief(measure)}")
    if not 0 <= integer(bound, "the lower bound") <= value:
        raise Rejection("the lower bound is not between 0 and the width of the decomposition")
    shown = {"status": "optimal" if bound == value else "bounded", "value": value, "lower_bound": bound} | shown
    # Neither measure grows when vertices are removed, so a bound for a part holds for the whole.
    part = graph.induced(vertices[i] for i in indices(core, len(vertices), "the core"))
    if len(part.vertices) < len(core):
        raise Rejection("the core repeats a vertex")
    _known(encoding, "width-1")
    _known(proof, "search", "clausal")
    if bound == 0:
        return shown, None
    return shown, TooWide(part, measure, bound - 1) if proof == "search" else WIDTH_CNF[measure](part, bound - 1).cnf


def _minimum(system: LinearSystem, point: Any) -> tuple[Shown, Goal]:
    if point is None:
        return {"point": None}, NoPoint(system, system.ceiling)
    if not system.admits(integers(point, "the point")):
        raise Rejection("the point breaks a row or a bound of the system")
    return {"point": point}, NoPoint(system, system.value(point) - 1)


def _model(cnf: Cnf, literals: Any) -> tuple[Shown, Goal]:
    if literals is None:
        return {"model": None}, cnf
    if not cnf.satisfied_by(integers(literals, "the model")):
        raise Rejection("the model does not satisfy the formula")
    return {"model": literals}, None


_KINDS: dict[str, tuple[Any, list[str], Callable[..., tuple[Shown, Goal]]]] = {
    "tour": (MixedGraph, ["walk", "cost", "lower_bound", "encoding", "proof"], _tour),
    "subgraph": (PBS, ["arcs"], _subgraph),
    "no-subgraph": (PBS, ["encoding", "proof"], _no_subgraph),
    "width": (Graph | MixedGraph | PBS, ["measure", "layout", "lower_bound", "core", "encoding", "proof"], _width),
    "minimum": (LinearSystem, ["point"], _minimum),
    "model": (Cnf, ["literals"], _model),
}
