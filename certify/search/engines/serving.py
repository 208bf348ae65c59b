"""Which passes of a walk are to serve their links."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from certify.checker.trip_claims import walked
from certify_encodings.route_system import SERVICES
from reductions.problems.mixed_graph import MixedGraph, Move
from reductions.problems.services import services_of


def marked(graph: MixedGraph, walk: Sequence[Move], services: Iterable[tuple[int, Sequence[int]]]) -> list[list[int]]:
    """The moves of a claim. A service is a link's position and the directions that will do.

    Each gets the pass that is cheapest to serve on, and of equals the first.
    """
    moves, free = [[graph.links[i].number, backwards, 0] for i, backwards in walk], defaultdict(list)
    for at in reversed(range(len(walk))):
        free[walk[at]].append(at)
    for i, directions in services:
        link = graph.links[i]
        *_, way = min(
            (graph.cost_of(link, way, True) - graph.cost_of(link, way, False), free[i, way][-1], way)
            for way in directions
            if free[i, way]
        )
        moves[free[i, way].pop()][2] = 1
    return moves


def service_claim(graph: MixedGraph, walk: Sequence[Move], bound: int, proof: str) -> dict[str, object]:
    moves = marked(graph, walk, ((i, own) for i, link in enumerate(graph.links) for own in services_of(graph, link)))
    cost = walked(graph, {link.number: link for link in graph.links}, moves).cost
    return {"kind": "service", "walk": moves, "cost": cost, "lower_bound": bound, "encoding": SERVICES, "proof": proof}
