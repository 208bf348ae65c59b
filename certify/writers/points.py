"""The point of a system that a certificate's walk stands for."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from certify_encodings.route_system import ROUTE, RouteSystem
from certify_encodings.tour_system import tour_system
from reductions.problems.lanes import Lanes
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.problems.tours import tour_of


def point_of(graph: MixedGraph, claim: dict[str, Any]) -> list[int] | None:
    """For routes, with its flow. None if the walk has needless passes that the system has no room for."""
    position = {link.number: i for i, link in enumerate(graph.links)}
    walk = [(position[number], backwards) for number, backwards in claim["walk"]]
    if claim["encoding"] == ROUTE:
        routes = RouteSystem(graph)
        if (passed := _closed_walk(routes.layout, walk)) is None:
            return None
        counts = [0] * len(routes.lanes)
        for i in passed:
            counts[i] += 1
        system, point = routes.with_flow(), routes.point(counts)
        point += _flow(routes, point)
    else:
        encoded = tour_system(graph, claim["encoding"])
        system, point = encoded.system, encoded.point(tour_of(graph, walk))
    return point if system.admits(point) else None


def _closed_walk(layout: Lanes, walk: Sequence[Move]) -> list[int] | None:
    """The lanes of a route. The lane of each move follows from that of the one before."""
    lanes, lanes_of = layout.lanes, defaultdict(list)
    joining = {lane[:2]: i for i, lane in enumerate(lanes) if not lane.move}
    for i, lane in enumerate(lanes):
        lanes_of[lane.move].append(i)

    def followed(at: int) -> list[int]:
        passed = []
        for move in walk:
            fitting = (i for i in lanes_of[move] if lanes[i].tail == at or (at, lanes[i].tail) in joining)
            if (i := next(fitting, None)) is None:
                return []
            passed += [i] if lanes[i].tail == at else [joining[at, lanes[i].tail], i]
            at = lanes[i].head
        return passed

    if layout.home is None:  # any lane of the last move may be the one that closes the cycle
        cycles = ((i, followed(lanes[i].head)) for i in (lanes_of[walk[-1]] if walk else ()))
        return next((cycle for last, cycle in cycles if cycle[-1:] == [last]), [])
    finish, outset, *_ = lanes[layout.home]
    nodes = [lanes[lanes_of[walk[0]][0]].tail] if walk else [head for tail, head in joining if tail == outset][:1]
    passed = followed(nodes[0])
    nodes += [lanes[i].head for i in passed]
    serving = [at for at, i in enumerate(passed) if (move := lanes[i].move) and layout.graph.links[move[0]].required]
    firsts = [at for at in range(min(serving, default=0) + 1) if (outset, nodes[at]) in joining]
    lasts = [at for at in range(max(serving, default=-1) + 1, len(nodes)) if (nodes[at], finish) in joining]
    if not (firsts and lasts):
        return None
    first, last = firsts[0], lasts[-1]
    return [layout.home, joining[outset, nodes[first]], *passed[first:last], joining[nodes[last], finish]]


def _flow(routes: RouteSystem, point: list[int]) -> list[int]:
    """Along a tree of lanes that are passed."""
    lanes, counts, flow = routes.lanes, routes.counts(point), [0] * len(routes.lanes)
    served = [lanes[next(i for i in duty if counts[i] > point[i])].tail for duty in routes.duties]
    needs, order, reached_by = defaultdict[int, int](int), served[routes.root :][:1], dict[int, int]()
    for node in served:
        needs[node] += 1
    for node in order:
        for i in routes.ways_out[node]:
            if counts[i] and lanes[i].head not in reached_by and lanes[i].head != order[0]:
                reached_by[lanes[i].head] = i
                order.append(lanes[i].head)
    for node, i in reversed(reached_by.items()):
        flow[i] = needs[node]
        needs[lanes[i].tail] += needs[node]
    return flow
