"""certify prove"""

from argparse import ArgumentParser, Namespace
from typing import Any

from certify.cli import common, limit_flags, prove_chain
from certify.cli.common import ANSWERED, REJECTED, STOPPED, Reply
from certify.cli.reduction_lines import reduction_lines
from certify.cli.results import rule_lines
from certify.cli.wrong_command import redirecting
from certify.reductions import prove
from certify.rules import prove_rule
from certify.statements.file_kinds import kind_of


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help=(
            "a reduction or a rule in TOML, or the name of a shipped reduction, such as sat-to-clique; "
            "several are applied in turn"
        ),
    )
    parser.add_argument("-o", "--output", metavar="DIR", help="write a folder of evidence, with report.html")
    parser.add_argument(
        "--time-limit", type=limit_flags.seconds, metavar="S", help="stop after S seconds, with the verdict so far"
    )


def run(arguments: Namespace) -> Reply:
    files, output = arguments.files, arguments.output
    with redirecting("prove", *files), common.blaming(files[-1], output, *files):
        if (kinds := set(map(kind_of, files))) == {"rule", "reduction"}:
            return prove_chain.run(arguments)
        are_rules = not {"reduction", "problem"} & kinds
        proving: Any = prove_rule if are_rules else prove
        result = proving(files, output, time_limit=arguments.time_limit, progress=common.progress)
    text = (rule_lines if are_rules else reduction_lines)(result.data())
    if arguments.output:
        text.append(f"wrote {arguments.output}; open report.html there")
    elif result.counterexample and are_rules:
        text.append("-o DIR draws the instance and its image")
    return Reply({"refuted": REJECTED, "unknown": STOPPED}.get(result.verdict, ANSWERED), result.data(), text)
