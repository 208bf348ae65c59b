"""Trips as the route system: one after another, they are a closed walk that passes the return arc once for each.

The rows know nothing of the limits on a trip. Two kinds of cut bring those in; docs/certificates.md argues both.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import accumulate

from certify_encodings.linear import Row, row_of
from certify_encodings.route_system import Form, RouteSystem, row_of_forms
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.services import Limits, without_limits
from reductions.problems.turn_graph import TurnGraph


class TripSystem(RouteSystem):
    """Services are those of the layout, but for that of the return arc, which is the root.

    Attributes:
        max_cost: of a trip, in units; that of the graph, or `longest` if that is less.
        demands, least_costs: for each service, its load, and what its cheapest arc costs when it serves.
    """

    def __init__(self, graph: MixedGraph, layout: TurnGraph | None = None, longest: int | None = None) -> None:
        limits = Limits(graph)
        super().__init__(without_limits(graph), layout)
        self.max_cost = min((own for own in (limits.cost, longest) if own is not None), default=None)
        self.capacity, self.return_arc = limits.load, len(self.arcs) - 1
        self.finish, self.outset = self.arcs[self.return_arc][:2]
        self.system.upper[: len(self.arcs)] = [2 * len(self.services)] * len(self.arcs)
        if graph.vehicles is not None:
            self.system.rows.append(row_of([(self.return_arc, -1)], 1 - graph.vehicles))
        work, surcharges = self.services[: self.root], self.layout.surcharges
        self.service_of = {i: service for service, arcs in enumerate(work) for i in arcs}
        self.demands = [limits.demands[self.layout.link_of(service).number] for service in range(self.root)]
        self.least_costs = [
            min(self.arcs[i].cost for i in arcs) + surcharges.get(service, 0) for service, arcs in enumerate(work)
        ]

    def serving_cost(self, arc: int) -> int:
        return self.arcs[arc].cost + self.layout.surcharges.get(self.service_of[arc], 0)

    @cached_property
    def distances(self) -> tuple[dict[int, int], dict[int, int]]:
        """The least that a trip can cost up to each node, and from it on. No trip visits a node that either lacks."""
        arcs = [
            (tail, head, min(cost, self.serving_cost(i)) if i in self.service_of else cost)
            for i, (tail, head, cost, _) in enumerate(self.arcs[: self.return_arc])
        ]
        return _distances(arcs, self.outset), _distances(((v, u, cost) for u, v, cost in arcs), self.finish)

    @cached_property
    def _least_ways(self) -> tuple[list[int], list[int]]:
        """For each service, the least cost of a trip before it, and after it."""
        (before, after), work = self.distances, [[self.arcs[i] for i in own] for own in self.services[: self.root]]
        return (
            [min((before[arc.tail] for arc in arcs if arc.tail in before), default=0) for arcs in work],
            [min((after[arc.head] for arc in arcs if arc.head in after), default=0) for arcs in work],
        )

    def least_trip(self, service: int) -> int | None:
        """No trip that does this service costs less. With None, no trip does it."""
        (before, after), arcs = self.distances, self.arcs
        usable = (i for i in self.services[service] if arcs[i].tail in before and arcs[i].head in after)
        return min((before[arcs[i].tail] + self.serving_cost(i) + after[arcs[i].head] for i in usable), default=None)

    def set_of(self, nodes: Iterable[int]) -> set[int]:
        """The nodes, or all others if the outset is among them; but never the finish."""
        listed = set(nodes)
        return (set(range(len(self.layout.vertex_of))) - listed if self.outset in listed else listed) - {self.finish}

    @cached_property
    def _ways_in(self) -> list[list[int]]:
        ways_in: list[list[int]] = [[] for _ in self.layout.vertex_of]
        for i, arc in enumerate(self.arcs):
            ways_in[arc.head].append(i)
        return ways_in

    def _arcs_at(self, inside: Collection[int]) -> tuple[set[int], set[int]]:
        """Those whose tail is in the set, and those whose head is."""
        ways_out, ways_in = self.layout.ways_out, self._ways_in
        return set().union(*map(ways_out.__getitem__, inside)), set().union(*map(ways_in.__getitem__, inside))

    def services_within(self, inside: Collection[int]) -> set[int]:
        """Those that no trip can do without a visit to the set: each of their arcs has an end in it."""
        apart = set(self.service_of).difference(*self._arcs_at(inside))
        return set(range(self.root)).difference(map(self.service_of.__getitem__, apart))

    def trips_needed(self, services: Collection[int]) -> int | None:
        """At least so many trips do some of these services. With None, no number of trips does them all."""
        if not services:
            return 0
        needs: list[int | None] = [1]
        if self.capacity is not None:
            needs.append(bins_needed(list(map(self.demands.__getitem__, services)), self.capacity))
        if self.max_cost is not None:
            room = self.max_cost - sum(min(map(ways.__getitem__, services)) for ways in self._least_ways)
            needs.append(bins_needed(list(map(self.least_costs.__getitem__, services)), room))
        return None if None in needs else max(own or 0 for own in needs)

    def capacity_cut(self, inside: set[int], trips: int) -> Row:
        """The set is left at least so many times."""
        return self.passes_at_least(set.difference(*self._arcs_at(inside)), trips)

    def passes_at_least(self, arcs: Iterable[int], count: int) -> Row:
        return row_of_forms(list(map(self.passes, arcs)), count)

    def length_cut(self, inside: set[int], max_cost: int) -> Row:
        """Each visit to the set, with the least ways to it and from it, costs at most as much as a trip may."""
        return row_of_forms(list(self._length_terms(inside, max_cost)), 0)

    def _length_terms(self, inside: set[int], max_cost: int) -> Iterator[Form]:
        before, after = self.distances
        for i in set.union(*self._arcs_at(inside)):
            tail, head, cost, _ = self.arcs[i]
            if tail not in inside:
                cost += before.get(tail, 0)
            if head not in inside:
                cost += after.get(head, 0) - max_cost
            yield self.passes(i).times(-cost)
            if i in self.service_of:
                yield self.serving[i].times(self.arcs[i].cost - self.serving_cost(i))


def bins_needed(sizes: list[int], room: int) -> int | None:
    """A lower bound for packing the items, or None if one fits nowhere.

    The room must suffice for all of them; and of the items with room // size <= k, at most k share a bin.

    >>> bins_needed([4, 4, 4, 4], 10), bins_needed([6, 6, 6], 10), bins_needed([11], 10)
    (2, 3, None)
    """
    if max(sizes) > room:
        return None
    sharing = sorted(Counter(map(room.__floordiv__, filter(None, sizes))).items())
    by_count = (-(-n // most) for (most, _), n in zip(sharing, accumulate(count for _, count in sharing)))
    return max(1, -(-sum(sizes) // max(room, 1)), *by_count)


def _distances(arcs: Iterable[tuple[int, int, int]], source: int) -> dict[int, int]:
    ways_out = defaultdict(list)
    for tail, head, cost in arcs:
        ways_out[tail].append((head, cost))
    distances, queue = dict[int, int](), [(0, source)]
    while queue:
        distance, node = heapq.heappop(queue)
        if node not in distances:
            distances[node] = distance
            for head, cost in ways_out[node]:
                if head not in distances:
                    heapq.heappush(queue, (distance + cost, head))
    return distances
