"""Formulas that are satisfiable exactly if a graph has small pathwidth, or small tree-depth.

Certificates refer to the order of variables and clauses, so a change here needs a new encoding name.
"""

from itertools import combinations, pairwise
from typing import NamedTuple

from certify_encodings.cnf import MAX_CLAUSES, Cnf, at_least
from reductions.errors import TooLargeError
from reductions.problems.graphs import Graph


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
    n, edges = len(graph.vertices), graph.numbered_edges()
    cnf = _new_cnf(n**3 // 3)
    before = [[0] * n for _ in range(n)]
    for u, v in combinations(range(n), 2):
        before[u][v] = cnf.variable()
        before[v][u] = -before[u][v]
    for u, v, w in combinations(range(n), 3):
        cnf.add(before[v][u], before[w][v], before[u][w])
        cnf.add(before[u][v], before[v][w], before[w][u])
    for last in range(n):
        border = {v: cnf.variable() for v in range(n) if v != last}
        for u, v in [*edges, *(edge[::-1] for edge in edges)]:
            if v != last:
                cnf.add(border[v], before[v][last], *([before[last][u]] if u != last else []))
        at_least(cnf, [(-1, x) for x in border.values()], -width)
    return WidthCnf(cnf, [[x for x in row if x] for row in before])


def treedepth_cnf(graph: Graph, depth: int) -> WidthCnf:
    """The vertices have ranks below `depth`, and any path between two of equal rank meets a higher rank.

    The height of a vertex in a tree-depth decomposition is such a rank, and conversely the vertex of highest
    rank in a component can be its root.
    """
    n, edges = len(graph.vertices), graph.numbered_edges()
    cnf = _new_cnf(n * (n + 2 * len(edges)) * depth)
    low = [[cnf.variable() for _ in range(depth)] for _ in range(n)]  # low[v][r]: the rank of v is at most r
    for ladder in low:
        cnf.add(*ladder[-1:])
        for lower, higher in pairwise(ladder):
            cnf.add(-lower, higher)
    earlier: dict[tuple[int, int], int] = {}
    for r in range(depth):
        linked = {}  # by a path of ranks at most r
        for u, v in combinations(range(n), 2):
            linked[u, v] = linked[v, u] = x = cnf.variable()
            cnf.add(-x, low[u][r])
            cnf.add(-x, low[v][r])
            cnf.add(-x, *([low[u][r - 1], low[v][r - 1]] if r else []))
            if r:
                cnf.add(-earlier[u, v], x)
        for u, v in edges:
            cnf.add(-low[u][r], -low[v][r], linked[u, v])
            for w in range(n):
                if w not in (u, v):
                    cnf.add(-linked[w, u], -low[v][r], linked[w, v])
                    cnf.add(-linked[w, v], -low[u][r], linked[w, u])
        earlier = linked
    return WidthCnf(cnf, low)


WIDTH_CNF = {"pathwidth": pathwidth_cnf, "treedepth": treedepth_cnf}
