"""Minimum T-joins, after Edmonds and Johnson: the edges whose second pass makes every degree even."""

from typing import NamedTuple

import numpy as np

from certify.native import speedups
from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array
from certify.search.engines.postman.network import Multigraph
from certify.search.engines.postman.spanning import spanning_tree

_MOST_SECONDS, _BITS, _LONGEST = 30.0, 8, 2**36


class Join(NamedTuple):
    edges: Array  # a mask
    order: Array  # of the vertices
    spans: Array  # stretches of that, whose cuts show that no join is shorter; none if that is not known
    duals: Array  # of those cuts; the ones on an edge add up to its length at most


def minimum_join(net: Multigraph, lengths: Array, budget: Budget, odd: Array | None = None) -> Join:
    """A shortest join, for lengths rounded down to about 8 bits of their mean; finer ones give more cuts.

    Without the C extension, or without time, the join within a spanning tree.
    """
    lengths, odd = np.maximum(lengths, 0), net.odd if odd is None else odd
    if speedups:
        shift = _BITS - np.frexp(lengths[np.isfinite(lengths)].sum() / len(lengths))[1]
        whole = np.minimum(np.ldexp(lengths, shift), _LONGEST).astype(np.int64)
        if join := _matched(net, whole, odd, budget.part(_MOST_SECONDS)):
            return join._replace(duals=np.ldexp(join.duals, -shift))
    return Join(_tree_join(net, lengths, odd), np.arange(net.size), np.zeros((0, 2), np.int32), np.zeros(0))


def _matched(net: Multigraph, lengths: Array, odd: Array, budget: Budget) -> Join | None:
    edges, order = np.zeros(len(lengths), bool), np.zeros(net.size, np.int32)
    spans, duals = np.empty((4 * net.size, 2), np.int32), np.empty(4 * net.size)
    count = speedups.t_join(net.tail, net.head, lengths, odd, edges, order, spans, duals, budget.should_stop)
    return None if count < 0 else Join(edges, order, spans[:count], duals[:count])


def _tree_join(net: Multigraph, lengths: Array, odd: Array) -> Array:
    is_odd, edges = odd.tolist(), np.zeros(len(lengths), bool)
    for vertex, parent, edge in spanning_tree(net.size, net.tail, net.head, lengths, int(odd.argmax())):
        if is_odd[vertex]:
            edges[edge], is_odd[parent] = True, not is_odd[parent]
    return edges
