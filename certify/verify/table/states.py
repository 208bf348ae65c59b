"""The table of a gadget's states, with a certificate behind every entry and every gap in it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial, reduce
from typing import TYPE_CHECKING, NamedTuple

from certify.statements.gadget import Gadget
from certify.statements.pieces import sign_of
from certify.verify.evidence import Undecided, ask
from certify_encodings.linear import LinearSystem
from certify_encodings.network_system import NetworkSystem
from reductions.errors import InputError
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
    builder = _Builder(gadget)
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


def all_solutions(gadget: Gadget, tokens: int | None) -> list[Solution]:
    """Best or not, and in which so many variables are 1. Any other is refuted."""
    builder = _Builder(gadget)
    if tokens is not None:
        row = builder.encoded.row([(1, own.true) for own in gadget.network.variables if not own.is_helper], tokens)
        builder.encoded.system.rows.append(row._replace(is_equation=True))
    return builder.solutions()


class _Builder:
    def __init__(self, gadget: Gadget) -> None:
        self.gadget, self.network, self.table = gadget, gadget.network, StateTable()
        self.encoded = NetworkSystem(gadget.network, sign_of(gadget.problem))
        self.ports = list(self.network.ports.values())
        self.essential = [variable for variable in self.network.variables if not variable.is_helper] + self.ports

    def fill(self, count: bool) -> None:
        objective, is_count_claimed = self.gadget.problem.objective, self.gadget.statement.count is not None
        if objective == "sum" or (objective is None and (count or is_count_claimed)):
            self._fill_from_all_solutions(count or is_count_claimed)
            return
        ask().announce("looking for the states")
        witnesses = self._listed(self.encoded.system, self.ports)
        states = sorted(map(self.network.state_of, witnesses))
        if objective is None:
            self.table.entries = {self.network.state_of(own): Entry([Option({}, own)]) for own in witnesses}
        self._require_complete(witnesses, self.ports, "states")
        if objective is None:
            return
        for i, state in enumerate(states, 1):
            ask().announce(f"state {i:,} of {len(states):,}")
            self.table.entries[state] = Entry(self._options(state))
        if count or is_count_claimed:
            for state in states if count else best_states(self.gadget, self.table, self.gadget.ranges.lowest):
                self.table.entries[state].count = self._count_best(state)

    def solutions(self) -> list[Solution]:
        ask().announce("listing the solutions")
        listed = self._listed(self.encoded.system, self.essential)
        self._require_complete(listed, self.essential, "solutions")
        return listed

    def _listed(
        self, system: LinearSystem, variables: Sequence[Variable], whole: LinearSystem | None = None
    ) -> list[Solution]:
        """Solutions that differ in these variables."""
        unlike = partial(self.encoded.unlike_point, variables)
        points = ask().points(system, [own.number for own in variables], unlike, MAX_LISTED + 1, whole or system)
        return list(map(self.encoded.solution, points))

    def _best_other(
        self, system: LinearSystem, listed: list[Solution], variables: Sequence[Variable], what: str
    ) -> list[int] | None:
        if len(listed) > MAX_LISTED:
            raise Undecided(f"there are more than {MAX_LISTED:,} {what}, too many to list")
        return ask().best(system.with_rows(self.encoded.unlike(own, variables) for own in listed))

    def _require_complete(self, listed: list[Solution], variables: Sequence[Variable], what: str) -> None:
        """One refutation covers all that is not listed."""
        ask().announce(f"refuting all but {len(listed):,} {what}")
        if self._best_other(self.encoded.system, listed, variables, what) is not None:
            raise Undecided(f"the list of {what} is not complete")

    def _options(self, state: State) -> list[Option]:
        system, encoded = self.encoded.in_state(state), self.encoded
        if self.gadget.statement.has_parameters_in_weights:
            from certify.verify.parameters import cheapest_points

            points = cheapest_points(system, encoded.prices, self.gadget.ranges)
        else:
            points = [point for point in [ask().best(self._priced(system))] if point is not None]
        solutions = map(encoded.solution, points)
        return [Option(added(self.network.constant, *self.network.weights_in(own)), own) for own in solutions]

    def _priced(self, system: LinearSystem) -> LinearSystem:
        return replace(system, costs=[price.get("", 0) for price in self.encoded.prices])

    def _count_best(self, state: State) -> int:
        """List the best solutions, and show that any other is worse."""
        ask().announce(f"counting, state {list(self.table.entries).index(state) + 1:,} of {len(self.table.entries):,}")
        system = self._priced(self.encoded.in_state(state))
        least = system.value(self.encoded.point(self.table.entries[state].options[0].solution))
        as_good = self.encoded.in_state(state).with_rows([system.cost_at_most(least)])
        listed = self._listed(as_good, self.essential, system)
        other = self._best_other(system, listed, self.essential, "best solutions of one state")
        if other is not None and system.value(other) <= least:
            raise Undecided("the list of best solutions is not complete")
        return len(listed)

    def _fill_from_all_solutions(self, count: bool) -> None:
        ask().announce("listing the solutions")
        is_sum = self.gadget.problem.objective == "sum"
        weighted = [self.network.variables[literal.variable] for literal, _ in self.network.weights]
        telling = self.essential + weighted if is_sum else self.essential
        solutions = self._listed(self.encoded.system, telling)
        if len({tuple(own[variable.number] for variable in self.essential) for own in solutions}) < len(solutions):
            raise InputError(
                "a helper has a weight, but the other variables do not settle its value, so a solution has no one "
                "product; make it a variable, or constrain it"
            )
        by_state: dict[State, list[Solution]] = defaultdict(list)
        for solution in solutions:
            by_state[self.network.state_of(solution)].append(solution)
        if not is_sum:
            self.table.entries = {state: Entry([Option({}, own[0])]) for state, own in by_state.items()}
        self._require_complete(solutions, telling, "solutions")
        for state, own in by_state.items():
            value = added(*(_product(self.network.weights_in(solution)) for solution in own)) if is_sum else {}
            if value or not is_sum:
                self.table.entries[state] = Entry([Option(value, own[0])], len(own) if count else None)
            elif count:
                self.table.cancelled[state] = Entry([Option(value, own[0])], len(own))


def _product(weights: Iterable[Weight]) -> Weight:
    """A polynomial, whose keys are products of parameters such as "M*N"."""

    def times(first: Weight, second: Weight) -> Weight:
        pairs = ((f"{a}*{b}".split("*"), x * y) for a, x in first.items() for b, y in second.items())
        return added(*({"*".join(sorted(filter(None, names))): amount} for names, amount in pairs))

    return reduce(times, weights, {"": Fraction(1)})
