"""Cuts, each with the proof step that derives it. A cut lives as long as a relaxation or a proof needs it."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from weakref import WeakValueDictionary

import numpy as np
from scipy.sparse import csr_array, vstack

from certify.engines.cutting.arrays import Array, Model, stack

_RESERVE_SIZE = 2_000_000  # non-zeros
_serials = count()


@dataclass(slots=True, eq=False, weakref_slot=True)
class Cut:
    """`values . x[columns] >= bound`, valid in every branch.

    With `multipliers` it is a `round` step on `rows`, which are numbered as in a proof, and then `parents`. With
    `duties` it is the `leave` step on the nodes in `rows`. Otherwise it is the `odd` step on `rows`.
    """

    columns: Array
    values: Array
    bound: int
    rows: Array
    multipliers: Array | None = None
    parents: Sequence["Cut"] = ()
    divisor: int = 1
    duties: tuple[int, int] | None = None
    halved: "Cut | None" = None  # for an odd cut: half the sum of itself and its equations, once needed
    has_served: bool = False
    serial: int = field(default_factory=_serials.__next__)

    @property
    def is_odd(self) -> bool:
        return self.multipliers is None and self.duties is None


def rows_of(cuts: Sequence[Cut], width: int) -> tuple[csr_array, Array]:
    matrix = stack([cut.columns for cut in cuts], [cut.values for cut in cuts], width)
    return matrix, np.array([cut.bound for cut in cuts], dtype=np.int64)


class Pool:
    """Makes equal cuts one object, and keeps in reserve those that once carried a bound."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.known: WeakValueDictionary[int, Cut] = WeakValueDictionary()
        self._reserve: dict[Cut, None] = {}
        self._matrix, self._bounds = rows_of([], model.width)
        self._lock = threading.Lock()

    def unique(self, cut: Cut) -> Cut:
        return self.known.setdefault(hash((cut.columns.tobytes(), cut.values.tobytes(), cut.bound)), cut)

    def keep(self, cuts: Iterable[Cut]) -> None:
        with self._lock:
            fresh = [cut for cut in cuts if cut.has_served and cut not in self._reserve]
            if not fresh:
                return
            matrix, bounds = rows_of(fresh, self.model.width)
            self._reserve.update(dict.fromkeys(fresh))
            self._matrix = vstack([self._matrix, matrix], format="csr")
            self._bounds = np.concatenate([self._bounds, bounds])
            if self._matrix.nnz > _RESERVE_SIZE:
                half = len(self._bounds) // 2
                self._reserve = dict.fromkeys(list(self._reserve)[half:])
                self._matrix, self._bounds = self._matrix[half:], self._bounds[half:]

    def violated(self, x: Array, most: int = 100) -> list[Cut]:
        with self._lock:
            violation = self._bounds - self._matrix @ x
            found = np.flatnonzero(violation > 0.05)
            score = violation[found] / np.sqrt(np.diff(self._matrix.indptr)[found] + 1)
            cuts = list(self._reserve)
            return [cuts[i] for i in found[np.argsort(-score)[:most]]]
