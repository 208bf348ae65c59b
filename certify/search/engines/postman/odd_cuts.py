"""Separation of odd cuts (blossom inequalities), after Padberg and Rao.

If an odd number of required links cross the border of a vertex set, some link on it is passed once more.
"""

from typing import Any

import numpy as np

from certify.native import speedups
from certify.search.engines.budget import Budget, OutOfBudget
from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.cuts import Cut, Pool
from certify.search.engines.postman.network import Network

_ZERO, _VIOLATED = 1e-6, 0.98
_LONG = 150
_ONE = 2**24  # networkx wants whole capacities
_NOTHING = np.zeros(0, np.int32)


def violated_odd_cuts(net: Network, pool: Pool, extra: Array) -> list[Cut]:
    """Exact separation (Padberg and Rao): the odd cuts of a Gomory-Hu tree."""
    if speedups:
        return _native(net, pool, _NOTHING, _NOTHING, extra)
    return _plain(net, pool, _violated_sets(net, extra, pool.budget))


def odd_cuts_of(net: Network, pool: Pool, order: Array, spans: Array, *, is_sparing: bool = False) -> list[Cut]:
    """The cut of each set `order[first:end]`, for the pairs in `spans`.

    If it `is_sparing`, it may leave out long cuts with more columns than vertices. Those arise only in graphs without
    geometry, where they slow every step of the simplex method and seldom bind.
    """
    if speedups:
        return _native(net, pool, order.astype(np.int32), np.ascontiguousarray(spans, np.int32), _NOTHING, is_sparing)
    return _plain(net, pool, [order[first:end] for first, end in spans.tolist()])


def _native(net: Network, pool: Pool, order: Array, spans: Array, extra: Array, is_sparing: bool = False) -> list[Cut]:
    edges = net.first_step, net.steps, net.odd, *net.columns
    *lists, keys = speedups.odd_cuts(*edges, order, spans, extra, _VIOLATED, pool.budget.should_stop)
    members, member_ends, columns, column_ends = (np.frombuffer(own, np.int32) for own in lists)
    sets, borders, cuts = [0, *member_ends.tolist()], [0, *column_ends.tolist()], []
    for i, key in enumerate(np.frombuffer(keys, np.int64).tolist()):
        if is_sparing and borders[i + 1] - borders[i] > max(_LONG, sets[i + 1] - sets[i]):
            continue
        if (cut := pool.known.get(key)) is None:
            own, rows = columns[borders[i] : borders[i + 1]].copy(), net.rows_at(members[sets[i] : sets[i + 1]].copy())
            cut = pool.known[key] = Cut(own, net.model.ones[: len(own)], 1, rows)
        cuts.append(cut)
    return cuts


def _plain(net: Network, pool: Pool, sets: list[Array]) -> list[Cut]:
    cuts = []
    for vertices in sets:
        if pool.budget.spent:
            break
        is_inside = np.isin(np.arange(net.size), vertices)
        columns = net.extras[np.flatnonzero(is_inside[net.tail] != is_inside[net.head])].indices
        cuts.append(pool.unique(Cut(columns, net.model.ones[: len(columns)], 1, net.rows_at(vertices))))
    return cuts


def _violated_sets(net: Network, extra: Array, budget: Budget) -> list[Array]:
    """What the C extension does, through networkx. Edges with a whole extra pass are contracted first."""
    import networkx as nx

    def max_flow(*arguments: Any, **options: Any) -> Any:
        budget.require_time()
        return nx.flow.edmonds_karp(*arguments, **options)

    count, label = net.components(extra >= _VIOLATED)
    graph, sides = nx.empty_graph(count), []
    for edge in np.flatnonzero((extra > _ZERO) & (label[net.tail] != label[net.head])).tolist():
        u, v = int(label[net.tail[edge]]), int(label[net.head[edge]])
        graph.add_edge(u, v, capacity=int(extra[edge] * _ONE) + graph.get_edge_data(u, v, {}).get("capacity", 0))
    for piece in nx.connected_components(graph):
        sides.append(piece)
        try:
            tree = nx.gomory_hu_tree(graph.subgraph(piece).copy(), flow_func=max_flow)
        except OutOfBudget:
            return []
        rooted = nx.bfs_tree(tree, min(piece))
        light = (node for above, node in rooted.edges if tree[above][node]["weight"] < _VIOLATED * _ONE)
        sides += [{node} | nx.descendants(rooted, node) for node in light]
    is_odd = np.bincount(label, net.odd, count) % 2
    odd_sides = (list(side) for side in sides if is_odd[list(side)].sum() % 2)
    return [np.flatnonzero(np.isin(label, side)) for side in odd_sides if not budget.spent]
