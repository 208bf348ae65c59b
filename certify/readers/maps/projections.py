"""What only the register of coordinate systems knows. It is loaded for a projected map, and only where needed."""

from collections.abc import Sequence
from typing import NamedTuple

import pyproj

from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import Point

_GLOBE = "EPSG:4326"


class Unit(NamedTuple):
    name: str
    metres: float


def _system(crs: str, purpose: str) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(f"{purpose}: the coordinate system {brief(crs)} is not known; name it with --crs") from None


def unit_of(crs: str, purpose: str) -> Unit:
    system = _system(crs, purpose)
    if system.is_geographic or not system.axis_info:
        raise InputError(f"{purpose}: {brief(crs)} is no projection; if it has degrees, give --crs {_GLOBE}")
    return Unit(system.axis_info[0].unit_name, system.axis_info[0].unit_conversion_factor)


def is_in_degrees(crs: str, purpose: str) -> bool:
    """Whether it has longitudes from Greenwich and latitudes, on whichever datum."""
    system = _system(crs, purpose)
    meridian = system.prime_meridian
    return (
        system.is_geographic
        and "degree" in system.axis_info[0].unit_name.lower()
        and not (meridian and meridian.longitude)
    )


def from_globe(points: Sequence[Point], crs: str, purpose: str) -> list[Point]:
    """A point that the projection does not reach becomes infinite."""
    return _transformed(points, _system(_GLOBE, purpose), _system(crs, purpose), purpose)


def to_globe(points: Sequence[Point], crs: str, purpose: str) -> list[Point]:
    return _transformed(points, _system(crs, purpose), _system(_GLOBE, purpose), purpose)


def _transformed(points: Sequence[Point], source: pyproj.CRS, target: pyproj.CRS, purpose: str) -> list[Point]:
    try:
        transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
        return list(zip(*transformer.transform([x for x, _ in points], [y for _, y in points])))
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{purpose}: the map's coordinate system is not tied to the globe; name one with --crs"
        ) from None
