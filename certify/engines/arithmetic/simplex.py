"""The simplex method in exact fractions, for the few inequalities of one conflict."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.engines.budget import Budget
from certify_encodings.arithmetic import Inequality

Row = dict[int, Fraction]


class Amount(NamedTuple):
    """A number, plus a multiple of something smaller than any number. That states a strict bound."""

    plain: Fraction
    tiny: Fraction

    def plus(self, factor: Fraction, other: "Amount") -> "Amount":
        return Amount(self.plain + factor * other.plain, self.tiny + factor * other.tiny)


class Relaxed(NamedTuple):
    """A point, or else multipliers by which some of the inequalities add up to a contradiction."""

    point: dict[int, Amount]
    multipliers: dict[int, int] | None = None


_ZERO = Amount(Fraction(0), Fraction(0))


def solve_relaxation(inequalities: Sequence[Inequality], budget: Budget) -> Relaxed:
    """Variable ~i is the left side of inequality i. Bland's rule picks the pivots, so the method ends."""
    rows = {~i: {unknown: Fraction(c) for unknown, c in own.terms} for i, own in enumerate(inequalities)}
    bounds = {~i: Amount(own.bound, Fraction(own.is_strict)) for i, own in enumerate(inequalities)}
    unknowns = {unknown for row in rows.values() for unknown in row}
    values = dict.fromkeys([*rows, *unknowns], _ZERO)
    while low := [variable for variable in rows if variable < 0 and values[variable] < bounds[variable]]:
        budget.require_time()
        leaving = max(low)
        row = rows.pop(leaving)
        entering = max((variable for variable, c in row.items() if variable >= 0 or c > 0), default=None)
        if entering is None:  # every other inequality in the row is tight, and pulls it down
            factors = {~leaving: Fraction(1)} | {~variable: -c for variable, c in row.items()}
            scale = math.lcm(*(factor.denominator for factor in factors.values()))
            return Relaxed({}, {i: int(factor * scale) for i, factor in factors.items()})
        shortfall, pivot = bounds[leaving].plus(Fraction(-1), values[leaving]), row.pop(entering)
        solved = {variable: -c / pivot for variable, c in row.items()} | {leaving: 1 / pivot}
        values[leaving], values[entering] = bounds[leaving], values[entering].plus(1 / pivot, shortfall)
        for variable, other in rows.items():
            if factor := other.pop(entering, None):
                values[variable] = values[variable].plus(factor / pivot, shortfall)
                add_multiple(other, factor, solved)
        rows[entering] = solved
    return Relaxed({unknown: values[unknown] for unknown in unknowns})


def add_multiple(row: Row, factor: Fraction, other: Row) -> None:
    for variable, coefficient in other.items():
        if total := row.get(variable, 0) + factor * coefficient:
            row[variable] = total
        else:
            row.pop(variable, None)
