"""{0, 1/2}-cuts without the C extension, or for a system whose numbers are too large for it."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array, vstack

from certify.search.engines.cutting.arrays import Array, Model, stack
from certify.search.engines.cutting.cuts import Cut, rows_of
from certify.search.engines.cutting.relaxation import Relaxation

LEAST_VIOLATION, MOST_ENTRIES = 0.05, 1000
MOST_SLACK = 0.95  # a combination with total slack s is violated by (1 - s) / 2
_ZERO = 1e-6
_MOST_ROWS = 30_000  # the elimination takes quadratic space


def plain_half_cuts(lp: Relaxation, most: int) -> list[Cut]:
    model, cuts = lp.model, lp.cuts
    if model.height + len(cuts) > _MOST_ROWS:
        return []
    _halve(model, [cut for cut in cuts if cut.halved is None and cut.is_odd])
    matrix, bounds = rows_of([cut.halved or cut for cut in cuts], model.width)
    matrix, bounds = vstack([model.matrix, matrix], format="csr"), np.concatenate([model.bounds, bounds])
    slack = np.maximum(matrix @ lp.x - bounds, 0)
    at_upper = model.binary & (lp.x > 0.5)
    is_odd = (bounds - matrix @ at_upper.astype(np.int64)) % 2 == 1
    # Clearing the basic columns that happen to be 0 as well gives cuts that move the bound more.
    distance = np.where(at_upper, 1 - lp.x, lp.x) + 10 * _ZERO * lp.is_basic()[: model.width]
    rows = np.flatnonzero(slack < MOST_SLACK)
    size = np.where(rows < model.height, 0, np.diff(matrix.indptr)[rows])
    order = rows[np.lexsort((size, slack[rows].round(6)))]
    combinations = _odd_combinations(*_parities(matrix, np.concatenate([distance, slack])), is_odd, order)
    found = _round(lp, cuts, sorted(combinations, key=len)[: 3 * most], at_upper) if combinations else ()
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


def _parities(matrix: csr_array, weights: Array) -> tuple[Array, Array, Array]:
    """The odd entries of each row, and its slack. Columns without weight are left out, and the others sorted by it."""
    live = np.flatnonzero(weights > _ZERO)
    order = live[np.argsort(weights[live].round(6), kind="stable")]
    rank = np.full(len(weights), -1, np.int32)
    rank[order] = np.arange(len(order))
    height, width = matrix.shape
    ranks = np.insert(np.where(matrix.data & 1, rank[matrix.indices], -1), matrix.indptr[1:], rank[width:])
    starts = np.append(0, np.cumsum(ranks >= 0))[matrix.indptr + np.arange(height + 1)].astype(np.int32)
    return starts, ranks[ranks >= 0], weights[order]


def _odd_combinations(starts: Array, columns: Array, weights: Array, is_odd: Array, order: Array) -> list[Array]:
    """Sets of rows with an odd sum of bounds, whose odd columns weigh little together.

    A row is one integer. From the top: its odd columns, heaviest first; the parity of its bound; the rows that it is
    the sum of. Elimination clears the heaviest bits first.
    """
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
            while weight < MOST_SLACK and (top := row.bit_length()) > height + 1:
                weight += weight_at[top]
                row ^= 1 << top - 1
            if weight < MOST_SLACK:
                packed = np.frombuffer(row.to_bytes(height // 8 + 1, "little"), np.uint8)
                found.append(np.flatnonzero(np.unpackbits(packed, count=height, bitorder="little")))
    return found


def _round(lp: Relaxation, cuts: list[Cut], combinations: list[Array], at_upper: Array) -> Iterator[tuple[float, Cut]]:
    """The cut of each combination, after its score."""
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
    totals.eliminate_zeros()
    excess.eliminate_zeros()
    needs = -((excess.sum(1) - base @ model.bounds - of_parents @ bounds) // 4)
    violations, sizes = needs - totals @ lp.x, np.diff(totals.indptr)
    for i in np.flatnonzero((violations > LEAST_VIOLATION) & (sizes > 0) & (sizes < MOST_ENTRIES)).tolist():
        (columns, values), (rows, factors), (capped, caps), (own, times) = (
            _row(each, i) for each in (totals, base, excess, of_parents)
        )
        numbers = np.concatenate([rows, capped + model.first_upper]).astype(np.int32)
        multipliers = np.concatenate([factors, caps, times]).astype(np.int8)
        derivation = numbers, multipliers, [parents[k] for k in own], 4
        cut = Cut(columns.astype(np.int32), values.copy(), int(needs[i]), *derivation)
        yield violations[i] / np.linalg.norm(values), cut


def _row(matrix: csr_array, i: int) -> tuple[Array, Array]:
    part = slice(matrix.indptr[i], matrix.indptr[i + 1])
    return matrix.indices[part], matrix.data[part]
