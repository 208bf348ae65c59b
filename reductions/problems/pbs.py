"""The input of Properly Balanced Subgraph (Section 2 of the paper)."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from reductions.errors import InputError
from reductions.values import Vertex, as_integer, as_list, as_record, as_vertex, fingerprint

Pair = tuple[int, int]


class Arc(NamedTuple):
    tail: Vertex
    head: Vertex
    weight: int = 0


class PBS:
    """A directed multigraph with integer weights, double arcs and forbidden pairs.

    Pairs name arcs by their index. A subgraph is a set of indices.

    >>> problem = PBS([("u", "v", -1), ("v", "u", 0)], forbidden_pairs=[(0, 1)])
    >>> problem.fault({0, 1})
    'it has both arcs of the forbidden pair (0, 1)'

    Raises:
        InputError: a double arc is not parallel, a forbidden pair is not reversed, or two pairs overlap.
    """

    def __init__(
        self,
        arcs: Iterable[Sequence[object]] = (),
        double_arcs: Iterable[Sequence[int]] = (),
        forbidden_pairs: Iterable[Sequence[int]] = (),
    ) -> None:
        found = []
        for i, arc in enumerate(as_list(arcs, "arcs")):
            place = f"arcs[{i}]"
            u, v, weight = as_record(arc, (3,), "[u, v, weight]", place)
            found.append(Arc(as_vertex(u, place), as_vertex(v, place), as_integer(weight, place)))
        self.arcs = tuple(found)
        self.vertices = tuple(dict.fromkeys(v for arc in found for v in arc[:2]))
        paired: dict[int, str] = {}
        self.double_arcs = self._pairs(double_arcs, "double_arcs", paired)
        self.forbidden_pairs = self._pairs(forbidden_pairs, "forbidden_pairs", paired)

    def _pairs(self, pairs: Iterable[Sequence[int]], name: str, paired: dict[int, str]) -> tuple[Pair, ...]:
        found = []
        for i, pair in enumerate(as_list(pairs, name)):
            place = f"{name}[{i}]"
            a, b = (as_integer(x, place) for x in as_record(pair, (2,), "two arc indices", place))
            if a == b:
                raise InputError(f"{place}: arc {a} is paired with itself")
            for index in (a, b):
                if not 0 <= index < len(self.arcs):
                    raise InputError(f"{place}: there is no arc {index}")
                if index in paired:
                    raise InputError(f"{place}: pairs may not overlap, but arc {index} is in {paired[index]}")
                paired[index] = place
            if name == "double_arcs" and self.arcs[a][:2] != self.arcs[b][:2]:
                raise InputError(f"{place}: arcs {a} and {b} are not parallel")
            if name == "forbidden_pairs" and self.arcs[a][:2] != self.arcs[b][1::-1]:
                raise InputError(f"{place}: arc {b} is not arc {a} reversed")
            found.append((a, b))
        return tuple(found)

    def weight(self, subgraph: Iterable[int]) -> int:
        return sum(self.arcs[i].weight for i in subgraph)

    def imbalance(self, subgraph: Iterable[int]) -> dict[Vertex, int]:
        """Out-degree minus in-degree, where it is not 0."""
        surplus: Counter[Vertex] = Counter()
        for i in subgraph:
            surplus[self.arcs[i].tail] += 1
            surplus[self.arcs[i].head] -= 1
        return {vertex: amount for vertex, amount in surplus.items() if amount}

    def broken_pair(self, subgraph: Collection[int]) -> str | None:
        chosen = set(subgraph)
        for a, b in self.double_arcs:
            if (a in chosen) != (b in chosen):
                return f"it has just one arc of the double arc {a, b}"
        for a, b in self.forbidden_pairs:
            if a in chosen and b in chosen:
                return f"it has both arcs of the forbidden pair {a, b}"
        return None

    def fault(self, subgraph: Collection[int]) -> str | None:
        """Why the subgraph is not properly balanced, or None if it is."""
        if len(set(subgraph)) != len(subgraph) or not all(0 <= i < len(self.arcs) for i in subgraph):
            return "it repeats an arc, or names one that does not exist"
        for vertex in self.imbalance(subgraph):
            return f"it is not balanced at vertex {vertex!r}"
        return self.broken_pair(subgraph)

    def require_balanced(self, subgraph: Collection[int]) -> None:
        if fault := self.fault([as_integer(i, "the subgraph") for i in as_list(subgraph, "the subgraph")]):
            raise InputError(f"not a properly balanced subgraph: {fault}")

    def require_solution(self, subgraph: Collection[int]) -> None:
        self.require_balanced(subgraph)
        if self.weight(subgraph) >= 0:
            raise InputError("the weight of the subgraph is not negative")

    def fingerprint(self) -> str:
        return fingerprint("pbs", self.arcs, self.double_arcs, self.forbidden_pairs)

    def __repr__(self) -> str:
        return f"PBS({[tuple(a) for a in self.arcs]}, {list(self.double_arcs)}, {list(self.forbidden_pairs)})"
