"""A linear system as NumPy arrays."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from certify_encodings.linear import LinearSystem

Array = NDArray[Any]
_LARGEST_PLAIN_COST = 2**24  # past this, rounding errors in a bound can reach one unit
_LARGEST_SCALED_COST = 2**20
DENOMINATOR = 2**56  # of exact multipliers, in the unit of the exact costs
_LARGEST_PACKED = 2**12
_LIMB = 2**26


def stack(columns: Sequence[Any], values: Sequence[Any] | None, width: int) -> csr_array:
    """A sparse integer matrix from the column numbers and the values (by default 1) of each row."""
    starts = np.cumsum(np.fromiter(chain([0], map(len, columns)), np.int32), dtype=np.int32)

    def flat(parts: Sequence[Any]) -> Array:
        if len(parts) and isinstance(parts[0], np.ndarray):
            return np.concatenate(parts)
        return np.fromiter(chain.from_iterable(parts), np.int64, starts[-1])

    entries = np.ones(starts[-1], np.int64) if values is None else flat(values)
    return csr_array((entries, flat(columns).astype(np.int32), starts), (len(columns), width), dtype=np.int64)


def whole_numbers(values: Array) -> Array:
    """The nearest integers, as Python's own, which have no limit."""
    return np.array([int(value) for value in np.rint(values).tolist()], dtype=object)


def exact_product(matrix: Any, vector: Array) -> Array:
    """`matrix @ vector` for whole numbers of any size. They are cut into limbs so that no sum overflows."""
    total = np.zeros(matrix.shape[0], dtype=object)
    signs, rest, weight = np.where(vector < 0, -1, 1), abs(vector), 1
    while (rest != 0).any():
        total += (matrix @ ((rest % _LIMB).astype(np.int64) * signs)).astype(object) * weight
        rest, weight = rest // _LIMB, weight * _LIMB
    return total


class Model:
    """The objective is `system.constant + step * (exact_costs . x)`; `costs` is `exact_costs / unit`.

    Unless `boxed`, upper bounds above 1 are taken to be idle, and are kept from the simplex method.
    """

    def __init__(self, system: LinearSystem, *, boxed: bool = False) -> None:
        self.system, self.is_boxed, rows = system, boxed, system.rows
        self.width, self.height = len(system.upper), len(rows)
        self.first_upper = self.height + 1  # in a proof, the limit on the objective comes between
        self.matrix = stack([r.variables for r in rows], [r.coefficients for r in rows], self.width)
        self.transposed = self.matrix.T.tocsr()
        self.ones = np.ones(self.width, np.int64)
        self.bounds = np.array([r.bound for r in rows], dtype=np.int64)
        self.is_equation = np.array([r.is_equation for r in rows], dtype=bool)
        self.sums_to_zero = not (self.transposed @ self.is_equation.astype(np.int64)).any()
        self.upper = np.array(system.upper, dtype=np.int64)
        self.binary = self.upper <= 1
        self.caps = np.where(self.binary | boxed, self.upper, np.inf)
        self.step = math.gcd(*system.costs) or 1
        exact = [cost // self.step for cost in system.costs] if self.step > 1 else system.costs
        largest = max(max(exact, default=0), -min(exact, default=0))
        self.exact_costs = np.array(exact, dtype=np.int64 if largest < 2**40 else object)
        self.needs_refining = largest > _LARGEST_PLAIN_COST
        self.unit = 1 << (largest // _LARGEST_SCALED_COST).bit_length() if self.needs_refining else 1
        self.reach = sum(system.upper) + 1  # how far an error in the reduced costs can move a bound
        self.costs = np.asarray(self.exact_costs / self.unit, float)

    @cached_property
    def packed(self) -> bytes | None:
        """The rows as half_cuts.c takes them; None if their numbers are too large for that."""
        matrix, sizes = self.matrix, np.diff(self.matrix.indptr)
        if np.abs(np.append(matrix.data, self.bounds)).max(initial=0) > _LARGEST_PACKED:
            return None
        heads = 3 * np.arange(self.height) + 2 * matrix.indptr[:-1]
        columns = np.arange(matrix.nnz) + np.repeat(heads + 3 - matrix.indptr[:-1], sizes)
        numbers = np.zeros(3 * self.height + 2 * matrix.nnz, np.int32)
        numbers[heads], numbers[heads + 1] = self.bounds, sizes
        numbers[columns], numbers[columns + np.repeat(sizes, sizes)] = matrix.indices, matrix.data
        return numbers.tobytes()

    def error_bound(self, value: float) -> float:
        """By how much a floating-point objective may exceed what its multipliers prove, if that can matter."""
        return 1e-7 * (abs(value) + self.reach) if self.needs_refining else 0.0

    def value(self, point: Array) -> float:
        """Not as a dot product, which would wake the threads of BLAS and leave them spinning."""
        return float((self.costs * point).sum())

    def exact_value(self, point: Array) -> int | None:
        """`exact_costs . point`, or None if the integer point breaks a row or a bound."""
        excess = self.matrix @ point - self.bounds
        if (point < 0).any() or (point > self.caps).any() or (excess < 0).any():
            return None
        if excess[self.is_equation].any():
            return None
        if self.exact_costs.dtype != object and point.sum(dtype=float) < 2**22:  # then no sum overflows
            return int(self.exact_costs @ point)
        used = np.flatnonzero(point)
        return sum(map(mul, self.exact_costs[used].tolist(), point[used].tolist()))
