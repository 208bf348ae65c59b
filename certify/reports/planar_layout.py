"""Places for the vertices of a planar graph, such that no straight edges cross and the ports lie around the outside.

The ports go on a circle. Tutte's method puts every other vertex at the mean of its neighbours, which has no
crossings once all faces are triangles. Forces then spread the vertices, in steps too short to pass any edge.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Edge = tuple[int, int]
Points = NDArray[Any]  # complex
_WORK = 20_000_000  # pairs of a vertex and an edge, over all steps of spreading


def planar_layout(size: int, edges: Sequence[Edge], ports: Sequence[int]) -> list[complex] | None:
    """None if the graph is not planar. If the ports cannot be outside in this order, they are in another, or else
    the largest face is."""
    graph = nx.Graph((u, v) for u, v in edges if u != v)
    graph.add_nodes_from(range(size))
    own_edges = list(graph.edges)
    if size < 2 or not nx.is_planar(graph):
        return None
    attempts = (_within_rim(_tied_to(graph, outside), outside) for outside in _outsides(graph, list(ports)))
    inside = next(filter(None, attempts))
    rim, faces = inside
    radius = max(1.0, 0.62 * math.sqrt(size), len(rim) / 12)
    points = _tutte(rim, faces, radius)[: max(size, max(rim) + 1)]
    return _spread(points, size, own_edges, rim)[:size].tolist()  # type: ignore[no-any-return]


def _tied_to(graph: nx.Graph, outside: list[int]) -> nx.Graph:
    """With an edge to each component that does not reach the outside."""
    tied = graph.copy()
    tied.add_edges_from((outside[0], min(part)) for part in nx.connected_components(graph) if part.isdisjoint(outside))
    return tied


def _outsides(graph: nx.Graph, ports: list[int]) -> Iterator[list[int]]:
    """Vertices to put on the rim, in order. The last choice always fits."""
    if len(ports) > 1:
        yield ports
        with_hub = nx.Graph([*graph.edges, *((-1, port) for port in ports)])
        is_planar, embedding = nx.check_planarity(with_hub)
        if is_planar:
            yield list(embedding.neighbors_cw_order(-1))
    faces = _faces(nx.check_planarity(graph)[1].get_data())
    yield list(dict.fromkeys(max(faces, key=lambda face: len(set(face)), default=[0])))
    yield [0]


def _faces(rotations: dict[int, list[int]]) -> list[list[int]]:
    following = {
        (before, v): (v, after) for v, around in rotations.items() for before, after in pairwise(around + around[:1])
    }
    faces = []
    while following:
        side, face = next(iter(following)), []
        while side in following:
            face.append(side[0])
            side = following.pop(side)
        faces.append(face)
    return faces


def _within_rim(graph: nx.Graph, ports: list[int]) -> tuple[list[int], list[list[int]]] | None:
    """A rim through the ports and new vertices between them, and the faces inside it."""
    fresh = count(len(graph))
    rim = [vertex for port in ports for vertex in (port, next(fresh))]
    rim += [next(fresh) for _ in range(2 * (len(ports) < 2))]
    hub, wheel = next(fresh), graph.copy()
    wheel.add_edges_from([*pairwise(rim + rim[:1]), *((hub, port) for port in ports)])
    is_planar, embedding = nx.check_planarity(wheel)
    if not is_planar:
        return None
    # The rim is laid again, close around the hub, so that all else lies on its other side.
    for turn in (1, -1):
        rotations = {vertex: list(embedding.neighbors_cw_order(vertex)) for vertex in graph}
        for i, vertex in enumerate(rim):
            beside = [rim[i - 1], rim[(i + 1) % len(rim)]][::turn]
            around = [other for other in rotations.get(vertex, [hub]) if other not in beside]
            rotations[vertex] = around[: around.index(hub)] + beside + around[around.index(hub) + 1 :]
        faces = _faces(rotations)
        if len(rotations) - sum(map(len, faces)) // 2 + len(faces) == 2:
            faces.remove(next(face for face in faces if sorted(face) == sorted(rim)))
            return rim, faces
    return None


def _tutte(rim: list[int], faces: list[list[int]], radius: float) -> Points:
    """Each face gets a ring of new vertices and a centre, which cuts it into triangles without doubling an edge."""
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.linalg import spsolve

    size, links = 1 + max(map(max, faces)), []
    for face in faces:
        ring, centre = list(range(size, size + len(face))), size + len(face)
        for (u, v), (own, following) in zip(pairwise(face + face[:1]), pairwise(ring + ring[:1])):
            links += [(u, v), (own, u), (own, v), (own, following), (own, centre)]
        size = centre + 1
    ends = np.array(links, np.int32).T
    adjacent = coo_array((np.ones(len(links)), (ends[0], ends[1])), shape=(size, size)).tocsr()
    adjacent = adjacent + adjacent.T
    is_free = np.ones(size)
    is_free[rim] = 0
    targets = np.zeros(size, complex)
    targets[rim] = radius * np.exp(1j * (math.pi - 2 * math.pi * np.arange(len(rim)) / len(rim)))
    system = diags_array(np.where(is_free, adjacent.sum(1), 1)) - diags_array(is_free) @ adjacent
    return np.asarray(spsolve(system.tocsc().astype(complex), targets))


def _spread(points: Points, size: int, edges: list[Edge], rim: list[int]) -> Points:
    """No vertex moves more than a third of the way to an edge, nor an edge's end to a vertex."""
    tails, heads = np.array([*edges, *pairwise(rim + rim[:1])]).T
    numbers = np.arange(len(points))[:, None]
    is_apart = (numbers != tails) & (numbers != heads) & ((numbers < size) | (np.arange(len(tails)) < len(edges)))
    steps = min(400, _WORK // is_apart.size)
    for step in range(steps):
        along = points[heads] - points[tails]
        part = np.clip(((points[:, None] - points[tails]) * along.conj()).real / (abs(along) ** 2 + 1e-300), 0, 1)
        away = points[:, None] - (points[tails] + part * along)
        distance = np.where(is_apart, abs(away) + 1e-300, np.inf)
        push = away / distance * np.clip(0.7 - distance, 0, None) ** 2 / np.maximum(distance, 1e-3) * 3
        between = points[:, None] - points[:size]
        force = push.sum(1) + 0.12 * (between / (abs(between) ** 3 + 1e-9)).sum(1)
        pull = np.where(np.arange(len(tails)) < len(edges), along * abs(along) * 0.4, 0)
        np.add.at(force, tails, pull - (push * (1 - part)).sum(0))
        np.add.at(force, heads, -pull - (push * part).sum(0))
        room = distance.min(1)
        for ends in (tails, heads):
            np.minimum.at(room, ends, distance.min(0))
        force[rim] = 0
        longest = np.minimum(room / 3, 0.2 * (1 - step / steps))
        points = points + force * np.minimum(0.1, longest / (abs(force) + 1e-300))
    return points
