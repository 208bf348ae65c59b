"""The certified table of each part of a rule."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.statements.gadget import Gadget
from certify.statements.pieces import Data, vertices_in, without_weight_on
from certify.statements.rule import Part, Rule
from certify.verify.evidence import ask
from certify.verify.table.states import settled_table, value_of


class Row(NamedTuple):
    """A state that has a solution: the least cost, one solution of that cost, and how many there are, if asked."""

    state: dict[str, int]
    cost: Fraction
    solution: dict[str, int]
    solutions: int | None
    is_self_contained: bool = True  # if not, it leaves some of its own vertices for other parts to cover


def _by_membership(rows: list[Row], own: Sequence[str]) -> list[Row]:
    """For a covering problem. Other parts see only which ports are in the set, and may cover those that are not."""
    best: dict[tuple[int, ...], Row] = {}
    marked = (row._replace(is_self_contained=all(row.state.get(name, 1) for name in own)) for row in rows)
    for row in sorted(marked, key=lambda row: (row.cost, not row.is_self_contained)):
        state = {name: row.solution[name] for name in row.state}
        best.setdefault(tuple(state.values()), row._replace(state=state))
    return [best[state] for state in sorted(best)]


class PartTable:
    """Its ports are the shared vertices that the part touches, and those by which other parts see it."""

    def __init__(self, rule: Rule, part: Part, touched: list[str], seen_by: Sequence[str]) -> None:
        ask().announce(f"the table of the {part.title} part")
        self.title, self.touched = part.title, touched
        ports = list(dict.fromkeys([*touched, *seen_by]))
        data = without_weight_on(rule.target, part.data, [name for name in ports if name not in part.own])
        self.gadget = gadget = Gadget(rule.target, ports, **data)
        self.rows: list[Row] = []
        for state, entry in settled_table(gadget, count=bool(rule.factor)).entries.items():
            at, named = entry.options[0].solution, gadget.network.named
            solution: Data = {name: variable.values[at[variable.number]] for name, variable in named.items()}
            seen: Data = gadget.network.named_state(state)
            cost = rule.sign * value_of(gadget, entry, {})
            self.rows.append(Row(seen, cost, solution, entry.count))
        if rule.kind.is_covering:
            self.rows = _by_membership(self.rows, part.own)
        self._by_shared = defaultdict(list)
        for row in self.rows:
            self._by_shared[tuple(row.state[name] for name in touched)].append(row)

    def given(self, shared: Mapping[str, int]) -> list[Row]:
        return self._by_shared[tuple(shared[name] for name in self.touched)]


class Tables:
    def __init__(self, rule: Rule) -> None:
        def shared_among(names: Sequence[str]) -> list[str]:
            return [name for name in rule.shared.own if name in names]

        by_variable = shared_among([*vertices_in(rule.variable.data), *rule.interface])
        by_constraint = shared_among(vertices_in(rule.constraint.data))
        self.rule = rule
        self.shared = PartTable(rule, rule.shared, [], shared_among([*by_variable, *by_constraint, *rule.fixed]))
        self.variable = PartTable(rule, rule.variable, by_variable, rule.interface)
        self.constraint = PartTable(rule, rule.constraint, by_constraint, rule.ports)

    def face(self, row: Row, is_positive: bool) -> tuple[int, ...]:
        """What a constraint's ports see of a variable in this state."""
        return tuple(row.state[name] if sign else 1 - row.state[name] for name, sign in self.rule.faces[is_positive])

    def constraint_rows(self, shared: Row) -> dict[tuple[int, ...], Row]:
        """By the values of the ports."""
        return {tuple(row.state[port] for port in self.rule.ports): row for row in self.constraint.given(shared.state)}
