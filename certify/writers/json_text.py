"""Problems as the project's own JSON."""

from typing import Any

from certify.readers.json_format import KEYS, Instance
from certify.writers.exact_json import dumps
from certify_encodings.cnf import Cnf
from reductions.problems.graphs import Graph, MulticoloredGraph
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.problems.pbs import PBS


def to_document(problem: Instance) -> dict[str, Any]:
    if isinstance(problem, MixedGraph):
        return _graph_document(problem)
    kinds = ((PBS, "pbs"), (MulticoloredGraph, "clique"), (Graph, "graph"), (Cnf, "cnf"))
    kind = next(name for problem_type, name in kinds if isinstance(problem, problem_type))
    return {"problem": kind} | {key: getattr(problem, key) for key in KEYS[kind]}


def _graph_document(graph: MixedGraph) -> dict[str, Any]:
    links = sorted(graph.links, key=lambda link: link.back_cost is None)
    document: dict[str, Any] = {"problem": "mcpp", "edges": [], "arcs": []}
    for link in links:
        costs = [link.cost] if link.back_cost in (None, link.cost) else [link.cost, link.back_cost or 0]
        document["arcs" if link.back_cost is None else "edges"].append([*link[1:3], *map(graph.amount, costs)])
    if optional := [i for i, link in enumerate(links) if not link.required]:
        document["optional"] = optional
    position = {link.number: i for i, link in enumerate(links)}
    turns = [
        [*(own if at % 2 else position[own] for at, own in enumerate(turn)), cost and graph.amount(cost)]
        for turn, cost in graph.turns.items()
    ]
    rules = {"turns": turns, "u_turn_cost": graph.amount(graph.u_turn_cost), "both_sides": graph.both_sides}
    document |= {key: value for key, value in rules.items() if value}
    if services := [{"link": i} | own for i, link in enumerate(links) if (own := _service(graph, link))]:
        document["services"] = services
    limits = {"max_cost": graph.max_cost, "capacity": graph.capacity, "vehicles": graph.vehicles}
    document |= {key: value for key, value in limits.items() if value is not None}
    geometry, points = dict(vars(graph.geometry)), graph.geometry.points
    geometry["points"] = [[v, points[v]] for v in graph.vertices if v in points]
    for key in ("shapes", "names", "kinds"):
        geometry[key] = [[i, geometry[key][number]] for number, i in position.items() if number in geometry[key]]
    if geometry := {key: value for key, value in geometry.items() if value}:
        document["geometry"] = geometry
    return document


def _service(graph: MixedGraph, link: Link) -> dict[str, Any]:
    """What differs from the default."""
    deadheads, passes, serve, demand = graph.service_of(link)
    given = {"deadhead": list(map(graph.amount, deadheads)), "passes": passes, "serve": serve, "demand": demand}
    return {key: own for (key, own), default in zip(given.items(), ([], 1, "either", 0)) if own != default}


def document_text(document: dict[str, Any]) -> str:
    """One list item a line, so that errors and diffs point at single links."""

    def spread(value: object) -> str:
        if isinstance(value, list | tuple) and value:
            return "[\n  " + ",\n  ".join(map(dumps, value)) + "\n ]"
        return dumps(value)

    return "{\n" + ",\n".join(f" {dumps(key)}: {spread(value)}" for key, value in document.items()) + "\n}\n"
