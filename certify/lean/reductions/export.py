"""The export of a folder of `certify prove` for reductions, or of `certify solve` for an instance."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from certify.folders import CheckedFolder
from certify.lean.package import Export, NoTheorem
from certify.lean.reductions.construction import Construction, source_side
from certify.lean.reductions.equivalence import Equivalence
from certify.lean.reductions.examples import GIVEN, Counterexample, Instance
from certify.lean.reductions.ground import Ground
from certify.lean.reductions.kernel import Expr, Variable, constant, core, joined
from certify.lean.reductions.phrases import TRUE
from certify.lean.reductions.printing import Printer
from certify.lean.reductions.prover import Prover
from certify.lean.reductions.sides import Spelling
from certify.lean.reductions.statement import Text, source_blocks, whole
from certify.lean.sources import declarations
from certify.lean.text import in_namespace
from certify.readers.collector import rare_collections
from certify.verify.folder import EVIDENCE, Store
from certify.verify.reduction.examples import Answer, Example
from certify.verify.reduction.theorem import Chain
from reductions.definitions.reduction import Reduction

_PROBLEM_KEYS = {"name", "about", "instance", "define", "promise", "solution", "conditions"}
_KEYS = {"name", "about", "source", "target", "assume", "lemmas", "define", "image", "forward", "backward", "claim"}
_LIBRARY = ("Axioms", "Farkas", "Terms")
_DEEPEST = 50_000  # calls within each other; a proof is nested as deeply as its longest chain of steps
_CAUSES = {
    "verified": "its verdict is verified: only small instances were checked, and there is no proof for all",
    "unknown": "its verdict is unknown: there is neither a proof for all instances nor a counterexample",
}


def export_of(checked: CheckedFolder, folder: Path) -> Export:
    finding = checked.finding
    if isinstance(finding, Answer):
        return answered(finding)
    if not isinstance(finding, Chain) or finding.verdict in _CAUSES:
        raise NoTheorem(f"there is no theorem, since {_CAUSES[finding.verdict]}")
    if example := finding.links[0].example:
        return refuted(finding.links[0].reduction, example)
    witnesses = Store(folder / EVIDENCE).record("reduction")["witnesses"]
    proofs = [witnesses[f"reduction {i}"]["proof"] for i in range(len(finding.links))]
    return proved([own.reduction for own in finding.links], proofs)


@contextmanager
def deep_terms() -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _DEEPEST))
    try:
        with rare_collections():
            yield
    finally:
        sys.setrecursionlimit(before)


def _text_of(
    reduction: Reduction, following: Reduction | None, prefix: str, name: str, defined: str | None = None
) -> Text:
    return Text(
        Construction(reduction, following, Spelling(), prefix, Variable(constant(f"{prefix}Source"))), name, defined
    )


def _claim_of(reductions: Sequence[Reduction]) -> str:
    def clauses(own: Reduction) -> str:
        return f"every instance{' that keeps the assumptions' * bool(own.assumptions)} has an image that is an instance"

    titles = "; from ".join(own.title for own in reductions)
    claims = ", keeps the claims" * any(own.claims for own in reductions)
    claims += ", keeps what the next reduction assumes" * any(own.assumptions for own in reductions[1:])
    which = "the reduction" if len(reductions) == 1 else "each of the reductions"
    most = max(reductions, key=lambda own: len(own.assumptions))
    return f"under {which} from {titles}, {clauses(most)}{claims}, and has a solution exactly if the image has one."


def _unknown_keys(reduction: Reduction) -> list[str]:
    document = reduction.document()
    keys = [*document.keys() - _KEYS, *(document["source"].keys() | document["target"].keys()) - _PROBLEM_KEYS]
    return [f"the key {own}" for own in sorted(keys)]


def proved(reductions: Sequence[Reduction], stored: Sequence[Any]) -> Export:
    """Each has its stored proof."""
    ground, statement, helpers, proofs = Ground(), list[str](), list[str](), list[Expr]()
    prefixes = [""] if len(reductions) == 1 else [f"Link{i + 1}." for i in range(len(reductions))]
    left_out = [
        "the size of the image, and the time to compute it",
        "the maps between solutions, "
        + (
            "and whether any instance keeps the assumptions"
            if reductions[0].assumptions
            else "which serve only in the proof"
        ),
    ]
    with deep_terms():
        for reduction, following, prefix, proof in zip(reductions, [*reductions[1:], None], prefixes, stored):
            text = _text_of(reduction, following, prefix, "Claim" if prefix else "Statement")
            found = Equivalence(text, proof, ground)
            proofs.append(found.proof)
            statement += in_namespace(prefix[:-1], text.blocks)
            helpers += in_namespace(prefix[:-1], [*found.blocks, "end"])
            if any(text.construction.succeeds(name) is not TRUE for name in reduction.target.instance):
                left_out.append("that no line of the image fails; one that did would have a default value here")
            left_out += _unknown_keys(reduction)
        if len(reductions) > 1:
            statement.append("def Statement : Prop :=\n  " + " ∧\n  ".join(f"{own}Claim" for own in prefixes))
            left_out.append("the composition; the statement has each link")
        proof = joined([constant(f"{own}Claim") for own in prefixes], proofs)
        says = _claim_of(reductions)
        return packed(says[0].upper() + says[1:], statement, helpers, ground, proof, left_out)


def refuted(reduction: Reduction, example: Example) -> Export:
    defined = (
        example.broken.place.removeprefix("image.") if example.broken and example.broken.kind == "defined" else None
    )
    with deep_terms():
        text, ground = _text_of(reduction, None, "", "Claim", defined), Ground()
        found = Counterexample(text, example, defined, ground)
        says = f"It is false that {_claim_of([reduction])}"
        says += f" That the image exists includes that nothing for {defined} fails." * bool(defined)
        left_out = ["which instance is the counterexample, and that smaller ones pass", *_unknown_keys(reduction)]
        return packed(
            says, [*text.blocks, "def Statement : Prop := ¬ Claim"], found.blocks, ground, found.proof, left_out
        )


def answered(answer: Answer) -> Export:
    ground, spelling, is_yes = Ground(), Spelling(), answer.solution is not None
    with deep_terms():
        side = source_side(answer.problem, spelling, "", GIVEN)
        blocks = source_blocks(Printer(spelling.variables), side, spelling)
        instance = Instance(side, answer.instance, spelling, prover := Prover(ground, side.members, {}, True))
        is_instance = instance.holds(clauses := side.instance_clauses())
        exist, proof = instance.answer(side, instance.named, answer.solution)
        proof = joined([prover.all(clauses), exist if is_yes else core("Not")(exist)], [is_instance, proof])
        claim = f"def Statement : Prop := IsSourceInstance given ∧ {'¬ ' * (not is_yes)}IsSourceYes given"
        says = f"This instance of {answer.problem.name or 'the problem'} has {'a' if is_yes else 'no'} solution."
        left_out = ["which solution was found"] * is_yes
        return packed(says, [*blocks, "end", instance.definition, claim], instance.blocks, ground, proof, left_out)


def packed(
    says: str, blocks: Sequence[str], helpers: Sequence[str], ground: Ground, proof: Expr, left_out: Sequence[str]
) -> Export:
    statement = whole(blocks)
    ground.table.theorem(constant("Statement"), proof, "Proof.statement")
    missing = " ".join(own for own in declarations("Reductions") if f"def {own} " not in statement)
    start = [
        "import Statement\nimport Certify.Reductions.Logic",
        *[f"open Certify.Reductions ({missing})"] * bool(missing),
    ]
    modules = {"Maps": "\n\n".join([*start, *helpers]) + "\n"}
    imports = "".join(f"import {own}\n" for own in ("Maps", *(f"Certify.Reductions.{own}" for own in _LIBRARY)))
    table = "\n".join(ground.table.lines)
    text = f'{imports}\ntheorems_of_table "\n{table}\n"\n\ntheorem certified : Statement := Proof.statement'
    return Export(says, statement, text, list(dict.fromkeys(left_out)), modules=modules)
