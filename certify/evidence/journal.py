"""A journal: a header, a line for each finished case with its evidence, and an end mark."""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, Self

from certify.checker.certificate import MAX_LINE_BYTES, has_too_many_lists
from certify.checker.rejection import Rejection
from certify.evidence.outcome import Outcome
from certify.readers.files import naming
from reductions.errors import InputError

_FORMAT = "mcpp-certify-journal-1"
_END = {"end": True}


class CaseId(NamedTuple):
    position: int
    key: str


class _Line(NamedTuple):
    value: Any
    start: int
    end: int


def _lines(stream: BinaryIO) -> Iterator[_Line]:
    """Up to the first that is cut short or damaged."""
    while (text := stream.readline(MAX_LINE_BYTES)).endswith(b"\n") and not has_too_many_lists(text):
        try:
            yield _Line(json.loads(text), stream.tell() - len(text), stream.tell())
        except (ValueError, RecursionError):
            return


def _is_header(line: _Line | None) -> bool:
    return line is not None and isinstance(line.value, dict) and line.value.get("format") == _FORMAT


def _case_id(entry: object) -> CaseId | None:
    if isinstance(entry, dict) and type(entry.get("case")) is int and type(entry.get("key")) is str:
        return CaseId(entry["case"], entry["key"])
    return None


class JournalWriter:
    """Goes on with the journal of an interrupted run.

    If the same `version` of the code wrote it, its outcomes stand, and are in `done`. Otherwise only its
    certificates are of use. They wait in a second file until the run ends, so a second interruption loses none.
    """

    def __init__(self, path: Path, version: str, *, reuse_finished: bool) -> None:
        self.path, self.header = path, {"format": _FORMAT, "version": version}
        self.spare_path = path.with_name(path.name + ".earlier")
        self.done: dict[CaseId, Outcome] = {}
        self._spare_offsets: dict[CaseId, int] = {}
        self._files = ExitStack()
        with naming(path):
            length = self._take_over(reuse_finished) if path.exists() and path.stat().st_size else 0
            self._stream = self._files.enter_context(open(path, "ab"))  # noqa: SIM115
            os.truncate(path, length)
            if self.spare_path.is_file():
                self._spare = self._files.enter_context(open(self.spare_path, "rb"))  # noqa: SIM115
                self._spare_offsets = {case: x.start for x in _lines(self._spare) if (case := _case_id(x.value))}
        if not length:
            self._write(self.header)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def _take_over(self, reuse_finished: bool) -> int:
        """Return how many bytes of the journal stay."""
        with open(self.path, "rb") as stream:
            lines = _lines(stream)
            header = next(lines, None)
            if header is None or not _is_header(header):
                raise InputError("this is not a journal, and would be overwritten")
            outcomes, length = {}, header.end
            for line in lines:
                if line.value == _END and not reuse_finished:
                    return 0
                try:
                    outcomes[CaseId(line.value["case"], line.value["key"])] = Outcome(**line.value["outcome"])
                except (KeyError, TypeError):
                    break
                length = line.end
            if header.value == self.header:
                self.done = outcomes
                return length
            stream.seek(header.end)
            with open(self.spare_path, "ab") as spare:
                spare.writelines(stream.readline() for _ in outcomes)
            return 0

    def earlier_evidence(self, case: CaseId) -> list[Any]:
        if case not in self._spare_offsets:
            return []
        self._spare.seek(self._spare_offsets[case])
        evidence = json.loads(self._spare.readline()).get("evidence")
        return evidence if isinstance(evidence, list) else []

    def add(self, case: CaseId, outcome: Outcome, evidence: list[Any]) -> None:
        self._write({"case": case.position, "key": case.key, "outcome": outcome.data(), "evidence": evidence})

    def finish(self) -> None:
        self._write(_END)
        self._files.close()
        self.spare_path.unlink(missing_ok=True)

    def _write(self, entry: object) -> None:
        self._stream.write(json.dumps(entry, separators=(",", ":")).encode() + b"\n")
        self._stream.flush()


class JournalReader:
    """The entries of a finished journal, by case."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._offsets: dict[int, int] = {}
        lines = _lines(stream)
        if not _is_header(next(lines, None)):
            raise Rejection("this is not a journal")
        for entry, start, _ in lines:
            if entry == _END and not stream.read(1):
                return
            if entry == _END:
                break
            if not isinstance(entry, dict) or type(entry.get("case")) is not int or entry["case"] in self._offsets:
                raise Rejection("an entry has no case number of its own")
            self._offsets[entry["case"]] = start
        raise Rejection("the file is truncated or damaged")

    def take(self, position: int) -> bytes:
        if position not in self._offsets:
            raise Rejection(f"case {position} is missing")
        self._stream.seek(self._offsets.pop(position))
        return self._stream.readline()

    def require_all_taken(self) -> None:
        if self._offsets:
            raise Rejection(f"case {min(self._offsets)} is not among the cases")
