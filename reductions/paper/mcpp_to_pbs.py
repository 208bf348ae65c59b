"""Section 5: a first tour (Lemma 4), and from comp-MCPP to PBS (Lemmas 5 and 6), with integer costs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from reductions.errors import InputError
from reductions.paper.bundles import Bundle, expand
from reductions.paper.reduction import Origin, Reduction
from reductions.problems.connectivity import require_tour
from reductions.problems.mixed_graph import Link, MixedGraph, Move
from reductions.problems.pbs import PBS
from reductions.problems.tours import Tour, moves_from, quick_tour, require_valid, tour_of
from reductions.values import Vertex, require_type


def first_tour(graph: MixedGraph) -> Tour:
    """Lemma 4: a closed walk through each link, which uses no link more than m + 1 times in all.

    Open routes and optional links are outside the lemma, and get another tour.

    Raises:
        NoTourError: the graph is not strongly connected.
    """
    require_type(graph, MixedGraph)
    require_tour(graph)
    if graph.end is not None or not all(link.required for link in graph.links):
        return quick_tour(graph)
    moves, walk = moves_from(graph), []
    for i, link in enumerate(graph.links):
        way_back = _path(moves, link.head, link.tail) if link.back_cost is None else [(i, 1)]
        walk += [(i, 0), *way_back]
    return tour_of(graph, walk)


def _path(moves: dict[Vertex, list[tuple[Vertex, Move]]], source: Vertex, target: Vertex) -> list[Move]:
    """A path with the fewest moves."""
    paths: dict[Vertex, list[Move]] = {source: []}
    reached = [source]
    for vertex in reached:
        if target in paths:
            break
        for other, move in moves[vertex]:
            if other not in paths:
                paths[other] = [*paths[vertex], move]
                reached.append(other)
    return paths[target]


class Change(NamedTuple):
    """A bundle, and what one of it does to the passes from u to v and from v to u."""

    bundle: Bundle
    on: int = 0
    back: int = 0

    def effect(self, amount: int) -> tuple[int, int]:
        """The second arc of a forbidden pair does to the other direction what the first does to its own."""
        return (self.back, self.on) if amount < 0 else (amount * self.on, amount * self.back)

    def amount_towards(self, target: tuple[int, int], on_wanted: int, back_wanted: int) -> int:
        """How much to take, if the link is to end with the passes `target` and these changes are still wanted."""
        if self.bundle.kind == "plain":
            wanted = on_wanted * self.on + back_wanted * self.back
            return max(0, min(self.bundle.size, wanted))
        # A pair is needed only to give up the last pass in one direction.
        for amount in self.bundle.amounts(1):
            if any(step < 0 and passes == 0 for step, passes in zip(self.effect(amount), target)):
                return amount
        return 0


# In the three gadgets a pass from u to v costs c, one from v to u costs d, and the tour has t and s of them.


def arc_gadget(u: Vertex, v: Vertex, c: int, t: int, most: int) -> list[Change]:
    return [Change(Bundle(v, u, -c, t - 1), on=-1), Change(Bundle(u, v, c, most - t), on=1)]


def one_way_edge_gadget(u: Vertex, v: Vertex, c: int, d: int, t: int, most: int) -> list[Change]:
    turn_round = Change(Bundle(v, u, 0, 1, "double", d - c), on=-1, back=1)
    return [turn_round, *arc_gadget(u, v, c, t, most), Change(Bundle(v, u, d, most - 1), back=1)]


def two_way_edge_gadget(u: Vertex, v: Vertex, c: int, d: int, t: int, s: int, most: int) -> list[Change]:
    """The paper takes t = s = 1. Beyond that, arcs that remove passes make the better tour a solution."""
    drop_one_way = Change(Bundle(u, v, -d, 1, "forbidden", -c), back=-1)
    return [drop_one_way, *arc_gadget(u, v, c, t, most), *_mirrored(arc_gadget(v, u, d, s, most))]


def _mirrored(changes: list[Change]) -> list[Change]:
    return [Change(bundle, back, on) for bundle, on, back in changes]


def change_gadget(link: Link, on: int, back: int, most: int) -> list[Change]:
    """The paper's D_uv, for a link that the tour passes `on` times forwards and `back` times backwards."""
    u, v, c, d = link.tail, link.head, link.cost, link.back_cost
    if not link.required:  # as if it had one more pass each way, which must stay
        backwards = [] if d is None else _mirrored(arc_gadget(v, u, d, back + 1, most + 1))
        return arc_gadget(u, v, c, on + 1, most + 1) + backwards
    if d is None:
        return arc_gadget(u, v, c, on, most)
    if not back:
        return one_way_edge_gadget(u, v, c, d, on, most)
    if not on:
        return _mirrored(one_way_edge_gadget(v, u, d, c, back, most))
    return two_way_edge_gadget(u, v, c, d, on, back, most)


class Changes:
    """The paper's D for a graph and a tour, with its parallel arcs as counts."""

    def __init__(self, graph: MixedGraph, tour: Tour) -> None:
        require_valid(graph, tour)
        self.tour = tour
        # With unit costs M is the tour's cost. With any costs some best tour passes no link more than
        # r + 2 times, where r links are required.
        unit = all(link.cost == 1 and link.back_cost in (1, None) for link in graph.links)
        self.most = sum(map(sum, tour)) + (0 if unit else 2)
        self.changes: list[tuple[int, Change]] = []  # each with the position of its link
        for i, (link, (on, back)) in enumerate(zip(graph.links, tour)):
            self.changes += [(i, change) for change in change_gadget(link, on, back, self.most) if change.bundle.size]
        self.bundles = [change.bundle for _, change in self.changes]

    def applied(self, amounts: Sequence[int]) -> Tour:
        """The tour after taking these amounts of the bundles."""
        tour = list(self.tour)
        for (i, change), amount in zip(self.changes, amounts):
            on, back = change.effect(amount)
            tour[i] = tour[i][0] + on, tour[i][1] + back
        return tour

    def towards(self, target: Tour) -> list[int]:
        """The amounts that turn the tour into another."""
        wanted = [(new[0] - old[0], new[1] - old[1]) for old, new in zip(self.tour, target)]
        amounts = []
        for i, change in self.changes:
            amount = change.amount_towards(target[i], *wanted[i])
            on, back = change.effect(amount)
            wanted[i] = wanted[i][0] - on, wanted[i][1] - back
            amounts.append(amount)
        if any(on or back for on, back in wanted):
            raise InputError(f"the tour passes a link more than M = {self.most} times")
        return amounts


def mcpp_to_pbs(graph: MixedGraph, tour: Tour | None = None) -> Reduction[PBS]:
    """An instance that has a solution exactly if the graph has a cheaper tour. The default is Lemma 4's.

    The weight of a subgraph is the change in cost.

    >>> graph = MixedGraph(edges=[("a", "b", 1), ("b", "c", 1), ("c", "a", 1)])
    >>> reduction = mcpp_to_pbs(graph)
    >>> reduction.image.weight(reduction.forward([(1, 0), (1, 0), (1, 0)]))
    -3

    Raises:
        InputError: `tour` is no tour of the graph.
        TooLargeError: the image, with about 2M arcs for each link, is past the limit.
    """
    changes = Changes(graph, first_tour(graph) if tour is None else tour)
    image, spans = expand(changes.bundles)

    def forward(other: Tour) -> list[int]:
        require_valid(graph, other)
        amounts = changes.towards(other)
        return [arc for bundle, arcs, n in zip(changes.bundles, spans, amounts) for arc in bundle.taken(arcs, n)]

    def backward(subgraph: Collection[int]) -> Tour:
        image.require_balanced(subgraph)
        taken = set(subgraph)
        return changes.applied([bundle.amount_in(arcs, taken) for bundle, arcs in zip(changes.bundles, spans)])

    names = [Origin("Change", (link.number, link.tail, link.head)) for link in graph.links]
    origins = [names[i] for (i, _), arcs in zip(changes.changes, spans) for _ in arcs]
    return Reduction(image, origins, forward, backward, bound=changes.most)
