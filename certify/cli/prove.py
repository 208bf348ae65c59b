"""certify prove"""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from typing import Any

from certify.cli import common
from certify.cli.common import ANSWERED, REJECTED, STOPPED, Reply
from certify.readers.files import naming
from certify.rules import prove_rule, read_rule


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("rules", nargs="+", metavar="RULE", help="a rule in TOML; several are applied in turn")
    parser.add_argument("-o", "--output", metavar="DIR", help="write the certificates, report.html and drawings")
    parser.add_argument("--time-limit", type=common.seconds, metavar="S", help="stop after S seconds")


def run(arguments: Namespace) -> Reply:
    rules = list(map(read_rule, arguments.rules))
    with naming(arguments.rules[-1]):
        result = prove_rule(rules, arguments.output, time_limit=arguments.time_limit, progress=common.progress)
    text = describe(result.data())
    if arguments.output:
        text.append(f"wrote {arguments.output}; open report.html there")
    elif result.counterexample:
        text.append("-o DIR draws the instance and its image")
    return Reply({"refuted": REJECTED, "unknown": STOPPED}.get(result.verdict, ANSWERED), result.data(), text)


def describe(result: Mapping[str, Any]) -> list[str]:
    lines = [line for own in result.get("rules", ()) for line in [*describe(own), ""]]
    if "title" in result:
        lines.append(f"from {result['title']}")
    if threshold := result.get("threshold"):
        counted = "n variables and m clauses" if "clause" in threshold else "n vertices and m edges"
        lines.append(f"threshold: {threshold['formula']}, for {counted}")
    if condition := result.get("condition"):
        lines.append(f"the condition '{condition['name']}' fails: {condition['text']}")
    found = result.get("counterexample")
    lines.append(f"{result['verdict']}: {found['text'] if found else result['scope']}")
    lines += [f"note: {note}" for note in result.get("notes", ())]
    if "rests_on" in result:
        lines.append(f"rests on: {result['rests_on']}")
    return list(map(common.printable, lines))
