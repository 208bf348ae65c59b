"""A formula without quantifiers as a term of the kernel, from the certificate that its negation has no model."""

import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any

from certify.lean.package import NoTheorem
from certify.lean.reductions.denotation import is_formula, operation, raw
from certify.lean.reductions.kernel import (
    EQ,
    INT,
    IS_TRUE,
    NOT,
    PROP,
    REFL,
    TRANS,
    Expr,
    Variable,
    core,
    forall,
    fun,
    integer,
    joined,
    library,
    split,
)
from certify.search.engines.arithmetic.solve import find_model
from certify.search.engines.budget import Budget
from certify_encodings.arithmetic import Arithmetic
from certify_encodings.first_order.logic import FALSE, TRUE, Node, Term, negation, node
from reductions.problems import formula as linear

_SECONDS, _MOST_STEPS = 300, 50_000
_BY_CONTRADICTION, _ABSURD = core("Classical.byContradiction"), core("False")
# Each connective in terms of simpler ones, with the lemma that says so.
_EXPANSIONS: dict[str, tuple[str, Callable[..., Node]]] = {
    "or": ("or_eq", lambda a, b: raw("not", raw("and", raw("not", a), raw("not", b)))),
    "implies": ("implies_eq", lambda a, b: raw("not", raw("and", a, raw("not", b)))),
    "iff": ("iff_eq", lambda a, b: raw("and", raw("implies", a, b), raw("implies", b, a))),
    "if": ("branch_eq", lambda c, a, b: raw("and", raw("implies", c, a), raw("implies", raw("not", c), b))),
    "=": ("equal_eq", lambda a, b: raw("and", raw("<=", a, b), raw("<=", b, a))),
    "<": ("less_eq", lambda a, b: raw("not", raw("<=", b, a))),
}
Farkas = Callable[[Sequence[Node], Sequence[int]], tuple[Expr, Sequence[Node]]]
"""From inequalities and their multipliers: a lemma that they contradict each other, and the terms it takes first."""
_Conflict = Callable[[Mapping[int, Expr]], Expr]
"""A clause: a contradiction, from proofs of the opposites of its literals."""


class _Clauses(Arithmetic):
    def literal(self, index: int) -> int:
        return self._literals[index]

    def divisor(self, index: int) -> int:
        """What an atom has divided the coefficients of this term by."""
        return math.gcd(*(int(own) for unknown, own in self._forms[index].items() if unknown >= 0))


def _head_and_rest(formula: Node) -> tuple[Any, Any]:
    head, *rest = formula.arguments
    return head, raw("and", *rest) if len(rest) > 1 else rest[0]


class Refutation:
    """`variables` has the goal's atoms. Every other term and each lemma is bound by `let`, so it stands there once."""

    def __init__(self, goal: Node, variables: Mapping[Term, Variable], farkas: Farkas) -> None:
        self.goal, self.farkas = goal, farkas
        self.terms: dict[Term, Expr] = dict(variables)
        self.lets: list[Variable] = []
        self.formula = linear.Formula()
        self.unknowns: list[Node] = []
        self.booleans: list[Node] = []
        self.given: dict[Node, Expr] = {}
        self.index, self.equation, self.literal = cache(self._index), cache(self._equation), cache(self._literal)
        self.index(raw("not", goal))

    def proof(self, statement: Expr) -> Expr | None:
        """Of the goal, whose meaning is the statement. None if it can be false."""
        self.given[raw("not", self.goal)] = denial = Variable(NOT(statement))
        self.formula.assertions += [self.index(own) for own in self.given]
        if (finding := find_model(self.formula, Budget(_SECONDS))).claim is None:
            raise NoTheorem("a step of linear arithmetic was not proved again in time")
        if finding.claim["model"] is not None:
            return None
        self.clauses = _Clauses(self.formula)
        self.meanings = {self.clauses.literal(self.index(own)): own for own in self.booleans}
        inputs = dict(self._input_clauses())
        known = [(own, inputs[own]) for own in self.clauses.cnf.clauses]
        for kind, *given in _steps_in(finding.steps or ()):
            if kind == "atom":
                self.clauses.atom(zip(given[0], given[1]), Fraction(given[2]))
            elif kind == "farkas":
                known.append((given[0], partial(self._by_arithmetic, *given)))
            elif kind == "lemma":
                known.append((given[0], self._lemma(given[0], [known[i - 1] for i in given[1]])))
        if len(known) > _MOST_STEPS:
            raise NoTheorem(f"a step of linear arithmetic has over {_MOST_STEPS:,} clauses, too many for Lean's kernel")
        contradiction = known[-1][1]({})
        return _BY_CONTRADICTION(statement, fun([denial, *self.lets], contradiction))

    def _let(self, of_type: Expr, value: Expr) -> Variable:
        self.lets.append(Variable(of_type, value))
        return self.lets[-1]

    def term(self, own: Term) -> Expr:
        if isinstance(own, int):
            return integer(own)
        if own not in self.terms:
            parts = _head_and_rest(own) if own.operator == "and" and len(own.arguments) > 2 else own.arguments
            value = operation(own.operator, own.name, [self.term(part) for part in parts])
            self.terms[own] = self._let(PROP if is_formula(own) else INT, value)
        return self.terms[own]

    def _index(self, own: Term) -> int:
        formula, index = self.formula, self.index
        if isinstance(own, int):
            return formula.constant(Fraction(own), linear.INT)
        match own.operator, own.arguments:
            case operator, parts if operator in _EXPANSIONS:
                return index(_EXPANSIONS[operator][1](*parts))
            case "and", parts:
                return formula.all_of([index(part) for part in (_head_and_rest(own) if len(parts) > 1 else parts)])
            case "not", [part]:
                return formula.negation(index(part))
            case "<=", [low, high]:
                return formula.at_most(index(low), index(high))
            case "+", parts:
                return formula.total([index(part) for part in parts])
            case "*", [part]:
                return formula.times(Fraction(own.name), index(part))
            case "-", [a, b]:
                return index(raw("+", a, node("*", -1, b)))
        (self.booleans if is_formula(own) else self.unknowns).append(own)
        sort = linear.BOOL if is_formula(own) else linear.INT
        found = formula.add(linear.Node("variable", sort, name=f"#{len(formula.nodes)}"))
        if own.arguments:
            specification, self.given[specification] = self._specification(own)
            for part in own.arguments:
                index(part)
            if own.operator == "mod":
                index(node("div", own.name, *own.arguments))
        return found

    def _specification(self, own: Node) -> tuple[Node, Expr]:
        """Of a term that is not linear."""
        parts, terms = own.arguments, [self.term(part) for part in own.arguments]
        if own.operator in ("div", "mod"):
            multiple = node("*", own.name, node("div", own.name, *parts))
            if own.operator == "mod":
                return raw("=", own, raw("-", *parts, multiple)), core("Int.emod_def")(*terms, integer(own.name))
            bounds = raw("and", raw("<=", multiple, *parts), raw("<", *parts, raw("+", multiple, own.name)))
            return bounds, library("div_spec")(*terms, integer(own.name), IS_TRUE)
        if own.operator != "ite":
            parts = raw("<", *parts[:: -1 if own.operator == "lesser" else 1]), *parts[::-1]
        lemma = library("branch_spec" if own.operator == "ite" else f"{own.operator}_spec")
        return raw("if", parts[0], raw("=", own, parts[1]), raw("=", own, parts[2])), lemma(*terms)

    def _literal(self, number: int) -> Node:
        if number < 0:
            return raw("not", self.literal(-number))
        if number in self.clauses.gates:
            return raw("and", *map(self.literal, self.clauses.gates[number]))
        if number not in self.clauses.atoms:
            return self.meanings[number]
        atom = self.clauses.atoms[number]
        terms = [self.unknowns[i] if factor == 1 else node("*", factor, self.unknowns[i]) for i, factor in atom.terms]
        return raw("<=", int(atom.bound), raw("+", *terms) if len(terms) > 1 else terms[0])

    def _number_of(self, own: Any) -> int:
        return self.clauses.literal(self.index(own))

    def _equation(self, own: Node) -> Expr:
        """That the formula is its literal."""
        left, right = self.term(own), self.term(literal := self.literal(self._number_of(own)))
        if own is literal:
            return REFL(PROP, left)
        if own.operator in _EXPANSIONS:
            lemma, expansion = _EXPANSIONS[own.operator]
            simpler, step = expansion(*own.arguments), library(lemma)(*map(self.term, own.arguments))
            proof = TRANS(PROP, left, self.term(simpler), right, step, self.equation(simpler))
        elif own.operator == "not":
            number, (part,) = self._number_of(own.arguments[0]), own.arguments
            lemma, variable = "not_eq" if number > 0 else "not_not_eq", self.term(self.literal(abs(number)))
            proof = library(lemma)(self.term(part), variable, self.equation(part))
        elif own.operator == "and" and len(own.arguments) == 1:
            return self.equation(own.arguments[0])
        elif own.operator == "and":
            parts = _head_and_rest(own)
            proof = library("and_eq")(*map(self.term, (*parts, *literal.arguments)), *map(self.equation, parts))
        elif literal is TRUE:
            proof = core("eq_true")(left, self._implied([], own, [1]))
        elif literal is FALSE:
            proof = library("eq_false_of")(left, self._contradictory([own], [1]))
        else:
            divisor = self.clauses.divisor(self.formula.nodes[self.index(own)].arguments[0])
            ways = self._implied([own], literal, [1, divisor]), self._implied([literal], own, [divisor, 1])
            proof = core("propext")(left, right, core("Iff.intro")(left, right, *ways))
        return self._let(EQ(PROP, left, right), proof)

    def _contradictory(self, premises: Sequence[Node], multipliers: Sequence[int]) -> Expr:
        lemma, terms = self.farkas(premises, multipliers)
        return lemma(*map(self.term, terms))

    def _implied(self, premises: Sequence[Node], conclusion: Node, multipliers: Sequence[int]) -> Expr:
        lemma = self._contradictory([*premises, negation(conclusion)], multipliers)
        if conclusion.operator == "not":
            return lemma
        given = [Variable(self.term(own)) for own in premises]
        return fun(given, _BY_CONTRADICTION(self.term(conclusion), lemma(*given)))

    def _input_clauses(self) -> Iterator[tuple[Sequence[int], _Conflict]]:
        def inputs(gate: int) -> list[Expr]:
            return [self.term(self.literal(own)) for own in self.clauses.gates[gate]]

        def of_input(gate: int, i: int, true: Mapping[int, Expr]) -> Expr:
            return _clash(self.clauses.gates[gate][i], split(inputs(gate), true[gate])[i], true)

        def of_gate(gate: int, true: Mapping[int, Expr]) -> Expr:
            return true[-gate](joined(inputs(gate), [true[own] for own in self.clauses.gates[gate]]))

        def of_given(own: Node, true: Mapping[int, Expr]) -> Expr:
            sides = self.term(own), self.term(self.literal(number := self._number_of(own)))
            return _clash(number, core("Eq.mp", 0)(*sides, self.equation(own), self.given[own]), true)

        for gate, literals in self.clauses.gates.items():
            yield from (((-gate, own), partial(of_input, gate, i)) for i, own in enumerate(literals))
            yield (gate, *(-own for own in literals)), partial(of_gate, gate)
        yield from (((self._number_of(own),), partial(of_given, own)) for own in self.given)

    def _by_arithmetic(self, clause: Sequence[int], multipliers: Sequence[int], true: Mapping[int, Expr]) -> Expr:
        return self._contradictory([self.literal(-own) for own in clause], multipliers)(*(true[-own] for own in clause))

    def _lemma(self, clause: Sequence[int], hints: Sequence[tuple[Sequence[int], _Conflict]]) -> _Conflict:
        """By unit propagation. It is proved only if it is used."""
        opposites = [-own for own in dict.fromkeys(clause)]

        @cache
        def proved() -> Expr:
            true = {own: Variable(self.term(self.literal(own))) for own in opposites}
            statement, bound = forall(list(true.values()), _ABSURD), list(true.values())
            for literals, conflict in hints:
                if (unit := next((own for own in literals if -own not in true), None)) is None:
                    break
                true[-unit] = Variable(self.term(self.literal(-unit)))
                contradiction, formula = conflict(true), self.term(self.literal(unit))
                proof = fun([true.pop(-unit)], contradiction)
                true[unit] = Variable(formula, _BY_CONTRADICTION(formula, proof) if unit > 0 else proof)
                bound.append(true[unit])
            return self._let(statement, fun(bound, conflict(true)))

        return lambda true: proved()(*(true[own] for own in opposites))


def _clash(literal: int, proof: Expr, true: Mapping[int, Expr]) -> Expr:
    return true[-literal](proof) if literal > 0 else proof(true[-literal])


def _steps_in(steps: Any) -> Iterator[Any]:
    for own in steps:
        yield from map(json.loads, own.splitlines()) if isinstance(own, bytes) else [own]
