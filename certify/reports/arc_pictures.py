"""Drawings of gadgets for MCPP and PBS."""

from collections.abc import Sequence
from fractions import Fraction

from certify.reports.pictures import Key, Picture, Stroke, arc_strokes
from certify.statements.arc_gadgets import PbsGadget, PostmanGadget
from certify_encodings.cover_system import Covers
from reductions.expressions.affine import spelled


def arc_picture(gadget: PostmanGadget | PbsGadget, caption: str, solution: Sequence[int] | None = None) -> Picture:
    """The solution is the passes of a cover, or the arcs of a subgraph."""
    if isinstance(gadget, PostmanGadget):
        covers = gadget.covers
        picture = _picture(covers, caption) if solution is None else cover_picture(covers, solution, caption)
    else:
        labels = {i: spelled(weight) for i, weight in enumerate(gadget.weights) if weight}
        for name, own in gadget.groups.items():
            for i, arc in enumerate(own):
                port = name if len(own) == 1 else f"{name}[{i}]"
                labels[arc] = f"{port}: {labels[arc]}" if arc in labels else port
        picture = Picture(caption, arc_strokes(gadget.problem, solution, labels))
    if positions := gadget.drawing.get("positions"):
        from certify.reports.placing import places_of  # it needs SciPy

        places, _ = places_of({name: (Fraction(x), Fraction(y)) for name, (x, y) in positions.items()})
        picture = picture._replace(places={name: (1.5 * x, 1.5 * y) for name, (x, y) in places.items()})  # for costs
    picture = picture._replace(labels=gadget.drawing.get("labels", {}))
    taken = "in the subgraph" if isinstance(gadget, PbsGadget) else "passed again"
    keys = [Key("terminal", fill="dark")] * bool(picture.marked)
    keys += [Key("its cost has a parameter", "plain", dashed=True)] * any(own.dashed for own in picture.strokes)
    keys += [Key(taken, "taken")] * any(own.style == "taken" for own in picture.strokes)
    return picture._replace(legend=[f"for all whole numbers `{gadget.ranges}`"] * bool(gadget.ranges.limits), keys=keys)


def _picture(covers: Covers, caption: str) -> Picture:
    strokes = []
    for tail, head, cost, back_cost in covers.links:
        label = spelled(cost)
        if back_cost is not None and back_cost != cost:
            label += f" / {spelled(back_cost)}"
        strokes.append(Stroke(str(tail), str(head), directed=back_cost is None, label=label, dashed=any(cost)))
    return Picture(caption, strokes, list(map(str, covers.terminals)))


def cover_picture(covers: Covers, point: Sequence[int], caption: str) -> Picture:
    """Each link points the way that it is passed, and one that is passed more than once stands out."""
    strokes = []
    for link, on, back in zip(covers.links, point[::2], point[1::2]):
        style = "taken" if on + back > 1 else "plain"
        forwards = link.tail, link.head, link.cost, on
        backwards = link.head, link.tail, link.back_cost or {}, back
        for u, v, cost, passes in (forwards, backwards):
            if passes:
                label = spelled(cost) + (f" \N{MULTIPLICATION SIGN}{passes}" if passes > 1 else "")
                strokes.append(Stroke(str(u), str(v), label=label, style=style, dashed=any(cost)))
    notes = {str(v): f"{amount:+}" for v, amount in zip(covers.terminals, covers.imbalance(point)) if amount}
    return Picture(caption, strokes, list(map(str, covers.terminals)), notes=notes)
