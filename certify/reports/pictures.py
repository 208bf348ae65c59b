"""What a drawing of a small graph shows, as plain data."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from reductions.problems.graphs import Graph, MulticoloredGraph
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS

# The colours of Okabe and Ito, which most colour-blind readers can tell apart.
PALETTE = {
    "orange": "e69f00",
    "sky": "56b4e9",
    "green": "009e73",
    "pink": "cc79a7",
    "yellow": "f0e442",
    "navy": "0072b2",
    "rust": "d55e00",
    "grey": "999999",
}


class Stroke(NamedTuple):
    tail: str
    head: str
    directed: bool = True
    label: str = ""
    style: str = "plain"  # or taken, faded, other, or a colour of the palette
    dashed: bool = False


class Key(NamedTuple):
    """A symbol in the legend: a line if it has a `style`, and otherwise a vertex."""

    meaning: str
    style: str = ""
    dashed: bool = False
    fill: str = "white"  # or dark, as a vertex that is marked
    is_box: bool = False
    is_ringed: bool = False

    @property
    def stroke(self) -> Stroke:
        return Stroke("", "", False, "", self.style, self.dashed)


class Picture(NamedTuple):
    caption: str
    strokes: Sequence[Stroke]
    marked: Sequence[str] = ()  # drawn filled
    places: Mapping[str, Sequence[float]] = {}  # a link is about 1 long, and y is up
    labels: Mapping[str, str] = {}  # in place of a vertex's name, as a gadget's `labels` are
    notes: Mapping[str, str] = {}  # beside a vertex
    fills: Mapping[str, str] = {}  # for all vertices or none: white, taken, or a colour of the palette
    boxes: Sequence[str] = ()  # drawn as squares
    ringed: Sequence[str] = ()  # the ports, in their order around the outside
    legend: Sequence[str] = ()  # lines under the drawing; backquotes mark expressions
    keys: Sequence[Key] = ()
    disk_radius: float = 0  # of a circle round each vertex

    @property
    def vertices(self) -> list[str]:
        ends = (end for stroke in self.strokes for end in stroke[:2])
        return list(dict.fromkeys([*self.fills, *self.marked, *ends, *self.places]))


def arc_strokes(
    problem: PBS, taken: Collection[int] | None = None, labels: Mapping[int, str] | None = None
) -> list[Stroke]:
    names = {i: str(arc.weight) for i, arc in enumerate(problem.arcs) if arc.weight}
    for word, pairs in (("double", problem.double_arcs), ("forbidden", problem.forbidden_pairs)):
        names |= {a: f"{names.get(a, '')} {word}".strip() for a, _ in pairs}
    names |= labels or {}
    styles = ["plain" if taken is None else "taken" if i in taken else "faded" for i in range(len(problem.arcs))]
    return [Stroke(str(u), str(v), True, names.get(i, ""), styles[i]) for i, (u, v, _) in enumerate(problem.arcs)]


def edge_strokes(edges: Iterable[Sequence[object]], style: str = "plain") -> list[Stroke]:
    return [Stroke(str(u), str(v), False, "", style) for u, v in edges]


def pictures_of(instance: object, caption: str) -> list[Picture]:
    """Plain drawings of the graphs in a case."""
    if isinstance(instance, tuple):
        return [picture for part in instance for picture in pictures_of(part, caption)]
    if isinstance(instance, MulticoloredGraph):
        parts = enumerate(instance.parts)
        places = {str(v): (1.5 * i, j + 0.3 * (i % 2)) for i, part in parts for j, v in enumerate(part)}
        return [Picture(caption, edge_strokes(instance.edges), places=places)]
    if isinstance(instance, Graph):
        return [Picture(caption, edge_strokes(instance.edges))]
    if isinstance(instance, MixedGraph):
        strokes = [
            Stroke(str(x.tail), str(x.head), x.back_cost is None, str(instance.amount(x.cost))) for x in instance.links
        ]
        return [Picture(caption, strokes)]
    return [Picture(caption, arc_strokes(instance))] if isinstance(instance, PBS) else []
