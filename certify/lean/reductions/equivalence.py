"""The proof that a reduction keeps the answer, from the stored proof of its steps."""

from collections.abc import Iterator, Mapping
from typing import Any

from certify.lean.reductions.facts import Facts
from certify.lean.reductions.ground import Ground
from certify.lean.reductions.kernel import Expr, Variable, core, fun, joined
from certify.lean.reductions.phrases import Function
from certify.lean.reductions.printing import binder_of
from certify.lean.reductions.prover import Prover, Solutions
from certify.lean.reductions.statement import CLASSICAL, Text, instances
from certify.lean.reductions.symbols import helpers_of
from certify.verify.reduction.all_instances import steps_of
from certify.verify.reduction.stored_terms import axiom_from, table_from
from certify_encodings.first_order.obligations import DIRECTIONS
from certify_encodings.first_order.translation import Meter


def about_the_image(text: Text, prover: Prover, image: Mapping[str, Any], instance: Expr) -> Iterator[str]:
    """The definitions and lemmas that proofs need beside the statement. `image` has the members of the prover's."""
    own = text.construction
    yield CLASSICAL
    for sort in (sort for sort in own.target.sorts.values() if sort.makers):
        yield from instances(
            text.printer, sort, [kind for kind in ("LT", "Inhabited") if (kind, sort) not in text.stated]
        )
        yield from helpers_of(sort)
    for i, function in enumerate(image.values()):
        if isinstance(function, Function) and function.wrapper:
            yield prover.by_definition(
                function, f"Proof.symmetric{i}", "(I : Source)", function.text, [instance], own.prefix
            )


class Equivalence:
    """`proof` is of the claim that the text states. It rests on the Lean text `blocks`."""

    def __init__(self, text: Text, stored: Any, ground: Ground) -> None:
        self.text, self.construction = text, (own := text.construction)
        sides = dict(zip(DIRECTIONS, (own.source, own.target)))
        self.unknowns = {direction: side.unknowns(own.spelling, f"{direction}: ") for direction, side in sides.items()}
        known = {function.symbol: function for functions in self.unknowns.values() for function in functions.values()}
        self.prover = prover = Prover(ground, {**own.source.members, **known}, own.makers, False)
        self.blocks = list(about_the_image(text, prover, own.target.members, own.instance))
        self.conditions = {
            direction: side.solution_clauses(self.unknowns[direction]) for direction, side in sides.items()
        }
        self.solutions = {key: Solutions(self.unknowns[key], prover.all(self.conditions[key])) for key in sides}
        terms, steps = (
            table_from(stored["terms"]),
            steps_of(own.reduction, own.following.assumptions if own.following else (), Meter()),
        )
        self.steps = [
            (step, [axiom_from(row, terms) for row in rows]) for step, rows in zip(steps, stored["steps"], strict=True)
        ]
        self.proof = self._claim()

    def _replay(self, facts: Facts, direction: str) -> None:
        for step, axioms in self.steps:
            if step.direction == direction:
                facts.replay(step, axioms)

    def _claim(self) -> Expr:
        own, prover, text = self.construction, self.prover, self.text
        facts, hypotheses = Facts(prover.rules), []
        for clauses in [own.source.instance_clauses(), *([clause] for clause in text.assumptions)]:
            hypotheses.append(Variable(prover.all(clauses)))
            prover.assume(facts, clauses, hypotheses[-1])
        self._replay(facts, "")
        groups = [own.target.instance_clauses(text.unordered), *([clause] for clause in text.claims)]
        proofs = [prover.prove(facts, clauses) for clauses in groups]
        answers = [self.solutions[direction].exist for direction in DIRECTIONS]
        same = core("Iff.intro")(
            *answers, *(self._carried(direction, Facts(prover.rules, facts)) for direction in DIRECTIONS)
        )
        conclusion = joined([*map(prover.all, groups), core("Iff")(*answers)], [*proofs, same])
        return fun([own.instance, *hypotheses], conclusion)  # type: ignore[list-item]

    def _carried(self, direction: str, facts: Facts) -> Expr:
        """A solution on one side gives one on the other."""
        own, prover, is_forward = self.construction, self.prover, direction == "forward"
        far, solutions = own.target if is_forward else own.source, self.solutions[DIRECTIONS[is_forward]]
        functions = own.map(direction, self.unknowns[direction])
        self.blocks += self._definitions(functions, self.unknowns[direction])

        def from_solution(given: Expr) -> Expr:
            prover.assume(facts, self.conditions[direction], given)
            self._replay(facts, direction)
            return solutions.shown_by(functions, prover.prove(facts, far.solution_clauses(functions, direction)))

        return self.solutions[direction].imply(solutions.exist, from_solution)

    def _definitions(self, functions: Mapping[str, Function], given: Mapping[str, Function]) -> Iterator[str]:
        own, printer = self.construction, self.text.printer
        binders = " ".join(["(I : Source)", *map(binder_of, given.values())])
        for function in functions.values():
            name = function.symbol.removeprefix(own.prefix)
            yield from printer.declared(
                f"def {name} {binders} : {function.type_text} :=\n  {printer.definition(function, '  ')}"
            )
            if function.wrapper:
                applied = " ".join([name, "I", *(part.text for part in given.values())])
                arguments = [own.instance, *(part.head for part in given.values())]
                yield self.prover.by_definition(function, f"{name}_isGraph", binders, applied, arguments, own.prefix)
