"""Whether the table of a gadget bears out its claim, for all values of the parameters."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from certify.statements.gadget import Gadget
from certify.verify.table.states import StateTable, best_option, best_states, value_of
from certify.verify.unlisted import unlisted_state
from reductions.expressions.terms import Value, equal, evaluate, negation, substituted
from reductions.problems.network import Solution, State

Parameters = Mapping[str, int]


class Breach(NamedTuple):
    """A state that breaks a claim. It is `is_allowed` if the claim is wrong to allow it, and else has a solution."""

    claim: str
    state: State
    solution: Solution | None
    parameters: Parameters
    best: Fraction | None  # the best value of any state
    said: Fraction | None  # the value, gap or count that is claimed
    is_allowed: bool


def first_breach(gadget: Gadget, table: StateTable) -> Breach | None:
    if table.doubt:  # without weights, a state that has been found is possible whatever the rest are
        is_plain = gadget.problem.objective is None
        return next(_Judge(gadget, table, gadget.ranges.lowest).states_not_allowed(), None) if is_plain else None
    breach = next(_Judge(gadget, table, gadget.ranges.lowest).breaches(), None)
    if breach or not gadget.ranges.limits:
        return breach
    from certify.verify.table.values import telling_values

    return next((own for at in telling_values(gadget, table) for own in _Judge(gadget, table, at).breaches()), None)


def breach_among(gadget: Gadget, table: StateTable) -> Breach | None:
    """What part of a table shows, if it has one of the best states. There are no parameters."""
    judge = _Judge(gadget, table, {})
    return next(chain(judge.states_not_allowed(), judge.wrong_values(), judge.small_gaps()), None)


class _Judge:
    """The claim at one value of each parameter."""

    def __init__(self, gadget: Gadget, table: StateTable, parameters: Parameters) -> None:
        self.gadget, self.statement, self.entries, self.parameters = gadget, gadget.statement, table.entries, parameters
        self.cancelled = table.cancelled
        self.values = {state: value_of(gadget, entry, parameters) for state, entry in table.entries.items()}
        self.best = dict.fromkeys(best_states(gadget, table, parameters))

    def breaches(self) -> Iterator[Breach]:
        for kind in (self.states_not_allowed, self._states_missing, self.wrong_values, self.small_gaps, self._counts):
            yield from kind()

    def _breach(self, claim: str, state: State, said: Fraction | None = None, *, is_allowed: bool = False) -> Breach:
        entry = self.entries.get(state) or self.cancelled.get(state)
        solution = best_option(self.gadget, entry, self.parameters).solution if entry else None
        best = self._best_value() if self.best else None
        return Breach(claim, state, solution, self.parameters, best, said, is_allowed)

    def _at(self, term: Value, state: State) -> Fraction:
        return Fraction(evaluate(term, {**self.statement.vocabulary.values(state), **self.parameters}))

    def _best_value(self) -> Fraction:
        return self.values[next(iter(self.best))]

    def states_not_allowed(self) -> Iterator[Breach]:
        relation, paths = self.statement.relation, self.statement.paths
        for state in self.best:
            if relation is not None and not self._at(relation, state):
                yield self._breach("relation", state)
            if paths is not None and state not in paths:
                yield self._breach("paths", state)

    def _states_missing(self) -> Iterator[Breach]:
        relation = self.statement.relation
        if relation is not None and (state := unlisted_state(self.statement, relation, self.best)) is not None:
            yield self._breach("relation", state, is_allowed=True)
        for state in self.statement.paths or ():
            if state not in self.best:
                yield self._breach("paths", state, is_allowed=True)

    def wrong_values(self) -> Iterator[Breach]:
        if (claimed := self.statement.value) is None:
            return
        values = dict(self.values)
        if self.gadget.problem.objective == "sum":  # a state without solutions has a sum too
            is_not_zero = negation(equal(substituted(claimed, self.parameters), 0))
            if (unlisted := unlisted_state(self.statement, is_not_zero, values)) is not None:
                values[unlisted] = Fraction(0)
        for state, value in values.items():
            if value != (said := self._at(claimed, state)):
                yield self._breach("value", state, said)

    def small_gaps(self) -> Iterator[Breach]:
        if (gap := self.statement.gap) is None:
            return
        for state, value in self.values.items():
            if state not in self.best and abs(value - self._best_value()) < (said := self._at(gap, state)):
                yield self._breach("gap", state, said)

    def _counts(self) -> Iterator[Breach]:
        if (count := self.statement.count) is None:
            return
        for state, entry in ({state: self.entries[state] for state in self.best} | self.cancelled).items():
            if entry.count != (said := self._at(count, state)):
                yield self._breach("count", state, said)
