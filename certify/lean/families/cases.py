"""The certificates of `Arithmetic.lean`: split on what a goal asks next, until it is settled or no point is left."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certify.lean.families.formulas import Expr, Operation, Substituted, Variable, either, negated
from certify.lean.package import NoTheorem
from certify.search.engines.arithmetic.directions import Directions
from certify.search.engines.arithmetic.simplex import solve_relaxation, value_at
from certify.search.engines.budget import Budget
from certify_encodings.arithmetic import Inequality

MAX_CASES = 30_000

_CONSTANT = -1
_Form = dict[int, Fraction | int]
"""The coefficient of each unknown, and the constant, unless they are 0."""


class _Scope(NamedTuple):
    values: Mapping[Variable, Expr]
    outer: "_Scope | None"
    found: dict[Expr, _Form]


@dataclass
class _NeedsSplit(Exception):
    fact: Inequality


@dataclass
class _NeedsQuotient(Exception):
    of: _Form


def _combined(j: Fraction | int, a: _Form, k: Fraction | int, b: _Form) -> _Form:
    return {key: own for key in a.keys() | b.keys() if (own := j * a.get(key, 0) + k * b.get(key, 0))}


def _fact(form: _Form) -> Inequality:
    """That the form is at least 0, with whole coefficients that have no common divisor."""
    terms = sorted((key, own) for key, own in form.items() if key != _CONSTANT)
    divisor = math.gcd(*(own.numerator for _, own in terms))
    scale = Fraction(math.lcm(*(own.denominator for _, own in terms)), divisor)
    bound = math.ceil(-form.get(_CONSTANT, 0) * scale)
    return Inequality(tuple((key, int(own * scale)) for key, own in terms), Fraction(bound))


def _opposite(fact: Inequality) -> Inequality:
    return Inequality(tuple((key, -own) for key, own in fact.terms), 1 - fact.bound)


def _is_constant(form: _Form) -> bool:
    return form.keys() <= {_CONSTANT}


def _bounds(quotient: int, form: _Form) -> list[Inequality]:
    rest = _combined(1, form, -1, {quotient: 1})
    if _is_constant(rest):
        return []
    return [_fact(rest), _opposite(_fact(_combined(1, rest, -1, {_CONSTANT: 1})))]


@dataclass(frozen=True)
class _Part:
    """Of the space. Its unknowns are the variables, and then the quotients. The latest fact is the first."""

    variables: Sequence[Variable]
    quotients: int = 0
    facts: Sequence[Inequality] = field(default=())

    @property
    def width(self) -> int:
        return len(self.variables) + self.quotients

    def given(self, *facts: Inequality, quotients: int = 0) -> "_Part":
        return _Part(self.variables, self.quotients + quotients, (*facts, *self.facts))

    def knows(self, fact: Inequality) -> bool:
        return any(own.terms == fact.terms and own.bound >= fact.bound for own in self.facts)

    def holds(self, condition: Expr, scope: _Scope) -> bool:
        if _is_constant(form := self._linear(condition, scope)):
            return form.get(_CONSTANT, 0) >= 0
        if not self.knows(fact := _fact(form)) and not self.knows(_opposite(fact)):
            raise _NeedsSplit(fact)
        return self.knows(fact)

    def _linear(self, expr: Expr, scope: _Scope) -> _Form:
        if expr not in scope.found:
            chosen = expr
            while isinstance(chosen, Operation) and chosen.head == "ite":
                chosen = chosen.parts[1 if self.holds(chosen.parts[0], scope) else 2]
            scope.found[expr] = self._unconditional(chosen, scope)
        return scope.found[expr]

    def _unconditional(self, expr: Expr, scope: _Scope) -> _Form:
        match expr:
            case Variable() if scope.outer:
                return self._linear(scope.values.get(expr, expr), scope.outer)
            case Variable():
                return {self.variables.index(expr): 1}
            case Substituted(inner, values):
                return self._linear(inner, _Scope(values, scope, {}))
            case Operation("floor", parts):
                return self._floor(self._linear(parts[0], scope))
            case Operation(head, parts):
                a, b = sorted((self._linear(part, scope) for part in parts), key=_is_constant)
                if head == "mul" and not _is_constant(b):
                    raise NoTheorem("a formula multiplies counters or groups with each other; write it without that")
                return _combined(1, a, 1, b) if head == "add" else _combined(b.get(_CONSTANT, 0), a, 0, {})
            case _:
                return {_CONSTANT: expr} if expr else {}

    def _floor(self, form: _Form) -> _Form:
        if _is_constant(form):
            return _combined(math.floor(form.get(_CONSTANT, 0)), {_CONSTANT: 1}, 0, {})
        for quotient in reversed(range(len(self.variables), self.width)):
            bounds = _bounds(quotient, form)
            if all(map(self.knows, bounds)) and (bounds or 0 <= form.get(_CONSTANT, 0) < 1):
                return {quotient: 1}
        raise _NeedsQuotient(form)

    def in_lean(self, constant: Fraction | int, coefficients: Mapping[int, Fraction | int]) -> str:
        unknowns = [*reversed(range(len(self.variables), self.width)), *range(len(self.variables))]
        row = [int(coefficients.get(own, 0)) for own in unknowns]
        while row and not row[-1]:
            row.pop()
        return f"⟨{constant}, {row}⟩"

    def split(self, fact: Inequality, yes: str, no: str) -> str:
        return f"(.split {self.in_lean(-fact.bound, dict(fact.terms))} {yes} {no})"


def is_true(condition: Expr, values: Mapping[Variable, Expr]) -> bool:
    """The values are numbers, and there is one for each variable."""
    return _Part(()).holds(Substituted(condition, values), _Scope({}, None, {}))


class CaseSearch:
    """It counts the cases of all goals, to refuse what Lean could not check in time."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables, self.budget, self.count = variables, Budget(), 0
        self._emptiness: dict[tuple[int, Sequence[Inequality]], str | None] = {}

    def cases_for(self, goal: Expr, given: Expr) -> str:
        return self._cases(either(goal, negated(given)), _Part(self.variables))

    def _count(self) -> None:
        self.count += 1
        if self.count > MAX_CASES:
            raise NoTheorem(f"the induction falls into more than {MAX_CASES:,} cases, which is too many for Lean")

    def _cases(self, goal: Expr, part: _Part) -> str:
        self._count()
        try:
            holds = part.holds(goal, _Scope({}, None, {}))
        except _NeedsSplit as needed:
            sides = part.given(needed.fact), part.given(_opposite(needed.fact))
            return part.split(needed.fact, *(self._why_empty(own) or self._cases(goal, own) for own in sides))
        except _NeedsQuotient as needed:
            divisor = math.lcm(*(own.denominator for own in needed.of.values()))
            whole = _combined(divisor, needed.of, 0, {})
            rest = self._cases(goal, part.given(*_bounds(part.width, needed.of), quotients=1))
            return f"(.quotient {part.in_lean(whole.get(_CONSTANT, 0), whole)} {divisor} {rest})"
        if not holds:
            raise RuntimeError("a condition of the induction fails, though its certificate was accepted")
        return ".settled"

    def _why_empty(self, part: _Part) -> str | None:
        """None if the part has a whole point."""
        if (key := (part.quotients, part.facts)) not in self._emptiness:
            self._emptiness[key] = self._branched(part, Directions(part.facts, [True] * part.width, self.budget))
        return self._emptiness[key]

    def _branched(self, part: _Part, directions: Directions) -> str | None:
        point, factors = solve_relaxation(part.facts, self.budget)
        if factors is not None:
            return f"(.empty {[factors.get(i, 0) for i in range(max(factors) + 1)]})"
        if all(own.plain.denominator == 1 for own in point.values()):
            return None
        # Without a point, the first way gives just the bounded forms. Where all are whole, there is a whole point.
        for form in directions.ways[0](part.facts, {}):
            if (value := value_at(form.items(), point).plain).denominator > 1:
                self._count()
                fact = _fact({**form, _CONSTANT: -math.ceil(value)})
                yes = self._branched(part.given(fact), directions)
                no = yes and self._branched(part.given(_opposite(fact)), directions)
                return part.split(fact, yes, no) if yes and no else None
        return None
