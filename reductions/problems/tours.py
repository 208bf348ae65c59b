"""Tours as traversal counts, and the walks that they stand for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from reductions.errors import InputError, brief
from reductions.problems.connectivity import require_plain, require_tour
from reductions.problems.mixed_graph import Link, MixedGraph, Move
from reductions.values import Vertex, as_list

Tour = Sequence[tuple[int, int]]
"""For each link of a graph, in order: how often it is walked forwards and backwards."""


def tour_cost(graph: MixedGraph, tour: Tour) -> int:
    return sum(link.cost * on + (link.back_cost or 0) * back for link, (on, back) in zip(graph.links, tour))


def surplus_of(graph: MixedGraph, tour: Sequence[Sequence[int]]) -> dict[Vertex, int]:
    """Departures minus arrivals at each vertex, less what the ends of an open route call for."""
    surplus: dict[Vertex, int] = defaultdict(int)
    for link, (on, back) in zip(graph.links, tour):
        surplus[link.tail] += on - back
        surplus[link.head] -= on - back
    if graph.start is not None and graph.end is not None:
        surplus[graph.start] -= 1
        surplus[graph.end] += 1
    return surplus


def tour_fault(graph: MixedGraph, tour: Tour) -> str | None:
    """Why the counts are not a tour, or None if they cover the graph and balance."""
    require_plain(graph)
    if not isinstance(tour, Sequence) or not all(isinstance(pair, Sequence) and len(pair) == 2 for pair in tour):
        return "it must be a pair of counts for each link; tour_from_walk makes that from a solution's walk"
    if len(tour) != len(graph.links):
        return f"it has counts for {len(tour)} links, not {len(graph.links)}"
    for link, (on, back) in zip(graph.links, tour):
        if min(on, back) < 0 or (back and link.back_cost is None):
            return f"link {link.number} cannot be walked {on} times forwards and {back} times backwards"
        if link.required and not on + back:
            return f"link {link.number} is not covered"
    for vertex, surplus in surplus_of(graph, tour).items():
        if surplus:
            return f"vertex {vertex!r} is not balanced"
    return None


def require_valid(graph: MixedGraph, tour: Tour) -> None:
    if fault := tour_fault(graph, tour):
        raise InputError(f"not a tour: {fault}")


def moves_from(graph: MixedGraph, *, reverse: bool = False) -> dict[Vertex, list[tuple[Vertex, Move]]]:
    """For each vertex, the moves that leave it and where they lead; with `reverse`, those that enter it."""
    moves: dict[Vertex, list[tuple[Vertex, Move]]] = {v: [] for v in graph.vertices}
    for i, link in enumerate(graph.links):
        u, v = (link.head, link.tail) if reverse else (link.tail, link.head)
        moves[u].append((v, (i, 0)))
        if link.back_cost is not None:
            moves[v].append((u, (i, 1)))
    return moves


def quick_tour(graph: MixedGraph) -> Tour:
    """Some tour, in linear time: each required link once, and imbalances carried along search trees."""
    component = require_tour(graph)
    counts = [[int(link.required), 0] for link in graph.links]
    # The first pass leads spare arrivals up to the root; the second feeds spare departures from it.
    for reverse in (True, False):
        surplus = surplus_of(graph, counts)
        for parent, child, (i, backwards) in reversed(_search_trees(graph, component, reverse)):
            amount = -surplus[child] if reverse else surplus[child]
            if amount > 0:
                counts[i][backwards] += amount
                surplus[parent] += surplus[child]
    return [(on, back) for on, back in counts]


def _search_trees(
    graph: MixedGraph, component: dict[Vertex, Vertex], reverse: bool
) -> list[tuple[Vertex, Vertex, Move]]:
    """Parent, child and move in a breadth-first tree of each strong component. With `reverse`, moves lead upwards."""
    moves = moves_from(graph, reverse=reverse)
    queue = list(dict.fromkeys(component.values()))
    seen, branches = set(queue), []
    for vertex in queue:
        for other, move in moves[vertex]:
            if other not in seen and component[other] == component[vertex]:
                seen.add(other)
                queue.append(other)
                branches.append((vertex, other, move))
    return branches


def tour_of(graph: MixedGraph, walk: Iterable[Move]) -> Tour:
    passes = Counter(walk)
    return [(passes[i, 0], passes[i, 1]) for i in range(len(graph.links))]


def tour_from_walk(graph: MixedGraph, walk: Iterable[Mapping[str, Any]]) -> Tour:
    """The traversal counts of a walk as `certify.solve` reports it. A loop is taken the cheaper way round."""
    position = {link.number: i for i, link in enumerate(graph.links)}
    moves = []
    for move in as_list(walk, "the walk"):
        if not isinstance(move, Mapping) or type(move.get("link")) is not int or move["link"] not in position:
            raise InputError(f"not a step over a link of this graph: {brief(move)}")
        i = position[move["link"]]
        moves.append((i, int(runs_backwards(graph.links[i], move))))
    return tour_of(graph, moves)


def runs_backwards(link: Link, step: Mapping[str, Any]) -> bool:
    if link.tail == link.head:
        return link.back_cost is not None and bool(step.get("backwards", link.back_cost < link.cost))
    return step.get("from") != link.tail
