"""Have Lean check a package, and see which axioms its theorem rests on."""

import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from certify.checker.rejection import Rejection
from reductions.errors import InputError

STANDARD_AXIOMS = ("propext", "Classical.choice", "Quot.sound")

_NATIVE_AXIOM = re.compile(r"[\w.']+\._native\.(native_decide|decide)\.ax[_0-9]+")
_AUDIT = "import Proof\ntheorem audited : Statement := certified\n#print axioms audited\n"
_STEP = re.compile(r"\[(\d+/\d+)\] (?:Built|Fetched|Replayed) ([\w.]+)(?: |$)")


def lake() -> str:
    if not (path := shutil.which("lake")):
        raise InputError("lake is not on the path; install Lean 4.33 with elan, or as lean4 from conda-forge")
    return path


def build(package: Path, *, is_native: bool, on_progress: Callable[[str, bool], None] | None = None) -> list[str]:
    """The axioms of `certified`. Raises `Rejection` unless it proves `Statement` from those that are allowed."""
    _run(["build"], "", package, on_progress)
    if on_progress:  # Lake names no step that it finds in its cache
        on_progress("lake: the package is built", True)
    report = _run(["env", "lean", "--stdin"], _AUDIT, package, None)
    found = re.fullmatch(r"'audited' (?:does not depend on any axioms|depends on axioms: \[(.*)\])\s*", report, re.S)
    if not found:
        raise Rejection(f"Lean did not list the axioms: {report[:200]}")
    axioms = (found[1] or "").replace(",", " ").split()
    for axiom in axioms:
        if axiom not in STANDARD_AXIOMS and not (is_native and _NATIVE_AXIOM.fullmatch(axiom)):
            raise Rejection(f"the Lean proof rests on the axiom {axiom}")
    return axioms


def _run(words: list[str], given: str, package: Path, on_progress: Callable[[str, bool], None] | None) -> str:
    pipe, lines = subprocess.PIPE, []
    with subprocess.Popen(
        [lake(), *words], cwd=package, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as process:
        try:
            if process.stdin and process.stdout:
                with process.stdin:
                    process.stdin.write(given)
                for line in process.stdout:
                    lines.append(line)
                    if on_progress and (step := _STEP.search(line)):
                        on_progress(f"lake: [{step[1]}] {step[2]}", True)
        except BaseException:
            process.terminate()
            raise
    if process.returncode:
        first = next((i for i, line in enumerate(lines) if "error" in line), 0)
        raise Rejection("Lean did not accept the export: " + "".join(lines[first : first + 12])[:1500].rstrip())
    return "".join(lines)
