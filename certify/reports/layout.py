"""Coordinates for a graph that has none, such that distances on the page follow those in the graph."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

_MOST_FOR_STRESS, _PIVOTS = 600, 24


def layout(count: int, edges: Sequence[tuple[int, int]]) -> list[tuple[float, float]]:
    """An edge is about 1 long, and the longer side of the drawing lies across."""
    if count < 3:
        return [(1.4 * i, 0.0) for i in range(count)]
    ends = np.array(sorted({(min(edge), max(edge)) for edge in edges}), int).reshape(-1, 2)
    graph = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(count, count)).tocsr()

    def distances(sources: Any) -> NDArray[Any]:
        found: NDArray[Any] = shortest_path(graph, directed=False, unweighted=True, indices=sources)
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
        wanted = distances(None)
        starts = [points, *(random.normal(0, 2, points.shape) for _ in range(12 if count <= 60 else 0))]
        points = min((_relaxed(start, wanted) for start in starts), key=lambda result: result[0])[1]
    points -= points.mean(0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return [(x, y) for x, y in (points * np.where(points[0] > 0, -1, 1)).tolist()]


def _relaxed(points: NDArray[Any], wanted: NDArray[Any]) -> tuple[float, NDArray[Any]]:
    """Stress majorisation: the stress that is left, and the points."""
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(1)) - weights, hermitian=True)
    for _ in range(200):
        apart = np.hypot(*(axis[:, None] - axis for axis in points.T)) + 1e-9
        pull = weights * wanted / apart
        points = inverse @ (pull.sum(1, keepdims=True) * points - pull @ points)
    return float((weights * (apart - wanted) ** 2).sum()), points
