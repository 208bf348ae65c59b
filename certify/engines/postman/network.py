"""The roads of a tour system as NumPy arrays."""

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack
from scipy.sparse.csgraph import connected_components

from certify.engines.cutting.arrays import Array, Model
from certify_encodings.tour_system import TourSystem


class Network:
    def __init__(self, encoded: TourSystem) -> None:
        self.model = model = Model(encoded.system)
        index = {vertex: i for i, vertex in enumerate(encoded.vertices)}
        self.size = len(index)
        self.tail = np.array([index[road.tail] for road in encoded.roads], np.int32)
        self.head = np.array([index[road.head] for road in encoded.roads], np.int32)
        columns = np.array([[-1 if j is None else j for j in v] for v in encoded.variables]).reshape(-1, 3)
        self.on, self.back, self.flip = columns.T
        self.two_way = self.back >= 0
        self.odd = model.bounds % 2 == 1
        ends = np.concatenate([self.tail, self.head])
        self.first_neighbour = np.cumsum([0, *np.bincount(ends, minlength=self.size)], dtype=np.int32)
        self.neighbours = np.concatenate([self.head, self.tail])[np.argsort(ends, kind="stable")]
        roads = np.arange(len(self.tail))
        self.extras = self._sum_by(roads, self.on, 1) + self._sum_by(roads, self.back, 1)
        self.by_road = self.extras + self._sum_by(roads, self.flip, 1)
        self.road_of = self.by_road.tocsc().indices
        departures = [(self.tail, self.on, 1), (self.head, self.back, 1)]
        departures += [(self.tail, self.flip, -1), (self.head, self.flip, 1)]
        # Once the extra passes of each road and the departures from each vertex are whole numbers,
        # what is left is a flow problem, so these are the forms to branch on.
        self.forms = vstack([self.extras, sum(self._sum_by(*d, self.size) for d in departures)], format="csr")

    def _sum_by(self, rows: Array, columns: Array, sign: int, height: int | None = None) -> csr_array:
        present = columns >= 0
        values = np.full(present.sum(), sign, np.int64)
        shape = (len(rows) if height is None else height, self.model.width)
        return coo_array((values, (rows[present], columns[present])), shape=shape).tocsr()

    def cheaper_way(self, costs: Array) -> Array:
        """For each road, the lesser of the values of its two extra passes."""
        return np.where(self.two_way, np.minimum(costs[self.on], costs[self.back]), costs[self.on])

    def components(self, roads: Array) -> tuple[int, Array]:
        ends = self.tail[roads], self.head[roads]
        graph = coo_array((np.ones(len(ends[0]), bool), ends), shape=(self.size, self.size))
        count, labels = connected_components(graph, directed=False)
        return count, labels
