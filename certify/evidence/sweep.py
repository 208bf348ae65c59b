"""One check over many cases, with a journal to resume from and to replay."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import nullcontext
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from certify.checker.rejection import Rejection
from certify.evidence.journal import CaseId, JournalReader, JournalWriter
from certify.evidence.oracle import Oracle, Undecided, consulting
from certify.evidence.outcome import Outcome, Tally, findings_in
from certify.workers import Lost, completed

Examine = Callable[[Any], Outcome]
Item = TypeVar("Item")
_LARGEST_BATCH = 32


class Examined(NamedTuple):
    outcome: Outcome
    evidence: list[Any]


class _Task(NamedTuple):
    id: CaseId
    case: object
    earlier_evidence: list[Any]


class _Recorded(NamedTuple):
    position: int
    case: object
    line: bytes


def key_of(case: object) -> str:
    """What tells a case from others, from one run to the next."""

    def describe(part: Any) -> object:
        if isinstance(part, tuple | list):
            return [describe(item) for item in part]
        if isinstance(part, set | frozenset):
            return sorted(repr(describe(item)) for item in part)
        if hasattr(part, "is_multigraph"):  # the repr of a networkx graph is its address, which others may get later
            return describe([type(part).__name__, list(part.nodes(data=True)), list(part.edges(data=True))])
        return part.fingerprint() if hasattr(part, "fingerprint") else repr(part)

    return hashlib.sha256(repr(describe(case)).encode()).hexdigest()[:24]


def examined(examine: Examine, case: object, oracle: Oracle | None = None) -> Examined:
    oracle = oracle or Oracle()
    try:
        with consulting(oracle):
            outcome = examine(case)
    except Undecided as error:
        return Examined(Outcome(unknown=str(error)), [])
    outcome.scripts, outcome.opinions = oracle.scripts, oracle.opinions
    return Examined(outcome, oracle.records)


def _batches(items: Iterable[Item], executor: Executor | None) -> Iterator[tuple[list[Item], list[Item]]]:
    """Each is its own key. They are small at first, so that a few slow cases still spread over the workers."""
    stream, sent = iter(items), 0
    while batch := list(islice(stream, min(_LARGEST_BATCH, 1 + sent // 16) if executor else 1)):
        sent += len(batch)
        yield batch, batch


def _run_batch(examine: Examine, keeps_evidence: bool, tasks: list[_Task]) -> list[Examined]:
    results = (examined(examine, task.case, Oracle(earlier=task.earlier_evidence)) for task in tasks)
    return [result if keeps_evidence else result._replace(evidence=[]) for result in results]


def sweep(
    examine: Examine,
    cases: Iterable[object],
    executor: Executor | None = None,
    journal: Path | None = None,
    *,
    version: str = "",
    reuse_finished: bool = False,
    on_progress: Callable[[Tally], None] | None = None,
) -> Tally:
    """Examine every case. Those in an unfinished journal of the same `version` of the code are not repeated."""
    tally = Tally()
    with JournalWriter(journal, version, reuse_finished=reuse_finished) if journal else nullcontext() as writer:
        batches = _batches(_tasks(cases, writer, tally), executor)
        for batch, results in completed(partial(_run_batch, examine, bool(writer)), batches, executor):
            if isinstance(results, Lost):
                results = [Examined(Outcome(unknown=results.cause), [])] * len(batch)
            for task, (outcome, evidence) in zip(batch, results):
                if writer and not outcome.unknown:
                    writer.add(task.id, outcome, evidence)
                tally.add(task.id.position, task.case, outcome)
            if on_progress:
                on_progress(tally)
        if writer and not tally.unknowns:
            writer.finish()
    return tally


def _tasks(cases: Iterable[object], writer: JournalWriter | None, tally: Tally) -> Iterator[_Task]:
    """The cases that are left. Those that are done go straight into the tally."""
    for position, case in enumerate(cases):
        case_id = CaseId(position, key_of(case) if writer else "")
        if writer and case_id in writer.done:
            tally.add(position, case, writer.done[case_id])
            tally.resumed += 1
        else:
            yield _Task(case_id, case, writer.earlier_evidence(case_id) if writer else [])


def replay(
    examine: Examine, cases: Iterable[object], journal: Path, version: int, executor: Executor | None = None
) -> Tally:
    """Go through the cases again, with the journal's evidence in place of solvers. `version` is the folder's.

    Raises:
        Rejection: a case is missing, foreign or doubled, or its evidence does not hold.
    """
    if not journal.is_file():
        raise Rejection(f"{journal.name}: the file is missing")
    try:
        with open(journal, "rb") as stream:
            return _replay_entries(partial(_replay_batch, examine, version), cases, JournalReader(stream), executor)
    except Rejection as rejection:
        raise Rejection(f"{journal.name}: {rejection}") from None


def _replay_entries(
    replay_batch: Callable[[list[_Recorded]], list[Outcome] | Lost],
    cases: Iterable[object],
    reader: JournalReader,
    executor: Executor | None,
) -> Tally:
    tally = Tally()
    recorded = (_Recorded(position, case, reader.take(position)) for position, case in enumerate(cases))
    for batch, outcomes in completed(replay_batch, _batches(recorded, executor), executor):
        if isinstance(outcomes, Lost):
            raise Rejection(outcomes.cause)
        for item, outcome in zip(batch, outcomes):
            tally.add(item.position, item.case, outcome)
    reader.require_all_taken()
    return tally


def _replay_batch(examine: Examine, version: int, batch: list[_Recorded]) -> list[Outcome] | Lost:
    outcomes = []
    for position, case, line in batch:
        try:
            outcomes.append(_replay_case(examine, version, case, json.loads(line)))
        except Rejection as rejection:
            return Lost(f"case {position}: {rejection}")
        except RecursionError:
            return Lost(f"case {position}: the entry is nested too deeply")
    return outcomes


def _replay_case(examine: Examine, version: int, case: object, entry: dict[str, Any]) -> Outcome:
    if entry.get("key") != key_of(case) or type(entry.get("evidence")) is not list:
        raise Rejection("the entry is for another case")
    outcome = examined(examine, case, Oracle(replay=entry["evidence"], takes_solvers_word=version == 1)).outcome
    if outcome.unknown:
        raise Rejection("its certificate gives no definite answer")
    if findings_in(entry.get("outcome")) != findings_in(json.loads(json.dumps(outcome.data()))):
        raise Rejection("the recorded outcome is not the one that the evidence gives")
    return outcome
