"""The ways to cover a postman gadget, as the points of a linear system."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certify_encodings.affine import Affine, Direction, combined
from certify_encodings.linear import LinearSystem, row_of
from reductions.values import Vertex

Imbalance = tuple[int, ...]
Region = list[tuple[int | None, int | None]]
"""The least and greatest imbalance, if any, at each of the first few terminals."""


class CostedLink(NamedTuple):
    tail: Vertex
    head: Vertex
    cost: Affine
    back_cost: Affine | None


class Covers(NamedTuple):
    """A point has two variables for each link: its passes forwards and backwards."""

    terminals: Sequence[Vertex]
    links: Sequence[CostedLink]
    required: bool = True

    @property
    def prices(self) -> list[Affine]:
        return [price or {} for link in self.links for price in (link.cost, link.back_cost)]

    def cost(self, point: Sequence[int]) -> Affine:
        return combined(*zip(point, self.prices))

    def departures(self, vertex: Vertex) -> list[tuple[int, int]]:
        signs = ((i, (link.tail == vertex) - (link.head == vertex)) for i, link in enumerate(self.links))
        return [term for i, sign in signs if sign for term in ((2 * i, sign), (2 * i + 1, -sign))]

    def imbalance(self, point: Sequence[int]) -> Imbalance:
        return tuple(sum(sign * point[j] for j, sign in self.departures(vertex)) for vertex in self.terminals)

    @property
    def inner(self) -> list[Vertex]:
        return [v for v in dict.fromkeys(v for link in self.links for v in link[:2]) if v not in self.terminals]

    def system(self, region: Region, costs: Sequence[int], reach: int) -> LinearSystem:
        """`reach` is at least the sum of the absolute imbalances in any state that the regions name.

        docs/gadgets.md shows that a cover with more passes than allowed here is never needed.
        """
        system, most = LinearSystem(), 3 * len(self.links) + reach + 2
        for i, link in enumerate(self.links):
            system.variable(f"on_{i}", most, costs[2 * i])
            system.variable(f"back_{i}", 0 if link.back_cost is None else most, costs[2 * i + 1])
            system.rows.append(row_of([(2 * i, 1), (2 * i + 1, 1)], int(self.required)))
        system.rows += [row_of(self.departures(vertex), 0, is_equation=True) for vertex in self.inner]
        for vertex, (low, high) in zip(self.terminals, region):
            if low is not None:
                system.rows.append(row_of(self.departures(vertex), low, is_equation=low == high))
            if high is not None and high != low:
                system.rows.append(row_of(((j, -sign) for j, sign in self.departures(vertex)), -high))
        return system

    def costs_in(self, direction: Direction) -> list[int]:
        return [direction.of(price) for price in self.prices]


def exactly(imbalance: Imbalance) -> Region:
    return [(amount, amount) for amount in imbalance]


def reach_of(states: Sequence[Imbalance]) -> int:
    return max((sum(map(abs, state)) for state in states), default=0)


def all_but(states: Sequence[Imbalance]) -> Iterator[Region]:
    """Regions that together hold every imbalance except these."""
    if not states:
        yield []
    elif states[0]:
        values = sorted({state[0] for state in states})
        lows, highs = [None, *(v + 1 for v in values)], [*(v - 1 for v in values), None]
        yield from ([(a, b)] for a, b in zip(lows, highs) if a is None or b is None or a <= b)
        for value in values:
            yield from ([(value, value), *rest] for rest in all_but([s[1:] for s in states if s[0] == value]))
