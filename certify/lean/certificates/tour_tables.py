"""A linear proof about tours, as the tables of Certify/Postman/Reading.lean.

Lean has one system for all encodings, over chains of links. Chain k has the variables 3k, 3k + 1 and 3k + 2.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from certify.lean.certificates.tables import NONE, Numbering, Renumbering, Table, renumbering
from certify_encodings.contraction import ContractedLink, contracted_links
from certify_encodings.route_system import ROUTE, RouteSystem
from certify_encodings.tour_system import tour_system
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.values import Vertex


class _Network(NamedTuple):
    """What an encoding makes of a graph. `ways` are the optional arcs from the outset and to the finish."""

    chains: list[ContractedLink]
    nodes: dict[Vertex, int]
    renumbering: Renumbering
    ends: tuple[int, ...] = ()  # the outset and the finish
    ways: tuple[tuple[int, int, int], ...] = ()
    root: int = 0


def tour_tables(
    graph: MixedGraph, index: Mapping[Vertex, int], encoding: str, steps: Iterable[list[Any]]
) -> list[Table]:
    """`index` has the numbers by which Lean knows the vertices."""
    network = _of_routes(graph) if encoding == ROUTE else _of_tours(graph, encoding)
    size = len(network.nodes) + 2 * bool(network.ways)
    approaches = _approaches(graph, network, size) if network.ways else [[], []]
    head = [size, network.root, *network.ends]
    return [[head], *_subdivision(graph, index, network), *approaches, network.renumbering.steps(steps)]


def _of_tours(graph: MixedGraph, encoding: str) -> _Network:
    encoded = tour_system(graph, encoding)
    nodes = {vertex: i for i, vertex in enumerate(encoded.vertices)}
    ends = () if graph.start is None or graph.end is None else (nodes[graph.start], nodes[graph.end])
    variables = [3 * k + i for k, own in enumerate(encoded.variables) for i, j in enumerate(own) if j is not None]
    numbering = Numbering(variables, 3 * (len(encoded.links) + bool(ends)))
    return _Network(encoded.links, nodes, renumbering(range(len(nodes) + 1), numbering), ends)


def _of_routes(graph: MixedGraph) -> _Network:
    """Without turns, the nodes are the vertices, and the arcs that are no moves come last."""
    routes = RouteSystem(graph)
    moves = [arc.move for arc in routes.arcs if arc.move]
    added = [(arc.tail, arc.head, arc.cost) for arc in routes.arcs[len(moves) :]]
    count = len(graph.links) + len(added)
    moves += [(k, 0) for k in range(len(graph.links), count)]
    services = [moves[service[0]][0] for service in routes.services]
    variables = [3 * k + backwards for k, backwards in moves]
    variables += [3 * k + 2 for k, service in zip(services, routes.services) if len(service) > 1]
    premises = range(len(routes.system.rows) + 1)
    return _Network(
        contracted_links(graph, merge=False),
        {vertex: i for i, vertex in enumerate(graph.vertices)},
        renumbering(premises, Numbering(variables, 3 * count), Numbering(services, count)),
        (added[-1][1], added[-1][0]) if added else (),
        tuple(added[:-1]),
        services[routes.root] if services else 0,
    )


def _subdivision(graph: MixedGraph, index: Mapping[Vertex, int], network: _Network) -> list[Table]:
    """The chains, their pieces, the piece that each link is, and the place of each vertex."""
    chains: Table = []
    pieces: Table = []
    positions: Table = [[] for _ in graph.links]
    places = [[index[vertex], node, 0] for vertex, node in network.nodes.items()]
    for k, chain in enumerate(network.chains):
        ends = network.nodes[chain.tail], network.nodes[chain.head]
        chains.append([*ends, int(chain.required), len(pieces), len(chain.moves)])
        for p, (i, backwards) in enumerate(chain.moves):
            link = graph.links[i]
            costs = link.cost, NONE if link.back_cost is None else link.back_cost
            pieces.append([costs[backwards], costs[1 - backwards], i])
            positions[i] = [k, p, backwards]
            if p:
                places.append([index[link.head if backwards else link.tail], k, p])
    for tail, head, cost in network.ways:
        chains.append([tail, head, 0, len(pieces), 1])
        pieces.append([cost, NONE, 0])
    return [chains, pieces, positions, sorted(places)]


_Exits = dict[int, list[tuple[int, int, Move]]]
"""For each node, the moves that leave it: where each leads, its cost, and the move."""


def _approaches(graph: MixedGraph, network: _Network, size: int) -> list[Table]:
    nodes, (outset, finish) = network.nodes, network.ends
    arcs = [(nodes[own.tail], nodes[own.head], own.cost, (k, 0)) for k, own in enumerate(network.chains)]
    arcs += [
        (nodes[own.head], nodes[own.tail], own.back_cost, (k, 1))
        for k, own in enumerate(network.chains)
        if own.back_cost is not None
    ]
    arcs += [(*way, (k, 0)) for k, way in enumerate(network.ways, len(network.chains))]
    forwards: _Exits = defaultdict(list)
    backwards: _Exits = defaultdict(list)
    for tail, head, cost, move in arcs:
        forwards[tail].append((head, cost, move))
        backwards[head].append((tail, cost, move))
    start, *end = (nodes[own] for own in (graph.start, graph.end) if own is not None)
    return [_approach(forwards, start, outset, size), _approach(backwards, [start, *end][-1], finish, size)]


def _approach(exits: _Exits, start: int, outset: int, size: int) -> Table:
    """The distances from the start, and a tree of the ways from the outset that are no longer."""
    distance, queue = dict[int, int](), [(0, start), (0, outset)]
    while queue:
        far, node = heapq.heappop(queue)
        if node not in distance:
            distance[node] = far
            for other, cost, _ in exits[node]:
                heapq.heappush(queue, (far + cost, other))
    tree, reached = {outset: [0]}, [outset]
    for node in reached:
        for other, cost, move in exits[node]:
            if other not in tree and distance[node] + cost == distance[other]:
                tree[other] = [tree[node][0] + 1, *move]
                reached.append(other)
    farthest = max(distance.values())
    return [[distance.get(node, farthest), *tree.get(node, [])] for node in range(size)]
