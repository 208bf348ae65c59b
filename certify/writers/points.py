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
    """For routes, with its flow. None if the walk has so many needless passes that it breaks a bound."""
    position = {link.number: i for i, link in enumerate(graph.links)}
    walk = [(position[number], backwards) for number, backwards in claim["walk"]]
    if claim["encoding"] == ROUTE:
        routes = RouteSystem(graph)
        system, point = routes.with_flow(), routes.point(_counts(routes.layout, walk))
        point += _flow(routes, point)
    else:
        encoded = tour_system(graph, claim["encoding"])
        system, point = encoded.system, encoded.point(tour_of(graph, walk))
    return point if system.admits(point) else None


def _counts(layout: Lanes, walk: Sequence[Move]) -> list[int]:
    """The lane of a move follows from that of the one before. In a cycle, any lane of the last may come first."""
    lanes, lanes_of = layout.lanes, defaultdict(list)
    joining = {lane[:2]: i for i, lane in enumerate(lanes) if not lane.move}
    for i, lane in enumerate(lanes):
        lanes_of[lane.move].append(i)
    if not walk and layout.home is not None:
        finish, outset, *_ = lanes[layout.home]
        node = next(head for tail, head in joining if tail == outset and (head, finish) in joining)
        return [int(i in (layout.home, joining[outset, node], joining[node, finish])) for i in range(len(lanes))]
    counts, ending = [0] * len(lanes), [] if layout.home is None else [[layout.home]]
    for last in (lanes_of[walk[-1]] if walk else []) if layout.home is None else [layout.home]:
        counts, previous = [0] * len(lanes), last
        for choices in [*(lanes_of[move] for move in walk), *ending]:
            at = lanes[previous].head
            fitting = (i for i in choices if lanes[i].tail == at or (at, lanes[i].tail) in joining)
            if (previous := next(fitting, -1)) < 0:
                break
            counts[previous] += 1
            if lanes[previous].tail != at:
                counts[joining[at, lanes[previous].tail]] += 1
        if previous == last:
            break
    return counts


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
