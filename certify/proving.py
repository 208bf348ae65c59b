"""Settle a statement that is one case, as that of a gadget or a rule is, and write its folder."""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from typing import Any

from certify.readers.collector import rare_collections
from certify.readers.files import PathLike
from certify.reports.findings import data_of
from certify.search.engines.budget import Budget
from certify.search.prover import Prover
from certify.verify.records import Records
from certify.verify.statements import DEFAULTS, summary_of, verified
from certify.writers.folder import FolderWriter


def as_stored(value: Any) -> Any:
    """What is verified is what a folder would hold."""
    return json.loads(json.dumps(value))


def settled(
    kind: str,
    keys: Mapping[str, Any],
    output: PathLike | None,
    inputs: Iterable[Any],
    budget: Budget,
    engine: str = "auto",
    notes: Iterable[str] = (),
    remarks_on: Callable[[Any], Iterable[str]] = lambda _: (),
) -> tuple[Any, dict[str, Any]]:
    """The finding, and its data. `notes` say how the inputs were read, and `remarks_on` adds more on the finding."""
    statement, folder = as_stored({**keys, **DEFAULTS}), None if output is None else FolderWriter(output, kind, inputs)
    prover = Prover(folder.earlier(kind) if folder else None, budget, engine)
    with budget.catching_interrupts(), rare_collections() if kind == "gadget" else nullcontext():
        data = data_of(finding := verified(kind, statement, Records(lambda _: prover)))
        if remarks := [*notes, *data.get("notes", ()), *prover.remarks, *remarks_on(finding)]:
            data["notes"] = remarks
        if folder:
            spare = prover.certificates if finding.verdict == "unknown" and budget.spent else {}  # for the next run
            folder.add(kind, prover.used | {"certificates": spare | prover.used["certificates"]})
            finish(folder, statement, finding, data)
    return finding, data


def finish(folder: FolderWriter, statement: Mapping[str, Any], finding: Any, data: Mapping[str, Any]) -> None:
    from certify.reports.pages import pages_of

    folder.finish(statement, summary_of(finding), pages_of(folder.kind, statement, finding, data))
