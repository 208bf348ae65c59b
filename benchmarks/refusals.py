"""How soon input past a limit is refused, under a cap of 2 GB: python -m benchmarks.refusals"""

import gzip
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import header, isolated, row, timed

_CAP = 2 * 10**9
_MILLION = 10**6


class Flood(NamedTuple):
    title: str
    name: str
    start: str
    piece: str
    times: int
    end: str = ""


_FLOODS = [
    Flood("one row of 200 MB", "a.csv", "from,to,cost\n", "a,", 100 * _MILLION),
    Flood("40 million rows", "a.csv", "", "a,b,1\n", 40 * _MILLION),
    Flood("3 million rows", "a.csv", "", "a,b,1\n", 3 * _MILLION),
    Flood("70 million JSON lists", "a.json", '{"problem": "mcpp", "edges": [', "[],", 70 * _MILLION, "[]]}"),
    Flood("3 million JSON edges", "a.json", '{"problem": "mcpp", "edges": [', "[1,2,3],", 3 * _MILLION, "[]]}"),
    Flood("70 million GraphML edges", "a.graphml", "<graphml><graph>", '<edge source="a" target="b"/>', 70 * _MILLION),
    Flood("30 million GraphML edges", "a.graphml", "<graphml><graph>", '<edge source="a" target="b"/>', 30 * _MILLION),
    Flood("70 million node references", "a.osm", '<osm><way id="1">', '<nd ref="1"/>', 70 * _MILLION),
    Flood("a TOML key with 40,000 dots", "a.toml", "", "a.", 40_000, "a = 1"),
]


def _write(flood: Flood, path: Path) -> None:
    with gzip.open(path, "wb", 1) as stream:
        stream.write(flood.start.encode())
        for _ in range(flood.times // 10_000):
            stream.write(flood.piece.encode() * 10_000)
        stream.write(flood.end.encode())


def _refusal(path: Path) -> list[object]:
    resource.setrlimit(resource.RLIMIT_AS, (_CAP, _CAP))
    command = [sys.executable, "-m", "certify", "gadget" if ".toml" in path.name else "solve", str(path)]
    result, seconds = timed(lambda: subprocess.run(command, capture_output=True, text=True))
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
    return [result.returncode, seconds, megabytes, result.stderr.partition(f"{path.name}: ")[2].strip()]


def main() -> None:
    header("input, gzipped", "exit status", "time (s)", "peak memory (MB)", "message")
    with tempfile.TemporaryDirectory() as folder:
        for flood in _FLOODS:
            _write(flood, path := Path(folder, f"{flood.name}.gz"))
            row([flood.title, *isolated(_refusal, path)])


if __name__ == "__main__":
    main()
