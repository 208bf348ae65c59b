"""The verdict on a family as a theorem about all its members."""

from collections.abc import Iterator
from pathlib import Path

from certify.folders import CheckedFolder
from certify.lean.families.goals import Goals
from certify.lean.families.problems import Language
from certify.lean.families.proof import Proof
from certify.lean.families.refutation import refutation
from certify.lean.families.statement import Statement
from certify.lean.package import Export, NoTheorem
from certify.reports.wording import spelled_values
from certify.statements.family import Family
from certify.verify.induction.theorem import FamilyFinding
from reductions.errors import listing

_CLAIMS = ["relation", "possible", "value"]
_KEYS = ("problem", "ports", "moves", "adds", "step", "last", "claim", "invariant")


def export_of(checked: CheckedFolder, folder: Path) -> Export:
    finding: FamilyFinding = checked.finding
    family, found = finding.family, finding.counterexample
    if finding.verdict == "unknown":
        raise NoTheorem("the verdict is unknown, so there is no theorem; give the family an [invariant] that is right")
    language = Language(family)
    if strange := sorted(family.document().keys() - {*_KEYS, *family.first.data}):
        raise NoTheorem(f"a statement in Lean cannot say what the key {strange[0]} of a family means")
    if not family.said.keys() & _CLAIMS or (found and found.kind not in _CLAIMS):
        raise NoTheorem(f"of a family's claims, Lean knows only {listing(_CLAIMS)}")
    statement = Statement(language)
    proof = Proof(statement, Goals(language, finding.invariant))
    text = refutation(proof, found, has_invariant=bool(finding.invariant)) if found else proof.of_claim()
    return Export(_says(finding), statement.text(is_refuted=bool(found)), text, list(_left_out(finding)))


def _says(finding: FamilyFinding) -> str:
    family = finding.family
    subject = f"The claim ({listing([key for key in family.said if key in _CLAIMS])}) of a family for {family.problem}"
    if finding.counterexample:
        return f"{subject} is false: it fails for some member."
    return f"{subject} holds for every state of every member with {_range(family)}."


def _range(family: Family) -> str:
    order = ", in whatever order the steps are taken" * (len(family.steps) > 1)
    return listing([f"{counter} ≥ {family.least}" for counter in family.counters]) + order


def _left_out(finding: FamilyFinding) -> Iterator[str]:
    yield from (f"the claim {key}" for key in finding.family.said if key not in (*_CLAIMS, "from"))
    if finding.counterexample:
        yield f"that it fails at a member with {spelled_values(finding.counterexample.sizes)}"
    if finding.counterexample and finding.invariant:
        yield "that no member with fewer steps breaks the claim"
    if finding.end_of_solutions is not None:
        yield (
            f"that no member with {finding.end_of_solutions} or more steps has a solution, so that the "
            "claim is vacuous there"
        )
