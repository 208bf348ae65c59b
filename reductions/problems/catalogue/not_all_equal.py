from reductions.problems.catalogue.shapes import clause_literals
from reductions.problems.network import Network
from reductions.problems.problem import Data, Problem


class NotAllEqual(Problem):
    """A solution gives each variable 0 or 1, so that every clause has a true and a false literal. `-x` negates x."""

    name = "not-all-equal"
    keys = ("clauses",)

    def build(self, data: Data, network: Network) -> None:
        for literals in clause_literals(data, network).values():
            network.require_any(literals)
            network.forbid_all(literals)
