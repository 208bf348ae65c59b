"""The evidence for a rule, or for several in a row, as a folder."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from certify.evidence.folder import Folder, Judge, manifest_fault
from certify.evidence.oracle import Oracle
from certify.evidence.outcome import Outcome
from certify.evidence.single import recorded_in, settled_in
from certify.evidence.sweep import replay
from certify.readers.files import PathLike
from certify.reports.drawing_files import drawing_files, drawing_judges
from certify.reports.pictures import Picture
from certify.reports.rule_page import rule_page
from certify.reports.tracing import page_shows
from certify.rules.verdicts import RuleResult, outcome_of, result_of
from reductions.errors import InputError
from reductions.values import as_list

_JOURNAL, _PART = "rule.jsonl", "rule-1"
MAX_RULES = 12
Documents = Sequence[dict[str, Any]]


def _drawings(outcome: Outcome) -> dict[str, Picture]:
    return {f"gadget-{i}": Picture.of(data) for i, data in enumerate(outcome.pictures, 1)}


def _page(documents: Documents, outcome: Outcome) -> Callable[..., str]:
    return partial(rule_page, documents, result_of(outcome).data(), list(_drawings(outcome).values()))


def settle_into(output: PathLike, documents: Documents, oracle: Oracle) -> RuleResult:
    folder = Folder(output)
    outcome, evidence = settled_in(folder, _JOURNAL, outcome_of, documents, oracle)
    result, files = result_of(outcome), {"report.html": _page(documents, outcome)()}
    files |= drawing_files(_drawings(outcome))
    journal = recorded_in(folder, _JOURNAL, documents, outcome, evidence)
    folder.finish({"kind": "rule", "part": _PART, "rules": documents, "result": result.data()}, [journal], files)
    return result


def replay_rule(folder: Folder, manifest: dict[str, Any]) -> RuleResult:
    """The result that a folder's evidence supports, which must be what its manifest and its drawings say."""
    try:
        documents = as_list(manifest.get("rules"), "rules")
        if manifest["version"] == 1 or manifest.get("part") != _PART or not 1 <= len(documents) <= MAX_RULES:
            raise InputError("its part is not one that this release knows")
        outcome = replay(outcome_of, [documents], folder.path / _JOURNAL, manifest["version"]).first
    except InputError as error:
        raise manifest_fault(str(error)) from None
    if (result := result_of(outcome)).data() != manifest.get("result"):
        raise manifest_fault("the result is not the one that the evidence gives")
    judges: dict[str, Judge] = {"report.html": partial(page_shows, render=_page(documents, outcome))}
    folder.require_faithful(judges | drawing_judges(_drawings(outcome)))
    return result
