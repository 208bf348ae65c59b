"""The table of a gadget's states, with a certificate behind every entry and every gap in it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.statements.gadget import Gadget
from certify.statements.pieces import sign_of
from certify.verify.evidence import Undecided, ask
from certify_encodings.linear import LinearSystem
from certify_encodings.network_system import NetworkSystem
from reductions.problems.network import Solution, State, Variable, Weight, added

if TYPE_CHECKING:
    from certify.verify.moves.theorem import Moves

MAX_LISTED = 20_000  # states, or solutions to count


class Option(NamedTuple):
    value: Weight
    solution: Solution


@dataclass
class Entry:
    """Whatever the parameters are, one of the options is a best solution with this state."""

    options: list[Option]
    count: int | None = None
    solutions: list[Solution] = field(default_factory=list)  # best ones, if they refute a count without the table


@dataclass
class StateTable:
    """Unless there is a `doubt`, every other state is impossible, or has the sum 0."""

    entries: dict[State, Entry] = field(default_factory=dict)
    doubt: str | None = None
    cancelled: dict[State, Entry] = field(default_factory=dict)  # if counted: the states whose solutions sum to 0
    moves: "Moves | None" = None  # of a gadget with [reconfiguration], once they are settled
    proves_claim: bool = False  # in spite of the doubt, which is then only about the states that are not listed
    best_count: int | None = None  # the number of states that such a proof shows to be the best


def amount_of(weight: Weight, parameters: Mapping[str, int]) -> Fraction:
    products = (math.prod(parameters[name] for name in key.split("*") if name) * part for key, part in weight.items())
    return sum(products, Fraction(0))


def value_of(gadget: Gadget, entry: Entry, parameters: Mapping[str, int]) -> Fraction:
    return amount_of(best_option(gadget, entry, parameters).value, parameters)


def best_option(gadget: Gadget, entry: Entry, parameters: Mapping[str, int]) -> Option:
    return min(entry.options, key=lambda option: sign_of(gadget.problem) * amount_of(option.value, parameters))


def best_states(gadget: Gadget, table: StateTable, parameters: Mapping[str, int]) -> list[State]:
    """Without a greatest or least value, all possible states are as good."""
    if gadget.problem.objective not in ("max", "min"):
        return list(table.entries)
    sign = sign_of(gadget.problem)
    costs = {state: sign * value_of(gadget, entry, parameters) for state, entry in table.entries.items()}
    least = min(costs.values(), default=0)
    return [state for state, cost in costs.items() if cost == least]


def tabulate(gadget: Gadget, *, count: bool) -> StateTable:
    """If the time runs out or a certificate is missing, the table has what is settled by then."""
    builder = Builder(gadget)
    try:
        builder.fill(count)
    except Undecided as error:
        builder.table.doubt = str(error)
    builder.table.entries = dict(sorted(builder.table.entries.items()))
    return builder.table


def settled_table(gadget: Gadget, *, count: bool = False) -> StateTable:
    """For a caller that has no use for part of a table."""
    if (table := tabulate(gadget, count=count)).doubt:
        raise Undecided(table.doubt)
    return table


def _counting() -> Any:
    """Most tables do without it."""
    return import_module("certify.verify.table.counting")


class Builder:
    def __init__(self, gadget: Gadget) -> None:
        self.gadget, self.network, self.table = gadget, gadget.network, StateTable()
        self.encoded = NetworkSystem(gadget.network, sign_of(gadget.problem))
        self.ports = list(self.network.ports.values())
        self.essential = [variable for variable in self.network.variables if not variable.is_helper] + self.ports

    def fill(self, count: bool) -> None:
        objective, is_count_claimed = self.gadget.problem.objective, self.gadget.statement.count is not None
        if objective == "sum" or (objective is None and (count or is_count_claimed)):
            _counting().fill_from_all_solutions(self, count or is_count_claimed)
            return
        ask().announce("looking for the states")
        witnesses = self.listed(self.encoded.system, self.ports)
        states = sorted(map(self.network.state_of, witnesses))
        if objective is None:
            self.table.entries = {self.network.state_of(own): Entry([Option({}, own)]) for own in witnesses}
        self.require_complete(witnesses, self.ports, "states")
        if objective is None:
            return
        for i, state in enumerate(states, 1):
            ask().announce(f"state {i:,} of {len(states):,}")
            self.table.entries[state] = Entry(self._options(state))
        if count or is_count_claimed:
            for state in states if count else best_states(self.gadget, self.table, self.gadget.ranges.lowest):
                self.table.entries[state].count = _counting().count_best(self, state)

    def listed(
        self, system: LinearSystem, variables: Sequence[Variable], whole: LinearSystem | None = None
    ) -> list[Solution]:
        """Solutions that differ in these variables."""
        unlike = partial(self.encoded.unlike_point, variables)
        points = ask().points(system, [own.number for own in variables], unlike, MAX_LISTED + 1, whole or system)
        return list(map(self.encoded.solution, points))

    def best_other(
        self, system: LinearSystem, listed: list[Solution], variables: Sequence[Variable], what: str
    ) -> list[int] | None:
        if len(listed) > MAX_LISTED:
            raise Undecided(f"there are more than {MAX_LISTED:,} {what}, too many to list")
        return ask().best(system.with_rows(self.encoded.unlike(own, variables) for own in listed))

    def require_complete(self, listed: list[Solution], variables: Sequence[Variable], what: str) -> None:
        """One refutation covers all that is not listed."""
        ask().announce(f"refuting all but {len(listed):,} {what}")
        if self.best_other(self.encoded.system, listed, variables, what) is not None:
            raise Undecided(f"the list of {what} is not complete")

    def _options(self, state: State) -> list[Option]:
        system, encoded = self.encoded.in_state(state), self.encoded
        if self.gadget.statement.has_parameters_in_weights:
            from certify.verify.parameters import cheapest_points

            points = cheapest_points(system, encoded.prices, self.gadget.ranges)
        else:
            points = [point for point in [ask().best(self.priced(system))] if point is not None]
        solutions = map(encoded.solution, points)
        return [Option(added(self.network.constant, *self.network.weights_in(own)), own) for own in solutions]

    def priced(self, system: LinearSystem) -> LinearSystem:
        return replace(system, costs=[price.get("", 0) for price in self.encoded.prices])
