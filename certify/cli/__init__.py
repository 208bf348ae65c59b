"""The command line. Each command is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from certify import __version__
from certify.cli.common import BAD_INPUT, STOPPED, Reply
from certify.writers.json_text import dumps
from reductions.errors import InputError

__all__ = ["main"]

_COMMANDS = {
    "solve": "solve a postman problem, a PBS problem or a formula, with a certificate",
    "check": "replay a certificate, or a folder of evidence, without a solver",
    "claims": "machine-check the statements of the paper",
    "gadget": "tabulate, prove, refute or compare gadgets for any problem",
    "prove": "prove or refute a reduction that is made of gadgets, for all instances",
    "synthesize": "find the smallest gadget for a behaviour, and prove that none is smaller",
    "reduce": "apply a proved rule, or one of the paper's reductions",
    "width": "certify the pathwidth or tree-depth of a graph",
    "encode": "write a problem as a formula for another solver",
    "export": "write a certificate for an outside checker",
    "survey": "solve a folder of postman problems, with certificates, VIPR files and a table",
    "convert": "write a problem as JSON",
}
_STATUSES = "exit status: 0 a checked answer, 1 rejected or refuted, 2 bad input, 3 stopped by a limit"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(prog="certify", description="Answers that nobody has to take on trust.", epilog=_STATUSES)
    parser.add_argument("--version", action="version", version=f"certify {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        description = summary[0].upper() + summary[1:] + "."
        command = commands.add_parser(name, help=summary, description=description, epilog=_STATUSES, allow_abbrev=False)
        if name in words[:1]:  # so that a command loads only what it needs
            module = import_module(f"certify.cli.{name}")
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here is dense, and idle threads slow the start
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser(words).parse_args(words)
        reply: Reply = arguments.run(arguments)
    except InputError as error:
        reply = _failure(BAD_INPUT, str(error))
        reply.data["notes"] = error.notes
    except KeyboardInterrupt:
        reply = _failure(STOPPED, "interrupted")
    except MemoryError:
        reply = _failure(STOPPED, "out of memory")
    try:
        if "--json" in words or reply.text:
            print(dumps(reply.data) if "--json" in words else "\n".join(reply.text), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return reply.status


def _failure(status: int, message: str) -> Reply:
    print(f"certify: {message}", file=sys.stderr)
    return Reply(status, {"error": message}, [])
