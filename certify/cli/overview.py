"""What --help says of the whole program, and of each command besides its flags."""

import textwrap
from argparse import RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from certify.cli.parser import Parser
from certify.version import __version__
from reductions.errors import brief, suggestion


class _Command(NamedTuple):
    summary: str
    about: str
    example: str
    page: str


_FOR_RESEARCHERS = {
    "prove": _Command(
        "prove or refute a reduction, for all instances",
        "Prove that a reduction keeps the answer on all instances, or find an instance on which it does not. A rule is "
        "a reduction that replaces each variable and each constraint by a gadget.",
        "examples/reductions/packing.toml -o packing",
        "proving.md and docs/rules.md",
    ),
    "gadget": _Command(
        "tabulate a gadget, and prove or refute its claim",
        "List the states that the ports of a gadget can take, and prove or refute what its file claims of them. Given "
        "two gadgets, compare them.",
        "examples/gadgets/coloring.toml -o diamond",
        "gadgets.md",
    ),
    "synthesize": _Command(
        "find the smallest gadget for a behaviour",
        "Find the smallest gadget that meets a claim, and prove that none is smaller.",
        "examples/wanted/xor-qubo.toml -o xor",
        "synthesis.md",
    ),
    "reduce": _Command(
        "apply reductions to an instance, and carry solutions across",
        "Apply reductions or rules to an instance. The instance that they build is its image. A solution can be "
        "carried to the image, or back from it.",
        "sat-to-clique examples/pigeons.cnf -o clique.json",
        "problem-files.md and docs/rules.md",
    ),
    "instances": _Command(
        "list the small instances of a problem",
        "List all small instances of a problem that a file defines, one on each line.",
        "vertex-cover --size 2",
        "problem-files.md",
    ),
    "width": _Command(
        "certify the pathwidth or tree-depth of a graph",
        "Find the pathwidth or tree-depth of a graph, with a decomposition and a proof that none is narrower.",
        "examples/village.csv --measure pathwidth",
        "commands.md",
    ),
}
_FOR_REFEREES = {
    "check": _Command(
        "replay a certificate or a folder of evidence, without a solver",
        "Replay a certificate against its problem, or a folder of evidence, without a solver, and print what it "
        "shows. Commands such as solve and prove write these with -o.",
        "examples/village.csv village.cert",
        "commands.md and docs/evidence.md",
    ),
    "report": _Command(
        "check a folder of evidence, and write its pages again",
        "Check a folder of evidence, and write its report.html, LaTeX and drawings again from what was checked.",
        "diamond",
        "evidence.md",
    ),
    "export": _Command(
        "write a proof for an outside checker, or a theorem for Lean",
        "Write the proofs of a certificate or a folder of evidence for an outside checker, or its result as a theorem "
        "of Lean.",
        "diamond --to lean -o theorem",
        "evidence.md and docs/lean.md",
    ),
    "encode": _Command(
        "write a problem as a formula for another solver",
        "Write a postman problem, or an instance of Properly Balanced Subgraph (PBS), as a formula for another solver.",
        "examples/village.csv --to lp -o village.lp",
        "evidence.md",
    ),
    "claims": _Command(
        "check the statements of the paper arXiv 1410.5191",
        "Check the statements of Gutin, Jones and Wahlström, Structural Parameterizations of the Mixed Chinese Postman "
        "Problem (arXiv 1410.5191). All of them together take minutes.",
        "lemma-1 lemma-8 -o evidence",
        "claims.md",
    ),
}
_FOR_PLANNERS = {
    "solve": _Command(
        "find a cheapest route over streets; also solves formulas",
        "Find a cheapest route over the streets of a map or a table (a postman problem), with a certificate that none "
        "is cheaper. It also solves formulas, instances of Properly Balanced Subgraph (PBS) and, with --problem, those "
        "of a problem of your own.",
        "examples/millbrook.osm --report route.html -o route.cert",
        "planning.md and docs/commands.md",
    ),
    "survey": _Command(
        "solve a folder of route problems, and tabulate the results",
        "Solve each postman problem in a folder. Write its certificate, its proof for the outside checker viprchk, and "
        "a row of a table.",
        "instances -o results --time-limit 60",
        "evidence.md",
    ),
    "convert": _Command(
        "write a map, a table or another problem as JSON",
        "Write a graph, a PBS problem or a CNF as JSON, as it is read with the flags given.",
        "examples/millbrook.osm -o millbrook.json",
        "files.md",
    ),
}
_GROUPS = {
    "for complexity researchers": _FOR_RESEARCHERS,
    "for referees": _FOR_REFEREES,
    "for route planners": _FOR_PLANNERS,
}
COMMANDS = _FOR_RESEARCHERS | _FOR_REFEREES | _FOR_PLANNERS
_ABOUT = (
    "Prove reductions and gadgets, and plan routes over streets. Solvers search, and a small checker replays their "
    "certificates, so that nobody has to take an answer on trust."
)
_STATUSES = """exit status: 0 a checked answer, 1 rejected or refuted,
             2 bad input or a failure, 3 stopped by a limit"""


def filled(text: str) -> str:
    """argparse leaves descriptions as they are, so that lists and examples keep their lines."""
    return textwrap.fill(text, 78, break_on_hyphens=False)


def describe(parser: Parser, name: str) -> None:
    command = COMMANDS[name]
    parser.formatter_class, parser.description = RawDescriptionHelpFormatter, filled(command.about)
    parser.epilog = f"example: certify {name} {command.example}\nmanual: docs/{command.page}\n\n{_STATUSES}"


def without_command(words: Sequence[str]) -> NoReturn:
    """Print the help or the version and exit, or else refuse the words."""
    lists = [
        "\n".join([f"{title}:", *(f"  {name:12}{command.summary}" for name, command in commands.items())])
        for title, commands in _GROUPS.items()
    ]
    parser = Parser(
        prog="certify",
        usage="%(prog)s COMMAND [flags]",
        description="\n\n".join([filled(_ABOUT), *lists]),
        epilog=f"'certify COMMAND --help' gives the flags of a command, and an example.\n\n{_STATUSES}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"certify {__version__}")
    if words and not words[0].startswith("-"):
        parser.error(f"there is no command {brief(words[0])}{suggestion(words[0], COMMANDS)}")
    parser.parse_known_args(words)
    parser.error(f"begin with a command: {', '.join(COMMANDS)}")
