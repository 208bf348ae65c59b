"""A folder whose journal has one case, as that of a gadget or a rule has."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from certify.checker.rejection import Rejection
from certify.evidence.folder import Folder
from certify.evidence.journal import CaseId, JournalReader, JournalWriter
from certify.evidence.oracle import Oracle
from certify.evidence.outcome import Outcome
from certify.evidence.sweep import Examine, examined, key_of


def evidence_in(journal: Path) -> list[Any]:
    with suppress(OSError, Rejection), open(journal, "rb") as stream:
        evidence = json.loads(JournalReader(stream).take(0)).get("evidence")
        return evidence if isinstance(evidence, list) else []
    return []


def settled_in(folder: Folder, name: str, examine: Examine, case: object, oracle: Oracle) -> tuple[Outcome, list[Any]]:
    """The certificates of an earlier run into this folder are used where they fit. Nothing is written yet."""
    folder.require_usable()
    oracle.earlier = evidence_in(folder.path / name)
    outcome, evidence = examined(examine, case, oracle)
    return outcome, evidence or oracle.records


def recorded_in(folder: Folder, name: str, case: object, outcome: Outcome, evidence: list[Any]) -> Path:
    """Begin the folder afresh, and return its journal."""
    folder.begin()
    return write_journal(folder.path / name, case, outcome, evidence)


def write_journal(journal: Path, case: object, outcome: Outcome, evidence: list[Any]) -> Path:
    journal.unlink(missing_ok=True)
    with JournalWriter(journal, "", reuse_finished=False) as writer:
        writer.add(CaseId(0, key_of(case)), outcome, evidence)
        writer.finish()
    return journal
