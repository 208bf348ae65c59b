"""The steps of a walk, with what each costs and serves."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reductions.problems.mixed_graph import Link, MixedGraph, Point
from reductions.problems.tours import runs_backwards
from reductions.problems.turns import Pass, listed_turns_in, u_turns_in
from reductions.values import Vertex

Walk = Sequence[Mapping[str, Any]]


class Leg(NamedTuple):
    link: Link
    backwards: bool
    cost: int = 0
    serves: bool = False
    repeat: bool = False  # the link, or this side of one that is served on both, was passed before in this walk
    turn_cost: int = 0  # of the turn into this leg; the last leg of a cycle also has that of the turn into the first

    @property
    def tail(self) -> Vertex:
        return self.link.head if self.backwards else self.link.tail

    @property
    def head(self) -> Vertex:
        return self.link.tail if self.backwards else self.link.head


def legs_of(graph: MixedGraph, walk: Walk) -> list[Leg]:
    """Where the steps do not say which of them serve, the first pass of each required link does."""
    links, legs, seen = {link.number: link for link in graph.links}, [], set()
    for move in walk:
        link = links[move["link"]]
        backwards = runs_backwards(link, move)
        side = link.number, backwards and graph.both_sides and link.required
        serves = move.get("served", link.required and side not in seen)
        legs.append(Leg(link, backwards, graph.cost_of(link, backwards, serves), serves, side in seen))
        seen.add(side)
    passes = [Pass(leg.link.number, leg.tail, leg.head, leg.cost, leg.backwards) for leg in legs]
    return [leg._replace(turn_cost=cost) if cost else leg for leg, cost in zip(legs, _turn_costs(graph, passes))]


def _turn_costs(graph: MixedGraph, passes: list[Pass]) -> list[int]:
    """A turn counts on the pass that completes it."""
    costs, last, is_cycle = [0] * len(passes), len(passes) - 1, graph.start is None
    for first in u_turns_in(passes, is_cycle=is_cycle):
        costs[min(first + 1, last)] += graph.u_turn_cost
    for first, turn in listed_turns_in(passes, graph.turns, is_cycle=is_cycle):
        costs[min(first + len(turn) // 2, last)] += graph.turns[turn] or 0
    return costs


def has_turn_costs(graph: MixedGraph) -> bool:
    return bool(graph.u_turn_cost) or any(graph.turns.values())


def has_points(graph: MixedGraph) -> bool:
    return all(vertex in graph.geometry.points for vertex in graph.vertices)


def shape_of(graph: MixedGraph, leg: Leg) -> list[Point]:
    geometry, link = graph.geometry, leg.link
    shape = geometry.shapes.get(link.number) or [geometry.points[link.tail], geometry.points[link.head]]
    return shape[::-1] if leg.backwards else shape
