"""The way in. NumPy is loaded only once there is a system to solve."""

from typing import TYPE_CHECKING, Any, NamedTuple

from certify.native import speedups
from certify.search.engines.budget import Budget, OutOfBudget
from certify_encodings.linear import LinearSystem, Row

if TYPE_CHECKING:
    from certify.search.engines.small.search import Search

_LARGEST = 2_000  # rows and columns together


class Optimum(NamedTuple):
    """A best point, or None if there is no point; and the steps that refute anything better."""

    point: list[int] | None
    steps: list[list[Any]]


class SmallSystems:
    """A system that differs from the last one only in the bounds at its end takes over the search for that."""

    def __init__(self) -> None:
        self.last: object = None
        self.search: Search | None = None

    def minimum(self, system: LinearSystem, budget: Budget) -> Optimum | None:
        """None if the system is too large or too hard, or the budget is spent."""
        if not speedups or len(system.rows) + len(system.upper) > _LARGEST:
            return None
        from certify.search.engines.small.relaxation import Relaxation, Unfit
        from certify.search.engines.small.search import Search

        height = len(system.rows)
        while height and _is_bound(system.rows[height - 1]):
            height -= 1
        shared = system.rows[:height], system.upper[:], system.costs[:]
        try:
            if shared != self.last:
                self.last, self.search = shared, None
                self.search = Search(Relaxation(system, shared[0]))
            return Optimum(*self.search.minimum(system, budget)) if self.search else None
        except (Unfit, OutOfBudget):
            self.search = None
            return None


def _is_bound(row: Row) -> bool:
    return len(row.variables) == 1 and abs(row.coefficients[0]) == 1 and not row.is_equation
