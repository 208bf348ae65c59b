"""PySAT's encodings of "at most k of n", as gadgets: python -m benchmarks.cardinality [N K [ENCODING ...]]

Each is built with the bound k, and with k - 1 and k + 1, and the claim always says k. Times are processor times.
"""

import sys
import tempfile
import time
from pathlib import Path

from pysat.card import CardEnc, EncType

import certify
from benchmarks.measuring import header, isolated, peak_megabytes, row
from certify.gadgets import Gadget, check_gadget

# Of the others, pairwise, bitwise and ladder are only for a bound of 1, and native has no clauses.
_ENCODINGS = ("seqcounter", "sortnetwrk", "cardnetwrk", "totalizer", "mtotalizer", "kmtotalizer", "native")


def _settle(encoding: str, n: int, built: int, claimed: int) -> list[object]:
    ports, began = list(range(1, n + 1)), time.process_time()
    formula = CardEnc.atmost(ports, built, encoding=getattr(EncType, encoding))
    gadget = Gadget("sat", ports, source=formula, claim={"relation": f"sum(ports) <= {claimed}"})
    verdict = check_gadget(gadget).verdict
    seconds = time.process_time() - began
    if verdict != ("proved" if built == claimed else "refuted"):
        raise SystemExit(f"{encoding}, built for {built}: {verdict}")
    with tempfile.TemporaryDirectory() as folder:
        check_gadget(gadget, folder)
        began, size = time.process_time(), (Path(folder) / "evidence.jsonl").stat().st_size / 2**20
        if not certify.check(gadget, folder):
            raise SystemExit(f"{encoding}, built for {built}: the folder is rejected")
    return [encoding, built, verdict, seconds, time.process_time() - began, size, round(peak_megabytes())]


def main() -> None:
    n, k = map(int, sys.argv[1:3] or (16, 8))
    header("encoding", "built for", "verdict", "time (s)", "check (s)", "evidence (MB)", "peak memory (MB)")
    for encoding in sys.argv[3:] or _ENCODINGS:
        for built in (k, k - 1, k + 1):
            row(isolated(_settle, encoding, n, built, k))


if __name__ == "__main__":
    main()
