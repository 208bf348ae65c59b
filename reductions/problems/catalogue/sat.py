from reductions.problems.catalogue.shapes import clause_literals
from reductions.problems.network import Network
from reductions.problems.problem import Data, Problem


class Sat(Problem):
    """A solution gives each variable 0 or 1, so that every clause has a true literal. `-x` negates x."""

    name = "sat"
    keys = ("clauses",)

    def build(self, data: Data, network: Network) -> None:
        for literals in clause_literals(data, network).values():
            network.require_any(literals)
