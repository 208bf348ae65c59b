"""Large neighbourhood search: branch and cut within one window of a route after another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from certify.search.engines.cutting.arrays import Array
from certify.search.engines.postman.network import Network
from certify.search.engines.postman.window import Streets, Window
from certify.search.engines.turn_walks import euler_arcs
from certify_encodings.route_system import RouteSystem

Improve = Callable[[RouteSystem, list[int]], tuple[list[int] | None, int]]
"""From a point to a better one, if a short search finds it, and the work that this took."""

_FEWEST_VERTICES, _MOST_VERTICES, _MOST_OF_ALL = 80, 700, 0.4
_ALONG_DOUBT = 0.2  # the length of an edge in doubt; others have 1
_LEAST_SHARE, _MOST_SHARE, _REWARD, _DECAY = 0.03, 2, 2, 0.8


@dataclass
class _Size:
    """Windows with so many vertices get a `share` of the work that the search itself does, as they earn it."""

    vertices: int
    is_tried: Array
    share: float
    credit: float = 0.0


class WindowSearch:
    def __init__(self, routes: RouteSystem, net: Network, improve: Improve, random: np.random.Generator) -> None:
        self.layout, self.net, self.improve, self.random = routes.layout, net, improve, random
        self.is_street = np.maximum(net.tail, net.head) < len(self.layout.graph.vertices)
        most = min(_MOST_VERTICES, _MOST_OF_ALL * net.size)
        sizes = [_FEWEST_VERTICES << k for k in range(int(most // _FEWEST_VERTICES).bit_length())]
        self.sizes = [_Size(size, np.zeros(net.size, bool), 1 / len(sizes)) for size in sizes]
        self.work = 0
        self._counts, self._walk = list[int](), np.zeros(0, np.int64)

    @cached_property
    def streets(self) -> Streets:
        return Streets(self.layout)

    def earn(self, work: int) -> None:
        for size in self.sizes:
            size.credit += size.share * work

    @property
    def has_credit(self) -> bool:
        return any(size.credit > 0 for size in self.sizes)

    def better(self, counts: list[int], doubt: Array) -> list[int] | None:
        """Try one window. It stretches along the edges in `doubt`, from one that no window of its size has held."""
        net, size, before = self.net, max(self.sizes, key=lambda own: own.credit), self.work
        weights = doubt * (self.is_street & ~size.is_tried[net.tail])
        found = None
        if weights.any():
            centre = net.tail[self.random.choice(len(weights), p=weights / weights.sum())]
            vertices = self.nearest(centre, size.vertices, doubt > 0)
            size.is_tried[vertices[: len(vertices) // 2 + 1]] = True
            found = self.within(counts, vertices)
        else:
            size.is_tried[:] = False
        size.credit -= self.work - before + net.size
        size.share = min(_MOST_SHARE, max(_LEAST_SHARE, size.share * (_REWARD if found else _DECAY)))
        return found

    def nearest(self, centre: int, count: int, is_in_doubt: Array) -> Array:
        net, is_street = self.net, self.is_street
        lengths = np.where(is_in_doubt, _ALONG_DOUBT, 1) * self.random.uniform(1, 1.5, len(is_street))
        graph = coo_array((lengths[is_street], (net.tail[is_street], net.head[is_street])), shape=(net.size, net.size))
        distances = dijkstra(graph, directed=False, indices=centre)
        return np.argsort(distances)[: min(count, np.isfinite(distances).sum())]

    def within(self, counts: list[int], vertices: Array) -> list[int] | None:
        """The passes of a cheaper route, which differs only at these vertices and in its directions elsewhere."""
        streets, layout = self.streets, self.layout
        if counts != self._counts:
            self._counts, self._walk = counts, np.array(euler_arcs(layout, {i: n for i, n in enumerate(counts) if n}))
        is_inside = np.isin(np.arange(self.net.size), vertices)
        if len(np.unique(is_inside[streets.vertex_of[streets.tail[self._walk]]])) < 2:
            return None
        routes = RouteSystem(layout.graph, window := Window(streets, self._walk, is_inside))
        point, work = self.improve(routes, routes.point(window.passes))
        self.work += work
        walk = point and window.whole_walk(routes.counts(point))
        if not walk or streets.cost(walk) >= streets.cost(self._walk.tolist()):
            return None
        self._counts, self._walk = layout.counts(walk), np.array(walk)
        return self._counts
