"""Coordinates for a graph that has none, such that distances on the page follow those in the graph."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_FOR_STRESS, _PIVOTS, _STEPS = 600, 24, 200


def layout(count: int, edges: Sequence[tuple[int, int]]) -> list[tuple[float, float]]:
    """An edge is about 1 long, and the longer side of the drawing lies across."""
    if count < 3:
        return [(1.4 * i, 0.0) for i in range(count)]
    ends = np.array(sorted({(min(edge), max(edge)) for edge in edges}), np.int32).reshape(-1, 2)
    shortest = _shortest_paths(count, ends)

    def distances(sources: Any) -> NDArray[Any]:
        found = shortest(sources)
        return np.where(np.isinf(found), found[np.isfinite(found)].max() + 1, found)

    random = np.random.default_rng(0)
    rows = [distances(0)]
    while len(rows) < min(count, _PIVOTS):
        rows.append(distances(int(np.min(rows, 0).argmax())))
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    points = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    points /= np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1).mean() or 1 if len(ends) else 1
    points += random.normal(0, 0.1, points.shape)
    if count <= _MOST_FOR_STRESS:
        starts = [points, *(random.normal(0, 2, points.shape) for _ in range(12 if count <= 60 else 0))]
        points = _relaxed(np.array(starts), distances(slice(None)))
    points = (points - points.mean(0)) * max(1, len(ends) / count) ** 1.3  # a dense graph needs more room
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return [(x, y) for x, y in (points * np.where(points[0] > 0, -1, 1)).tolist()]


def fanned_layout(count: int, edges: Sequence[tuple[int, int]], fixed: Collection[int]) -> list[tuple[float, float]]:
    """Gadgets are full of parallel paths, which `layout` would tangle. These fan out between their ends."""
    around: list[list[int]] = [[] for _ in range(count)]
    for u, v in dict.fromkeys((min(edge), max(edge)) for edge in edges if edge[0] != edge[1]):
        around[u].append(v)
        around[v].append(u)
    corners = {v: i for i, v in enumerate(v for v in range(count) if len(around[v]) != 2 or v in fixed)}
    fans: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for path in ([corner, v] for corner in corners for v in around[corner]):
        while path[-1] not in corners:
            path.append(sum(around[path[-1]]) - path[-2])
        if path[0] < path[-1]:
            fans[path[0], path[-1]].append(path)
    paths = [path for fan in fans.values() for path in fan]
    if len(paths) == len(fans) or len(corners) + sum(len(path) - 2 for path in paths) < count:
        return layout(count, edges)
    longest = max(map(len, paths)) - 1
    places = layout(len(corners), [(corners[u], corners[v]) for u, v in fans])
    at = {v: complex(*place) * longest * (0.9 if len(corners) < 3 else 1.15) for v, place in zip(corners, places)}
    for (u, v), fan in fans.items():
        along, middle = at[v] - at[u], (len(fan) - 1) / 2
        offsets = sorted((i - middle for i in range(len(fan))), key=abs)
        for offset, path in zip(offsets, sorted(fan, key=len)):
            for step, vertex in enumerate(path[1:-1], 1):
                part = step / (len(path) - 1)
                at[vertex] = at[u] + along * (part + 0.75j * offset * math.sin(math.pi * part) ** 0.7 / abs(along))
    return [(at[v].real, at[v].imag) for v in range(count)]


def _shortest_paths(count: int, ends: NDArray[Any]) -> Callable[[Any], NDArray[Any]]:
    """The distances from some sources. For a small graph, loading SciPy takes longer than Floyd and Warshall do."""
    if count > _MOST_FOR_STRESS:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import shortest_path

        graph = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(count, count)).tocsr()
        return lambda sources: shortest_path(graph, directed=False, unweighted=True, indices=sources)
    table = np.full((count, count), count, np.int16)
    table[ends[:, 0], ends[:, 1]] = table[ends[:, 1], ends[:, 0]] = 1
    np.fill_diagonal(table, 0)
    for via in range(count):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return np.where(table < count, table, np.inf).__getitem__


def _relaxed(starts: NDArray[Any], wanted: NDArray[Any]) -> NDArray[Any]:
    """Stress majorisation from all starts at once: the points that are left with the least stress."""
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    # The constant makes the Laplacian invertible, and changes nothing for forces that add up to 0.
    inverse = np.linalg.inv(np.diag(weights.sum(1)) - weights + 1 / len(wanted))
    points, inverse, ideal = (own.astype(np.float32) for own in (starts, inverse, weights * wanted))
    apart, pull = np.empty((2, len(starts), *wanted.shape), np.float32)
    for _ in range(_STEPS):
        for axis, part in zip(points.transpose(2, 0, 1).copy(), (apart, pull)):
            np.square(np.subtract(axis[:, :, None], axis[:, None], out=part), out=part)
        apart += pull
        apart += 1e-8
        np.divide(ideal, np.sqrt(apart, out=apart), out=pull)
        points = inverse @ (pull.sum(2, keepdims=True) * points - pull @ points)
    return np.asarray(points[(weights * (apart - wanted) ** 2).sum((1, 2)).argmin()], float)


@lru_cache(maxsize=8)  # all states of a gadget are drawn on one layout
def gadget_layout(count: int, edges: tuple[tuple[int, int], ...], ports: tuple[int, ...], radius: int) -> list[complex]:
    """In pixels: without crossings if that is possible, and large enough for vertices of this radius."""
    from certify.reports.planar_layout import planar_layout

    planar = planar_layout(count, edges, ports)
    points = np.array(planar or [complex(x, -y) for x, y in layout(count, edges)])
    if edges and not planar:
        points *= 1.2 / (np.mean([abs(points[u] - points[v]) for u, v in edges]) or 1.2)
    distances = abs(points[:, None] - points) + np.diag(np.full(count, np.inf))
    unit = 5.5 * radius
    scale = np.clip(3.6 * radius / (distances.min(initial=np.inf) + 1e-9), unit, 3 * unit)
    return list(map(complex, points * scale))
