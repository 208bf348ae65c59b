"""The evidence for a gadget, or for a comparison of two, as a folder."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

from certify.evidence.folder import Folder, Judge, manifest_fault, smt_files
from certify.evidence.outcome import Outcome
from certify.evidence.sweep import replay, sweep
from certify.gadgets.verdicts import GadgetResult, outcome_of, result_of
from certify.readers.files import PathLike
from certify.reports.pictures import Picture
from certify.reports.svg import svg
from certify.reports.tikz import tikz
from certify.reports.tracing import svg_shows, tikz_shows
from reductions.errors import InputError
from reductions.values import as_list

_JOURNAL = "gadget.jsonl"
_PART = "gadget-1"  # the questions that `outcome_of` asks


class ReplayedGadget(NamedTuple):
    result: GadgetResult
    on_trust: list[str]  # the formulas for which it takes a solver's word
    is_reworded: bool


def _pictures_by_name(outcome: Outcome, gadgets: int) -> dict[str, Picture]:
    names = ["counterexample", "counterexample-2"][:gadgets] if outcome.failure else []
    names += ["gadget", *(f"state-{i}" for i in range(1, 9))]
    return {name: Picture.of(data) for name, data in zip(names, outcome.pictures)}


def settle_into(output: PathLike, documents: Sequence[object]) -> GadgetResult:
    folder = Folder(output)
    folder.begin()
    journal = folder.path / _JOURNAL
    journal.unlink(missing_ok=True)
    outcome = sweep(outcome_of, [documents], journal=journal).first
    files = smt_files(outcome.scripts)
    for name, picture in _pictures_by_name(outcome, len(documents)).items():
        files |= {f"{name}.svg": svg(picture, with_caption=True), f"{name}.tikz": tikz(picture)}
    result = result_of(outcome)
    folder.finish({"kind": "gadget", "part": _PART, "gadgets": documents, "result": asdict(result)}, [journal], files)
    return result


def replay_gadget(folder: Folder, manifest: dict[str, Any]) -> ReplayedGadget:
    """The result that a folder's evidence supports, which must be what its manifest and its drawings say."""
    if manifest["version"] > 1 and manifest.get("part") != _PART:
        raise manifest_fault("its part is not one that this release knows")
    try:
        if len(documents := as_list(manifest.get("gadgets"), "gadgets")) not in (1, 2):
            raise InputError("it must hold one or two gadgets")
        outcome = replay(outcome_of, [documents], folder.path / _JOURNAL).first
    except InputError as error:
        raise manifest_fault(str(error)) from None
    folder.require_scripts(outcome.scripts)
    result, stated = result_of(outcome), manifest.get("result")
    if type(stated) is not dict or asdict(result) != stated | {"scope": result.scope}:
        raise manifest_fault("the result is not the one that the evidence gives")
    judges: dict[str, Judge] = {}
    for name, picture in _pictures_by_name(outcome, len(documents)).items():
        judges[f"{name}.svg"] = partial(svg_shows, picture=picture, with_caption=True)
        judges[f"{name}.tikz"] = partial(tikz_shows, picture=picture)
    folder.require_faithful(judges)
    return ReplayedGadget(result, list(smt_files(outcome.scripts)), stated.get("scope") != result.scope)
