"""The formulas of `Expr.lean`, built just as Lean builds them, and the terms of `Terms.lean` that stand for them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from certify.lean.expressions import Notation, Sort, tidied
from reductions.expressions.terms import Term, Value, evaluate


class Variable(NamedTuple):
    kind: str
    number: int

    def __str__(self) -> str:
        return f".{self.kind} {self.number}"


@dataclass(frozen=True, eq=False)
class Operation:
    head: str
    parts: tuple["Expr", ...]


@dataclass(frozen=True, eq=False)
class Substituted:
    """The variables that `values` lacks stay."""

    inner: "Expr"
    values: Mapping[Variable, "Expr"]


Expr = int | Fraction | Variable | Operation | Substituted
"""A number; or a condition, which holds if it is at least 0."""


def add(a: Expr, b: Expr) -> Expr:
    return Operation("add", (a, b))


def mul(a: Expr, b: Expr) -> Expr:
    return Operation("mul", (a, b))


def sub(a: Expr, b: Expr) -> Expr:
    return add(a, mul(-1, b))


def floor(a: Expr) -> Expr:
    return Operation("floor", (a,))


def ite(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    return Operation("ite", (condition, then, otherwise))


def at_most(a: Expr, b: Expr) -> Expr:
    return sub(b, a)


def negated(a: Expr) -> Expr:
    return ite(a, -1, 0)


def both(a: Expr, b: Expr) -> Expr:
    return ite(a, b, -1)


def either(a: Expr, b: Expr) -> Expr:
    return ite(a, 0, b)


def implies(a: Expr, b: Expr) -> Expr:
    return ite(a, b, 0)


def iff(a: Expr, b: Expr) -> Expr:
    return ite(a, b, negated(b))


def equal(a: Expr, b: Expr) -> Expr:
    return both(at_most(a, b), at_most(b, a))


def every(parts: Iterable[Expr]) -> Expr:
    return _from_the_right(both, [*parts, 0])


def some(parts: Iterable[Expr]) -> Expr:
    return _from_the_right(either, [*parts, -1])


def _from_the_right(join: Callable[[Expr, Expr], Expr], parts: Sequence[Expr]) -> Expr:
    return reduce(lambda rest, part: join(part, rest), reversed(parts))


_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "add": add,
    "sub": sub,
    "mul": mul,
    "neg": lambda a: mul(-1, a),
    "min": lambda a, b: ite(at_most(a, b), a, b),
    "max": lambda a, b: ite(at_most(a, b), b, a),
    "abs": lambda a: ite(a, a, mul(-1, a)),
    "natAbs": lambda a: ite(a, a, mul(-1, a)),
    "floor": floor,
    "cast": lambda a: a,
    "ite": ite,
    "le": at_most,
    "lt": lambda a, b: negated(at_most(b, a)),
    "eq": equal,
    "not": negated,
    "and": both,
    "or": either,
    "iff": iff,
}
_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul"}
_COMPARISONS = {"=": "eq", "!=": "eq", "<=": "le", ">=": "le", "<": "lt", ">": "lt"}


class Formula(NamedTuple):
    """A `Term` or a `Condition` in Lean, and its `expr`."""

    text: str
    expr: Expr


def _applied(name: str, *parts: Formula) -> Formula:
    space = "Condition" if name in ("not", "and", "or", "iff") else "Term"
    text = " ".join(part.text for part in parts)
    return Formula(f"({space}.{name} {text})", _OPERATIONS[name](*(part.expr for part in parts)))


class Formulas:
    """It follows `Notation` operator by operator, so that its terms unfold to what the statement says."""

    def __init__(self, variables: Mapping[str, Variable]) -> None:
        self.variables, self._sort_of = variables, Notation({}).sort_of

    def condition(self, term: Value) -> Formula:
        return self._condition(tidied(term))

    def fraction(self, term: Value) -> Formula:
        """A whole number is worked out as one, and then cast."""
        if self._sort_of(term) == "Rat":
            return self._number(tidied(term), "Rat")
        return _applied("cast", self._number(tidied(term), "Int"))

    def _condition(self, term: Value) -> Formula:
        if not isinstance(term, Term) or not term.arguments:
            is_true = bool(evaluate(term, {}))
            return Formula(f"Condition.{str(is_true).lower()}", is_true - 1)
        if term.head == "not":
            return _applied("not", self._condition(*term.arguments))
        if term.head not in _COMPARISONS:
            head, parts = term.head, map(self._condition, reversed(term.arguments))
            return reduce(lambda rest, part: _applied(head, part, rest), parts)
        sort: Sort = "Rat" if "Rat" in map(self._sort_of, term.arguments) else "Int"
        sides = [self._number(side, sort) for side in term.arguments]
        compared = _applied(_COMPARISONS[term.head], *(reversed(sides) if ">" in term.head else sides))
        return _applied("not", compared) if term.head == "!=" else compared

    def _number(self, term: Value, sort: Sort) -> Formula:
        if isinstance(term, int):
            return Formula(f"(Term.const ({term} : {sort}))", term)
        if sort == "Rat" and (term.arguments is None or term.head in ("div", "mod", "floor")):
            return _applied("cast", self._number(term, "Int"))
        if term.arguments is None:
            return Formula(f"(Term.var ({self.variables[term.head]}))", self.variables[term.head])
        first, *rest = term.arguments
        match term.head:
            case "/":
                return Formula(f"(Term.const ({first}/{rest[0]} : Rat))", evaluate(term, {}))
            case "ite":
                return _applied("ite", self._condition(first), *(self._number(own, sort) for own in rest))
            case "floor":
                return _applied("floor", self._number(first, "Rat"))
            case "abs":
                return _applied("abs" if sort == "Rat" else "natAbs", self._number(first, sort))
            case "^" | "over" | "div" | "mod":
                return _with_constant(term.head, self._number(first, sort), evaluate(rest[0], {}), sort)
        return _applied(_ARITHMETIC.get(term.head, term.head), *(self._number(own, sort) for own in term.arguments))


def _with_constant(head: str, a: Formula, constant: int, sort: Sort) -> Formula:
    if head == "^":
        name, expr = "pow" if sort == "Rat" else "intPow", reduce(mul, [1, *[a.expr] * constant])
    elif head == "over":
        name, expr = head, mul(a.expr, Fraction(1, constant))
    else:
        quotient = floor(mul(a.expr, Fraction(1, constant)))
        name, expr = "f" * (constant < 0) + head, quotient if head == "div" else sub(a.expr, mul(constant, quotient))
    return Formula(f"(Term.{name} {a.text} ({constant}))", expr)
