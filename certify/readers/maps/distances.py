"""Lengths on the globe, and their rounding to exact costs."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from itertools import accumulate, pairwise

from reductions.errors import InputError
from reductions.problems.mixed_graph import Point
from reductions.values import as_cost

OSM_CREDIT = "© OpenStreetMap contributors, ODbL"
_EARTH_RADIUS = 6_371_009  # metres, the mean radius


def metres(*line: Point) -> float:
    """The great-circle length of a line of (longitude, latitude) points."""
    total = 0.0
    for (x1, y1), (x2, y2) in pairwise((math.radians(x), math.radians(y)) for x, y in line):
        h = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
        total += 2 * _EARTH_RADIUS * math.asin(min(1.0, math.sqrt(max(0.0, h))))
    return total


def length_of(line: Sequence[Point], *, geographic: bool) -> float:
    return metres(*line) if geographic else sum(math.dist(a, b) for a, b in pairwise(line))


def between(a: Point, b: Point, share: float) -> Point:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


def distance_to_segment(point: Point, a: Point, b: Point) -> float:
    along = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])
    return math.dist(point, between(a, b, min(1, max(0, along / (math.dist(a, b) ** 2 or 1)))))


def exact_length(value: object, place: str) -> Decimal:
    digits, places = as_cost(value, place)
    return Decimal(f"{digits}e-{places}")


def rounded(length: Decimal, precision: int) -> Decimal:
    return length.quantize(Decimal(f"1e-{precision}"), ROUND_HALF_EVEN, Context(prec=100))


def shares_of(cost: object, lengths: Sequence[float], place: str) -> list[str]:
    """In proportion to the lengths, to two more decimal places. They add up exactly."""
    units, places = as_cost(cost, place)
    units, places = units * 100, places + 2
    reached = list(accumulate(map(Fraction, lengths), initial=Fraction(0)))
    marks = [round(units * part / (reached[-1] or 1)) for part in reached[:-1]] + [units]
    return [f"{after - before}e-{places}" for before, after in pairwise(marks)]


def on_globe(longitude: object, latitude: object, place: str) -> Point:
    try:
        x, y = float(str(longitude)), float(str(latitude))
    except ValueError:
        x = y = math.nan
    if not (-180 <= x <= 180 and -90 <= y <= 90):
        raise InputError(f"{place}: the latitude and longitude are missing or out of range")
    return x, y
