from reductions.errors import InputError
from reductions.problems.catalogue.shapes import clause_literals
from reductions.problems.network import Network, Node
from reductions.problems.problem import Data, Problem


class MaxSat(Problem):
    """A solution gives each variable 0 or 1. Its value is the weight of the clauses that have a true literal.

    `weights` has one for each clause, and is all 1 by default. `-x` negates x.
    """

    name = "max-sat"
    keys = ("clauses", "weights")
    objective = "max"

    def build(self, data: Data, network: Network) -> None:
        clauses, is_weighted = clause_literals(data, network), "weights" in data.table
        weights = data.items("weights") if is_weighted else [1] * len(clauses)
        if len(weights) != len(clauses):
            raise InputError(f"weights: there are {len(weights)}, but {len(clauses)} clauses")
        for i, ((box, literals), weight) in enumerate(zip(clauses.items(), weights)):
            satisfied = network.any_of(literals)
            network.weigh(data.weight(weight, f"weights[{i}]"), satisfied.true)
            network.nodes[box] = Node(satisfied.number, is_box=True, label=str(weight) if is_weighted else "")
