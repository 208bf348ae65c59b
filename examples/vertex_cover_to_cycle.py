"""Vertex Cover to Hamiltonian Cycle, as in Garey and Johnson, on all graphs of up to 4 vertices."""

import networkx as nx

from certify import testing


def reduce(instance):
    graph, k = instance
    if not graph.edges:
        return nx.cycle_graph(3)
    busy = [u for u in graph.vertices if graph.neighbours[u]]
    selectors = range(min(k, len(busy)))  # each must lead into the path of another vertex
    image = nx.empty_graph(selectors)
    for u in busy:
        path = [(u, v, i) for v in graph.neighbours[u] for i in range(6)]  # u's side of each edge's gadget
        nx.add_path(image, path)
        image.add_edges_from(((u, v, i), (v, u, i + 2)) for v in graph.neighbours[u] for i in (0, 3))
        image.add_edges_from((selector, end) for selector in selectors for end in (path[0], path[-1]))
    return image


def backward(_instance, _image, cycle):
    """The vertices whose paths meet a selector."""
    steps = [*zip(cycle, cycle[1:] + cycle[:1]), *zip(cycle[1:] + cycle[:1], cycle)]
    return {b[0] for a, b in steps if isinstance(a, int) and isinstance(b, tuple)}


test = testing.ReductionTest(reduce, source="vertex-cover", target="hamiltonian-cycle", backward=backward)

if __name__ == "__main__":
    print(test.check(testing.small_instances("vertex-cover", 4)))
