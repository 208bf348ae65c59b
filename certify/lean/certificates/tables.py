"""A certificate as the tables of integers that Certify/Linear/Tables.lean reads."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from certify.checker.rejection import Rejection, fields, indices, integer, integers
from certify.lean.text import listed
from reductions.errors import brief

Table = list[list[int]]

NONE = -1
_ROUND, _ODD, _LEAVE, _SPLIT, _CLOSE = range(5)


def as_literal(tables: Sequence[Table]) -> str:
    rows = ([listed(map(str, row), "    ").lstrip() for row in table] for table in tables)
    return "  [" + ",\n   ".join("[" + ",\n    ".join(own) + "]" for own in rows) + "]"


def as_text(tables: Sequence[Table]) -> str:
    return "".join("#" + "".join("\n" + "%+d" * len(row) % tuple(row) for row in table) for table in tables)


class Numbering(NamedTuple):
    """Lean's numbers for the certificate's: first those that are `known`, and then the rest from `further` on."""

    known: Sequence[int]
    further: int

    def of(self, numbers: object, what: str) -> list[int]:
        known, count = self.known, len(self.known)
        return [known[i] if i < count else i - count + self.further for i in indices(numbers, sys.maxsize, what)]


class Renumbering(NamedTuple):
    """Lean's system has more variables and rows than the certificate's, as that makes it simpler to number them."""

    rows: Numbering
    variables: Numbering
    services: Numbering | None

    def steps(self, steps: Iterable[list[Any]]) -> Table:
        return [list(self._step(step)) for step in steps]

    def _step(self, step: list[Any]) -> Iterable[int]:
        match step:
            case ["round", divisor, rows, multipliers]:
                return _ROUND, integer(divisor, "the divisor"), *_in_turn(self.rows.of(rows, "the rows"), multipliers)
            case ["odd", rows]:
                return _ODD, *self.rows.of(rows, "the rows")
            case ["leave", nodes, inner, outer] if self.services:
                return _LEAVE, *self.services.of([inner, outer], "the services"), *indices(nodes, sys.maxsize, "nodes")
            case ["split", variables, coefficients, value]:
                terms = _in_turn(self.variables.of(variables, "the variables"), coefficients)
                return _SPLIT, integer(value, "the value of the split"), *terms
            case ["close", rows, multipliers]:
                return _CLOSE, *_in_turn(self.rows.of(rows, "the rows"), multipliers)
        raise Rejection(f"{brief(step)} is no step of a linear proof for this encoding")


def renumbering(premises: Sequence[int], variables: Numbering, services: Numbering | None = None) -> Renumbering:
    """The last of the premises is the limit on the objective, which the rows of the upper bounds follow."""
    first_bound = premises[-1] + 1
    rows = Numbering([*premises, *(first_bound + j for j in variables.known)], first_bound + variables.further)
    return Renumbering(rows, variables, services)


def _in_turn(numbers: list[int], factors: object) -> Iterator[int]:
    return chain.from_iterable(zip(numbers, integers(fields(factors, len(numbers), "the factors"), "the factors")))
