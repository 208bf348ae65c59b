"""Reductions for workers to import."""

import os
from itertools import combinations
from pathlib import Path

from certify import Graph, testing


def has_triangle(graph):
    return any(
        all(v in graph.neighbours[u] for u, v in combinations(three, 2)) for three in combinations(graph.vertices, 3)
    )


def has_three_apart(graph):
    return any(
        all(v not in graph.neighbours[u] for u, v in combinations(three, 2))
        for three in combinations(graph.vertices, 3)
    )


def complement(graph):
    return Graph([(u, v) for u, v in combinations(graph.vertices, 2) if v not in graph.neighbours[u]], graph.vertices)


def careless_complement(graph):
    return Graph(complement(graph).edges)


def dying_complement(graph):
    if len(graph.edges) == 5:
        os._exit(1)
    return complement(graph)


def logged_complement(graph):
    if Path("stop").exists() and len(graph.edges) == 4:
        raise KeyboardInterrupt
    with open("log", "a") as log:
        print(graph, file=log)
    return complement(graph)


def triangle_test(reduce, **more):
    return testing.ReductionTest(reduce, **{"source": has_triangle, "target": has_three_apart} | more)
