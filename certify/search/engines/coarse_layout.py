"""A relaxation of the turn-expanded graph, in which some junctions are one node again, and all their turns are free.

Where streets to serve meet, U-turns can nearly always be avoided, so a junction's nodes only slow the search.
A proof for the relaxation becomes one for the whole system when each node is replaced by those that it stands for.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from certify_encodings.route_system import RouteSystem
from reductions.problems.turn_graph import Arc, TurnGraph

_MANY_NODES = 10_000  # with fewer, the search is quick enough with all junctions split
_FEWEST_STREETS, _REACH = 2, 4


def worth_merging(layout: TurnGraph) -> set[int]:
    """The easy junctions, if they have most of many nodes. Each refinement of them starts the search again."""
    if len(layout.vertex_of) < max(_MANY_NODES, 2 * len(layout.graph.vertices)):
        return set()
    merged = easy_junctions(layout)
    return merged if 2 * sum(vertex in merged for vertex in layout.vertex_of) > len(layout.vertex_of) else set()


def easy_junctions(layout: TurnGraph) -> set[int]:
    """The positions of the split vertices that have enough streets to serve, and where only U-turns are not free."""
    vertex_of, arcs = layout.vertex_of, layout.arcs
    arriving, leaving, free = defaultdict(list), defaultdict(list), set()
    for tail, head, cost, move in arcs:
        if move:
            arriving[vertex_of[head]].append((head, move))
            leaving[vertex_of[tail]].append((tail, move))
        elif not cost:
            free.add((tail, head))
    served = {move[0]: arcs[service[0]] for service in layout.services if (move := arcs[service[0]].move)}
    streets, nodes = Counter(vertex_of[node] for arc in served.values() for node in arc[:2]), Counter(vertex_of)

    def is_easy(vertex: int) -> bool:
        turns = ((a, b) for a, into in arriving[vertex] for b, out in leaving[vertex] if into[0] != out[0])
        return all(a == b or (a, b) in free for a, b in turns)

    return {v for v, count in streets.items() if count >= _FEWEST_STREETS and nodes[v] > 1 and is_easy(v)}


def surroundings(layout: TurnGraph, vertices: set[int]) -> set[int]:
    """The positions of the vertices that are a few links away at most."""
    links = [{layout.vertex_of[arc.tail], layout.vertex_of[arc.head]} for arc in layout.arcs if arc.move]
    for _ in range(_REACH):
        vertices = vertices.union(*(ends for ends in links if not ends.isdisjoint(vertices)))
    return vertices


class CoarseLayout(TurnGraph):
    """The vertices at the `merged` positions have one node each.

    Attributes:
        members: for each node, those of the fine layout that it stands for.
        kept: for each arc, its number in the fine layout.
    """

    def __init__(self, fine: TurnGraph, merged: Collection[int]) -> None:
        self.fine, self.graph, self.surcharges = fine, fine.graph, fine.surcharges
        numbers: dict[int, int] = {}
        node = [numbers.setdefault(~v if v in merged else i, len(numbers)) for i, v in enumerate(fine.vertex_of)]
        self.members: list[list[int]] = [[] for _ in numbers]
        for i, own in enumerate(node):
            self.members[own].append(i)
        self.vertex_of = [fine.vertex_of[own[0]] for own in self.members]
        self.kept = [i for i, arc in enumerate(fine.arcs) if arc.move or node[arc.tail] != node[arc.head]]
        self.arcs = [Arc(node[a.tail], node[a.head], a.cost, a.move) for a in map(fine.arcs.__getitem__, self.kept)]
        place = {i: at for at, i in enumerate(self.kept)}
        self.services = [[place[i] for i in service] for service in fine.services]
        self.copies = {place[i]: service for i, service in fine.copies.items()}
        self.return_arc = None if fine.return_arc is None else place[fine.return_arc]


def lifted(steps: Iterable[Any], layout: CoarseLayout, coarse: RouteSystem) -> Iterator[list[Any]]:
    """The same linear proof for the fine layout. The turn arcs that it adds cancel in every row but the objective."""
    fine, system = layout.fine, coarse.system
    more_nodes, more_arcs = len(fine.vertex_of) - len(layout.members), len(fine.arcs) - len(layout.kept)
    variables = [*layout.kept, *range(len(fine.arcs), len(system.upper) + more_arcs)]
    first_upper = len(system.rows) + 1
    rows = layout.members + [[i + more_nodes] for i in range(len(layout.members), first_upper)]
    rows += [[first_upper + more_nodes + j] for j in variables]

    def spelled_out(numbers: Iterable[int]) -> list[list[int]]:
        return [rows[i] if i < len(rows) else [i + more_nodes + more_arcs] for i in numbers]

    for rule, *arguments in steps:
        if rule == "split":
            yield [rule, [variables[j] for j in arguments[0]], *arguments[1:]]
        elif rule in ("odd", "leave"):
            yield [rule, [i for own in spelled_out(arguments[0]) for i in own], *arguments[1:]]
        else:
            *divisor, numbers, multipliers = arguments
            groups = spelled_out(numbers)
            repeated = [multiplier for own, multiplier in zip(groups, multipliers) for _ in own]
            yield [rule, *divisor, [i for own in groups for i in own], repeated]
