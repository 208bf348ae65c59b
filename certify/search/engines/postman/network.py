"""The undirected graph behind a system, as NumPy arrays."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array, vstack
from scipy.sparse.csgraph import connected_components

from certify.search.engines.cutting.arrays import Array, Model, stack
from certify_encodings.route_system import RouteSystem
from certify_encodings.tour_system import TourSystem


def components(size: int, tails: Array, heads: Array, *, strong: bool = False) -> tuple[int, Array]:
    graph = coo_array((np.ones(len(tails), bool), (tails, heads)), shape=(size, size))
    count, labels = connected_components(graph, directed=strong, connection="strong" if strong else "weak")
    return count, labels


def groups_of(transposed: csr_array, columns: Array) -> Array:
    """A label for each of these columns, which is the same for those that share a row."""
    entries = transposed[columns].tocoo()
    return components(len(columns) + transposed.shape[1], entries.row, len(columns) + entries.col)[1][: len(columns)]


class Multigraph:
    """An undirected graph, some of whose vertices are `odd`. `ends` lists the two ends of each edge."""

    def __init__(self, ends: Array, odd: Array) -> None:
        self.tail, self.head = np.ascontiguousarray(ends.reshape(-1, 2).T, np.int32)
        self.size, self.odd = len(odd), odd

    def left_odd(self, passes: Array) -> Array:
        """The vertices that are odd after these extra passes."""
        degrees = np.bincount(np.append(self.tail, self.head), np.tile(passes, 2), self.size)
        return np.asarray(self.odd ^ (degrees % 2 == 1))

    def components(self, edges: Array) -> tuple[int, Array]:
        return components(self.size, self.tail[edges], self.head[edges])


class Network(Multigraph):
    """The graph without directions or turns, which is all that parity depends on.

    With turns, each vertex stands for several nodes of the system.

    Attributes:
        extras: for each edge, the columns that count its extra passes.
        on, back: the first two of those; -1 if there is no second. Without turns there are no others.
        vertex_of: that of each row that balances a node.
        forms: what to branch on; those before `first_forms` come first.
    """

    def __init__(
        self, model: Model, ends: Array, is_required: Array, extras: Sequence[Sequence[int]], vertex_of: Array
    ) -> None:
        super().__init__(ends, np.bincount(vertex_of, model.bounds[: len(vertex_of)]) % 2 == 1)
        self.model, self.is_required, self.vertex_of = model, is_required, vertex_of
        self.extras = stack(extras, None, model.width)
        self.columns = self.extras.indptr.astype(np.int32), self.extras.indices.astype(np.int32)  # for the C code
        first = self.extras.indptr[:-1]
        self.two_way = np.diff(self.extras.indptr) > 1
        self.on = self.extras.indices[first]
        self.back = np.where(self.two_way, self.extras.indices[first + self.two_way], -1)
        self.has_turns = len(vertex_of) > self.size
        self.first_node = np.searchsorted(vertex_of, np.arange(self.size + 1))
        both = np.concatenate([self.tail, self.head])
        self.first_step = np.cumsum([0, *np.bincount(both, minlength=self.size)], dtype=np.int32)
        steps = np.column_stack([np.concatenate([self.head, self.tail]), np.tile(np.arange(len(self.tail)), 2)])
        self.steps = steps[np.argsort(both, kind="stable")].astype(np.int32)  # where each leads, and on which edge
        self.forms = vstack([self.extras, self._other_forms()], format="csr")
        self.first_forms = len(self.tail) if self.has_turns else self.forms.shape[0]

    def _other_forms(self) -> csr_array:
        """Without turns, once the extra passes of each edge and the departures from each vertex are whole numbers,
        what is left is a flow problem."""
        if self.has_turns:
            return eye_array(self.model.width, dtype=np.int64, format="csr")
        return self.departures_from(eye_array(self.size, self.model.height, dtype=np.int64, format="csr"))

    def departures_from(self, sets: csr_array) -> csr_array:
        """How often a route leaves each set, up to a constant. A set is given by the rows that balance its nodes."""
        departures = sets @ self.model.matrix
        is_flip = np.abs(departures.data) == 2
        departures.data = np.where(is_flip, departures.data // 2, departures.data > 0)
        departures.eliminate_zeros()
        return departures

    def rows_at(self, vertices: Array) -> Array:
        """The rows that balance their nodes."""
        if not self.has_turns:
            return vertices
        first = self.first_node[vertices]
        counts = self.first_node[vertices + 1] - first
        return np.asarray(np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts))

    def cheaper_way(self, costs: Array) -> Array:
        """For each edge, the least of the values of its extra passes."""
        if len(self.extras.indices) == len(self.on) + np.count_nonzero(self.two_way):
            return np.asarray(np.minimum(costs[self.on], costs[np.where(self.two_way, self.back, self.on)]))
        return np.minimum.reduceat(costs[self.extras.indices], self.extras.indptr[:-1])


def tour_network(encoded: TourSystem) -> Network:
    index = {vertex: i for i, vertex in enumerate(encoded.vertices)}
    ends = np.array([(index[edge.tail], index[edge.head]) for edge in encoded.links])
    extras = [[on] if back is None else [on, back] for on, back, _ in encoded.variables]
    is_required = np.array([edge.required for edge in encoded.links])
    return Network(Model(encoded.system), ends, is_required, extras, np.arange(len(index)))


def route_network(routes: RouteSystem) -> Network:
    """An edge is a link, the copies of its arcs for one service, or an arc that ties in an end."""
    vertex_of, copies, edges = routes.layout.vertex_of, routes.layout.copies, defaultdict(list)
    for i, arc in enumerate(routes.arcs):
        if arc.move or vertex_of[arc.tail] != vertex_of[arc.head]:
            edges[arc.move[0] if arc.move else ~i, copies.get(i)].append(i)
    ends = np.array([[vertex_of[node] for node in routes.arcs[own[0]][:2]] for own in edges.values()])
    is_required = np.array([own[0] in routes.serving for own in edges.values()])
    return Network(Model(routes.system), ends, is_required, list(edges.values()), np.array(vertex_of))
