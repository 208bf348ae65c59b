"""A tidied term as data for the library: an `Expr`, a `Weight` or a `Formula` that unfolds to the term's own text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from certify.lean.expressions import Notation, tidied
from certify.verify.table.values import term_of
from reductions.expressions.terms import Term, Value, names_in
from reductions.problems.network import Weight

_OPERATORS = {"+": "add", "-": "sub", "*": "mul", "neg": "neg", "abs": "abs", "min": "min", "max": "max"}
_COMPARISONS = {"=": "eq", "<=": "le", "<": "lt"}


class Parameters:
    """Those that a theorem is about, with their identifiers. In a statement they are fractions."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names, self.positions = names, {name: i for i, name in enumerate(names)}

    def among(self, notation: Notation) -> Notation:
        return replace(notation, names={**notation.names, **self.names}, fractional=self.names)

    def are_in(self, term: Value) -> bool:
        return not names_in(term).isdisjoint(self.names)

    def weight(self, weight: Weight) -> tuple[str, str]:
        """For the statement, and as a `Weight`."""
        if not any(weight):
            return (text := str(weight.get("", Fraction(0)))), f".const ({text})"
        term = tidied(term_of(dict(sorted(weight.items(), key=lambda item: not item[0]))))
        return self.among(Notation({})).tidy_number(term, "Rat", 0), self.reflected(term, Notation({}))

    def reflected(self, term: Value, notation: Notation) -> str:
        """Of a number that the statement has as a fraction. The notation is for the other names."""
        if isinstance(term, int) or not self.are_in(term):
            return f".const {notation.tidy_number(term, 'Rat')}"
        if term.arguments is None:
            return f".param {self.positions[term.head]}"
        first, *rest = term.arguments
        if term.head in ("over", "^"):
            return f".{'over' if term.head == 'over' else 'pow'} {self._numbers([first], notation)} {rest[0]}"
        if term.head != "ite":
            return f".{_OPERATORS[term.head]} {self._numbers(term.arguments, notation)}"
        if self.are_in(first):
            return f".ite ({self._formula(first, notation)}) {self._numbers(rest, notation)}"
        return f".cond {notation.tidy_condition(first)} {self._numbers(rest, notation)}"

    def _numbers(self, terms: Sequence[Value], notation: Notation) -> str:
        return " ".join(f"({self.reflected(own, notation)})" for own in terms)

    def _formula(self, term: Value, notation: Notation) -> str:
        if isinstance(term, int) or not self.are_in(term):
            return f".const {notation.tidy_condition(term)}"
        head, parts = term.head, term.arguments or ()
        if head in _COMPARISONS:
            return f".{_COMPARISONS[head]} {self._numbers(parts, notation)}"
        if head in (">=", ">"):
            return self._formula(Term(head.replace(">", "<"), parts[::-1]), notation)
        if head == "!=":
            return self._formula(Term("not", (Term("=", parts),)), notation)
        if len(parts) > 2:
            parts = (parts[0], Term(head, parts[1:]))
        return f".{head} " + " ".join(f"({self._formula(own, notation)})" for own in parts)
