"""certify export"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path
from typing import Any

from certify.checker.rejection import Rejection
from certify.checking import check
from certify.cli import common, lean, outputs
from certify.cli.common import ANSWERED, Reply, rejected
from certify.exporting import export, export_refutation
from certify.folders import check_folder
from certify.readers.files import naming
from reductions.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE|DIR", help="the problem, or a folder of evidence")
    add("certificate", nargs="?", metavar="CERT", help="its certificate")
    formats = "vipr for linear proofs, lrat for clausal ones, smt2 for the formulas of DIR, lean for a theorem"
    add("--to", choices=("vipr", "lrat", "smt2", "lean"), required=True, help=formats)
    written = "the proof; with lrat, the formula goes beside it as .cnf; for DIR or lean, a folder"
    add("-o", "--output", metavar="OUT", required=True, help=written)


def run(arguments: Namespace) -> Reply:
    output = Path(arguments.output)
    if arguments.to == "lean":
        return lean.export(arguments.file, arguments.certificate, output)
    if arguments.certificate is None:
        return _export_folder(arguments.file, arguments.to, output)
    if arguments.to == "smt2":
        raise InputError("--to smt2 is for a folder; 'certify encode' writes a problem as SMT-LIB")
    inputs = [arguments.file, arguments.certificate]
    outputs.require_writable([output], inputs)
    files = {"output": output}
    if arguments.to == "lrat":
        proof = output.with_suffix(".lrat") if output.suffix == ".cnf" else output
        files = {"output": proof, "formula": output.with_suffix(".cnf")}
    # Where the input is CNF already, it is the formula. `export` sees to that.
    is_own_formula = "formula" in files and outputs.identity(files["formula"]) == outputs.identity(arguments.file)
    written = [files["output"]] if is_own_formula else list(files.values())
    outputs.require_writable(written, inputs)
    if output == files["output"]:
        outputs.require_replaceable(output, outputs.PROOFS[arguments.to])
    if not (result := check(arguments.file, arguments.certificate)):
        return rejected(f"{arguments.certificate}: {result.reason}", result.reason)
    export(arguments.file, arguments.certificate, files["output"], files.get("formula"), output)
    return Reply(ANSWERED, {key: str(path) for key, path in files.items()}, [f"wrote {path}" for path in written])


def _export_folder(folder: str, to: str, output: Path) -> Reply:
    """Each refutation behind the verdict, numbered in the order in which they are asked for."""
    asked: dict[str, Any] = {}
    try:
        on_trust = check_folder(folder, on_certificate=lambda problem, text: asked.update({text: problem})).on_trust
    except Rejection as rejection:
        return rejected(f"{folder}: {rejection}", str(rejection))
    with naming(output):
        output.mkdir(parents=True, exist_ok=True)
    written, left = list[str](), Counter[str]()
    for number, (text, problem) in enumerate(asked.items(), 1):
        stem = output / f"refutation-{number}"
        for suffix, kind in (("vipr", outputs.PROOFS["vipr"]), ("smt2", outputs.FORMULAS["smt2"])):
            outputs.require_own(stem.with_suffix(f".{suffix}"), kind)
        paths, other = export_refutation(problem, text, to, stem)
        written += map(str, paths)
        left.update([other] if other else [])
    remedies = {"search": "the record of a search, which no outside checker reads"}
    notes = [
        f"{_refutations(count)} {'is' if count == 1 else 'are'} "
        + remedies.get(own, f"in another proof system: use --to {own}")
        for own, count in left.items()
    ]
    notes += [f"{name} in the folder is a formula with no proof" for name in on_trust]
    text_lines = [f"wrote {_refutations(len(written))} into {output}", *common.note_lines(notes)]
    return Reply(ANSWERED, {"output": str(output), "proofs": written, "notes": notes}, text_lines)


def _refutations(count: int) -> str:
    return f"{count:,} refutation{'s' * (count != 1)}"
