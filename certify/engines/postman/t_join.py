"""Sets of roads whose second pass makes every vertex even."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from certify.engines.budget import Budget
from certify.engines.cutting.arrays import Array
from certify.engines.postman.network import Network
from certify.native import speedups

_MOST_SECONDS = 30.0


class Join(NamedTuple):
    roads: Array  # a mask
    odd_sets: list[Array]  # whose cuts show that no join is shorter; empty if that is not known


def minimum_join(net: Network, lengths: Array, budget: Budget, bits: int = 12) -> Join:
    """A shortest join, for lengths rounded to about `bits` bits of their mean; finer ones take more steps.

    Without the C extension, or without time, the join within a spanning tree.
    """
    lengths = np.maximum(lengths, 0)
    if speedups:
        whole = np.rint(np.ldexp(lengths, bits - np.frexp(lengths.mean())[1])).astype(np.int64)
        roads, order = np.zeros(len(lengths), bool), np.zeros(net.size, np.int32)
        spans = np.zeros((4 * net.size, 2), np.int32)
        seconds = min(budget.remaining, _MOST_SECONDS)
        count = speedups.t_join(net.tail, net.head, whole, net.odd, roads, order, spans, seconds)
        if count >= 0:
            return Join(roads, [order[a:b] for a, b in spans[:count].tolist()])
    return Join(_tree_join(net, lengths), [])


def _tree_join(net: Network, lengths: Array) -> Array:
    by_length = np.argsort(lengths, kind="stable")
    low, high = np.minimum(net.tail, net.head)[by_length], np.maximum(net.tail, net.head)[by_length]
    _, ranks = np.unique(low.astype(np.int64) * net.size + high, return_index=True)
    graph = coo_array((ranks + 1.0, (low[ranks], high[ranks])), shape=(net.size, net.size))
    tree = minimum_spanning_tree(graph).tocoo()
    road_between = {
        frozenset(ends): by_length[int(rank) - 1]
        for *ends, rank in zip(tree.row.tolist(), tree.col.tolist(), tree.data)
    }
    odd, roads = net.odd.copy(), np.zeros(len(lengths), bool)
    order, parent = breadth_first_order(tree, int(odd.argmax()), directed=False)
    for vertex in order[:0:-1].tolist():
        if odd[vertex]:
            roads[road_between[frozenset((vertex, int(parent[vertex])))]] = True
            odd[parent[vertex]] ^= True
    return roads
