"""An order in which to serve the links of a route: that of a heuristic tour which knows little of turns."""

from collections.abc import Callable
from itertools import chain
from operator import itemgetter

import numpy as np

from certify.search.engines.budget import Budget
from certify.search.engines.first_route import Router
from certify.search.engines.postman.frederickson import heuristic_passes
from certify.search.engines.postman.network import components
from certify.search.engines.walks import walk_of, with_repeats_aligned
from reductions.problems.mixed_graph import Link, MixedGraph, Move
from reductions.problems.tours import surplus_of
from reductions.problems.turn_graph import TurnGraph

_BARRED = 8  # a banned turn means a detour, of about so many links


def strong_parts(layout: TurnGraph) -> list[int]:
    """What `Coverage` would find, but much faster."""
    arcs, size = layout.arcs[: layout.return_arc], len(layout.vertex_of)
    tails, heads = np.fromiter(chain.from_iterable(map(itemgetter(0, 1), arcs)), np.int32).reshape(-1, 2).T
    return list(components(size, tails, heads, strong=True)[1].tolist())


def planned_arcs(router: Router, budget: Budget) -> list[int]:
    """A walk that serves everything, but whose turns may be banned. It is empty if none is found."""
    graph, arcs_of = _without_turns(router)
    if not any(link.required for link in graph.links):
        return []
    is_open = router.layout.graph.ends_anywhere
    if (tour := heuristic_passes(graph.links, graph.start, graph.end, budget, is_open=is_open)) is None:
        return []
    if is_open:
        graph.end = None  # so that the surplus shows where the tour has ended
        graph.end = next((vertex for vertex, amount in surplus_of(graph, tour).items() if amount < 0), graph.start)
    price = _turn_price(router, graph, arcs_of) if router.layout.graph.has_turns else None
    return [arcs_of[i][backwards] for i, backwards in walk_of(graph, with_repeats_aligned(graph, tour), price)]


def _without_turns(router: Router) -> tuple[MixedGraph, list[list[int]]]:
    """The parts that the route visits, each with its own copies of the vertices, and the arcs between them.

    With it come the arcs of each link, forwards and backwards.
    """
    layout, part, service_of = router.layout, router.coverage.part, router.coverage.service_of
    arcs, vertex_of, graph = layout.arcs, layout.vertex_of, layout.graph
    visited = dict.fromkeys(router.parts)
    served_in = {service: own for own in reversed(visited) for service in router.coverage.services_in.get(own, ())}
    for i in router.crossings:
        served_in.pop(service_of.get(i, -1), None)
    grouped: dict[tuple[int, int, int], dict[int, int]] = {}
    for i, (tail, head, _, move) in enumerate(arcs):
        if move and part[tail] == part[head] and part[tail] in visited:
            grouped.setdefault((part[tail], move[0], service_of.get(i, -1)), {}).setdefault(move[1], i)
    arcs_of = [list(own.values()) for own in grouped.values()] + [[i] for i in router.crossings[1:-1]]

    def vertex(node: int) -> int:
        return part[node] * len(vertex_of) + vertex_of[node]

    links = []
    for number, own in enumerate(arcs_of):
        tail, head, cost, _ = arcs[own[0]]
        is_required = part[tail] != part[head] or served_in.get(service_of.get(own[0], -1)) == part[tail]
        back_cost = arcs[own[1]].cost if own[1:] else None
        links.append(Link(number, vertex(tail), vertex(head), cost, back_cost, is_required))
    plain = MixedGraph().restricted_to(links)
    plain.geometry = graph.geometry
    if router.crossings:
        plain.start, plain.end = vertex(arcs[router.crossings[0]].head), vertex(arcs[router.crossings[-1]].tail)
    return plain, arcs_of


def _turn_price(router: Router, graph: MixedGraph, arcs_of: list[list[int]]) -> Callable[[Move, Move], float]:
    """In mean links, since a dear turn is avoided as a banned one is. A free U-turn is a little worse than none."""
    arcs, mean = router.layout.arcs, sum(link.cost for link in graph.links) // len(graph.links) or 1

    def price(before: Move, after: Move) -> float:
        node, other = arcs[arcs_of[before[0]][before[1]]].head, arcs[arcs_of[after[0]][after[1]]].tail
        if node == other:
            cost = 0
        elif (turn := router.turns_from(node).get(other)) is None:
            return _BARRED
        else:
            cost = arcs[turn].cost
        return min(-(-16 * cost // mean), 16 * _BARRED) / 16 or (before[0] == after[0] and before != after) / 16

    return price
