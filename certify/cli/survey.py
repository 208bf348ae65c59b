"""certify survey"""

import csv
import hashlib
import io
import shutil
import subprocess
import time
from argparse import Namespace
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from certify.checking import check
from certify.cli import common, limit_flags, outputs, reading_flags
from certify.cli.common import ANSWERED, BAD_INPUT, REJECTED, STOPPED, Reply
from certify.cli.parser import Parser
from certify.cli.short_help import hide_reading_flags
from certify.exporting import export
from certify.readers.files import naming, read_text
from certify.readers.limits import MAX_FILE_BYTES
from certify.readers.reading import load
from certify.search.engines.budget import Budget
from certify.solving import solve_loaded
from certify.writers.files import write_atomically
from certify.writers.routes import inert_cell
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph

_PUBLISHED = "published.csv"
_NO_INSTANCES = (".*", _PUBLISHED, "readme*", "licen[sc]e*", "*.md", "*.cert", "*.vipr")
_SHOWN = ("instance", "status", "lower_bound", "cost", "published_lower", "published_upper", "viprchk")
_COLUMNS = (*_SHOWN, "seconds", "sha256", "error")
Row = dict[str, Any]


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="has the problems, and perhaps published.csv with bounds to compare with")
    written = "write certificates, VIPR files and table.csv; a stopped run goes on from them"
    add("-o", "--output", metavar="DIR", required=True, help=written)
    add("--match", nargs="+", default=["*"], metavar="GLOB", help="take only the files of these names")
    add("--time-limit", type=limit_flags.seconds, metavar="S", help="stop each search after S seconds")
    add("--jobs", type=limit_flags.count, default=1, metavar="N", help="threads for each file (default: 1)")
    reading_flags.add_reading_flags(parser)
    hide_reading_flags(parser)


def run(arguments: Namespace) -> Reply:
    folder, output, rows = Path(arguments.folder), Path(arguments.output), list[Row]()
    paths, published = _instances(folder, arguments.match), _published(folder / _PUBLISHED)
    if outputs.identity(output) == outputs.identity(folder):
        raise InputError(f"{output}: this is also the folder of the instances; choose another")
    inputs = {outputs.identity(name) for name in outputs.inputs_of(arguments, *_files_in(folder))}
    _require_own(output / "table.csv", outputs.TABLE, inputs)
    with naming(output):
        output.mkdir(parents=True, exist_ok=True)
    for path in paths:
        rows.append(row := {"instance": path.name, **published.get(path.name, {})})
        certificate, proof = output / f"{path.name}.cert", output / f"{path.name}.vipr"
        try:
            _require_own(certificate, outputs.CERTIFICATE, inputs)
            _require_own(proof, outputs.PROOFS["vipr"], inputs)
            row |= _solved(path, certificate, arguments)
            if not row.pop("has_trips"):  # whose proofs have no export
                export(path, certificate, proof)
                row["viprchk"] = _verdict_on(proof)
        except Exception as error:
            row |= {"status": "error", "error": common.failure_of(error).data["error"]}
        write_atomically(output / "table.csv", _table(rows))
        common.progress(f"{common.printable(path.name)}: {row.get('error', row['status'])}")
        if row.get("interrupted"):
            break
    cells = [[common.printable(str(row.get(key, ""))) for key in _SHOWN] for row in rows]
    text = [*common.table([[key.replace("_", " ") for key in _SHOWN], *cells]), f"wrote {output}; see table.csv there"]
    return Reply(_status(rows, len(paths)), {"output": str(output), "results": rows}, text)


def _require_own(path: Path, kind: outputs.Kind, inputs: set[object]) -> None:
    if outputs.identity(path) in inputs:
        raise InputError(f"{path}: this is also an input, and would be overwritten")
    outputs.require_own(path, kind)


def _files_in(folder: Path) -> list[Path]:
    with naming(folder):
        return [path for path in sorted(folder.iterdir()) if path.is_file()]


def _instances(folder: Path, globs: list[str]) -> list[Path]:
    files = [path for path in _files_in(folder) if not any(fnmatch(path.name.lower(), glob) for glob in _NO_INSTANCES)]
    if not (chosen := [path for path in files if any(fnmatch(path.name, glob) for glob in globs)]):
        raise InputError(f"{folder}: there is no instance in it{' whose name matches' * bool(files)}")
    return chosen


def _published(path: Path) -> dict[str, Row]:
    if not path.is_file():
        return {}
    with naming(path):
        try:
            entries = list(csv.DictReader(io.StringIO(read_text(path, MAX_FILE_BYTES)), restval=""))
        except csv.Error as error:
            raise InputError(f"not valid CSV: {error}") from None
        if entries and not {"instance", "lower_bound", "upper_bound"} <= entries[0].keys():
            raise InputError("it needs the columns instance, lower_bound and upper_bound, with commas between them")
    return {
        own["instance"]: {"published_lower": own["lower_bound"], "published_upper": own["upper_bound"]}
        for own in entries
    }


def _solved(path: Path, certificate: Path, arguments: Namespace) -> Row:
    """A valid certificate that is there already stays, unless a new search narrows its gap."""
    options, best = reading_flags.options_of(arguments), Row()
    loaded = load(path, options)
    if not isinstance(loaded.problem, MixedGraph):
        raise InputError(f"{path}: this is no postman problem")
    if certificate.exists():
        with suppress(InputError):
            best = check(path, certificate, strict=True, **options.given()).shown
    if best.get("status") != "optimal":
        budget, began = Budget(arguments.time_limit, common.progress), time.monotonic()
        with budget.catching_interrupts():
            found = solve_loaded(path, loaded, "auto", budget, arguments.jobs)
        if found.certificate is None and "cost" not in best:
            raise InputError(f"{path}: no trips were found that keep the limits")
        if found.certificate and ("cost" not in best or _gap(vars(found)) < _gap(best)):
            write_atomically(certificate, found.certificate)
            best = vars(found) | {"seconds": round(time.monotonic() - began, 1)}
        best["interrupted"] = budget.interrupted
    with naming(path), open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    row = {key: best[key] for key in (*_COLUMNS, "interrupted") if key in best}
    return row | {"sha256": digest, "has_trips": loaded.problem.has_trips}


def _gap(shown: Row) -> Any:
    if shown.get("longest") is not None:
        return shown["longest"] - shown["longest_bound"]
    return shown["cost"] - shown["lower_bound"]


def _verdict_on(proof: Path) -> str:
    """Only its closing line counts, not its exit status."""
    if not (program := shutil.which("viprchk")):
        return "not installed"
    try:
        done = subprocess.run([program, proof.resolve()], capture_output=True, text=True, errors="replace")
    except OSError as error:
        return f"could not be run: {error.strerror}"
    lines = [line for line in [*done.stdout.splitlines(), *done.stderr.splitlines()] if line.strip()]
    if not done.returncode and any(line.startswith("Successfully verified") for line in lines):
        return "verified"
    return f"failed: {lines[-1][:200] if lines else f'exit status {done.returncode}'}"


def _table(rows: list[Row]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_COLUMNS, *([inert_cell(row.get(key, "")) for key in _COLUMNS] for row in rows)])
    return text.getvalue()


def _status(rows: list[Row], expected: int) -> int:
    if any(row.get("viprchk", "").startswith("failed") for row in rows):
        return REJECTED
    statuses = [row["status"] for row in rows]
    return BAD_INPUT if "error" in statuses else ANSWERED if statuses == ["optimal"] * expected else STOPPED
