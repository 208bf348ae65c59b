"""certify gadget"""

from argparse import ArgumentParser, Namespace
from typing import Any

from certify.cli import common, limit_flags
from certify.cli.common import ANSWERED, REJECTED, STOPPED, Reply
from certify.cli.gadget_lines import gadget_lines
from certify.cli.wrong_command import redirecting
from certify.gadgets import Gadget, read_gadget
from certify.gadgets.checks import ENGINES, settle
from certify.reports.catalogue_page import listings
from certify.search.engines.budget import Budget
from certify.statements.documents import AnyGadget
from reductions.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a gadget in TOML, with or without a claim")
    add(
        "other",
        nargs="?",
        metavar="OTHER",
        help="a second gadget: has it the same states, and the same values up to a constant?",
    )
    add("-o", "--output", metavar="DIR", help="write a folder of evidence, with report.html, SVG, TikZ and LaTeX")
    add("--count", action="store_true", help="also certify how many best solutions each state has")
    add("--time-limit", type=limit_flags.seconds, metavar="S", help="stop after S seconds, with what is settled")
    add(
        "--engine",
        choices=ENGINES,
        default="auto",
        help="how to search; with sat, all proofs export to LRAT (default: auto)",
    )
    add("--list", action="store_true", help="show the problems that a gadget can be for")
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
    paths = [path for path in (arguments.file, arguments.other) if path]
    gadgets, budget = [_read(path, arguments) for path in paths], Budget(arguments.time_limit, common.progress)
    with common.blaming(arguments.file, arguments.output):
        result = settle(gadgets, arguments.output, arguments.count, arguments.engine, budget, paths)
    text = gadget_lines(result.data())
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
        if path.lower().endswith((".col", ".cnf", ".g6", ".dimacs", ".clq", ".wcnf", ".qubo")):
            raise InputError(f"{path}: say what it is a gadget for, with --problem and --ports")
        with redirecting("gadget", path):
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
