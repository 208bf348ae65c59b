"""Processor time for the large gadgets and the paper's claims, against another checkout with its C extension built.

python -m benchmarks.speedup CHECKOUT gadgets claims [--runs 3] [--jobs 1]
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.measuring import header, row

_GADGETS = "from benchmarks.gadgets import _GRAPHS; print(*_GRAPHS, sep='\\n')"
_GADGET = """
import sys, time
from benchmarks.gadgets import _certify
began = time.process_time()
if "verified" in _certify(sys.argv[1]):
    print(time.process_time() - began)
"""


def _output(checkout: Path, *words: str) -> str:
    paths = os.pathsep.join(map(str, (checkout, checkout / "encodings")))
    environment = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", *words]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


def _gadget(name: str, checkout: Path) -> float:
    """As `benchmarks.gadgets` times it, so without Python's start."""
    return float(_output(checkout, "-c", _GADGET, name))


def _claims(ids: list[str], jobs: int, checkout: Path) -> float:
    """The whole command, with its workers. The first run takes all its claims, and fills in the `ids` for the later."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with tempfile.TemporaryDirectory() as folder:
        reply = _output(checkout, "-m", "certify", "claims", *ids, "--jobs", str(jobs), "-o", folder, "--json")
    ids[:] = [own["id"] for own in json.loads(reply)["claims"]]
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="its gadgets and its claims are the ones that are timed")
    parser.add_argument("parts", nargs="+", choices=["gadgets", "claims"])
    parser.add_argument("--runs", type=int, default=1, help="of each version in turn; the median counts")
    parser.add_argument("--jobs", type=int, default=1, help="processes for the claims")
    arguments = parser.parse_args()
    checkouts = other, _ = arguments.checkout.resolve(), Path(__file__).resolve().parents[1]
    tasks: dict[str, Callable[[Path], float]] = {}
    if "gadgets" in arguments.parts:
        tasks |= {name: partial(_gadget, name) for name in _output(other, "-c", _GADGETS).splitlines()}
    if "claims" in arguments.parts:
        tasks["claims"] = partial(_claims, [], arguments.jobs)
    header("task", "the other (s)", "this one (s)", "times as fast")
    for name, task in tasks.items():
        theirs, ours = map(median, zip(*(list(map(task, checkouts)) for _ in range(arguments.runs))))
        row([name, theirs, ours, theirs / ours])


if __name__ == "__main__":
    main()
