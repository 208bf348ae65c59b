"""Lines in well-known text, or in the hexadecimal well-known binary that PostGIS exports."""

import re
import struct
from typing import NamedTuple

from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import Point

_TEXT = re.compile(r"(?:SRID=([0-9]{1,9});)?\s*(?:MULTI)?LINE(?:STRING|ARRING)\s*(ZM|Z|M)?\s*(\(.*\))", re.I | re.S)
_BINARY = re.compile(r"(?:\\x)?(0[01](?:[0-9a-f]{2}){8,}+)", re.IGNORECASE)
_FARTHEST = 1e30
_LINE, _LINES = 2, 5
_HAS_Z, _HAS_M, _HAS_SYSTEM = 1 << 31, 1 << 30, 1 << 29
Heights = list[list[float | None]]


class Lines(NamedTuple):
    parts: list[list[Point]]
    crs: str
    heights: Heights  # of each point, or empty


NO_LINES = Lines([], "", [])


def looks_like_lines(text: str) -> bool:
    return bool(_TEXT.fullmatch(text) or (len(text) > 80 and _BINARY.fullmatch(text)))


def parse_lines(text: str, place: str) -> Lines:
    """A LINESTRING or MULTILINESTRING. Measures are ignored."""
    try:
        if match := _TEXT.fullmatch(text):
            listed = [[own.split() for own in part.split(",")] for part in re.findall(r"\(([^()]*)\)", match[3])]
            parts = [[(float(x), float(y)) for x, y, *_ in part] for part in listed]
            has_heights = (match[2] or "").upper() != "M" and any(len(part[0]) > 2 for part in listed)
            heights = [[_height(own) for own in part] for part in listed] if has_heights else []
            lines = Lines(parts, f"EPSG:{match[1]}" if match[1] else "", heights)
        elif match := _BINARY.fullmatch(text):
            lines = _Binary(bytes.fromhex(match[1])).lines()
        else:
            lines = NO_LINES
    except (ValueError, struct.error):
        lines = NO_LINES
    if not lines.parts or not all(map(is_line, lines.parts)):
        raise InputError(f"{place}: the geometry {brief(text)} is not a LINESTRING")
    return lines


def binary_lines(data: bytes, place: str) -> Lines:
    """No lines if the well-known binary is empty, or of another type."""
    try:
        lines = _Binary(data).lines()
    except ValueError:
        return NO_LINES
    except struct.error:
        raise InputError(f"{place}: the geometry is cut short") from None
    kept = [i for i, part in enumerate(lines.parts) if part]
    if not all(is_line(lines.parts[i]) for i in kept):
        raise InputError(f"{place}: a line needs two or more positions, all finite")
    return Lines([lines.parts[i] for i in kept], lines.crs, [lines.heights[i] for i in kept if lines.heights])


def is_line(points: list[Point]) -> bool:
    return len(points) > 1 and all(abs(x) < _FARTHEST and abs(y) < _FARTHEST for x, y in points)


def _height(position: list[str]) -> float | None:
    try:
        return float(position[2])
    except (IndexError, ValueError):
        return None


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
            members = [self.lines(is_part=True) for _ in range(self.number())]
            heights = [own.heights[0] for own in members] if all(own.heights for own in members) else []
            return Lines([own.parts[0] for own in members], crs, heights)
        if kind != _LINE:
            raise ValueError("not a line")
        values = self.take(f"{axes * self.number()}d")
        has_heights = flags & _HAS_Z or variant in (1, 3)
        return Lines([list(zip(values[::axes], values[1::axes]))], crs, [list(values[2::axes])] if has_heights else [])
