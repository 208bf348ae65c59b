"""Settle the claims, and write their evidence."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Protocol

from certify.claims.claim import Claim
from certify.claims.settled import Settled, SettledPart, summary
from certify.evidence.folder import Folder, source_digest
from certify.evidence.outcome import Tally
from certify.evidence.sweep import sweep
from certify.readers.files import PathLike
from certify.reports.claims_page import claims_page

REPORT = "report.html"


class Observer(Protocol):
    def on_cases(self, claim: Claim, so_far: Tally) -> None: ...

    def on_claim(self, result: Settled) -> None: ...


def journal_of(folder: Folder, claim: Claim, position: int) -> Path:
    return folder.path / f"{claim.id}.{position + 1}.jsonl"


def settle(
    claims: Sequence[Claim], output: PathLike, thorough: bool, executor: Executor | None, observer: Observer
) -> list[Settled]:
    """An interrupted run into the same folder goes on where it stopped."""
    folder = Folder(output)
    run = partial(sweep, version=f"{source_digest()}-{thorough}", reuse_finished=folder.begin())
    results, journals = [], []
    for claim in claims:
        plan, parts = claim.plans[-1], []
        for position, part in enumerate(plan.parts(thorough)):
            journals.append(journal_of(folder, claim, position))
            tally = run(
                part.examine, part.cases(), executor, journals[-1], on_progress=partial(observer.on_cases, claim)
            )
            parts.append(SettledPart(part, tally))
        results.append(result := Settled(claim, plan, parts))
        observer.on_claim(result)
    report = claims_page([result.section() for result in results], summary(results))
    manifest = {"kind": "claims", "thorough": thorough, "claims": [result.data() for result in results]}
    folder.finish(manifest, journals, {REPORT: report})
    return results
