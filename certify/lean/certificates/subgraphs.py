"""The theorems that a subgraph is properly balanced and of negative weight, or that none is."""

from collections.abc import Iterable, Sequence
from typing import Any

from certify.checker.rejection import indices
from certify.lean.certificates.layout import MOST_LISTED, Given, Theorem, Vertices
from certify.lean.certificates.tables import Numbering, Table, renumbering
from certify_encodings.linear import row_of
from certify_encodings.pbs_system import pbs_system
from reductions.problems.pbs import PBS, Pair
from reductions.values import Vertex

_MODULE = "Certify.Subgraphs.Certificates"
_INSTANCE = "arcs doubleArcs forbiddenPairs"


def subgraph_theorem(problem: PBS, arcs: object) -> Theorem:
    chosen = indices(arcs, len(problem.arcs), "the arcs")
    vertices, numbers, weight = _vertices(problem), list(map(str, chosen)), problem.weight(chosen)
    found = Given("found", "The numbers of the arcs that were found.", "Nat", numbers, "readNumber", numbers)
    weight_of = "weightOf (subgraph arcs (· ∈ found))"
    return Theorem(
        says=f"The given subgraph is properly balanced, and has the negative weight {weight}.",
        topic="Subgraphs",
        vertices=vertices,
        given=[*_instance(problem, vertices), found],
        claim=f"  IsProperlyBalanced {_INSTANCE} (· ∈ found) ∧\n  {weight_of} = {weight} ∧ {weight_of} < 0",
        module=_MODULE,
        check=f"Certify.Subgraphs.isSubgraph ({weight}) {_INSTANCE} found",
        sound="Certify.Subgraphs.of_isSubgraph",
    )


def no_subgraph_theorem(problem: PBS, steps: Iterable[list[Any]]) -> Theorem:
    """The proof must be linear."""
    vertices = _vertices(problem)
    return Theorem(
        says="No properly balanced subgraph has negative weight.",
        topic="Subgraphs",
        vertices=vertices,
        given=_instance(problem, vertices),
        claim=f"  ¬ ∃ taken, IsProperlyBalanced {_INSTANCE} taken ∧\n    weightOf (subgraph arcs taken) < 0",
        module=_MODULE,
        check=f"Certify.Subgraphs.showsNone tables {vertices.indexing} {_INSTANCE}",
        sound="Certify.Subgraphs.of_showsNone",
        tables=[sorted([vertices.index[own], i] for i, own in enumerate(problem.vertices)), _steps(problem, steps)],
    )


def _vertices(problem: PBS) -> Vertices:
    return Vertices(problem.vertices, is_listed=len(problem.arcs) <= MOST_LISTED)


def _instance(problem: PBS, vertices: Vertices) -> list[Given]:
    arcs = [(vertices.name[arc.tail], vertices.name[arc.head], str(arc.weight)) for arc in problem.arcs]
    items, lines = [f"({', '.join(own)})" for own in arcs], [" ".join(own) for own in arcs]
    about = f"The {len(arcs)} arcs of the input, in its order."
    return [
        Given("arcs", about, f"(Arc {vertices.type})", items, "readArc", lines),
        _pairs("doubleArcs", "double arcs", problem.double_arcs),
        _pairs("forbiddenPairs", "forbidden pairs", problem.forbidden_pairs),
    ]


def _pairs(name: str, what: str, pairs: Sequence[Pair]) -> Given:
    items, lines = [f"({a}, {b})" for a, b in pairs], [f"{a} {b}" for a, b in pairs]
    return Given(name, f"The {what}, by the numbers of their arcs.", "(Nat × Nat)", items, "readPair", lines)


def _steps(problem: PBS, steps: Iterable[list[Any]]) -> Table:
    """In Lean, a class has the number of its first arc, and a vertex keeps its row even if that has no terms."""
    first_arcs = dict[int, int]()
    balances: dict[Vertex, list[tuple[int, int]]] = {vertex: [] for vertex in problem.vertices}
    for i, (arc, j) in enumerate(zip(problem.arcs, pbs_system(problem).variable_of)):
        first_arcs.setdefault(j, i)
        balances[arc.tail].append((j, 1))
        balances[arc.head].append((j, -1))
    premises = [i for i, terms in enumerate(balances.values()) if row_of(terms, 0).variables]
    premises += range(len(balances), len(balances) + len(problem.forbidden_pairs) + 1)
    return renumbering(premises, Numbering(list(first_arcs.values()), len(problem.arcs))).steps(steps)
