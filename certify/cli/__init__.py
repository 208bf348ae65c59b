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
from certify.writers.exact_json import dumps

__all__ = ["main"]

_COMMANDS = {"prove", "gadget", "synthesize", "reduce", "instances", "width", "check", "report", "export", "encode"}
_COMMANDS |= {"claims", "solve", "survey", "convert"}


def _parser(words: Sequence[str]) -> Parser:
    """A command loads only what it needs, and the texts of the help only for that."""
    if not words or words[0] not in _COMMANDS:
        import_module("certify.cli.overview").without_command(words)
    parser, module = Parser(prog=f"certify {words[0]}", allow_abbrev=False), import_module(f"certify.cli.{words[0]}")
    flags = {own for own in words if own[:1] == "-"} - {"--json", "--lean", "--strict", "--trusted"}
    if flags & {"-h", "--help", "--help-all"}:
        import_module("certify.cli.overview").describe(parser, words[0])
    parser.set_defaults(has_flags=bool(flags), run=module.run)
    module.configure(parser)
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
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
            return _parser(words).parse_args(words[1:])
    except SystemExit:
        streams.write_output(printed.getvalue())
        return None


def _output(reply: Reply, words: list[str]) -> str:
    return "".join(f"{line}\n" for line in ([dumps(reply.data)] if "--json" in words else reply.text))


def _with_failed_writes(status: int) -> int:
    streams.write_error("".join(f"certify: {failure}\n" for failure in dict.fromkeys(streams.failures)))
    return BAD_INPUT if streams.failures else status
