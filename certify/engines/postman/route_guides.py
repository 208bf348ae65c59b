"""Cuts and tours where the passes need not hang together by themselves."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from certify.engines.cutting.arrays import Array
from certify.engines.cutting.cuts import Cut, Pool
from certify.engines.cutting.relaxation import Relaxation
from certify.engines.cutting.simplex import Outcome
from certify.engines.cutting.tree import Tree
from certify.engines.lane_walks import joined_counts
from certify.engines.postman.guide import Parity, PostmanGuide
from certify.engines.postman.leaving import Separator
from certify.engines.postman.network import Network, components
from certify.engines.postman.spanning import connecting_roads
from certify.engines.postman.t_join import minimum_join

_FRACTIONAL = 1e-5
_MOST_DIVE_ROUNDS, _MOST_REPAIRS = 400, 30


class RuralGuide(PostmanGuide):
    """Without turns. A tour is a tree that connects the duties, a join that makes it even, and then a flow."""

    def __init__(self, separator: Separator, net: Network, tree: Tree, pool: Pool, seed: int) -> None:
        super().__init__(net, tree, pool, seed)
        self.separator = separator
        lanes = coo_array((np.ones(len(separator.tail)), (separator.tail, separator.head)), (net.size, net.size))
        _, part = connected_components(lanes, connection="strong")
        self.is_usable = (part[net.tail] == part[net.head]) & (net.model.upper[net.on] > 0)
        # A route has one last step, so the lanes that tie in an open end are no way through.
        home = separator.routes.layout.home
        self.is_ending = net.head == (-1 if home is None else separator.tail[home])
        self.is_needed = np.zeros(separator.pieces, bool)
        self.is_needed[separator.piece[separator.tail[separator.firm]]] = True

    def violated_cuts(self, lp: Relaxation) -> list[Cut]:
        return self.separator.violated_cuts(self.pool, lp.x, self.random) + super().violated_cuts(lp)

    def look_for_points(self, lp: Relaxation) -> None:
        net, extra = self.net, self.net.extras @ lp.x
        if np.abs(extra - np.rint(extra)).max() < _FRACTIONAL:
            self._try(np.rint(extra).astype(np.int64))
        reduced, price = np.maximum(net.cheaper_way(lp.reduced_costs), 0), net.cheaper_way(net.model.costs)
        price = price * self.random.uniform(0.8, 1.2, len(price))

        def lengths(passed: Array | int) -> Array:
            own = reduced + price * (1.01 - np.clip(extra - passed, 0, 1))
            return np.asarray(own + ~(self.is_usable & ~self.is_ending) * (20 * price.max() + 1))

        tree = self._connecting(np.zeros(len(price), bool), lengths(0))
        self._try(self._joined(tree, lengths(tree)))
        sure = ((extra > 0.6) & ~self.is_ending).astype(np.int64)
        sure += self._connecting(sure > 0, lengths(0))
        self._try(self._joined(sure, lengths(sure)))

    def _joined(self, passes: Array, lengths: Array) -> Array:
        net = self.net
        is_odd = net.odd ^ (np.bincount(np.append(net.tail, net.head), np.tile(passes, 2), net.size) % 2 == 1)
        return np.asarray(passes + minimum_join(net, lengths, self.tree.budget, bits=8, odd=is_odd).roads)

    def _connecting(self, free: Array, lengths: Array) -> Array:
        """The further roads that the duties need to hang together, as counts."""
        piece, net = self.separator.piece, self.net
        allowed = np.flatnonzero(free | (self.is_usable & ~self.is_ending))
        tails, heads = piece[net.tail[allowed]], piece[net.head[allowed]]
        chosen = connecting_roads(tails, heads, np.where(free, -1, lengths)[allowed], self.is_needed)
        passes = np.zeros(len(free), np.int64)
        passes[allowed[chosen]] = 1
        return passes * ~free

    def _try(self, passes: Array) -> None:
        """Of the passes, only the parity and the connection count. Pairs that are not needed for that go."""
        passes, costs = passes.astype(np.int64), self.net.cheaper_way(self.net.model.costs)
        once = passes % 2 == 1
        penalty = (passes == 0) * 0.3 * costs
        super()._try(once + 2 * self._connecting(once, costs + penalty + (passes == 0) * costs.mean()))

    def _offer(self, point: Array) -> bool:
        if (stray := self.separator.stray_nodes(point)) is None:
            return False
        point[: len(self.separator.tail)][stray[self.separator.tail]] = 0
        return self.tree.offer(point)

    def _passes_of(self, point: Array) -> Array:
        return np.asarray(self.net.extras @ point)


class TurnGuide(Parity):
    """With turns, choosing directions is no flow problem. A tour comes from rounding a copy of the relaxation."""

    def __init__(self, separator: Separator, net: Network, tree: Tree, pool: Pool, seed: int) -> None:
        super().__init__(net, tree, pool, seed)
        self.separator = separator
        self.copy: Relaxation | None = None
        self.rounds = self.dive_rounds = 0

    def violated_cuts(self, lp: Relaxation) -> list[Cut]:
        self.rounds += 1
        return self.separator.violated_cuts(self.pool, lp.x, self.random) + super().violated_cuts(lp)

    def look_for_points(self, lp: Relaxation) -> None:
        if not len(_fractional(lp.x)):
            self._offer(lp.x)
        elif self.dive_rounds <= self.rounds:
            self._dive(lp)

    def _offer(self, x: Array) -> bool:
        """Join the circuits of a whole point. Return whether that was free."""
        routes, point = self.separator.routes, np.rint(x).astype(np.int64)
        counts = joined_counts(routes.layout, self.separator.counts(point).tolist())
        if counts is None:
            return False
        self.tree.offer(joined := np.array(routes.point(counts)))
        return bool(self.net.model.costs @ (joined - point) <= 0)

    def _dive(self, origin: Relaxation) -> None:
        model, width = self.net.model, self.net.model.width
        lp = self.copy = self.copy or Relaxation(self.pool, origin.forms, origin.budget, int(self.random.integers(99)))
        low, high, repairs = np.zeros(width), model.caps.copy(), 0
        lp.restore(origin.snapshot())
        lp.restrict(origin.branches)
        for turn in range(_MOST_DIVE_ROUNDS):
            lp.simplex.set_bounds(np.arange(width), low, high)
            self.dive_rounds += 1
            if lp.solve(cutoff := float(self.tree.cutoff)) is not Outcome.OPTIMAL or lp.value > cutoff:
                return
            fractional = _fractional(lp.x)
            if not len(fractional) and (self._offer(lp.x) or (repairs := repairs + 1) > _MOST_REPAIRS):
                return
            cuts = Parity.violated_cuts(self, lp)
            if not len(fractional) or turn % 4 == 3:
                cuts += self.separator.violated_cuts(self.pool, lp.x, self.random)
            if len(fractional) and (not cuts or turn % 2):
                self._round_some(lp.x, fractional, low, high)
            lp.add_cuts(cuts)

    def _round_some(self, x: Array, fractional: Array, low: Array, high: Array) -> None:
        """One variable in each group of fractional ones that share nodes, since their choices hang together."""
        model = self.net.model
        entries = model.transposed[fractional].tocoo()
        _, group = components(len(fractional) + model.height, entries.row, len(fractional) + entries.col)
        share, is_binary = x[fractional] % 1, model.binary[fractional]
        sureness = np.where(is_binary, np.maximum(share, 1 - share) - 0.5, share) + 0.05 * self.random.random(
            len(share)
        )
        order = np.argsort(-sureness)
        chosen = order[np.unique(group[order], return_index=True)[1]]
        goes_down = is_binary[chosen] & (share[chosen] < 0.5)
        high[fractional[chosen[goes_down]]] = 0
        raised = fractional[chosen[~goes_down]]
        low[raised] = np.ceil(x[raised])


def _fractional(x: Array) -> Array:
    return np.flatnonzero(np.abs(x - np.rint(x)) > _FRACTIONAL)
