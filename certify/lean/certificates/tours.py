"""The theorem that a walk covers a graph, and that none is cheaper than a bound."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from certify.checker.rejection import Rejection, fields, indices, integer, one_of
from certify.lean.certificates.layout import MOST_LISTED, Given, Theorem, Vertices
from certify.lean.certificates.tour_tables import tour_tables
from certify.lean.text import comment
from certify_encodings.route_system import ROUTE
from certify_encodings.tour_system import CHAINS, PLAIN
from reductions.problems.mixed_graph import Link, MixedGraph


def tour_theorem(graph: MixedGraph, claim: Mapping[str, Any], steps: Iterable[list[Any]]) -> Theorem:
    """The graph must be plain, and the proof linear."""
    cost, bound = integer(claim["cost"], "the cost"), integer(claim["lower_bound"], "the lower bound")
    encoding = str(one_of(claim["encoding"], PLAIN, CHAINS, ROUTE))
    is_listed = len(graph.links) <= MOST_LISTED and len(claim["walk"]) <= 3 * MOST_LISTED
    vertices = Vertices(graph.vertices, is_listed=is_listed)
    ends = [vertices.name[own] for own in _ends(graph)]
    joins = f"IsWalk G {' '.join(ends)} walk" if ends else "IsClosedWalk G walk"
    about = "A tour " + ("leads from the start to the end" if graph.end is not None else "is closed")
    about += ", begins at the start," * (graph.start is not None and graph.end is None)
    definition = f"def IsTour (G : List (Link {vertices.type})) (walk : List (Step {vertices.type})) : Prop :="
    arguments = f"{vertices.indexing} {'(some (' + ', '.join(ends) + '))' if ends else 'none'} {cost} {bound}"
    return Theorem(
        says=_in_words(graph, cost, bound),
        topic="Walks",
        vertices=vertices,
        given=[_links(graph, vertices), _tour(graph, claim["walk"], vertices)],
        definitions=f"{comment(about + ' and covers the graph.')}\n{definition}\n  {joins} ∧ Covers G walk",
        claim=f"  IsTour links tour ∧ costOf tour = {cost} ∧\n  ∀ walk, IsTour links walk → {bound} ≤ costOf walk",
        module="Certify.Postman.Reading",
        check=f"(Certify.Postman.Certificate.ofTables tables).shows\n      {arguments} links tour",
        sound="Certify.Postman.Certificate.sound",
        tables=tour_tables(graph, vertices.index, encoding, steps),
    )


def _ends(graph: MixedGraph) -> list[int | str]:
    return [] if graph.start is None else [graph.start, graph.start if graph.end is None else graph.end]


def _in_words(graph: MixedGraph, cost: int, bound: int) -> str:
    walk = "walk from {} to {}".format(*_ends(graph)) if graph.start is not None else "closed walk"
    links = "link" if all(link.required for link in graph.links) else "required link"
    less = "less" if bound == cost else f"less than {graph.amount(bound)}"
    unit = f" In Lean, costs count units of {graph.amount(1):f}." if graph.decimals else ""
    return (
        f"The given {walk} passes every {links} at the cost {graph.amount(cost)}, and no such walk costs {less}.{unit}"
    )


def _links(graph: MixedGraph, vertices: Vertices) -> Given:
    about = f"The {len(graph.links)} links of the input, in its order."
    if any(link.number != i for i, link in enumerate(graph.links)):
        about = f"The {len(graph.links)} links of the input that the options keep, in its order and numbered anew."
    items, lines = [], []
    for link in graph.links:
        start = f"{vertices.name[link.tail]} {vertices.name[link.head]} {link.cost}"
        items.append(_term(link, start) if link.required else f"notRequired ({_term(link, start)})")
        back = "-" if link.back_cost is None else link.back_cost
        lines.append(f"{start} {back} {'required' if link.required else 'optional'}")
    return Given("links", about, f"(Link {vertices.type})", items, "readLink", lines)


def _term(link: Link, start: str) -> str:
    if link.back_cost is None:
        return f"arc {start}"
    return f"edge {start}" if link.back_cost == link.cost else f"windyEdge {start} {link.back_cost}"


def _tour(graph: MixedGraph, walk: Iterable[object], vertices: Vertices) -> Given:
    steps = list(_steps(graph, walk, vertices))
    items, lines = [f"({', '.join(own)})" for own in steps], [" ".join(own) for own in steps]
    return Given("tour", "The steps of the walk that was found.", f"(Step {vertices.type})", items, "readStep", lines)


def _steps(graph: MixedGraph, walk: Iterable[object], vertices: Vertices) -> Iterator[list[str]]:
    """Whether they are open and join up is for Lean to check."""
    position = {link.number: i for i, link in enumerate(graph.links)}
    for move in walk:
        number, backwards = fields(move, 2, "a move")
        if integer(number, "a link") not in position:
            raise Rejection(f"there is no link {number}")
        _, tail, head, cost, back_cost, _ = graph.links[position[number]]
        if indices([backwards], 2, "the direction")[0]:
            tail, head, cost = head, tail, cost if back_cost is None else back_cost
        yield [str(position[number]), vertices.name[tail], vertices.name[head], str(cost)]
