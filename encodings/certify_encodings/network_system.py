"""The solutions of a network as the points of a linear system over 0 and 1.

A variable with two values has one column, which is 1 for the second. Any other has a column for each value, and
exactly one of them is 1. Stored evidence refers to the order of columns and rows.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from certify_encodings.linear import LinearSystem, Row, row_of
from reductions.expressions.affine import Affine, combined
from reductions.problems.network import Literal, Network, Solution, Variable, Weight


class NetworkSystem:
    """`prices` are the weights of the columns times `scale`, which makes them whole and the best value the least."""

    def __init__(self, network: Network, sign: int = 1) -> None:
        self.network, self.system = network, LinearSystem()
        self.columns = [self._add_columns(variable) for variable in network.variables]
        self.system.rows += [self.row(terms, bound) for terms, bound in network.constraints]
        denominators = (amount.denominator for _, weight in network.weights for amount in weight.values())
        self.scale = sign * math.lcm(*denominators)
        self.prices: list[Affine] = [{} for _ in self.system.upper]
        for literal, weight in network.weights:
            column, is_positive = self._column_of(literal)
            # The weight of a negated column is a constant, less that weight on the column.
            self.prices[column] = combined((1, self.prices[column]), (1 if is_positive else -1, self._whole(weight)))

    def _add_columns(self, variable: Variable) -> list[int]:
        count = 1 if len(variable.values) == 2 else len(variable.values)
        columns = [self.system.variable(f"x{len(self.system.upper)}", 1) for _ in range(count)]
        if len(variable.values) != 2:
            self.system.rows.append(Row(columns, [1] * count, 1, is_equation=True))
        return columns

    def _whole(self, weight: Weight) -> Affine:
        return {name: int(Fraction(amount) * self.scale) for name, amount in weight.items()}

    def _column_of(self, literal: Literal) -> tuple[int, bool]:
        """The column, and whether the literal holds if that is 1."""
        columns = self.columns[literal.variable]
        if len(self.network.variables[literal.variable].values) == 2:
            return columns[0], literal.is_positive == (literal.position == 1)
        return columns[literal.position], literal.is_positive

    def row(self, terms: Iterable[tuple[int, Literal]], bound: int) -> Row:
        pairs = []
        for coefficient, literal in terms:
            column, is_positive = self._column_of(literal)
            pairs.append((column, coefficient if is_positive else -coefficient))
            bound -= 0 if is_positive else coefficient
        return row_of(pairs, bound)

    def in_state(self, state: Sequence[int]) -> LinearSystem:
        ports = self.network.ports.values()
        return self.system.with_rows(self.row([(1, Literal(port.number, at))], 1) for port, at in zip(ports, state))

    def unlike(self, solution: Solution | Mapping[int, int], variables: Sequence[Variable]) -> Row:
        """One of these variables has another value than in the solution."""
        numbers = dict.fromkeys(variable.number for variable in variables)
        return self.row([(1, ~Literal(number, solution[number])) for number in numbers], 1)

    def unlike_point(self, variables: Sequence[Variable], point: Sequence[int]) -> Row:
        return self.unlike({own.number: self._position(own.number, point) for own in variables}, variables)

    def point(self, solution: Solution) -> list[int]:
        point = []
        for variable, position in zip(self.network.variables, solution):
            count = len(variable.values)
            point += [position] if count == 2 else [int(i == position) for i in range(count)]
        return point

    def solution(self, point: Sequence[int]) -> Solution:
        return [self._position(number, point) for number in range(len(self.columns))]

    def _position(self, variable: int, point: Sequence[int]) -> int:
        columns = self.columns[variable]
        if len(self.network.variables[variable].values) == 2:
            return point[columns[0]]
        return point.index(1, columns[0], columns[-1] + 1) - columns[0]
