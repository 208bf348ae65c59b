"""The evidence of a search, as a folder."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from certify.checker.rejection import Rejection
from certify.evidence.folder import Folder, Judge, manifest_fault
from certify.evidence.journal import CaseId, JournalWriter
from certify.evidence.outcome import Outcome
from certify.evidence.single import write_journal
from certify.evidence.sweep import Examined, key_of, replay
from certify.gadgets.files import read_toml
from certify.gadgets.pieces import Data
from certify.readers.files import PathLike
from certify.reports.drawing_files import drawing_files, drawing_judges
from certify.reports.tracing import page_shows
from certify.rules.verdicts import outcome_of as rule_outcome
from certify.synthesis.cases import Case, case_from, case_outcome
from certify.synthesis.findings import Checked, Findings
from certify.synthesis.rule_parts import OpenRule
from certify.synthesis.verdicts import found_outcome
from certify.synthesis.wanted import Wanted, wanted_from
from certify.writers.files import write_atomically
from reductions.errors import InputError
from reductions.values import as_list, fingerprint

_CASES, _GADGET, _RULE, _PART = "cases.jsonl", "gadget.jsonl", "rule.jsonl", "synthesis-1"
_VERSION = 2  # of folders, in which no solver's word is taken


def _case_outcome(document: Data, case: object) -> Outcome:
    """It takes plain data, which can go to another process."""
    return case_outcome(wanted_from(document), case)


def _replay_cases(wanted: Wanted, listed: Sequence[Any], journal: Path, executor: Executor | None) -> list[Case]:
    if replay(partial(_case_outcome, wanted.document()), listed, journal, _VERSION, executor).failures:
        raise Rejection(f"{journal.name}: a case is not refuted")
    return [case_from(wanted, own) for own in listed]


class SearchFolder:
    """Each refuted case and each better gadget is saved at once, so that even a run that is killed can go on."""

    def __init__(self, path: PathLike, wanted: Wanted) -> None:
        self.folder, self.wanted = Folder(path), wanted
        self.journal = self.folder.path / _CASES
        document = wanted.document()
        search = {key: own for key, own in document["search"].items() if key != "inner"}
        # The limit on the size may change from run to run, unless a case of any size depends on there being none.
        is_of_any_size = wanted.search.measure == "alpha" and wanted.search.inner is None
        self.version = fingerprint(_PART, document | {"search": search}, is_of_any_size)

    def earlier_gadget(self) -> Data | None:
        """For the caller to check."""
        self.folder.require_usable()
        with suppress(InputError, OSError):
            return self.wanted.data_in(read_toml(self.folder.path / "gadget.toml"))
        return None

    def earlier_cases(self, executor: Executor | None) -> list[Case]:
        """They are replayed, since the journal may have been changed since."""
        self.folder.begin()
        with self._writer() as writer:
            listed = [outcome.details.get("case") for outcome in writer.done.values()]
            writer.finish()
        try:
            return _replay_cases(self.wanted, listed, self.journal, executor)
        except Rejection as rejection:
            raise InputError(f"{self.folder.path}: {rejection}; remove that file to start afresh") from None

    def _writer(self) -> JournalWriter:
        return JournalWriter(self.journal, self.version, reuse_finished=True)

    @contextmanager
    def recording(self) -> Iterator[JournalWriter]:
        with self._writer() as writer:
            yield writer
            writer.finish()

    def save_gadget(self, findings: Findings) -> None:
        write_atomically(self.folder.path / "gadget.toml", findings.texts()["gadget.toml"])

    def finish(self, findings: Findings) -> None:
        files = findings.texts() | drawing_files(findings.pictures())
        files |= {name: page() for name, page in findings.pages().items()}
        journals = []
        if gadget := findings.gadget:
            journals.append(
                write_journal(self.folder.path / _GADGET, gadget.data, gadget.outcome, list(gadget.evidence))
            )
        else:
            (self.folder.path / "gadget.toml").unlink(missing_ok=True)
        if rule := findings.rule:
            journals.append(write_journal(self.folder.path / _RULE, [rule.data], rule.outcome, list(rule.evidence)))
        manifest = {
            "kind": "synthesis",
            "part": _PART,
            "wanted": self.wanted.document(),
            "open_rule": findings.open_rule and findings.open_rule.document(),
            "found": gadget and gadget.data,
            "cases": [case.data() for case in findings.cases],
            "result": findings.result().data(),
        }
        # The journal of cases is not listed among the files, which the next run removes.
        self.folder.finish(manifest, journals, files)


def record(writer: JournalWriter, position: int, case: Case, refutation: Examined) -> None:
    writer.add(CaseId(position, key_of(case.data())), *refutation)


def replay_search(folder: Folder, manifest: dict[str, Any], executor: Executor | None) -> Findings:
    """What a folder's evidence supports, which must be what its manifest and its other files say."""
    try:
        if manifest["version"] != _VERSION or manifest.get("part") != _PART:
            raise InputError("its part is not one that this release knows")
        findings = _replayed(folder.path, manifest, executor)
    except InputError as error:
        raise manifest_fault(str(error)) from None
    if findings.result().data() != manifest.get("result"):
        raise manifest_fault("the result is not the one that the evidence gives")
    judges: dict[str, Judge] = dict.fromkeys(("gadget.toml", "rule.toml", "rule.html"), lambda _: False)
    judges |= {name: text.__eq__ for name, text in findings.texts().items()}
    judges |= {name: partial(page_shows, render=page) for name, page in findings.pages().items()}
    folder.require_faithful(judges | drawing_judges(findings.pictures()))
    return findings


def _replayed(path: Path, manifest: dict[str, Any], executor: Executor | None) -> Findings:
    wanted, open_rule, data = wanted_from(manifest.get("wanted")), manifest.get("open_rule"), manifest.get("found")
    if not isinstance(open_rule, dict | None) or not isinstance(data, dict | None):
        raise InputError("the rule and the gadget must be objects")
    findings = Findings(wanted, None if open_rule is None else OpenRule(open_rule))
    if findings.open_rule:
        findings.open_rule.require_fit(wanted)
    findings.cases = _replay_cases(wanted, as_list(manifest.get("cases"), "cases"), path / _CASES, executor)
    if data is None:
        return findings
    findings.gadget = Checked(data, replay(partial(found_outcome, wanted), [data], path / _GADGET, _VERSION).first)
    if findings.gadget.outcome.failure:
        raise Rejection(f"the gadget is not one that is wanted: {findings.gadget.outcome.failure}")
    if findings.open_rule and (path / _RULE).exists():
        rule = findings.open_rule.finished(wanted, data)
        findings.rule = Checked(rule, replay(rule_outcome, [[rule]], path / _RULE, _VERSION).first)
    return findings
