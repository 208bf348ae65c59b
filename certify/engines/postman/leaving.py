"""Sets of nodes that hold a duty, and that the relaxation leaves too rarely."""

import numpy as np

from certify.engines.cutting.arrays import Array, Model, stack
from certify.engines.cutting.cuts import Cut, Pool
from certify.engines.postman.network import components
from certify.native import speedups
from certify_encodings.route_system import RouteSystem

_ZERO, _VIOLATED = 1e-6, 0.98


class Separator:
    """Each duty gets a node of its own, fed by its lanes as far as they serve it. A unit of flow must get there from
    the root's. Duties whose lanes all join the same two nodes hang together for certain, and one stands for all."""

    def __init__(self, routes: RouteSystem, model: Model) -> None:
        self.routes, self.size = routes, len(routes.layout.places)
        self.tail, self.head = np.array([lane[:2] for lane in routes.lanes], np.int32).reshape(-1, 2).T
        forms = [routes.passes(i) for i in range(len(routes.lanes))]
        columns, values = ([[term[side] for term in form.terms] for form in forms] for side in (0, 1))
        self._matrix = stack(columns, values, model.width)
        self._constant = np.array([form.constant for form in forms])
        self.duty_lanes = np.array([i for duty in routes.duties for i in duty], np.int32)
        self.duty_of = np.repeat(np.arange(len(routes.duties)), list(map(len, routes.duties)))
        is_firm = np.array([len({frozenset(routes.lanes[i][:2]) for i in duty}) == 1 for duty in routes.duties], bool)
        firsts = np.array([duty[0] for duty in routes.duties], np.int32)
        self.firm = firsts[is_firm]
        self.pieces, self.piece = components(self.size, self.tail[self.firm], self.head[self.firm])
        _, chosen = np.unique(self.piece[self.tail[self.firm]], return_index=True)
        duties = np.concatenate([np.flatnonzero(is_firm)[chosen], np.flatnonzero(~is_firm)])
        self.duties = duties[duties != routes.root]
        self._is_fed = np.isin(self.duty_of, [*self.duties, routes.root])

    def counts(self, x: Array) -> Array:
        """How often each lane is passed."""
        return np.asarray(self._matrix @ x + self._constant)

    def stray_nodes(self, point: Array) -> Array | None:
        """Those apart from the root in a whole point; None if a duty is among them."""
        counts = self.counts(point)
        _, label = components(self.size, self.tail[counts > 0], self.head[counts > 0])
        serving = self.duty_lanes[counts[self.duty_lanes] > point[self.duty_lanes]]
        labels = np.unique(label[self.tail[serving]])
        return None if len(labels) > 1 else ~np.isin(label, labels)

    def violated_cuts(self, pool: Pool, x: Array, random: np.random.Generator) -> list[Cut]:
        counts = self.counts(x)
        pieces, piece = self.pieces, self.piece
        used = np.flatnonzero((counts > _ZERO) & (piece[self.tail] != piece[self.head]))
        lanes, duties = self.duty_lanes[self._is_fed], self.duty_of[self._is_fed]
        at, own, is_root = piece[self.head[lanes]], pieces + duties, duties == self.routes.root
        tails = np.concatenate([piece[self.tail[used]], np.where(is_root, own, at)]).astype(np.int32)
        heads = np.concatenate([piece[self.head[used]], np.where(is_root, at, own)]).astype(np.int32)
        room = np.concatenate([counts[used], counts[lanes] - x[lanes]])
        targets = (pieces + random.permutation(self.duties)).astype(np.int32)
        size, root = pieces + len(self.routes.duties), pieces + self.routes.root
        find = speedups.starved_sets if speedups else _unreached_sets
        cuts, is_inside = [], np.zeros(size, bool)
        for target, members in find(tails, heads, room, size, root, targets, pieces, _VIOLATED):
            is_inside[:] = False
            is_inside[np.frombuffer(members, np.int32)] = True
            cuts.append(self._cut(is_inside[piece], target - pieces))
        return [pool.unique(cut) for cut in cuts if cut.values @ x[cut.columns] < cut.bound - 1 + _VIOLATED]

    def _cut(self, is_inside: Array, duty: int) -> Cut:
        """On the smaller side, which makes for a shorter certificate."""
        duties = duty, self.routes.root
        if 2 * is_inside.sum() > self.size:
            is_inside, duties = ~is_inside, duties[::-1]
        nodes = np.flatnonzero(is_inside).astype(np.int32)
        columns, values, bound, _ = self.routes.leaving(nodes.tolist(), *duties)
        order = np.argsort(columns)
        return Cut(np.array(columns, np.int32)[order], np.array(values, np.int64)[order], bound, nodes, duties=duties)


def _unreached_sets(
    tails: Array, heads: Array, room: Array, size: int, root: int, targets: Array, inner: int, _: float
) -> list[tuple[int, bytes]]:
    """Without the C extension: only the sets that nothing enters. Those suffice for whole points."""
    used = room > 1 - _VIOLATED
    _, label = components(size, tails[used], heads[used])
    apart = {int(label[target]): int(target) for target in targets if label[target] != label[root]}
    return [(target, np.flatnonzero(label == own).astype(np.int32).tobytes()) for own, target in apart.items()]
