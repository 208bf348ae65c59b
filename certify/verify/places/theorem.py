"""Whether a gadget is a unit disk graph at its positions, and whether its drawing is plane. All is exact."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, product
from weakref import WeakKeyDictionary

from certify.statements.gadget import Gadget
from certify.verify.places.drawing import Drawing, Misplacement
from certify.verify.places.plane import crossings, ports_astray

_found: WeakKeyDictionary[Gadget, Misplacement | None] = WeakKeyDictionary()


def misplacement_in(gadget: Gadget) -> Misplacement | None:
    if gadget not in _found:
        drawing, statement = Drawing(gadget), gadget.statement
        faults = _wrong_pairs(gadget, drawing, statement.unit_disk) if statement.unit_disk else iter(())
        if statement.is_planar_as_drawn:
            faults = chain(faults, crossings(drawing), ports_astray(drawing, statement.order))
        _found[gadget] = next(faults, None)
    return _found[gadget]


def _wrong_pairs(gadget: Gadget, drawing: Drawing, distance: Fraction) -> Iterator[Misplacement]:
    """Two points within the distance lie in the same cell of a grid of that width, or in cells that touch."""
    reach = distance * drawing.scale

    def is_near(u: str, v: str) -> bool:
        (a, b), (c, d) = drawing.at[u], drawing.at[v]
        return ((a - c) ** 2 + (b - d) ** 2) * reach.denominator**2 <= reach.numerator**2

    for line in gadget.network.lines:
        if line.tail == line.head or not is_near(line.tail, line.head):
            yield Misplacement("unit_disk", "loop" if line.tail == line.head else "far", (line.tail, line.head))
    cells: dict[tuple[int, int], list[str]] = defaultdict(list)
    for v, (x, y) in drawing.at.items():
        column, row = x // reach, y // reach
        for cell in product(range(column - 1, column + 2), range(row - 1, row + 2)):
            for u in cells.get(cell, ()):
                if u not in drawing.neighbours[v] and is_near(u, v):
                    yield Misplacement("unit_disk", "near", (u, v))
        cells[column, row].append(v)
