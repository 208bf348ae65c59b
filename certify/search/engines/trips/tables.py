"""The distances between tasks and the neighbours of each, as the searches in C take them (native/trips.h)."""

from typing import Any, NamedTuple

import numpy as np

from certify.native import speedups
from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array
from certify.search.engines.trips.plans import Work

_MOST_ENTRIES = 2**23  # of a dense table; past that a row has only near columns, in twice as many entries in all
_LONGEST_ROW, _SHORTEST_ROW = 512, 32
_NEIGHBOURS, _ROWS_AT_ONCE = 64, 256
_MODE = np.dtype([("row", "i4"), ("column", "i4"), ("task", "i4"), ("unused", "i4"), ("cost", "f8")])
_ENTRY = np.dtype([("column", "i4"), ("distance", "f4")])


class _Grouped(NamedTuple):
    first: Array  # for each node, and then the count
    order: Array

    @classmethod
    def by(cls, nodes: Array, size: int) -> "_Grouped":
        return cls(
            np.cumsum([0, *np.bincount(nodes, minlength=size)], dtype=np.int32), np.argsort(nodes, kind="stable")
        )


class _Nearest:
    """Finds the items that are nearest to given nodes. An item may be at several `places`."""

    def __init__(self, size: int, tail: Array, head: Array, cost: Array, places: Array, items: Array) -> None:
        arcs, at = _Grouped.by(tail, size), _Grouped.by(places, size)
        self._graph = arcs.first, head[arcs.order].astype(np.int32), cost[arcs.order]
        self._items = at.first, items[at.order].astype(np.int32), int(items.max()) + 1

    def to(self, sources: Array, count: int, budget: Budget) -> tuple[Array, Array]:
        """A row of items for each source, filled up with -1, and their distances."""
        found, distances = np.full((len(sources), count), -1, np.int32), np.full((len(sources), count), np.inf)
        speedups.nearest(*self._graph, *self._items, sources.astype(np.int32), found, distances, budget.should_stop)
        budget.require_time()
        return found, distances


def tables_of(work: Work, budget: Budget) -> tuple[Any, ...]:
    """Raises `OutOfBudget` if the time does not suffice."""
    trips, size = work.trips, len(work.trips.layout.vertex_of)
    tail, head = np.array([arc[:2] for arc in trips.arcs[: trips.return_arc]], np.int32).T
    cost = np.array([arc.cost for arc in trips.arcs[: trips.return_arc]], float)
    modes = np.zeros(len(work.arc), _MODE)
    heads, rows = np.unique(head[work.arc], return_inverse=True)
    tails, columns = np.unique(tail[work.arc], return_inverse=True)
    modes["row"], modes["column"], modes["task"], modes["cost"] = rows + 1, columns + 1, work.task, work.cost
    from_depot, to_depot = np.zeros(len(tails) + 1), np.zeros(len(heads) + 1)
    from_depot[modes["column"]], to_depot[modes["row"]] = work.out, work.home
    onwards = _Nearest(size, tail, head, cost, tails, np.arange(len(tails)) + 1)
    if len(from_depot) * len(to_depot) <= _MOST_ENTRIES:
        row_length, table = 0, _dense_table(onwards, heads, from_depot, to_depot, budget)
    else:
        row_length = min(max(1 << (2 * _MOST_ENTRIES // len(to_depot)).bit_length() - 1, _SHORTEST_ROW), _LONGEST_ROW)
        table = _hashed_table(onwards, heads, row_length, budget)
    near = _neighbours(work, tail, head, cost, budget)
    return work.first_mode, modes, work.demand, near, from_depot, to_depot, table, row_length


def _dense_table(onwards: _Nearest, heads: Array, from_depot: Array, to_depot: Array, budget: Budget) -> Array:
    table = np.full((len(to_depot), len(from_depot)), np.inf)
    for first in range(0, len(heads), _ROWS_AT_ONCE):
        found, distances = onwards.to(heads[first : first + _ROWS_AT_ONCE], len(from_depot) - 1, budget)
        np.put_along_axis(table[1 + first : 1 + first + len(found)], np.maximum(found, 0), distances, 1)
    table[0], table[:, 0] = from_depot, to_depot
    return table


def _hashed_table(onwards: _Nearest, heads: Array, row_length: int, budget: Budget) -> Array:
    """Of two columns with one place, the nearer gets it. Distances are rounded up."""
    table = np.zeros((len(heads) + 1, row_length), _ENTRY)
    for first in range(0, len(heads), 8 * _ROWS_AT_ONCE):
        found, distances = onwards.to(heads[first : first + 8 * _ROWS_AT_ONCE], row_length // 2, budget)
        entries, rows = np.zeros(found.shape, _ENTRY), 1 + first + np.arange(len(found))
        with np.errstate(over="ignore"):
            rounded = distances.astype(np.float32)
        entries["column"] = found
        entries["distance"] = np.where(rounded < distances, np.nextafter(rounded, np.float32(np.inf)), rounded)
        for rank in reversed(range(found.shape[1])):
            table[rows, found[:, rank] % row_length] = entries[:, rank]
    return table


def _neighbours(work: Work, tail: Array, head: Array, cost: Array, budget: Budget) -> Array:
    """For each task, itself and the others by their distance from its ends. Directions and turns are left aside."""
    vertex_of, vertices = np.array(work.trips.layout.vertex_of), len(work.trips.layout.graph.vertices)
    tail, head, arcs = vertex_of[tail], vertex_of[head], np.array(work.arc)[work.first_mode[:-1]]
    links, tasks = np.flatnonzero((tail != head) & (np.maximum(tail, head) < vertices)), np.arange(work.size)
    own = vertices + tasks  # a node for each task, from which both its ends are reached for nothing
    tails = np.concatenate([tail[links], head[links], own, own])
    heads = np.concatenate([head[links], tail[links], tail[arcs], head[arcs]])
    costs = np.concatenate([cost[links], cost[links], np.zeros(2 * work.size)])
    places = np.concatenate([own, tail[arcs], head[arcs]])
    around = _Nearest(vertices + work.size, tails, heads, costs, places, np.tile(tasks, 3))
    return around.to(own, min(work.size, _NEIGHBOURS), budget)[0]
