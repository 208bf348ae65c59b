"""SMT-LIB 2 scripts with one question in quantifier-free linear arithmetic."""

import re
from collections.abc import Generator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from certify.readers.s_expressions import MAX_TOKENS, Expression, commands
from certify.readers.smtlib_operators import OPERATORS, applied
from reductions.errors import InputError, TooLargeError, brief, within
from reductions.problems.formula import BOOL, INT, REAL, Formula, Node

_LOGICS = ("QF_LIA", "QF_LRA", "QF_IDL", "QF_RDL", "ALL")
_WITHOUT_EFFECT = (
    "set-info",
    "set-option",
    "get-info",
    "get-option",
    "get-model",
    "get-value",
    "get-assignment",
    "get-proof",
    "get-unsat-core",
    "get-assertions",
    "echo",
)
_RESERVED = {"true", "false", "let", "!", "_", "as", "forall", "exists", "match", "par", *OPERATORS}
_MAX_DIGITS = 1000
# To the standard -5 is a name, but many files mean the number. Z3 even reads -5x as two words.
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_SYMBOL = re.compile(r'\|(?!-[0-9])(.*)\||(?!-?[0-9])([^":#|]+)', re.S)
Scope = dict[str, list[int]]
"""The terms that a local name has been bound to, the innermost last."""

Steps = Generator["Steps", int, int]
"""Yields each computation whose result it needs. Real files nest far deeper than Python can recurse."""


class _Function(NamedTuple):
    parameters: list[tuple[str, str]]  # a name and its sort
    sort: str
    body: Expression
    horizon: int  # how many names existed before it; it may use no others


def parse_smtlib(text: str) -> Formula:
    script = _Script()
    for line, (name, *arguments) in ((line, items or [""]) for line, items in commands(text)):
        if name == "exit":
            break
        with within(f"line {line}"):
            script.run(name, arguments)
    if not script.has_asked:
        raise InputError("there is no (check-sat); is the file cut short?")
    return script.formula


def _symbol(word: Expression) -> str:
    if not isinstance(word, str) or not (match := _SYMBOL.fullmatch(word)):
        raise InputError(f"expected a name, not {_shown(word)}")
    if "\n" in word:  # line ends have been made alike, so two such names might have become one
        raise InputError(f"the name {brief(word)} holds a line break")
    return match[2] or match[1]


def _shown(expression: Expression) -> str:
    return brief(expression) if isinstance(expression, str) else "a list in brackets"


def _local_names(pairs: Expression) -> list[tuple[str, Expression]]:
    if not isinstance(pairs, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise InputError("expected a list of pairs, each a name with its term or sort")
    named = [(_symbol(pair[0]), pair[1]) for pair in pairs]
    if len({name for name, _ in named} - _RESERVED) < len(named):
        raise InputError("a name is bound twice, or is a reserved word")
    return named


def _sort(word: Expression) -> str:
    if word not in (BOOL, INT, REAL):
        raise InputError(f"the sorts are Bool, Int and Real, not {_shown(word)}")
    return str(word)


class _Script:
    def __init__(self) -> None:
        self.formula = Formula()
        self.constants: dict[str, int] = {}
        self.functions: dict[str, _Function] = {}
        self.calls: dict[tuple[str, tuple[int, ...]], int] = {}
        self.order: dict[str, int] = {}  # of all global names
        self.horizons: list[int] = []  # of the functions that are being unfolded
        self.has_asked, self.work = False, 0

    def run(self, name: Expression, arguments: list[Expression]) -> None:
        if name in _WITHOUT_EFFECT:
            return
        if self.has_asked:
            raise InputError(f"{_shown(name)} comes after (check-sat); a file may ask one question")
        match name, arguments:
            case "check-sat", []:
                self.has_asked = True
            case "set-logic", [logic]:
                if logic not in _LOGICS:
                    raise InputError(f"the logic {_shown(logic)} is not supported; only QF_LIA and QF_LRA are")
            case ("declare-const", [symbol, sort]) | ("declare-fun", [symbol, [], sort]):
                own = self._new_name(symbol)
                self.constants[own] = self.formula.add(Node("variable", _sort(sort), name=own))
            case "define-fun", [symbol, parameters, sort, body]:
                self._define(symbol, [(own, _sort(kind)) for own, kind in _local_names(parameters)], _sort(sort), body)
            case "assert", [term]:
                self.formula.assertions.append(self._as(BOOL, _result(self._term(term, {}))))
            case "push" | "pop" | "reset" | "reset-assertions" | "check-sat-assuming", _:
                raise InputError(f"{name} is not supported; a file may ask one question, with (check-sat)")
            case "declare-fun", [_, [_, *_], _]:
                raise InputError("functions with arguments are not supported; only QF_LIA and QF_LRA are")
            case _:
                raise InputError(f"the command {_shown(name)} is malformed, or is not supported")

    def _new_name(self, word: Expression) -> str:
        name = _symbol(word)
        if name in _RESERVED or name in self.order:
            raise InputError(f"the name {brief(name)} is in use already")
        self.order[name] = len(self.order)
        return name

    def _is_visible(self, name: str) -> bool:
        return name in self.order and (not self.horizons or self.order[name] < self.horizons[-1])

    def _define(self, symbol: Expression, parameters: list[tuple[str, str]], sort: str, body: Expression) -> None:
        function = _Function(parameters, sort, body, len(self.order))
        if parameters:
            self.functions[self._new_name(symbol)] = function
        else:
            value = _result(self._call(function, []))
            self.constants[self._new_name(symbol)] = value

    def _as(self, sort: str, term: int) -> int:
        """An integer may stand for a real."""
        found = self.formula.nodes[term].sort
        if found != sort and (found, sort) != (INT, REAL):
            raise InputError(f"expected a term of sort {sort}, not {found}")
        return term if found == sort else applied(self.formula, "to_real", [term])

    def _word(self, word: str, scope: Scope) -> int:
        if word in ("true", "false"):
            return self.formula.all_of([]) if word == "true" else self.formula.any_of([])
        if _NUMBER.fullmatch(word):
            if len(word) > _MAX_DIGITS:
                raise TooLargeError(f"a number is past the limit of {_MAX_DIGITS:,} characters")
            return self.formula.constant(Fraction(word), REAL if "." in word else INT)
        if scope.get(name := _symbol(word)):
            return scope[name][-1]
        if name not in self.constants or not self._is_visible(name):
            raise InputError(f"{brief(name)} is not declared")
        return self.constants[name]

    def _term(self, expression: Expression, scope: Scope) -> Steps:
        self.work += 1
        if self.work > MAX_TOKENS:
            raise TooLargeError(f"the definitions unfold past the limit of {MAX_TOKENS:,} terms")
        match expression:
            case str(word):
                return self._word(word, scope)
            case ["let", bindings, body]:
                return (yield self._let(_local_names(bindings), body, scope))
            case ["!", inner, *attributes] if attributes:
                return self._annotated((yield self._term(inner, scope)), attributes)
            case [str(head), *arguments] if self._is_function(name := _symbol(head), scope):
                terms = []
                for argument in arguments:
                    terms.append((yield self._term(argument, scope)))
                if name in OPERATORS:
                    return applied(self.formula, name, terms)
                if (call := (name, tuple(terms))) not in self.calls:
                    self.calls[call] = yield self._call(self.functions[name], terms)
                return self.calls[call]
            case [("let" | "!") as head, *_]:
                raise InputError(f"{head} is malformed")
            case [("forall" | "exists"), *_]:
                raise InputError("quantifiers are not supported; only QF_LIA and QF_LRA are")
        raise InputError(f"{_shown(expression[0]) if expression else '()'} is no function of QF_LIA or QF_LRA")

    def _is_function(self, name: str, scope: Scope) -> bool:
        return name in OPERATORS or (name in self.functions and self._is_visible(name) and not scope.get(name))

    def _let(self, bindings: list[tuple[str, Expression]], body: Expression, scope: Scope) -> Steps:
        """All terms are read before any name is bound."""
        terms = []
        for _, expression in bindings:
            terms.append((yield self._term(expression, scope)))
        for (name, _), term in zip(bindings, terms):
            scope.setdefault(name, []).append(term)
        result = yield self._term(body, scope)
        for name, _ in bindings:
            scope[name].pop()
        return result

    def _call(self, function: _Function, terms: list[int]) -> Steps:
        """The body sees its parameters, and none of the caller's local names."""
        if len(terms) != len(function.parameters):
            raise InputError(f"a function with {len(function.parameters)} parameters is given {len(terms)} arguments")
        scope = {name: [self._as(sort, term)] for (name, sort), term in zip(function.parameters, terms)}
        self.horizons.append(function.horizon)
        result = yield self._term(function.body, scope)
        self.horizons.pop()
        return self._as(function.sort, result)

    def _annotated(self, term: int, attributes: list[Expression]) -> int:
        for key, value in pairwise(["", *attributes]):
            if key[:1] != ":" and value[:1] != ":":
                raise InputError(f"expected a keyword such as :named, not {_shown(value)}")
            if key == ":named" and not self.horizons:
                self.constants[self._new_name(value)] = term
        return term


def _result(steps: Steps) -> int:
    stack, value = [steps], None
    while stack:
        try:
            stack.append(stack[-1].send(value))  # type: ignore[arg-type]
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    return int(value or 0)
