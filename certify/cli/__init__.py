"""The command line. Each command is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib import import_module

from certify.cli import streams
from certify.cli.common import BAD_INPUT, Reply, failure_of
from certify.cli.parser import Parser
from certify.version import __version__
from certify.writers.exact_json import dumps

__all__ = ["main"]

_COMMANDS = {
    "solve": "solve a postman problem, a PBS problem, a formula or a problem of your own, with a certificate",
    "check": "replay a certificate, or a folder of evidence, without a solver",
    "report": "write the pages of a folder of evidence again, once it is checked",
    "claims": "machine-check the statements of the paper",
    "gadget": "tabulate, prove, refute or compare gadgets for any problem",
    "prove": "prove or refute a reduction, for all instances",
    "synthesize": "find the smallest gadget for a behaviour, and prove that none is smaller",
    "reduce": "apply reductions and proved rules to an instance, and carry solutions",
    "instances": "list the small instances of a problem that a file defines",
    "width": "certify the pathwidth or tree-depth of a graph",
    "encode": "write a problem as a formula for another solver",
    "export": "write a certificate for an outside checker, or a result as a theorem of Lean",
    "survey": "solve a folder of postman problems, with certificates, VIPR files and a table",
    "convert": "write a problem as JSON",
}
_STATUSES = "exit status: 0 a checked answer, 1 rejected or refuted, 2 bad input or a failure, 3 stopped by a limit"


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = Parser(prog="certify", description="Answers that nobody has to take on trust.", epilog=_STATUSES)
    parser.add_argument("--version", action="version", version=f"certify {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        description = summary[0].upper() + summary[1:] + "."
        command = commands.add_parser(name, help=summary, description=description, epilog=_STATUSES, allow_abbrev=False)
        if name in words[:1]:  # so that a command loads only what it needs
            module = import_module(f"certify.cli.{name}")
            flags = {own for own in words if own[:1] == "-"} - {"--json", "--lean", "--strict", "--trusted"}
            command.set_defaults(has_flags=bool(flags))
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here is dense, and idle threads slow the start
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    streams.failures.clear()
    try:
        if (arguments := _parsed(words)) is None:
            if not streams.failures:
                raise SystemExit(0)
            return _with_failed_writes(BAD_INPUT)
        reply: Reply = arguments.run(arguments)
        output = _output(reply, words)
    except (KeyboardInterrupt, Exception) as error:  # Python's own status for these would be 1, which is a verdict
        reply = failure_of(error)
        streams.write_error(f"certify: {reply.data['error']}\n")
        output = _output(reply, words)
    streams.write_output(output)
    return _with_failed_writes(reply.status)


def _parsed(words: list[str]) -> argparse.Namespace | None:
    """None after --help or --version. argparse would pass over a failure to write them."""
    try:
        with redirect_stdout(io.StringIO()) as printed:
            return _parser(words).parse_args(words)
    except SystemExit:
        streams.write_output(printed.getvalue())
        return None


def _output(reply: Reply, words: list[str]) -> str:
    return "".join(f"{line}\n" for line in ([dumps(reply.data)] if "--json" in words else reply.text))


def _with_failed_writes(status: int) -> int:
    streams.write_error("".join(f"certify: {failure}\n" for failure in dict.fromkeys(streams.failures)))
    return BAD_INPUT if streams.failures else status
