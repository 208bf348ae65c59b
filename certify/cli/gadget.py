"""certify gadget"""

from argparse import ArgumentParser, Namespace
from typing import Any

from certify.cli import common
from certify.cli.common import ANSWERED, REJECTED, STOPPED, Reply
from certify.gadgets import Gadget, GadgetResult, check_gadget, compare_gadgets, read_gadget
from certify.gadgets.catalogue_page import listings
from certify.gadgets.checks import ENGINES
from certify.gadgets.files import AnyGadget
from certify.readers.files import naming
from certify.reports.gadget_page import table_rows
from reductions.errors import InputError, listing

_MOST_ROWS = 40


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="a gadget in TOML, with or without a claim")
    parser.add_argument(
        "other", nargs="?", metavar="OTHER", help="a second gadget: are the two alike up to a constant?"
    )
    parser.add_argument(
        "-o", "--output", metavar="DIR", help="write the certificates, report.html, and SVG, TikZ and LaTeX"
    )
    parser.add_argument("--count", action="store_true", help="also certify how many best solutions each state has")
    parser.add_argument(
        "--time-limit", type=common.seconds, metavar="S", help="stop after S seconds, with what is settled"
    )
    parser.add_argument(
        "--engine", choices=ENGINES, default="auto", help="with sat, all proofs export to LRAT (default: auto)"
    )
    parser.add_argument("--list", action="store_true", help="show the problems that a gadget can be for")
    group = parser.add_argument_group("a DIMACS or graph6 file in place of TOML")
    group.add_argument("--problem", metavar="NAME", help="the problem that the file is a gadget for")
    group.add_argument("--ports", metavar="A,B,...", help="its ports")
    group.add_argument("--colors", type=int, metavar="N", help="the number of colours")
    group.add_argument("--relation", metavar="CONDITION", help="a claim, in which the port 3 is called x3")


def run(arguments: Namespace) -> Reply:
    if arguments.list:
        return _catalogue()
    if arguments.file is None:
        raise InputError("give a gadget's file, or --list (see 'certify gadget --help')")
    if arguments.other and arguments.count:
        raise InputError("--count applies to one gadget, not to a comparison")
    gadgets = [_read(path, arguments) for path in (arguments.file, arguments.other) if path]
    settings = {"engine": arguments.engine, "time_limit": arguments.time_limit, "progress": common.progress}
    with naming(arguments.file):
        if arguments.other:
            result = compare_gadgets(gadgets[0], gadgets[1], arguments.output, **settings)
        else:
            result = check_gadget(gadgets[0], arguments.output, count=arguments.count, **settings)
    text = describe(result)
    if arguments.output:
        goes_on = "; the same command goes on from there" if result.verdict == "unknown" else ""
        text.append(f"wrote {arguments.output}; open report.html there{goes_on}")
    elif result.counterexample:
        text.append("-o DIR draws the counterexample")
    return Reply({"refuted": REJECTED, "unknown": STOPPED}.get(result.verdict, ANSWERED), result.data(), text)


def _read(path: str, arguments: Namespace) -> AnyGadget:
    if arguments.problem is None:
        if any(flag is not None for flag in (arguments.ports, arguments.colors, arguments.relation)):
            raise InputError("--ports, --colors and --relation go with --problem, for a DIMACS or graph6 file")
        if path.lower().endswith((".col", ".cnf", ".g6", ".dimacs", ".clq")):
            raise InputError(f"{path}: say what it is a gadget for, with --problem and --ports")
        return read_gadget(path)
    ports = [port.strip() for port in (arguments.ports or "").split(",") if port.strip()]
    data: dict[str, Any] = {} if arguments.colors is None else {"colors": arguments.colors}
    claim = None if arguments.relation is None else {"relation": arguments.relation}
    return Gadget(arguments.problem, ports, source=path, claim=claim, **data)


def _catalogue() -> Reply:
    problems = [listed._replace(meaning=" ".join(listed.meaning.split())) for listed in listings()]
    text = []
    for name, keys, meaning in problems:
        text += [f"{name} ({', '.join(keys)})", *common.wrapped(meaning)]
    return Reply(ANSWERED, {"problems": [listed._asdict() for listed in problems]}, text)


def describe(result: GadgetResult) -> list[str]:
    text = common.table([[common.printable(cell) for cell in row] for row in table_rows(result.states[:_MOST_ROWS])])
    has_no_ports = bool(result.states) and result.states[0].get("ports") == {}
    if has_no_ports and not any(text):
        text = ["no ports; there is a solution"]
    if len(result.states) > _MOST_ROWS:
        text.append(f"and {len(result.states) - _MOST_ROWS:,} more; --json lists them")
    if result.otherwise and not has_no_ports:
        is_bound = any("imbalance" in state for state in result.states) and result.otherwise != "impossible"
        text.append(f"other states: {'at least ' * is_bound}{result.otherwise}")
    finding = result.counterexample["text"] if result.counterexample else result.scope
    text += ["", f"{result.verdict}: {common.printable(finding)}", *_details(result.counterexample or {})]
    if result.difference is not None:
        text.append(f"the gadgets are alike: {_difference(result)}")
    text += common.note_lines(result.notes or ())
    return [*text, f"rests on: {result.rests_on}"] if result.rests_on else text


def _details(counterexample: dict[str, Any]) -> list[str]:
    lines = []
    for link in counterexample.get("passes", []):
        if link["forwards"] + link["backwards"] > 1:
            back = f" and {link['backwards']} times back" if link["backwards"] else ""
            lines.append(f"  it passes {link['from']} > {link['to']} {link['forwards']} times{back}")
    if solution := counterexample.get("solution"):
        lines.append(
            "  a solution: " + listing([common.printable(f"{name} = {value}") for name, value in solution.items()], 30)
        )
    return lines


def _difference(result: GadgetResult) -> str:
    if any("cost" in state for state in result.states):
        return f"each state costs {result.difference} more in the second"
    if result.difference == "0":
        return "each state has the same value in both"
    return f"the values of the second differ from those of the first by {result.difference}"
