"""The problem that a rule starts from, and its instances: variables, and constraints on them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, count, product
from typing import NamedTuple

from certify.gadgets.keys import Table, table_of
from certify.gadgets.pieces import CLAUSE_PROBLEMS, WEIGHTED_VERTICES, Data, renamed, vertices_in
from certify.rules.costs import amount, cost_of, is_weighted, sign_of
from reductions.errors import InputError, brief, suggestion
from reductions.values import as_integer

SOURCES = (*CLAUSE_PROBLEMS, "coloring", "max-cut", *WEIGHTED_VERTICES)
MAX_WIDTH, MAX_COLOURS = 6, 8
_MOST_ORIENTED = 4  # vertices of the graphs that are listed with each edge both ways round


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


def problem_in(table: object, known: Sequence[str], place: str) -> str:
    if not isinstance(table, dict) or "problem" not in table:
        raise InputError(f'{place}: expected a table such as {{ problem = "{known[0]}" }}')
    if (name := str(table["problem"]).strip().lower()) not in known:
        hint = suggestion(name, known) or f"; it can be {', '.join(known)}"
        raise InputError(f"{place}.problem: {brief(name)} cannot be the {place} of a rule{hint}")
    return name


class Source:
    """All weights are 1. With weights, an instance comes with a number k that its best value must reach."""

    def __init__(self, table: Table) -> None:
        self.problem = problem_in(table, SOURCES, "source")
        self.has_clauses, is_colouring = self.problem in CLAUSE_PROBLEMS, self.problem == "coloring"
        table_of(table, ["problem", *["width"] * self.has_clauses, *["colors"] * is_colouring], "source")
        self.width = number_in(table, "width", MAX_WIDTH, "source") if self.has_clauses else 2
        self.values = range(number_in(table, "colors", MAX_COLOURS, "source") if is_colouring else 2)
        self.settings: Data = {"colors": len(self.values)} if is_colouring else {}
        self.signs = (True, False) if self.has_clauses else (True,)
        self.is_weighted, self.sign = is_weighted(self.problem), sign_of(self.problem)
        self.nouns = ("variable", "clause") if self.has_clauses else ("vertex", "edge")

    def document(self) -> Data:
        return {"problem": self.problem, **self.settings} | ({"width": self.width} if self.has_clauses else {})

    def variable_cost(self, value: int) -> int:
        return self.sign * value if self.problem in WEIGHTED_VERTICES else 0

    def constraint_cost(self, seen: Sequence[int]) -> Fraction | None:
        """For these values of its literals or ends. None if they break it."""
        names = list(map(str, range(self.width)))
        data = {"clauses": [names], "edges": [names], "vertices": []}
        return cost_of(self.problem, data, dict(zip(names, seen)))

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
        weights = [
            *(given.values() if isinstance(given, dict) else given),
            *(w for e in data.get("edges", ()) for w in e[2:]),
        ]
        if any(amount(weight) != 1 for weight in weights) or data.get("fixed"):
            raise InputError("the rule is for instances in which every weight is 1 and nothing is fixed")
        if data.get("colors", len(self.values)) != len(self.values):
            raise InputError(f"the rule is for {len(self.values)} colours, not {data['colors']}")
        shortest = self.width if self.problem == "exactly-one" else 1
        for i, clause in enumerate(data.get("clauses", ()), 1):
            if not shortest <= len(clause) <= self.width:
                allowed = f"{shortest} to {self.width}" if shortest < self.width else self.width
                raise InputError(f"clause {i} has {len(clause)} literals, but the rule is for clauses of {allowed}")

    def small_instances(self) -> Iterator[Instance]:
        """Without end. Formulas by variables plus clauses; simple graphs by vertices, and then by edges."""
        for size in count():
            if not self.has_clauses:
                yield from _graphs(size)
                continue
            for n in range(bool(size), size + 1):
                clauses = product([Use(i, sign) for i in range(n) for sign in self.signs], repeat=self.width)
                for chosen in combinations_with_replacement(clauses if n < size else (), size - n):
                    yield Instance(_names(n), chosen)

    def scope_before(self, instance: Instance) -> str:
        """What has been listed in full before this instance."""
        if self.has_clauses:
            size = len(instance.names) + len(instance.constraints) - 1
            return f"all formulas with at most {size} variables and clauses together"
        return f"all simple graphs with at most {len(instance.names) - 1} vertices"

    def spelled(self, instance: Instance) -> str:
        data, names = self.data_of(instance), ", ".join(instance.names)
        if self.has_clauses:
            clauses = " ".join(f"({', '.join(clause)})" for clause in data["clauses"])
            return f"the formula {clauses or 'with no clauses'} over {names or 'no variables'}"
        edges = ", ".join(map("-".join, data["edges"]))
        return f"the graph on {names or 'no vertices'} with {f'the edges {edges}' if edges else 'no edges'}"


def _names(n: int) -> list[str]:
    return [chr(ord("p") + i) if i < 8 else f"p{i}" for i in range(n)]


def _graphs(n: int) -> Iterator[Instance]:
    pairs = list(combinations(map(Use, range(n)), 2))
    for m in range(len(pairs) + 1):
        for edges in combinations(pairs, m):
            ways = ([edge, edge[::-1]] if n <= _MOST_ORIENTED else [edge] for edge in edges)
            yield from (Instance(_names(n), oriented) for oriented in product(*ways))
