"""{0, 1/2}-cuts, by Gaussian elimination modulo 2 on the rows that are tight or nearly so.

The slack of an odd cut is always even, so it enters as half the sum of itself and its equations.
Combinations of such halves include the odd zigzag inequalities of the postman problem.
"""

import numpy as np
from scipy.sparse import csr_array, vstack

from certify.engines.cutting.arrays import Array, Model, stack
from certify.engines.cutting.cuts import Cut, rows_of
from certify.engines.cutting.relaxation import Relaxation

_ZERO = 1e-6
_LEAST_VIOLATION, _MOST_ENTRIES, _MOST_ROWS = 0.05, 1000, 60_000
_MOST_SLACK = 0.95  # a combination with total slack s is violated by (1 - s) / 2


def half_cuts(lp: Relaxation, most: int) -> list[Cut]:
    model, cuts = lp.model, lp.cuts
    if model.height + len(cuts) > _MOST_ROWS:  # the elimination takes quadratic space
        return []
    _halve(model, [cut for cut in cuts if cut.is_odd and cut.halved is None])
    matrix, bounds = rows_of([cut.halved or cut for cut in cuts], model.width)
    matrix, bounds = vstack([model.matrix, matrix], format="csr"), np.concatenate([model.bounds, bounds])
    slack = np.maximum(matrix @ lp.x - bounds, 0)
    at_upper = model.binary & (lp.x > 0.5)
    distance = np.where(at_upper, 1 - lp.x, lp.x)
    rows = np.flatnonzero(slack < _MOST_SLACK)
    size = np.where(rows < model.height, 0, np.diff(matrix.indptr)[rows])
    rows = rows[np.lexsort((size, slack[rows].round(6)))]
    matrix, slack = matrix[rows], slack[rows]
    odd = (bounds[rows] - matrix @ at_upper.astype(np.int64)) % 2
    # Clearing the basic columns that happen to be 0 as well gives cuts that move the bound more.
    distance[lp.is_basic()[: model.width]] += 10 * _ZERO
    live = np.flatnonzero(distance > _ZERO)
    combinations = _odd_combinations(matrix[:, live], distance[live], slack, odd)
    combinations.sort(key=len)
    found = _round(model, cuts, [rows[c] for c in combinations[: 3 * most]], at_upper)
    violation = [cut.bound - cut.values @ lp.x[cut.columns] for cut in found]
    score = [
        v / np.linalg.norm(c.values) if v > _LEAST_VIOLATION and 0 < len(c.columns) < _MOST_ENTRIES else 0
        for v, c in zip(violation, found)
    ]
    return [lp.pool.unique(found[i]) for i in np.argsort(np.array(score))[::-1][:most] if score[i] > 0]


def _halve(model: Model, cuts: list[Cut]) -> None:
    if not cuts:
        return
    sets = stack([cut.rows for cut in cuts], None, model.height)
    sums = sets @ model.matrix + rows_of(cuts, model.width)[0]
    sums.eliminate_zeros()
    for i, (cut, bound) in enumerate(zip(cuts, sets @ model.bounds + 1)):
        part = slice(sums.indptr[i], sums.indptr[i + 1])
        cut.halved = Cut(sums.indices[part].astype(np.int32), sums.data[part] // 2, bound // 2, cut.rows)


def _odd_combinations(matrix: csr_array, weights: Array, slack: Array, odd: Array) -> list[Array]:
    """Sets of rows with an odd sum of bounds, whose slacks and odd columns weigh little together.

    A row is one integer. From the top: its odd columns and its slack, heaviest first; the parity of its
    bound; the rows that it is the sum of. Elimination clears the heaviest bits first.
    """
    height, width = matrix.shape
    loose = np.flatnonzero(slack > _ZERO)
    weights = np.concatenate([weights, slack[loose]])
    order = np.argsort(weights.round(6), kind="stable")
    place = np.empty(len(order), np.int64)
    place[order] = np.arange(len(order)) + height + 1
    weight_at = [0.0] * (height + 2) + weights[order].tolist()  # by bit length
    matrix.data &= 1
    matrix.eliminate_zeros()
    places, starts = place[matrix.indices].tolist(), matrix.indptr.tolist()
    slack_place = dict(zip(loose.tolist(), place[width:].tolist()))
    pivots: dict[int, int] = {}
    found = []
    for i, parity in enumerate(odd.tolist()):
        row = 1 << i | parity << height
        for bit in places[starts[i] : starts[i + 1]]:
            row |= 1 << bit
        if i in slack_place:
            row |= 1 << slack_place[i]
        while (top := row.bit_length()) in pivots:
            row ^= pivots[top]
        if top > height + 1:
            pivots[top] = row
        if weight_at[top] < _MOST_SLACK and row >> height & 1:
            rest, weight = row, 0.0
            while weight < _MOST_SLACK and (top := rest.bit_length()) > height + 1:
                weight += weight_at[top]
                rest ^= 1 << top - 1
            if weight < _MOST_SLACK:
                packed = np.frombuffer(rest.to_bytes(height // 8 + 1, "little"), np.uint8)
                found.append(np.flatnonzero(np.unpackbits(packed, count=height, bitorder="little")))
    return found


def _round(model: Model, cuts: list[Cut], combinations: list[Array], at_upper: Array) -> list[Cut]:
    """Each combination as one `round` step with divisor 4, written out on the odd cuts themselves."""
    transposed, found = model.transposed, []
    sums_to_zero = model.is_equation.all() and not (transposed @ np.ones(model.height)).any()
    for keys in combinations:
        base = np.zeros(model.height, np.int64)
        base[keys[keys < model.height]] = 2
        parents = [cuts[i] for i in (keys[keys >= model.height] - model.height).tolist()]
        total, bound, factors = np.zeros(model.width, np.int64), 0, []
        for cut in parents:
            factors.append(1 if cut.halved else 2)
            if cut.halved:
                base[cut.rows] += 1
            total[cut.columns] += factors[-1] * cut.values
            bound += factors[-1] * cut.bound
        # Multiples of 4 on an equation give the same cut in another shape; pick a sparse one.
        if sums_to_zero:
            base -= np.bincount(base % 4).argmax()
        base = np.where(model.is_equation, (base + 1) % 4 - 1, base)
        total += transposed @ base
        capped = np.flatnonzero(at_upper & (total % 4 != 0))
        excess = total[capped] % 4
        total[capped] -= excess
        bound += int(base @ model.bounds - excess.sum())
        values = -(-total // 4)
        columns, used = np.flatnonzero(values), np.flatnonzero(base)
        rows = np.concatenate([used, capped + model.first_upper]).astype(np.int32)
        multipliers = np.concatenate([base[used], excess, factors]).astype(np.int8)
        found.append(Cut(columns.astype(np.int32), values[columns], -(-bound // 4), rows, multipliers, parents, 4))
    return found
