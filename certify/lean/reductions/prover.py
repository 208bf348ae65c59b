"""Assumes and proves the clauses of a statement, and gathers the Lean text that those proofs rest on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from certify.lean.reductions.binders import Binders
from certify.lean.reductions.denotation import Denotation
from certify.lean.reductions.facts import Facts
from certify.lean.reductions.ground import Ground
from certify.lean.reductions.kernel import Expr, Variable, conjunction, constant, core, fun, function, joined, split
from certify.lean.reductions.ordering import Ordering
from certify.lean.reductions.phrases import Function, Maker
from certify.lean.reductions.sides import Clause
from certify.lean.reductions.symbols import Symbols
from certify.lean.reductions.translation import Translation

_MOST_ROUNDS, _MOST_ROUNDS_OF_AN_INSTANCE = 400_000, 40_000


class Prover:
    """`properties` has a proof for each function that is a graph, or is symmetric, by its definition."""

    def __init__(self, ground: Ground, known: Mapping[str, Any], makers: Mapping[str, Maker], is_finite: bool) -> None:
        self.table, self.symbols = ground.table, Symbols(known, makers)
        self.denote = Denotation(self.symbols, {name: (own.head, own.sort.type) for name, own in makers.items()})
        self._sorted: dict[str, Expr] = {}
        self.rules = Binders(self.denote, ground, self._sorted.__getitem__)
        self.translate = Translation(self.rules, is_finite, _MOST_ROUNDS_OF_AN_INSTANCE if is_finite else _MOST_ROUNDS)
        self.ordering = Ordering(self.translate, self._sorted.__getitem__)
        self.properties: dict[Function, Expr] = {}

    def meanings(self, clauses: Iterable[Clause]) -> list[Expr]:
        return [self.translate.meaning(own.phrase, {}) for own in clauses]

    def all(self, clauses: Iterable[Clause]) -> Expr:
        return conjunction(self.meanings(clauses))

    def assume(self, facts: Facts, clauses: Sequence[Clause], proof: Expr) -> None:
        """The proof is of their conjunction."""
        pairs = list(zip(clauses, split(self.meanings(clauses), proof)))
        for clause, own in pairs:
            if clause.phrase.operator == "sorted":
                self._sorted[clause.phrase.data.name] = own
            elif clause.phrase.operator == "graph":
                clause.phrase.data.is_graph = own
        for clause, own in (pair for pair in pairs if pair[0].phrase.operator not in ("sorted", "graph")):
            fact = self.rules.fact(self.translate(clause.phrase, {}), own)
            facts.add(fact, "typing" if clause.is_typing else "given", "")

    def prove(self, facts: Facts, clauses: Sequence[Clause]) -> Expr:
        """Their conjunction."""
        meanings = self.meanings(clauses)
        return joined(
            meanings, [self.table.theorem(meaning, self._prove(facts, own)) for meaning, own in zip(meanings, clauses)]
        )

    def _prove(self, facts: Facts, clause: Clause) -> Expr:
        match (own := clause.phrase).operator:
            case "sorted":
                return self.ordering.sorted(own.data)
            case "nodup":
                return self.ordering.nodup(own.data)
            case "graph" | "symmetric":
                return self.properties[own.data]
        equation = self.translate(own, {})
        return self.rules.left_side(
            equation, facts.proof(equation.value, clause.place, "typing" if clause.is_typing else "derived")
        )

    def by_definition(
        self, own: Function, name: str, binders: str, text: str, arguments: Sequence[Expr], prefix: str
    ) -> str:
        """The theorem that it is a graph, or else symmetric. It is `text` in terms of the binders."""
        self.properties[own] = constant(prefix + name)(*arguments)
        if own.wrapper == "undirected":
            return f"theorem {name} {binders} : ∀ u v, {text} u v → {text} v u := fun _ _ => Or.symm"
        return (
            f"theorem {name} {binders} : Certify.Reductions.IsGraph ({text}) :=\n  Certify.Reductions.isGraph_graphOf"
        )


class Solutions:
    """That there are functions for the `unknowns` of which the body holds."""

    def __init__(self, unknowns: Mapping[str, Function], body: Expr) -> None:
        self.variables = [own.head for own in unknowns.values() if isinstance(own.head, Variable)]
        self.body, self._predicate = body, fun(self.variables, body)
        self.exist = self._rest([])

    def _rest(self, given: Sequence[Expr]) -> Expr:
        if len(given) == len(self.variables):
            return self._predicate(*given)
        return core("Exists", 1)(*self._next(given))

    def _next(self, given: Sequence[Expr]) -> tuple[Expr, Expr]:
        of_type = self.variables[len(given)].type
        return of_type, function(of_type, lambda own: self._rest([*given, own]))

    def shown_by(self, witnesses: Mapping[str, Function], proof: Expr) -> Expr:
        heads = [own.head for own in witnesses.values()]
        for i in reversed(range(len(heads))):
            proof = core("Exists.intro", 1)(*self._next(heads[:i]), heads[i], proof)
        return proof

    def imply(self, goal: Expr, proof: Callable[[Expr], Expr]) -> Expr:
        """`proof` gives the goal from a proof of the body."""
        found = function(self.body, proof)
        for i in reversed(range(len(self.variables))):
            earlier, hypothesis = self.variables[:i], Variable(self._rest(self.variables[:i]))
            found = fun(
                [hypothesis],
                core("Exists.elim", 1)(*self._next(earlier), goal, hypothesis, fun([self.variables[i]], found)),
            )
        return found
