"""Separation of the cuts that bring in the limits on a trip, after Belenguer and Benavent.

Sets are of vertices. A tabu search in C looks for them by each measure of work in turn; on a large graph, or
without the C extension, a flow finds more.
"""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from certify.native import speedups
from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.cuts import Cut
from certify.search.engines.cutting.relaxation import Relaxation
from certify.search.engines.postman.connectivity_cuts import ConnectivitySeparator
from certify.search.engines.postman.network import Network
from certify.search.engines.trips.layers import layers
from certify_encodings.trip_system import TripSystem

_VIOLATION, _ZERO = 0.01, 1e-6
_TABU_STEPS, _MOST_MEMBERS = 60, 200_000
_STARTS_AT_ROOT, _STARTS_IN_TREE = 100, 20
_MANY_VERTICES = 500
_MOST_VERTICES_TRIED = 100_000  # in all the starts of a round together
# The simplex method has no scaling, and a length cut has a term for each arc in its set.
_LARGEST_COEFFICIENT, _LONGEST_CUT, _MOST_LENGTH_CUTS = 1024, 4000, 10


class CapacitySeparator:
    def __init__(self, trips: TripSystem, net: Network, routes: ConnectivitySeparator) -> None:
        self.trips, self.net, self.routes = trips, net, routes
        self.vertices, arcs = len(trips.layout.graph.vertices), len(trips.arcs)
        self.tail, self.head = net.vertex_of[routes.tail], net.vertex_of[routes.head]
        self.edge_arcs = net.extras[:, :arcs]
        edge_of = np.zeros(arcs, np.int64)
        edge_of[net.extras.indices] = np.repeat(np.arange(len(net.tail)), np.diff(net.extras.indptr))
        self.service_edge = edge_of[[service[0] for service in trips.services[: trips.root]]]
        self.members: WeakKeyDictionary[Cut, Array] = WeakKeyDictionary()
        self.costs = np.array([arc.cost for arc in trips.arcs], float)
        self.surcharges = np.array([trips.layout.surcharges.get(own, 0) for own in range(trips.root)], float)
        self.before, self.after = (
            np.array([own.get(node, 0) for node in range(routes.size)], float) for own in trips.distances
        )
        self.away = np.zeros(net.size)  # about what it costs to visit each vertex
        np.maximum.at(self.away, net.vertex_of, self.before + self.after)

    def violated_cuts(self, lp: Relaxation, random: np.random.Generator) -> list[Cut]:
        counts, most = self.routes.counts(lp.x), _STARTS_IN_TREE if lp.branches else _STARTS_AT_ROOT
        plain = self._plain_sets(lp, random)
        sets = plain[:most]
        passes, measures = self.edge_arcs @ counts, list(self._measures(counts, random))
        if speedups:
            starts = self._starts(lp, plain, min(most, 4 + _MOST_VERTICES_TRIED // self.net.size), random)
            for loads in measures:
                sets += self._searched(starts, passes, loads, lp, random)
        if measures and not lp.branches and (self.vertices >= _MANY_VERTICES or not speedups):
            loads = measures[random.integers(len(measures))]
            sets += layers(self.net, self.away[: self.vertices], passes, loads, random, lp.budget)
        cuts, length_cuts = list[Cut](), list[Cut]()
        for members in {own.tobytes(): own for own in sets}.values():
            if lp.budget.spent:
                break
            is_member = np.zeros(self.net.size, bool)
            is_member[members] = True
            found = [self._capacity_cut(is_member, counts)]
            if self.trips.max_cost is not None and len(length_cuts) < _MOST_LENGTH_CUTS:
                found.append(self._length_cut(is_member, counts, self.trips.max_cost, lp.x))
            for cut, kind in zip(found, (cuts, length_cuts)):
                if cut:
                    kind.append(cut := lp.pool.unique(cut))
                    self.members[cut] = members
        return cuts + length_cuts

    def _plain_sets(self, lp: Relaxation, random: np.random.Generator) -> list[Array]:
        """All vertices; those past some distances; and the pieces that the deadheading joins, and their outsides."""
        everything = np.arange(self.vertices, dtype=np.int32)
        away = self.away[: self.vertices]
        radii = np.sort(away)[[0, *(self.vertices * random.random(4) ** 3).astype(int)]]
        inner = np.maximum(self.net.tail, self.net.head) < self.vertices
        label = self.net.components((self.net.extras @ lp.x > _ZERO) & inner)[1][: self.vertices]
        pieces = np.unique(np.append(random.choice(label, 8), label[away.argmin()]))
        sets = [everything, everything[label != label[away.argmin()]], *(everything[away > own] for own in radii)]
        return [own for own in (*sets, *(everything[label == piece] for piece in pieces)) if len(own)]

    def _starts(self, lp: Relaxation, plain: list[Array], count: int, random: np.random.Generator) -> list[Array]:
        """The sets of cuts that carry the bound are often near those of violated ones."""
        duals = lp.row_duals
        tight = [self.members[cut] for cut in lp.cuts if cut in self.members and duals[lp.added[cut]] > _ZERO]
        singles = random.integers(self.vertices, size=(count // 3, 1), dtype=np.int32)
        return [*plain[: count // 3], *(tight[i] for i in random.permutation(len(tight))[: 2 * count // 3]), *singles]

    def _measures(self, counts: Array, random: np.random.Generator) -> Iterator[Array]:
        """For each edge, its work as a share of what one trip can do."""
        trips = self.trips
        if trips.capacity:
            yield from self._shares(np.array(trips.demands, float), trips.capacity)
        if trips.max_cost is not None:
            for away in (self.away[: self.vertices].min(), random.choice(self.away[: self.vertices])):
                if (room := trips.max_cost - away) > 0:
                    yield from self._shares(np.array(trips.least_costs, float), room)
            if room > 0 and len(counts) <= _LONGEST_CUT:
                yield np.maximum(self.edge_arcs @ (counts * self.costs) + self._by_edge(self.surcharges), 0) / room

    def _shares(self, sizes: Array, room: float) -> Iterator[Array]:
        """By size; and by count, where only one or two items fit a trip."""
        yield self._by_edge(np.minimum(sizes / room, 1))
        for together in (1, 2):
            if np.count_nonzero(is_large := sizes * (together + 1) > room) > together:
                yield self._by_edge(is_large / together)

    def _by_edge(self, of_services: Array) -> Array:
        return np.bincount(self.service_edge, of_services, len(self.net.tail))

    def _searched(
        self, starts: list[Array], passes: Array, loads: Array, lp: Relaxation, random: np.random.Generator
    ) -> list[Array]:
        graph = self.net.first_step, self.net.steps, passes, loads, self.vertices
        listed = np.concatenate(starts), np.cumsum(list(map(len, starts)), dtype=np.int32)
        effort = _TABU_STEPS, _MOST_MEMBERS, int(random.integers(2**62)), lp.budget.should_stop
        members, ends = (np.frombuffer(own, np.int32) for own in speedups.crowded_sets(*graph, *listed, *effort))
        return [own.copy() for own in np.split(members, ends)[:-1]]

    def _listed(self, is_member: Array) -> Array:
        """The nodes of the smaller side."""
        is_inside = is_member[self.net.vertex_of]
        return np.flatnonzero(is_inside if 2 * np.count_nonzero(is_inside) <= len(is_inside) else ~is_inside)

    def _capacity_cut(self, is_member: Array, counts: Array) -> Cut | None:
        net, leaving = self.net, np.flatnonzero(is_member[self.tail] & ~is_member[self.head])
        services = np.flatnonzero((is_member[net.tail] | is_member[net.head])[self.service_edge]).tolist()
        needed = self.trips.trips_needed(services) or 0
        if counts[leaving].sum() > needed - _VIOLATION:
            return None
        row = self.trips.passes_at_least(leaving.tolist(), needed)
        terms = np.array(row.variables, np.int32), np.array(row.coefficients, np.int64)
        return Cut(*terms, row.bound, self._listed(is_member), rule=("capacity", needed))

    def _length_cut(self, is_member: Array, counts: Array, max_cost: int, x: Array) -> Cut | None:
        """Divided and rounded, so that its numbers are small."""
        net, has_tail, has_head = self.net, is_member[self.tail], is_member[self.head]
        touching = has_tail | has_head
        if np.count_nonzero(touching) > _LONGEST_CUT:
            return None
        ways = self.before[self.routes.tail] * ~has_tail + (self.after[self.routes.head] - max_cost) * ~has_head
        surcharge = self.surcharges[(is_member[net.tail] | is_member[net.head])[self.service_edge]].sum()
        if (counts * (self.costs + ways))[touching].sum() + surcharge <= _VIOLATION * max_cost:
            return None
        nodes = self._listed(is_member)
        row = self.trips.length_cut(self.trips.set_of(nodes.tolist()), max_cost)
        divisor = max(1, -(-max(map(abs, [max_cost, *row.coefficients])) // _LARGEST_COEFFICIENT))
        values = np.array([-(-own // divisor) for own in row.coefficients], np.int64)
        columns, bound = np.array(row.variables, np.int32)[values != 0], -(-row.bound // divisor)
        if values[values != 0] @ x[columns] >= bound - _VIOLATION * max_cost / divisor:
            return None
        whole = Cut(columns[:0], values[:0], 0, nodes, rule=("length", max_cost))  # only its step is needed
        return Cut(columns, values[values != 0], bound, nodes[:0], np.ones(1, np.int64), [whole], divisor)
