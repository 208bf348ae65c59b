"""One check over many cases, with a journal to resume from and to replay."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from certify.checker.certificate import MAX_LINE_BYTES
from certify.checker.rejection import Rejection
from certify.evidence.oracle import Oracle, Undecided, consulting
from certify.evidence.outcome import Outcome, Tally
from certify.readers.files import naming
from certify.workers import Lost, completed
from reductions.errors import InputError

Examine = Callable[[Any], Outcome]
_FORMAT = "mcpp-certify-journal-1"
_END = {"end": True}
_LARGEST_BATCH = 32


def key_of(case: object) -> str:
    """What tells a case from others, from one run to the next."""

    def describe(part: Any) -> object:
        if isinstance(part, tuple | list):
            return [describe(item) for item in part]
        if isinstance(part, set | frozenset):
            return sorted(repr(describe(item)) for item in part)
        return part.fingerprint() if hasattr(part, "fingerprint") else repr(part)

    return hashlib.sha256(repr(describe(case)).encode()).hexdigest()[:24]


def examined(examine: Examine, case: object, replay: list[Any] | None = None) -> tuple[Outcome, list[Any]]:
    oracle = Oracle(replay)
    try:
        with consulting(oracle):
            outcome = examine(case)
    except Undecided as error:
        return Outcome(unknown=str(error)), []
    outcome.scripts, outcome.opinions = oracle.scripts, oracle.opinions
    return outcome, oracle.records


def _run_batch(examine: Examine, with_evidence: bool, cases: list[object]) -> list[tuple[Outcome, list[Any]]]:
    results = (examined(examine, case) for case in cases)
    return [(outcome, records if with_evidence else []) for outcome, records in results]


def _batches(items: Iterable[Any], executor: Executor | None) -> Iterator[list[Any]]:
    """Small at first, so that a few slow cases still spread over the workers."""
    stream, sent = iter(items), 0
    while batch := list(islice(stream, min(_LARGEST_BATCH, 1 + sent // 16) if executor else 1)):
        sent += len(batch)
        yield batch


def _entries(stream: BinaryIO) -> Iterator[tuple[Any, int]]:
    """Each whole line, with the offset of its end."""
    while (line := stream.readline(MAX_LINE_BYTES)).endswith(b"\n"):
        try:
            yield json.loads(line), stream.tell()
        except (ValueError, RecursionError):
            return


def _resume(path: Path, header: dict[str, str], reuse_finished: bool) -> tuple[dict[tuple[int, str], Outcome], int]:
    """The cases that the same code has finished, and the length of the journal up to there."""
    done: dict[tuple[int, str], Outcome] = {}
    if not path.exists() or not path.stat().st_size:
        return {}, 0
    with open(path, "rb") as stream:
        entries = _entries(stream)
        first, length = next(entries, (None, 0))
        if not isinstance(first, dict) or first.get("format") != _FORMAT:
            raise InputError("this is not a journal, and would be overwritten")
        if first != header:
            return {}, 0
        for entry, end in entries:
            if entry == _END:
                return (done, length) if reuse_finished else ({}, 0)
            try:
                done[entry["case"], entry["key"]], length = Outcome(**entry["outcome"]), end
            except (KeyError, TypeError):
                break
    return done, length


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
    tally, header, done = Tally(), {"format": _FORMAT, "version": version}, dict[tuple[int, str], Outcome]()
    with ExitStack() as stack:
        stream = None
        if journal:
            with naming(journal):
                done, length = _resume(journal, header, reuse_finished)
                stream = stack.enter_context(open(journal, "ab"))
                os.truncate(journal, length)

        def write(entry: object) -> None:
            if stream:
                stream.write(json.dumps(entry, separators=(",", ":")).encode() + b"\n")
                stream.flush()

        def remaining() -> Iterator[tuple[int, str, object]]:
            for position, case in enumerate(cases):
                if (position, key := key_of(case) if journal else "") in done:
                    tally.add(position, case, done[position, key])
                    tally.resumed += 1
                else:
                    yield position, key, case

        if journal and not length:
            write(header)
        tasks = ((batch, [case for *_, case in batch]) for batch in _batches(remaining(), executor))
        for batch, results in completed(partial(_run_batch, examine, bool(journal)), tasks, executor):
            for i, (position, key, case) in enumerate(batch):
                outcome, records = (Outcome(unknown=results.cause), []) if isinstance(results, Lost) else results[i]
                if not outcome.unknown:
                    write(
                        {
                            "case": position,
                            "key": key,
                            "outcome": {k: v for k, v in vars(outcome).items() if v},
                            "evidence": records,
                        }
                    )
                tally.add(position, case, outcome)
            if on_progress:
                on_progress(tally)
        if not tally.unknowns:
            write(_END)
    return tally


def _replay_batch(examine: Examine, items: list[tuple[int, object, bytes]]) -> list[Outcome] | str:
    outcomes = []
    for position, case, line in items:
        try:
            entry = json.loads(line)
            if entry.get("key") != key_of(case) or type(entry.get("evidence")) is not list:
                raise Rejection("the entry is for another case")
            outcomes.append(outcome := examined(examine, case, entry["evidence"])[0])
            if outcome.unknown:
                raise Rejection("its certificate gives no definite answer")
            if entry.get("outcome") != json.loads(json.dumps({k: v for k, v in vars(outcome).items() if v})):
                raise Rejection("the recorded outcome is not the one that the evidence gives")
        except Rejection as rejection:
            return f"case {position}: {rejection}"
        except RecursionError:
            return f"case {position}: the entry is nested too deeply"
    return outcomes


def replay(examine: Examine, cases: Iterable[object], journal: Path, executor: Executor | None = None) -> Tally:
    """Go through the cases again, with the journal's evidence in place of solvers.

    Raises:
        Rejection: a case is missing, foreign or doubled, or its evidence does not hold.
    """
    tally, offsets = Tally(), dict[int, int]()
    try:
        if not journal.is_file():
            raise Rejection("the file is missing")
        with open(journal, "rb") as stream:
            entries = _entries(stream)
            entry, start = next(entries, (None, 0))
            if not isinstance(entry, dict) or entry.get("format") != _FORMAT:
                raise Rejection("this is not a journal")
            for entry, end in entries:
                if entry == _END:
                    break
                if not isinstance(entry, dict) or type(entry.get("case")) is not int or entry["case"] in offsets:
                    raise Rejection("an entry has no case number of its own")
                offsets[entry["case"]], start = start, end
            if entry != _END or stream.read(1):
                raise Rejection("the file is truncated or damaged")

            def with_lines() -> Iterator[tuple[int, object, bytes]]:
                for position, case in enumerate(cases):
                    if position not in offsets:
                        raise Rejection(f"case {position} is missing")
                    stream.seek(offsets.pop(position))
                    yield position, case, stream.readline()

            tasks = ((batch, batch) for batch in _batches(with_lines(), executor))
            for batch, outcomes in completed(partial(_replay_batch, examine), tasks, executor):
                if isinstance(outcomes, Lost | str):
                    raise Rejection(outcomes if isinstance(outcomes, str) else outcomes.cause)
                for (position, case, _), outcome in zip(batch, outcomes):
                    tally.add(position, case, outcome)
        if offsets:
            raise Rejection(f"case {min(offsets)} is not among the cases")
    except Rejection as rejection:
        raise Rejection(f"{journal.name}: {rejection}") from None
    return tally
