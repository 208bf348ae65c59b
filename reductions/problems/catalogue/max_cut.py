from reductions.problems.catalogue.shapes import vertex_variables
from reductions.problems.network import Line, Network
from reductions.problems.problem import Data, Problem


class MaxCut(Problem):
    """A solution puts each vertex on side 0 or 1. Its value is the weight of the edges between the sides.

    An edge is `[u, v]`, of weight 1, or `[u, v, weight]`.
    """

    name = "max-cut"
    keys = ("edges",)
    objective = "max"

    def build(self, data: Data, network: Network) -> None:
        edges = data.edges(weighted=True)
        side = vertex_variables(data, network)
        for edge in edges:
            is_cut = network.helper()
            network.require(lambda a, b, cut: cut == (a != b), side[edge.tail], side[edge.head], is_cut)
            network.weigh(edge.weight, is_cut.true)
            network.lines.append(Line(edge.tail, edge.head, is_cut.number, edge.label))
