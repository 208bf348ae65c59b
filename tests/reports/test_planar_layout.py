import cmath
import random
from itertools import combinations

import networkx as nx
import pytest

from certify.reports.planar_layout import planar_layout


def side(a, b, c):
    return ((b - a).conjugate() * (c - a)).imag


@pytest.mark.parametrize("seed", range(12))
def test_no_edges_cross_and_the_ports_go_round_the_outside(seed):
    chance = random.Random(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    edges = [edge for edge in [*grid.edges, (0, 5), (5, 10), (6, 11), (5, 16), (16, 17)] if chance.random() < 0.8]
    ports = [vertex for vertex in (0, 1, 3, 11, 15, 13, 12, 4) if chance.random() < seed / 11]
    places = planar_layout(19, edges, ports)
    for (a, b), (c, d) in combinations([(places[u], places[v]) for u, v in edges], 2):
        assert side(a, b, c) * side(a, b, d) >= -1e-12 or side(c, d, a) * side(c, d, b) >= -1e-12
    assert min(abs(a - b) for a, b in combinations(places, 2)) > 0.15
    if len(ports) > 1:
        assert min(abs(places[port]) for port in ports) >= max(map(abs, places)) - 1e-9
        angles = [-cmath.phase(places[port] / places[ports[0]]) % (2 * cmath.pi) for port in ports[1:]]
        assert angles == sorted(angles)


def test_a_graph_that_is_not_planar_has_no_such_layout():
    assert planar_layout(5, list(combinations(range(5), 2)), []) is None
    assert planar_layout(4, [(0, 2), (1, 3)], [0, 1, 2, 3]) is not None
