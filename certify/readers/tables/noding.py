"""Lines without vertices, cut into links at the points where they end or meet."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import NamedTuple

from certify.readers.maps.junctions import cut_at_junctions
from certify.readers.maps.plane import Plane, point_name
from certify.readers.maps.streets import Street
from certify.readers.record import Reading
from certify.readers.tables.grades import HEADROOM, Span, Visit, link_up, separate
from certify.readers.tables.levels import Levels
from certify.readers.tables.near_misses import Segments, near_ends
from certify.readers.tables.snapping import Snapping
from certify.readers.tables.table import Table
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import Point
from reductions.problems.service_fields import amount_text, as_amount

_PLACES_OF_A_DEGREE, _PLACES_OF_A_METRE = 7, 3  # points that agree so far are one
_METRE_IN_DEGREES = 1e-5
_FARTHEST_SNAP = 100


class Piece(NamedTuple):
    tail: str
    head: str
    shape: list[Point]


class Noding:
    def __init__(self, table: Table, reading: Reading, *, geographic: bool, crs: str) -> None:
        """Without a scale, as in a plane of unknown unit, only what coincides is near."""
        self.table, self.reading, self.geographic, self.crs = table, reading, geographic, crs
        self.has_scale = geographic or bool(crs)
        self._streets_at: dict[Point, dict[str, None]] = defaultdict(dict)
        levels = None if reading.options.ignore_levels else Levels(table, reading)
        self.levels = levels or None

    def pieces(self, rows: list[Street]) -> dict[int, list[Piece]]:
        """By the number of the row in the table. A row that is a single point has none."""
        visits = [(row.row, line) for row in rows for line in self._lines_of(row)]
        if self.reading.options.snap is not None:
            self._join_near_ends(visits, {row.row: row for row in rows})
        self._separate_levels([line for _, line in visits])
        lines = [(row, [(own.point, own.deck) for own in line]) for row, line in visits if len(line) > 1]
        cut = list(cut_at_junctions([line for _, line in lines]))
        if len(cut) > len(lines) and self.table.has("osmid", "reversed") and self.reading.follows_edition(4):
            self.reading.note("the rows are edges of OSMnx, so they meet only at their ends")
            cut = [(position, line) for position, (_, line) in enumerate(lines)]
        pieces: dict[int, list[Piece]] = defaultdict(list)
        shapes = [[point for point, _ in nodes] for _, nodes in cut]
        for (position, nodes), shape in zip(cut, shapes):
            pieces[lines[position][0]].append(Piece(self._name(*nodes[0]), self._name(*nodes[-1]), shape))
        if cut:
            names = {row.row: brief(row.name, 40) for row in rows if row.name}
            for (position, _), shape in zip(cut, shapes):
                for end in (shape[0], shape[-1]) if lines[position][0] in names else ():
                    self._streets_at[end][names[lines[position][0]]] = None
            self._note_near_misses(shapes, [lines[position][0] for position, _ in cut])
        return pieces

    def _join_near_ends(self, visits: list[tuple[int, list[Visit]]], rows: dict[int, Street]) -> None:
        reach = as_amount(self.reading.options.snap, "--snap", "distance")
        if not 0 < reach <= _FARTHEST_SNAP:
            raise InputError(f"--snap: the distance must be more than 0, and at most {_FARTHEST_SNAP} metres")
        if self.table.has("osmid", "reversed"):
            raise InputError("--snap does not apply: the rows are edges of OSMnx, which meet at their ends")
        self.reading.settle(snap=amount_text(reach))
        plane, unit = Plane(visits[0][1][0].point[0] if self.geographic else None), " m" * self.has_scale
        if self.crs:
            from certify.readers.maps.projections import unit_of

            plane = Plane(None, unit_of(self.crs, "--snap").metres)
        elif not self.has_scale:
            self.reading.note("the coordinates have no known unit, so --snap is in theirs; --crs names a system")

        def street(line: int) -> str:
            row = rows[visits[line][0]]
            return f"{brief(row.name, 40)} ({row.place})" if row.name else row.place

        joins = Snapping([line for _, line in visits], plane, float(reach), self._snapped).joins()
        for join in joins:
            ends = f"the end of {street(join.line)} was joined to {street(join.target)}"
            self.reading.note(f"--snap: {ends}, {join.distance:.2f}{unit} away, at {self._name(join.point)}")
        if not joins:
            self.reading.note(f"--snap: no end is within {reach}{unit} of a line that it does not meet")

    def _snapped(self, point: Point) -> Point:
        places = _PLACES_OF_A_DEGREE if self.geographic else _PLACES_OF_A_METRE
        x, y = round(point[0], places) + 0.0, round(point[1], places) + 0.0  # adding 0.0 mends -0.0
        return -180.0 if self.geographic and x == 180 else x, y

    def _name(self, point: Point, deck: int = 0) -> str:
        name = point_name(point, geographic=self.geographic)
        return f"{name}#{deck + 1}" if deck else name

    def _visits_of(self, street: Street) -> Iterator[list[Visit]]:
        """For each part."""
        levels, row, step = self.levels, street.row, -1 if street.is_reversed else 1
        layer = levels.layers[row] if levels and levels.layers else None
        heights = levels.heights[row][::step] if levels and levels.heights else []
        first, last = levels.ends[row][::step] if levels and levels.ends else (None, None)
        between = None if first is None or last is None else (min(first, last), max(first, last))
        for at, part in enumerate(street.parts):
            points = zip(part, heights[at][::step] if heights else repeat(None))
            visits = [Visit(self._snapped(point), layer, _span(z), between) for point, z in points]
            if at == 0:
                visits[0].level, visits[0].is_end = _span(first), True
            if at == len(street.parts) - 1:
                visits[-1].level, visits[-1].is_end = _span(last), True
            yield visits

    def _lines_of(self, street: Street) -> list[list[Visit]]:
        """Parts that go on where the last one ended are one line. A point that is repeated is one visit."""
        lines: list[list[Visit]] = []
        for part in self._visits_of(street):
            if not lines or lines[-1][-1].point != part[0].point:
                lines.append([])
            for visit in part:
                if lines[-1] and lines[-1][-1].point == visit.point:
                    lines[-1][-1].absorb(visit)
                else:
                    lines[-1].append(visit)
        return lines

    def _separate_levels(self, lines: list[list[Visit]]) -> None:
        if not self.levels:
            return
        for line in lines:
            link_up(line)
        visits = [visit for line in lines for visit in line]
        has_osm_ids = any(map(self.table.has, ("osm_id", "@id"))) or any(own[:4] == "way/" for own in self.table.ids)
        found = separate(visits, are_osm_ways=has_osm_ids)
        if found.apart and not self.reading.follows_edition(4):
            for visit in visits:
                visit.deck = 0
            return
        for reason, points in found.apart.items():
            self._note(
                points, f"lines are on different levels here, by {reason}, and do not meet; --ignore-levels joins them"
            )
        self._note(found.left_open, "lines were joined here, though they may be on different levels, as on a bridge")

    def _note(self, points: list[Point], text: str) -> None:
        streets = (" and ".join(list(self._streets_at.get(point, ()))[:2]) for point in points)
        places = [f"{self._name(point)} on {own}" if own else self._name(point) for point, own in zip(points, streets)]
        self.reading.note_places(places, text)

    def _note_near_misses(self, shapes: list[list[Point]], rows: list[int]) -> None:
        reach = _METRE_IN_DEGREES if self.geographic else 1.0 if self.has_scale else 10.0**-_PLACES_OF_A_METRE
        if self.has_scale:
            self._note(
                near_ends(shapes, reach),
                "lines end within a metre or two of each other here, but do not meet; --snap joins them",
            )
        widest = 180 if self.geographic else math.inf
        segments = Segments(shapes, reach, lambda i, j: self._could_meet(rows[i], rows[j]), widest)
        remedy = "if that is a junction, give both lines the point"
        self._note(
            segments.ends_on_lines(), f"an end lies on another line here, but does not meet it; {remedy}, or use --snap"
        )
        self._note(segments.crossings(), f"lines cross here, but do not meet; {remedy}")

    def _could_meet(self, first: int, second: int) -> bool:
        """Whether nothing puts these two rows on different levels."""
        if not (levels := self.levels):
            return True
        if levels.layers and levels.layers[first] != levels.layers[second]:
            return False
        if levels.ends and _gap(*(levels.ends[row] for row in (first, second))) > 0:
            return False
        heights = ([z for part in levels.heights[row] for z in part] for row in (first, second))
        return not levels.heights or _gap(*heights) <= HEADROOM


def _span(level: float | None) -> Span | None:
    return None if level is None else (level, level)


def _gap(*groups: Iterable[float | None]) -> float:
    """Between the ranges of two groups of levels."""
    first, second = ([level for level in group if level is not None] for group in groups)
    return max(min(first) - max(second), min(second) - max(first)) if first and second else 0
