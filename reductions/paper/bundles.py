"""PBS instances in which like arcs are a count, not so many objects."""

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import Literal, NamedTuple

from reductions.paper.reduction import require_room
from reductions.problems.pbs import PBS, Arc
from reductions.values import Vertex


class Bundle(NamedTuple):
    """`size` parallel arcs; or a double arc; or a forbidden pair, whose second arc runs from head to tail.

    A subgraph takes an amount of each bundle: from 0 to `size`; 0 or 1; and 1, 0 or -1 for the first arc,
    none, or the second.
    """

    tail: Vertex
    head: Vertex
    weight: int
    size: int = 1
    kind: Literal["plain", "double", "forbidden"] = "plain"
    second_weight: int = 0

    def amounts(self, most: int) -> range:
        return range(-1, 2) if self.kind == "forbidden" else range(min(self.size, most) + 1)

    def flow(self, amount: int) -> int:
        return 2 * amount if self.kind == "double" else amount

    def weight_of(self, amount: int) -> int:
        if amount < 0:
            return self.second_weight
        is_double = self.kind == "double"
        return amount * (self.weight + self.second_weight * is_double)

    def taken(self, arcs: Sequence[int], amount: int) -> Sequence[int]:
        """Which of its arcs make up that amount."""
        return arcs[1:] if amount < 0 else arcs[: self.flow(amount)]

    def amount_in(self, arcs: Sequence[int], subgraph: Container[int]) -> int:
        """How much of it a properly balanced subgraph takes: the inverse of `taken`."""
        if self.kind == "forbidden":
            return (arcs[0] in subgraph) - (arcs[1] in subgraph)
        return sum(arc in subgraph for arc in arcs[: self.size])


def expand(bundles: Sequence[Bundle]) -> tuple[PBS, list[Sequence[int]]]:
    """The instance arc by arc, and the arcs of each bundle."""
    require_room(sum(bundle.size if bundle.kind == "plain" else 2 for bundle in bundles))
    arcs: list[Arc] = []
    spans: list[Sequence[int]] = []
    for u, v, weight, size, kind, second_weight in bundles:
        first = len(arcs)
        arcs += [Arc(u, v, weight)] * size
        if kind != "plain":
            arcs.append(Arc(u, v, second_weight) if kind == "double" else Arc(v, u, second_weight))
        spans.append(range(first, len(arcs)))
    doubles = [span for bundle, span in zip(bundles, spans) if bundle.kind == "double"]
    forbidden = [span for bundle, span in zip(bundles, spans) if bundle.kind == "forbidden"]
    return PBS(arcs, doubles, forbidden), spans


def gather(problem: PBS) -> tuple[list[Bundle], list[Sequence[int]]]:
    """The bundles of an instance, and the arcs of each."""
    arcs, pairs = problem.arcs, [*problem.double_arcs, *problem.forbidden_pairs]
    bundles = [Bundle(*arcs[a], 1, "double", arcs[b].weight) for a, b in problem.double_arcs]
    bundles += [Bundle(*arcs[a], 1, "forbidden", arcs[b].weight) for a, b in problem.forbidden_pairs]
    paired = {i for pair in pairs for i in pair}
    alike: dict[Arc, list[int]] = defaultdict(list)
    for i, arc in enumerate(arcs):
        if i not in paired:
            alike[arc].append(i)
    bundles += [Bundle(*arc, size=len(group)) for arc, group in alike.items()]
    return bundles, [*pairs, *alike.values()]
