"""A --help of the flags that most runs need, and a --help-all."""

from argparse import SUPPRESS, Action, ArgumentParser, Namespace
from typing import Any

_RARE_GROUPS = ("reading a file", "reading a table", "reading a map")
_RARE = {"k", "number", "scheduler", "unset", "required_only"}
_COMMON = {"cost_column", "network"}


class _Help(Action):
    def __call__(self, parser: ArgumentParser, _: Namespace, __: Any, flag: str | None = None) -> None:
        if flag != "--help-all":
            parser.usage = self.const
            for group in parser._action_groups:
                for action in group._group_actions:
                    if action.dest in _RARE or (group.title in _RARE_GROUPS and action.dest not in _COMMON):
                        action.help = SUPPRESS
        parser.print_help()
        parser.exit()


def shorten_help(parser: ArgumentParser, *usages: str) -> None:
    """The flags that --help leaves out work all the same."""
    usage = "\n       ".join(f"%(prog)s {own}" for own in usages)
    parser._optionals.conflict_handler = "resolve"
    add = parser.add_argument
    add("-h", "--help", action=_Help, nargs=0, const=usage, default=SUPPRESS, help="show the common flags")
    add("--help-all", action=_Help, nargs=0, default=SUPPRESS, help="show all, with those for reading files")
    parser._optionals.conflict_handler = "error"
