"""certify synthesize"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.cli import common, prove
from certify.cli.common import ANSWERED, STOPPED, Reply
from certify.synthesis import SynthesisResult, synthesize
from certify.synthesis.verdicts import finding
from certify.writers.instances import toml_document
from reductions.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="WANTED", help="a gadget without its data and with [search], or a rule that lacks one part"
    )
    parser.add_argument(
        "-o", "--output", metavar="DIR", help="write gadget.toml, the certificates and report.html; go on from them"
    )
    parser.add_argument(
        "--time-limit", type=common.seconds, metavar="S", help="stop after S seconds, with the best gadget and bound"
    )
    parser.add_argument(
        "--known", metavar="GADGET", help="a gadget that does what is wanted: beat it, or prove it least"
    )
    common.add_worker_flags(parser, "work on N cases at once (default: 1)")


def run(arguments: Namespace) -> Reply:
    output = arguments.output
    if output and Path(arguments.file).resolve() in (
        Path(output, own).resolve() for own in ("gadget.toml", "rule.toml")
    ):
        raise InputError(f"{arguments.file}: this is also an output, and would be overwritten")
    result = synthesize(
        arguments.file,
        output,
        known=arguments.known,
        time_limit=arguments.time_limit,
        jobs=arguments.jobs or 1,
        scheduler=arguments.scheduler,
        progress=common.progress,
    )
    text = describe(result)
    if output:
        goes_on = "; the same command goes on from there" if result.notes else ""
        text.append(f"wrote {output}; open report.html there{goes_on}")
    return Reply(STOPPED if result.verdict == "unknown" else ANSWERED, result.data(), text)


def describe(result: SynthesisResult) -> list[str]:
    lines = [*toml_document(result.gadget).split("\n")] if result.gadget else []
    if result.rule:
        lines += ["the rule with this part:", *(f"  {line}" for line in prove.describe(result.rule)), ""]
    lines += [f"{result.verdict}: {finding(result)}", f"among {result.scope}", *common.note_lines(result.notes or ())]
    return [*map(common.printable, lines), f"rests on: {result.rests_on}"]
