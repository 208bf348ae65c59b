"""Nested sets for capacity cuts, from the dual of a flow. Tabu search alone would cross a city one block at a time.

The work sends two units to the depot for each vehicle that it fills, from a sample of places. They go for nothing as
far as the passes of the relaxation reach, and past that at the cost of further passes. The level sets of the
potentials are then crossed too seldom for the work inside them.
"""

import math

import numpy as np

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array
from certify.search.engines.postman.flow import largest_flow, shortest_paths
from certify.search.engines.postman.network import Network

_MOST_UNITS, _LEVELS_PER_EDGE, _MOST_SETS = 48, 4, 100  # each unit may take a search of its own


def layers(
    net: Network, away: Array, passes: Array, loads: Array, random: np.random.Generator, budget: Budget
) -> list[Array]:
    """`away` has each vertex's distance, but for the outset and the finish, which come last. Loads are in vehicles."""
    depot, crossings = len(away), 2 * math.ceil(loads.sum())
    if not crossings:
        return []
    ends, units = (np.minimum(net.tail, depot), np.minimum(net.head, depot)), min(crossings, _MOST_UNITS)
    by_distance, work = np.argsort(away), np.bincount(np.concatenate(ends), np.tile(loads, 2), depot + 1)
    marks = (np.arange(units) + random.random(units)) / units * work.sum()
    sample = by_distance[np.searchsorted(np.cumsum(work[by_distance]), marks).clip(max=depot - 1)]
    supply = np.append(np.bincount(sample, minlength=depot), -units)
    free = np.floor(passes * units / crossings + random.uniform(0.01, 0.99, len(passes)))
    prices = net.cheaper_way(net.model.costs)
    levels = np.ceil(prices * _LEVELS_PER_EDGE / max(prices.mean(), 1e-9))
    # Each edge is a free arc and a paid arc each way; and arc i + arcs undoes arc i.
    tail, head, arcs = np.concatenate(ends * 2), np.concatenate(ends[::-1] * 2), 4 * len(passes)
    costs = np.concatenate([np.zeros(arcs // 2), levels, levels])
    room = np.concatenate([free, free, np.full(arcs // 2, units), np.zeros(arcs)]).astype(np.int64)
    tail, head, costs, height = (
        np.append(tail, head),
        np.append(head, tail),
        np.append(costs, -costs),
        np.zeros(depot + 1),
    )
    while not budget.spent:
        sent = largest_flow(tail, head, np.where(costs == 0, room, 0), supply)
        room += np.roll(sent, arcs) - sent
        supply += (np.bincount(head, sent, depot + 1) - np.bincount(tail, sent, depot + 1)).astype(np.int64)
        if not supply.any():
            break
        distance = shortest_paths(tail[room > 0], head[room > 0], costs[room > 0], supply > 0)[0]
        if not np.isfinite(distance[depot]):
            break
        rise = np.maximum(distance[depot] - distance, 0)
        costs += rise[head] - rise[tail]
        height += rise
    steps = np.unique(height)
    widest = np.argsort(-np.diff(steps) * random.uniform(1, 2, len(steps) - 1))[:_MOST_SETS]
    return [np.flatnonzero(height > own).astype(np.int32) for own in steps[widest]]
