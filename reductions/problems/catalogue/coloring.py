from reductions.problems.catalogue.shapes import plain_edges, vertex_variables
from reductions.problems.network import Network
from reductions.problems.problem import Data, Problem


class Coloring(Problem):
    """A solution gives each vertex one of `colors` colours, counted from 0, so that the ends of each edge differ."""

    name = "coloring"
    keys = ("edges", "colors")
    palette = "colours"

    def build(self, data: Data, network: Network) -> None:
        edges = plain_edges(data, network)
        colour_of = vertex_variables(data, network, data.colours())
        for edge in edges:
            for colour in data.colours():
                network.forbid_all([colour_of[edge.tail].takes(colour), colour_of[edge.head].takes(colour)])
