"""Separation of connectivity cuts, the subtour elimination constraints of arc routing.

A route must leave every set of nodes that holds one required link but not another. Violated sets are minimum cuts,
found by maximum flows from the root. Wong's dual ascent adds nested sets (moats) that a later round would need.
"""

from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from scipy.sparse import coo_array, eye_array

from certify.native import speedups
from certify.search.engines.cutting.arrays import Array, Model, stack
from certify.search.engines.cutting.cuts import Cut, Pool
from certify.search.engines.postman.flow import shortest_paths
from certify.search.engines.postman.network import components
from certify_encodings.route_system import RouteSystem

_ZERO, _VIOLATED = 1e-6, 0.98
_MOST_MOAT_MEMBERS = 1_000_000


class ConnectivitySeparator:
    """The flow network has a sink for each service, fed from each of its arcs with a capacity that is that arc's
    share of the service. A cut is violated if less than one unit can flow from the root to some sink.

    If all arcs of a service join the same two nodes, every route connects these, so they are contracted to one *piece*.
    One service of each piece is then enough.
    """

    def __init__(self, routes: RouteSystem, model: Model) -> None:
        self.routes, self.size = routes, len(routes.layout.vertex_of)
        self.tail, self.head = np.array([arc[:2] for arc in routes.arcs], np.int32).reshape(-1, 2).T.copy()
        arcs, served = len(routes.arcs), np.fromiter(routes.serving, np.int64, len(routes.serving))
        columns, values = ([[term[side] for term in form.terms] for form in routes.serving.values()] for side in (0, 1))
        shares = stack(columns, values, model.width).tocoo()
        self._matrix = eye_array(arcs, model.width, dtype=np.int64, format="csr")
        self._matrix += coo_array((shares.data, (served[shares.row], shares.col)), (arcs, model.width))
        self._constant = np.zeros(arcs, np.int64)
        self._constant[served] = [form.constant for form in routes.serving.values()]
        self.service_arcs = np.array([i for service in routes.services for i in service], np.int32)
        self.service_of = np.repeat(np.arange(len(routes.services)), list(map(len, routes.services)))
        joined = ({frozenset(routes.arcs[i][:2]) for i in service} for service in routes.services)
        is_contractible = np.array([len(pairs) == 1 for pairs in joined], bool)
        firsts = np.array([service[0] for service in routes.services], np.int32)
        self.contracted = firsts[is_contractible]
        self.pieces, self.piece = components(self.size, self.tail[self.contracted], self.head[self.contracted])
        _, chosen = np.unique(self.piece[self.tail[self.contracted]], return_index=True)
        services = np.concatenate([np.flatnonzero(is_contractible)[chosen], np.flatnonzero(~is_contractible)])
        self.services = services[services != routes.root]
        self._is_between = self.piece[self.tail] != self.piece[self.head]
        self._has_sink = np.isin(self.service_of, [*self.services, routes.root])

    def counts(self, x: Array) -> Array:
        """How often each arc is passed."""
        return np.asarray(self._matrix @ x + self._constant)

    def stray_nodes(self, point: Array) -> Array | None:
        """The nodes of an integer point's subtours; None if one of those does a service."""
        counts = self.counts(point)
        _, label = components(self.size, self.tail[counts > 0], self.head[counts > 0])
        serving = self.service_arcs[counts[self.service_arcs] > point[self.service_arcs]]
        labels = np.unique(label[self.tail[serving]])
        return None if len(labels) > 1 else ~np.isin(label, labels)

    def _flow_network(self, arcs: Array) -> tuple[Array, Array]:
        """These arcs between pieces; then those into the services' sinks, and out of the root's."""
        piece, services = self.piece, self.service_of[self._has_sink]
        at, own = piece[self.head[self.service_arcs[self._has_sink]]], self.pieces + services
        tails = np.concatenate([piece[self.tail[arcs]], np.where(services == self.routes.root, own, at)])
        heads = np.concatenate([piece[self.head[arcs]], np.where(services == self.routes.root, at, own)])
        return tails.astype(np.int32), heads.astype(np.int32)

    def violated_cuts(self, pool: Pool, x: Array, random: np.random.Generator) -> list[Cut]:
        counts, sink_arcs = self.counts(x), self.service_arcs[self._has_sink]
        used = np.flatnonzero((counts > _ZERO) & self._is_between)
        room = np.concatenate([counts[used], counts[sink_arcs] - x[sink_arcs]])
        targets = (self.pieces + random.permutation(self.services)).astype(np.int32)
        size, root = self.pieces + len(self.routes.services), self.pieces + self.routes.root
        find = speedups.connectivity_cuts if speedups else _unreached_sets
        tails, heads = self._flow_network(used)
        found = find(tails, heads, room, size, root, targets, self.pieces, _VIOLATED, pool.budget.should_stop)
        ends = pairwise(accumulate((len(members) // 4 for _, members in found), initial=0))
        stretches = np.array([(target, *own) for (target, _), own in zip(found, ends)], np.int32)
        cuts = self._cuts(pool, np.frombuffer(b"".join(own for _, own in found), np.int32), stretches) if found else []
        return [cut for cut in cuts if cut.values @ x[cut.columns] < cut.bound - 1 + _VIOLATED]

    def moat_cuts(self, pool: Pool, x: Array | None, random: np.random.Generator) -> list[Cut]:
        """Dual ascent, with the arcs that `x` uses at cost 0. Its nested cuts span the way from each service to the
        next, which separation alone would lengthen by one arc in each round."""
        if not speedups or not len(self.services):
            return []
        arcs, sink_arcs = np.flatnonzero(self._is_between), self.service_arcs[self._has_sink]
        if x is None:
            is_paid, is_idle = ~np.isin(arcs, self.service_arcs), np.zeros(len(sink_arcs), bool)
        else:
            counts = self.counts(x)
            is_paid, is_idle = counts[arcs] < _VIOLATED / 2, counts[sink_arcs] - x[sink_arcs] < _ZERO
        prices = np.concatenate([pool.model.costs[arcs] * is_paid, np.where(is_idle, np.inf, 0)])
        tails, heads = self._flow_network(arcs)
        stands_for = np.full(self.pieces + len(self.routes.services), -1, np.int32)
        feeding = np.flatnonzero((heads >= self.pieces) & (prices == 0))
        stands_for[tails[feeding]] = heads[feeding]
        targets = (self.pieces + random.permutation(self.services)).astype(np.int32)
        root, most = self.pieces + self.routes.root, _MOST_MOAT_MEMBERS if x is None else _MOST_MOAT_MEMBERS // 10
        found = speedups.moats(tails, heads, prices, root, targets, stands_for, most, pool.budget.should_stop)
        members, stretches = (np.frombuffer(own, np.int32) for own in found)
        return self._cuts(pool, members, stretches.reshape(-1, 3))

    def _cuts(self, pool: Pool, members: Array, stretches: Array) -> list[Cut]:
        """Each stretch is a target, and where the pieces of its set begin and end among the members."""
        if not speedups:
            return [
                pool.unique(self._plain_cut(members[first:end], target - self.pieces))
                for target, first, end in stretches.tolist()
                if not pool.budget.spent
            ]
        sets = members, stretches, pool.model.width, self.routes.root
        nodes, terms, records = (
            np.frombuffer(own, np.int32) for own in speedups.leave_rows(*self._lists, *sets, pool.budget.should_stop)
        )
        cuts, first_node, first = [], 0, 0
        for bound, inner, outer, end_node, end in records.reshape(-1, 5).tolist():
            row = terms[2 * first : 2 * end : 2].copy(), terms[2 * first + 1 : 2 * end : 2].astype(np.int64), bound
            cuts.append(pool.unique(Cut(*row, nodes[first_node:end_node].copy(), services=(inner, outer))))
            first_node, first = end_node, end
        return cuts

    def _plain_cut(self, pieces: Array, service: int) -> Cut:
        nodes, services = np.flatnonzero(np.isin(self.piece, pieces)), (service, self.routes.root)
        row = self.routes.connectivity_cut(nodes.tolist(), *services)
        terms = np.array(row.variables, np.int32), np.array(row.coefficients, np.int64)
        return Cut(*terms, row.bound, nodes, services=services)

    @cached_property
    def _lists(self) -> list[Array]:
        """What leave_rows.c needs to know of the graph."""
        serving = self._matrix - eye_array(*self._matrix.shape, dtype=np.int64, format="csr")
        terms = np.column_stack([serving.indices, serving.data]).ravel()
        root = self.routes.services[self.routes.root]
        is_root = np.isin(np.arange(self.size), [self.tail[root], self.head[root]])
        depths = shortest_paths(self.tail, self.head, np.ones(len(self.tail)), is_root)[0].clip(max=2**31 - 1)
        lists = [_listed(np.bincount(own, minlength=self.size), np.argsort(own)) for own in (self.tail, self.head)]
        lists.append(_listed(np.bincount(self.piece), np.argsort(self.piece)))
        lists += [_listed(np.bincount(self.service_of), self.service_arcs), _listed(2 * np.diff(serving.indptr), terms)]
        return [self.tail, self.head, *lists, self._constant.astype(np.int32), depths.astype(np.int32)]


def _listed(sizes: Array, items: Array) -> Array:
    """Lists in one array: where each begins and the last ends, and then their items."""
    return np.concatenate([np.cumsum(np.append(len(sizes) + 1, sizes)), items], dtype=np.int32)


def _unreached_sets(
    tails: Array, heads: Array, room: Array, size: int, root: int, targets: Array, *_: object
) -> list[tuple[int, bytes]]:
    """Without the C extension: only the sets that nothing enters. Those suffice for whole points."""
    used = room > 1 - _VIOLATED
    label = components(size, tails[used], heads[used])[1]
    apart = {int(label[target]): int(target) for target in targets if label[target] != label[root]}
    members = np.split(np.argsort(label, kind="stable").astype(np.int32), np.cumsum(np.bincount(label)))
    return [(target, members[own].tobytes()) for own, target in apart.items()]
