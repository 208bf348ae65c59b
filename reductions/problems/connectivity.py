"""Strong components, the part of a graph that a route covers, and why a graph has no tour."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from copy import copy

from reductions.errors import InputError, NoTourError, brief, listing
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.values import Vertex


def strong_components(links: Iterable[Link], *, ignore_directions: bool = False) -> dict[Vertex, Vertex]:
    """Map each vertex to a representative of its strong component (Kosaraju's two searches)."""
    ahead: dict[Vertex, list[Vertex]] = defaultdict(list)
    behind: dict[Vertex, list[Vertex]] = defaultdict(list)
    for link in links:
        ahead[link.tail].append(link.head)
        behind[link.head].append(link.tail)
        if ignore_directions or link.back_cost is not None:
            ahead[link.head].append(link.tail)
            behind[link.tail].append(link.head)
    component: dict[Vertex, Vertex] = {}
    for root in reversed(_postorder(ahead)):
        todo = [root]
        while todo:
            vertex = todo.pop()
            if vertex not in component:
                component[vertex] = root
                todo += behind[vertex]
    return component


def _postorder(ahead: dict[Vertex, list[Vertex]]) -> list[Vertex]:
    """The vertices in the order in which a depth-first search finishes them."""
    finished, seen = [], set()
    for root in list(ahead):
        if root in seen:
            continue
        seen.add(root)
        path = [(root, iter(ahead[root]))]
        while path:
            vertex, successors = path[-1]
            for successor in successors:
                if successor not in seen:
                    seen.add(successor)
                    path.append((successor, iter(ahead[successor])))
                    break
            else:
                path.pop()
                finished.append(vertex)
    return finished


def select(
    graph: MixedGraph,
    *,
    required_only: bool = False,
    largest_component: bool = False,
    start: Vertex | None = None,
    end: Vertex | None = None,
) -> MixedGraph:
    """The problem that these options make of a graph, with a note for all that they drop."""
    graph = copy(graph)
    if required_only:
        graph = _keep(graph, [link for link in graph.links if link.required], "that are optional")
    if largest_component:
        graph = _keep(graph, _largest_part(graph), "outside the largest strongly connected part")
    if start is None and end is not None:
        raise InputError("an end needs a start: give --start too")
    if start is not None:
        for role, vertex in (("start", start), ("end", end)):
            if vertex is not None and vertex not in graph.vertices:
                raise InputError(f"the {role} vertex {brief(vertex)} is not in the graph")
        graph.start, graph.end = start, None if end == start else end
    return graph


def _largest_part(graph: MixedGraph) -> list[Link]:
    """The component with most required links; of equals, the one with the first such link."""
    component = strong_components(graph.links)
    inner = [link for link in graph.links if component[link.tail] == component[link.head]]
    sizes = Counter(component[link.tail] for link in inner if link.required)
    if not sizes:
        raise NoTourError("no required link lies on a closed walk, so there is no part to solve")
    largest = max(sizes, key=sizes.__getitem__)
    return [link for link in inner if component[link.tail] == largest]


def _keep(graph: MixedGraph, links: list[Link], reason: str) -> MixedGraph:
    part = graph.restricted_to(links)
    kept = {link.number for link in links}
    if dropped := [link for link in graph.links if link.number not in kept]:
        lost = len(graph.vertices) - len(part.vertices)
        cost = graph.amount(sum(link.cost for link in dropped))
        part.notes += (
            f"dropped {len(dropped):,} of {len(graph.links):,} links {reason} (vertices: {lost:,}, "
            f"cost: {cost}): {listing([_describe(link) for link in dropped], 3)}",
        )
    return part


def _describe(link: Link) -> str:
    return f"link {link.number} ({brief(link.tail)} {'->' if link.back_cost is None else '--'} {brief(link.head)})"


def require_tour(graph: MixedGraph) -> None:
    """Raise unless a walk covers the required links and these form one piece.

    A walk never returns to a strong component, so it takes each required arc between components once.
    Those arcs and the two ends must therefore balance at every component, and that is also enough.
    """
    required = [link for link in graph.links if link.required]
    component = strong_components(graph.links)
    touched = dict.fromkeys(v for link in required for v in (link.tail, link.head))
    for role, vertex in (("start", graph.start), ("end", graph.end)):
        if vertex is not None and vertex not in touched:
            raise InputError(f"the {role} vertex {brief(vertex)} lies on no required link; choose one that does")
    crossing = [link for link in required if component[link.tail] != component[link.head]]
    pieces = strong_components(required, ignore_directions=True)
    piece_count = len(set(pieces.values()))
    if piece_count <= 1:
        has_no_walk = not _components_balance(graph, crossing, component)
    else:
        # An open route may reach separate pieces over optional arcs, so then nothing is known.
        may_bridge = graph.end is not None and len(required) < len(graph.links)
        has_no_walk = len({component[v] for v in touched}) > 1 and not may_bridge
    if has_no_walk:
        message = "the graph is not strongly connected, so no walk covers it. "
        if crossing:
            message += f"No way leads back over {listing([_describe(link) for link in crossing])}. "
        message += f"Cut off from the largest part: {_outside_largest(touched, component)}. "
        raise NoTourError(message + _advice(graph, component))
    if piece_count > 1:
        raise InputError(
            f"the required links form {piece_count} separate pieces, and optional links are "
            f"supported only when they form one. Apart from the largest: {_outside_largest(touched, pieces)}"
        )


def _components_balance(graph: MixedGraph, crossing: list[Link], component: dict[Vertex, Vertex]) -> bool:
    """Whether the crossing arcs leave each component as often as they enter it, allowing for the two ends."""
    surplus = Counter(component[link.tail] for link in crossing)
    surplus.subtract(component[link.head] for link in crossing)
    if graph.start is not None and graph.end is not None:
        surplus[component[graph.start]] -= 1
        surplus[component[graph.end]] += 1
    return not any(surplus.values())


def _advice(graph: MixedGraph, component: dict[Vertex, Vertex]) -> str:
    dropping = "--largest-component to solve that part alone"
    pairs = [
        (first, other) for first, other in look_alike_pairs(graph.vertices) if component[first] != component[other]
    ]
    if not pairs:
        return f"Use {dropping}"
    respelling = f"{spelled_pairs(pairs)} look alike but are different vertices; spell one place in one way"
    bridges = [Link(-1, first, other, 0, 0) for first, other in pairs]
    is_enough = len(set(strong_components([*graph.links, *bridges]).values())) == 1
    return respelling if is_enough else f"{respelling}. Then use {dropping}"


def look_alike_pairs(vertices: Iterable[Vertex]) -> list[tuple[Vertex, Vertex]]:
    """Each vertex that may be a slip for an earlier one, after that one."""
    first_spelling: dict[str, Vertex] = {}
    pairs = []
    for vertex in vertices:
        plain = "".join(unicodedata.normalize("NFKC", str(vertex)).casefold().split())
        first = first_spelling.setdefault(plain.removesuffix(".0").rstrip("."), vertex)
        if first != vertex:
            pairs.append((first, vertex))
    return pairs


def spelled_pairs(pairs: list[tuple[Vertex, Vertex]]) -> str:
    return listing([f"{brief(first)} and {brief(other)}" for first, other in pairs])


def _outside_largest(vertices: Iterable[Vertex], component: dict[Vertex, Vertex]) -> str:
    sizes = Counter(component[v] for v in vertices)
    largest = max(sizes, key=sizes.__getitem__, default=None)
    return "vertices " + listing([brief(v) for v in vertices if component[v] != largest])
