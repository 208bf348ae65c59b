"""A --help of the flags that most runs need, and a --help-all."""

from argparse import SUPPRESS, Action, ArgumentParser, Namespace
from dataclasses import fields
from typing import Any

from certify.cli.parser import Parser
from certify.readers.options import Options

_READING = {option.name for option in fields(Options)}
_RARE = {"k", "number", "scheduler", "unset", "required_only"}
_RARE |= {option.name for option in fields(Options) if option.metadata["group"] in ("file", "table", "map")}
_RARE -= {"cost_column", "network"}


class _Help(Action):
    def __call__(self, parser: ArgumentParser, _: Namespace, __: Any, flag: str | None = None) -> None:
        if flag != "--help-all" and isinstance(parser, Parser):
            parser.usage, hidden = self.const
            for action in parser.actions():
                if action.dest in hidden:
                    action.help = SUPPRESS
        parser.print_help()
        parser.exit()


def shorten_help(parser: Parser, *usages: str) -> None:
    """The flags that --help leaves out work all the same."""
    _add_help(parser, "\n       ".join(f"%(prog)s {own}" for own in usages), _RARE)


def hide_reading_flags(parser: Parser) -> None:
    """For a command whose own few flags would be lost among them."""
    _add_help(parser, None, _READING - set(parser.get_default("not_for_reading")))


def _add_help(parser: Parser, usage: str | None, hidden: set[str]) -> None:
    add = parser.replace_argument
    add("-h", "--help", action=_Help, nargs=0, const=(usage, hidden), default=SUPPRESS, help="show the common flags")
    add("--help-all", action=_Help, nargs=0, default=SUPPRESS, help="show all flags, with those for reading files")
