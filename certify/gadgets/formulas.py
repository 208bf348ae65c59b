"""The expressions of gadgets for any problem: fractions, `min`, `max`, `a if condition else b`, and more."""

import ast
import math
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from numbers import Rational, Real
from typing import Any

from certify.gadgets.expressions import Names, Reader, degree, is_condition, syntax_tree
from certify_encodings.terms import (
    Term,
    Value,
    all_of,
    any_of,
    ascending,
    equal,
    evaluate,
    if_else,
    names_in,
    negation,
    total,
)
from reductions.errors import InputError, TooLargeError, brief, suggestion
from reductions.problems.network import Label, Weight, added
from reductions.values import MAX_DIGITS, as_integer

Symbols = Mapping[Label, int]
"""A number to stand for each value that is text, or null."""


def constant(number: Fraction | int) -> Value:
    return int(number) if number.denominator == 1 else Term("/", (number.numerator, number.denominator))


def as_fraction(number: object, place: str) -> Fraction:
    """A float stands for the decimal that it prints as."""
    is_number = isinstance(number, Rational) or (isinstance(number, Real | Decimal) and math.isfinite(number))
    if isinstance(number, bool) or not is_number:
        raise InputError(f"{place}: expected a number, not {brief(number)}")
    exact = Fraction(str(number))
    if max(abs(exact.numerator), exact.denominator) >= 10**MAX_DIGITS:
        raise TooLargeError(f"{place}: a number may have at most {MAX_DIGITS} digits")
    return exact


def parse_value(text: object, names: Names, place: str, symbols: Symbols | None = None) -> Value:
    if not isinstance(text, str):
        return constant(as_fraction(text, place))
    return _RichReader(names, place, symbols or {}).number(syntax_tree(text, place), 0)


def parse_relation(text: object, names: Names, place: str, symbols: Symbols) -> Term:
    if not isinstance(text, str | bool):
        raise InputError(f"{place}: expected a condition in quotes, not {brief(text)}")
    return _RichReader(names, place, symbols).condition(syntax_tree(str(text), place), 0)


def parse_weight(parameters: Collection[str], text: object, place: str) -> Weight:
    """A number, or a sum of multiples of parameters."""
    if type(text) is int:
        return added({"": Fraction(as_integer(text, place))})
    term = parse_value(text, {name: Term(name) for name in parameters}, place)
    if degree(term, parameters) > 1 or not is_polynomial(term, parameters):
        raise InputError(f"{place}: {brief(text)} must be a number, or a sum of multiples of parameters")
    return {name: as_fraction(amount, place) for name, amount in linear_form(term).items()}


def is_polynomial(term: Value, names: Collection[str]) -> bool:
    """Whether these names occur only in sums and products, once a condition on other names is settled."""
    if isinstance(term, int) or term.arguments is None or names_in(term).isdisjoint(names):
        return True
    return term.head in ("+", "*", "ite") and all(is_polynomial(part, names) for part in term.arguments)


def linear_form(term: Value) -> Weight:
    """Of a polynomial of degree 1 at most, in all its names."""
    zeros = dict.fromkeys(names_in(term), 0)
    base = Fraction(evaluate(term, zeros))
    return added({"": base}, {name: evaluate(term, zeros | {name: 1}) - base for name in sorted(zeros)})


def term_of(weight: Weight) -> Value:
    """A key such as "M*N" is a product of parameters."""
    products = (
        Term("*", (constant(amount), *map(Term, filter(None, key.split("*"))))) for key, amount in weight.items()
    )
    return total(products)


class _RichReader(Reader):
    extras = "; also /, //, %, min, max, abs, distinct, in, and 'a if condition else b'"

    def __init__(self, names: Names, place: str, symbols: Symbols) -> None:
        super().__init__(names, place)
        self.symbols = symbols

    def number(self, node: ast.expr, depth: int) -> Value:
        """A condition counts as 1 or 0."""
        term = self.read(node, depth)
        return if_else(term, 1, 0) if isinstance(term, Term) and is_condition(term) else term

    def read(self, node: ast.expr, depth: int) -> Value:
        self.count_part(depth + 1)
        found = self._read_extra(node, depth + 1)
        return super().read(node, depth) if found is None else found

    def _read_extra(self, node: ast.expr, depth: int) -> Value | None:
        match node:
            case ast.Constant(float(value)):
                return constant(as_fraction(value, self.place))
            case ast.Constant(str() | None as symbol):
                return self._symbol(symbol)
            case ast.Name("null" | "true" | "false" as word) if word not in self.names:
                return self._symbol(None) if word == "null" else int(word == "true")
            case ast.IfExp(test, body, otherwise):
                return if_else(self.condition(test, depth), self.number(body, depth), self.number(otherwise, depth))
            case ast.BinOp(left, ast.Div(), right):
                return self.number(left, depth) * constant(1 / self._divisor(right, depth))
            case ast.BinOp(left, ast.FloorDiv() | ast.Mod() as operator, right):
                head = "mod" if isinstance(operator, ast.Mod) else "div"
                return Term(head, (self.number(left, depth), constant(self._divisor(right, depth))))
            case ast.BinOp(_, ast.BitXor() | ast.BitAnd() | ast.BitOr()):
                raise InputError(f"{self.place}: write and, or and != in place of &, | and ^")
            case ast.Call(ast.Name("abs"), [argument], []):
                return Term("abs", (self.number(argument, depth),))
            case ast.Call(ast.Name("len"), [ast.Set(items)], []):
                return total(if_else(self._is_new(item, items[:i], depth), 1, 0) for i, item in enumerate(items))
            case ast.Call(ast.Name("min" | "max" | "sum" | "all" | "any" | "distinct" as function), arguments, []):
                return self._over_items(function, self._items(arguments), depth)
        return None

    def _symbol(self, symbol: str | None) -> int:
        if symbol not in self.symbols:
            hint = suggestion(symbol, [known for known in self.symbols if isinstance(known, str)])
            raise InputError(f"{self.place}: nothing here has the value {brief(symbol)}{hint}")
        return self.symbols[symbol]

    def _divisor(self, node: ast.expr, depth: int) -> Fraction:
        term = self.number(node, depth)
        if names_in(term) or not evaluate(term, {}):
            raise InputError(f"{self.place}: only a constant other than 0 can divide")
        return Fraction(evaluate(term, {}))

    def _items(self, arguments: list[ast.expr]) -> Sequence[ast.expr]:
        """The arguments of a function, the items of its one list, or the members of its one group."""
        match arguments:
            case [ast.List(items) | ast.Tuple(items)]:
                return items
            case [ast.Name() as group]:
                return [ast.Subscript(group, ast.Constant(i)) for i, _ in enumerate(self.group(group))]
        return arguments

    def _over_items(self, function: str, items: Sequence[ast.expr], depth: int) -> Term:
        if function in ("all", "any"):
            return (all_of if function == "all" else any_of)(*(self.condition(item, depth) for item in items))
        if function == "distinct":
            return all_of(*(self.compare(a, ast.NotEq(), b, depth) for a, b in combinations(items, 2)))
        if not items and function != "sum":
            raise InputError(f"{self.place}: {function} needs one or more numbers")
        return Term("+" if function == "sum" else function, tuple(self.number(item, depth) for item in items))

    def _is_new(self, item: ast.expr, earlier: Sequence[ast.expr], depth: int) -> Term:
        return all_of(*(self.compare(item, ast.NotEq(), other, depth) for other in earlier))

    def compare(self, left: ast.expr, operator: ast.cmpop, right: Any, depth: int) -> Term:
        """As in Python, a condition equals 1 or 0."""
        if isinstance(operator, ast.In | ast.NotIn) and isinstance(right, ast.List | ast.Tuple | ast.Set):
            is_new = self._is_new(left, right.elts, depth)
            return is_new if isinstance(operator, ast.NotIn) else negation(is_new)
        a, b = self.number(left, depth), self.number(right, depth)
        if isinstance(operator, ast.Eq | ast.NotEq | ast.Is | ast.IsNot):
            return equal(a, b) if isinstance(operator, ast.Eq | ast.Is) else negation(equal(a, b))
        if isinstance(operator, ast.LtE | ast.GtE):
            return ascending(a, b) if isinstance(operator, ast.LtE) else ascending(b, a)
        if isinstance(operator, ast.Lt | ast.Gt):
            return negation(ascending(b, a) if isinstance(operator, ast.Lt) else ascending(a, b))
        raise InputError(f"{self.place}: 'in' needs a list, such as x in (0, 2)")
