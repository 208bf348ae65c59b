"""The pieces of a family, and a member as the union of its pieces."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from certify.gadgets.families.subgraphs import Subgraphs, arc_variable, imbalance_at
from certify.gadgets.general import Gadget

WEIGHTED_VERTICES = ("independent-set", "vertex-cover")
LOCAL_PROBLEMS = ("sat", "exactly-one", "not-all-equal", "max-sat", "qubo", "max-cut", "coloring", *WEIGHTED_VERTICES)
"""A solution of a union is a solution of each piece, where these agree on what they share; and the values add up."""

Data = dict[str, Any]


class Piece(NamedTuple):
    """Its vertices with the names in `glued` are the ports so far. All others are new in each copy."""

    title: str
    data: Data
    glued: list[str]
    ports: dict[str, str]  # the vertex that each port is afterwards
    adds: dict[str, Any]  # the vertex, or for PBS the arc, that joins each group
    counter: str | None = None


class Member(NamedTuple):
    data: Data
    ports: dict[str, str]
    groups: dict[str, list[Any]]


def gadget_of(problem: str, data: Data, vertices: Iterable[str], added: Iterable[Any]) -> Gadget:
    """Its ports are the vertices, and then what is added to groups."""
    if problem == "pbs":
        return Gadget(Subgraphs, [*map(imbalance_at, vertices), *map(arc_variable, added)], **data)
    return Gadget(problem, [*vertices, *added], **data)


def renamed(problem: str, data: Data, new_name: Callable[[str], str]) -> Data:
    """The data has been validated, and holds only what JSON can."""

    def vertex(name: object) -> str:
        return new_name(str(name))

    def literal(text: object) -> str:
        return "-" + vertex(str(text)[1:]) if str(text).startswith("-") else vertex(text)

    result: Data = {}
    for key, items in data.items():
        if key in ("edges", "arcs"):
            result[key] = [[vertex(u), vertex(v), *weight] for u, v, *weight in items]
        elif key == "terms":
            result[key] = [[*map(vertex, names), weight] for *names, weight in items]
        elif key == "clauses":
            result[key] = [list(map(literal, clause)) for clause in items]
        elif key == "vertices":
            result[key] = list(map(vertex, items))
        elif key == "fixed" or (key == "weights" and problem in WEIGHTED_VERTICES):
            result[key] = {vertex(name): value for name, value in items.items()}
        else:
            result[key] = items
    return result


def vertices_in(problem: str, data: Data) -> list[str]:
    found: dict[str, str] = {}
    renamed(problem, data, lambda name: found.setdefault(name, name))
    return list(found)


def glued_together(problem: str, pieces: Sequence[Piece]) -> Member:
    """The vertex v of piece i, counted from 0, is called v_i; those of the first keep their names."""
    whole: Data = {}
    ports: dict[str, str] = {}
    groups: dict[str, list[Any]] = defaultdict(list)
    used: set[str] = set()
    for i, piece in enumerate(pieces):
        names = dict(ports)
        for vertex in vertices_in(problem, piece.data):
            if vertex not in names:
                names[vertex] = f"{vertex}_{i}" if i else vertex
                while names[vertex] in used:
                    names[vertex] += "'"
                used.add(names[vertex])
        arcs_before = len(whole.get("arcs", ()))
        for group, added in piece.adds.items():
            groups[group].append(arcs_before + added if problem == "pbs" else names[added])
        for key, items in renamed(problem, piece.data, names.__getitem__).items():
            if key in ("double_arcs", "forbidden_pairs"):
                items = [[arcs_before + arc for arc in pair] for pair in items]
            if isinstance(items, Mapping):
                whole.setdefault(key, {}).update(items)
            elif isinstance(items, list):
                whole.setdefault(key, []).extend(items)
            else:
                whole[key] = items
        ports = {port: names[vertex] for port, vertex in piece.ports.items()}
    whole["vertices"] = list(dict.fromkeys(whole["vertices"]))
    return Member(whole, ports, dict(groups))
