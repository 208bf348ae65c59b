"""Primal heuristics for routes with turns."""

import numpy as np

from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.cuts import Cut, Pool
from certify.search.engines.cutting.relaxation import Relaxation
from certify.search.engines.cutting.simplex import Outcome
from certify.search.engines.cutting.tree import Tree
from certify.search.engines.postman.connectivity_cuts import ConnectivitySeparator
from certify.search.engines.postman.guide import PostmanGuide
from certify.search.engines.postman.network import Network
from certify.search.engines.postman.rounding import fractional_columns, round_some
from certify.search.engines.postman.rural_guide import RuralGuide
from certify.search.engines.turn_walks import CircuitMerger

_MOST_DIVE_ROUNDS, _MOST_REPAIRS = 400, 30
_ROUNDS_BEFORE_DIVING = 12
_MANY_ROWS = 5000  # with more, a dive takes longer than the search


class TurnGuide(RuralGuide):
    """With turns, circuits that meet at a junction may yet be apart. Tours also come from diving on a copy of the
    relaxation, which gets about as many solves as the search itself."""

    def __init__(self, separator: ConnectivitySeparator, net: Network, tree: Tree, pool: Pool, seed: int) -> None:
        super().__init__(separator, net, tree, pool, seed)
        self.merger = CircuitMerger(separator.routes.layout)
        self.copy: Relaxation | None = None
        self.least_joined = np.inf
        self.diving_credit = -_ROUNDS_BEFORE_DIVING

    def violated_cuts(self, lp: Relaxation) -> list[Cut]:
        self.diving_credit += 1
        return super().violated_cuts(lp)

    def _construct(self, lp: Relaxation) -> None:
        if not len(fractional_columns(lp.x)) and self._joins_freely(lp.x):
            return
        if not lp.branches or self.diving_credit >= 0:
            super()._construct(lp)
        if self.diving_credit >= 0 and lp.model.height <= _MANY_ROWS:
            self._dive(lp)

    def _joined(self, point: Array) -> Array | None:
        if self.net.model.exact_value(point) is None:  # floating point made it, and only balanced passes can be joined
            return None
        if (walk := self.merger.joined(self.separator.counts(point).tolist())) is None:
            return None
        return np.array(self.separator.routes.point(self.merger.layout.counts(walk)))

    def _offer(self, point: Array) -> bool:
        """Joining is slow, and seldom makes a point cheaper. In a large system only the cheapest so far is joined."""
        model = self.net.model
        if (value := model.value(point)) >= self.tree.incumbent_value / model.unit * (1 + 1e-9):
            return False
        if super()._offer(point):
            return True
        if model.height > _MANY_ROWS and value >= self.least_joined:
            return False
        self.least_joined = value
        return (joined := self._joined(point)) is not None and self.tree.offer(joined)

    def _joins_freely(self, x: Array) -> bool:
        if super()._offer(point := np.rint(x).astype(np.int64)):
            return True
        if (joined := self._joined(point)) is None:
            return False
        self.tree.offer(joined)
        return self.net.model.value(joined - point) <= 0

    def _dive(self, origin: Relaxation) -> None:
        model, width = self.net.model, self.net.model.width
        lp = self.copy = self.copy or Relaxation(self.pool, origin.forms, origin.budget, int(self.random.integers(99)))
        low, high, repairs = np.zeros(width), model.caps.copy(), 0
        lp.forms = origin.forms
        lp.restore(origin.snapshot())
        lp.restrict(origin.branches)
        for turn in range(_MOST_DIVE_ROUNDS):
            lp.simplex.set_bounds(np.arange(width), low, high)
            self.diving_credit -= 1
            if lp.solve(cutoff := float(self.tree.cutoff)) is not Outcome.OPTIMAL or lp.value > cutoff:
                return
            is_whole = not len(fractional_columns(lp.x))
            if is_whole and (self._joins_freely(lp.x) or (repairs := repairs + 1) > _MOST_REPAIRS):
                return
            cuts = PostmanGuide.violated_cuts(self, lp)
            if is_whole or turn % 4 == 3:
                cuts += self.separator.violated_cuts(self.pool, lp.x, self.random)
            if not is_whole and (not cuts or turn % 2):
                round_some(model.transposed, lp.x, low, high, self.random)
            lp.add_cuts(cuts)
