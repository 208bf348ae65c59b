"""A single instance in Lean: its answer, and how it refutes a reduction."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from certify.lean.package import NoTheorem
from certify.lean.reductions.construction import Construction
from certify.lean.reductions.equations import Fact
from certify.lean.reductions.equivalence import about_the_image
from certify.lean.reductions.facts import Facts
from certify.lean.reductions.ground import Ground
from certify.lean.reductions.kernel import TRIVIAL, Expr, constant, core, function, split
from certify.lean.reductions.phrases import INT, PROP, Function, Phrase, number
from certify.lean.reductions.printing import Printer, default_of
from certify.lean.reductions.prover import Prover, Solutions
from certify.lean.reductions.sides import Clause, Side, Spelling
from certify.lean.reductions.statement import Text, fields
from certify.lean.text import comment
from certify.verify.reduction.examples import Data, Example
from certify_encodings.first_order.instances import Named, instance_from
from certify_encodings.first_order.logic import FALSE, equal
from certify_encodings.first_order.obligations import Obligations
from certify_encodings.first_order.translation import Meter
from certify_encodings.first_order.values import as_number
from reductions.definitions.signatures import BOOL, SET, Signature

GIVEN = constant("given")
MOST_ROWS = 120  # of a function
_ABSURD = core("False")


def _tabulate(functions: Mapping[str, Any], signature: Signature, named: Named) -> None:
    for name, own in signature.items():
        if own.result == SET:
            functions[name].elements = Phrase("range", INT, number(0), number(len(named.names[name])))
            continue
        tuples = product(*((0, 1) if word == BOOL else named.names[word] for word in own.arguments))
        values = ((at, as_number(named.structure.functions[name](at))) for at in tuples)
        table = {at: value for at, value in values if value != default_of(functions[name].result)}
        if own.is_graph:
            order = {element: i for i, element in enumerate(named.names[own.arguments[0]])}
            table = {at: value for at, value in table.items() if order[at[0]] < order[at[1]]}
        if len(table) > MOST_ROWS:
            raise NoTheorem(f"{name} has over {MOST_ROWS} rows, too many for Lean's kernel")
        functions[name].table, functions[name].wrapper = table, "graphOf" * own.is_graph


class Instance:
    """The source's instance `given`. `definition` defines it, and proofs about it rest on the Lean text `blocks`."""

    def __init__(self, side: Side, data: Data, spelling: Spelling, prover: Prover) -> None:
        self.side, self.spelling, self.prover = side, spelling, prover
        self.named, self.printer = instance_from(side.problem.instance, data, Meter()), Printer(spelling.variables)
        _tabulate(side.members, side.problem.instance, self.named)
        lists = (f"{name}: {', '.join(map(str, own.values())) or 'none'}." for name, own in self.named.names.items())
        remark = (
            comment(" ".join(["The elements of each set are numbered from 0.", *lists])) + "\n"
            if self.named.names
            else ""
        )
        self.definition = remark + fields(self.printer, "def given : Source", side.members, spelling)[0]
        self.blocks = [
            prover.by_definition(own, f"Proof.isGraph{i}", "", f"given.{spelling.members(name)}", [], "")
            for i, (name, own) in enumerate(side.members.items())
            if isinstance(own, Function) and own.wrapper
        ]

    def holds(self, clauses: Sequence[Clause]) -> Expr:
        return self.prover.prove(Facts(self.prover.rules), clauses)

    def answer(self, side: Side, named: Named, solution: Data | None) -> tuple[Expr, Expr]:
        """That it has a solution; and the proof of that, or of the opposite."""
        prover, unknowns = self.prover, side.unknowns(self.spelling, "forward: " if side is self.side else "backward: ")
        prover.symbols.known |= {own.symbol: own for own in unknowns.values()}
        solutions = Solutions(unknowns, prover.all(clauses := side.solution_clauses(unknowns)))
        if solution is None:
            return solutions.exist, solutions.imply(_ABSURD, lambda given: self._contradiction(clauses, given))
        witnesses = side.unknowns(self.spelling, "")
        _tabulate(witnesses, side.problem.solution, named.with_data(side.problem.solution, solution))
        for i, own in enumerate(witnesses.values()):
            own.head = constant(name := f"Proof.solution{i}")
            self.blocks.append(f"def {name} : {own.type_text} :=\n  {self.printer.definition(own, '  ')}")
            self.blocks += [prover.by_definition(own, f"{name}_isGraph", "", name, [], "")] if own.wrapper else []
        return solutions.exist, solutions.shown_by(witnesses, self.holds(side.solution_clauses(witnesses)))

    def _contradiction(self, clauses: Sequence[Clause], given: Expr) -> Expr:
        self.prover.assume(facts := Facts(self.prover.rules), clauses, given)
        for own in self._rows():
            facts.add(own, "given", "")
        facts.labels = [(formula, kind, "the answer") for formula, kind, _ in facts.labels]
        return facts.proof(FALSE, "the answer")(TRIVIAL)

    def _rows(self) -> Iterator[Fact]:
        """Of the functions that are read at the values of a solution."""
        translate, rules = self.prover.translate, self.prover.rules
        for own in list(translate.unknown_at):
            words = self.side.problem.instance[own.symbol].arguments
            for at in product(*((0, 1) if word == BOOL else self.named.names[word] for word in words)):
                value, term = translate.call(own, *at), translate.unknown(own, at).value
                proof = rules.proof_of(value)
                if own.result is PROP:
                    proof = core("Iff.of_eq")(rules.denote(term), rules.denote(value.value), proof)
                yield rules.fact(
                    rules.of(
                        "iff" if own.result is PROP else "=",
                        rules.known(term),
                        rules.known(value.value),
                        result=equal(term, value.value),
                    ),
                    proof,
                )


class Counterexample:
    """`proof` is that the claim of the text is false. It rests on the Lean text `blocks`."""

    def __init__(self, text: Text, example: Example, defined: str | None, ground: Ground) -> None:
        self.text, self.example, stated = text, example, text.construction
        self.construction = own = Construction(stated.reduction, None, stated.spelling, "", GIVEN)
        self.prover = prover = Prover(ground, own.source.members, own.makers, True)
        self.instance = instance = Instance(own.source, example.instance, own.spelling, prover)
        blocks = list(about_the_image(text, prover, own.target.members, GIVEN))
        hypotheses = [own.source.instance_clauses(), *([clause] for clause in own.assumptions())]
        proofs = [instance.holds(clauses) for clauses in hypotheses]
        groups = [own.target.instance_clauses(text.unordered), *([clause] for clause in own.claims(defined))]
        self.proof = function(constant("Claim"), lambda claim: self._contradiction(groups, claim(GIVEN, *proofs)))
        # The tables must be compiled without the classical instance, or the kernel could not evaluate them.
        self.blocks = [instance.definition, *instance.blocks, *blocks]

    def _contradiction(self, groups: Sequence[Sequence[Clause]], conclusion: Expr) -> Expr:
        own, prover, example, instance = self.construction, self.prover, self.example, self.instance
        if example.broken:
            unknowns = [(side, side.unknowns(own.spelling, "")) for side in (own.source, own.target)]
            answers = [
                Solutions(functions, prover.all(side.solution_clauses(functions))).exist for side, functions in unknowns
            ]
            for clauses, whole in zip(groups, split([*map(prover.all, groups), core("Iff")(*answers)], conclusion)):
                for clause, proof in zip(clauses, split(prover.meanings(clauses), whole)):
                    if (
                        clause.place == example.broken.place
                        and clause.phrase.operator != "symmetric"
                        and (value := prover.translate(clause.phrase, {})).value is FALSE
                    ):
                        return prover.rules.fact(value, proof).proof(TRIVIAL)
            raise NoTheorem(f"the statement in Lean does not show how the counterexample breaks {example.broken.place}")
        image = instance.named.image(
            Obligations(own.reduction, instance.named.structure, Meter()).image, own.reduction.sorts
        )
        source, of_source = instance.answer(own.source, instance.named, example.source_solution)
        target, of_target = instance.answer(own.target, image, example.target_solution)
        same = split([*map(prover.all, groups), core("Iff")(source, target)], conclusion)[-1]
        if example.source_solution is None:
            return of_source(core("Iff.mpr")(source, target, same, of_target))
        return of_target(core("Iff.mp")(source, target, same, of_source))
