"""Gadgets that are far past enumeration: python -m benchmarks.gadgets"""

import random
import tempfile
from collections.abc import Callable
from itertools import combinations

import networkx as nx

from benchmarks.measuring import header, isolated, peak_megabytes, row, timed
from certify.gadgets import Gadget, check_gadget


def _planted_colouring(degree: float) -> nx.Graph:
    chance = random.Random(1)
    pairs = [(u, v) for u, v in combinations(range(300), 2) if u % 3 != v % 3]
    graph = nx.empty_graph(300)
    graph.add_edges_from(chance.sample(pairs, int(150 * degree)))
    return graph


def _kings_graph() -> nx.Graph:
    """100 sites of a square lattice, joined if a king could step between them, as on arrays of Rydberg atoms."""
    sites = random.Random(1).sample([(x, y) for x in range(12) for y in range(11)], 100)
    near = ((i, j) for i, j in combinations(range(100), 2) if max(abs(a - b) for a, b in zip(sites[i], sites[j])) == 1)
    graph = nx.empty_graph(100)
    graph.add_edges_from(near)
    return graph


_GRAPHS: dict[str, Callable[[], nx.Graph]] = {
    "coloring: planted, mean degree 4": lambda: _planted_colouring(4),
    "coloring: planted, mean degree 4.5": lambda: _planted_colouring(4.5),
    "coloring: planted, mean degree 5": lambda: _planted_colouring(5),
    "independent-set: king's graph": _kings_graph,
    "independent-set: random, degree 3": lambda: nx.random_regular_graph(3, 100, seed=1),
    "independent-set: random, mean degree 4": lambda: nx.gnm_random_graph(100, 200, seed=1),
    "independent-set: random, mean degree 5": lambda: nx.gnm_random_graph(100, 250, seed=1),
}


def _certify(name: str) -> list[object]:
    graph, problem = _GRAPHS[name](), name.partition(":")[0]
    ports = random.Random(2).sample(sorted(graph), 6 if problem == "coloring" else 8)
    gadget = (
        Gadget(problem, ports, source=graph, colors=3)
        if problem == "coloring"
        else Gadget(problem, ports, source=graph)
    )
    with tempfile.TemporaryDirectory() as folder:
        result, seconds = timed(lambda: check_gadget(gadget, folder, time_limit=120))
    return [name, len(graph), len(ports), len(result.states), result.verdict, seconds, round(peak_megabytes())]


def main() -> None:
    header("gadget", "vertices", "ports", "states", "verdict", "time (s)", "peak memory (MB)")
    for name in _GRAPHS:
        row(isolated(_certify, name))


if __name__ == "__main__":
    main()
