"""certify claims"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from certify.cli import common, limit_flags
from certify.cli.common import ANSWERED, STOPPED, Reply
from certify.cli.meter import Meter
from certify.verify.paper.catalogue import CLAIMS, chosen
from certify.workers import cores, executor_for


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("ids", nargs="*", metavar="ID", help=f"the statements to check (default: all): {', '.join(CLAIMS)}")
    written = "the folder for the evidence and report.html (default: evidence)"
    add("-o", "--output", metavar="DIR", default="evidence", help=written)
    add("--thorough", action="store_true", help="try larger cases, and every labelled graph for Theorem 2")
    limit_flags.add_worker_flags(parser, "local processes (default: one for each core)")


def run(arguments: Namespace) -> Reply:
    from certify.proving_claims import settle  # a check uses `describe`, and must load no search

    claims = chosen(arguments.ids)
    try:
        with executor_for(arguments.jobs or cores(), arguments.scheduler) as executor:
            data = settle(claims, arguments.output, arguments.thorough, executor, Meter())
    except KeyboardInterrupt:
        message = f"interrupted; the same command goes on from the evidence in {arguments.output}"
        return Reply(STOPPED, {"error": message}, [message])
    report = Path(arguments.output, "report.html")
    data["report"] = str(report)
    text = [*describe(data), f"wrote {report}; 'certify check {arguments.output}' replays the evidence"]
    return Reply(STOPPED if any(own["verdict"] == "unknown" for own in data["claims"]) else ANSWERED, data, text)


def describe(data: Mapping[str, Any]) -> list[str]:
    entries = data["claims"]
    rows = [[e["id"], e["verdict"], e["rests_on"], f"{sum(part['cases'] for part in e['parts']):,}"] for e in entries]
    head, *lines = common.table([["claim", "verdict", "rests on", "cases"], *rows])
    text = [head]
    for line, entry in zip(lines, entries):
        text.append(line)
        for remark in _remarks(entry):
            text += common.wrapped(remark)
    return [*text, "", *data["summary"]]


def _remarks(entry: dict[str, Any]) -> Iterator[str]:
    yield f"scope: {entry['scope']}"
    yield from (f"counterexample: {text}" for text in entry["counterexamples"])
    if entry["counterexamples"]:
        yield f"failing cases: {sum(part['failures'] for part in entry['parts']):,}"
    greatest: dict[str, int] = {}
    for part in entry["parts"]:
        greatest |= {name: max(peak, greatest.get(name, peak)) for name, peak in part["greatest"].items()}
    yield from (f"greatest {name}: {peak}" for name, peak in greatest.items() if name != "parameter")
    yield from entry["notes"]
