"""The point of a system that a certificate's walk stands for."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from certify_encodings.route_system import ROUTE, RouteSystem
from certify_encodings.tour_system import tour_system
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.problems.tours import tour_of
from reductions.problems.turn_graph import TurnGraph


def point_of(graph: MixedGraph, claim: dict[str, Any]) -> list[int] | None:
    """For routes, with its flow. None if the walk has needless passes that the system has no room for.

    A claim about services gets none.
    """
    if claim["kind"] != "tour":
        return None
    position = {link.number: i for i, link in enumerate(graph.links)}
    walk = [(position[number], backwards) for number, backwards in claim["walk"]]
    if claim["encoding"] == ROUTE:
        routes = RouteSystem(graph)
        if (passed := _closed_walk(routes.layout, walk)) is None:
            return None
        system, point = routes.with_flow(), routes.point(routes.layout.counts(passed))
        point += _flow(routes, point)
    else:
        encoded = tour_system(graph, claim["encoding"])
        system, point = encoded.system, encoded.point(tour_of(graph, walk))
    return point if system.admits(point) else None


def _closed_walk(layout: TurnGraph, walk: Sequence[Move]) -> list[int] | None:
    """The arcs of a route. The arc of each move follows from that of the one before."""
    arcs, arcs_of = layout.arcs, defaultdict(list)
    joining = {arc[:2]: i for i, arc in enumerate(arcs) if not arc.move}
    for i, arc in enumerate(arcs):
        arcs_of[arc.move].append(i)

    def followed(at: int) -> list[int]:
        passed = []
        for move in walk:
            fitting = (i for i in arcs_of[move] if arcs[i].tail == at or (at, arcs[i].tail) in joining)
            if (i := next(fitting, None)) is None:
                return []
            passed += [i] if arcs[i].tail == at else [joining[at, arcs[i].tail], i]
            at = arcs[i].head
        return passed

    if layout.return_arc is None:  # any arc of the last move may be the one that closes the cycle
        cycles = ((i, followed(arcs[i].head)) for i in (arcs_of[walk[-1]] if walk else ()))
        return next((cycle for last, cycle in cycles if cycle[-1:] == [last]), [])
    finish, outset, *_ = arcs[layout.return_arc]
    nodes = [arcs[arcs_of[walk[0]][0]].tail] if walk else [head for tail, head in joining if tail == outset][:1]
    passed = followed(nodes[0])
    nodes += [arcs[i].head for i in passed]
    serving = [at for at, i in enumerate(passed) if (move := arcs[i].move) and layout.graph.links[move[0]].required]
    firsts = [at for at in range(min(serving, default=0) + 1) if (outset, nodes[at]) in joining]
    lasts = [at for at in range(max(serving, default=-1) + 1, len(nodes)) if (nodes[at], finish) in joining]
    if not (firsts and lasts):
        return None
    first, last = firsts[0], lasts[-1]
    return [layout.return_arc, joining[outset, nodes[first]], *passed[first:last], joining[nodes[last], finish]]


def _flow(routes: RouteSystem, point: list[int]) -> list[int]:
    """Along a tree of arcs that are passed."""
    arcs, counts, flow = routes.arcs, routes.counts(point), [0] * len(routes.arcs)
    served = [arcs[next(i for i in service if counts[i] > point[i])].tail for service in routes.services]
    needs, order, reached_by = defaultdict[int, int](int), served[routes.root :][:1], dict[int, int]()
    for node in served:
        needs[node] += 1
    for node in order:
        for i in routes.layout.ways_out[node]:
            if counts[i] and arcs[i].head not in reached_by and arcs[i].head != order[0]:
                reached_by[arcs[i].head] = i
                order.append(arcs[i].head)
    for node, i in reversed(reached_by.items()):
        flow[i] = needs[node]
        needs[arcs[i].tail] += needs[node]
    return flow
