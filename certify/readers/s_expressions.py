"""The words and brackets of SMT-LIB."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reductions.errors import InputError, TooLargeError, brief

MAX_TOKENS, MAX_DEPTH = 10_000_000, 100_000
_TOKEN = re.compile(
    r'[ \t\n]++|;[^\n]*+|([()]|\|[^|\\]*+\||"(?:[^"]|"")*+"|[A-Za-z0-9~!@$%^&*_+=<>.?/:#-]++)|(.)', re.S
)


class Command(NamedTuple):
    line: int
    items: list["Expression"]


Expression = str | list["Expression"]
"""A word as it is written, with its bars or quotes; or a list in brackets."""


def commands(text: str) -> Iterator[Command]:
    open_lists: list[list[Expression]] = []
    line, counted = 1, 0
    for size, match in enumerate(_TOKEN.finditer(text)):
        token, stray = match.groups()
        if size > 2 * MAX_TOKENS or len(open_lists) > MAX_DEPTH:
            raise TooLargeError(f"line {line}: past the limit of {MAX_TOKENS:,} words, or {MAX_DEPTH:,} levels")
        if stray or (token and not open_lists):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            if token != "(":
                raise InputError(f"line {line}: unexpected {brief(stray or token)}")
        if token == "(":
            open_lists.append([])
        elif token == ")" and len(open_lists) == 1:
            yield Command(line, open_lists.pop())
        elif token:
            item = open_lists.pop() if token == ")" else token
            open_lists[-1].append(item)
    if open_lists:
        raise InputError(f"line {line}: a bracket is not closed; is the file cut short?")
