"""Statements about all values of the parameters, reduced to finitely many linear systems."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from certify.evidence.oracle import ask
from certify_encodings.affine import Affine, Direction, Ranges, combined, spelled
from certify_encodings.linear import LinearSystem, row_of


class Fault(NamedTuple):
    """A counterexample. Of several, the one with the least `size` is shown."""

    size: tuple[int, ...]
    details: dict[str, Any]
    pictures: list[Any]


def least_fault(faults: Iterable[Fault | None]) -> Fault | None:
    return min(filter(None, faults), key=lambda fault: fault.size, default=None)


def first_fault(
    ranges: Ranges, fault_at: Callable[[Direction], Fault | None], margins: Callable[[Direction], Iterable[Affine]]
) -> Fault | None:
    """A fault at the smallest values of the parameters, or None if there is none at any.

    `margins(ray)` gives true cost less claimed cost for the solutions that grow most slowly along the ray.
    The lower bounds hold everywhere if they hold at the corners and along the rays, and a bound that is
    met at an inner point is met everywhere.
    """
    points = sorted([*ranges.corners, *ranges.inner_points], key=lambda point: sum(point.values.values()))
    found = next(((p, fault) for i, p in enumerate(points) if p not in points[:i] and (fault := fault_at(p))), None)
    for ray in ranges.rays if found is None else ():
        for margin in (m for m in margins(ray) if ray.of(m) < 0):
            steps = Direction(ray.values).of(margin) // -ray.of(margin) + 1
            far = Direction({name: value + steps * (name == ray.ray) for name, value in ray.values.items()})
            if (fault := fault_at(far)) is None:
                raise RuntimeError("a margin falls without end, yet no fault shows")
            return _lowered(ranges, fault_at, far, fault)
    return found and _lowered(ranges, fault_at, *found)


def _lowered(ranges: Ranges, fault_at: Callable[[Direction], Fault | None], point: Direction, fault: Fault) -> Fault:
    """A least cost is concave in a parameter, so past its first two values a claim that fails stays failed."""
    values = dict(point.values)
    for name, holds_below in ranges.lowest.items():
        start = holds_below
        while holds_below < values[name]:
            trial = holds_below if holds_below < start + 2 else (holds_below + values[name]) // 2
            if lower := fault_at(Direction(values | {name: trial})):
                values[name], fault = trial, lower
            else:
                holds_below = trial + 1
    return fault


class Cheapest(NamedTuple):
    cost: Affine
    point: list[int]


def cheapest(
    systems: Iterable[LinearSystem],
    prices: Sequence[Affine],
    ranges: Ranges,
    solve: Callable[[LinearSystem], list[int] | None] | None = None,
) -> list[Cheapest]:
    """Points of the systems such that, for any values of the parameters, one of them is the cheapest of all.

    A point that costs no less than another in every direction is never needed, and the points that do not
    are covered by boxes, each a linear system.
    """
    directions = ranges.directions
    costs = [[direction.of(price) for price in prices] for direction in directions]
    found: dict[tuple[int, ...], Cheapest] = {}
    for system in systems:
        boxes: list[dict[int, int]] = [{}]  # a point in a box costs less than these amounts in these directions
        while boxes:
            box = boxes.pop()
            vector = next((v for v in found if all(v[d] < limit for d, limit in box.items())), None)
            if vector is None:
                rows = [row_of(enumerate(-c for c in costs[d]), 1 - limit) for d, limit in box.items()]
                trial = replace(system, costs=list(map(sum, zip(*costs))), rows=system.rows + rows)
                if (point := (solve or ask().minimum)(trial)) is None:
                    continue
                cost = combined(*zip(point, prices))
                found[vector := tuple(direction.of(cost) for direction in directions)] = Cheapest(cost, point)
            boxes += [part for d in range(len(directions)) if (part := box | {d: vector[d]}) not in boxes]
    best = [found[v] for v in sorted(found) if not any(u != v and all(map(int.__le__, u, v)) for u in found)]
    return _without_idle(best, ranges) if len(ranges.limits) == 1 else best


def _without_idle(options: list[Cheapest], ranges: Ranges) -> list[Cheapest]:
    """With one parameter, drop the costs that are nowhere below all the others."""
    ((name, (low, high)),) = ranges.limits.items()
    values = {low} if high is None else {low, high}
    for a, b in combinations(options, 2):
        gap = combined((1, a.cost), (-1, b.cost))
        if name in gap:
            values.update(-gap.get("", 0) // gap[name] + step for step in (-1, 0, 1))
    points = [Direction({name: value}) for value in values if low <= value and (high is None or value <= high)]
    for option in list(options):
        others = [other for other in options if other is not option]
        if all(any(point.of(other.cost) <= point.of(option.cost) for other in others) for point in points):
            options = others
    return options


def spelled_least(options: Sequence[Cheapest]) -> str:
    texts = [spelled(option.cost) for option in options]
    return "impossible" if not texts else texts[0] if len(texts) == 1 else f"min({', '.join(texts)})"


def where(point: Direction) -> str:
    """The start of a sentence."""
    return (
        "With " + ", ".join(f"{name} = {value}" for name, value in point.values.items()) + ", "
        if point.values
        else "Here "
    )
