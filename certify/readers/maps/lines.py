"""Lines in well-known text, or in the hexadecimal well-known binary that PostGIS exports."""

import re
import struct
from typing import NamedTuple

from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import Point

_TEXT = re.compile(r"(?:SRID=([0-9]{1,9});)?\s*(?:MULTI)?LINE(?:STRING|ARRING)\s*(?:ZM|Z|M)?\s*(\(.*\))", re.I | re.S)
_BINARY = re.compile(r"(?:\\x)?(0[01](?:[0-9a-f]{2}){8,}+)", re.IGNORECASE)
_FARTHEST = 1e30
_LINE, _LINES = 2, 5
_HAS_Z, _HAS_M, _HAS_SYSTEM = 1 << 31, 1 << 30, 1 << 29


class Lines(NamedTuple):
    parts: list[list[Point]]
    crs: str = ""


def looks_like_lines(text: str) -> bool:
    return bool(_TEXT.fullmatch(text) or (len(text) > 80 and _BINARY.fullmatch(text)))


def parse_lines(text: str, place: str) -> Lines:
    """A LINESTRING or MULTILINESTRING. Heights and measures are ignored."""
    try:
        if match := _TEXT.fullmatch(text):
            parts = [_points(part) for part in re.findall(r"\(([^()]*)\)", match[2])]
            lines = Lines(parts, f"EPSG:{match[1]}" if match[1] else "")
        elif match := _BINARY.fullmatch(text):
            lines = _Binary(bytes.fromhex(match[1])).lines()
        else:
            lines = Lines([])
    except (ValueError, struct.error):
        lines = Lines([])
    if not lines.parts or not all(map(is_line, lines.parts)):
        raise InputError(f"{place}: the geometry {brief(text)} is not a LINESTRING")
    return lines


def is_line(points: list[Point]) -> bool:
    return len(points) > 1 and all(abs(x) < _FARTHEST and abs(y) < _FARTHEST for x, y in points)


def _points(text: str) -> list[Point]:
    return [(float(x), float(y)) for x, y, *_ in map(str.split, text.split(","))]


class _Binary:
    def __init__(self, data: bytes) -> None:
        self.data, self.at, self.order = data, 0, "<"

    def take(self, form: str) -> tuple[float, ...]:
        values = struct.unpack_from(self.order + form, self.data, self.at)
        self.at += struct.calcsize(self.order + form)
        return values

    def number(self) -> int:
        return int(self.take("I")[0])

    def lines(self, *, is_part: bool = False) -> Lines:
        self.order = "<" if self.take("B")[0] else ">"
        flags = self.number()
        crs = f"EPSG:{self.number()}" if flags & _HAS_SYSTEM else ""
        variant, kind = divmod(flags & 0xFFFF, 1000)  # ISO adds 1000 for Z, 2000 for M and 3000 for both
        axes = 2 + bool(flags & _HAS_Z) + bool(flags & _HAS_M) + (variant + 1) // 2
        if kind == _LINES and not is_part:
            return Lines([self.lines(is_part=True).parts[0] for _ in range(self.number())], crs)
        if kind != _LINE:
            raise ValueError("not a line")
        values = self.take(f"{axes * self.number()}d")
        return Lines([list(zip(values[::axes], values[1::axes]))], crs)
