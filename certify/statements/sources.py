"""The data of a gadget from where people keep it: files, networkx and dimod. Neither library is imported."""

import os
import re
from collections.abc import Sequence
from typing import Any

from certify.readers.dimacs import GSET_START, DimacsGraph, parse_cnf, parse_graph, parse_gset
from certify.readers.files import PathLike, naming, read_text
from certify.readers.graph6 import parse_graph6
from certify.readers.limits import MAX_GADGET_BYTES
from certify.readers.pace import parse_pace
from certify.readers.recognition import dimacs_dialect, suffix_of
from certify.readers.weighted import parse_qubo, parse_wcnf
from certify.statements.dimod_models import dimod_data, is_dimod_model
from certify.statements.keys import as_written
from certify.statements.pysat_formulas import from_pysat
from certify_encodings.cnf import Cnf
from certify_encodings.programs import Qubo, Wcnf
from reductions.errors import InputError, TooLargeError, brief, listing, within
from reductions.problems.graphs import Graph
from reductions.problems.problem import MAX_ITEMS, Problem

Keys = dict[str, Any]


def with_source(given: Keys, source: object, problem: type[Problem]) -> Keys:
    """The keywords of a gadget, and the data of its `source` or its `graph6`."""
    if "graph6" in given:
        if source is not None:
            raise InputError("give source or graph6, not both")
        with within("graph6"):
            source = parse_graph6(str(given.pop("graph6")))
    imported = data_from(source, problem)
    for key in imported.keys() & given.keys():
        raise InputError(f"{key}: the source gives these already")
    return imported | given


def data_from(source: Any, problem: type[Problem]) -> Keys:
    """With the key "notes", if something had to be assumed."""
    if isinstance(source, str | os.PathLike):
        with naming(source):
            return _from_file(source, problem)
    if getattr(source, "atmosts", None) and problem.name != "sat":
        raise InputError("source: its cardinality constraints become clauses, and these mean the same only for sat")
    if isinstance(source := from_pysat(source), Cnf):
        return _require_fit({"clauses": source.clauses, "vertices": _few(range(1, source.variables + 1))}, problem)
    if isinstance(source, Graph):
        return _require_fit({"edges": source.edges, "vertices": source.vertices}, problem)
    if hasattr(source, "is_directed"):
        return _require_fit(_from_networkx(source, problem), problem)
    if is_dimod_model(source):
        data = dimod_data(source, in_spins=-1 in problem.values)
        return _require_fit(data | {"vertices": _names(source.variables)}, problem)
    raise InputError(f"source: expected a path, a networkx graph, a Cnf or a dimod model, not {brief(source)}")


def _require_fit(data: Keys, problem: type[Problem]) -> Keys:
    if not problem.keys:
        raise InputError("source: the problem has no keys to take its data")
    if problem.keys[0] not in data:
        raise InputError(f"the source has {next(iter(data))}, but {problem.name} needs {problem.keys[0]}")
    return data


def _few(vertices: Sequence[object]) -> list[object]:
    if len(vertices) > MAX_ITEMS:
        raise TooLargeError(f"past the limit of {MAX_ITEMS:,} vertices or variables for a gadget")
    return list(vertices)


def _from_file(path: PathLike, problem: type[Problem]) -> Keys:
    text, suffix = read_text(path, MAX_GADGET_BYTES), suffix_of(os.fspath(path))
    if not text.strip():
        raise InputError("the file is empty")
    header = re.search(r"^\s*p\s+(\w+)\s+\w", text, re.MULTILINE | re.IGNORECASE)
    dialect = header[1].lower() if header else dimacs_dialect(text, suffix)
    if dialect == "wcnf" or (not header and _has_soft_clauses(problem) and re.search(r"\s0\s*$", text)):
        return _require_fit(_from_wcnf(parse_wcnf(text), problem), problem)
    if dialect == "qubo":
        if -1 in problem.values:
            raise InputError("this is a .qubo file, whose variables are 0 and 1, not spins; its problem is qubo")
        return _require_fit(_from_qubo(parse_qubo(text)), problem)
    if dialect == "cnf":
        return data_from(parse_cnf(text), problem)
    if dialect in ("tdp", "tw", "pw"):
        return data_from(parse_pace(text), problem)
    if GSET_START.match(text):
        graph = parse_gset(text)
        if problem.weighs != "links" and all(edge[2:] in ([], ["1"]) for edge in graph.edges):
            graph = graph._replace(edges=[edge[:2] for edge in graph.edges])  # the format wants a weight
        return _require_fit(_from_dimacs(graph, problem, text), problem)
    if header or (dialect and len(text.split()) > 1):
        return _require_fit(_from_dimacs(parse_graph(text), problem, text), problem)
    if suffix in ("opb", "smt2") or text.lstrip()[:1] in ("*", "(", ";"):
        raise InputError("OPB and SMT-LIB are for 'certify solve'; they cannot give the data of a gadget")
    if re.search(r"\S[ \t,]+\S", text):
        raise InputError("expected a DIMACS graph, CNF, WCNF or .qubo with its p line, a G-set file, or graph6")
    return data_from(parse_graph6(text), problem)


def _has_soft_clauses(problem: type[Problem]) -> bool:
    return "clauses" in problem.keys and problem.weighs == "links"


def _from_wcnf(wcnf: Wcnf, problem: type[Problem]) -> Keys:
    vertices = _few(range(1, wcnf.variables + 1))
    if "clauses" in problem.keys and not problem.weighs and not wcnf.soft:
        return {"clauses": wcnf.hard, "vertices": vertices}
    if not _has_soft_clauses(problem) and "clauses" in problem.keys:
        raise InputError(f"this is WCNF, whose weights are for max-sat, not for {problem.name or 'this problem'}")
    if wcnf.hard:
        raise InputError(
            "this WCNF has hard clauses, and a gadget or a rule has only soft ones; give them a weight that is "
            "high enough, or find the optimum with 'certify solve'"
        )
    weights = [as_written(weight) for weight, _ in wcnf.soft]
    return {"clauses": [clause for _, clause in wcnf.soft], "weights": weights, "vertices": vertices}


def _from_qubo(qubo: Qubo) -> Keys:
    terms = [[*dict.fromkeys((i, j)), as_written(weight)] for i, j, weight in qubo.terms]
    constant = [[as_written(qubo.constant)]] if qubo.constant else []
    return {"terms": [*terms, *constant], "vertices": _few(range(qubo.variables))}


def _from_dimacs(graph: DimacsGraph, problem: type[Problem], text: str) -> Keys:
    """Weights that the problem has no use for are refused later, like any others."""
    is_directed = problem.keys[:1] == ("arcs",)
    if place := graph.first_lines.get("e" if is_directed else "a"):
        found, needed = ("an edge", "arcs, as 'a U V'") if is_directed else ("an arc", "undirected edges, as 'e U V'")
        raise InputError(f"{place}: this is {found}, but {problem.name or 'the problem'} needs {needed}")
    # An image of `reduce` has each edge with its lower end first, and may have parallel ones.
    is_image = re.search(r"^c problem [a-z-]+\s*$", text, re.M) and all(int(u) <= int(v) for u, v, *_ in graph.edges)
    edges, notes = (graph.edges, []) if is_directed or is_image else _each_once(graph.edges)
    data = {"arcs" if is_directed else "edges": edges, "vertices": _few(graph.vertices)}
    return data | ({"weights": graph.weights} if graph.weights else {}) | ({"notes": notes} if notes else {})


def _each_once(edges: list[list[int | str]]) -> tuple[list[list[int | str]], list[str]]:
    """Many files list some or all edges twice, in either direction."""
    kept: dict[tuple[int, ...], list[int | str]] = {}
    repeated: dict[str, None] = {}
    for edge in edges:
        ends = tuple(sorted(map(int, edge[:2])))
        if (first := kept.setdefault(ends, edge)) is not edge:
            repeated[name := f"{ends[0]}-{ends[1]}"] = None
            if (first[2:] or ["1"]) != (edge[2:] or ["1"]):
                raise InputError(f"the edge {name} is listed with two weights; list it once, with the one that counts")
    note = f"edges that are listed again count once: {listing(list(repeated), 3)}; parallel edges need a TOML file"
    return list(kept.values()), [note] if repeated else []


def _names(vertices: Any) -> list[str]:
    names = [str(vertex) for vertex in vertices]
    if len(set(names)) < len(names):
        raise InputError("source: two vertices have the same name when written as text; relabel them")
    return names


def _from_networkx(graph: Any, problem: type[Problem]) -> Keys:
    """The attribute `weight` counts where the problem has weights on edges, or on vertices."""
    links = []
    for u, v, weight in graph.edges(data="weight"):
        has_weight = weight is not None and problem.weighs == "links"
        links.append([str(u), str(v), *([weight] if has_weight else [])])
    data: Keys = {"arcs" if graph.is_directed() else "edges": links, "vertices": _names(graph)}
    weights = {str(vertex): weight for vertex, weight in graph.nodes(data="weight") if weight is not None}
    return data | ({"weights": weights} if weights and "weights" in problem.keys else {})
