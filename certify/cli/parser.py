"""The parser of the commands. What argparse keeps to itself is reached only here."""

from argparse import Action, ArgumentParser
from typing import Any, NoReturn

from reductions.errors import InputError


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")

    def actions(self) -> list[Action]:
        return list(self._actions)

    def replace_argument(self, *flags: str, **settings: Any) -> None:
        self._optionals.conflict_handler = "resolve"
        self.add_argument(*flags, **settings)
        self._optionals.conflict_handler = "error"
