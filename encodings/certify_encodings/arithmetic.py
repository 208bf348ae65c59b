"""A formula as clauses over atoms, each a linear inequality. It is satisfiable if the formula is.

Certificates refer to the order of unknowns, variables and clauses, so a change here needs a new encoding name.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from certify_encodings.cnf import Cnf
from reductions.errors import TooLargeError
from reductions.problems.formula import BOOL, INT, Formula, Node, require_small

MAX_COEFFICIENTS = 5_000_000
_ONE = -1
Form = dict[int, Fraction]
"""The coefficient of each unknown, and the constant under the key _ONE."""


class Inequality(NamedTuple):
    """The sum of coefficient times unknown is at least `bound`, or more than it."""

    terms: tuple[tuple[int, int], ...]
    bound: Fraction
    is_strict: bool = False


class Arithmetic:
    """A variable of `cnf` is a Boolean of the formula, or one of the `atoms`, or one of the `gates`."""

    def __init__(self, formula: Formula) -> None:
        self.cnf = Cnf()
        self.is_integer: list[bool] = []  # for each unknown
        self.atoms: dict[int, Inequality] = {}
        self.gates: dict[int, tuple[int, ...]] = {}  # true exactly if all these literals are
        self.required: list[tuple[int, ...]] = []  # the clauses that define no gate
        self._variables: dict[Inequality, int] = {}
        self._true = self._all_of([])
        self._literals: dict[int, int] = {}
        self._forms: dict[int, Form] = {}
        self._coefficients = 0
        for number, node in enumerate(formula.nodes):
            if node.sort == BOOL:
                self._literals[number] = self._literal_of(node)
            else:
                self._forms[number] = self._form_of(node)
        for assertion in formula.assertions:
            self._require(self._literals[assertion])

    def meaning(self, literal: int) -> Inequality:
        """What a literal of an atom says. Between whole numbers, more means at least 1 more."""
        atom = self.atoms[abs(literal)]
        if literal > 0:
            return atom
        terms = tuple((unknown, -coefficient) for unknown, coefficient in atom.terms)
        if self._is_whole(terms):
            return Inequality(terms, 1 - atom.bound)
        return Inequality(terms, -atom.bound, not atom.is_strict)

    def atom(self, terms: Iterable[tuple[int, int]], bound: Fraction) -> int:
        """The literal for "the sum is at least the bound". Its atom has a positive first coefficient."""
        ordered = sorted((unknown, coefficient) for unknown, coefficient in terms if coefficient)
        if not ordered:
            return self._true if bound <= 0 else -self._true
        sign = 1 if ordered[0][1] > 0 else -1
        divisor = sign * math.gcd(*(coefficient for _, coefficient in ordered))
        atom = Inequality(tuple((unknown, c // divisor) for unknown, c in ordered), Fraction(bound, divisor), sign < 0)
        if self._is_whole(atom.terms):
            atom = Inequality(atom.terms, Fraction(math.ceil(atom.bound) if sign > 0 else math.floor(atom.bound) + 1))
        if atom not in self._variables:
            self._variables[atom] = self.cnf.variable()
            self.atoms[self.cnf.variables] = atom
        return sign * self._variables[atom]

    def _is_whole(self, terms: Iterable[tuple[int, int]]) -> bool:
        return all(self.is_integer[unknown] for unknown, _ in terms)

    def _require(self, *clause: int) -> None:
        self.cnf.add(*clause)
        self.required.append(clause)

    def _all_of(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        gate = self.cnf.variable()
        self.gates[gate] = tuple(literals)
        for literal in literals:
            self.cnf.add(-gate, literal)
        self.cnf.add(gate, *(-literal for literal in literals))
        return gate

    def _literal_of(self, node: Node) -> int:
        match node.operator:
            case "not":
                return -self._literals[node.arguments[0]]
            case "and":
                return self._all_of([self._literals[argument] for argument in node.arguments])
            case "at-least-0":
                return self._at_least_0(self._forms[node.arguments[0]])
        return self.cnf.variable()

    def _at_least_0(self, form: Form) -> int:
        scale = 1
        for coefficient in form.values():
            require_small(scale := math.lcm(scale, coefficient.denominator))
        terms = [(unknown, int(scale * coefficient)) for unknown, coefficient in form.items() if unknown != _ONE]
        return self.atom(terms, -scale * form.get(_ONE, Fraction(0)))

    def _form_of(self, node: Node) -> Form:
        forms = [self._forms.get(argument, {}) for argument in node.arguments]
        match node.operator:
            case "constant":
                return {_ONE: node.number}
            case "sum":
                return self._combined(*((1, form) for form in forms))
            case "times":
                return self._combined((node.number, forms[0]))
        own = {len(self.is_integer): Fraction(1)}
        self.is_integer.append(node.sort == INT)
        if node.operator == "floor":  # the remainder is at least 0, and less than the divisor
            remainder = self._combined((1, forms[0]), (-node.number, own))
            self._require(self._at_least_0(remainder))
            self._require(-self._at_least_0(self._combined((1, remainder), (-1, {_ONE: node.number}))))
        elif node.operator == "ite":
            condition = self._literals[node.arguments[0]]
            for unless, branch in ((-condition, forms[1]), (condition, forms[2])):
                for sign in (1, -1):
                    self._require(unless, self._at_least_0(self._combined((sign, own), (-sign, branch))))
        return own

    def _combined(self, *parts: tuple[Fraction | int, Form]) -> Form:
        total: Form = {}
        for factor, form in parts:
            self._coefficients += len(form)
            if self._coefficients > MAX_COEFFICIENTS:
                raise TooLargeError(f"the sums unfold past the limit of {MAX_COEFFICIENTS:,} terms")
            for unknown, coefficient in form.items():
                total[unknown] = total.get(unknown, 0) + factor * coefficient
                require_small(total[unknown])
        return total
