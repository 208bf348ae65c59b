"""Search for the trees and points that `Certify.Arcs` checks, and write them in Lean."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from certify.lean.arcs.systems import Form, State, System, directions
from certify.lean.package import NoTheorem
from certify.lean.text import number
from certify.search.engines.arithmetic.simplex import solve_relaxation
from certify.search.engines.budget import Budget
from certify_encodings.arithmetic import Inequality
from certify_encodings.cover_system import Covers
from reductions.expressions.affine import Affine, Direction, Ranges
from reductions.problems.connectivity import strong_components
from reductions.problems.mixed_graph import Link
from reductions.values import Vertex

MAX_WORK, MAX_DEPTH = 500_000, 200
_WORK_OF_A_SOLUTION = 5  # in cases

Point = Mapping[int, Fraction]


class _Solved(Exception):
    """The rows have an integer point."""

    def __init__(self, point: Point) -> None:
        self.point = point


class Search:
    """All searches for one gadget share the limit on work: the rows of all cases, which the kernel's time follows."""

    def __init__(self, system: System) -> None:
        self.system, self._work = system, 0

    def tree(self, rows: list[Form], listed: Sequence[State] = ()) -> str:
        """Where the rows hold, the state is listed."""
        try:
            return self._by_state(rows, self.system.state, listed)
        except _Solved:
            raise RuntimeError("a solution contradicts the verdict") from None

    def bounds(self, rows: list[Form], claimed: Affine, ranges: Ranges, listed: Sequence[State] = ()) -> str:
        """Where the rows hold, the state is listed or the cost is at least as claimed."""
        margins = (self.system.margin(claimed, direction) for direction in directions(ranges))
        return lean_list([self.tree([margin.affine(-1, -1), *rows], listed) for margin in margins])

    def cheapest(self, state: State, claimed: Affine, ranges: Ranges) -> str:
        """Solutions that between them have the claimed cost for all parameters."""
        points = (self.point(state, claimed, at) for at in ranges.inner_points)
        return lean_list(list(dict.fromkeys(points)))

    def point(self, state: State, most: Affine | None = None, at: Direction | None = None) -> str:
        limit = [] if most is None or at is None else [self.system.margin(most, at).affine(-1, 0)]
        self._work += _WORK_OF_A_SOLUTION * len(self.system.rows)
        try:
            self._refutation(limit + self.system.rows_at(state), [])
        except _Solved as solved:
            return digits({j: int(value) for j, value in solved.point.items()})
        raise RuntimeError("a solution that the verdict needs does not exist")

    def _by_state(self, rows: list[Form], watched: Sequence[Form], listed: Sequence[State]) -> str:
        if not listed:
            return self._refutation(rows, [])
        if not watched:
            return ".listed"
        values, form = sorted({state[0] for state in listed}), watched[0]
        value = values[len(values) // 2]
        below = self._by_state([form.affine(-1, value - 1), *rows], watched, [s for s in listed if s[0] < value])
        equal = self._by_state(form.equals(value) + rows, watched[1:], [s[1:] for s in listed if s[0] == value])
        above = self._by_state([form.affine(1, -value - 1), *rows], watched, [s for s in listed if s[0] > value])
        return f".next {number(value)} ({below}) ({equal}) ({above})"

    def _refutation(self, rows: list[Form], splits: list[Form]) -> str:
        if (opposite := _opposite(rows)) is not None:
            return _sum(rows, {0: 1, opposite: 1})
        self._work += len(rows)
        if self._work > MAX_WORK or len(splits) > MAX_DEPTH:
            raise NoTheorem(
                f"the gadget is too large for Lean: the cases of its proof have over {MAX_WORK:,} rows in all, or "
                f"are nested over {MAX_DEPTH} deep"
            )
        inequalities = [Inequality(tuple(row.terms.items()), Fraction(-row.constant)) for row in rows]
        relaxed = solve_relaxation(inequalities, Budget())
        if relaxed.multipliers is not None:
            return _sum(rows, relaxed.multipliers)
        point = {j: amount.plain for j, amount in relaxed.point.items()}
        form = next((own for own in self._splits(point) if own not in splits), None)
        if form is None:
            raise _Solved(point)
        negative, other = (self._refutation([row, *rows], [*splits, form]) for row in (form.affine(-1, -1), form))
        terms = ", ".join(f"({c}, {j})" for j, c in form.terms.items())
        return f".split ⟨{form.constant}, [{terms}]⟩ ({negative}) ({other})"

    def _splits(self, point: Point) -> Iterator[Form]:
        """Forms whose values at the point are between -1 and 0, best first."""
        fractional = [j for j in sorted(point) if point[j].denominator > 1]
        if fractional and (covers := self.system.covers):
            yield from _odd_cuts(covers, point)
            # Once each edge has a direction, what is left is a flow, whose bounds need no branching.
            yield from (Form(-1, {j: 1}) for j in fractional if max(point[j], point[j ^ 1]) < 1)
        yield from (Form(-math.ceil(point[j]), {j: 1}) for j in fractional)


def _sum(rows: Sequence[Form], multipliers: Mapping[int, int]) -> str:
    """The library counts a term for each end of a loop, which the rows here omit; 32 spare bits allow for that."""
    size = sum(own * (1 + sum(map(abs, rows[i].terms.values()))) for i, own in multipliers.items())
    return f".sum {64 * math.ceil((size.bit_length() + 32) / 64)} {digits(multipliers)}"


def _opposite(rows: Sequence[Form]) -> int | None:
    """A row that contradicts the first one by itself."""
    negated = rows[0].affine(-1, 0)
    return next((i for i, row in enumerate(rows) if row.terms == negated.terms and row[0] < negated[0]), None)


def _odd_cuts(covers: Covers, point: Point) -> Iterator[Form]:
    """The departures from a set of vertices, if they are fractional though each link that leaves it is passed once."""
    vertices = [*covers.terminals, *covers.inner]
    repeated = (link for i, link in enumerate(covers.links) if point[2 * i] + point[2 * i + 1] > 1)
    root = strong_components((Link(0, link.tail, link.head, 0, 0) for link in repeated), ignore_directions=True)
    sides: dict[Vertex, set[Vertex]] = defaultdict(set)
    for vertex in vertices:
        sides[root.get(vertex, vertex)].add(vertex)
    for side in sides.values():
        ends = ((link.tail in side, link.head in side) for link in covers.links)
        leaving = [2 * i + has_head for i, (has_tail, has_head) in enumerate(ends) if has_tail != has_head]
        if (departures := sum((point[j] for j in leaving), Fraction())).denominator == 2:
            yield Form(-math.ceil(departures), dict.fromkeys(leaving, 1))


def digits(numbers: Mapping[int, int]) -> str:
    """Natural numbers, by their places, as `Digits`."""
    base = max([1, *numbers.values()]) + 1
    return f"⟨{base}, {sum(own * base**place for place, own in numbers.items()):#x}⟩"


def lean_list(items: Sequence[str]) -> str:
    return "[" + ",\n    ".join(items) + "]"
