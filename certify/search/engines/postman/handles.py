"""Sets of vertices to branch on: how often a route leaves such a *handle* is a whole number.

Along a road through many villages, a relaxation can pass each gap once where parity asks for twice. Branching on single
edges takes a tree of exponential size to see that. A handle whose border crosses one gap settles that gap at once.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array, stack
from certify.search.engines.postman.network import Network

_FRACTIONAL, _FAR_FROM_WHOLE = 1e-5, 0.1
_WHOLE_CAPACITY, _FRACTIONAL_CAPACITY = 100, 400  # for each pass; so a border has few fractional edges


def handle_forms(net: Network, x: Array, most: int, random: np.random.Generator, budget: Budget) -> csr_array:
    """For some long fractional edges, a minimum cut between their ends; as forms, if these are fractional."""
    extra = net.extras @ x
    is_fractional = np.abs(extra - np.rint(extra)) > _FRACTIONAL
    edges = np.flatnonzero(is_fractional & (net.tail != net.head))
    lengths = net.cheaper_way(net.model.costs)[edges] * random.uniform(0.3, 1, len(edges))
    passes = np.minimum(extra + net.is_required, len(extra))
    capacities = np.rint(passes * np.where(is_fractional, _FRACTIONAL_CAPACITY, _WHOLE_CAPACITY)).astype(np.int32)
    graph = csr_array((capacities, (net.tail, net.head)), shape=(net.size, net.size))
    graph = graph + graph.T
    sets = [_side_of(net, graph, edge) for edge in edges[np.argsort(-lengths)[:most]] if not budget.spent]
    forms = net.departures_from(stack(list(map(net.rows_at, sets)), None, net.model.height))
    values = forms @ x
    return forms[np.flatnonzero(np.abs(values - np.rint(values)) > _FAR_FROM_WHOLE)]


def _side_of(net: Network, graph: csr_array, edge: int) -> Array:
    """That of the edge's tail, with all that it encloses."""
    tail, head = int(net.tail[edge]), int(net.head[edge])
    residual = graph - maximum_flow(graph, tail, head).flow
    residual.eliminate_zeros()
    is_outside = np.ones(net.size, bool)
    is_outside[breadth_first_order(residual, tail, return_predecessors=False)] = False
    label = net.components(is_outside[net.tail] & is_outside[net.head])[1]
    return np.flatnonzero(label != label[head])
