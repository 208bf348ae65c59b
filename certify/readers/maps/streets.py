"""Streets as a reader finds them, and the pairing of their two halves."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from certify.readers.maps.distances import exact_length
from certify.readers.record import Reading
from reductions.problems.mixed_graph import Point
from reductions.values import Vertex

_MOST_CANDIDATES = 100
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""


@dataclass(slots=True)
class Street:
    """It is one-way if `back_cost` is None. A cost is whatever `as_cost` takes."""

    place: str
    tail: Vertex
    head: Vertex
    cost: object
    back_cost: object
    required: bool = True
    shape: list[Point] = field(default_factory=list)
    parts: list[list[Point]] = field(default_factory=list)  # of the shape, which may have gaps between them
    name: str = ""
    kind: str = ""
    may_be_half: bool = False  # of a two-way street that is stored once for each direction
    way: object = ""  # the ids of its OpenStreetMap ways
    row: int = 0  # in its table, or among the ways or edges
    twin_row: int | None = None  # that of the half that runs back
    is_reversed: bool = False  # it runs against the row's line
    length: object = None  # by which halves are matched, if the cost is something else

    @property
    def rows(self) -> tuple[int, ...]:
        return (self.row,) if self.twin_row is None else (self.row, self.twin_row)


class Pairing(NamedTuple):
    streets: list[Street]
    pairs: int
    single: list[Street]  # those that might have been halves, but have no like street back


def pair_halves(halves: Iterable[Street], reading: Reading, *, are_measured: bool) -> Pairing:
    """Make one street of each half and the like half that runs back. This must come before any rounding.

    Measured costs that nearly agree become one. Other costs are exact, so each half keeps its own.
    """
    streets: list[Street] = []
    waiting: dict[tuple[Vertex, Vertex], list[int]] = defaultdict(list)
    pairs = 0
    for half in halves:
        opposite = waiting.get((half.head, half.tail), []) if half.may_be_half else []
        like = [i for i in opposite[-_MOST_CANDIDATES:] if _alike(half, streets[i])]
        mirrored = [i for i in like if streets[i].shape == half.shape[::-1]]
        if twins := mirrored or like:
            opposite.remove(twins[0])
            streets[twins[0]] = _joined(streets[twins[0]], half, reading, are_measured)
            pairs += 1
            continue
        if half.may_be_half:
            waiting[half.tail, half.head].append(len(streets))
        streets.append(half)
    return Pairing(streets, pairs, [streets[i] for group in waiting.values() for i in group])


def _joined(first: Street, second: Street, reading: Reading, are_measured: bool) -> Street:
    there, back = exact_length(first.cost, first.place), exact_length(second.cost, second.place)
    is_same = there == back or (_close(there, back) and (are_measured or not reading.follows_edition(4)))
    back_cost = first.cost if is_same else second.cost
    return replace(first, back_cost=back_cost, required=first.required or second.required, twin_row=second.row)


def _close(a: Decimal, b: Decimal) -> bool:
    # OSMnx rounds each segment to a millimetre before it adds them, so the halves can differ by a few.
    return abs(a - b) <= Decimal("0.005") and abs(a - b) <= max(a, b) / 1000


def _alike(a: Street, b: Street) -> bool:
    measures = (a.cost, b.cost) if a.length is None or b.length is None else (a.length, b.length)
    is_same_way = set(re.findall("[0-9]+", str(a.way))) == set(re.findall("[0-9]+", str(b.way)))
    return _close(exact_length(measures[0], a.place), exact_length(measures[1], b.place)) and is_same_way


def street_name(value: object) -> str:
    """OSMnx gives a list, or the text of one, where it has merged ways of several names."""
    if isinstance(value, list | tuple | set):
        return " / ".join(map(street_name, value))
    text = "" if value is None or value != value else str(value)  # pandas has NaN for a missing name
    if len(text) < 2000 and re.fullmatch(rf"\[(?:{_QUOTED})(?:, ?(?:{_QUOTED}))*\]", text):
        return " / ".join(re.sub(r"\\(['\"\\])", r"\1", name[1:-1]) for name in re.findall(_QUOTED, text))
    return text
