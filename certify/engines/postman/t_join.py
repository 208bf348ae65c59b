"""Sets of roads whose second pass makes every vertex even."""

from typing import NamedTuple

import numpy as np

from certify.engines.budget import Budget
from certify.engines.cutting.arrays import Array
from certify.engines.postman.network import Network
from certify.engines.postman.spanning import spanning_tree
from certify.native import speedups

_MOST_SECONDS = 30.0


class Join(NamedTuple):
    roads: Array  # a mask
    order: Array  # of the places
    spans: Array  # stretches of that, whose cuts show that no join is shorter; none if that is not known


def minimum_join(net: Network, lengths: Array, budget: Budget, bits: int = 12, odd: Array | None = None) -> Join:
    """A shortest join, for lengths rounded to about `bits` bits of their mean; finer ones take more steps.

    Without the C extension, or without time, the join within a spanning tree.
    """
    lengths, odd = np.maximum(lengths, 0), net.odd if odd is None else odd
    if speedups:
        whole = np.rint(np.ldexp(lengths, bits - np.frexp(lengths.mean())[1])).astype(np.int64)
        roads, order = np.zeros(len(lengths), bool), np.zeros(net.size, np.int32)
        spans = np.zeros((4 * net.size, 2), np.int32)
        seconds = min(budget.remaining, _MOST_SECONDS)
        count = speedups.t_join(net.tail, net.head, whole, odd, roads, order, spans, seconds)
        if count >= 0:
            return Join(roads, order, spans[:count])
    return Join(_tree_join(net, lengths, odd), np.arange(net.size), np.zeros((0, 2), np.int32))


def _tree_join(net: Network, lengths: Array, odd: Array) -> Array:
    is_odd, roads = odd.tolist(), np.zeros(len(lengths), bool)
    for vertex, parent, road in spanning_tree(net.size, net.tail, net.head, lengths, int(odd.argmax())):
        if is_odd[vertex]:
            roads[road], is_odd[parent] = True, not is_odd[parent]
    return roads
