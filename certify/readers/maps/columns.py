"""What the rows of a table, the ways of a map or the edges of a graph say besides their ends and costs."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol

from reductions.errors import InputError, brief, listing, suggestion

_LIST = re.compile(r"\[[^\[\]]*\]")
_ITEM = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,'"\[\]]+)""")


class Columns(Protocol):
    """With `are_tags` they are OpenStreetMap's, where any key may be missing and any value odd."""

    are_tags: bool

    @property
    def names(self) -> list[str]: ...

    def cells(self, name: str) -> list[str] | None:
        """One for each row, or None if there is no such column."""

    def numbers(self, name: str, *, are_costs: bool) -> list[str] | None:
        """The same, without the decimal commas and units of a spreadsheet."""

    def measures(self, name: str) -> list[str] | None:
        """The cells, with the unit that the header has in brackets."""


class RecordColumns:
    """Each row is a mapping. A key is found in any letter case, unless that leaves a choice."""

    def __init__(self, records: Sequence[Mapping[str, Any]], *, are_tags: bool) -> None:
        self._records, self.are_tags = records, are_tags

    @cached_property
    def names(self) -> list[str]:
        return sorted(key for key in set().union(*self._records) if isinstance(key, str))

    def cells(self, name: str) -> list[str] | None:
        keys = [name] if name in self.names else [key for key in self.names if key.casefold() == name.casefold()]
        return [_text(record.get(keys[0])) for record in self._records] if len(keys) == 1 else None

    def numbers(self, name: str, *, are_costs: bool) -> list[str] | None:
        return self.cells(name)

    def measures(self, name: str) -> list[str] | None:
        return self.cells(name)


def _text(value: object) -> str:
    text = "" if value is None else str(value).strip()
    return "" if text in ("nan", "<NA>") else text  # as pandas has a missing value


def merged_values(cell: str) -> list[str]:
    """OSMnx writes a list where it has merged ways that differ."""
    if not _LIST.fullmatch(cell):
        return [cell]
    return [text for groups in _ITEM.findall(cell) if (text := _text("".join(groups)))] or [""]


def no_such_column(flag: str, name: str, names: Sequence[str]) -> InputError:
    known = listing([brief(own, 30) for own in names], 30) or "none"
    return InputError(
        f"{flag}: no street has a column or tag {brief(name)}{suggestion(name, names) or f'; there are {known}'}"
    )
