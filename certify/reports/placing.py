"""The positions that a gadget gives, as places in a picture."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from statistics import median

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

_NEAREST, _LARGEST = 0.8, 60  # in the units of `Picture.places`
Places = dict[str, tuple[float, float]]


def places_of(positions: Mapping[str, tuple[Fraction, Fraction]]) -> tuple[Places, Fraction]:
    """The same drawing at a size that can be read, and the factor that takes it there."""
    (left, right), (bottom, top) = ((min(own), max(own)) for own in zip(*positions.values()))
    extent = max(right - left, top - bottom) or Fraction(1)
    places = {name: (float((x - left) / extent), float((y - bottom) / extent)) for name, (x, y) in positions.items()}
    points = np.unique(np.array(list(places.values())), axis=0)
    gaps = KDTree(points).query(points, [2])[0].ravel().tolist() if len(points) > 1 else [1.0]
    factor = _NEAREST / max(min(gaps), median(gaps) / 3, _NEAREST / _LARGEST)
    return {name: (x * factor, y * factor) for name, (x, y) in places.items()}, Fraction(factor) / extent


def completed(
    places: Mapping[str, Sequence[float]], vertices: Sequence[str], edges: Sequence[tuple[str, str]]
) -> Places:
    """Each vertex without a place gets one near its neighbours, where there is room."""
    at = {name: complex(*place) for name, place in places.items()}
    graph = nx.Graph(edges)
    graph.add_nodes_from(vertices)
    left = [name for name in vertices if name not in at]
    offsets = np.array(
        [0, *(radius * np.exp(0.125j * np.pi * turn) for radius in np.arange(1, 13) * 0.35 for turn in range(16))]
    )
    while left:
        left.remove(name := max(left[:200], key=lambda own: sum(other in at for other in graph[own])))
        taken = np.array(list(at.values()))
        spots = np.mean([at[other] for other in graph[name] if other in at] or taken) + offsets
        room = abs(spots[:, None] - taken).min(1)
        at[name] = complex(spots[np.minimum(room, 0.65).argmax()])
    return {name: (own.real, own.imag) for name, own in at.items()}
