"""The parser of the commands. What argparse keeps to itself is reached only here."""

import re
from argparse import Action, ArgumentParser
from typing import Any, NoReturn

from reductions.errors import InputError


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")

    def actions(self) -> list[Action]:
        return list(self._actions)

    def take_negative_coordinates(self) -> None:
        """argparse takes -20.5 for a value, but -20.5,-54.6 for a flag."""
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def replace_argument(self, *flags: str, **settings: Any) -> None:
        self._optionals.conflict_handler = "resolve"
        self.add_argument(*flags, **settings)
        self._optionals.conflict_handler = "error"
