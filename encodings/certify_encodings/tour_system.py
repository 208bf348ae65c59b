"""The postman problem as a linear system whose minimum is at most the cost of every tour.

A required road is passed once, forwards unless its `flip` is 1. `on` and `back` count all other passes.
docs/certificates.md argues the bound on these counts and the merging of chains. Certificates refer to
the order of variables and rows, so a change here needs a new encoding name.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from certify_encodings.linear import LinearSystem, row_of
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import Move, Tour
from reductions.values import Vertex

PLAIN, CHAINS = "tour-1", "tour-chains-1"


class Road(NamedTuple):
    """One link, or a chain of links that some best tour always walks from end to end."""

    tail: Vertex
    head: Vertex
    cost: int
    back_cost: int | None
    required: bool
    moves: list[Move]


class RoadVariables(NamedTuple):
    on: int
    back: int | None
    flip: int | None


@dataclass
class TourSystem:
    """Row i of `system` balances `vertices[i]`."""

    encoding: str
    system: LinearSystem
    vertices: list[Vertex]
    roads: list[Road]
    variables: list[RoadVariables]

    def tour(self, point: Sequence[int]) -> Tour:
        """The traversal counts that an integer point stands for."""
        counts = {}
        for road, (on, back, flip) in zip(self.roads, self.variables):
            flipped = 0 if flip is None else point[flip]
            pair = point[on] + road.required - flipped, (0 if back is None else point[back]) + flipped
            for i, backwards in road.moves:
                counts[i] = (pair[1], pair[0]) if backwards else pair
        return [counts[i] for i in range(len(counts))]

    def point(self, tour: Tour) -> list[int]:
        """The cheapest point with the same net flow on every road as the tour."""
        point = [0] * len(self.system.upper)
        for road, (on, back, flip) in zip(self.roads, self.variables):
            i, backwards = road.moves[0]
            flow = tour[i][backwards] - tour[i][1 - backwards]
            if flip is not None and flow < 0:
                point[flip], flow = 1, flow + 2
            extra = flow - road.required
            point[on if extra >= 0 or back is None else back] = abs(extra)
        return point


def tour_system(graph: MixedGraph, encoding: str = PLAIN) -> TourSystem:
    roads = _roads(graph, merge=encoding == CHAINS)
    most_passes = sum(road.required for road in roads) + 1
    system, variables = LinearSystem(), []
    terms: dict[Vertex, list[tuple[int, int]]] = {v: [] for road in roads for v in (road.tail, road.head)}
    bound = dict.fromkeys(terms, 0)
    if graph.start is not None and graph.end is not None:
        bound[graph.start], bound[graph.end] = 1, -1
    for road in roads:
        number = graph.links[road.moves[0][0]].number
        on, back, flip = system.variable(f"on_{number}", most_passes, road.cost), None, None
        if road.back_cost is not None:
            back = system.variable(f"back_{number}", most_passes, road.back_cost)
            if road.required:
                flip = system.variable(f"flip_{number}", 1, road.back_cost - road.cost)
        variables.append(RoadVariables(on, back, flip))
        for variable, departures in ((on, 1), (back, -1), (flip, -2)):
            if variable is not None:
                terms[road.tail].append((variable, departures))
                terms[road.head].append((variable, -departures))
        if road.required:
            system.constant += road.cost
            bound[road.tail] -= 1
            bound[road.head] += 1
    system.rows = [row_of(terms[v], bound[v], is_equation=True) for v in terms]
    return TourSystem(encoding, system, list(terms), roads, variables)


def _roads(graph: MixedGraph, *, merge: bool) -> list[Road]:
    links = graph.links
    leaving: dict[Vertex, list[Move]] = {v: [] for v in graph.vertices}
    for i, link in enumerate(links):
        leaving[link.tail].append((i, 0))
        leaving[link.head].append((i, 1))
    inner = {
        vertex
        for vertex, moves in leaving.items()
        if merge and len(moves) == 2 and links[moves[0][0]].required and links[moves[1][0]].required
    } - {graph.start, graph.end}
    used: set[int] = set()

    def extend(vertex: Vertex) -> tuple[list[Move], Vertex]:
        moves = []
        while vertex in inner and (fresh := [move for move in leaving[vertex] if move[0] not in used]):
            i, backwards = fresh[0]
            used.add(i)
            moves.append(fresh[0])
            vertex = links[i].tail if backwards else links[i].head
        return moves, vertex

    def total(moves: list[Move]) -> int | None:
        costs = [links[i].back_cost if backwards else links[i].cost for i, backwards in moves]
        return None if None in costs else sum(cost or 0 for cost in costs)

    def reverse(moves: list[Move]) -> list[Move]:
        return [(i, 1 - backwards) for i, backwards in reversed(moves)]

    roads = []
    for i, link in enumerate(links):
        if i in used:
            continue
        used.add(i)
        if link.head not in inner and link.tail not in inner:
            roads.append(Road(link.tail, link.head, link.cost, link.back_cost, link.required, [(i, 0)]))
            continue
        (ahead, head), (behind, tail) = extend(link.head), extend(link.tail)
        moves = [*reverse(behind), (i, 0), *ahead]
        if total(moves) is None:
            moves, tail, head = reverse(moves), head, tail
        if (cost := total(moves)) is None:
            raise ValueError(f"the chain through link {link.number} cannot be walked either way")
        roads.append(Road(tail, head, cost, total(reverse(moves)), True, moves))
    return roads
