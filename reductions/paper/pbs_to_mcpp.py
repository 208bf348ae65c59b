"""Theorem 3: from PBS, in the form that Theorem 2 gives it, to MCPP."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from reductions.errors import InputError
from reductions.paper import mcpp_gadgets
from reductions.paper.mcpp_gadgets import GadgetLink
from reductions.paper.reduction import Origin, Reduction, require_room
from reductions.problems.connectivity import strong_components
from reductions.problems.decompositions import Bags, bags_of, path_width
from reductions.problems.graphs import underlying
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.problems.pbs import PBS
from reductions.problems.tours import Tour, require_valid
from reductions.values import Vertex, require_type


class Placed(NamedTuple):
    """A gadget between two vertices: each of its links with the path that it has become."""

    paths: list[tuple[GadgetLink, list[Vertex]]]

    @property
    def bags(self) -> Iterator[list[Vertex]]:
        corners = [end for _, path in self.paths for end in (path[0], path[-1])]
        return (corners + list(step) for _, path in self.paths for step in pairwise(path))


def heavy_weight(m1: int) -> int:
    return m1 + 3


def threshold(m1: int, m2: int, heavy: int) -> int:
    """W, the cost of the tour in which every gadget is passive."""
    return (3 * m1 + 2 * m2 + 5) * heavy + 3 * m1 + 5


def require_form(problem: PBS) -> None:
    require_type(problem, PBS)
    negative = [i for i, arc in enumerate(problem.arcs) if arc.weight == -1]
    others = [i for i, arc in enumerate(problem.arcs) if arc.weight not in (0, -1)]
    if problem.forbidden_pairs:
        cause = f"there must be no forbidden pairs, but {problem.forbidden_pairs[0]} is one"
    elif others:
        cause = f"every weight must be 0 or -1, but arc {others[0]} has weight {problem.arcs[others[0]].weight}"
    elif len(negative) != 1:
        cause = f"exactly one arc must have weight -1, but {len(negative)} have"
    elif any(negative[0] in pair for pair in problem.double_arcs):
        cause = f"the arc of weight -1 must not be in a double arc, but arc {negative[0]} is"
    else:
        return
    raise InputError(f"not in the form of Theorem 3: {cause}")


def place(gadget: Sequence[GadgetLink], u: Vertex, v: Vertex, length: int, fresh: Iterator[Vertex]) -> Placed:
    """Each heavy link becomes a path of `length` links."""
    vertex: dict[str, Vertex] = defaultdict(fresh.__next__, u=u, v=v)
    return Placed(
        [
            (link, [vertex[link.tail], *(next(fresh) for _ in range(length - 1) if link.heavy), vertex[link.head]])
            for link in gadget
        ]
    )


def pbs_to_mcpp(problem: PBS, *, unit: bool = False, bags: Bags | None = None) -> Reduction[MixedGraph]:
    """A graph whose best tour costs W - 1 if the problem has a solution, and W if not.

    With `unit`, heavy links become paths, and the graph is simple and has unit weights. Given `bags`, a path
    decomposition of the problem, that of the image is at most 4 wider.

    >>> pbs_to_mcpp(PBS([("u", "v", -1), ("v", "u", 0)])).threshold
    40

    Raises:
        InputError: the problem is not in the theorem's form.
        TooLargeError: the image would be past the limit; with `unit` its size is quadratic.
    """
    require_form(problem)
    doubled = {arc for pair in problem.double_arcs for arc in pair}
    singles: dict[tuple[int, ...], str] = {
        (i,): "negative-arc" if arc.weight else "zero-arc" for i, arc in enumerate(problem.arcs) if i not in doubled
    }
    kinds = singles | dict.fromkeys(problem.double_arcs, "double-arc")
    m1, m2 = len(singles) - 1, len(problem.double_arcs)
    heavy = heavy_weight(m1)
    length = heavy if unit else 1
    size = sum(length if link.heavy else 1 for kind in kinds.values() for link in mcpp_gadgets.GADGETS[kind])
    require_room(size, "; keep the heavy links instead" if unit else "")
    if loops := [
        i for (i,), kind in singles.items() if unit and kind == "zero-arc" and len(set(problem.arcs[i][:2])) == 1
    ]:
        raise InputError(f"arc {loops[0]} is a loop of weight 0, whose gadget is no simple graph; remove it")

    name, bags = _connected(problem, bags)
    fresh = (label for i in count() if (label := f"g{i}") not in name)
    ends = {arcs: (name[problem.arcs[arcs[0]].tail], name[problem.arcs[arcs[0]].head]) for arcs in kinds}
    placed = {arcs: place(mcpp_gadgets.GADGETS[kind], *ends[arcs], length, fresh) for arcs, kind in kinds.items()}
    links = [(arcs, link, step) for arcs in placed for link, path in placed[arcs].paths for step in pairwise(path)]
    links.sort(key=lambda item: not item[1].is_edge)
    costed = [(*step, heavy if link.heavy and not unit else 1) for _, link, step in links]
    edges = sum(link.is_edge for _, link, _ in links)
    image = MixedGraph(costed[:edges], costed[edges:])

    def forward(subgraph: Collection[int]) -> Tour:
        problem.require_balanced(subgraph)
        taken = set(subgraph)
        flows = (link.active if arcs[0] in taken else link.passive for arcs, link, _ in links)
        return [(max(flow, 0), max(-flow, 0)) for flow in flows]

    def backward(tour: Tour) -> list[int]:
        require_valid(image, tour)
        active: set[int] = set()
        for (arcs, link, _), (on, back) in zip(links, tour):
            if on - back not in (link.passive, link.active):
                raise InputError(f"the gadget of arc {arcs[0]} is neither passive nor active in this tour")
            if on - back != link.passive:
                active.update(arcs)
        return sorted(active)

    origin = {arcs: Origin("Gadget", problem.arcs[arcs[0]][:2]) for arcs in kinds}
    wider = list(_with_gadgets(bags, [(ends[arcs], placed[arcs]) for arcs in kinds]))
    width = path_width(underlying(image), wider)
    return Reduction(
        image, [origin[arcs] for arcs, _, _ in links], forward, backward, wider, width, threshold(m1, m2, heavy), heavy
    )


def _connected(problem: PBS, bags: Bags | None) -> tuple[dict[Vertex, Vertex], Bags]:
    """New names that hang each component on the one before by a shared vertex, and the bags under them.

    A component balances on its own, so the solutions, M and W stay as they are. Sharing a vertex of the last
    bag of one with the first bag of the next keeps the width too.
    """
    graph = underlying(problem)
    bags = bags_of(graph, graph.vertices) if bags is None else bags
    path_width(graph, bags)
    component = strong_components((Link(0, u, v, 0, 0) for u, v, _ in problem.arcs), ignore_directions=True)
    own_bags: dict[Vertex, list[list[Vertex]]] = defaultdict(list)
    for bag in bags:
        for root in dict.fromkeys(component[v] for v in bag):
            own_bags[root].append([v for v in bag if component[v] == root])
    name = {v: v for v in problem.vertices}
    for before, after in pairwise(own_bags.values()):
        name[after[0][0]] = name[before[-1][0]]
    return name, [[name[v] for v in bag] for own in own_bags.values() for bag in own]


def _with_gadgets(bags: Bags, gadgets: list[tuple[tuple[Vertex, Vertex], Placed]]) -> Iterator[list[Vertex]]:
    """Lemma 8: a gadget's bags go, with the first bag that holds both its ends, right after that bag."""
    first: dict[Vertex, int] = {}
    for i, bag in enumerate(bags):
        for vertex in bag:
            first.setdefault(vertex, i)
    hosted: dict[int, list[Placed]] = defaultdict(list)
    for (u, v), gadget in gadgets:
        hosted[max(first[u], first[v])].append(gadget)
    for i, bag in enumerate(bags):
        yield list(bag)
        for gadget in hosted[i]:
            yield from (list(dict.fromkeys([*bag, *inner])) for inner in gadget.bags)
