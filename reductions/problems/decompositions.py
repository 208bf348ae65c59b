"""Path decompositions and tree-depth decompositions, and what it takes to be one."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from reductions.errors import InputError, brief
from reductions.problems.graphs import Graph
from reductions.values import Vertex

Bags = Sequence[Collection[Vertex]]
Forest = Mapping[Vertex, Vertex | None]
"""The parent of each vertex; None for a root."""


def path_width(graph: Graph, bags: Bags) -> int:
    """The width of a path decomposition.

    Raises:
        InputError: the bags are not a path decomposition of the graph.
    """
    first: dict[Vertex, int] = {}
    last: dict[Vertex, int] = {}
    for i, bag in enumerate(bags):
        for vertex in bag:
            if last.get(vertex, i) < i - 1:
                raise InputError(f"the bags that hold vertex {brief(vertex)} are not consecutive")
            first.setdefault(vertex, i)
            last[vertex] = i
    _require_same_vertices(graph, first)
    for u, v in graph.edges:
        if last[u] < first[v] or last[v] < first[u]:
            raise InputError(f"no bag holds the edge {brief(u)} -- {brief(v)}")
    return max([1, *(len(set(bag)) for bag in bags)]) - 1


def order_width(graph: Graph, order: Sequence[Vertex]) -> int:
    """The most neighbours that a first part of the order has outside itself.

    It is the width of `bags_of(graph, order)`, and the least over all orders is the pathwidth.
    """
    _require_same_vertices(graph, order)
    placed: set[Vertex] = set()
    border: set[Vertex] = set()
    width = 0
    for vertex in order:
        placed.add(vertex)
        border.discard(vertex)
        border.update(v for v in graph.neighbours[vertex] if v not in placed)
        width = max(width, len(border))
    return width


def bags_of(graph: Graph, order: Iterable[Vertex]) -> list[list[Vertex]]:
    """The path decomposition in which vertices leave in this order, and each enters as late as it can."""
    bags, placed = [], set()
    bag: dict[Vertex, None] = {}
    for vertex in order:
        bag.update(dict.fromkeys(v for v in (vertex, *graph.neighbours[vertex]) if v not in placed))
        bags.append(list(bag))
        placed.add(vertex)
        del bag[vertex]
    return bags


def top_down(forest: Forest) -> list[Vertex]:
    """The vertices in depth-first preorder. Those on or below a cycle are missing."""
    children: dict[Vertex | None, list[Vertex]] = {}
    for vertex, parent in forest.items():
        children.setdefault(parent, []).append(vertex)
    order, todo = [], children.get(None, [])
    while todo:
        order.append(todo.pop())
        todo += children.get(order[-1], [])
    return order


def forest_depth(graph: Graph, forest: Forest) -> int:
    """The number of vertices on a longest path from a root.

    Raises:
        InputError: this is no forest on the vertices, or an edge joins two branches.
    """
    _require_same_vertices(graph, forest)
    order = top_down(forest)
    if len(order) != len(forest):
        raise InputError("the parents do not form a forest")
    path: dict[Vertex, None] = {}
    seen: set[Vertex] = set()
    depth = 0
    for vertex in order:
        while path and next(reversed(path)) != forest[vertex]:
            path.popitem()
        for other in graph.neighbours[vertex]:
            if other in seen and other not in path:
                raise InputError(f"the edge {brief(other)} -- {brief(vertex)} joins two branches")
        path[vertex] = None
        seen.add(vertex)
        depth = max(depth, len(path))
    return depth


def _require_same_vertices(graph: Graph, vertices: Collection[Vertex]) -> None:
    if len(vertices) != len(graph.vertices) or set(vertices) != set(graph.vertices):
        raise InputError("the decomposition does not hold exactly the vertices of the graph")
