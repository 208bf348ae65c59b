"""Drawings of a gadget for any problem: as it is, with a solution, or with an obstruction to planarity."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from certify.reports.pictures import PALETTE, Key, Picture, Stroke
from certify.reports.svg import svg
from certify.reports.theorems import settings_of
from certify.statements.gadget import Gadget
from certify.verify.places.drawing import Misplacement
from certify.verify.table.planarity import HUB, Obstruction
from reductions.problems.network import Label, Line, Node, Solution
from reductions.values import primed

_MOST_NAMED = 80  # nodes; in a larger drawing only the ports have their names
_MOST_DRAWN = 2_000  # nodes without a position; the memory for a layout is quadratic
_LARGEST_DISK = Fraction(30)
_document = lru_cache(maxsize=1)(Gadget.document)  # a gadget is drawn in many states


def gadget_picture(
    gadget: Gadget, caption: str, solution: Solution | None = None, state: Sequence[int] | None = None
) -> Picture:
    """The state is written beside the ports. The legend has what the graph does not show."""
    if max(len(gadget.network.nodes) - len(gadget.positions), len(gadget.network.lines) // 10) > _MOST_DRAWN:
        ports = [name for name in gadget.statement.order if name in gadget.network.nodes][:_MOST_NAMED]
        legend = [f"only the ports are drawn, of {len(gadget.network.nodes):,} vertices"]
        return Picture(caption, [], fills=dict.fromkeys(ports, "white"), ringed=ports, legend=legend)
    network, palette, document = gadget.network, gadget.problem.palette, _document(gadget)

    def tone(variable: int | None) -> str | None:
        if solution is None or variable is None:
            return None
        position = solution[variable]
        return list(PALETTE)[position % len(PALETTE)] if palette != "chosen" else "taken" if position else "faded"

    def stroke(line: Line) -> Stroke:
        style, label = tone(line.variable) or "plain", line.label
        if solution and style in PALETTE and line.variable is not None:
            label = label or _label(network.variables[line.variable].values[solution[line.variable]])
        return Stroke(line.tail, line.head, line.is_directed, label, style, line.is_dashed)

    def fill(node: Node) -> str:
        own = tone(node.variable) or "white"
        return "white" if own == "faded" else own

    is_large = len(network.nodes) > _MOST_NAMED
    notes = {name: node.label for name, node in network.nodes.items() if node.label}
    for name, node in network.nodes.items():
        if palette != "chosen" and node.variable is not None and solution and not is_large:  # for black and white
            notes[name] = _label(network.variables[node.variable].values[solution[node.variable]])
    for port, value in ({} if state is None else network.named_state(state)).items():
        notes[port] = f"= {_label(value)}"
    for name, value in document.get("fixed", {}).items():
        notes[name] = ", ".join(filter(None, [network.nodes.get(name, Node(None)).label, f"fixed to {_label(value)}"]))
    legend = [line.removeprefix("the condition ").removeprefix("the ") for line in settings_of(document)]
    if gadget.problem.weighs == "vertices" and any(node.label for node in network.nodes.values()):
        legend.append("a number beside a vertex is its weight")
    places, factor = dict[str, tuple[float, float]](), Fraction(0)
    if gadget.positions:
        from certify.reports.placing import places_of  # it needs SciPy

        places, factor = places_of(gadget.positions)
    picture = Picture(
        caption,
        list(map(stroke, network.lines)),
        places=places,
        labels={name: "" for name in network.nodes if is_large and name not in network.ports} | gadget.labels,
        notes={name: note for name, note in notes.items() if name in network.nodes},
        legend=legend,
        fills={name: fill(node) for name, node in network.nodes.items()},
        boxes=[name for name, node in network.nodes.items() if node.is_box],
        ringed=list(gadget.statement.order),
        disk_radius=float(min(factor * (gadget.statement.unit_disk or 0) / 2, _LARGEST_DISK)),
    )
    return picture._replace(keys=list(_keys(gadget, picture)))


def _keys(gadget: Gadget, picture: Picture) -> Iterator[Key]:
    problem, rules = gadget.problem, gadget.reconfiguration
    has_clauses, styles = "clauses" in problem.keys, {stroke.style for stroke in picture.strokes}
    if set(picture.ringed) & picture.fills.keys():
        yield Key("port", is_ringed=True)
    if picture.boxes:
        yield Key("clause" if has_clauses else "condition or term", is_box=True)
    if has_clauses and any(stroke.dashed for stroke in picture.strokes):
        yield Key("negated", "plain", dashed=True)
    filled = {name in picture.boxes for name, fill in picture.fills.items() if fill == "taken"}
    if False in filled:
        chosen = "in the set" if problem.weighs == "vertices" else "true" if has_clauses else "value 1"
        yield Key("token" if rules and rules.tokens is not None else chosen, fill="taken")
    if True in filled:
        yield Key("satisfied", fill="taken", is_box=True)
    if "taken" in styles:
        yield Key("cut" if problem.objective == "max" else "used", "taken")
    if "colors" in problem.keys:
        for number, name in enumerate(PALETTE if _document(gadget)["colors"] <= len(PALETTE) else ()):
            yield from [Key(f"colour {number}", fill=name)] * (name in picture.fills.values())
            yield from [Key(f"colour {number}", name)] * (name in styles)


def misplacement_picture(gadget: Gadget, caption: str, found: Misplacement) -> Picture:
    """The vertices that are named stand out, with the edges between them."""
    plain, named = gadget_picture(gadget, caption), found.vertices
    pairs = {frozenset(named[-2:]), frozenset(named[:2] if found.fault == "crossing" else ())}
    pairs = pairs if found.fault in ("far", "loop", "crossing", "on-edge") else set()
    strokes = [own._replace(style="taken" if frozenset(own[:2]) in pairs else "plain") for own in plain.strokes]
    keys = [*plain.keys, Key("at fault", fill="taken")]
    if found.fault == "near":
        strokes.append(Stroke(named[0], named[1], False, "", "other"))
        keys.append(Key("missing", "other"))
    return plain._replace(strokes=strokes, fills={**plain.fills, **dict.fromkeys(named, "taken")}, keys=keys)


def obstruction_picture(gadget: Gadget, caption: str, obstruction: Obstruction) -> Picture:
    """The paths stand out. Where they run outside the gadget, they are dashed."""
    plain, outside = gadget_picture(gadget, caption), primed("outside", gadget.network.nodes)
    paths = [[outside if vertex == HUB else str(vertex) for vertex in path] for path in obstruction.paths]
    steps = {frozenset(step): step for path in paths for step in pairwise(path)}
    strokes = []
    for stroke in plain.strokes:
        is_used = steps.pop(frozenset((stroke.tail, stroke.head)), None)
        strokes.append(Stroke(stroke.tail, stroke.head, False, "", "taken" if is_used else "faded"))
    strokes += [Stroke(tail, head, False, "", "other", dashed=True) for tail, head in steps.values()]
    fills = dict(plain.fills) | ({outside: "white"} if any(outside in path for path in paths) else {})
    fills |= {corner: "taken" for path in paths for corner in (path[0], path[-1])}
    keys = [key for key in plain.keys if not key.dashed] + [Key("corner", fill="taken"), Key("path", "taken")]
    keys += [Key("path outside", "other", dashed=True)] * bool(steps)
    return plain._replace(strokes=strokes, fills=fills, notes={}, keys=keys)


def gadget_svg(gadget: Gadget) -> str:
    return svg(gadget_picture(gadget, "The gadget. Its ports are ringed."))


def _label(value: Label) -> str:
    return "null" if value is None else str(value)
