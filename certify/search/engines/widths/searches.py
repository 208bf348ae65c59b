"""Exact searches over vertex sets, which leave the record that `certify.checker.searches` replays."""

from collections.abc import Iterator
from typing import Any

from certify.search.engines.budget import Budget, OutOfBudget
from reductions.problems.graphs import Graph, components_within, members, reach

_MOST_STATES = 3_000_000
_Left = list[tuple[int, int]]  # vertices, each with the set of itself and its neighbours
_Frame = tuple[int, int, int, list[int], Iterator[int], _Left]


class PathwidthSearch:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.neighbours, self.budget = graph.neighbour_masks(), budget
        self.everything = (1 << len(self.neighbours)) - 1
        self.closed = [(v, others | 1 << v) for v, others in enumerate(self.neighbours)]
        self.record: list[list[Any]] = []

    def within(self, width: int) -> list[int] | None:
        """An order of that width. If there is none, `steps` shows it."""
        self.record, dead = [], set[int]()
        path = [self._enter(0, 0, [], self.closed, width)]
        while path:
            if self.budget.spent or len(dead) > _MOST_STATES:
                raise OutOfBudget
            first, placed, around, moves, choices, left = path[-1]
            if placed == self.everything:
                return [v for frame in path for v in frame[3]]
            v = None if placed in dead else next((v for v in choices if placed | 1 << v not in dead), None)
            if v is None:
                self.record.append(["dead", first, moves[1:] if first else moves])
                dead |= {first, placed}
                path.pop()
            else:
                rest = left[:]
                rest.remove(self.closed[v])
                path.append(self._enter(placed | 1 << v, around | self.closed[v][1], [v], rest, width))
        return None

    def _enter(self, first: int, around: int, moves: list[int], left: _Left, width: int) -> _Frame:
        """Make all free moves. What remains are the moves that widen the border, gentlest first."""
        placed, unseen = first, self.everything ^ around
        while True:
            before, kept = unseen, []
            for own in left:
                if (fresh := own[1] & unseen).bit_count() > 1:
                    kept.append(own)
                else:
                    placed, unseen = placed | 1 << own[0], unseen ^ fresh
                    moves.append(own[0])
            left = kept
            if unseen == before:
                around = self.everything ^ unseen
                most = width + 1 - (around ^ placed).bit_count()
                growth = [((own & unseen).bit_count(), v) for v, own in left] if most > 1 else []
                return first, placed, around, moves, (v for more, v in sorted(growth) if more <= most), left

    def steps(self) -> list[list[Any]]:
        return self.record


class TreedepthSearch:
    """Facts have the form: this connected set has tree-depth at least k.

    A fact found below one root also rules out every other root that it avoids, so small facts are sought.
    """

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.neighbours, self.budget = graph.neighbour_masks(), budget
        self.facts: list[tuple[int, int, list[int]]] = []
        self.deep: dict[tuple[int, int], int] = {}
        self.shallow: dict[int, tuple[int, int]] = {}  # a depth that suffices, and the root for it
        self.by_depth: dict[int, _SubsetIndex] = {}
        self.last = 0

    def within(self, depth: int) -> list[int] | None:
        """An order of roots that gives that depth. If there is none, `steps` shows it."""
        todo, order = list(components_within(self.neighbours, (1 << len(self.neighbours)) - 1)), []
        for part in todo:
            if (fact := self._at_least(part, depth + 1)) is not None:
                self.last = fact
                return None
        for part in todo:
            if part in self.shallow:
                order.append(self.shallow[part][1])
                todo += components_within(self.neighbours, part ^ 1 << order[-1])
            else:
                order += members(part)
        return order

    def _at_least(self, part: int, k: int) -> int | None:
        if part.bit_count() < k or self.shallow.get(part, (k,))[0] < k:
            return None
        if (part, k) in self.deep:
            return self.deep[part, k]
        if self.budget.spent or len(self.deep) + len(self.shallow) > _MOST_STATES:
            raise OutOfBudget
        neighbours = self.neighbours
        if k <= 2:
            v = next(members(part))
            return self._fact(part, 1 << v | (1 << next(members(neighbours[v] & part)) if k == 2 else 0), k, [])
        degree = {v: (neighbours[v] & part).bit_count() for v in members(part)}
        by_degree = sorted(degree, key=degree.__getitem__, reverse=True)
        if degree[by_degree[-1]] >= k - 1:
            return self._fact(part, part, k, [])
        index = self.by_depth.setdefault(k - 1, _SubsetIndex(len(neighbours)))
        roots, union, reasons = part, 0, []
        for v in by_degree:
            if not roots >> v & 1:
                continue
            rest = part ^ 1 << v
            fact = index.best_within(rest, roots)
            if fact is None:
                pieces = sorted(components_within(self.neighbours, rest), key=int.bit_count)
                fact = next((f for piece in pieces if (f := self._at_least(piece, k - 1)) is not None), None)
            if fact is None:
                self.shallow[part] = k - 1, v
                return None
            reasons.append(fact)
            roots &= self.facts[fact][0]
            union |= self.facts[fact][0]
        return self._fact(part, self._connected(union, part), k, reasons)

    def _connected(self, union: int, part: int) -> int:
        """A connected set between the two."""
        if reach(self.neighbours, union & -union, union) == union:
            return union
        for v in members(part ^ union):
            if part >> v & 1 and not union & ~(smaller := reach(self.neighbours, union & -union, part ^ 1 << v)):
                part = smaller
        return part

    def _fact(self, part: int, witness: int, k: int, reasons: list[int]) -> int:
        if (witness, k) not in self.deep:
            self.deep[witness, k] = len(self.facts)
            self.by_depth.setdefault(k, _SubsetIndex(len(self.neighbours))).add(witness, len(self.facts))
            self.facts.append((witness, k, reasons))
        self.deep[part, k] = self.deep[witness, k]
        return self.deep[part, k]

    def steps(self) -> list[list[Any]]:
        needed = {self.last}
        for i in range(self.last, -1, -1):
            if i in needed:
                needed.update(self.facts[i][2])
        number = {old: new for new, old in enumerate(sorted(needed))}
        return [["deep", *self.facts[i][:2], [number[j] for j in self.facts[i][2]]] for i in number]


class _SubsetIndex:
    """Sets, searchable by a superset. For each vertex, one integer has a bit for every set that lacks it."""

    def __init__(self, size: int) -> None:
        self.everything = (1 << size) - 1
        self.lacking = [0] * size
        self.facts: list[int] = []

    def add(self, vertices: int, fact: int) -> None:
        bit = 1 << len(self.facts)
        for v in members(self.everything ^ vertices):
            self.lacking[v] |= bit
        self.facts.append(fact)

    def best_within(self, vertices: int, avoid: int) -> int | None:
        """A set within `vertices`, chosen greedily to have little in common with `avoid`."""
        found, lacking = -1, self.lacking
        for v in members(self.everything ^ vertices):
            if not (found := found & lacking[v]):
                return None
        for v in members(avoid & vertices):
            found = found & lacking[v] or found
        return self.facts[found.bit_length() - 1]
