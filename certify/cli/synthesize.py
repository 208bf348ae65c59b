"""certify synthesize"""

from argparse import ArgumentParser, Namespace

from certify.cli import common, limit_flags
from certify.cli.common import ANSWERED, STOPPED, Reply
from certify.cli.results import least_lines
from certify.synthesis import synthesize


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="WANTED", help="a TOML file: ports, a claim and [search]; or a rule that lacks one part")
    add(
        "-o",
        "--output",
        metavar="DIR",
        help="write a folder of evidence with gadget.toml; a stopped search goes on from it",
    )
    add(
        "--time-limit",
        type=limit_flags.seconds,
        metavar="S",
        help="stop after S seconds, with the best gadget and bound",
    )
    add("--known", metavar="GADGET", help="a gadget that does what is wanted: beat it, or prove it least")
    limit_flags.add_worker_flags(parser, "work on N cases at once (default: 1)")


def run(arguments: Namespace) -> Reply:
    output = arguments.output
    result = synthesize(
        arguments.file,
        output,
        known=arguments.known,
        time_limit=arguments.time_limit,
        jobs=arguments.jobs or 1,
        scheduler=arguments.scheduler,
        progress=common.progress,
    )
    text = least_lines(result.data())
    if output:
        goes_on = "; the same command goes on from there" if result.verdict == "unknown" else ""
        text.append(f"wrote {output}; open report.html there{goes_on}")
    return Reply(STOPPED if result.verdict == "unknown" else ANSWERED, result.data(), text)
