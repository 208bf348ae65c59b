"""The pieces of a family, and a member as the union of its pieces."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from certify.statements.gadget import Gadget
from certify.statements.pieces import Data, renamed, unused_name, vertices_in
from reductions.problems.pbs_network import PbsNetwork, arc_variable, imbalance_at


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
        return Gadget(PbsNetwork, [*map(imbalance_at, vertices), *map(arc_variable, added)], **data)
    return Gadget(problem, [*vertices, *added], **data)


def mark_for(problem: str) -> str:
    """A name with a prime cannot stand in a condition."""
    return "_" if problem == "constraints" else "'"


def glued_together(problem: str, pieces: Sequence[Piece]) -> Member:
    """The vertex v of piece i, counted from 0, is called v_i; those of the first keep their names."""
    whole: Data = {}
    ports: dict[str, str] = {}
    groups: dict[str, list[Any]] = defaultdict(list)
    used: set[str] = set()
    for i, piece in enumerate(pieces):
        names = dict(ports)
        for vertex in vertices_in(piece.data):
            if vertex not in names:
                names[vertex] = unused_name(f"{vertex}_{i}" if i else vertex, used, mark_for(problem))
        arcs_before = len(whole.get("arcs", ()))
        for group, added in piece.adds.items():
            groups[group].append(arcs_before + added if problem == "pbs" else names[added])
        data = renamed(piece.data, names.__getitem__)
        for key in data.keys() & {"double_arcs", "forbidden_pairs"}:
            data[key] = [[arcs_before + arc for arc in pair] for pair in data[key]]
        absorb(whole, data)
        ports = {port: names[vertex] for port, vertex in piece.ports.items()}
    whole["vertices"] = list(dict.fromkeys(whole["vertices"]))
    return Member(whole, ports, dict(groups))


def absorb(whole: Data, piece: Data) -> None:
    for key, items in piece.items():
        if isinstance(items, Mapping):
            whole.setdefault(key, {}).update(items)
        elif isinstance(items, list):
            whole.setdefault(key, []).extend(items)
        else:
            whole[key] = items
