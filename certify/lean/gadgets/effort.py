"""An order of the variables in which Lean's dynamic program stays narrow, and an estimate of its work."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

_LONG = 12  # a factor on more variables is a sum, and says little about a good order
_LOOKAHEAD = 512  # as in Elimination.lean
_MOST_SIMULATED = 1_500_000


class Factor(NamedTuple):
    """What each value of some variables adds to a counter. Without `allows`, it has a weight for every count."""

    shares: Mapping[int, Sequence[int]]
    allows: Callable[[int], bool] | None = None

    @property
    def radix(self) -> int:
        return 1 + sum(map(max, self.shares.values()))


def counted(items: Iterable[tuple[int, Sequence[int]]], allows: Callable[[int], bool] | None = None) -> Factor:
    """A variable may come more than once."""
    shares: dict[int, Sequence[int]] = {}
    for variable, own in items:
        shares[variable] = [a + b for a, b in zip(own, shares.get(variable, [0] * len(own)))]
    return Factor(shares, allows)


def side_by_side(parts: Sequence[Factor], allows: Callable[[list[int]], bool] | None = None) -> Factor:
    """The counters as the digits of one."""
    radices = [part.radix for part in parts]
    places = list(accumulate(radices, lambda a, b: a * b, initial=1))
    items = [(v, [place * a for a in own]) for part, place in zip(parts, places) for v, own in part.shares.items()]
    if allows is None:
        return counted(items)
    return counted(items, lambda count: allows([count // place % radix for place, radix in zip(places, radices)]))


def value_of(variable: int, size: int) -> Factor:
    return Factor({variable: range(size)})


class Plan(NamedTuple):
    """`steps` counts each entry of a layer once for each value, and once more for each factor that then closes."""

    order: list[int]
    steps: float
    widest: float
    rows: float


def plan_for(sizes: Sequence[int], factors: Sequence[Factor], kept: Sequence[Factor], ports: Iterable[int]) -> Plan:
    """The counters that are `kept` stay open to the end."""
    neighbours: list[set[int]] = [set() for _ in sizes]
    for factor in factors:
        for variable in factor.shares if len(factor.shares) <= _LONG else ():
            neighbours[variable] |= factor.shares.keys() - {variable}
    lasting, tries = set(ports), max(2, min(64, 400_000 // (1 + len(sizes)) ** 2))
    starts = sorted(range(len(sizes)), key=lambda v: (v in lasting, len(neighbours[v])))[:tries]
    orders = [_greedy(start, sizes, neighbours, lasting) for start in starts] or [(0, [])]
    return _simulated(min(orders)[1], sizes, factors, kept)


def _greedy(start: int, sizes: Sequence[int], neighbours: list[set[int]], lasting: set[int]) -> tuple[int, list[int]]:
    """The next variable is one after which the fewest are still needed. With the sum of the bounds on the layers."""
    unset, waiting = dict.fromkeys(range(len(sizes))), dict[int, set[int]]()
    order, near, total = list[int](), {start: 0}, 0

    def growth(v: int) -> tuple[int, int, int]:
        later = sum(u in unset for u in neighbours[v])
        freed = sum(len(waiting[u]) == 1 and u not in lasting for u in neighbours[v] if u in waiting)
        return bool(later or v in lasting) - freed, later - 2 * (len(neighbours[v]) - later), near.get(v, 0)

    while unset:
        order.append(chosen := min(near or unset, key=growth))
        total += sizes[chosen] * math.prod(sizes[v] for v in waiting)
        del unset[chosen]
        near.pop(chosen, None)
        waiting[chosen] = neighbours[chosen] & unset.keys()
        near = dict.fromkeys(sorted(waiting[chosen]), len(order)) | near
        waiting = {v: own - {chosen} for v, own in waiting.items() if own - {chosen} or v in lasting}
    return total, order


class _Check(NamedTuple):
    """What happens to a digit of the key once a variable is set."""

    place: int
    radix: int
    passes: Callable[[int], bool] | None
    closes: bool


def _simulated(order: list[int], sizes: Sequence[int], factors: Sequence[Factor], kept: Sequence[Factor]) -> Plan:
    """Once the layers get too large to follow, each is taken to be the same power of its bound as the last one was."""
    rank, place = {v: i for i, v in enumerate(order)}, 1
    steps, checks = [[0] * size for size in sizes], [list[_Check]() for _ in sizes]
    needed_until, by_counters = [rank[v] for v in range(len(sizes))], [0.0] * len(sizes)
    for i, factor in enumerate([*factors, *kept]):
        own, is_kept = sorted(factor.shares, key=rank.__getitem__), i >= len(factors)
        end = len(order) if is_kept else max(map(rank.__getitem__, own), default=0)
        for v in own:
            steps[v] = [a + place * b for a, b in zip(steps[v], factor.shares[v])]
            needed_until[v] = max(needed_until[v], end)
        for position in range(rank[own[0]], end) if own else ():
            by_counters[position] += math.log(factor.radix)
        for v, passes in () if is_kept else _lookaheads(factor, own):
            checks[v].append(_Check(place, factor.radix, passes, v == own[-1]))
        place *= factor.radix
    layer, size, work, widest, power = {0}, 1.0, 0.0, 1.0, 1.0
    for position, v in enumerate(order):
        by_variables = sum(math.log(sizes[u]) for u in order[: position + 1] if needed_until[u] > position)
        bound = min(by_variables, by_counters[position])
        work += size * sizes[v] * (1 + len(checks[v]))
        if work < _MOST_SIMULATED:
            layer = _next_layer(layer, steps[v], checks[v])
            size = len(layer)
            power = math.log(size) / bound if size and bound else 1
        else:
            size = min(size * sizes[v], math.exp(min(100, power * bound)))
        widest = max(widest, size)
    return Plan(order, work, widest, size)


def _lookaheads(factor: Factor, variables: list[int]) -> Iterable[tuple[int, Callable[[int], bool] | None]]:
    passes, rest = cache(factor.allows) if factor.allows else None, factor.radix
    for v in reversed(variables):
        yield v, passes
        rest -= max(factor.shares[v])
        if passes is None or rest > _LOOKAHEAD or v == variables[0]:
            return
        alive = {count for count in range(rest) if any(passes(count + share) for share in factor.shares[v])}
        if len(alive) == rest:
            return
        passes = alive.__contains__  # type: ignore[assignment]


def _next_layer(layer: set[int], steps: Sequence[int], checks: Sequence[_Check]) -> set[int]:
    keys = {key + step for key in layer for step in steps}
    for place, radix, passes, closes in checks:
        digits = ((key, key // place % radix) for key in keys)
        keys = {key - digit * place * closes for key, digit in digits if passes is None or passes(digit)}
    return keys
