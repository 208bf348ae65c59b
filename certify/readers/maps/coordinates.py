"""What the name of a coordinate system says, as far as reading needs it. Routes are converted when written."""

import math
import re

from reductions.problems.mixed_graph import Point

_WKT_KIND = re.compile(r"\b(PROJ|GEOG|GEOD)(?:CS|CRS|ECTEDCRS|RAPHICCRS|ETICCRS)\s*[\[(]", re.IGNORECASE)
# WGS 84, and the datums that agree with it to a metre or two: ETRS89, NAD83, GDA, SIRGAS, CGCS, JGD and NZGD.
_LIKE_WGS_84 = r"epsg\W*(?:4326|4979|4258|4269|6318|4617|4283|7844|4674|4490|4612|6668|4167)\b"
_WEB_MERCATOR = r"epsg\W*(?:3857|900913)\W*$|^projc\w+\W+(?:wgs 84 / pseudo-mercator|wgs_1984_web_mercator)"
_MERCATOR_RADIUS = 6_378_137


def names_a_system(crs: str) -> bool:
    return crs.strip().lower() not in ("", "plane", "none")


def is_geographic(crs: str) -> bool:
    """Whether x and y are longitude and latitude. The WKT of a projection also names the system under it."""
    if kind := _WKT_KIND.search(crs):
        return kind[1].upper() != "PROJ"
    return bool(re.search(rf"{_LIKE_WGS_84}|longlat|latlong|crs84|^wgs ?84$", crs.strip().lower()))


def is_web_mercator(crs: str) -> bool:
    return bool(re.search(_WEB_MERCATOR, crs.strip().lower()))


def from_web_mercator(point: Point) -> Point:
    """Lengths on that map are too long by half in Europe, so they are measured on the globe."""
    x, y = (coordinate / _MERCATOR_RADIUS for coordinate in point)
    return math.degrees(x), math.degrees(2 * math.atan(math.tanh(y / 2)))


def fits_globe(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90
