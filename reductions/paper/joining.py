"""Joining arcs (Section 2.1): their tails become one vertex, their heads another, and they a double arc."""

from collections.abc import Iterable
from typing import NamedTuple

from reductions.errors import InputError
from reductions.problems.disjoint_sets import DisjointSets
from reductions.problems.pbs import PBS, Pair
from reductions.values import Vertex


class NumberedArc(NamedTuple):
    tail: int
    head: int
    weight: int


class Assembly:
    """Disjoint instances, side by side, whose arcs are numbered on and can be joined."""

    def __init__(self) -> None:
        self.arcs: list[NumberedArc] = []
        self.double_arcs: list[Pair] = []
        self.forbidden_pairs: list[Pair] = []
        self.joins: list[Pair] = []
        self._vertices = DisjointSets()

    def add(self, part: PBS) -> tuple[int, dict[Vertex, int]]:
        """The new number of the part's first arc, and those of its vertices."""
        first = len(self.arcs)
        number = {vertex: self._vertices.add() for vertex in part.vertices}
        self.arcs += [NumberedArc(number[u], number[v], weight) for u, v, weight in part.arcs]
        self.double_arcs += [(first + a, first + b) for a, b in part.double_arcs]
        self.forbidden_pairs += [(first + a, first + b) for a, b in part.forbidden_pairs]
        return first, number

    def vertex(self, number: int) -> int:
        """What a vertex is called after all joins so far."""
        return self._vertices.find(number)

    def join(self, a: int, b: int) -> None:
        self._vertices.unite(self.arcs[a].tail, self.arcs[b].tail)
        self._vertices.unite(self.arcs[a].head, self.arcs[b].head)
        self.joins.append((a, b))

    def result(self) -> PBS:
        arcs = [(self.vertex(u), self.vertex(v), weight) for u, v, weight in self.arcs]
        return PBS(arcs, self.double_arcs + self.joins, self.forbidden_pairs)


def join(first: PBS, second: PBS, pairs: Iterable[Pair]) -> PBS:
    """Join arc a of `first` to arc b of `second`, for each (a, b). The arcs of `first` come first.

    >>> triangle = PBS([(1, 2, 0), (2, 3, 0), (3, 1, 0)])
    >>> join(triangle, triangle, [(0, 0)]).double_arcs
    ((0, 3),)

    Raises:
        InputError: an arc does not exist, or is in a pair already.
    """
    assembly = Assembly()
    assembly.add(first)
    offset, _ = assembly.add(second)
    for a, b in pairs:
        if not (0 <= a < offset and 0 <= b < len(second.arcs)):
            raise InputError(f"cannot join {a, b}: there is no such arc")
        assembly.join(a, offset + b)
    return assembly.result()
