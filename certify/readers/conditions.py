"""The streets that --require and --avoid mean: KINDS, or COLUMN=A,B."""

import csv
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from reductions.errors import InputError, brief

Given = str | tuple[str, ...]
ANY = "*"


class Condition(NamedTuple):
    """The column is "" for kinds. The values are in lower case; "" stands for a blank, and `ANY` for all else."""

    column: str
    values: frozenset[str]

    def __str__(self) -> str:
        if not self.column:
            return ",".join(sorted(self.values))
        return f"{self.column}={','.join(map(quoted, sorted(self.values)))}"


def quoted(value: str) -> str:
    """As in CSV."""
    return value if re.fullmatch('[^,"=]+', value) else '"' + value.replace('"', '""') + '"'


def conditions_in(given: Given | None, flag: str) -> list[Condition]:
    """One for each column."""
    values: dict[str, set[str]] = {}
    for text in () if given is None else [given] if isinstance(given, str) else given:
        column, equals, listed = (part.strip() for part in text.partition("="))
        if not equals:
            values.setdefault("", set()).update(text.lower().replace(",", " ").replace(";", " ").split())
            continue
        try:
            items = next(csv.reader([listed], skipinitialspace=True)) or [""]
        except csv.Error:
            items = []
        if not column or not items or "," in column or column[-1] in "!<>" or ("=" in listed and '"' not in listed):
            raise InputError(
                f"{flag}: expected KINDS or COLUMN=A,B, not {brief(text)}; repeat the flag for each column"
            )
        if "" in items and len(items) > 1 and '""' not in listed:  # a stray comma, not a wish for the blanks
            items = list(filter(None, items)) or [""]
        values.setdefault(column, set()).update(item.strip().casefold() for item in items)
    return [Condition(column, frozenset(own)) for column, own in sorted(values.items())]


def as_recorded(conditions: Iterable[Condition]) -> Given:
    texts = tuple(map(str, conditions))
    return texts[0] if len(texts) == 1 else texts


def comparable(value: str) -> str:
    """A number is the same whether it is written 3, 03 or 3.0."""
    if len(value) <= 100 and (number := re.fullmatch(r"(-?)0*([0-9]+)(?:\.([0-9]*?)0*)?", value)):
        return f"{number[1]}{number[2]}.{number[3] or ''}".rstrip(".")
    return value


def values_in(cell: str) -> set[str]:
    """The whole cell, and each item if it is a list such as "Mon;Thu" or "Mon, Thu"."""
    whole = cell.strip().casefold()
    if not whole:
        return {""}
    items = re.split(r"[;,|]| / ", whole)
    return {ANY, comparable(whole), *(comparable(item.strip()) for item in items if item.strip())}


def brings_into_network(conditions: Iterable[Condition], tags: Mapping[str, str]) -> bool:
    """Whether a way is asked for by its kind, or by the tag that refines its kind, as service=alley does."""
    kind = tags.get("highway", "")
    for column, values in conditions:
        key = column.lower()
        if kind and key in ("", "highway") and kind in values:
            return True
        if kind and key == kind and tags.get(key) and not values.isdisjoint(values_in(tags[key])):
            return True
    return False
