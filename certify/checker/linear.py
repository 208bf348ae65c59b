"""The linear proof system: a refutation of rows over bounded, non-negative integer variables.

docs/certificates.md specifies the rules and argues their soundness.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.checker.rejection import Rejection, fields, indices, integer, integers
from certify_encodings.linear import Row, row_of
from reductions.errors import brief

if TYPE_CHECKING:
    from certify_encodings.route_system import RouteSystem

MAX_BITS = 1024
_LONG_ROW = 16
_RIGHT_SIDE = -1  # among the variables of a row


class OpenSplit(NamedTuple):
    first_row: int  # of the side that is being refuted
    other_side: Row


class LinearProof:
    """The state of a replay. Rows are numbered: the premises, then x_j <= upper_j for each j, then the rest."""

    def __init__(self, premises: Sequence[Row], upper: Sequence[int], routes: "RouteSystem | None" = None) -> None:
        self.upper, self.routes = upper, routes
        self.bounds = range(len(premises), len(premises) + len(upper))  # few are used, so `row` makes them on demand
        self.rows: list[Row | None] = [*premises, *[None] * len(upper)]  # else None once its branch is closed
        self.pending: list[OpenSplit] = []
        self.odd_parts: dict[int, set[int]] = {}  # of equations, which no branch retires
        self.last_odd = set[int](), set[int]()  # some of those equations, and the odd part of their sum
        self.grouped: dict[int, list[tuple[int, list[int]]]] = {}  # long rows have few different coefficients
        self.finished = False

    def apply(self, step: list[Any]) -> None:
        if self.finished:
            raise Rejection("the proof goes on after its last branch is closed")
        rule, arguments = step[0], step[1:]
        if rule == "odd":
            self.rows.append(self.odd(*fields(arguments, 1, "the arguments of odd")))
        elif rule == "round":
            self.rows.append(self.round(*fields(arguments, 3, "the arguments of round")))
        elif rule == "leave":
            self.rows.append(self.leave(*fields(arguments, 3, "the arguments of leave")))
        elif rule == "split":
            self.split(*fields(arguments, 3, "the arguments of split"))
        elif rule == "close":
            self.close(*fields(arguments, 2, "the arguments of close"))
        else:
            raise Rejection(f"there is no rule {brief(rule)} in the linear proof system")

    def row(self, number: int) -> Row:
        if (row := self.rows[number]) is not None:
            return row
        if number not in self.bounds:
            raise Rejection(f"row {number} is used outside the branch that it was derived in")
        j = number - self.bounds.start
        return Row((j,), (-1,), -self.upper[j])

    def combine(self, numbers: object, multipliers: object, total: list[int] | dict[int, int]) -> int:
        """Add multiples of rows into `total`, which is indexed by variable. Return their bound."""
        used = indices(numbers, len(self.rows), "the row numbers")
        factors = integers(fields(multipliers, len(used), "the multipliers"), "the multipliers")
        bound = 0
        for number, factor in zip(used, factors):
            row = self.row(number)
            if factor < 0 and not row.is_equation:
                raise Rejection(f"the inequality in row {number} has the negative multiplier {factor}")
            bound += factor * row.bound
            if len(row.variables) < _LONG_ROW:
                for j, coefficient in zip(row.variables, row.coefficients):
                    total[j] += factor * coefficient
                continue
            if number not in self.grouped:
                self.grouped[number] = _by_coefficient(row)
            for coefficient, variables in self.grouped[number]:
                amount = factor * coefficient
                for j in variables:
                    total[j] += amount
        return bound

    def round(self, divisor: object, numbers: object, multipliers: object) -> Row:
        """Divide a combination and round up: the variables are non-negative integers."""
        if (d := integer(divisor, "the divisor")) < 1:
            raise Rejection(f"the divisor {d} is not positive")
        total: dict[int, int] = defaultdict(int)
        bound = self.combine(numbers, multipliers, total)
        if max(map(abs, [bound, *total.values()])).bit_length() > MAX_BITS:
            raise Rejection(f"a number in the derived row is past the limit of {MAX_BITS} bits")
        return row_of(((j, _rounded_up(c, d)) for j, c in total.items() if c), _rounded_up(bound, d))

    def odd(self, numbers: object) -> Row:
        """If equations add up to an odd number, some variable with an odd coefficient is at least 1."""
        listed = indices(numbers, len(self.rows), "the row numbers")
        for number in filterfalse(self.odd_parts.__contains__, listed):
            if not (row := self.row(number)).is_equation:
                raise Rejection(f"row {number} is not an equation")
            odd_terms = zip([*row.variables, _RIGHT_SIDE], [*row.coefficients, row.bound])
            self.odd_parts[number] = {j for j, c in odd_terms if c % 2}
        if len(summed := set(listed)) < len(listed):
            summed = {number for number, times in Counter(listed).items() if times % 2}
        total = self._odd_part_of(summed)
        if _RIGHT_SIDE not in total:
            raise Rejection("the set is even, not odd")
        return Row(list(total - {_RIGHT_SIDE}), [1] * (len(total) - 1), 1)

    def _odd_part_of(self, equations: set[int]) -> set[int]:
        """Large sets are mostly nested, so their sum goes on from the last one. Modulo 2, to add is to take away."""
        before, total = self.last_odd
        if len(changed := equations ^ before) >= len(equations):
            changed, total = equations, set()
        for part in map(self.odd_parts.__getitem__, changed):
            total ^= part
        self.last_odd = equations, total
        return total

    def leave(self, nodes: object, inner: object, outer: object) -> Row:
        """A connectivity cut: a closed walk that is both inside and outside a set of nodes leaves it."""
        if self.routes is None:
            raise Rejection("the rule leave is only for the encoding of routes")
        services = indices([inner, outer], len(self.routes.services), "the services")
        if self.routes.root not in services:  # the rule would hold all the same, but would have no export
            raise Rejection(f"one of the two services must be the root, {self.routes.root}")
        return self.routes.connectivity_cut(indices(nodes, len(self.routes.layout.vertex_of), "the nodes"), *services)

    def split(self, variables: object, coefficients: object, value: object) -> None:
        """An integer is at most `value`, or at least `value` + 1. The first case comes first."""
        js = indices(variables, len(self.upper), "the variables")
        cs = integers(fields(coefficients, len(js), "the coefficients"), "the coefficients")
        k = integer(value, "the value of the split")
        self.pending.append(OpenSplit(len(self.rows), row_of(zip(js, cs), k + 1)))
        self.rows.append(row_of(zip(js, (-c for c in cs)), -k))

    def close(self, numbers: object, multipliers: object) -> None:
        """A combination that no point between the bounds satisfies ends the current branch."""
        total = [0] * len(self.upper)
        bound = self.combine(numbers, multipliers, total)
        most = sum([c * u for c, u in zip(total, self.upper) if c > 0])
        if most >= bound:
            raise Rejection("the combination is no contradiction, so the branch stays open")
        if self.pending:
            first, other_side = self.pending.pop()
            for number in range(first, len(self.rows)):
                self.rows[number] = None
                self.grouped.pop(number, None)
            self.rows.append(other_side)
        else:
            self.finished = True


def _by_coefficient(row: Row) -> list[tuple[int, list[int]]]:
    groups = defaultdict(list)
    for j, coefficient in zip(row.variables, row.coefficients):
        groups[coefficient].append(j)
    return list(groups.items())


def _rounded_up(number: int, divisor: int) -> int:
    return -(-number // divisor)


def refute(
    premises: Sequence[Row], upper: Sequence[int], steps: Iterable[list[Any]], routes: "RouteSystem | None" = None
) -> None:
    """Return only if the steps show that no integer point within the bounds satisfies the premises."""
    proof = LinearProof(premises, upper, routes)
    for step in steps:
        proof.apply(step)
    if not proof.finished:
        raise Rejection(f"a branch is missing: the proof ends with {len(proof.pending) + 1} open")
