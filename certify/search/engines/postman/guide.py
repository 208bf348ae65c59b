"""Separation and primal heuristics for the mixed and windy postman problem."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.cuts import Cut, Pool, rows_of
from certify.search.engines.cutting.half_cuts import EvenSets, half_cuts
from certify.search.engines.cutting.plain_half_cuts import MOST_ENTRIES
from certify.search.engines.cutting.relaxation import Duals, Relaxation
from certify.search.engines.cutting.search import Effort, Guide
from certify.search.engines.cutting.simplex import Outcome
from certify.search.engines.cutting.tree import Tree
from certify.search.engines.postman.network import Network, groups_of
from certify.search.engines.postman.odd_cuts import odd_cuts_of, violated_odd_cuts
from certify.search.engines.postman.orientation import Orientation
from certify.search.engines.postman.t_join import minimum_join

MANY_EDGES = 10_000  # with fewer, the first relaxation leads to a tour and a bound within a second or so
# On a large map a node is dear, so it gets more rounds and longer half cuts.
_MANY_VERTICES, _IN_LARGE_TREE, LONG_CUT = 5000, Effort(8, 1, 0.02, 200, 20, 2, 1000, 2), 3000
_DAMPING, _PRICE_WEIGHT, _TRIES_IN_TREE = 0.15, 0.4, 3


class PostmanGuide(Guide):
    at_root = Effort(500, 3, 0.02, None, 50, 1, 10, 0)

    def __init__(self, net: Network, tree: Tree, pool: Pool, seed: int) -> None:
        self.net, self.tree, self.pool = net, tree, pool
        self.random = np.random.default_rng(seed)
        self.orientation = Orientation(net, tree.budget, self.random)
        self.tried: set[int] = set()
        self.prices: Array | None = None
        self.extrapolation = 1.0
        self.most_entries = MOST_ENTRIES
        if net.size >= _MANY_VERTICES:
            self.in_tree, self.most_entries = _IN_LARGE_TREE, LONG_CUT
        costs = net.model.costs
        self.is_undirected = not net.has_turns and net.two_way.all() and (costs[net.on] == costs[net.back]).all()

    def first_cuts(self, lp: Relaxation) -> list[Cut]:
        """A large relaxation takes long, so bounds and a tour come first: from the dual of a shortest join, and then
        from a cheapest flow, with a join for the prices that it leaves."""
        net = self.net
        if len(net.tail) >= MANY_EDGES:
            self._first_bound()
            if not self.tree.is_busy_with(self.tree.root):
                return []
            if lp.solve() is Outcome.OPTIMAL:
                join, cuts = self._bound_by_join(lp.duals(), lp.reduced_costs)
                self._try(join)
                return cuts
        odd = np.flatnonzero(net.odd)
        return odd_cuts_of(net, self.pool, np.arange(net.size), np.column_stack([odd, odd + 1]))

    def _first_bound(self) -> None:
        self._bound_by_join(Duals(np.zeros(0, np.int32), [], np.zeros(0)), self.net.model.costs)

    def _bound_by_join(self, flow: Duals, reduced_costs: Array) -> tuple[Array, list[Cut]]:
        net, model = self.net, self.net.model
        join = minimum_join(net, net.cheaper_way(reduced_costs), self.tree.budget)
        cuts = odd_cuts_of(net, self.pool, join.order, join.spans)
        values = join.duals[: len(cuts)]  # the time may not have sufficed for all
        bound = flow.values @ model.bounds[flow.rows] + values.sum() + np.minimum(reduced_costs, 0) @ model.upper
        duals = Duals(flow.rows, [*cuts], np.concatenate([flow.values, values]))
        self.tree.raise_bound(self.tree.root, float(bound) - model.error_bound(bound), duals)
        return join.edges, cuts

    def violated_cuts(self, lp: Relaxation) -> list[Cut]:
        return violated_odd_cuts(self.net, self.pool, self.net.extras @ lp.x)

    def anticipated_cuts(self, lp: Relaxation) -> list[Cut]:
        """With all other multipliers fixed, the best odd cuts are those in the dual of a minimum T-join."""
        prices, costs = self._prices(lp), self.net.cheaper_way(self.net.model.costs)
        # Prices and cuts would converge only over dozens of rounds. So the prices are extrapolated: along their
        # change since the last round, and in the first rounds also along their difference from the costs.
        ahead = prices + self.extrapolation * (prices - costs) + (0 if self.prices is None else prices - self.prices)
        self.prices, self.extrapolation = prices, self.extrapolation * _DAMPING
        join = minimum_join(self.net, ahead, self.tree.budget)
        if not self.tried:
            self._try(join.edges)
        return odd_cuts_of(self.net, self.pool, join.order, join.spans, is_sparing=True)

    def half_cuts(self, lp: Relaxation, most: int) -> list[Cut]:
        """If directions do not matter, a cut should hold for all of them: it is sought where each is half taken."""
        net, point = self.net, None
        if self.is_undirected:
            point = np.full(net.model.width, 0.5)
            point[net.on] = point[net.back] = net.extras @ lp.x / 2
        return half_cuts(lp, most, self._even_vertices, point, self.most_entries)

    @cached_property
    def _even_vertices(self) -> EvenSets:
        net, nodes = self.net, np.arange(len(self.net.vertex_of))
        rows = csr_array((np.ones(len(nodes), bool), (net.vertex_of, nodes)))
        return EvenSets(net.model, rows[np.flatnonzero(~net.odd)])

    def telling_forms(self, lp: Relaxation) -> Array:
        """A large map has long cycles of half passes, and a split on most of their edges is dodged by a detour.
        What holds the bound down is where they cross a tight one-way cut, so that the ends' multipliers differ."""
        net = self.net
        if net.size < _MANY_VERTICES:
            return super().telling_forms(lp)
        potentials = lp.row_duals[net.first_node[:-1]]
        return np.flatnonzero(np.abs(potentials[net.tail] - potentials[net.head]) > 1e-6)

    def _prices(self, lp: Relaxation) -> Array:
        """What an extra pass of each edge costs, less all multipliers but those of the odd cuts."""
        model, added = lp.model, list(lp.added)
        duals = lp.row_duals[model.height :]
        used = [(i, added[i]) for i in np.flatnonzero(duals).tolist()]
        prices = model.costs - model.transposed @ lp.row_duals[: model.height]
        if cuts := {i: row for i, row in used if isinstance(row, Cut) and not row.is_odd}:
            prices -= rows_of(list(cuts.values()), model.width)[0].T @ duals[list(cuts)]
        if forms := {i: row for i, row in used if isinstance(row, int)}:
            prices -= lp.forms[list(forms.values())].T @ duals[list(forms)]
        return self.net.cheaper_way(prices)

    def run_heuristics(self, lp: Relaxation) -> None:
        """Find a join among the edges that the relaxation uses or finds cheap, and orient the even graph."""
        net = self.net
        extra = net.extras @ lp.x
        nearest = np.rint(extra)
        if np.abs(extra - nearest).max() < 1e-5:
            self._try(nearest % 2 == 1)
        unused = 1 - np.minimum(extra, 1)
        price = self._prices(lp) + 1e-3 * net.cheaper_way(net.model.costs)
        noise = self.random.uniform(0.8, 1.2, len(price))
        lengths = np.maximum(net.cheaper_way(lp.reduced_costs), 0) + price * unused * noise
        # A join is blind to directions. The prices of its flow show where it fits them badly, and guide the next.
        flow_prices, known = None, len(self.tried)
        for tries in range(1, 1 + (_TRIES_IN_TREE if lp.branches and len(price) < MANY_EDGES else 1)):
            guided = lengths if flow_prices is None else lengths + _PRICE_WEIGHT * flow_prices
            self._try(minimum_join(net, guided, self.tree.budget).edges)
            if len(self.tried) < known + tries or (prices := self.orientation.prices) is None:
                break
            flow_prices = prices if flow_prices is None else (flow_prices + prices) / 2

    def _try(self, join: Array) -> None:
        if (key := hash(join.tobytes())) in self.tried or self.tree.stopped:
            return
        self.tried.add(key)
        point, best = self.orientation.best(join), self.tree.incumbent
        if point is None:
            return
        self._offer(point)
        if self._could_hide_a_better(point) and (exact := self.orientation.best(join, exactly=True)) is not None:
            self._offer(point := exact)
        if best is not None and self._offer(mixed := self._best_of_both(best, point)):
            self._try(self._passes_of(mixed))

    def _offer(self, point: Array) -> bool:
        return self.tree.offer(point)

    def _passes_of(self, point: Array) -> Array:
        """The extra passes of a tour that the next orientation is to keep."""
        return np.asarray(self.net.extras @ point % 2 == 1)

    def _could_hide_a_better(self, point: Array) -> bool:
        value = self.net.model.value(point)
        return self.net.model.needs_refining and value - self.net.model.error_bound(value) <= self.tree.cutoff

    def _best_of_both(self, first: Array, second: Array) -> Array:
        """Partition crossover: where two tours differ in separate regions, each region takes the cheaper one."""
        net, change = self.net, second - first
        changed = np.flatnonzero(change)
        region = groups_of(net.model.transposed, changed)
        gain = np.bincount(region, (net.model.costs * change)[changed])
        mixed, better = first.copy(), changed[gain[region] < 0]
        mixed[better] = second[better]
        return mixed
