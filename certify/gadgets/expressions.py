"""The expressions of gadget files. They are parsed into terms, and never run."""

import ast
import re
import warnings
from collections.abc import Collection, Mapping, Sequence

from certify.readers.limits import MAX_NESTING
from certify_encodings.affine import Affine, affine
from certify_encodings.terms import Term, Value, all_of, any_of, ascending, equal, negation, total
from reductions.errors import InputError, TooLargeError, brief, listing, suggestion
from reductions.values import as_integer

MAX_LENGTH = 2000
QUOTED = r"""(?<![\w'])(?:"[^"\r\n]*"|'[^'\r\n]*')"""
_CONDITIONS = ("=", "<=", "and", "or", "not")
Names = Mapping[str, Term | Sequence[Term]]


def parse_number(text: object, names: Names, place: str) -> Value:
    if not isinstance(text, str):
        return as_integer(text, place)
    return Reader(names, place).number(syntax_tree(text, place), 0)


def parse_condition(text: object, names: Names, place: str) -> Term:
    if not isinstance(text, str):
        raise InputError(f"{place}: expected a condition in quotes, not {brief(text)}")
    return Reader(names, place).condition(syntax_tree(text, place), 0)


def parse_affine(text: object, parameters: Collection[str], place: str) -> Affine:
    term = parse_number(text, {name: Term(name) for name in parameters}, place)
    if degree(term, parameters) > 1:
        raise InputError(f"{place}: {brief(text)} multiplies parameters; only sums of their multiples are supported")
    return {name: as_integer(c, place) for name, c in affine(term).items() if c}


def degree(term: Value, names: Collection[str]) -> int:
    if isinstance(term, int) or term.arguments is None:
        return int(isinstance(term, Term) and term.head in names)
    degrees = [degree(argument, names) for argument in term.arguments]
    return sum(degrees) if term.head == "*" else max(degrees, default=0)


def syntax_tree(text: str, place: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise TooLargeError(f"{place}: an expression may have at most {MAX_LENGTH} characters")
    line = re.sub(rf"({QUOTED})|(?:\s|#[^\r\n]*)+", lambda found: found[1] or " ", text).strip()
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(line, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"{place}: cannot read {brief(text)}; write a product as 3*M, and equality as ==") from None
    for node in () if line.isascii() else ast.walk(tree):
        if isinstance(node, ast.Name):  # Python's parser merges letters that look alike
            node.id = line.encode()[node.col_offset : node.end_col_offset].decode()
    return tree


def is_condition(term: Value) -> bool:
    return isinstance(term, Term) and term.arguments is not None and term.head in _CONDITIONS


class Reader:
    """Whole numbers, sums and conditions: what a claim about a PBS gadget may use."""

    extras = ""

    def __init__(self, names: Names, place: str) -> None:
        self.names, self.place, self.size = names, place, 0

    def number(self, node: ast.expr, depth: int) -> Value:
        if is_condition(term := self.read(node, depth)):
            raise InputError(f"{self.place}: a condition stands where a number belongs")
        return term

    def condition(self, node: ast.expr, depth: int) -> Term:
        term = self.read(node, depth)
        return term if isinstance(term, Term) and is_condition(term) else negation(equal(term, 0))

    def group(self, node: ast.expr) -> Sequence[Term]:
        if not isinstance(node, ast.Name):
            raise InputError(f"{self.place}: expected the name of a group of ports")
        if node.id not in self.names:
            hint = suggestion(node.id, self.names) or f"; the names here are: {listing(list(self.names), 20) or 'none'}"
            raise InputError(f"{self.place}: unknown name {brief(node.id)}{hint}")
        found = self.names[node.id]
        return [found] if isinstance(found, Term) else found

    def count_part(self, depth: int) -> None:
        self.size += 1
        if depth > MAX_NESTING or self.size > 10 * MAX_LENGTH:
            raise TooLargeError(f"{self.place}: the expression is nested too deeply")

    def read(self, node: ast.expr, depth: int) -> Value:
        self.count_part(depth := depth + 1)
        match node:
            case ast.Constant(bool(value)):
                return all_of() if value else any_of()
            case ast.Constant(int(value)):
                return as_integer(value, self.place)
            case ast.Name():
                return total(self.group(node))
            case ast.Subscript(name, ast.Constant(int(index))):
                if index >= len(group := self.group(name)):
                    raise InputError(
                        f"{self.place}: the index {brief(index)} is past a group of {len(group)}; count from 0"
                    )
                return group[index]
            case ast.Call(ast.Name("min" | "max" as function)):
                raise InputError(
                    f"{self.place}: {function} is not allowed; narrow the parameters until one part applies"
                )
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return self.number(operand, depth) * (-1 if isinstance(sign, ast.USub) else 1)
            case ast.UnaryOp(ast.Not(), operand):
                return negation(self.condition(operand, depth))
            case ast.BinOp(_, ast.Add() | ast.Sub()):
                return self._sum(node, depth)
            case ast.BinOp(left, ast.Mult(), right):
                return self.number(left, depth) * self.number(right, depth)
            case ast.BoolOp(operator, values):
                return (all_of if isinstance(operator, ast.And) else any_of)(
                    *(self.condition(v, depth) for v in values)
                )
            case ast.Compare(left, operators, rest):
                return all_of(*(self.compare(a, op, b, depth) for a, op, b in zip([left, *rest], operators, rest)))
            case ast.Call(ast.Name("implies"), [premise, conclusion], []):
                return any_of(negation(self.condition(premise, depth)), self.condition(conclusion, depth))
            case ast.Call(ast.Name("sum" | "len" | "all" | "any" as function), [argument], []):
                taken, size = total(self.group(argument)), len(self.group(argument))
                results: dict[str, Value] = {
                    "sum": taken,
                    "len": size,
                    "all": equal(taken, size),
                    "any": ascending(1, taken),
                }
                return results[function]
        raise InputError(
            f"{self.place}: the part from character {node.col_offset + 1} on is not allowed. Use whole numbers, "
            f"names, group[index], + - *, comparisons, and, or, not, implies, sum, len, all and any{self.extras}"
        )

    def _sum(self, node: ast.expr, depth: int) -> Term:
        terms = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            terms.append(self.number(node.right, depth) * (1 if isinstance(node.op, ast.Add) else -1))
            node = node.left
        return total([self.number(node, depth), *reversed(terms)])

    def compare(self, left: ast.expr, operator: ast.cmpop, right: ast.expr, depth: int) -> Term:
        a, b = self.read(left, depth), self.read(right, depth)
        if isinstance(operator, ast.Eq | ast.NotEq):
            same = equal(a, b)
            if is_condition(a) or is_condition(b):
                p, q = self.condition(left, depth), self.condition(right, depth)
                same = any_of(all_of(p, q), all_of(negation(p), negation(q)))
            return same if isinstance(operator, ast.Eq) else negation(same)
        if not isinstance(operator, ast.Lt | ast.LtE | ast.Gt | ast.GtE) or is_condition(a) or is_condition(b):
            raise InputError(f"{self.place}: only numbers can be compared, with < <= == != >= >")
        low, high = (a, b) if isinstance(operator, ast.Lt | ast.LtE) else (b, a)
        return ascending(low + isinstance(operator, ast.Lt | ast.Gt), high)
