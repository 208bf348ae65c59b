"""Minimum-cost flow by the primal-dual method: shortest paths, then a maximum flow on the arcs of reduced cost 0.

From scratch it beats the simplex method.
"""

from collections.abc import Sequence
from itertools import count

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, maximum_flow

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array

_COST_LEVELS = 32  # up to the mean cost


def scaled(costs: Sequence[int]) -> Array:
    """Floats below 1. The divisor is a power of two, so that small costs stay exact."""
    divisor = 1 << max(costs).bit_length()
    return np.array([cost / divisor for cost in costs])


def cost_levels(costs: Array, is_typical: Array) -> Array:
    """Rounded costs, which keep the sums exact and the rounds of a flow few."""
    typical = costs[is_typical & (costs > 0)]
    return np.asarray(np.rint(_COST_LEVELS * costs / (typical.mean() if len(typical) else 1)).clip(max=2**30))


def cheapest_flow(tail: Array, head: Array, room: Array, costs: Array, supply: Array, budget: Budget) -> Array | None:
    """What each arc carries so that departures exceed arrivals by `supply`. None if no flow fits.

    The costs must be whole numbers, small enough to add up exactly as floats. Once the budget is spent, what is
    left to send takes paths of few arcs, whatever they cost.
    """
    size, arcs = len(supply), len(tail)
    # Arc i + arcs undoes arc i, so its room is the flow on i.
    tail, head, costs = np.append(tail, head), np.append(head, tail), np.append(costs, -costs).astype(float)
    room, supply = np.append(room, np.zeros(arcs, np.int64)), supply.copy()
    sent = np.where(costs < 0, room, 0)
    for turn in count():
        room += np.roll(sent, arcs) - sent
        supply += (np.bincount(head, sent, size) - np.bincount(tail, sent, size)).astype(np.int64)
        if not supply.any():
            return room[arcs:]
        if budget.spent:
            sent = largest_flow(tail, head, room, supply)
            if not sent.any():
                break
            continue
        # Distances from the sources and to the sinks take turns, so that neither side is left waiting.
        sign = 1 if turn % 2 else -1
        near, far = (tail[room > 0], head[room > 0])[::sign]
        potential = sign * _distances(near, far, costs[room > 0], sign * supply > 0)
        costs += potential[tail] - potential[head]
        sent = largest_flow(tail, head, np.where(costs == 0, room, 0), supply)
        if not sent.any():
            break
    return None


def shortest_paths(tail: Array, head: Array, lengths: Array, is_source: Array) -> tuple[Array, Array]:
    """The distance of each vertex from the nearest source, and the vertex before it on the way."""
    size, order = len(is_source), np.argsort(tail, kind="stable")
    starts = np.searchsorted(tail[order], np.arange(size + 1))
    # Built by rows, as any other way would add up parallel arcs.
    graph = csr_array((lengths[order], head[order].astype(np.int32), starts.astype(np.int32)), shape=(size, size))
    distances, parents, _ = dijkstra(graph, indices=np.flatnonzero(is_source), min_only=True, return_predecessors=True)
    return distances, parents


def _distances(tail: Array, head: Array, lengths: Array, is_source: Array) -> Array:
    distances = shortest_paths(tail, head, lengths, is_source)[0]
    return distances.clip(max=distances[np.isfinite(distances)].max(initial=0))


def largest_flow(tail: Array, head: Array, room: Array, supply: Array) -> Array:
    size, used = len(supply), np.flatnonzero((room > 0) & (tail != head))
    sent, most = np.zeros(len(room), np.int64), int(supply[supply > 0].sum())
    used = used[np.argsort(tail[used].astype(np.int64) * size + head[used])]
    tail, head, room = tail[used], head[used], np.minimum(room[used], most)
    ends = np.flatnonzero(supply)
    rows = np.append(tail, np.where(supply[ends] > 0, size, ends))
    columns = np.append(head, np.where(supply[ends] > 0, ends, size + 1))
    entries = np.append(room, np.abs(supply[ends])), (rows.astype(np.int32), columns.astype(np.int32))
    graph = csr_array(entries, shape=(size + 2, size + 2)).minimum(most).astype(np.int32)
    flow = maximum_flow(graph, size, size + 1).flow
    # Parallel arcs are filled in order.
    before = np.cumsum(room) - room
    is_first = (np.diff(tail, prepend=-1) != 0) | (np.diff(head, prepend=-1) != 0)
    before -= np.maximum.accumulate(np.where(is_first, before, 0))
    if len(used):
        sent[used] = np.clip(flow[tail, head] - before, 0, room)
    return sent
