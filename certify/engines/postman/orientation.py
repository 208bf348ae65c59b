"""The cheapest tour that passes the roads of a join an even number of times, and the others an odd number."""

import numpy as np
from scipy.sparse import hstack

from certify.engines.budget import Budget
from certify.engines.cutting.arrays import Array
from certify.engines.cutting.refinement import refinements
from certify.engines.cutting.simplex import Outcome, Simplex
from certify.engines.postman.network import Network


class Orientation:
    """With every vertex even this is a flow problem, whose basic solutions are whole.

    A road of the join gets a second forced pass, with a flip of its own in an added column.
    """

    def __init__(self, net: Network, budget: Budget) -> None:
        self.net = net
        model, on, back = net.model, net.on[net.two_way], net.back[net.two_way]
        matrix = hstack([model.matrix, model.matrix[:, back] - model.matrix[:, on]], format="csr")
        costs = np.concatenate([model.costs, model.costs[back] - model.costs[on]])
        exact = model.exact_costs
        self.exact_costs = np.concatenate([exact, exact[back] - exact[on]])
        self.upper = np.concatenate([model.caps, np.zeros(len(on))])
        self.simplex = Simplex(matrix, costs, self.upper, model.bounds, model.bounds, budget)

    def best(self, join: Array, *, exactly: bool = False) -> Array | None:
        """Unless `exactly`, only as far as floating point can tell."""
        net, width = self.net, self.net.model.width
        lower = np.zeros(len(self.upper))
        lower[net.on[join]] = 1
        self.upper[width:] = join[net.two_way]
        self.simplex.highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, self.upper)
        if self.simplex.solve() is not Outcome.OPTIMAL:
            return None
        solution = self.simplex.highs.getSolution().col_value
        if exactly:
            *_, (solution, _) = refinements(self.simplex, self.exact_costs, net.model.unit, net.model.reach)
        values: Array = np.rint(solution).astype(np.int64)
        point, flipped = values[:width], values[width:]
        point[net.on[net.two_way]] -= flipped
        point[net.back[net.two_way]] += flipped
        return point
