"""How each problem of a family is said in Lean."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from certify.lean.package import NoTheorem
from certify.statements.family import Family
from certify.statements.gluing import Piece
from certify.statements.pieces import amount, vertices_in
from reductions.problems.problem import links_in

_EDGES, _CLAUSES = "Vertex × Vertex", "List (Literal Vertex)"
_WEIGHTS = {"edges": _EDGES, "weights": "Vertex × Rat"}


class Problem(NamedTuple):
    """`lists` are the fields of a gadget, with the types of their items. `library` names it in `Problems.lean`.
    `demand` and `value` are the textbook's definitions for the gadget G, and `solution` names their last argument."""

    library: str
    lists: Mapping[str, str]
    solution: str
    demand: str | None = None
    value: str | None = None


_PROBLEMS = {
    "coloring": Problem("coloring", {"edges": _EDGES}, "color", "IsColoring G.edges"),
    "independent-set": Problem("independentSet", _WEIGHTS, "set", "IsIndependentSet G.edges", "setWeight G.weights {}"),
    "vertex-cover": Problem("vertexCover", _WEIGHTS, "set", "IsVertexCover G.edges", "setWeight G.weights {}"),
    "max-cut": Problem("maxCut", {"edges": f"{_EDGES} × Rat"}, "side", value="cutWeight G.edges {}"),
    "sat": Problem("sat", {"clauses": _CLAUSES}, "truth", "Satisfies G.clauses"),
    "exactly-one": Problem("exactlyOne", {"clauses": _CLAUSES}, "truth", "ExactlyOne G.clauses"),
    "not-all-equal": Problem("notAllEqual", {"clauses": _CLAUSES}, "truth", "NotAllEqual G.clauses"),
    "max-sat": Problem("maxSat", {"clauses": f"{_CLAUSES} × Rat"}, "truth", value="satisfiedWeight G.clauses {}"),
    "qubo": Problem("qubo", {"terms": "List Vertex × Rat"}, "bit", value="quboEnergy G.terms {}"),
    "pbs": Problem(
        "pbs",
        {"arcs": "Arc Vertex", "doubleArcs": "Nat × Nat", "forbiddenPairs": "Nat × Nat"},
        "taken",
        "IsProperlyBalanced G.arcs G.doubleArcs G.forbiddenPairs",
        "weightOf (subgraph G.arcs {})",
    ),
}
_KEYS = {
    "edges",
    "clauses",
    "terms",
    "arcs",
    "double_arcs",
    "forbidden_pairs",
    "weights",
    "colors",
    "fixed",
    "vertices",
}


class Language:
    """The problem of one family, and the values of its variables."""

    def __init__(self, family: Family) -> None:
        if family.problem not in _PROBLEMS:
            raise NoTheorem(
                f"a family for the problem {family.problem} has no export to Lean; those for the "
                "catalogue's and pbs have"
            )
        self.family, self.problem, self.is_pbs = family, _PROBLEMS[family.problem], family.problem == "pbs"
        self.pieces = [family.first, *family.steps, family.last]
        if strange := sorted({key for piece in self.pieces for key in piece.data} - _KEYS):
            raise NoTheorem(f"a statement in Lean cannot say what the key {strange[0]} of a piece means")
        self.has_colors = "colors" in family.first.data
        self.values = family.values
        self.type = f"(Fin {len(self.values)})" if self.has_colors else "Bool"
        self.has_fixed = any(piece.data.get("fixed") for piece in self.pieces)
        self.lists = dict(self.problem.lists)
        if self.has_fixed:
            self.lists["fixed"] = f"Vertex × {self.type.strip('()')}"

    def literal(self, value: int) -> str:
        return str(value) if self.has_colors else str(bool(value)).lower()

    def items(self, piece: Piece, vertex: Callable[[str], str], arc: Callable[[int], str]) -> dict[str, list[str]]:
        """What the piece adds to each list of the gadget."""
        data = piece.data
        if self.is_pbs:
            pairs = ([f"({arc(a)}, {arc(b)})" for a, b in data[key]] for key in ("double_arcs", "forbidden_pairs"))
            return dict(zip(self.lists, [[f"({vertex(u)}, {vertex(v)}, {w})" for u, v, w in data["arcs"]], *pairs]))
        weights = data["weights"] if "weights" in data and "weights" in self.lists else {}
        found = {
            next(iter(self.lists)): list(self._links(piece, vertex)),
            "weights": [f"({vertex(own)}, {amount(weights.get(own, 1))})" for own in new_vertices(piece)],
            "fixed": [f"({vertex(own)}, {self.literal(int(value))})" for own, value in data.get("fixed", {}).items()],
        }
        return {key: found[key] for key in self.lists}

    def _links(self, piece: Piece, vertex: Callable[[str], str]) -> Iterator[str]:
        has_weight = self.family.kind.weighs == "links"
        for ends, weight in links_in(piece.data):
            signed = "clauses" in self.lists
            text = ", ".join(("pos " if sign else "neg ") * signed + vertex(name) for name, sign in ends)
            text = text if "edges" in self.lists else f"[{text}]"
            yield f"({text}, {amount(weight)})" if has_weight else f"({text})" if "edges" in self.lists else text


def new_vertices(piece: Piece) -> list[str]:
    return [own for own in vertices_in(piece.data) if own not in piece.glued]
