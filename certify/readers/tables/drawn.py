"""What the lines of a table add: places for its vertices, or the vertices and the costs themselves."""

import statistics
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from functools import partial

from certify.readers.maps import coordinates
from certify.readers.maps.distances import length_of, rounded, shares_of
from certify.readers.maps.streets import Street
from certify.readers.record import Reading
from certify.readers.tables.noding import Noding, Piece
from certify.readers.tables.table import Table
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import Geometry, Point
from reductions.values import Vertex

Shape = list[Point]


class Drawing:
    """`parts` has the lines of each row, running from its first vertex to its second."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self.table, self.reading = table, reading
        self.parts = [lines.parts for lines in table.lines]
        self._settle_coordinates()
        self.has_vertex_ids = self._has_vertex_ids()
        self.gives_costs = table.roles.get("cost") in (None, table.roles.get("geometry"))

    def _settle_coordinates(self) -> None:
        systems = sorted({lines.crs for lines in self.table.lines if lines.parts})
        crs = self.reading.options.crs or systems[0]
        if len(systems) > 1 and not self.reading.options.crs:
            self._doubt(f"the lines are in different coordinate systems, {brief(systems[0])} and {brief(systems[1])}")
        crs, self.drawn_in = self._system_named(crs)
        if self.drawn_in:
            unprojected = partial(coordinates.from_mercator, crs=self.drawn_in)
            self.parts = [[list(map(unprojected, part)) for part in row] for row in self.parts]
            crs = "EPSG:4326"
        strays = (row for row, parts in enumerate(self.parts) if not all(map(coordinates.fits_globe, _flat(parts))))
        stray = next(strays, None)
        self.geographic = stray is None and (coordinates.is_geographic(crs) or not crs)
        self.crs = crs if coordinates.names_a_system(crs) and not coordinates.is_geographic(crs) else ""
        if stray is not None and coordinates.is_geographic(crs):
            self._doubt(f"{self.table.places[stray]}: this is no longitude and latitude")
        elif not crs:
            guess = "longitude and latitude" if self.geographic else "points of a plane"
            self.reading.note(f"the coordinates were read as {guess}; --crs changes that")

    def _system_named(self, crs: str) -> tuple[str, str]:
        """Its name, and which Mercator map it is. Edition 4 knows further spellings, and the World Mercator."""
        usual = coordinates.usual_name(crs)
        before = coordinates.WEB_MERCATOR if coordinates.is_web_mercator(crs) else ""
        mercator = usual if usual in coordinates.MERCATORS else before
        is_new = mercator != before or coordinates.is_geographic(usual) != coordinates.is_geographic(crs)
        return (usual, mercator) if is_new and self.reading.follows_edition(4) else (crs, before)

    def _doubt(self, text: str) -> None:
        """Coordinates that are only drawn need not stop a run."""
        text += "; name the coordinate system with --crs, such as EPSG:25832 or plane"
        if not self.table.roles.keys() >= {"from", "to", "cost"}:
            raise InputError(text)
        self.reading.note(text)

    def _length(self, shape: Shape) -> float:
        return length_of(shape, geographic=self.geographic)

    def _has_vertex_ids(self) -> bool:
        """Whether the columns for from and to name the vertices. If so, the lines are turned to agree with them."""
        table, options = self.table, self.reading.options
        if "from" not in table.roles or "to" not in table.roles:
            if options.from_column or options.to_column:
                raise InputError("give both --from-column and --to-column, or neither to join the lines at their ends")
            return False
        ends = list(zip(table.column("from"), table.column("to")))
        parts = _turned_to_fit(self.parts, ends)
        misfit = self._first_misfit(parts, ends)
        if misfit is None:
            self.parts = parts
            return True
        names = f"{brief(table.header('from'))} and {brief(table.header('to'))}"
        if table.are_lines_primary and not (options.from_column or options.to_column):
            self.reading.note(f"{misfit}, so {names} were not taken for vertices; --from-column changes that")
            return False
        self.reading.note(f"{misfit}, so a route will jump there; the graph follows {names}")
        return True

    def _first_misfit(self, parts: list[list[Shape]], ends: list[tuple[str, str]]) -> str | None:
        usual_length = statistics.median(self._length(_flat(row)) for row in parts if row)
        seen: dict[str, Point] = {}
        for place, row, (tail, head) in zip(self.table.places, parts, ends):
            if self.table.are_lines_primary and not (tail and head):
                return f"{place} does not name both its ends"
            for vertex, point in zip((tail, head), _ends(row)):
                if self._length([seen.setdefault(vertex, point), point]) > usual_length / 2:
                    return f"{place} has {brief(vertex)} far from where another line has it"
        return None

    def lengths(self) -> list[str]:
        if self.crs and all(coordinates.fits_globe(point) for row in self.parts for point in _flat(row)):
            raise InputError(
                f"the coordinates in {brief(self.crs)} may be degrees; if so give --crs EPSG:4326, else --crs plane"
            )
        precision = self.reading.precision_for_measured_lengths()
        unit = "metres" if self.geographic else "the units of the coordinates"
        self.reading.note(f"costs are the lengths of the lines in {unit}, rounded to {precision} decimal places")
        return [f"{rounded(Decimal(sum(map(self._length, row))), precision):f}" for row in self.parts]

    def warn_of_degrees(self, costs: list[str]) -> None:
        """GIS programs add a length in the units of the coordinates, and a degree is shorter from east to west."""
        name = brief(self.table.header("cost"))
        drawn = sum(length_of(part, geographic=False) for row in self.parts for part in row)
        try:
            is_in_degrees = self.geographic and abs(sum(abs(float(cost)) for cost in costs) - drawn) < 0.01 * drawn
        except ValueError:
            return
        if is_in_degrees:
            self.reading.note(f"{name} is in degrees, which distorts lengths; --cost-column geometry measures metres")
        elif self.table.are_lines_primary and not self.reading.options.cost_column:
            self.reading.note(f"the cost is {name}; --cost-column geometry measures the lines instead")

    def joined(self, rows: list[Street]) -> list[Street]:
        """The streets between the points where lines end or meet. Such a point is named by its coordinates."""
        noding = Noding(self.table, self.reading, geographic=self.geographic, crs=self.crs)
        pieces = noding.pieces(rows)
        self.reading.note_places([row.place for row in rows if row.row not in pieces], "left out, as a single point")
        cut = [row.place for row in rows if len(pieces.get(row.row, ())) > 1]
        shared = "" if self.gives_costs else ", with the cost shared out by length"
        self.reading.note_places(cut, f"cut into several links at gaps, or at points that other lines have{shared}")
        streets = [street for row in rows if row.row in pieces for street in self._streets_of(row, pieces[row.row])]
        if not streets:
            raise InputError("there are no lines of any length")
        return streets

    def _streets_of(self, row: Street, pieces: list[Piece]) -> list[Street]:
        lengths = [self._length(piece.shape) for piece in pieces]
        costs = self._shares(row.cost, lengths, row.place)
        back_costs = [None] * len(pieces) if row.back_cost is None else self._shares(row.back_cost, lengths, row.place)
        return [
            replace(row, tail=piece.tail, head=piece.head, cost=cost, back_cost=back, shape=piece.shape)
            for piece, cost, back in zip(pieces, costs, back_costs)
        ]

    def _shares(self, cost: object, lengths: list[float], place: str) -> list[object]:
        """The cost of each piece of a line. Given costs are shared out so that they add up exactly."""
        if self.gives_costs:
            return [rounded(Decimal(length), self.reading.precision_for_measured_lengths()) for length in lengths]
        return [cost] if len(lengths) == 1 else [*shares_of(cost, lengths, place)]

    def geometry(self, streets: list[Street]) -> Geometry:
        points: dict[Vertex, Point] = {}
        for street in streets:
            points.update(zip((street.tail, street.head), _ends([street.shape] if street.shape else [])))
        is_in_metres = self.geographic
        if not self.gives_costs:
            is_in_metres = self.table.has("osmid") and self.table.header("cost") == "length"
        unit = "m" if is_in_metres else ""
        return Geometry(points, geographic=self.geographic, unit=unit, crs=self.crs, drawn_in=self.drawn_in)


def _flat(parts: list[Shape]) -> Shape:
    return [point for part in parts for point in part]


def _ends(parts: list[Shape]) -> Shape:
    return [parts[0][0], parts[-1][-1]] if parts else []


def _turned_to_fit(parts: list[list[Shape]], ends: list[tuple[str, str]]) -> list[list[Shape]]:
    """Some programs keep a line as it was drawn, whichever way its row runs. The other rows show where a vertex is."""
    votes = Counter((vertex, point) for row, pair in zip(parts, ends) for vertex in pair for point in _ends(row))
    turned = []
    for row, (tail, head) in zip(parts, ends):
        as_drawn = sum(votes[pair] for pair in zip((tail, head), _ends(row)))
        turned_round = sum(votes[pair] for pair in zip((head, tail), _ends(row)))
        turned.append([part[::-1] for part in reversed(row)] if turned_round > as_drawn else row)
    return turned
