"""The theorem for a folder of claims about the paper: the conjunction of those claims that have one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from certify.folders import CheckedFolder
from certify.lean.arcs.postman import export_of_postman
from certify.lean.families import proposition_1
from certify.lean.package import Export, NoTheorem
from certify.lean.paper.conjunction import conjunction
from certify.lean.reductions import theorem_2
from certify.lean.sources import with_definitions
from certify.verify.paper.hardness import STATED, claiming

_DEFINITIONS = ("Subgraphs", "Walks", "Replacement", "PbsToMcpp", "Lemmas")


def _from_library(says: str, claim: str, module: str, theorem: str, left_out: Sequence[str] = ()) -> Export:
    statement = with_definitions(f"def Statement : Prop := {claim}", *_DEFINITIONS)
    proof = f"import Statement\nimport Certify.Paper.{module}\n\ntheorem certified : Statement := Certify.{theorem}"
    return Export(says, statement, proof, left_out)


def _lemma_1(_: Path) -> Export:
    return _from_library("Lemma 1 is false as it is worded.", "¬ Lemma1", "Lemma1", "Lemmas.not_lemma1")


def _lemma_8(_: Path) -> Export:
    says = "Lemma 8 is false as it is worded, even for simple graphs."
    return _from_library(says, "¬ Lemma8", "Lemma8", "Lemmas.not_lemma8")


def _theorem_3(_: Path) -> Export:
    says = (
        "The reduction of Theorem 3 keeps the answer: an instance of its form has a properly balanced subgraph of "
        "negative weight exactly if a closed walk of cost below W covers the image."
    )
    left_out = [
        "that pbs_to_mcpp builds the image that the statement defines, which is compared on small instances",
        "the pathwidth of the image, and the time to build it",
    ]
    return _from_library(says, "Equivalence", "Theorem3", "PbsToMcpp.equivalence", left_out)


def _mcpp_gadgets(_: Path) -> Export:
    gadgets = {name: export_of_postman(claiming(name, *stated), None) for name, stated in STATED.items()}
    says = "The three gadgets of Section 3 have their passive and active states, and all others are dearer."
    paths = "that a heavy link behaves as a path in every state; theorem-3-equivalence has this for whole tours"
    return replace(conjunction(says, gadgets), left_out=[paths])


_THEOREMS: dict[tuple[str, str], Callable[[Path], Export]] = {
    ("proposition-1", "proved"): lambda _: proposition_1.export(),
    ("lemma-1", "refuted"): _lemma_1,
    ("theorem-2-equivalence", "proved"): theorem_2.export,
    ("mcpp-gadgets", "proved"): _mcpp_gadgets,
    ("theorem-3-equivalence", "proved"): _theorem_3,
    ("lemma-8", "refuted"): _lemma_8,
}


def export_of(checked: CheckedFolder, folder: Path) -> Export:
    verdicts = [(result.claim.id, result.verdict) for result in checked.finding.results]
    exports = {own[0]: _THEOREMS[own](folder) for own in verdicts if own in _THEOREMS}
    if not exports:
        known = ", ".join(f"{name} ({verdict})" for name, verdict in _THEOREMS)
        raise NoTheorem(f"none of these claims has a theorem in Lean; those that have one are {known}")
    export = conjunction(f"What was found of the paper's claims {', '.join(exports)}.", exports)
    others = ", ".join(f"{name} ({verdict})" for name, verdict in verdicts if name not in exports)
    left_out = [*export.left_out, *[f"the claims {others}"] * bool(others)]
    return replace(export, left_out=[*left_out, "the paper's running times, and its upper bounds on widths"])
