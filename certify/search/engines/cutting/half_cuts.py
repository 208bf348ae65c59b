"""{0, 1/2}-cuts, by Gaussian elimination modulo 2 on the rows that are tight or nearly so.

The slack of an odd cut is always even, so it enters as half the sum of itself and its equations. Combinations of such
halves include the odd zigzag inequalities of the postman problem. Each becomes one `round` step with divisor 4, written
out on the odd cuts themselves.
"""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from certify.native import speedups
from certify.search.engines.cutting.arrays import Array, Model
from certify.search.engines.cutting.cuts import Cut
from certify.search.engines.cutting.plain_half_cuts import LEAST_VIOLATION, MOST_ENTRIES, MOST_SLACK, plain_half_cuts
from certify.search.engines.cutting.relaxation import Relaxation

_HEAD = 5  # numbers in a record of the C extension, before its lists


class EvenSets:
    """Sets of equations with an even sum. Halved and rounded, that is a row which says nothing new. But it lets a
    combination take in the equations with a quarter, and so reach across vertices that no odd cut holds."""

    def __init__(self, model: Model, sets: csr_array) -> None:
        self.count, self.packed = 0, b""
        if speedups and model.packed:
            members, ends = sets.indices.astype(np.int32), sets.indptr[1:].astype(np.int32)
            self.count = len(ends)
            self.packed = speedups.halved_rows(model.packed, model.height, model.width, members, ends)[0]


def half_cuts(
    lp: Relaxation,
    most: int,
    even: EvenSets | None = None,
    point: Array | None = None,
    most_entries: int = MOST_ENTRIES,
) -> list[Cut]:
    """Those that the relaxation's solution violates, or else the `point`."""
    model, cuts = lp.model, lp.cuts
    if not speedups or model.packed is None:
        return plain_half_cuts(lp, most)
    _pack(model, [cut for cut in cuts if not cut.packed])
    packed, sets = (even.packed, even.count) if even else (b"", 0)
    rows = b"".join([model.packed, packed, *[cut.packed for cut in cuts]]), model.height + sets + len(cuts)
    x = lp.x if point is None else point
    marks = model.is_equation, model.binary, lp.is_basic(), model.sums_to_zero
    limits = 3 * most, most_entries, MOST_SLACK, LEAST_VIOLATION
    (found,) = speedups.half_cuts(*rows, x, *marks, *limits, lp.budget.should_stop, sets)
    numbers, records, at = np.frombuffer(found, np.int32), [], 0
    while at < len(numbers):
        score, _, entries, uses, parents = numbers[at : at + _HEAD].tolist()
        records.append((-score, at, at := at + _HEAD + 2 * entries + 2 * uses + parents))
    return [lp.pool.unique(_cut_of(numbers[first:end], cuts)) for _, first, end in sorted(records)[:most]]


def _pack(model: Model, cuts: list[Cut]) -> None:
    if odd := [cut for cut in cuts if cut.is_odd]:
        members = np.concatenate([cut.rows for cut in odd], dtype=np.int32)
        ends = np.cumsum([len(cut.rows) for cut in odd], dtype=np.int32)
        rows, row_ends = speedups.halved_rows(model.packed, model.height, model.width, members, ends)
        for cut, (first, end) in zip(odd, pairwise([0, *np.frombuffer(row_ends, np.int32).tolist()])):
            cut.packed = rows[4 * first : 4 * end]
    for cut in cuts:
        if not cut.packed:
            head = [cut.bound, len(cut.columns), 0]
            cut.packed = np.concatenate([head, cut.columns, cut.values], dtype=np.int32).tobytes()


def _cut_of(record: Array, cuts: list[Cut]) -> Cut:
    _, bound, entries, uses, _ = record[:_HEAD].tolist()
    first_use = _HEAD + 2 * entries
    columns, values = record[_HEAD:first_use].reshape(2, entries)
    rows, factors = record[first_use : first_use + 2 * uses].reshape(uses, 2).T
    parents = [cuts[i] for i in record[first_use + 2 * uses :].tolist()]
    multipliers = np.array([*factors.tolist(), *(2 - cut.is_odd for cut in parents)], np.int8)
    return Cut(columns.copy(), values.astype(np.int64), bound, rows.copy(), multipliers, parents, 4)
