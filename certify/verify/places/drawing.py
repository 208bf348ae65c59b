"""A gadget's graph with straight edges, and what can be wrong with it."""

import math
from typing import NamedTuple

from certify.statements.gadget import Gadget
from reductions.errors import TooLargeError

_MOST_DIGITS = 1000


class Misplacement(NamedTuple):
    """| fault | its `vertices` |
    | --- | --- |
    | `far`, `near` | adjacent but too far apart; near enough but not adjacent |
    | `loop` | one vertex, twice |
    | `coincident` | two at one point |
    | `on-edge` | one that lies on an edge, then the ends of that edge. Edges that overlap have such a vertex |
    | `crossing` | the ends of one edge, then those of another |
    | `enclosed` | a port that is not on the outside |
    | `order` | ports that do not lie in this order around the outside |
    """

    claim: str
    fault: str
    vertices: tuple[str, ...]


class Drawing:
    """`at` has the positions times `scale`, which makes them whole. Loops and repeated edges are left out."""

    def __init__(self, gadget: Gadget) -> None:
        self.scale, too_large = 1, 10**_MOST_DIGITS
        for x, y in gadget.positions.values():
            if (scale := math.lcm(self.scale, x.denominator, y.denominator)) >= too_large:
                raise TooLargeError(f"positions: their common denominator has more than {_MOST_DIGITS:,} digits")
            self.scale = scale
        points = ((name, gadget.positions[name]) for name in gadget.network.nodes)
        self.at = {name: (int(x * self.scale), int(y * self.scale)) for name, (x, y) in points}
        self.neighbours: dict[str, dict[str, None]] = {name: {} for name in self.at}
        self.edges: list[tuple[str, str]] = []
        for u, v, *_ in gadget.network.lines:
            if u != v and v not in self.neighbours[u]:
                self.neighbours[u][v] = self.neighbours[v][u] = None
                self.edges.append((u, v))

    def turn(self, u: str, v: str, w: str) -> int:
        """Positive if w lies to the left of the line from u to v, and 0 if it lies on that line."""
        (a, b), (c, d), (e, f) = self.at[u], self.at[v], self.at[w]
        return (c - a) * (f - b) - (d - b) * (e - a)
