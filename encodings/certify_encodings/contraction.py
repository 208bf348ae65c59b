"""Chain contraction: links are merged through every vertex that merely joins two required links.

Balance gives all links of a chain the same net flow, so some best tour always walks it from end to end.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.values import Vertex


class ContractedLink(NamedTuple):
    """One link, or a chain of them."""

    tail: Vertex
    head: Vertex
    cost: int
    back_cost: int | None
    required: bool
    moves: list[Move]


def contracted_links(graph: MixedGraph, *, merge: bool) -> list[ContractedLink]:
    """In the order of their first links."""
    links, used, contracted = graph.links, set[int](), []
    degrees = Counter([link.tail for link in links] + [link.head for link in links]) if merge else {}
    inner = {vertex for vertex, degree in degrees.items() if degree == 2} - {graph.start, graph.end}
    inner.difference_update(vertex for link in links if not link.required for vertex in (link.tail, link.head))
    leaving: dict[Vertex, list[Move]] = defaultdict(list)
    for i, link in enumerate(links):
        if link.tail in inner:
            leaving[link.tail].append((i, 0))
        if link.head in inner:
            leaving[link.head].append((i, 1))

    def onwards(vertex: Vertex) -> tuple[list[Move], Vertex]:
        """The unused links that lead on through inner vertices, and where they end."""
        moves = []
        while vertex in inner and (unused := [move for move in leaving[vertex] if move[0] not in used]):
            i, backwards = unused[0]
            used.add(i)
            moves.append((i, backwards))
            vertex = links[i].tail if backwards else links[i].head
        return moves, vertex

    for i, (_, tail, head, cost, back_cost, required) in enumerate(links):
        if tail not in inner and head not in inner:
            contracted.append(ContractedLink(tail, head, cost, back_cost, required, [(i, 0)]))
        elif i not in used:
            used.add(i)
            (ahead, last), (behind, first) = onwards(head), onwards(tail)
            contracted.append(_chain(graph, first, last, [*_reversed(behind), (i, 0), *ahead]))
    return contracted


def _chain(graph: MixedGraph, tail: Vertex, head: Vertex, moves: list[Move]) -> ContractedLink:
    """It keeps its direction, unless only the other can be walked."""
    cost, back_cost = _cost(graph, moves), _cost(graph, _reversed(moves))
    if cost is not None:
        return ContractedLink(tail, head, cost, back_cost, True, moves)
    if back_cost is not None:
        return ContractedLink(head, tail, back_cost, None, True, _reversed(moves))
    raise ValueError(f"the chain through link {graph.links[min(moves)[0]].number} cannot be walked either way")


def _cost(graph: MixedGraph, moves: list[Move]) -> int | None:
    """None if a move runs against an arc."""
    total = 0
    for i, backwards in moves:
        if (cost := graph.links[i].back_cost if backwards else graph.links[i].cost) is None:
            return None
        total += cost
    return total


def _reversed(moves: list[Move]) -> list[Move]:
    return [(i, 1 - backwards) for i, backwards in reversed(moves)]
