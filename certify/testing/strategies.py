"""Hypothesis strategies, for instances too large to enumerate. They need the extra `hypothesis`."""

from itertools import combinations, pairwise, product

from hypothesis import strategies as st

from certify_encodings.cnf import Cnf
from reductions.paper.bundles import Bundle, expand
from reductions.problems.graphs import Graph, MulticoloredGraph
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS

__all__ = ["cnf_formulas", "graphs", "mixed_graphs", "multicolored_graphs", "pbs_instances"]


@st.composite
def graphs(draw: st.DrawFn, max_vertices: int = 10) -> Graph:
    vertices = range(draw(st.integers(1, max_vertices)))
    return Graph([pair for pair in combinations(vertices, 2) if draw(st.booleans())], vertices)


@st.composite
def multicolored_graphs(draw: st.DrawFn, k: int = 3, max_class_size: int = 3) -> MulticoloredGraph:
    parts = [range(i * max_class_size, i * max_class_size + draw(st.integers(1, max_class_size))) for i in range(k)]
    pairs = (pair for a, b in combinations(parts, 2) for pair in product(a, b))
    return MulticoloredGraph(parts, [pair for pair in pairs if draw(st.booleans())])


@st.composite
def mixed_graphs(draw: st.DrawFn, max_vertices: int = 8, max_links: int = 16, max_cost: int = 9) -> MixedGraph:
    """Strongly connected multigraphs, grown by ears, so that any of them can arise."""
    edges: list[tuple[int, int, int]] = []
    arcs: list[tuple[int, int, int]] = []
    vertices = 1
    for _ in range(draw(st.integers(1, max_links))):
        if not (room := max_links - len(edges) - len(arcs)):
            break
        old = st.integers(0, vertices - 1)
        fresh = draw(st.integers(0, min(max_vertices - vertices, room - 1)))
        if vertices < max_vertices and not fresh and draw(st.booleans()):
            edges.append((draw(old), vertices, draw(st.integers(0, max_cost))))
            vertices += 1
            continue
        for u, v in pairwise([draw(old), *range(vertices, vertices + fresh), draw(old)]):
            (arcs if draw(st.booleans()) else edges).append((u, v, draw(st.integers(0, max_cost))))
        vertices += fresh
    return MixedGraph(edges, arcs)


def pbs_instances(max_vertices: int = 6, max_links: int = 12, max_weight: int = 3) -> st.SearchStrategy[PBS]:
    vertex, weight = st.integers(0, max_vertices - 1), st.integers(-max_weight, max_weight)
    kind = st.sampled_from(["plain", "double", "forbidden"])
    bundles = st.lists(st.builds(Bundle, vertex, vertex, weight, st.just(1), kind, weight), max_size=max_links)
    return bundles.map(lambda chosen: expand(chosen)[0])


def cnf_formulas(variables: int = 6, max_clauses: int = 20, max_width: int = 3) -> st.SearchStrategy[Cnf]:
    literal = st.sampled_from([sign * v for v in range(1, variables + 1) for sign in (1, -1)])
    clause = st.lists(literal, min_size=1, max_size=max_width, unique_by=abs)
    return st.lists(clause, max_size=max_clauses).map(lambda clauses: Cnf(clauses, variables))
