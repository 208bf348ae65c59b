"""A term of the expression language as readable Lean, with the meaning that it has in Python."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from certify.lean.text import flowed
from reductions.expressions.language import Strict, WordVariable
from reductions.expressions.terms import Term, Value, constant, evaluate, names_in

Sort = Literal["Int", "Rat"]

_ATOM, _APPLIED, _LOOSE = 1024, 1000, 0
# How tightly each binds.
_CONNECTIVES = {"and": ("∧", 35), "or": ("\N{LOGICAL OR}", 30), "iff": ("↔", 20)}
_ARITHMETIC = {"+": 65, "-": 65, "*": 70}
_COMPARISONS = {"=": "=", "!=": "≠", "<=": "≤", "<": "<", ">=": "≥", ">": ">"}


def tidied(term: Value) -> Value:
    """The same value, in the form in which `Notation` writes it, operator by operator.

    It has the further heads "!=", "<", ">=", ">", "iff", "-", "neg", "^", "over" (exact division by a whole number)
    and "floor". Arithmetic, min and max have two arguments; "and" and "or" have none, or two or more.
    """
    if isinstance(term, int) or term.arguments is None or term.head == "/":
        return term
    parts = [tidied(part) for part in term.arguments]
    match term.head:
        case "and" | "or":
            flat = [own for part in parts for own in (parts_of(part) if head_of(part) == term.head else [part])]
            return flat[0] if len(flat) == 1 else Term(term.head, tuple(flat))
        case "not":
            return _negated(parts[0], is_strict=isinstance(term, Strict))
        case "=" if all(head_of(part) == "ite" and parts_of(part)[1:] == (1, 0) for part in parts):
            return Term("iff", tuple(parts_of(part)[0] for part in parts))
        case "<=":
            return _ordered("<=", ">=", *parts)
        case "+":
            return _sum(parts)
        case "*":
            return _product(parts)
        case "min" | "max":
            return _nested(term.head, parts)
        case "div" | "mod" if head_of(parts[1]) == "/" or not _is_whole(parts[0], ()):
            quotient = Term("floor", (_product([constant(1 / Fraction(evaluate(parts[1], {}))), parts[0]]),))
            return quotient if term.head == "div" else Term("-", (parts[0], Term("*", (parts[1], quotient))))
    return Term(term.head, tuple(parts))


def head_of(term: Value) -> str | None:
    return None if isinstance(term, int) or term.arguments is None else term.head


def parts_of(term: Value) -> tuple[Value, ...]:
    return () if isinstance(term, int) else term.arguments or ()


def _is_whole(term: Value, fractional: Collection[str]) -> bool:
    if isinstance(term, int) or term.arguments is None:
        return isinstance(term, int) or term.head not in fractional
    numbers = {"ite": term.arguments[1:], "floor": ()}.get(term.head, term.arguments)
    return term.head not in ("/", "over") and all(_is_whole(part, fractional) for part in numbers)


def _ordered(head: str, mirrored: str, a: Value, b: Value) -> Term:
    """A constant goes to the right."""
    return Term(mirrored, (b, a)) if names_in(b) and not names_in(a) else Term(head, (a, b))


def _negated(condition: Value, *, is_strict: bool) -> Value:
    head, parts = head_of(condition), parts_of(condition)
    if head in ("=", "!="):
        return Term("=" if head == "!=" else "!=", parts)
    if head in ("<=", ">=") and is_strict:
        return _ordered("<", ">", *(reversed(parts) if head == "<=" else parts))
    if (
        head == "and"
        and parts
        and all(head_of(part) == "!=" and parts_of(part)[0] == parts_of(parts[0])[0] for part in parts)
    ):
        return Term("or", tuple(Term("=", parts_of(part)) for part in parts))
    return Term("not", (condition,))


def _nested(head: str, parts: Sequence[Value]) -> Value:
    result = parts[0]
    for part in parts[1:]:
        result = Term(head, (result, part))
    return result


def _sum(parts: Sequence[Value]) -> Value:
    result = parts[0] if parts else 0
    for part in parts[1:]:
        if head_of(part) == "neg":
            result = Term("-", (result, *parts_of(part)))
        else:
            result = Term("-", (result, -part)) if isinstance(part, int) and part < 0 else Term("+", (result, part))
    return result


def _product(parts: Sequence[Value]) -> Value:
    """`Term.__mul__` puts the right factor first."""
    if all(isinstance(part, int) or head_of(part) == "/" for part in parts):
        return constant(evaluate(Term("*", tuple(parts)), {}))
    if len(parts) > 2 and len(set(parts)) == 1:
        return Term("^", (parts[0], len(parts)))
    if len(parts) == 2 and parts[0] in (1, -1):
        return parts[1] if parts[0] == 1 else Term("neg", (parts[1],))
    if len(parts) == 2 and head_of(parts[0]) == "/" and parts_of(parts[0])[0] == 1:
        return Term("over", (parts[1], parts_of(parts[0])[1]))
    return _nested("*", sorted((own for own in reversed(parts) if own != 1), key=lambda own: bool(names_in(own))))


@dataclass(frozen=True)
class Notation:
    """`names` has a Lean term for each variable of the terms, fit to be an argument. Its type must be `Int`, never
    `Nat`; or `Rat` for those in `fractional`, which cannot stand under // or %.

    Words are of any one type. `words` has the Lean term for each number of `Scope.symbols`, and `number_as_word` is
    a format that takes an `Int` into that type, for variables that can be either.

    >>> from reductions.expressions.language import Scope
    >>> scope, notation = Scope({"x": Term("#0"), "n": Term("n")}), Notation({"#0": "x", "n": "n"})
    >>> notation.condition(scope.condition("x + n - 1 >= 2 and not x", "claim"))
    'x + n - 1 ≥ 2 ∧ x = 0'
    >>> notation.number(scope.value("n // 2 + x / 2", "claim"), "Rat")
    '((n / 2 : Int) : Rat) + (x : Rat) / (2 : Rat)'
    """

    names: Mapping[str, str]
    fractional: Collection[str] = ()
    words: Mapping[int, str] = field(default_factory=dict)
    number_as_word: str = "{}"

    def sort_of(self, term: Value) -> Sort:
        """The narrowest type that the number can have."""
        return "Int" if _is_whole(tidied(term), self.fractional) else "Rat"

    def condition(self, term: Value) -> str:
        """A decidable `Prop`."""
        return self.tidy_condition(tidied(term), _LOOSE)

    def number(self, term: Value, sort: Sort) -> str:
        """It must stand where Lean expects this type, such as after `def value : Int :=`."""
        if sort == "Int" and self.sort_of(term) == "Rat":
            raise RuntimeError("a fraction cannot be written as an integer")
        return self.tidy_number(tidied(term), sort, _LOOSE)

    def tidy_condition(self, term: Value, needs: int = _ATOM) -> str:
        """Of a part of a tidied term; by default fit to be an argument."""
        head, parts = head_of(term) or "", parts_of(term)
        if not parts:
            return "True" if head == "and" else "False"
        if head == "not":
            return _bracketed(f"¬ {self.tidy_condition(parts[0])}", 40, needs)
        if head in _CONNECTIVES:
            sign, strength = _CONNECTIVES[head]
            return _bracketed(f" {sign} ".join(self.tidy_condition(own, 36) for own in parts), strength, needs)
        return _bracketed(self._comparison(head, parts), 50, needs)

    def _comparison(self, head: str, parts: Sequence[Value]) -> str:
        if any(isinstance(part, WordVariable) for part in parts):
            if head not in ("=", "!="):  # the reader asks whether a variable is a word at all
                variable = next(part for part in parts if isinstance(part, WordVariable))
                return f"{self.names[variable.head]} ∈ [{', '.join(self.words.values())}]"
            return f" {_COMPARISONS[head]} ".join(map(self._word, parts))
        sort: Sort = "Int" if all(_is_whole(part, self.fractional) for part in parts) else "Rat"
        left, right = (self.tidy_number(part, sort, 51) for part in parts)
        # Numerals alone would be natural numbers, whose subtraction stops at 0.
        return f"{left if any(map(_has_type, parts)) else f'({left} : {sort})'} {_COMPARISONS[head]} {right}"

    def _word(self, term: Value) -> str:
        if isinstance(term, WordVariable):
            return self.names[term.head]
        if isinstance(term, int) and term in self.words:
            return self.words[term]
        return self.number_as_word.format(self.tidy_number(term, "Int"))

    def tidy_number(self, term: Value, sort: Sort, needs: int = _ATOM) -> str:
        """Of a part of a tidied term. Among fractions every name and divisor shows its type, so that Lean cannot
        take a quotient for one of integers."""
        if isinstance(term, int):
            return str(term) if term >= 0 else _bracketed(str(term), 65, needs)
        if term.arguments is None:
            is_cast = sort == "Rat" and term.head not in self.fractional
            return f"({self.names[term.head]} : Rat)" if is_cast else self.names[term.head]
        if sort == "Rat" and term.head in ("div", "mod", "floor"):
            return f"(({self.tidy_number(term, 'Int', _LOOSE)} : Int) : Rat)"
        return _bracketed(*self._operation(term.head, term.arguments, sort), needs)

    def _operation(self, head: str, parts: Sequence[Value], sort: Sort) -> tuple[str, int]:
        def part(i: int, needs: int = _ATOM) -> str:
            return self.tidy_number(parts[i], sort, needs)

        match head:
            case "/":
                return f"({parts[0]}/{parts[1]} : Rat)", _ATOM
            case "over":
                return f"{part(0, 70)} / ({parts[1]} : Rat)", 70
            case "neg":
                return f"-{part(0)}", 65
            case "^":
                return f"{part(0)} ^ {parts[1]}", 75
            case "min" | "max":
                return f"{head} {part(0)} {part(1)}", _APPLIED
            case "abs":
                return (f"Rat.abs {part(0)}", _APPLIED) if sort == "Rat" else (f"(Int.natAbs {part(0)} : Int)", _ATOM)
            case "floor":
                return f"Rat.floor {self.tidy_number(parts[0], 'Rat')}", _APPLIED
            case "div" | "mod" if evaluate(parts[1], {}) < 0:  # only then does Lean's / round otherwise
                return f"Int.f{head} {part(0)} {part(1)}", _APPLIED
            case "div" | "mod":
                return f"{part(0, 70)} {'/' if head == 'div' else '%'} {part(1)}", 70
            case "ite":
                return f"if {self.tidy_condition(parts[0], 1)} then {part(1, 1)} else {part(2, _LOOSE)}", _LOOSE
        strength = _ARITHMETIC[head]
        return f"{part(0, strength)} {head} {part(1, strength + 1)}", strength


def _has_type(term: Value) -> bool:
    if isinstance(term, int):
        return False
    if term.arguments is None or term.head in ("/", "over", "abs", "floor"):
        return True
    return any(map(_has_type, term.arguments[term.head == "ite" :]))


def _bracketed(text: str, strength: int, needs: int) -> str:
    return text if strength >= needs else f"({text})"


def wrapped(text: str, indent: str = "  ", later: str = "  ") -> str:
    """As lines that fit; all but the first are indented further. Quoted names and strings stay whole."""
    return flowed(re.findall(r'(?:«[^»]*»|"(?:\\.|[^"\\])*"|\S)+', text), "", indent + later, indent)
