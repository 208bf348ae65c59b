"""Verdicts on gadgets, and the folders that hold their evidence."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from certify.checker.rejection import Rejection
from certify.evidence.folder import Folder, smt_files
from certify.evidence.outcome import Outcome
from certify.evidence.sweep import examined, replay, sweep
from certify.gadgets import comparison, ports, postman
from certify.gadgets.definitions import Gadget, PostmanGadget, from_document, read_gadget
from certify.readers.files import PathLike
from certify.reports.pictures import Picture
from reductions.errors import InputError, brief
from reductions.values import as_list

_JOURNAL = "gadget.jsonl"


@dataclass(frozen=True)
class GadgetResult:
    """True unless the verdict is `refuted` or `unknown`. The fields are the keys of `certify gadget --json`."""

    verdict: str
    scope: str
    rests_on: str | None = None
    states: list[dict[str, Any]] = field(default_factory=list)
    otherwise: str | None = None  # the least cost of the states that are not listed
    counterexample: dict[str, Any] | None = None
    difference: str | None = None  # what the second of two gadgets costs more

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "verified")


def outcome_of(documents: Sequence[object]) -> Outcome:
    gadget, *others = map(from_document, documents)
    if others:
        return comparison.compare(gadget, others[0])
    if isinstance(gadget, PostmanGadget):
        (states, otherwise, pictures), fault = postman.table(gadget), gadget.has_claim and postman.claim_fault(gadget)
        scope = "every imbalance" if gadget.otherwise is not None or not gadget.has_claim else "the listed imbalances"
    else:
        (states, otherwise, pictures), fault = ports.table(gadget), gadget.has_claim and ports.claim_fault(gadget)
        scope = "every choice of ports"
    scope = ("" if gadget.has_claim else "no claim; the table of states, ") + scope
    details: dict[str, Any] = {
        "scope": scope + (f", for all {gadget.ranges}" if gadget.ranges.limits else ""),
        "states": states,
        "otherwise": otherwise,
    }
    if not fault:
        return Outcome(details=details | {"verdict": "proved" if gadget.has_claim else "verified"}, pictures=pictures)
    details |= {"verdict": "refuted", "counterexample": fault.details}
    return Outcome(failure=fault.details["text"], details=details, pictures=[*fault.pictures, *pictures])


def _result(outcome: Outcome) -> GadgetResult:
    if outcome.unknown:
        return GadgetResult("unknown", outcome.unknown)
    return GadgetResult(rests_on="solver" if outcome.scripts else "certificate", **outcome.details)


def _gadget(given: object) -> Gadget:
    if isinstance(given, str | os.PathLike):
        return read_gadget(given)
    if not isinstance(given, Gadget):
        raise InputError(f"expected a gadget or the path of one, not {brief(given)}")
    return given


def _settle(gadgets: Sequence[Gadget | PathLike], output: PathLike | None) -> GadgetResult:
    documents = json.loads(json.dumps([_gadget(gadget).document() for gadget in gadgets]))
    if output is None:
        return _result(examined(outcome_of, documents)[0])
    from certify.reports.drawings import svg, tikz

    folder = Folder(output)
    folder.begin()
    (folder.path / _JOURNAL).unlink(missing_ok=True)
    outcome = sweep(outcome_of, [documents], journal=folder.path / _JOURNAL).first
    names = ["counterexample", "counterexample-2"][: 2 if len(gadgets) > 1 else 1] if outcome.failure else []
    files = smt_files(outcome.scripts)
    for name, data in zip([*names, "gadget", *(f"state-{i}" for i in range(1, 9))], outcome.pictures):
        files |= {f"{name}.svg": svg(Picture.of(data), with_caption=True), f"{name}.tikz": tikz(Picture.of(data))}
    result = _result(outcome)
    folder.finish({"kind": "gadget", "gadgets": documents, "result": asdict(result)}, [folder.path / _JOURNAL], files)
    return result


def check_gadget(gadget: Gadget | PathLike, output: PathLike | None = None) -> GadgetResult:
    """The gadget's table of states, and its claim proved for all values of its parameters or refuted.

    `output` is a folder for the certificates and for drawings in SVG and TikZ.

    >>> claim = {"states": [{"imbalance": [1, -1], "cost": "M"}], "otherwise": "2*M"}
    >>> check_gadget(PostmanGadget(["u", "v"], [("u", "v", "M")], [], {"M": {"min": 1}}, claim)).verdict
    'proved'
    """
    return _settle([gadget], output)


def compare_gadgets(
    first: Gadget | PathLike, second: Gadget | PathLike, output: PathLike | None = None
) -> GadgetResult:
    """Whether the gadgets have the same states, at costs that differ by the same amount in each.

    Terminals, or ports, are matched in the order in which they are listed. Claims play no part.

    Raises:
        InputError: the gadgets do not have the same kind and number of terminals or ports.
    """
    return _settle([first, second], output)


def check_family(family: Callable[[Any], Gadget], sizes: Iterable[Any]) -> GadgetResult:
    """The claim of `family(size)` for each size. The verdict is at best `verified`: no other size is covered.

    Raises:
        InputError: there is no size, or a gadget has no claim.
    """
    by_scope: dict[str, list[str]] = {}
    for size in sizes:
        if not (gadget := _gadget(family(size))).has_claim:
            raise InputError(f"the gadget of size {size} has no claim")
        if not (result := check_gadget(gadget)):
            found = result.counterexample and result.counterexample | {"size": size}
            return replace(result, scope=f"size {size}: {result.scope}", counterexample=found)
        by_scope.setdefault(result.scope, []).append(str(size))
    if not by_scope:
        raise InputError("there are no sizes to check")
    scope = "; ".join(f"sizes {', '.join(own)}: {text}" for text, own in by_scope.items())
    return GadgetResult("verified", scope, "certificate")


def replay_gadget(folder: Folder, manifest: dict[str, Any]) -> tuple[GadgetResult, list[str]]:
    """The result that a folder's evidence supports, and the formulas for which it takes a solver's word."""
    try:
        if len(documents := as_list(manifest.get("gadgets"), "gadgets")) not in (1, 2):
            raise InputError("it must hold one or two gadgets")
        outcome = replay(outcome_of, [documents], folder.path / _JOURNAL).first
    except InputError as error:
        raise Rejection(f"manifest.json: {error}") from None
    folder.require_scripts(outcome.scripts)
    if asdict(result := _result(outcome)) != manifest.get("result"):
        raise Rejection("manifest.json: the result is not the one that the evidence gives")
    return result, list(smt_files(outcome.scripts))
