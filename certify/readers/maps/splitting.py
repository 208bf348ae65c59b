"""A link cut in two at a new vertex, with its costs, its service and its turns."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from certify.readers.maps.distances import length_of, shares_of
from certify.readers.maps.plane import line_of, point_between, point_name
from reductions.errors import TooLargeError
from reductions.problems.mixed_graph import Link, MixedGraph, Point
from reductions.problems.service_fields import as_amount
from reductions.problems.turns import Turn
from reductions.values import Vertex, primed

_MOST_LOOPS = 8
_FINE_ENOUGH = 1000  # units of cost; a cheaper link's costs get two more decimal places


class Cut(NamedTuple):
    """The part up to the vertex keeps the link's number, and the rest gets `number`."""

    link: int
    vertex: str
    number: int
    before: list[Point]
    after: list[Point]


def cut_at(graph: MixedGraph, link: Link, segment: int, share: float) -> Cut:
    """`graph` must have all the links and vertices, so that the new ones are new."""
    line, geographic = line_of(link, graph.geometry), graph.geometry.geographic
    point = point_between(line[segment], line[segment + 1], share, geographic=geographic)
    vertex = primed(
        point_name((round(point[0], 7) + 0.0, round(point[1], 7) + 0.0), geographic=geographic),
        set(map(str, graph.vertices)),
    )
    before, after = [*line[: segment + (share > 0)], point], [point, *line[segment + 1 + (share == 1) :]]
    return Cut(link.number, vertex, 1 + max(own.number for own in graph.links), before, after)


def split(graph: MixedGraph, cut: Cut, *, may_turn_round: bool) -> MixedGraph:
    """The two parts add up to the link exactly."""
    graph, geometry = graph.restricted_to(graph.links), graph.geometry
    at = next(i for i, link in enumerate(graph.links) if link.number == cut.link)
    if not geometry.unit and 0 < graph.links[at].cost < _FINE_ENOUGH:
        graph.refine(graph.decimals + 2)
    link, lengths = graph.links[at], [length_of(own, geographic=geometry.geographic) for own in (cut.before, cut.after)]

    def parts(cost: int) -> tuple[int, int]:
        first = round(cost * Fraction(lengths[0]) / (sum(map(Fraction, lengths)) or 1))
        return first, cost - first

    costs, backs = parts(link.cost), (None, None) if link.back_cost is None else parts(link.back_cost)
    first = link._replace(head=cut.vertex, cost=costs[0], back_cost=backs[0])
    second = link._replace(number=cut.number, tail=cut.vertex, cost=costs[1], back_cost=backs[1])
    turns = {new: cost for turn, cost in graph.turns.items() for new in _over_the_parts(turn, link, cut)}
    if link.back_cost is not None and not may_turn_round:
        turns |= {(number, cut.vertex, number): None for number in (cut.link, cut.number)}
    graph = graph.restricted_to([*graph.links[:at], first, *graph.links[at + 1 :], second])
    graph.turns = turns
    if service := graph.services.get(cut.link):
        graph.services = dict(graph.services) | {
            number: service._replace(
                deadheads=tuple(parts(own)[i] for own in service.deadheads),
                demand=as_amount(Decimal(shares_of(service.demand, lengths, "")[i]), "", "demand"),
            )
            for i, number in enumerate((cut.link, cut.number))
        }
    if cut.link in graph.unserved:
        graph.unserved = {**graph.unserved, cut.number: graph.unserved[cut.link]}
    graph.geometry = replace(
        geometry,
        points=geometry.points | {cut.vertex: cut.after[0]},
        shapes=geometry.shapes | {cut.link: cut.before, cut.number: cut.after},
        names=_for_both(geometry.names, cut),
        kinds=_for_both(geometry.kinds, cut),
    )
    return graph


def two_way_loops(graph: MixedGraph) -> list[Link]:
    """A turn cannot tell the two ends of one apart."""
    return [link for link in graph.links if link.tail == link.head and link.back_cost is not None]


def with_loops_cut(part: MixedGraph, whole: MixedGraph, loops: Iterable[Link]) -> tuple[MixedGraph, MixedGraph]:
    """Each that is drawn is cut at a point of its line, where no route may turn round."""
    for link in loops:
        if len(line := line_of(link, part.geometry)) > 2:
            cut = cut_at(whole, link, len(line) // 2, 0)
            part, whole = (split(own, cut, may_turn_round=False) for own in (part, whole))
    return part, whole


def _for_both(texts: dict[int, str], cut: Cut) -> dict[int, str]:
    return texts | {cut.number: texts[cut.link]} if cut.link in texts else texts


def _over_the_parts(turn: Turn, link: Link, cut: Cut) -> Iterator[Turn]:
    """One turn; or several on a loop, to whose two directions a turn applies alike."""
    if link.number not in turn[::2]:
        yield turn
        return
    ways = [(link.tail, (cut.link, cut.vertex, cut.number), link.head)]
    if link.back_cost is not None:
        ways.append((link.head, (cut.number, cut.vertex, cut.link), link.tail))
    choices: list[list[tuple[Vertex, ...]]] = [[(own,)] for own in turn]
    for at in range(0, len(turn), 2):
        if turn[at] == link.number:
            is_first, is_last = at == 0, at == len(turn) - 1
            choices[at] = [
                path[2:] if is_first else path[:1] if is_last else path
                for tail, path, head in ways
                if (is_first or turn[at - 1] == tail) and (is_last or turn[at + 1] == head)
            ]
    if sum(len(own) > 1 for own in choices) > _MOST_LOOPS:
        raise TooLargeError(f"a turn passes link {link.number}, a loop that has to be cut, over {_MOST_LOOPS} times")
    for chosen in product(*choices):
        yield tuple(part for own in chosen for part in own)
