"""Whether a drawing with straight edges is plane, with the ports in order around its outside.

docs/theorems.md has the argument, under "The drawing".
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from certify.verify.places.drawing import Drawing, Misplacement


def crossings(drawing: Drawing) -> Iterator[Misplacement]:
    at, turn = drawing.at, drawing.turn
    vertices = sorted(at, key=at.__getitem__)  # from left to right, and then upwards
    for u, v in pairwise(vertices):
        if at[u] == at[v]:
            yield Misplacement("planar", "coincident", (u, v))
    points = [at[v] for v in vertices]
    spans = sorted((min(at[u], at[v]), max(at[u], at[v]), u, v) for u, v in drawing.edges)
    for first, last, u, v in spans:
        for w in vertices[bisect_right(points, first) : bisect_left(points, last)]:
            if not turn(u, v, w):
                yield Misplacement("planar", "on-edge", (w, u, v))
    firsts = [first for first, *_ in spans]
    for i, (_, last, u, v) in enumerate(spans):
        for _, _, s, t in spans[i + 1 : bisect_left(firsts, last)]:
            if turn(u, v, s) * turn(u, v, t) < 0 and turn(s, t, u) * turn(s, t, v) < 0:
                yield Misplacement("planar", "crossing", (u, v, s, t))


def ports_astray(drawing: Drawing, order: Sequence[str]) -> Iterator[Misplacement]:
    """Of a drawing without crossings."""
    component_of = _components(drawing)
    walks = {leftmost: _outer_walk(drawing, leftmost) for leftmost in dict.fromkeys(component_of.values())}
    ports_in: dict[str, list[str]] = {}
    for port in order:
        ports_in.setdefault(own := component_of[port], []).append(port)
        others = (walk for leftmost, walk in walks.items() if leftmost != own)
        if port not in walks[own] or any(_encloses(drawing, walk, port) for walk in others):
            yield Misplacement("planar", "enclosed", (port,))
    ways = (all(_meets_in_order(walks[own][::way], ports) for own, ports in ports_in.items()) for way in (1, -1))
    if not any(ways) or any(_alternate(order, *pair) for pair in combinations(ports_in.values(), 2)):
        yield Misplacement("planar", "order", tuple(order))


def _components(drawing: Drawing) -> dict[str, str]:
    """For each vertex, the lowest of the leftmost vertices of its component."""
    component_of: dict[str, str] = {}
    for leftmost in sorted(drawing.at, key=drawing.at.__getitem__):
        waiting = [leftmost]
        while waiting:
            if (vertex := waiting.pop()) not in component_of:
                component_of[vertex] = leftmost
                waiting += drawing.neighbours[vertex]
    return component_of


def _outer_walk(drawing: Drawing, leftmost: str) -> list[str]:
    """The vertices that a walk around a component meets, anticlockwise. It comes in from the left."""
    if not drawing.neighbours[leftmost]:
        return [leftmost]
    around: dict[str, list[str]] = {}

    def anticlockwise(u: str) -> list[str]:
        if u not in around:
            around[u] = sorted(drawing.neighbours[u], key=lambda v: _angle(drawing, u, v))
        return around[u]

    first = u, v = leftmost, anticlockwise(leftmost)[0]
    walk: list[str] = []
    while not walk or (u, v) != first:
        walk.append(u)
        choices = anticlockwise(v)
        u, v = v, choices[(choices.index(u) + 1) % len(choices)]
    return walk


def _angle(drawing: Drawing, u: str, v: str) -> Fraction:
    """A number that grows with the angle of the edge from u to v, anticlockwise from straight down."""
    x, y = (far - near for near, far in zip(drawing.at[u], drawing.at[v]))
    rise = Fraction(y, abs(x) + abs(y))
    return rise if x >= 0 else 2 - rise


def _encloses(drawing: Drawing, walk: list[str], vertex: str) -> bool:
    """Whether a ray from the vertex to the right crosses the closed walk an odd number of times."""
    height, crossed = drawing.at[vertex][1], 0
    for edge in pairwise(walk + walk[:1]):
        low, high = sorted(edge, key=lambda end: drawing.at[end][1])
        crossed += drawing.at[low][1] <= height < drawing.at[high][1] and drawing.turn(low, high, vertex) > 0
    return crossed % 2 == 1


def _meets_in_order(walk: list[str], ports: list[str]) -> bool:
    """In one round, from some visit of the first port."""
    rounds = (iter(walk[i:] + walk[:i]) for i, vertex in enumerate(walk) if vertex == ports[0])
    return any(all(port in rest for port in ports) for rest in rounds)


def _alternate(order: Sequence[str], first: list[str], second: list[str]) -> bool:
    """Whether ports of the two components come as a, b, a, b."""
    sides = [port in first for port in order if port in first or port in second]
    return sum(a != b for a, b in pairwise(sides)) > 2
