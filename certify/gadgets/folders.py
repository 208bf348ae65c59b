"""The evidence for a gadget, or for a comparison of two, as a folder."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from certify.checker.kinds import Problem
from certify.evidence.folder import Folder, Judge, manifest_fault, smt_files
from certify.evidence.oracle import Oracle
from certify.evidence.outcome import Outcome
from certify.evidence.single import evidence_in, recorded_in, settled_in
from certify.evidence.sweep import examined, replay
from certify.gadgets.verdicts import GadgetResult, outcome_of, result_of
from certify.readers.files import PathLike
from certify.reports.drawing_files import drawing_files, drawing_judges
from certify.reports.gadget_page import gadget_page
from certify.reports.pictures import Picture
from certify.reports.tracing import page_shows
from reductions.errors import InputError
from reductions.values import as_list

_JOURNAL = "gadget.jsonl"
_PLAIN, _COUNTED = "gadget-1", "gadget-counted-1"  # the parts: the questions that `outcome_of` asks
Documents = Sequence[dict[str, Any]]


class ReplayedGadget(NamedTuple):
    result: GadgetResult
    on_trust: list[str]  # the formulas for which it takes a solver's word
    is_reworded: bool


def _pictures_by_name(outcome: Outcome, gadgets: int) -> dict[str, Picture]:
    names = ["counterexample", "counterexample-2"][:gadgets] if outcome.failure else []
    names += ["gadget", *(f"state-{i}" for i in range(1, 9))]
    return {name: Picture.of(data) for name, data in zip(names, outcome.pictures)}


def settle_into(output: PathLike, documents: Documents, count: bool, oracle: Oracle) -> GadgetResult:
    folder = Folder(output)
    outcome, evidence = settled_in(folder, _JOURNAL, partial(outcome_of, count=count), documents, oracle)
    result, pictures = result_of(outcome), _pictures_by_name(outcome, len(documents))
    files = drawing_files(pictures)
    files["report.html"] = gadget_page(documents, result.data(), list(pictures.values()))
    files["table.tex"] = result.latex()
    journal = recorded_in(folder, _JOURNAL, documents, outcome, evidence)
    manifest = {"kind": "gadget", "part": _COUNTED if count else _PLAIN, "gadgets": documents, "result": result.data()}
    folder.finish(manifest, [journal], files)
    return result


def _asked(manifest: dict[str, Any]) -> tuple[Documents, bool]:
    """The gadgets, and whether their solutions were counted."""
    part = manifest.get("part") if manifest["version"] > 1 else _PLAIN
    if part not in (_PLAIN, _COUNTED):
        raise InputError("its part is not one that this release knows")
    if len(documents := as_list(manifest.get("gadgets"), "gadgets")) not in (1, 2):
        raise InputError("it must hold one or two gadgets")
    if manifest["version"] == 1 and not all(
        type(own) is dict and own.get("problem") in ("mcpp", "pbs") and "step" not in own for own in documents
    ):
        raise InputError("version 1 has gadgets for MCPP and PBS alone")
    return documents, part == _COUNTED


def replay_gadget(folder: Folder, manifest: dict[str, Any]) -> ReplayedGadget:
    """The result that a folder's evidence supports, which must be what its manifest and its drawings say."""
    try:
        documents, count = _asked(manifest)
        outcome = replay(
            partial(outcome_of, count=count), [documents], folder.path / _JOURNAL, manifest["version"]
        ).first
    except InputError as error:
        raise manifest_fault(str(error)) from None
    folder.require_scripts(outcome.scripts)
    result, stated = result_of(outcome), manifest.get("result")
    stated = {key: value for key, value in stated.items() if value is not None} if type(stated) is dict else {}
    if result.data() != stated | {"scope": result.scope} or type(stated.get("scope")) is not str:
        raise manifest_fault("the result is not the one that the evidence gives")
    pictures = _pictures_by_name(outcome, len(documents))
    page = partial(gadget_page, documents, result.data() | {"scope": stated["scope"]}, list(pictures.values()))
    judges: dict[str, Judge] = {"report.html": partial(page_shows, render=page), "table.tex": result.latex().__eq__}
    folder.require_faithful(judges | drawing_judges(pictures))
    return ReplayedGadget(result, list(smt_files(outcome.scripts)), stated["scope"] != result.scope)


def certificates_in(folder: Folder, manifest: dict[str, Any]) -> list[tuple[Problem, str]]:
    """Each certificate of a folder that has been replayed, with the problem that it is for."""
    documents, count = _asked(manifest)
    oracle = Oracle(replay=evidence_in(folder.path / _JOURNAL), takes_solvers_word=manifest["version"] == 1)
    oracle.verified = []
    examined(partial(outcome_of, count=count), documents, oracle)
    return oracle.verified
