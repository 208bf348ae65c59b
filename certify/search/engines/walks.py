"""Euler tours with few U-turns. The cost stays the same; the least number is not promised."""

from collections import defaultdict, deque
from collections.abc import Callable

from certify.search.engines.circuits import euler_tour
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.problems.tours import Tour
from reductions.values import Vertex

# Vertices, for a way round a doubled edge. Off a map a search spreads too fast, and seldom finds one.
_MOST_SEARCHED, _MOST_SEARCHED_OFF_MAP = 400, 40
_JUMP = -1, 0  # the move from the end of a route back to its start


def walk_of(graph: MixedGraph, tour: Tour, price: Callable[[Move, Move], float] | None = None) -> list[Move]:
    """The passes as one walk, with a low `price` of its turns. Stray cycles of optional links are left out."""
    moves, ends = list[Move](), list[tuple[Vertex, Vertex]]()
    for i, (link, (on, back)) in enumerate(zip(graph.links, tour)):
        if on:
            moves += [(i, 0)] * on
            ends += [(link.tail, link.head)] * on
        if back:
            moves += [(i, 1)] * back
            ends += [(link.head, link.tail)] * back
    if graph.start is not None:
        moves.append(_JUMP)
        ends.append((graph.start if graph.end is None else graph.end, graph.start))
        first = len(moves) - 1
    else:
        origin = next((link.tail for link in graph.links if link.required), None)
        first = next((i for i, (tail, _) in enumerate(ends) if tail == origin), -1)
    if first < 0:
        return []

    def is_u_turn(i: int, j: int) -> bool:
        return moves[i][0] == moves[j][0] and moves[i][1] != moves[j][1]

    def priced(i: int, j: int) -> float:
        return 0 if price is None or _JUMP in (moves[i], moves[j]) else price(moves[i], moves[j])

    return [moves[i] for i in euler_tour(ends, first, priced if price else is_u_turn) if moves[i] != _JUMP]


def with_repeats_aligned(graph: MixedGraph, tour: Tour) -> Tour:
    """Only an edge that is passed both ways can have a U-turn. One of its passes can be turned round together
    with a way back over other edges, at no cost if they all cost the same in both directions."""
    counts = [list(pair) for pair in tour]
    around: dict[Vertex, list[tuple[Move, Vertex]]] = defaultdict(list)
    is_map = graph.geometry.geographic or graph.geometry.crs or len(graph.links) < _MOST_SEARCHED
    most = _MOST_SEARCHED if is_map else _MOST_SEARCHED_OFF_MAP
    even = [i for i, link in enumerate(graph.links) if link.cost == link.back_cost]
    if not any(all(counts[i]) for i in even):
        return tour
    for i in even:
        link = graph.links[i]
        around[link.tail].append(((i, 0), link.head))
        around[link.head].append(((i, 1), link.tail))
    for i in filter(lambda i: all(counts[i]), even):
        link = graph.links[i]
        for backwards, ends in enumerate([(link.head, link.tail), (link.tail, link.head)]):
            is_turnable = counts[i][backwards] == 1 <= counts[i][1 - backwards]
            if is_turnable and (way := _way(around, counts, *ends, most)) is not None:
                for j, direction in [(i, backwards), *way]:
                    counts[j][direction] -= 1
                    counts[j][1 - direction] += 1
    return [(on, back) for on, back in counts]


def _way(
    around: dict[Vertex, list[tuple[Move, Vertex]]], counts: list[list[int]], start: Vertex, goal: Vertex, most: int
) -> list[Move] | None:
    """Passes from `start` to `goal`, each the only one of its edge."""
    if len(around[goal]) == 1:
        return None
    reached_by: dict[Vertex, tuple[Move, Vertex] | None] = {start: None}
    queue = deque([start])
    while queue and goal not in reached_by and len(reached_by) < most:
        vertex = queue.popleft()
        for (i, backwards), other in around[vertex][:most]:
            if other not in reached_by and counts[i][backwards] == 1 and not counts[i][1 - backwards]:
                reached_by[other] = (i, backwards), vertex
                queue.append(other)
    if goal not in reached_by:
        return None
    way = []
    while step := reached_by[goal]:
        way.append(step[0])
        goal = step[1]
    return way
