"""The checker in Lean beside ours, in processor seconds: python -m benchmarks.lean_tours FOLDER CERTIFICATES

A checker's time covers reading the graph and the certificate, and all its tests, but not starting Python or Lean.
`certify check` and `lake build` are whole commands. The first build also compiles the library, and one that Lake has
made before takes no time. This needs Linux.
"""

import re
import resource
import subprocess
import sys
import time
from argparse import ArgumentParser
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

import certify
from benchmarks.measuring import header, row
from certify.lean.building import build, lake
from certify.lean.exports import export_of_certificate
from certify.lean.package import Export, write_package
from certify.writers.files import write_atomically

# The theorem `checked` becomes a function, so that it is evaluated between two readings of the clock.
_CHECKED = re.compile(r"theorem checked :(.*) := by\n  decide \+native.*", re.DOTALL)
_TIMED = r"""@[noinline] def checked (_ : Unit) : Bool :=\1
def nanoseconds : IO Nat := return ((← IO.FS.readFile "/proc/thread-self/schedstat").splitOn " ").head!.toNat!
#eval do
  let began ← nanoseconds
  unless ← IO.lazyPure checked do throw (IO.userError "rejected")
  IO.println ((← nanoseconds) - began)
"""


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def checker_seconds(export: Export, package: Path) -> float:
    (package / "Timed.lean").write_text(_CHECKED.sub(_TIMED, export.proof), encoding="utf-8")
    run = subprocess.run([lake(), "-q", "lean", "Timed.lean"], cwd=package, capture_output=True, text=True, check=True)
    return int(run.stdout.split()[-1]) / 1e9


def measure(instance: Path, certificate: Path, package: Path) -> None:
    began = time.process_time()
    if not (result := certify.check(instance, certificate)):
        sys.exit(f"{certificate}: {result.reason}")
    ours, began = time.process_time() - began, time.process_time()
    write_package(export := export_of_certificate(instance, certificate, {}), package)
    exporting, began = time.process_time() - began, children_seconds()
    subprocess.run([sys.executable, "-m", "certify", "check", instance, certificate], capture_output=True, check=True)
    command, began = children_seconds() - began, children_seconds()
    subprocess.run([lake(), "build"], cwd=package, capture_output=True, check=False)
    building = children_seconds() - began
    build(package, is_native=export.is_native)  # which says what failed, and checks the axioms
    lean = checker_seconds(export, package) if export.is_native else None
    compared = ["kernel", ""] if lean is None else [f"{lean:.3f}", lean / ours]
    claim = [result.shown["status"], result.shown.get("cost", "")]
    row([instance.name, *claim, f"{ours:.3f}", *compared, command, exporting, building])


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of instances")
    parser.add_argument("certificates", type=Path, help="a folder that keeps them, so that each is searched for once")
    parser.add_argument("--match", nargs="+", default=["*"], metavar="GLOB", help="which files to take")
    parser.add_argument("--time-limit", type=float, default=600.0, help="for one search")
    arguments = parser.parse_args()
    arguments.certificates.mkdir(parents=True, exist_ok=True)
    header("instance", "status", "cost", "our checker", "Lean's", "ratio", "certify check", "export", "lake build")
    with TemporaryDirectory() as package:
        for instance in sorted(arguments.folder.iterdir()):
            if instance.name == "published.csv" or not any(fnmatch(instance.name, own) for own in arguments.match):
                continue
            if not (certificate := arguments.certificates / f"{instance.name}.cert").exists():
                if not (found := certify.solve(instance, time_limit=arguments.time_limit).certificate):
                    sys.exit(f"{instance}: no certificate was found in time")
                write_atomically(certificate, found)
            measure(instance, certificate, Path(package))


if __name__ == "__main__":
    main()
