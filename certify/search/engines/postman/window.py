"""A route seen through a window: the problem of routing anew within a few vertices, while the rest stays.

Each *excursion* of the route outside the window becomes a link, which is two-way if it can be driven backwards.
"""

from collections.abc import Sequence
from itertools import count, pairwise

import numpy as np

from certify.search.engines.cutting.arrays import Array
from certify.search.engines.postman.network import components
from certify.search.engines.turn_walks import euler_arcs, joining_arcs
from reductions.problems.turn_graph import Arc, TurnGraph

_NONE = -1


class Streets:
    """A layout as arrays. `reverse` has the arc for the same link backwards, where there is just one."""

    def __init__(self, layout: TurnGraph) -> None:
        self.layout, arcs = layout, layout.arcs
        self.tail, self.head = np.array([arc[:2] for arc in arcs]).T
        self.vertex_of = np.array(layout.vertex_of)
        self.is_plain = np.bincount(self.vertex_of)[self.vertex_of] == 1
        self.service_of = np.full(len(arcs), _NONE)
        for service, own in enumerate(layout.services):
            self.service_of[own] = service
        self.turns = joining_arcs(layout)
        keys = [arc.move and (*arc.move, service) for arc, service in zip(arcs, self.service_of.tolist())]
        only: dict[object, int] = {}
        for i, key in enumerate(keys):
            only[key] = _NONE if key in only else i
        self.reverse = [only.get((key[0], 1 - key[1], key[2]), _NONE) if key else _NONE for key in keys]

    def cost(self, walk: Sequence[int]) -> int:
        return sum(self.layout.arcs[i].cost for i in walk)

    def backwards(self, path: list[int]) -> list[int] | None:
        """The same links in the other direction, with the turns between them."""
        arcs, way = self.layout.arcs, list[int]()
        for i in reversed(path):
            if not arcs[i].move and self.vertex_of[arcs[i].tail] == self.vertex_of[arcs[i].head]:
                continue
            if (back := self.reverse[i]) == _NONE:
                return None
            if way and (ends := (arcs[way[-1]].head, arcs[back].tail))[0] != ends[1]:
                if ends not in self.turns:
                    return None
                way.append(self.turns[ends])
            way.append(back)
        return way


class Window(TurnGraph):
    """The walk must pass a vertex of the window, and leave it.

    An excursion that serves is two required links with a vertex between them. Where two such meet outside, a pair of
    required arcs ties these vertices together. These are all dear, so that a second pass is rare.

    Attributes:
        passes: of each arc, in the walk as it is.
        paths: for each arc, those of the whole layout that it stands for.
    """

    def __init__(self, streets: Streets, walk: Array, is_inside: Array) -> None:
        whole, has_node = streets.layout, is_inside[streets.vertex_of]
        self.streets, self.graph, self.surcharges, self.return_arc = streets, whole.graph, {}, None
        self._node_of = (np.cumsum(has_node) - 1).tolist()
        self.vertex_of = (np.cumsum(is_inside) - 1)[streets.vertex_of[has_node]].tolist()
        self._links = count(len(whole.graph.links))
        is_inner = has_node[streets.tail] & has_node[streets.head]
        inner = np.flatnonzero(is_inner).tolist()
        self.arcs = [self._moved(whole.arcs[i]) for i in inner]
        self.paths, self.passes = [[i] for i in inner], np.bincount(walk, minlength=len(is_inner))[inner].tolist()
        place = {i: at for at, i in enumerate(inner)}
        self.copies = {place[i]: service for i, service in whole.copies.items() if i in place}
        services = np.unique(streets.service_of[inner]).tolist()
        self.services = [[place[i] for i in whole.services[own]] for own in services if own != _NONE]
        self._dear = 1 + sum(arc.cost * passes for arc, passes in zip(self.arcs, self.passes))
        outside = np.roll(walk, -int(has_node[streets.tail[walk]].argmax()))
        self._add_excursions(outside[~is_inner[outside]], has_node)

    def _moved(self, arc: Arc) -> Arc:
        return Arc(self._node_of[arc.tail], self._node_of[arc.head], arc.cost, arc.move)

    def _add_excursions(self, outside: Array, has_node: Array) -> None:
        streets, begins = self.streets, has_node[self.streets.tail[outside]]
        excursion, size = np.cumsum(begins) - 1, int(begins.sum())
        services, firsts = np.unique(streets.service_of[outside], return_index=True)
        serves = np.isin(np.arange(size), excursion[firsts[services != _NONE]])
        meets = serves[excursion] & ~begins & streets.is_plain[streets.tail[outside]]
        group = components(size + len(has_node), excursion[meets], size + streets.tail[outside][meets])[1].tolist()
        first_middles: dict[int, int] = {}
        for at, path in enumerate(np.split(outside, np.flatnonzero(begins)[1:])):
            middle = self._add_excursion(path.tolist(), serves[at])
            if serves[at] and (other := first_middles.setdefault(group[at], middle)) != middle:
                for ends in pairwise([middle, other, middle]):
                    self._add_link([(*ends, self._dear, [])], is_required=True)

    def _add_excursion(self, path: list[int], serves: bool) -> int:
        """Return the node in its middle, if it serves."""
        streets, node, middle = self.streets, self._node_of, len(self.vertex_of)
        paths = [path, *filter(None, [streets.backwards(path)])]
        ways = [(node[streets.tail[own[0]]], node[streets.head[own[-1]]], streets.cost(own), own) for own in paths]
        if not serves:
            self._add_link(ways, is_required=False)
            return middle
        self.vertex_of.append(self.vertex_of[-1] + 1)
        least = min(cost for _, _, cost, _ in ways)
        outwards = [(tail, middle, self._dear + cost - least, own) for tail, _, cost, own in ways]
        inwards = [(middle, head, self._dear, list[int]()) for _, head, _, _ in ways]
        self._add_link([outwards[0], *inwards[1:]], is_required=True)
        self._add_link([inwards[0], *outwards[1:]], is_required=True)
        return middle

    def _add_link(self, ways: Sequence[tuple[int, int, int, list[int]]], *, is_required: bool) -> None:
        """The walk takes the first way."""
        link = next(self._links)
        if is_required:
            self.services.append(list(range(len(self.arcs), len(self.arcs) + len(ways))))
        for backwards, (tail, head, cost, path) in enumerate(ways):
            self.arcs.append(Arc(tail, head, cost, (link, backwards)))
            self.paths.append(path)
            self.passes.append(1 - backwards)

    def whole_walk(self, passes: Sequence[int]) -> list[int] | None:
        """The route that these passes stand for, if they stand for one."""
        streets = self.streets
        arcs = np.array([i for path, times in zip(self.paths, passes) for i in path * times])
        if not np.array_equal(np.sort(streets.tail[arcs]), np.sort(streets.head[arcs])):
            return None
        used, counts = np.unique(arcs, return_counts=True)
        walk = euler_arcs(streets.layout, dict(zip(used.tolist(), counts.tolist())))
        if walk.count(streets.layout.return_arc or _NONE) > 1:  # it would jump from the end back to the start
            return None
        return walk if len(set(streets.service_of[walk].tolist()) - {_NONE}) == len(streets.layout.services) else None
