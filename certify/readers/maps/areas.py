"""An area as GeoJSON polygons, and which streets lie in it."""

import json
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Any

from certify.readers.files import naming
from certify.readers.json_format import loads, read_json
from certify.readers.maps.coordinates import MERCATORS, fits_globe, named_in_geojson, to_mercator, usual_name
from certify.readers.maps.distances import distance_to_segment, metres
from certify.readers.maps.plane import point_between
from certify.readers.record import Reading
from reductions.errors import InputError, TooLargeError, brief, within
from reductions.problems.mixed_graph import Geometry, Point
from reductions.values import as_list

MAX_CORNERS = 200_000
_ON_BORDER = 2e-7  # in degrees, about 2 cm; a border often runs along a street
_ON_BORDER_OF_A_MERCATOR = 0.03
_MOST_BANDS = 512


def is_inline(area: str) -> bool:
    return area.lstrip().startswith("{")


class Area:
    """The union of some polygons, each an outer ring and its holes."""

    def __init__(self, source: str, geometry: Geometry, reading: Reading) -> None:
        """`source` is a path, or GeoJSON itself. `geometry` is that of the map."""
        with within("--area") if is_inline(source) else naming(source):
            # Only the coordinates count, so names need not be UTF-8.
            document = loads(source) if is_inline(source) else read_json(source, "latin-1")
            self.polygons = list(_polygons(document))
            if not self.polygons:
                raise InputError("there is no Polygon or MultiPolygon in it")
            corners = [corner for polygon in self.polygons for ring in polygon for corner in ring]
            if len(corners) > MAX_CORNERS:
                raise TooLargeError(f"the area is past the limit of {MAX_CORNERS:,} corners")
        named = named_in_geojson(document.get("crs") or None)
        crs = usual_name(named) if named else "" if all(map(fits_globe, corners)) else geometry.drawn_in
        self.mercator = crs if crs in MERCATORS and geometry.geographic and reading.follows_edition(4) else ""
        self._border = _ON_BORDER_OF_A_MERCATOR if self.mercator else _ON_BORDER
        self._low, self._high = min(y for _, y in corners) - self._border, max(y for _, y in corners) + self._border
        rings = ((number, ring) for number, polygon in enumerate(self.polygons) for ring in polygon)
        sides = [(number, a, b) for number, ring in rings for a, b in pairwise([*ring, ring[0]])]
        # Sides are filed by band of latitude. Long ones would be in many bands, so then there are fewer.
        heights = sum(abs(a[1] - b[1]) + 2 * self._border for _, a, b in sides) / (self._high - self._low or 1)
        self._bands = min(_MOST_BANDS, MAX_CORNERS / max(heights, 1))
        self._sides: dict[int, list[tuple[int, Point, Point]]] = defaultdict(list)
        for side in sides:
            low, high = sorted((side[1][1], side[2][1]))
            for band in range(self._band(low - self._border), self._band(high + self._border) + 1):
                self._sides[band].append(side)

    def _band(self, y: float) -> int:
        return int(self._bands * (y - self._low) / (self._high - self._low or 1))

    def text(self) -> str:
        crs = {"crs": {"type": "name", "properties": {"name": self.mercator}}} if self.mercator else {}
        return json.dumps({"type": "MultiPolygon", **crs, "coordinates": self.polygons}, separators=(",", ":"))

    def holds(self, point: Point) -> bool:
        """A ray from inside a polygon crosses its rings an odd number of times."""
        point = to_mercator(point, self.mercator) if self.mercator else point
        (x, y), around = point, set[int]()
        for number, a, b in self._sides.get(self._band(y), ()) if self._low <= y <= self._high else ():
            if distance_to_segment(point, a, b) <= self._border:
                return True
            if (a[1] > y) != (b[1] > y) and x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]):
                around ^= {number}
        return bool(around)


def _polygons(item: Any) -> Iterator[list[list[Point]]]:
    if not isinstance(item, dict):
        raise InputError(f"expected a GeoJSON object, not {brief(item)}")
    kind = item.get("type")
    if kind in ("FeatureCollection", "GeometryCollection"):
        key = "features" if kind == "FeatureCollection" else "geometries"
        for part in as_list(item.get(key), key):
            yield from _polygons(part)
    elif kind == "Feature" and item.get("geometry") is not None:
        yield from _polygons(item["geometry"])
    elif kind in ("Polygon", "MultiPolygon"):
        coordinates = as_list(item.get("coordinates"), "coordinates")
        for rings in filter(None, coordinates if kind == "MultiPolygon" else [coordinates]):
            yield [_ring(ring) for ring in as_list(rings, "coordinates")]
    elif kind not in ("Feature", "Point", "MultiPoint", "LineString", "MultiLineString"):
        raise InputError(f"{brief(kind)} is not a type of GeoJSON")


def _ring(given: object) -> list[Point]:
    corners = [as_list(corner, "coordinates")[:2] for corner in as_list(given, "coordinates")]
    for corner in corners:
        if len(corner) < 2 or not all(type(c) in (int, Decimal) and abs(c) < 1e12 for c in corner):
            raise InputError(f"coordinates: expected [longitude, latitude], not {brief(corner)}")
    if len(corners) < 3:
        raise InputError("coordinates: a ring needs three corners at least")
    return [(float(x), float(y)) for x, y in corners]


def middle(line: Sequence[Point], *, geographic: bool) -> Point:
    reached = list(accumulate(map(metres if geographic else math.dist, line, line[1:]), initial=0.0))
    if not reached[-1]:
        return line[0]
    after = bisect_left(reached, half := reached[-1] / 2, 1)
    a, b = line[after - 1], line[after]
    share = (half - reached[after - 1]) / (reached[after] - reached[after - 1])
    return point_between(a, b, share, geographic=geographic)
