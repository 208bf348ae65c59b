"""Exact multipliers for costs that floating point cannot tell apart, by iterative refinement.

With multipliers y in hand, the costs c - yA have the same best points as c, but are tiny where it matters. So
they are computed exactly and magnified, and HiGHS solves for a correction to y. Each round gains many digits.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array

from certify.engines.cutting.arrays import DENOMINATOR, Array, exact_product, whole_numbers
from certify.engines.cutting.highs import HighsSimplex
from certify.engines.cutting.simplex import Outcome, Simplex

_LARGEST_COST = 2**24  # after magnifying; anything larger only has to keep a variable where it is
_AT_BOUND = 1e-7
_MOST_ROUNDS = 24


class Refined(NamedTuple):
    x: Array
    multipliers: Array  # Python integers, over DENOMINATOR


def refinements(simplex: Simplex, exact_costs: Array, unit: int, reach: int) -> Iterator[Refined]:
    """Ever better solutions of a solved program whose costs are `exact_costs / unit`.

    They end once the error left in a reduced cost, times `reach`, is far below one unit. The simplex is left
    with the basis of the latest.
    """
    if not isinstance(simplex, HighsSimplex):
        return
    program, solution = simplex.highs.getLp(), simplex.highs.getSolution()
    columns = _columns_of(program)
    x = np.array(solution.col_value)
    y = whole_numbers(np.array(solution.row_dual) * DENOMINATOR) * unit
    costs = exact_costs.astype(object) * DENOMINATOR
    for _ in range(_MOST_ROUNDS):
        activity = columns @ x
        is_low, is_high = (
            activity < np.add(program.row_lower_, _AT_BOUND),
            activity > np.add(program.row_upper_, -_AT_BOUND),
        )
        y = np.where(np.where(y > 0, is_low, is_high), y, 0)
        yield Refined(x, y)
        reduced = costs - exact_product(columns.T, y)
        could_rise, could_fall = x < np.add(program.col_upper_, -_AT_BOUND), x > np.add(program.col_lower_, _AT_BOUND)
        error = max(-reduced[could_rise].min(initial=0), reduced[could_fall].max(initial=0))
        if 64 * error * reach < DENOMINATOR or not (correction := _corrected(simplex, program, reduced, y, error)):
            return
        x, y = correction


def _columns_of(program: Any) -> csc_array:
    matrix, shape = program.a_matrix_, (program.num_row_, program.num_col_)
    entries = np.array(matrix.value_, np.int64), np.array(matrix.index_, np.int32), np.array(matrix.start_, np.int32)
    if matrix.format_ == highspy.MatrixFormat.kColwise:
        return csc_array(entries, shape)
    return csc_array(entries, shape[::-1]).T.tocsc()


def _corrected(simplex: HighsSimplex, program: Any, reduced: Array, y: Array, error: int) -> Refined | None:
    """An inequality with a multiplier becomes an equation with a slack variable, whose cost is that multiplier."""
    twin, width = simplex.clone(), program.num_col_
    low, high = np.array(program.row_lower_), np.array(program.row_upper_)
    rows = np.flatnonzero((y != 0) & (low < high)).astype(np.int32)
    signs = np.where(y[rows] > 0, 1, -1)

    def magnified(values: Array) -> Array:
        return np.asarray(np.minimum(abs(values), _LARGEST_COST * error) * np.sign(values) / error, float)

    twin.highs.changeColsCost(width, np.arange(width, dtype=np.int32), magnified(reduced))
    for row, bound in zip(rows.tolist(), np.where(signs > 0, low[rows], high[rows]).tolist()):
        twin.highs.changeRowBounds(row, bound, bound)
    count, starts = len(rows), np.arange(len(rows), dtype=np.int32)
    limits = np.zeros(count), (high - low)[rows]
    twin.highs.addCols(count, magnified(abs(y[rows])), *limits, count, starts, rows, -signs.astype(float))
    if twin.solve() is not Outcome.OPTIMAL:
        return None
    solution = twin.highs.getSolution()
    _hand_back_basis(twin, simplex, dict(zip(rows.tolist(), signs.tolist())))
    change = whole_numbers(np.array(solution.row_dual) * 2**60) * error // 2**60
    return Refined(np.array(solution.col_value[:width]), y + change)


def _hand_back_basis(twin: HighsSimplex, simplex: HighsSimplex, slack_signs: dict[int, int]) -> None:
    status, basis = highspy.HighsBasisStatus, twin.highs.getBasis()
    columns, rows, width = basis.col_status, basis.row_status, simplex.highs.getNumCol()
    for (row, sign), slack in zip(slack_signs.items(), columns[width:]):
        if status.kBasic in (slack, rows[row]):
            rows[row] = status.kBasic
        else:
            rows[row] = status.kLower if (slack == status.kLower) == (sign > 0) else status.kUpper
    basis.col_status, basis.row_status = columns[:width], rows
    simplex.highs.setBasis(basis)
