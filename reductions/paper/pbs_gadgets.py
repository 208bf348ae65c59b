"""The Duplication, Choice and Checksum gadgets (Section 2.1).

Each is described by pieces: an opening, pieces that repeat, and a closing. The proof of Proposition 1 for
all sizes is an induction over this same description.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from reductions.errors import InputError
from reductions.problems.pbs import PBS, Arc
from reductions.values import Vertex

TIP = "tip"
"""Stands for the last vertex of the piece before."""


class Piece(NamedTuple):
    """A path. Its second arc, or its only one, belongs to the group of ports `port`."""

    path: tuple[str, ...] = ()
    port: str | None = None

    @property
    def port_arc(self) -> int:
        return min(1, len(self.path) - 2)


class Design(NamedTuple):
    """`hubs` are shared by all pieces; every other vertex is new in each copy of a piece."""

    hubs: tuple[str, ...]
    opening: Piece
    repeated: tuple[Piece, ...]
    closing: Piece = Piece()


DUPLICATION = Design(("x",), Piece(("x", "y"), "input"), (Piece((TIP, "u", "v"), "output"),), Piece((TIP, "x")))
CHOICE = Design(("w", "z"), Piece(("w", "x", "y", "z"), "input"), (Piece(("z", "u", "v", "w"), "output"),))
CHECKSUM = Design(("w", "z"), Piece(), (Piece(("w", "x", "y", "z"), "left"), Piece(("z", "u", "v", "w"), "right")))


@dataclass(frozen=True)
class PortedPBS:
    """A PBS instance with named groups of input and output arcs."""

    problem: PBS
    ports: Mapping[str, Sequence[int]]
    hubs: Sequence[str] = field(default=(), repr=False)
    follows: Sequence[int | None] = field(default=(), repr=False)  # for each arc, the port that it is taken with

    def subgraph(self, ports: Collection[int]) -> list[int]:
        """The arcs that are taken with these ports."""
        return [arc for arc, port in enumerate(self.follows) if port in ports]


def build(design: Design, *sizes: int) -> PortedPBS:
    """The opening, then as many copies of each repeated piece as its size says, then the closing."""
    if any(type(size) is not int or size < 0 for size in sizes):
        raise InputError(f"the size of a gadget must be a whole number, not {sizes}")
    copies = [(piece, str(i)) for piece, size in zip(design.repeated, sizes) for i in range(1, size + 1)]
    ports: dict[str, list[int]] = {piece.port: [] for piece in (design.opening, *design.repeated) if piece.port}
    arcs: list[Arc] = []
    follows: list[int | None] = []

    def vertex(name: str, index: str) -> Vertex:
        if name == TIP:
            return arcs[-1].head
        return name if name in design.hubs else name + index

    for piece, index in [(design.opening, ""), *copies, (design.closing, "")]:
        path = [vertex(name, index) for name in piece.path]
        if piece.port:
            ports[piece.port].append(len(arcs) + piece.port_arc)
        for u, v in pairwise(path):
            arcs.append(Arc(u, v))
            # A piece without a port goes with the opening.
            follows.append(ports[piece.port][-1] if piece.port else follows[0])
    return PortedPBS(PBS(arcs), ports, design.hubs, follows)


def duplication(t: int) -> PortedPBS:
    """One cycle through the input arc and t output arcs: all are taken, or none."""
    return build(DUPLICATION, t)


def choice(t: int) -> PortedPBS:
    """The input arc is taken with exactly one of t output arcs. With t = 0 it cannot be taken."""
    return build(CHOICE, t)


def checksum(t_left: int, t_right: int) -> PortedPBS:
    """As many left input arcs are taken as right ones."""
    return build(CHECKSUM, t_left, t_right)
