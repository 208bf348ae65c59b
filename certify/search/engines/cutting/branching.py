"""Strong branching, which gives way to pseudo-costs once a form has been tried. A *form* is a sum of variables."""

import threading
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, vstack

from certify.search.engines.cutting.arrays import Array
from certify.search.engines.cutting.relaxation import Branch, Relaxation
from certify.search.engines.cutting.simplex import Outcome

_FRACTIONAL = 1e-5
_SCATTERING = 2654435761
_MOST_TRIALS, _FEWEST_TRIALS = 20, 6  # near the root, where a split matters most, and deep in the tree


class Forms:
    """The forms that all workers share, which may grow in number. Those given from `first` on are a last resort.

    The pseudo-cost of a form and a side is the mean rise of the bound for each unit that the form was moved.
    """

    def __init__(self, matrix: csr_array, first: int) -> None:
        self.matrix, self.first, self.given = matrix, first, matrix.shape[0]
        self.total, self.seen = np.zeros((2, self.given, 2))
        self._added: set[bytes] = set()
        self._lock = threading.Lock()

    def add(self, more: csr_array) -> None:
        more.sort_indices()
        keys = [more.indices[a:b].tobytes() + more.data[a:b].tobytes() for a, b in pairwise(more.indptr)]
        with self._lock:
            if fresh := {key: i for i, key in enumerate(keys) if key not in self._added}:
                self._added.update(fresh)
                self.total, self.seen = (np.pad(own, ((0, len(fresh)), (0, 0))) for own in (self.total, self.seen))
                self.matrix = vstack([self.matrix, more[list(fresh.values())]], format="csr")

    def record(self, form: int, side: int, gain: float) -> None:
        self.total[form, side] += gain
        self.seen[form, side] += 1

    def expected(self, forms: Array) -> Array:
        mean = (self.total.sum(0) + 1e-6) / (self.seen.sum(0) + 1e-6)
        seen = self.seen[forms]
        result: Array = np.where(seen > 0, self.total[forms] / np.maximum(seen, 1), mean)
        return result


def fractional_forms(lp: Relaxation) -> tuple[Array, Array]:
    values = lp.forms @ lp.x
    forms = np.flatnonzero(np.abs(values - np.rint(values)) > _FRACTIONAL)
    return forms, values[forms]


def choose_split(lp: Relaxation, depth: int, shared: Forms, room: float, telling: Array) -> list[tuple[Branch, float]]:
    """Both sides of a split with their expected gains, or nothing if every form is whole.

    `room` is the gain that would close the node. If some of the `telling` forms are fractional, it is one of those.
    """
    forms, values = fractional_forms(lp)
    if not len(forms):
        return []
    for is_preferred in (np.isin(forms, telling), (forms < shared.first) | (forms >= shared.given)):
        if is_preferred.any():
            forms, values = forms[is_preferred], values[is_preferred]
            break
    floors = np.floor(values)
    distance = np.column_stack([values - floors, floors + 1 - values])
    expected = shared.expected(forms) * distance
    room = max(room, 1e-6)
    least = min(1e-3 * room, 1e-2)

    def scores(rise: Array) -> Array:
        product: Array = np.clip(rise, least, room).prod(-1)
        return product

    # Neighbouring forms are often alike, so ties are broken in a scattered order.
    ranking = np.lexsort((forms * _SCATTERING % 2**32, -scores(expected)))
    is_known = shared.seen[forms].sum(1) > 0
    trials = ranking[~is_known[ranking]][: max(_FEWEST_TRIALS, _MOST_TRIALS >> depth // 2)].tolist()
    if trials:
        lp.add_forms(forms[trials].tolist())
        trials *= lp.solve() is Outcome.OPTIMAL
    probe = lp.simplex.prober() if trials else None
    for i in trials:
        best_score = scores(expected[is_known]).max(initial=0)
        if probe is None or lp.budget.spent or best_score >= room * room:
            break
        generous = expected[is_known].max(initial=0)
        for side in np.argsort(expected[i]).tolist():
            low, high = (floors[i] + 1, np.inf) if side else (-np.inf, floors[i])
            expected[i, side] = gain = min(max(probe(lp.added[int(forms[i])], low, high, room), 0.0), 2 * room)
            shared.record(forms[i], side, gain / distance[i, side])
            if max(gain, least) * generous < best_score / 2:  # the other side could hardly make up for this one
                break
        is_known[i] = True
    best = (scores(expected) * is_known).argmax()
    return [(Branch(int(forms[best]), int(floors[best]), above), expected[best, int(above)]) for above in (False, True)]
