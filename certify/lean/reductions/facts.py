"""What is proved so far, as formulas of the prover. A new one follows by stored axioms, or by a short search."""

from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from itertools import product

from certify.lean.package import NoTheorem
from certify.lean.reductions.axioms import AXIOMS
from certify.lean.reductions.binders import Binders
from certify.lean.reductions.equations import Fact
from certify.lean.reductions.kernel import Expr, joined, split
from certify.search.engines.budget import Budget
from certify.search.reductions.ground_solver import Terms
from certify.search.reductions.proofs import StepSearch
from certify.verify.reduction.all_instances import Step
from certify.verify.reduction.axioms import Axiom
from certify_encodings.first_order.logic import Node, conjuncts
from certify_encodings.first_order.obligations import Goal
from reductions.errors import TooLargeError

_SLICES = (1, 5, 30)  # the seconds for one way to prove a formula, in each round
_SECONDS = 240  # for one formula
# The kinds of facts that a search is given, besides those that are near to its goal.
_WIDENING = ((), ("typing",), ("typing", "defined"), ("typing", "defined", "given"))


class Facts:
    """Each has a kind and a place, as a goal has. The kinds "typing" and "given" are for what a statement assumes."""

    def __init__(self, rules: Binders, earlier: "Facts | None" = None) -> None:
        self.rules = rules
        self.proofs: dict[Node, Expr] = dict(earlier.proofs) if earlier else {}
        self.labels: list[tuple[Node, str, str]] = list(earlier.labels) if earlier else []

    def add(self, own: Fact, kind: str, place: str) -> None:
        denote, listed = self.rules.denote, conjuncts(own.formula)
        proof = self.rules.ground.table.theorem(denote(own.formula), own.proof)
        for part, its_proof in zip(listed, split([denote(part) for part in listed], proof)):
            self.proofs.setdefault(part, its_proof)
            self.labels.append((part, kind, place))

    def replay(self, step: Step, axioms: Sequence[Axiom]) -> None:
        def fact(own: Node) -> Expr:
            # The statement may assume it in other words.
            near = {part for part, kind, _ in self.labels if kind in ("typing", "given") and part not in step.facts}
            return self._single(own, near, "its assumptions")

        self.add(Fact(step.formula, self._by_axioms(step, axioms, fact)), step.goal.kind, step.goal.place)

    def _by_axioms(self, step: Step, axioms: Sequence[Axiom], fact: Callable[[Node], Expr]) -> Expr:
        used: list[Fact] = []
        for name, *given in axioms:
            used += (
                [Fact(own := step.facts[given[0]], fact(own))] if name == "fact" else AXIOMS[name](self.rules, *given)
            )
        return self.rules.valid(step.formula, used)

    def proof(self, formula: Node, place: str, kind: str = "derived") -> Expr:
        near, listed = {own for own, _, its_place in self.labels if its_place == place}, conjuncts(formula)
        proofs = [self._single(own, near, place, kind) for own in listed]
        return joined([self.rules.denote(own) for own in listed], proofs)

    def _single(self, formula: Node, near: Container[Node], place: str, kind: str = "derived") -> Expr:
        if formula not in self.proofs:
            step = Step("", Goal(kind, place, "", formula), formula, tuple(self.proofs))
            self.add(Fact(formula, self._by_axioms(step, self._search(step, near), self.proofs.__getitem__)), kind, "")
        return self.proofs[formula]

    def _search(self, step: Step, near: Container[Node]) -> list[Axiom]:
        chosen = [{own for own, kind, _ in self.labels if kind in kinds or own in near} for kinds in _WIDENING]
        selections = [tuple(i for i, own in enumerate(step.facts) if own in kept) for kept in (*chosen, self.proofs)]
        terms, searches = Terms(budget := Budget(_SECONDS)), dict[tuple[int, ...], StepSearch]()
        for seconds, selection in product(_SLICES, dict.fromkeys(selections)):
            with suppress(TooLargeError):
                if selection not in searches:
                    searches[selection] = StepSearch(step, [selection], terms)
                if (axioms := searches[selection].axioms(budget, seconds)) is not None:
                    return axioms
        raise NoTheorem(f"the proof of {step.goal.place} was not carried over to the statement in Lean")
