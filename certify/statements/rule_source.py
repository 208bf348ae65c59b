"""The problem that a rule starts from, and its instances: variables, and constraints on them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from certify.statements.gadget import problem_among
from certify.statements.keys import Table, table_of
from certify.statements.pieces import Data, amount, renamed, sign_of, vertices_in
from reductions.errors import InputError
from reductions.problems.local import LocalProblem
from reductions.values import as_integer

MAX_WIDTH, MAX_COLOURS = 6, 8


class Use(NamedTuple):
    """A literal of a clause, or an end of an edge."""

    variable: int
    is_positive: bool = True


Constraint = tuple[Use, ...]


class Instance(NamedTuple):
    names: Sequence[str]
    constraints: Sequence[Constraint]


def number_in(table: Table, key: str, most: int, place: str) -> int:
    if key not in table:
        raise InputError(f"{place}: {key} is missing")
    if not 1 <= (number := as_integer(table[key], f"{place}.{key}")) <= most:
        raise InputError(f"{place}.{key}: expected a number from 1 to {most}, not {number}")
    return number


def problem_in(table: object, fits: Callable[[Any], object], place: str) -> Any:
    if not isinstance(table, dict) or "problem" not in table:
        raise InputError(f'{place}: expected a table such as {{ problem = "..." }}')
    return problem_among(
        table["problem"], fits, f"{place}.problem: the {place} of a rule", ["constraints"] * (place == "target")
    )


def _can_be_source(kind: type[LocalProblem]) -> bool:
    """Where vertices have weights, a broken edge must be mended by changing one end, which then breaks no other."""
    return kind.is_local and "terms" not in kind.keys and (kind.weighs != "vertices" or kind.safe_value() is not None)


class Source:
    """All weights are 1. With weights, an instance comes with a number k that its best value must reach."""

    def __init__(self, table: Table) -> None:
        self.kind: type[LocalProblem] = problem_in(table, _can_be_source, "source")
        self.problem, self.has_clauses = self.kind.name, "clauses" in self.kind.keys
        is_colouring = "colors" in self.kind.keys
        table_of(table, ["problem", *["width"] * self.has_clauses, *["colors"] * is_colouring], "source")
        self.width = number_in(table, "width", MAX_WIDTH, "source") if self.has_clauses else 2
        self.values = range(number_in(table, "colors", MAX_COLOURS, "source") if is_colouring else 2)
        self.settings: Data = {"colors": len(self.values)} if is_colouring else {}
        self.signs = (True, False) if self.has_clauses else (True,)
        self.is_weighted, self.sign = self.kind.objective is not None, sign_of(self.kind)
        self.nouns = ("variable", "clause") if self.has_clauses else ("vertex", "edge")

    def document(self) -> Data:
        return {"problem": self.problem, **self.settings} | ({"width": self.width} if self.has_clauses else {})

    def variable_cost(self, value: int) -> int:
        return self.sign * value if self.kind.weighs == "vertices" else 0

    def constraint_cost(self, seen: Sequence[int]) -> Fraction | None:
        """For these values of its literals or ends. None if they break it."""
        if self.kind.weighs == "links":
            return Fraction(self.sign * self.kind.holds(seen))
        return Fraction(0) if self.kind.holds(seen) else None

    def data_of(self, instance: Instance) -> Data:
        listed = [["-" * (not sign) + instance.names[i] for i, sign in uses] for uses in instance.constraints]
        return {"clauses" if self.has_clauses else "edges": listed, "vertices": list(instance.names), **self.settings}

    def instance_of(self, given: Data) -> Instance:
        """From validated data. A short clause repeats a literal, where that does not change its meaning."""
        data = renamed(given, str)
        self.require_fit(data)
        numbers = {name: i for i, name in enumerate(dict.fromkeys([*data.get("vertices", ()), *vertices_in(data)]))}
        if not self.has_clauses:
            return Instance(list(numbers), [(Use(numbers[u]), Use(numbers[v])) for u, v, *_ in data["edges"]])
        clauses = []
        for clause in data["clauses"]:
            padded = clause + clause[-1:] * (self.width - len(clause))
            clauses.append(tuple(Use(numbers[text.removeprefix("-")], text[0] != "-") for text in padded))
        return Instance(list(numbers), clauses)

    def require_fit(self, data: Data) -> None:
        given = data.get("weights", [])
        weights = list(given.values() if isinstance(given, dict) else given)
        weights += [weight for edge in data.get("edges", ()) for weight in edge[2:]]
        if any(amount(weight) != 1 for weight in weights) or data.get("fixed"):
            raise InputError("the rule is for instances in which every weight is 1 and nothing is fixed")
        if data.get("colors", len(self.values)) != len(self.values):
            raise InputError(f"the rule is for {len(self.values)} colours, not {data['colors']}")
        shorter = (seen for size in range(1, self.width * self.has_clauses) for seen in product((0, 1), repeat=size))
        can_pad = all(self.kind.holds(seen) == self.kind.holds(seen + seen[-1:]) for seen in shorter)
        shortest = 1 if can_pad else self.width
        for i, clause in enumerate(data.get("clauses", ()), 1):
            if not shortest <= len(clause) <= self.width:
                allowed = f"{shortest} to {self.width}" if shortest < self.width else self.width
                raise InputError(f"clause {i} has {len(clause)} literals, but the rule is for clauses of {allowed}")
