"""Integer linear systems: the formulas of the linear proof system."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import mul
from typing import NamedTuple, Self

from reductions.values import fingerprint


class Row(NamedTuple):
    """The sum of coefficient times variable is at least `bound`, or equal to it."""

    variables: Sequence[int]
    coefficients: Sequence[int]
    bound: int
    is_equation: bool = False

    def holds_at(self, point: Sequence[int]) -> bool:
        return self.holds_for(map(point.__getitem__, self.variables))

    def holds_for(self, values: Iterable[int]) -> bool:
        """Those of its own variables, in order."""
        total = sum(map(mul, self.coefficients, values))
        return total == self.bound if self.is_equation else total >= self.bound


def row_of(terms: Iterable[tuple[int, int]], bound: int, *, is_equation: bool = False) -> Row:
    """A row from (variable, coefficient) pairs, with like terms gathered and zeros left out."""
    total: dict[int, int] = {}
    for variable, coefficient in terms:
        total[variable] = total.get(variable, 0) + coefficient
    return row_from(total, bound, is_equation)


def row_from(total: dict[int, int], bound: int, is_equation: bool = False) -> Row:
    """A row from the coefficient of each variable, with zeros left out."""
    if 0 in total.values():
        total = {variable: coefficient for variable, coefficient in total.items() if coefficient}
    return Row(list(total), list(total.values()), bound, is_equation)


@dataclass
class LinearSystem:
    """Minimise `constant + costs . x` over the integer points with 0 <= x <= upper that satisfy the rows."""

    names: list[str] = field(default_factory=list)
    upper: list[int] = field(default_factory=list)
    costs: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    constant: int = 0

    def copy(self) -> "LinearSystem":
        """It may get more variables and rows. Those that it has are shared."""
        return LinearSystem([*self.names], [*self.upper], [*self.costs], [*self.rows], self.constant)

    def with_rows(self, rows: Iterable[Row]) -> Self:
        return replace(self, rows=[*self.rows, *rows])

    def variable(self, name: str, upper: int, cost: int = 0) -> int:
        self.names.append(name)
        self.upper.append(upper)
        self.costs.append(cost)
        return len(self.names) - 1

    def cost_at_most(self, limit: int) -> Row:
        return row_from({j: -cost for j, cost in enumerate(self.costs) if cost}, self.constant - limit)

    def rows_within(self, limit: int | None) -> list[Row]:
        return self.rows if limit is None else [*self.rows, self.cost_at_most(limit)]

    def value(self, point: Sequence[int]) -> int:
        return self.constant + sum(map(mul, self.costs, point))

    def admits(self, point: Sequence[int]) -> bool:
        if len(point) != len(self.upper) or not all(0 <= x <= u for x, u in zip(point, self.upper)):
            return False
        return all(row.holds_at(point) for row in self.rows)

    def admits_all(self, points: Sequence[Sequence[int]]) -> bool:
        """A short row sees few different values, however many points there are."""
        if not points or any(len(point) != len(self.upper) for point in points):
            return not points
        columns = list(zip(*points))
        if not all(min(column) >= 0 and max(column) <= most for column, most in zip(columns, self.upper)):
            return False
        seen = ((row, set(zip(*(columns[j] for j in row.variables))) or {()}) for row in self.rows)
        return all(row.holds_for(values) for row, different in seen for values in different)

    @property
    def floor(self) -> int:
        """A lower bound that ignores the rows."""
        return self.constant + sum(cost * u for cost, u in zip(self.costs, self.upper) if cost < 0)

    @property
    def ceiling(self) -> int:
        return self.constant + sum(cost * u for cost, u in zip(self.costs, self.upper) if cost > 0)

    def fingerprint(self) -> str:
        return fingerprint("system", self.upper, self.costs, self.constant, self.rows)
