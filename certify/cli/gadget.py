"""certify gadget"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

from certify.cli.common import ANSWERED, REJECTED, STOPPED, Reply, table
from certify.gadgets import GadgetResult, check_gadget, compare_gadgets, read_gadget
from certify.readers.files import naming

_MOST_ROWS = 40


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a gadget in TOML, with or without a claim")
    parser.add_argument(
        "other", nargs="?", metavar="OTHER", help="a second gadget: are the two alike up to a constant cost?"
    )
    parser.add_argument("-o", "--output", metavar="DIR", help="write the certificates, and drawings in SVG and TikZ")


def run(arguments: Namespace) -> Reply:
    gadget = read_gadget(arguments.file)
    other = arguments.other and read_gadget(arguments.other)
    with naming(arguments.file):
        result = compare_gadgets(gadget, other, arguments.output) if other else check_gadget(gadget, arguments.output)
    text = describe(result)
    if arguments.output:
        text.append(f"wrote {arguments.output}" + ("; see counterexample.svg there" if result.counterexample else ""))
    elif result.counterexample:
        text.append("-o DIR draws the counterexample")
    return Reply({"refuted": REJECTED, "unknown": STOPPED}.get(result.verdict, ANSWERED), data_of(result), text)


def data_of(result: GadgetResult) -> dict[str, Any]:
    return {key: value for key, value in asdict(result).items() if value is not None}


def describe(result: GadgetResult) -> list[str]:
    cells = [{**state.get("ports", {}), **{k: v for k, v in state.items() if k != "ports"}} for state in result.states]
    rows = (
        [[key.replace("_", " ") for key in cells[0]], *([str(v) for v in row.values()] for row in cells[:_MOST_ROWS])]
        if cells
        else []
    )
    text = table(rows) + ([f"and {len(cells) - _MOST_ROWS} more; --json lists them"] if len(cells) > _MOST_ROWS else [])
    if result.otherwise:
        is_cost = result.otherwise not in ("impossible", "not listed")
        text.append(f"other states: {'at least ' if is_cost else ''}{result.otherwise}")
    text += ["", f"{result.verdict}: {result.counterexample['text'] if result.counterexample else result.scope}"]
    for link in (result.counterexample or {}).get("passes", []):
        if link["forwards"] + link["backwards"] > 1:
            back = f" and {link['backwards']} times back" if link["backwards"] else ""
            text.append(f"  it passes {link['from']} > {link['to']} {link['forwards']} times{back}")
    if result.difference is not None:
        text.append(f"the gadgets are alike: each state costs {result.difference} more in the second")
    return [*text, f"rests on: {result.rests_on}"] if result.rests_on else text
