"""Odd vertex sets whose border the relaxation crosses too rarely."""

import numpy as np

from certify.engines.budget import Budget
from certify.engines.cutting.arrays import Array
from certify.engines.postman.network import Network
from certify.native import speedups

_ZERO = 1e-6
_ONE = 2**24  # capacities are integers
_VIOLATED = 0.98
_LEAST_WITH_HOLES = 12


def violated_sets(net: Network, extra: Array) -> list[Array]:
    """Exact separation (Padberg and Rao): the odd cuts of a Gomory-Hu tree, full roads shrunk first."""
    count, label = net.components(extra >= _VIOLATED)
    roads = np.flatnonzero((extra > _ZERO) & (label[net.tail] != label[net.head]))
    _, piece = net.components(extra > _ZERO)
    root = np.zeros(net.size, np.int32)
    root[piece] = label
    parent = np.zeros(count, np.int32)
    parent[label] = root[piece]
    value = np.zeros(count, np.int64)
    capacity = (extra[roads] * _ONE).astype(np.int64)
    ends = label[net.tail[roads]].astype(np.int32), label[net.head[roads]].astype(np.int32)
    (speedups.cut_tree if speedups else _cut_tree)(*ends, capacity, parent, value)

    children: list[list[int]] = [[] for _ in range(count)]
    todo: list[int] = []
    for node, above in enumerate(parent.tolist()):
        (todo if node == above else children[above]).append(node)
    order = []
    while todo:
        order.append(todo.pop())
        todo += children[order[-1]]
    rank = np.empty(count, np.int64)
    rank[order] = np.arange(count)
    size = np.bincount(label, minlength=count)
    first = (np.cumsum(size[order]) - size[order])[rank].tolist()
    below, top = size.tolist(), list(range(count))
    for node in reversed(order):
        below[node] += sum(below[child] for child in children[node])
    for node in order:
        for child in children[node]:
            top[child] = top[node]
    # In this order every subtree is a stretch of vertices.
    vertices = np.argsort(rank[label], kind="stable")
    odd_before = [0, *np.cumsum(net.odd[vertices]).tolist()]
    found = []
    for node in np.flatnonzero(value < _VIOLATED * _ONE).tolist():
        a, b = first[node], first[node] + below[node]
        if (odd_before[b] - odd_before[a]) % 2:
            low, high = first[top[node]], first[top[node]] + below[top[node]]
            if node != top[node] and 2 * (b - a) > high - low and (odd_before[high] - odd_before[low]) % 2 == 0:
                found.append(np.concatenate([vertices[low:a], vertices[b:high]]))
            else:
                found.append(vertices[a:b])
    return found


def _cut_tree(tails: Array, heads: Array, capacities: Array, parent: Array, value: Array) -> None:
    """What the C extension does, through networkx."""
    import networkx as nx

    graph = nx.Graph()
    for u, v, capacity in zip(tails.tolist(), heads.tolist(), capacities.tolist()):
        graph.add_edge(u, v, capacity=capacity + graph.get_edge_data(u, v, {"capacity": 0})["capacity"])
    for piece in nx.connected_components(graph):
        tree = nx.gomory_hu_tree(graph.subgraph(piece).copy())
        for above, node in nx.bfs_edges(tree, int(parent[min(piece)])):
            parent[node], value[node] = above, tree[above][node]["weight"]


def without_holes(net: Network, sets: list[Array], budget: Budget) -> list[Array]:
    """Odd sets with borders that are parts of these ones' borders. Small sets seldom enclose anything."""
    found, scratch = [], np.empty(net.size, np.int32)
    for vertices in sets:
        if speedups and len(vertices) >= _LEAST_WITH_HOLES:
            if budget.spent:
                break
            count = speedups.fill_holes(
                net.first_neighbour, net.neighbours, net.odd, vertices.astype(np.int32), scratch
            )
            vertices = scratch[:count].copy()
        found.append(vertices)
    return found
