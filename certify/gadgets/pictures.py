"""Drawings of a gadget for any problem: as it is, with a solution, or with an obstruction to planarity."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from certify.gadgets.planarity import HUB, Obstruction
from certify.gadgets.wording import spelled_label
from certify.reports.pictures import PALETTE, Picture, Stroke
from reductions.problems.network import Label, Line, Network, Node, Solution
from reductions.values import primed

_MOST_NAMED = 80  # nodes; in a larger drawing only the ports have their names


def gadget_picture(
    network: Network,
    palette: str,
    caption: str,
    solution: Solution | None = None,
    state: Mapping[str, Label] | None = None,
    order: Sequence[str] | None = None,
) -> Picture:
    """`order` is that of the ports around the outside, and `state` is written beside them."""

    def tone(variable: int | None) -> str | None:
        if solution is None or variable is None:
            return None
        position = solution[variable]
        return list(PALETTE)[position % len(PALETTE)] if palette != "chosen" else "taken" if position else "faded"

    def stroke(line: Line) -> Stroke:
        return Stroke(
            line.tail, line.head, line.is_directed, line.label, tone(line.variable) or "plain", line.is_dashed
        )

    def fill(node: Node) -> str:
        own = tone(node.variable) or "white"
        return "white" if own == "faded" else own

    notes = {name: node.label for name, node in network.nodes.items() if node.label}
    for name, node in network.nodes.items():
        if palette == "values" and node.variable is not None and solution:
            notes[name] = f"= {spelled_label(network.variables[node.variable].values[solution[node.variable]])}"
    for port, value in (state or {}).items():
        notes[port] = f"= {spelled_label(value)}"
    is_large = len(network.nodes) > _MOST_NAMED
    return Picture(
        caption,
        list(map(stroke, network.lines)),
        labels={name: "" for name in network.nodes if is_large and name not in network.ports},
        notes=notes,
        fills={name: fill(node) for name, node in network.nodes.items()},
        boxes=[name for name, node in network.nodes.items() if node.is_box],
        ringed=list(network.ports if order is None else order),
    )


def obstruction_picture(network: Network, caption: str, obstruction: Obstruction) -> Picture:
    """The paths stand out. Where they run outside the gadget, they are dashed."""
    plain, outside = gadget_picture(network, "chosen", caption), primed("outside", network.nodes)
    paths = [[outside if vertex == HUB else str(vertex) for vertex in path] for path in obstruction.paths]
    steps = {frozenset(step): step for path in paths for step in pairwise(path)}
    strokes = []
    for stroke in plain.strokes:
        is_used = steps.pop(frozenset((stroke.tail, stroke.head)), None)
        strokes.append(Stroke(stroke.tail, stroke.head, False, "", "taken" if is_used else "faded"))
    strokes += [Stroke(tail, head, False, "", "other", dashed=True) for tail, head in steps.values()]
    fills = dict(plain.fills) | ({outside: "white"} if any(outside in path for path in paths) else {})
    fills |= {corner: "taken" for path in paths for corner in (path[0], path[-1])}
    return plain._replace(strokes=strokes, fills=fills, notes={})
