"""The cut pool. Each cut has the proof step that derives it, and lives as long as a relaxation or a proof needs it."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from scipy.sparse import csr_array, vstack

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array, Model, stack

_LARGEST_BATCH, _MOST_BATCHES = 200_000, 8  # the first in non-zeros
_serials = count()


@dataclass(slots=True, eq=False, weakref_slot=True)
class Cut:
    """`values . x[columns] >= bound`, valid in every branch.

    With `multipliers` it is a `round` step on `rows`, which are numbered as in a proof, and then `parents`. With
    `services` it is the `leave` step on the nodes in `rows`, and with `rule` that step on them. Otherwise it is the
    `odd` step on `rows`.
    """

    columns: Array
    values: Array
    bound: int
    rows: Array
    multipliers: Array | None = None
    parents: Sequence["Cut"] = ()
    divisor: int = 1
    services: tuple[int, int] | None = None
    rule: tuple[str, int] | None = None  # `capacity` or `length`, and its number
    halved: "Cut | None" = None  # for an odd cut: half the sum of itself and its equations, once needed
    packed: bytes = b""  # the row, halved if it is odd, once the C extension needs it
    has_served: bool = False
    serial: int = field(default_factory=_serials.__next__)

    @property
    def is_odd(self) -> bool:
        return self.multipliers is None and self.services is None and self.rule is None


def rows_of(cuts: Sequence[Cut], width: int) -> tuple[csr_array, Array]:
    matrix = stack([cut.columns for cut in cuts], [cut.values for cut in cuts], width)
    return matrix, np.array([cut.bound for cut in cuts], dtype=np.int64)


class _Batch(NamedTuple):
    cuts: list[Cut]
    matrix: csr_array
    bounds: Array


class Pool:
    """Makes equal cuts one object, and keeps in reserve those that once carried a bound.

    Those who make cuts for it stop once its budget is spent.
    """

    def __init__(self, model: Model, budget: Budget | None = None) -> None:
        self.model, self.budget = model, budget or Budget()
        self.known: WeakValueDictionary[int, Cut] = WeakValueDictionary()
        self._reserved: set[Cut] = set()
        self._batches: list[_Batch] = []  # ever smaller, so that adding a few cuts is cheap
        self._lock = threading.Lock()

    def unique(self, cut: Cut) -> Cut:
        return self.known.setdefault(hash((cut.columns.tobytes(), cut.values.tobytes(), cut.bound)), cut)

    def keep(self, cuts: Iterable[Cut]) -> None:
        with self._lock:
            if not (fresh := [cut for cut in cuts if cut.has_served and cut not in self._reserved]):
                return
            self._reserved.update(fresh)
            batches, new = self._batches[:], _Batch(fresh, *rows_of(fresh, self.model.width))
            while batches and batches[-1].matrix.nnz < min(
                _LARGEST_BATCH, max(_LARGEST_BATCH // 10, 2 * new.matrix.nnz)
            ):
                old = batches.pop()
                new = _Batch(old.cuts + new.cuts, vstack([old.matrix, new.matrix]), np.append(old.bounds, new.bounds))
            if len(batches) >= _MOST_BATCHES:
                self._reserved.difference_update(batches.pop(0).cuts)
            self._batches = [*batches, new]

    def violated(self, x: Array, most: int = 100) -> list[Cut]:
        scored: list[tuple[float, Cut]] = []
        for cuts, matrix, bounds in self._batches:
            violation = bounds - matrix @ x
            found = np.flatnonzero(violation > 0.05)
            score = violation[found] / np.sqrt(matrix.indptr[found + 1] - matrix.indptr[found] + 1)
            scored += zip(score.tolist(), map(cuts.__getitem__, found.tolist()))
        return [cut for _, cut in sorted(scored, key=lambda pair: -pair[0])[:most]]
