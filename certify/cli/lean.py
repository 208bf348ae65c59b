"""certify export --to lean, and certify check --lean"""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from certify.checker.rejection import Rejection
from certify.checking import check
from certify.cli import common, reading_flags
from certify.cli.common import ANSWERED, Reply, rejected
from certify.cli.meter import Meter
from certify.folders import CheckedFolder, check_folder
from certify.lean.building import build, lake
from certify.lean.exports import export_of_certificate, export_of_folder
from certify.lean.package import Export, write_package


def export(file: str, certificate: str | None, output: Path) -> Reply:
    try:
        if certificate is not None and not (result := check(file, certificate)):
            raise Rejection(result.reason)
        with common.blaming(certificate or file, file):
            if certificate is None:
                exported = export_of_folder(check_folder(file), Path(file))
            else:
                exported = export_of_certificate(file, certificate, {})
    except Rejection as rejection:
        return rejected(f"{certificate or file}: {rejection}", str(rejection))
    write_package(exported, output)
    text = [f"wrote {output}: read Statement.lean, and run 'lake build' there", *_lines(exported)]
    return Reply(ANSWERED, {"output": str(output), **_data(exported)}, text)


def checked(arguments: Namespace, in_python: Callable[[Namespace], tuple[Reply, CheckedFolder | None]]) -> Reply:
    lake()
    valid, folder = in_python(arguments)
    if valid.status != ANSWERED:
        return valid
    evidence, options = arguments.evidence, reading_flags.options_of(arguments).given()
    file = evidence if folder else arguments.files[0]
    try:
        with common.blaming(evidence, file):
            if folder:
                exported = export_of_folder(folder, Path(evidence))
            else:
                exported = export_of_certificate(file, evidence, options)
        with TemporaryDirectory() as scratch:
            write_package(exported, package := Path(scratch))
            axioms = build(package, is_native=exported.is_native, on_progress=Meter())
    except Rejection as rejection:
        return rejected(f"{evidence}: {rejection}", str(rejection))
    statement = [f"  {line}".rstrip() for line in exported.statement.strip().split("\n")]
    text = ["", "Statement.lean:", *statement, "", *_lines(exported)]
    text.append(f"valid in Lean: this statement is proved, from the axioms: {', '.join(axioms) or 'none'}")
    theorem = {**_data(exported), "statement": exported.statement, "axioms": axioms}
    return Reply(ANSWERED, valid.data | {"lean": theorem}, valid.text + text)


def _lines(exported: Export) -> list[str]:
    return [f"theorem: {common.printable(' '.join(exported.says.split()))}", *common.note_lines(exported.notes)]


def _data(exported: Export) -> dict[str, object]:
    return {"theorem": exported.says, "left_out": list(exported.left_out), "native": exported.is_native}
