"""Separation and primal heuristics for the rural postman problem, where there can be subtours."""

import numpy as np
from scipy.sparse import csr_array

from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.cuts import Cut, Pool, rows_of
from certify.search.engines.cutting.relaxation import Duals, Relaxation
from certify.search.engines.cutting.search import Effort
from certify.search.engines.cutting.tree import Tree
from certify.search.engines.postman.connectivity_cuts import ConnectivitySeparator
from certify.search.engines.postman.guide import LONG_CUT, PostmanGuide
from certify.search.engines.postman.handles import handle_forms
from certify.search.engines.postman.network import Network, components
from certify.search.engines.postman.odd_cuts import odd_cuts_of
from certify.search.engines.postman.rounding import FRACTIONAL
from certify.search.engines.postman.spanning import connecting_edges
from certify.search.engines.postman.t_join import minimum_join
from certify.search.engines.postman.window_search import Improve, WindowSearch

# Unless nearly all edges are required, cuts stay longer: half cuts need the connectivity cuts that are slack.
_NEARLY_ALL, _AT_ROOT, _IN_TREE = 0.9, Effort(200, 4, 0.02, None, 50, 1, 10, 2), Effort(6, 1, 0.03, 200, 20, 2, 60, 2)
# Most searches are over before they have done so much work. The others gain from windows, and from cutting longer.
_LONG_SEARCH, _PATIENT = 100_000, Effort(12, 3, 0.01, 200, 50, 2, 60, 3)
_HANDLES_AT_ROOT, _HANDLES_IN_TREE = 60, 15
_LEAST_DOUBT = 0.2


class RuralGuide(PostmanGuide):
    """A tour is a tree that connects the services, a join that makes it even, and then a flow."""

    def __init__(self, separator: ConnectivitySeparator, net: Network, tree: Tree, pool: Pool, seed: int) -> None:
        super().__init__(net, tree, pool, seed)
        self.separator, routes = separator, separator.routes
        tails, heads = separator.tail, separator.head
        _, part = components(separator.size, tails, heads, strong=True)
        vertices = len(routes.layout.graph.vertices)
        # Of the arcs from the outset, a route takes just one; and one of those to the finish.
        self.endings = [np.flatnonzero(own) for own in (net.tail > vertices, net.head == vertices) if own.any()]
        is_inner = np.maximum(net.tail, net.head) < vertices
        self.is_usable = is_inner & (net.cheaper_way((part[tails] != part[heads]).astype(np.int8)) == 0)
        is_required = is_inner & net.is_required
        count, self.piece = net.components(is_required)
        self.is_needed = np.isin(np.arange(count), self.piece[net.tail[is_required]])
        self.is_dense = net.is_required.mean() > _NEARLY_ALL
        if not self.is_dense:
            self.most_entries = LONG_CUT
        self.windows: WindowSearch | None = None
        self.known, self.work = np.zeros(0), 0

    def look_through_windows(self, improve: Improve, known: Array) -> None:
        """They start from the point `known`, unless the search has found a better."""
        self.windows, self.known = WindowSearch(self.separator.routes, self.net, improve, self.random), known

    def effort(self, lp: Relaxation) -> Effort:
        if self.is_dense:
            return super().effort(lp)
        return _AT_ROOT if not lp.branches else _PATIENT if self.tree.work > _LONG_SEARCH else _IN_TREE

    def telling_forms(self, lp: Relaxation) -> Array:
        return super().telling_forms(lp) if self.is_dense else np.zeros(0, np.int64)

    def first_cuts(self, lp: Relaxation) -> list[Cut]:
        cuts = super().first_cuts(lp)
        if not self.tree.is_busy_with(self.tree.root):
            return []
        return self.separator.moat_cuts(self.pool, None, self.random) + cuts

    def _first_bound(self) -> None:
        """An open end would let the join jump from anywhere to anywhere. So it is kept from the arcs to the ends,
        and what its cuts load on those is taken off once, by the equation that allows only one of them."""
        net, model, layout = self.net, self.net.model, self.separator.routes.layout
        if not layout.graph.ends_anywhere or layout.return_arc is None:
            super()._first_bound()
            return
        vertices = len(layout.graph.vertices)
        lengths = np.where(np.maximum(net.tail, net.head) < vertices, net.cheaper_way(model.costs), np.inf)
        join = minimum_join(net, lengths, self.tree.budget, net.odd & (np.arange(net.size) < vertices))
        cuts = odd_cuts_of(net, self.pool, join.order, join.spans)
        values = join.duals[: len(cuts)]
        excess = rows_of(cuts, model.width)[0].T @ values - model.costs
        outset, finish = (max(0, excess[net.on[own]].max()) for own in self.endings)
        bound = values.sum() - outset - finish + np.minimum(model.costs, 0) @ model.upper
        duals = Duals(np.array(layout.arcs[layout.return_arc][:2]), [*cuts], np.append([finish, -outset], values))
        self.tree.raise_bound(self.tree.root, float(bound) - model.error_bound(bound), duals)

    def violated_cuts(self, lp: Relaxation) -> list[Cut]:
        cuts = self.separator.violated_cuts(self.pool, lp.x, self.random)
        if cuts and not lp.branches:
            cuts += self.separator.moat_cuts(self.pool, lp.x, self.random)
        return cuts + super().violated_cuts(lp)

    def run_heuristics(self, lp: Relaxation) -> None:
        self._construct(lp)
        if self.windows and self.tree.work > _LONG_SEARCH:
            self._search_windows(self.windows, lp)

    def _search_windows(self, windows: WindowSearch, lp: Relaxation) -> None:
        """An edge is in doubt if the best route and the relaxation differ on it, and more so if it is long."""
        net, tree, separator = self.net, self.tree, self.separator
        windows.earn(tree.work // tree.workers - self.work)
        self.work = tree.work // tree.workers
        while windows.has_credit and not tree.stopped and tree.lower_bound <= tree.cutoff:
            best = self.known if tree.incumbent is None else tree.incumbent
            apart = np.abs(net.extras @ (best - lp.x))
            doubt = np.where(apart > _LEAST_DOUBT, apart * (1 + net.cheaper_way(net.model.costs)), 0)
            if counts := windows.better(separator.counts(best).tolist(), doubt):
                tree.offer(np.array(separator.routes.point(counts)))

    def further_forms(self, lp: Relaxation) -> csr_array:
        most = _HANDLES_IN_TREE if lp.branches else _HANDLES_AT_ROOT
        return handle_forms(self.net, lp.x, most, self.random, self.tree.budget)

    def _construct(self, lp: Relaxation) -> None:
        net, extra = self.net, self.net.extras @ lp.x
        if np.abs(extra - np.rint(extra)).max() < FRACTIONAL:
            super()._try(np.rint(extra).astype(np.int64))  # unchanged, or this node might never be closed
        reduced = np.maximum(net.cheaper_way(lp.reduced_costs), 0)
        price = net.cheaper_way(net.model.costs) * self.random.uniform(0.8, 1.2, len(extra))

        def lengths(passed: Array) -> Array:
            return np.where(self.is_usable, reduced + price * (1.01 - np.clip(extra - passed, 0, 1)), np.inf)

        ends = np.zeros(len(extra), np.int64)
        ends[[own[(extra[own] * self.random.uniform(0.5, 1, len(own))).argmax()] for own in self.endings]] = 1
        for passes in (ends, ends + ((extra > 0.6) & self.is_usable)):
            if self.tree.stopped:
                return
            passes = passes + self._connecting(passes > 0, lengths(passes))
            join = minimum_join(net, lengths(passes), self.tree.budget, odd=net.left_odd(passes))
            self._try(passes + join.edges)

    def _connecting(self, free: Array, lengths: Array) -> Array:
        """The further edges that the services need to hang together, as counts."""
        net, allowed = self.net, np.flatnonzero(free | self.is_usable)
        tails, heads = self.piece[net.tail[allowed]], self.piece[net.head[allowed]]
        passes = np.zeros(len(free), np.int64)
        passes[allowed[connecting_edges(tails, heads, np.where(free, -1, lengths)[allowed], self.is_needed)]] = 1
        return np.asarray(passes * ~free)

    def _try(self, passes: Array) -> None:
        """Keep the parity of the passes, and only those double passes that the route needs to stay connected."""
        costs, once = self.net.cheaper_way(self.net.model.costs), passes % 2 == 1
        lengths = np.where(passes == 0, 1.3 * costs + costs.mean(), costs)
        super()._try(once + 2 * self._connecting(once, lengths))

    def _offer(self, point: Array) -> bool:
        if (stray := self.separator.stray_nodes(point)) is None:
            return False
        point[: len(self.separator.tail)][stray[self.separator.tail]] = 0
        return self.tree.offer(point)

    def _passes_of(self, point: Array) -> Array:
        return np.asarray(self.net.extras @ point)
