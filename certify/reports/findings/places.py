"""What is wrong with the positions of a gadget."""

import math
from fractions import Fraction
from typing import Any

from certify.statements.gadget import Gadget
from certify.verify.places.drawing import Drawing, Misplacement
from certify.verify.places.plane import crossings

_IN_THE_DRAWING = {
    "coincident": "{0} and {1} lie at the same point",
    "on-edge": "{0} lies on the edge {1} - {2}",
    "crossing": "the edges {0} - {1} and {2} - {3} cross",
    "enclosed": "the port {0} is not on the outside",
    "order": "the ports do not lie in the order {all} around the outside",
}


def counterexample(gadget: Gadget, found: Misplacement) -> dict[str, Any]:
    keys: dict[str, Any] = {"claim": found.claim, "fault": found.fault}
    if found.claim == "planar":
        return keys | {"text": f"In the drawing, {_spelled(found)}.", "vertices": list(found.vertices)}
    (u, v), limit = found.vertices, gadget.statement.unit_disk
    square = sum(((a - b) ** 2 for a, b in zip(gadget.positions[u], gadget.positions[v])), Fraction(0))
    text = {
        "far": f"The vertices {u} and {v} are adjacent, but their distance, {_root(square)}, is more than {limit}.",
        "near": f"The vertices {u} and {v} are not adjacent, but their distance, {_root(square)}, is at most {limit}.",
        "loop": f"The vertex {u} has a loop, and a unit disk graph has none.",
    }[found.fault]
    return keys | {"text": text, "pair": [u, v], "adjacent": found.fault != "near", "squared_distance": str(square)}


def notes_on_drawing(gadget: Gadget) -> list[str]:
    """A claim of `planar = true` may have been meant for the positions."""
    statement = gadget.statement
    if not statement.planar or statement.is_planar_as_drawn or gadget.network.nodes.keys() - gadget.positions.keys():
        return []
    advice = 'claim.planar is about the graph, and planar = "drawing" about the positions'
    return [f"{advice}; there, {_spelled(found)}" for found in [next(crossings(Drawing(gadget)), None)] if found]


def _spelled(found: Misplacement) -> str:
    return _IN_THE_DRAWING[found.fault].format(*found.vertices, all=", ".join(found.vertices))


def _root(square: Fraction) -> str:
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return str(root) if root**2 == square else f"sqrt({square})"
