"""Minimum-cost orientation of an Eulerian graph: the cheapest tour once the extra passes make every degree even."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, hstack

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.refinement import refinements
from certify.search.engines.cutting.relaxation import simplex_for
from certify.search.engines.cutting.simplex import Outcome
from certify.search.engines.postman.network import Network
from certify.search.engines.postman.rounding import fractional_columns, round_some

_MOST_ROUNDINGS = 100


class Orientation:
    """With every vertex even this is a flow problem, whose basic solutions are whole. With turns it is
    nearly one, and the rest is rounded.

    The given passes of an edge are forced, and an added column flips them.
    """

    def __init__(self, net: Network, budget: Budget, random: np.random.Generator) -> None:
        self.net, self.random = net, random
        model, on, back = net.model, net.on[net.two_way], net.back[net.two_way]
        matrix = hstack([model.matrix, model.matrix[:, back] - model.matrix[:, on]], format="csr")
        costs = np.concatenate([model.costs, model.costs[back] - model.costs[on]])
        exact = model.exact_costs
        self.exact_costs = np.concatenate([exact, exact[back] - exact[on]])
        self.upper = np.concatenate([model.caps, np.zeros(len(on))])
        self.prices: Array | None = None  # of a further pass on each edge, in the latest flow
        self.matrix = matrix
        self.simplex = simplex_for(model, costs, self.upper, budget, sifts=False)
        self.simplex.add_rows(matrix, model.bounds, np.where(model.is_equation, model.bounds, np.inf))

    @cached_property
    def transposed(self) -> csr_array:
        return self.matrix.T.tocsr()

    def best(self, join: Array, *, exactly: bool = False) -> Array | None:
        """Unless `exactly`, only as far as floating point can tell."""
        net, width = self.net, self.net.model.width
        if net.left_odd(join).any():
            return None
        lower = np.zeros(len(self.upper))
        lower[net.on] = join
        self.upper[width:] = join[net.two_way]
        if (solution := self._whole_solution(lower, self.upper.copy(), exactly)) is None:
            return None
        self.prices = net.cheaper_way(self.simplex.reduced_costs)
        values: Array = np.rint(solution).astype(np.int64)
        point, flipped = values[:width], values[width:]
        point[net.on[net.two_way]] -= flipped
        point[net.back[net.two_way]] += flipped
        return point

    def _whole_solution(self, lower: Array, upper: Array, exactly: bool) -> Array | None:
        """Refinement breaks near ties, and so may move to another basic solution. With turns that can be fractional."""
        model = self.net.model
        for _ in range(_MOST_ROUNDINGS if self.net.has_turns else 1):
            self.simplex.set_bounds(np.arange(len(lower)), lower, upper)
            if self.simplex.solve() is not Outcome.OPTIMAL:
                break
            x = self.simplex.x
            if exactly and not len(fractional_columns(x)):
                x = [*refinements(self.simplex, self.exact_costs, model.unit, model.reach)][-1].x
            if not len(fractional_columns(x)):
                return x
            round_some(self.transposed, x, lower, upper, self.random)
        return None
