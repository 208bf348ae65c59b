"""{0, 1/2}-cuts, by Gaussian elimination modulo 2 on the rows that are tight or nearly so.

The slack of an odd cut is always even, so it enters as half the sum of itself and its equations.
Combinations of such halves include the odd zigzag inequalities of the postman problem.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, vstack

from certify.engines.cutting.arrays import TUNE, Array, Model, stack
from certify.engines.cutting.cuts import Cut, rows_of
from certify.engines.cutting.relaxation import Relaxation
from certify.native import speedups

_ZERO = 1e-6
_LEAST_VIOLATION, _MOST_ENTRIES = 0.05, 1000
_MOST_SLACK = 0.95  # a combination with total slack s is violated by (1 - s) / 2
_MOST_ROWS_IN_PYTHON = 60_000  # its elimination takes quadratic space
_MOST_CELLS = 2**22  # of the multipliers that are worked out at once


def half_cuts(lp: Relaxation, most: int, random: np.random.Generator) -> list[Cut]:
    model, cuts = lp.model, lp.cuts
    _halve(model, [cut for cut in cuts if cut.halved is None and cut.is_odd])
    matrix, bounds = rows_of([cut.halved or cut for cut in cuts], model.width)
    matrix, bounds = vstack([model.matrix, matrix], format="csr"), np.concatenate([model.bounds, bounds])
    slack = np.maximum(matrix @ lp.x - bounds, 0)
    at_upper = model.binary & (lp.x > 0.5)
    is_odd = (bounds - matrix @ at_upper.astype(np.int64)) % 2 == 1
    # Clearing the basic columns that happen to be 0 as well gives cuts that move the bound more.
    distance = np.where(at_upper, 1 - lp.x, lp.x) + 10 * _ZERO * lp.is_basic()[: model.width]
    weights = np.concatenate([distance, slack])
    rows = np.flatnonzero(slack < _MOST_SLACK)
    size = np.where(rows < model.height, 0, np.diff(matrix.indptr)[rows])
    combinations = {}
    for turn in range(int(TUNE("tries", 1))):
        noise = random.uniform(1 - TUNE("cnoise", 0.3), 1 + TUNE("cnoise", 0.3), len(weights)) if turn else 1
        parities, ranked = _parities(matrix, weights, noise)
        order = rows[
            np.lexsort((size + (random.random(len(rows)) * TUNE("rnoise", 1) if turn else 0), slack[rows].round(6)))
        ]
        for own in _odd_combinations(parities, is_odd, ranked, order.astype(np.int32)):
            combinations[np.sort(own).tobytes()] = own
    chosen = sorted(combinations.values(), key=len)[: 3 * most]
    at_once = max(1, _MOST_CELLS // model.height)
    found = [
        pair for i in range(0, len(chosen), at_once) for pair in _round(lp, cuts, chosen[i : i + at_once], at_upper)
    ]
    return [lp.pool.unique(cut) for _, cut in sorted(found, key=lambda pair: -pair[0])[:most]]


def _halve(model: Model, cuts: list[Cut]) -> None:
    if not cuts:
        return
    sets = stack([cut.rows for cut in cuts], None, model.height)
    sums = sets @ model.matrix + rows_of(cuts, model.width)[0]
    sums.eliminate_zeros()
    for i, (cut, bound) in enumerate(zip(cuts, sets @ model.bounds + 1)):
        part = slice(sums.indptr[i], sums.indptr[i + 1])
        cut.halved = Cut(sums.indices[part].astype(np.int32), sums.data[part] // 2, bound // 2, cut.rows)


def _parities(matrix: csr_array, weights: Array, noise) -> tuple[csr_array, Array]:
    """The odd entries of each row, and its slack. Columns without weight are left out, and the others sorted by it."""
    live = np.flatnonzero(weights > _ZERO)
    order = live[np.argsort((weights.round(6) * noise)[live], kind="stable")]
    rank = np.full(len(weights), -1, np.int32)
    rank[order] = np.arange(len(order))
    height, width = matrix.shape
    ranks = np.insert(np.where(matrix.data & 1, rank[matrix.indices], -1), matrix.indptr[1:], rank[width:])
    starts = np.append(0, np.cumsum(ranks >= 0))[matrix.indptr + np.arange(height + 1)].astype(np.int32)
    return (starts, ranks[ranks >= 0]), weights[order]


def _odd_combinations(parities, is_odd: Array, weights: Array, order: Array) -> list[Array]:
    """Sets of rows with an odd sum of bounds, whose odd columns weigh little together."""
    if not speedups:
        return _by_long_integers(*parities, is_odd, weights, order) if len(is_odd) <= _MOST_ROWS_IN_PYTHON else []
    found = speedups.odd_combinations(*parities, is_odd, weights, _MOST_SLACK, order, np.array([len(order)], np.int32))
    rows, ends = (np.frombuffer(own, np.int32) for own in found)
    return [rows[first:end] for first, end in pairwise([0, *ends.tolist()])]


def _by_long_integers(starts: Array, columns: Array, is_odd: Array, weights: Array, order: Array) -> list[Array]:
    """A row is one integer. From the top: its odd columns, heaviest first; the parity of its bound; the rows that it
    is the sum of. Elimination clears the heaviest bits first."""
    height, pivots, found = len(is_odd), dict[int, int](), []
    weight_at = [0.0] * (height + 2) + weights.tolist()  # by bit length
    for i in order.tolist():
        row = 1 << i | int(is_odd[i]) << height
        for column in columns[starts[i] : starts[i + 1]].tolist():
            row |= 1 << column + height + 1
        while (top := row.bit_length()) in pivots:
            row ^= pivots[top]
        if top > height + 1:
            pivots[top] = row
        if row >> height & 1:
            weight = 0.0
            while weight < _MOST_SLACK and (top := row.bit_length()) > height + 1:
                weight += weight_at[top]
                row ^= 1 << top - 1
            if weight < _MOST_SLACK:
                packed = np.frombuffer(row.to_bytes(height // 8 + 1, "little"), np.uint8)
                found.append(np.flatnonzero(np.unpackbits(packed, count=height, bitorder="little")))
    return found


def _round(lp: Relaxation, cuts: list[Cut], combinations: list[Array], at_upper: Array) -> Iterator[tuple[float, Cut]]:
    """Each combination as one `round` step with divisor 4, written out on the odd cuts themselves; with its score."""
    model = lp.model
    chosen = stack(combinations, None, model.height + len(cuts))
    used = np.unique(chosen.indices[chosen.indices >= model.height])
    parents, of_parents = [cuts[i] for i in (used - model.height).tolist()], chosen[:, used]
    sets = stack([cut.rows if cut.halved else cut.rows[:0] for cut in parents], None, model.height)
    base = (2 * chosen[:, : model.height] + of_parents @ sets).astype(np.int8).toarray() & 3
    # Multiples of 4 on an equation give the same cut in another shape; pick a sparse one.
    if model.sums_to_zero:
        commonest = np.argmax([(base == value).sum(1) for value in range(4)], 0).astype(np.int8)
        base -= commonest[:, None] * model.is_equation
    base = csr_array(np.where(model.is_equation, ((base + 1) & 3) - 1, base)).astype(np.int64)
    of_parents.data = np.array([1 if cut.halved else 2 for cut in parents], np.int64)[of_parents.indices]
    matrix, bounds = rows_of(parents, model.width)
    totals = base @ model.matrix + of_parents @ matrix
    totals.sort_indices()
    excess = totals.copy()
    excess.data = totals.data % 4 * at_upper[totals.indices]
    totals.data = -((excess.data - totals.data) // 4)
    totals.eliminate_zeros(), excess.eliminate_zeros()
    needs = -((excess.sum(1) - base @ model.bounds - of_parents @ bounds) // 4)
    violations, sizes = needs - totals @ lp.x, np.diff(totals.indptr)
    for i in np.flatnonzero(
        (violations > _LEAST_VIOLATION) & (sizes > 0) & (sizes < TUNE("ent", _MOST_ENTRIES))
    ).tolist():
        (columns, values), (rows, factors), (capped, caps), (own, times) = (
            _row(each, i) for each in (totals, base, excess, of_parents)
        )
        numbers = np.concatenate([rows, capped + model.first_upper]).astype(np.int32)
        multipliers = np.concatenate([factors, caps, times]).astype(np.int8)
        cut = Cut(
            columns.astype(np.int32), values.copy(), int(needs[i]), numbers, multipliers, [parents[k] for k in own], 4
        )
        yield violations[i] / np.linalg.norm(values), cut


def _row(matrix: csr_array, i: int) -> tuple[Array, Array]:
    part = slice(matrix.indptr[i], matrix.indptr[i + 1])
    return matrix.indices[part], matrix.data[part]
