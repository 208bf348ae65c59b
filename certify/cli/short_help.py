"""A --help of the flags that most runs need, and a --help-all."""

from argparse import SUPPRESS, Action, ArgumentParser, Namespace
from dataclasses import fields
from typing import Any

from certify.cli.parser import Parser
from certify.readers.options import Options

_RARE = {"k", "number", "scheduler", "unset", "required_only"}
_RARE |= {option.name for option in fields(Options) if option.metadata["group"] in ("file", "table", "map")}
_RARE -= {"cost_column", "network"}


class _Help(Action):
    def __call__(self, parser: ArgumentParser, _: Namespace, __: Any, flag: str | None = None) -> None:
        if flag != "--help-all" and isinstance(parser, Parser):
            parser.usage = self.const
            for action in parser.actions():
                if action.dest in _RARE:
                    action.help = SUPPRESS
        parser.print_help()
        parser.exit()


def shorten_help(parser: Parser, *usages: str) -> None:
    """The flags that --help leaves out work all the same."""
    usage = "\n       ".join(f"%(prog)s {own}" for own in usages)
    add = parser.replace_argument
    add("-h", "--help", action=_Help, nargs=0, const=usage, default=SUPPRESS, help="show the common flags")
    add("--help-all", action=_Help, nargs=0, default=SUPPRESS, help="show all, with those for reading files")
