"""The expressions of gadgets for any problem: fractions, `min`, `max`, `a if condition else b`, and more."""

import ast
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from numbers import Rational, Real
from typing import NamedTuple

from certify.gadgets.expressions import MAX_LENGTH, Names, Reader, degree, is_condition, syntax_tree
from certify_encodings.terms import (
    Term,
    Value,
    all_of,
    any_of,
    ascending,
    constant,
    equal,
    evaluate,
    if_else,
    names_in,
    negation,
    total,
)
from reductions.errors import InputError, TooLargeError, brief, listing, suggestion
from reductions.problems.network import Label, Weight, added
from reductions.values import MAX_DIGITS, as_integer

Symbols = Mapping[Label, int]
"""A number to stand for each value that is text, or null."""

MAX_EXPONENT = 8


@dataclass(frozen=True)
class WordVariable(Term):
    """A variable with a word or null among its values. The numbers that stand for those must play no other part."""

    name: str = ""
    has_numbers: bool = False


class _Operand(NamedTuple):
    """One side of == or !=."""

    term: Value
    has_numbers: bool = True
    has_words: bool = False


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
    extras = "; also /, //, %, **, min, max, abs, distinct, in, and 'a if condition else b'"

    def __init__(self, names: Names, place: str, symbols: Symbols) -> None:
        super().__init__(names, place)
        self.symbols, self.repeated = symbols, 0

    def condition(self, node: ast.expr, depth: int) -> Term:
        self._require_no_numbered_name(node)
        return super().condition(node, depth)

    def _require_no_numbered_name(self, *nodes: ast.expr) -> None:
        """With the ports 1 and 2, `1 != 2` would hold whatever the gadget does."""
        numbers = []
        for node in nodes:
            functions = [part.func for part in ast.walk(node) if isinstance(part, ast.Call)]
            for part in ast.walk(node):
                if isinstance(part, ast.Name) and part not in functions:
                    return
                if isinstance(part, ast.Constant) and type(part.value) is int:
                    numbers.append(as_integer(part.value, self.place))
        if meant := [f"x{number}" for number in dict.fromkeys(numbers) if str(number) in self.names]:
            raise InputError(
                f"{self.place}: a condition reads only numbers, which stand for themselves; "
                f"for the ports or variables of those names, write {listing(meant)}"
            )

    def number(self, node: ast.expr, depth: int) -> Value:
        """A condition counts as 1 or 0."""
        term = self.read(node, depth)
        return if_else(term, 1, 0) if isinstance(term, Term) and is_condition(term) else term

    def read(self, node: ast.expr, depth: int) -> Value:
        self.count_part(depth + 1)
        found = self._read_extra(node, depth + 1)
        return super().read(node, depth) if found is None else found

    def _read_extra(self, node: ast.expr, depth: int) -> Value | None:
        if self._word(node):
            raise InputError(
                f"{self.place}: {self._shown(node)} can be a word or null, and these allow only ==, != and in"
            )
        match node:
            case ast.Constant(float(value)):
                return constant(as_fraction(value, self.place))
            case ast.Name("true" | "false" as word) if word not in self.names:
                return int(word == "true")
            case ast.Name(name) if self._members(node) is not None:
                raise InputError(f"{self.place}: {name} is a list; write sum({name}), or {name}[0] for its first")
            case ast.BinOp(left, ast.Pow(), right):
                return self._power(left, right, depth)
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

    def _word(self, node: ast.expr) -> _Operand | None:
        """A word, null, or a variable that can be one."""
        found: object = None
        match node:
            case ast.Constant(str() | None as symbol):
                return _Operand(self._symbol(symbol), has_numbers=False, has_words=True)
            case ast.Name("null") if "null" not in self.names:
                return _Operand(self._symbol(None), has_numbers=False, has_words=True)
            case ast.Name(name):
                found = self.names.get(name)
            case ast.Subscript(group, ast.Constant(int(index))):
                members = self.group(group)
                found = members[index] if index < len(members) else None
        return _Operand(found, found.has_numbers, has_words=True) if isinstance(found, WordVariable) else None

    def _shown(self, node: ast.expr) -> str:
        word = self._word(node)
        return brief(word.term.name) if word and isinstance(word.term, WordVariable) else f"{ast.unparse(node):.60}"

    def _power(self, base: ast.expr, exponent: ast.expr, depth: int) -> Term:
        """The base is read once for each factor, so that the limits on size see all of them."""
        term = self.number(exponent, depth)
        if names_in(term) or (times := evaluate(term, {})) not in range(1, MAX_EXPONENT + 1):
            raise InputError(f"{self.place}: an exponent must be a whole number from 1 to {MAX_EXPONENT}")
        self.repeated += (times - 1) * ((base.end_col_offset or 0) - base.col_offset + 1)
        if self.repeated > MAX_LENGTH:
            raise TooLargeError(f"{self.place}: as products, the powers add more than {MAX_LENGTH} characters")
        return Term("*", tuple(self.number(base, depth) for _ in range(int(times))))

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
        members = self._members(arguments[0]) if len(arguments) == 1 else None
        return arguments if members is None else members

    def _members(self, node: ast.expr) -> Sequence[ast.expr] | None:
        """Of a list or a group."""
        match node:
            case ast.List(items) | ast.Tuple(items):
                return items
            case ast.Name(name) if name in self.names and not isinstance(self.names[name], Term):
                members = [ast.Subscript(node, ast.Constant(i)) for i, _ in enumerate(self.group(node))]
                return [ast.copy_location(member, node) for member in members]
        return None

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

    def compare(self, left: ast.expr, operator: ast.cmpop, right: ast.expr, depth: int) -> Term:
        """As in Python, a condition equals 1 or 0."""
        self._require_no_numbered_name(left, right)
        if isinstance(operator, ast.In | ast.NotIn):
            if (items := right.elts if isinstance(right, ast.Set) else self._members(right)) is None:
                raise InputError(f"{self.place}: 'in' needs a list, such as x in (0, 2)")
            is_new = all_of(*(negation(self._equal(left, item, depth)) for item in items))
            return is_new if isinstance(operator, ast.NotIn) else negation(is_new)
        if isinstance(operator, ast.Eq | ast.NotEq | ast.Is | ast.IsNot):
            same = self._equal(left, right, depth)
            return same if isinstance(operator, ast.Eq | ast.Is) else negation(same)
        a, b = self.number(left, depth), self.number(right, depth)
        if isinstance(operator, ast.LtE | ast.GtE):
            return ascending(a, b) if isinstance(operator, ast.LtE) else ascending(b, a)
        return negation(ascending(b, a) if isinstance(operator, ast.Lt) else ascending(a, b))

    def _equal(self, left: ast.expr, right: ast.expr, depth: int) -> Term:
        for one, other in ((left, right), (right, left)):
            if isinstance(one, ast.IfExp) and self._is_no_number(one, depth):
                test, again = (self.condition(one.test, depth + 1) for _ in range(2))  # both count towards the size
                then, otherwise = (self._equal(branch, other, depth + 1) for branch in (one.body, one.orelse))
                return any_of(all_of(test, then), all_of(negation(again), otherwise))
        firsts, seconds = self._members(left), self._members(right)
        if firsts is None and seconds is None:
            return self._equal_values(left, right, depth)
        self.count_part(depth)
        if firsts is None or seconds is None or len(firsts) != len(seconds):
            raise InputError(f"{self.place}: a list can be compared only with a list of the same length")
        return all_of(*(self._equal(a, b, depth + 1) for a, b in zip(firsts, seconds)))

    def _is_no_number(self, node: ast.expr, depth: int) -> bool:
        self.count_part(depth)
        if isinstance(node, ast.IfExp):
            return any(self._is_no_number(branch, depth + 1) for branch in (node.body, node.orelse))
        return self._members(node) is not None or self._word(node) is not None

    def _equal_values(self, left: ast.expr, right: ast.expr, depth: int) -> Term:
        a, b = (self._word(side) or _Operand(self.number(side, depth)) for side in (left, right))
        if a.has_words or b.has_words:  # reading counts only numbers
            self.count_part(depth)
        if a.has_words == b.has_words:
            return equal(a.term, b.term)
        word, number, node = (a, b.term, left) if a.has_words else (b, a.term, right)
        if word.has_numbers:  # a large number may be the one that stands for a word
            return all_of(equal(word.term, number), negation(ascending(min(self.symbols.values()), word.term)))
        if isinstance(word.term, WordVariable) and isinstance(number, int) and str(number) in self.symbols:
            return equal(word.term, self.symbols[str(number)])  # the vertex 2 is the vertex "2"
        raise InputError(
            f"{self.place}: {self._shown(node)} is a word or null, but is compared with a number; "
            "write a word in quotes, or null"
        )
