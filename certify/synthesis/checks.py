"""The function that users call."""

import json
import os
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext, suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from certify.engines.budget import Budget
from certify.evidence.sweep import examined
from certify.gadgets.files import read_gadget, read_toml
from certify.gadgets.general import Gadget
from certify.gadgets.pieces import Data
from certify.readers.files import PathLike, naming
from certify.rules.verdicts import outcome_of as rule_outcome
from certify.synthesis.findings import Checked, Findings
from certify.synthesis.folders import SearchFolder, record
from certify.synthesis.rule_parts import OpenRule, is_rule
from certify.synthesis.search.relations import relation_of
from certify.synthesis.verdicts import SynthesisResult, found_outcome
from certify.synthesis.wanted import Wanted, wanted_from
from certify.workers import executor_for, slots_of
from reductions.errors import InputError, brief, within


def synthesize(
    wanted: Wanted | Mapping[str, Any] | PathLike,
    output: PathLike | None = None,
    *,
    known: Gadget | PathLike | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> SynthesisResult:
    """A least gadget, with a certificate that none is smaller.

    `wanted` may also be the path or the keys of a file: a wanted gadget, or a rule that leaves one part to be found.
    `output` is a folder for gadget.toml, the certificates and a report; a search goes on from what it finds there. At
    the time limit or Ctrl-C the result has the best gadget and the certified lower bound. Cases run in `jobs`
    processes, or on the Dask cluster of `scheduler`. `known` is a gadget that does what is wanted, to be beaten.

    Raises:
        InputError: the file cannot be read; the message names the place and the cause.
    """
    budget, findings = Budget(time_limit, progress), _begun(wanted)
    findings.gadget = None if known is None else _known(findings.wanted, known)
    folder = None if output is None else SearchFolder(output, findings.wanted)
    with budget.catching_interrupts():
        with executor_for(jobs, scheduler, waits=False) as executor:
            obstacle = _search(findings, folder, budget, executor, slots_of(executor, jobs))
        if findings.open_rule and findings.gadget:
            rule = _plain(findings.open_rule.finished(findings.wanted, findings.gadget.data))
            proof = Checked(rule, *examined(rule_outcome, [rule]))
            findings.rule = None if proof.outcome.unknown else proof
        if folder:
            folder.finish(findings)
    result = findings.result()
    if result.size == result.lower_bound or result.verdict == "none":
        return result
    return replace(result, notes=["stopped by the time limit or Ctrl-C" if budget.spent else f"stopped: {obstacle}"])


def _plain(document: Data) -> Any:
    """What is checked is what a folder would hold."""
    return json.loads(json.dumps(document))


def _begun(given: object) -> Findings:
    if isinstance(given, str | os.PathLike):
        with naming(given):
            return _begun(read_toml(given))
    if isinstance(given, Mapping) and is_rule(given):
        rule = OpenRule(given)
        return Findings(_begun(rule.wanted_document()).wanted, OpenRule(_plain(rule.document())))
    if not isinstance(given, Wanted | Mapping):
        raise InputError(f"expected a Wanted, or the path or the keys of a file, not {brief(given)}")
    return Findings(wanted_from(_plain((given if isinstance(given, Wanted) else wanted_from(given)).document())))


def _search(
    findings: Findings, folder: SearchFolder | None, budget: Budget, executor: Executor | None, jobs: int
) -> str:
    """Return why it would have stopped with time to spare."""
    from certify.synthesis.search.planner import Planner
    from certify.synthesis.search.running import attempts

    if folder:
        if (earlier := folder.earlier_gadget()) is not None:
            with suppress(InputError):
                findings.offer(_checked(findings.wanted, earlier))
        findings.cases = folder.earlier_cases(executor)
    planner = Planner(findings.wanted, findings.cases)

    def note_best() -> None:
        planner.size = findings.size
        if folder and findings.gadget:
            folder.save_gadget(findings)

    def announce() -> None:
        best = "no gadget yet" if planner.size is None else f"best {planner.size}"
        budget.stage = f"at least {planner.lower}, {best}, {len(findings.cases):,} cases refuted: "

    note_best()
    announce()
    with folder.recording() if folder else nullcontext() as writer:
        for task, attempt, seconds in attempts(planner, budget, executor, jobs):
            if attempt.guess.gadget is not None:
                try:
                    findings.offer(_checked(findings.wanted, attempt.guess.gadget))
                except InputError as error:  # weights may have been rounded
                    planner.obstacle = f"a gadget that was guessed is not one that is wanted: {error}"
                note_best()
            if attempt.refuted and writer:
                record(writer, len(findings.cases), *attempt.refuted)
            planner.take(task, attempt, seconds)
            announce()
    return planner.obstacle or "the sizes that are left are too large to try"


def _known(wanted: Wanted, given: Gadget | PathLike) -> Checked:
    gadget = given if isinstance(given, Gadget) else read_gadget(given)
    with nullcontext() if isinstance(given, Gadget) else naming(given), within("it is not a gadget that is wanted"):
        document, blank = gadget.document(), wanted.document()
        for key in ("problem", "ports", "colors", "fixed"):
            if document.get(key) != blank.get(key):
                raise InputError(f"{key} must be {brief(blank.get(key))}")
        return _checked(wanted, wanted.data_in(document))


def _checked(wanted: Wanted, data: Data) -> Checked:
    """Raises InputError unless it is a gadget that is wanted."""
    if "ignore" in wanted.search.said:
        rows = examined(partial(found_outcome, wanted), data | {"claim": {}}).outcome.details.get("states", [])
        best = max((wanted.sign * Fraction(row["value"]) for row in rows), default=0)
        states = [tuple(row["ports"].values()) for row in rows if wanted.sign * Fraction(row["value"]) == best]
        data = data | {"claim": {"relation": relation_of(wanted.ports, wanted.values, states)}}
    data = _plain(data)
    found = Checked(data, *examined(partial(found_outcome, wanted), data))
    if cause := found.outcome.failure or found.outcome.unknown:
        raise InputError(cause)
    return found
