"""The clauses that linear arithmetic makes true, each with the step that proves it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from certify.engines.arithmetic.directions import IntegerForm, bounded_forms
from certify.engines.arithmetic.simplex import Amount, solve_relaxation
from certify.engines.budget import Budget, OutOfBudget
from certify_encodings.arithmetic import Arithmetic

_MOST_BRANCHES = 20_000  # for one conflict
_MOST_BITS = 14_000  # Python reads and writes 4,300 digits


def _require_writable(numbers: Iterable[int]) -> None:
    if any(number.bit_length() > _MOST_BITS for number in numbers):
        raise OutOfBudget


class Lemmas:
    """It changes `arithmetic` just as the checker will, step for step."""

    def __init__(self, arithmetic: Arithmetic, budget: Budget) -> None:
        self.arithmetic, self.budget = arithmetic, budget
        self.steps: list[list[Any]] = []

    def _add(self, multipliers: dict[int, int]) -> None:
        """These literals cannot all hold."""
        _require_writable(multipliers.values())
        clause = [-literal for literal in multipliers]
        self.steps.append(["farkas", clause, list(multipliers.values())])
        self.arithmetic.cnf.add(*clause)

    def order_bounds(self) -> None:
        """Of two bounds on one sum, the higher implies the lower."""
        atoms, by_sum = self.arithmetic.atoms, defaultdict(list)
        for variable, atom in atoms.items():
            by_sum[atom.terms].append(variable)
        for variables in by_sum.values():
            for lower, higher in pairwise(sorted(variables, key=lambda own: (atoms[own].bound, atoms[own].is_strict))):
                self._add({higher: 1, -lower: 1})

    def refute(self, literals: list[int]) -> list[int]:
        """Add lemmas by which these literals contradict each other. Return those that are needed."""
        needed: set[int] = set()
        forms: list[IntegerForm] | None = None
        open_branches: list[list[int]] = [[]]
        for _ in range(_MOST_BRANCHES):
            if not open_branches:
                return [literal for literal in literals if literal in needed]
            assumed = literals + (branches := open_branches.pop())
            inequalities = [self.arithmetic.meaning(literal) for literal in assumed]
            point, multipliers = solve_relaxation(inequalities, self.budget)
            if multipliers is not None:
                self._add({assumed[i]: factor for i, factor in multipliers.items()})
                needed.update(assumed[i] for i in multipliers)
                continue
            if forms is None:
                is_integer = self.arithmetic.is_integer
                forms = bounded_forms(inequalities, is_integer, self.budget)
                forms += [{unknown: 1} for unknown in sorted(point) if is_integer[unknown]]
            above = self._branch(forms, point)
            open_branches += [[*branches, above], [*branches, -above]]
        raise OutOfBudget

    def _branch(self, forms: list[IntegerForm], point: dict[int, Amount]) -> int:
        for form in forms:
            value = sum(c * point[unknown].plain for unknown, c in form.items())
            tiny = sum(c * point[unknown].tiny for unknown, c in form.items())
            if value.denominator > 1 or tiny:
                bound = math.floor(value) + 1 if tiny > 0 else math.ceil(value)
                _require_writable([bound, *form.values()])
                self.steps.append(["atom", list(form), list(form.values()), bound])
                return self.arithmetic.atom(form.items(), Fraction(bound))
        raise OutOfBudget  # what was said to conflict does not, or not visibly
