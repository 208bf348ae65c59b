"""Formulas that are satisfiable exactly if a graph has small pathwidth, or small tree-depth.

Certificates refer to the order of variables and clauses, so a change here needs a new encoding name.
"""

from itertools import combinations, pairwise
from typing import NamedTuple

from certify_encodings.cnf import MAX_CLAUSES, Cnf, at_least
from reductions.errors import TooLargeError
from reductions.problems.graphs import Graph

Linked = dict[tuple[int, int], int]
"""For each pair of vertices, a literal: a path of low vertices joins them."""


class WidthCnf(NamedTuple):
    """The number of true literals in a vertex's ladder tells its place in the order, or its rank."""

    cnf: Cnf
    ladders: list[list[int]]


def _new_cnf(size: int) -> Cnf:
    if size > MAX_CLAUSES:
        raise TooLargeError(f"the CNF would have more than {MAX_CLAUSES:,} clauses")
    return Cnf()


def pathwidth_cnf(graph: Graph, width: int) -> WidthCnf:
    """The vertices have an order in which no first part has more than `width` neighbours outside itself."""
    size, edges = len(graph.vertices), graph.numbered_edges()
    cnf = _new_cnf(size**3 // 3)
    before = _linear_order(cnf, size)
    both_ways = [*edges, *((v, u) for u, v in edges)]
    for last in range(size):
        # If u is among the vertices up to `last`, its neighbour v is among them too, or is on their border.
        on_border = {v: cnf.variable() for v in range(size) if v != last}
        for u, v in both_ways:
            if u == last:
                cnf.add(on_border[v], before[v][last])
            elif v != last:
                cnf.add(on_border[v], before[v][last], before[last][u])
        at_least(cnf, [(-1, literal) for literal in on_border.values()], -width)
    return WidthCnf(cnf, [[literal for literal in row if literal] for row in before])


def _linear_order(cnf: Cnf, size: int) -> list[list[int]]:
    """Entry [u][v] is true if u comes before v. No three vertices form a cycle."""
    before = [[0] * size for _ in range(size)]
    for u, v in combinations(range(size), 2):
        before[u][v] = cnf.variable()
        before[v][u] = -before[u][v]
    for u, v, w in combinations(range(size), 3):
        cnf.add(before[v][u], before[w][v], before[u][w])
        cnf.add(before[u][v], before[v][w], before[w][u])
    return before


def treedepth_cnf(graph: Graph, depth: int) -> WidthCnf:
    """The vertices have ranks below `depth`, and any path between two of equal rank meets a higher rank.

    The height of a vertex in a tree-depth decomposition is such a rank, and conversely the vertex of highest
    rank in a component can be its root.
    """
    size, edges = len(graph.vertices), graph.numbered_edges()
    cnf = _new_cnf(size * (size + 2 * len(edges)) * depth)
    low = [[cnf.variable() for _ in range(depth)] for _ in range(size)]  # low[v][r]: the rank of v is at most r
    for ladder in low:
        cnf.add(*ladder[-1:])
        for lower, higher in pairwise(ladder):
            cnf.add(-lower, higher)
    linked: Linked = {}
    for rank in range(depth):
        linked = _linked_pairs(cnf, low, rank, linked)
        _extend_links(cnf, edges, [ladder[rank] for ladder in low], linked)
    return WidthCnf(cnf, low)


def _linked_pairs(cnf: Cnf, low: list[list[int]], rank: int, one_rank_lower: Linked) -> Linked:
    """Two vertices that are linked at this rank are both that low, and one of them is lower still."""
    linked = {}
    for u, v in combinations(range(len(low)), 2):
        linked[u, v] = linked[v, u] = literal = cnf.variable()
        cnf.add(-literal, low[u][rank])
        cnf.add(-literal, low[v][rank])
        if rank:
            cnf.add(-literal, low[u][rank - 1], low[v][rank - 1])
            cnf.add(-one_rank_lower[u, v], literal)
        else:
            cnf.add(-literal)
    return linked


def _extend_links(cnf: Cnf, edges: list[tuple[int, int]], is_low: list[int], linked: Linked) -> None:
    """An edge between low vertices links them, and leads a link on."""
    for u, v in edges:
        cnf.add(-is_low[u], -is_low[v], linked[u, v])
        for w in range(len(is_low)):
            if w not in (u, v):
                cnf.add(-linked[w, u], -is_low[v], linked[w, v])
                cnf.add(-linked[w, v], -is_low[u], linked[w, u])


WIDTH_CNF = {"pathwidth": pathwidth_cnf, "treedepth": treedepth_cnf}
