"""Strong components, and why a graph has no tour."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from reductions.errors import InputError, NoTourError, brief, listing
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.values import Vertex

Node = TypeVar("Node")


def strong_components(links: Iterable[Link], *, ignore_directions: bool = False) -> dict[Vertex, Vertex]:
    """Map each vertex to a representative of its strong component."""

    def arcs() -> Iterator[tuple[Vertex, Vertex]]:
        for link in links:
            yield link.tail, link.head
            if ignore_directions or link.back_cost is not None:
                yield link.head, link.tail

    return components_of(arcs())


def components_of(arcs: Iterable[tuple[Node, Node]]) -> dict[Node, Node]:
    """By Kosaraju's two searches. No arc leads back to a component that comes earlier in the result."""
    ahead: dict[Node, list[Node]] = defaultdict(list)
    behind: dict[Node, list[Node]] = defaultdict(list)
    for tail, head in arcs:
        ahead[tail].append(head)
        behind[head].append(tail)
    component: dict[Node, Node] = {}
    for root in reversed(_postorder(ahead)):
        todo = [root]
        while todo:
            vertex = todo.pop()
            if vertex not in component:
                component[vertex] = root
                todo += behind[vertex]
    return component


def _postorder(ahead: dict[Node, list[Node]]) -> list[Node]:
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


def describe(link: Link) -> str:
    return f"link {link.number} ({brief(link.tail)} {'->' if link.back_cost is None else '--'} {brief(link.head)})"


def is_one_piece(graph: MixedGraph) -> bool:
    """Whether the graph is plain, and its required links hang together and hold its ends.

    Any balanced passes that cover them are then a route.
    """
    required = [link for link in graph.links if link.required]
    if not graph.is_plain or len(required) == len(graph.links):
        return graph.is_plain  # in several pieces it has no route, which `require_tour` explains
    pieces = strong_components(required, ignore_directions=True)
    return len(set(pieces.values())) <= 1 and {graph.start, graph.end} <= {None, *pieces}


def require_single_passes(graph: MixedGraph) -> None:
    if graph.has_services or graph.has_trips:
        raise InputError("this takes no trips, deadhead costs, repeated passes or directions to serve")


def require_plain(graph: MixedGraph) -> None:
    require_single_passes(graph)
    if not graph.is_plain:
        raise InputError(
            "this works on counts of passes, so not with turns, both sides to serve, or an open end; "
            "--ignore-restrictions reads a map without its turns"
        )


def require_tour(graph: MixedGraph) -> dict[Vertex, Vertex]:
    """Raise unless a walk covers the required links and these form one piece. Return the strong components.

    A walk never returns to a strong component, so it takes each required arc between components once.
    Those arcs and the two ends must therefore balance at every component, and that is also enough.
    """
    require_plain(graph)
    required = [link for link in graph.links if link.required]
    component = strong_components(graph.links)
    if len(required) == len(graph.links) and len(set(component.values())) == 1:
        return component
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
        from reductions.problems.street_words import counted, some_streets

        message = "the graph is not strongly connected, so no walk covers it. "
        if crossing:
            message += f"No way leads back over {some_streets(crossing, graph)}. "
        cut_off = _outside_largest(touched, component)
        if graph.geometry.names or graph.geometry.geographic:
            ((largest, _),) = Counter(component[v] for v in touched).most_common(1)
            links = [link for link in graph.links if not component[link.tail] == largest == component[link.head]]
            cut_off = f"{len(links):,} links ({counted(links, graph)}): {some_streets(links, graph)}"
        message += f"Cut off from the largest part: {cut_off}. "
        raise NoTourError(message + advice(graph, component))
    if piece_count > 1:
        raise InputError(
            f"the required links form {piece_count} separate pieces, and optional links are "
            f"supported here only when they form one. Apart from the largest: {_outside_largest(touched, pieces)}"
        )
    return component


def _components_balance(graph: MixedGraph, crossing: list[Link], component: dict[Vertex, Vertex]) -> bool:
    """Whether the crossing arcs leave each component as often as they enter it, allowing for the two ends."""
    surplus = Counter(component[link.tail] for link in crossing)
    surplus.subtract(component[link.head] for link in crossing)
    if graph.start is not None and graph.end is not None:
        surplus[component[graph.start]] -= 1
        surplus[component[graph.end]] += 1
    return not any(surplus.values())


def advice(graph: MixedGraph, component: dict[Vertex, Vertex]) -> str:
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
