"""Cells from delimited text, and the spellings of numbers and of yes and no in them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from certify.readers.limits import MAX_LINKS
from reductions.errors import InputError, TooLargeError, brief

_YES = {"yes", "y", "true", "1", "1.0", "1,0", "on", "ja", "oui", "si", "sí", "wahr", "vrai", "verdadero"}
_NO = {"no", "n", "false", "0", "0.0", "0,0", "off", "nein", "non", "falsch", "faux", "falso"}
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Line(NamedTuple):
    number: int
    cells: list[str]


def read_table(text: str, delimiter: str | None) -> tuple[list[Line], str]:
    """The rows that hold anything, and the delimiter."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    delimiter = {"tab": "\t", "\\t": "\t"}.get(delimiter or "", delimiter) or _find_delimiter(text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"the delimiter must be one character, not {brief(delimiter)}")
    lines = list(islice(_lines(text, delimiter), MAX_LINKS + 100))
    if len(lines) == MAX_LINKS + 100:
        raise TooLargeError(f"the table is past the limit of {MAX_LINKS:,} links")
    return lines, delimiter


def _lines(text: str, delimiter: str, strict: bool = True) -> Iterator[Line]:
    # Spaces after a closing quote are harmless, but the strict reader, which finds open quotes, refuses them.
    if delimiter != " ":
        text = re.sub(f'(?<=[^"{re.escape(delimiter)}\n])" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.M)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    start = 1
    try:
        for row in reader:
            cells = [cell.strip().strip("\u200b\ufeff") for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Line(start, cells)
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: a quoted cell is not closed properly, or is too long ({error})") from None


def _find_delimiter(text: str) -> str:
    """The one that gives most rows three cells. Commas come late, since they also serve as decimal marks."""

    def full_rows(delimiter: str) -> int:
        return sum(len(line.cells) >= 3 for line in islice(_lines(text[:65536], delimiter, strict=False), 50))

    best = max(["\t", ";", "|", ","], key=full_rows)
    return best if full_rows(best) else max([",", ";", "\t", " "], key=lambda d: (full_rows(d), d in text))


def yes_or_no(cell: str) -> bool | None:
    spelling = cell.lower()
    return True if spelling in _YES else False if spelling in _NO else None


def find_decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The decimal mark of a table's costs. Refuses if it could as well be a thousands separator."""
    sure: dict[str, tuple[int, str]] = {}
    unsure: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        if not re.fullmatch(r"[-+0-9.,' \xa0\u202feE]+", cell) or not (marks := re.sub("[^.,]", "", cell)):
            continue
        if _COULD_BE_THOUSANDS.fullmatch(cell):
            unsure.setdefault(marks, (line, cell))
        else:
            grouping_only = len(marks) > 1 and len(set(marks)) == 1
            sure.setdefault({".": ",", ",": "."}[marks[0]] if grouping_only else marks[-1], (line, cell))
    usual = "," if delimiter == ";" else "."
    if len(sure) == 2:
        (a, first), (b, second) = sure.values()
        raise InputError(f"line {a} writes {first} and line {b} writes {second}: the decimal marks differ")
    mark = next(iter(sure), usual)
    for other, (line, cell) in unsure.items():
        if other != mark:
            raise InputError(
                f"line {line}: {cell} could have a decimal mark or a thousands separator; "
                "say which is the decimal mark with --decimal . or --decimal ,"
            )
    return mark


def plain_number(cell: str, mark: str, place: str) -> str:
    """The number without thousands separators, and with a point."""
    separators = ("," if mark == "." else ".") + "' \xa0\u202f"
    whole, found, fraction = cell.partition(mark)
    if re.fullmatch(f"[+-]?[1-9][0-9]{{0,2}}(?:[{separators}][0-9]{{3}})+", whole):
        whole = re.sub(f"[{separators}]", "", whole)
    if "." in whole:
        raise InputError(f"{place}: the cost {brief(cell)} is no number with the decimal mark {mark!r}")
    return whole + ("." if found else "") + fraction
