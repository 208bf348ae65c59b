"""Circuit merging, as in Hierholzer's algorithm for Euler tours, but where the new turns cost least."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import permutations

from reductions.problems.disjoint_sets import DisjointSets

_MOST_PARTNERS = 12  # more passes than that meet only at hubs, where nearly any exchange will do
_MOST_ROTATED = 6


def euler_tour(ends: Sequence[tuple[Hashable, Hashable]], first: int, price: Callable[[int, int], float]) -> list[int]:
    """From the tail and the head of each pass, to the order of the passes."""
    departures = defaultdict(list)
    for i, (tail, _) in enumerate(ends):
        departures[tail].append(i)
    heads = [head for _, head in ends]
    return Circuits(heads, [departures[head].pop() for head in heads], price).joined(first)


class Circuits:
    """Circuits become one when passes of each into the same junction exchange what follows them.

    `price(i, j)` is that of pass j following pass i, and is infinite if it may not.
    """

    def __init__(self, junctions: Sequence[Hashable], following: list[int], price: Callable[[int, int], float]) -> None:
        self.following, self.price = following, price
        self.arrivals: dict[Hashable, list[int]] = defaultdict(list)
        for i, junction in enumerate(junctions):
            self.arrivals[junction].append(i)
        self.circuit_of = [-1] * len(following)  # before any are joined
        self.circuits = DisjointSets()
        self.apart = 0

    def joined(self, first: int) -> list[int]:
        """The passes in order from the first, with all circuits made one that can be."""
        junctions = [arrivals for arrivals in self.arrivals.values() if len(arrivals) > 1]
        for arrivals in junctions:
            self._lower_prices(arrivals)
        self._number_circuits()
        allowed = 0.0
        while self.apart > 1 and junctions and allowed < math.inf:
            junctions = [own for own in junctions if self._circuits_at(own) > 1]
            asked = min((self._join_at(own, allowed) for own in junctions if self.apart > 1), default=math.inf)
            allowed = asked if asked <= 2 else 1.1 * asked  # in steps, as there may be as many prices as junctions
        order = [first]
        while self.following[order[-1]] != first:
            order.append(self.following[order[-1]])
        return order

    def _number_circuits(self) -> None:
        circuit_of, following = self.circuit_of, self.following
        for i in range(len(following)):
            if circuit_of[i] < 0:
                circuit, self.apart = self.circuits.add(), self.apart + 1
                while circuit_of[i] < 0:
                    circuit_of[i], i = circuit, following[i]

    def _circuits_at(self, passes: Sequence[int]) -> int:
        at_first = set(map(self.circuit_of.__getitem__, passes))
        return len(set(map(self.circuits.find, at_first))) if len(at_first) > 1 else 1

    def _added(self, passes: tuple[int, ...]) -> float:
        """If each takes what follows the one before it."""
        price, following = self.price, self.following
        return sum(price(own, following[passes[at - 1]]) - price(own, following[own]) for at, own in enumerate(passes))

    def _exchange(self, passes: tuple[int, ...]) -> None:
        for own, successor in zip(passes, [self.following[passes[at - 1]] for at in range(len(passes))]):
            self.following[own] = successor

    def _lower_prices(self, arrivals: list[int]) -> None:
        for at, i in enumerate(arrivals):
            if self.price(i, self.following[i]):
                for j in arrivals[max(0, at - _MOST_PARTNERS) : at + _MOST_PARTNERS]:
                    if self._added((i, j)) < 0:
                        self._exchange((i, j))
                        break

    def _groups(self, arrivals: list[int]) -> Iterator[tuple[int, ...]]:
        for at, i in enumerate(arrivals):
            yield from ((i, j) for j in arrivals[max(0, at - _MOST_PARTNERS) : at])
        if len(arrivals) <= _MOST_ROTATED and self._circuits_at(arrivals) > 2:
            yield from (own for own in permutations(arrivals, 3) if own[0] == min(own))

    def _join_at(self, arrivals: list[int], allowed: float) -> float:
        """Join circuits where that adds at most so much. Return the least that another join would add."""
        least = math.inf
        for passes in self._groups(arrivals) if self._circuits_at(arrivals) > 1 else ():
            if self._circuits_at(passes) < len(passes):
                continue
            if (added := self._added(passes)) > allowed:
                least = min(least, added)
                continue
            self._exchange(passes)
            self.circuits.unite(*map(self.circuit_of.__getitem__, passes))
            self.apart -= len(passes) - 1
        return least
