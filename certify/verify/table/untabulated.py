"""A claim settled without the whole table: refuted by one state, or proved for all states at once."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from certify.checker.rejection import Rejection, fields, integers
from certify.statements.gadget import Gadget
from certify.statements.pieces import sign_of
from certify.verify.evidence import ask
from certify.verify.table.blocks import blocks_of, require_solved
from certify.verify.table.claim import Breach, breach_among
from certify.verify.table.diagram import Diagram
from certify.verify.table.states import MAX_LISTED, Entry, Option, StateTable, best_states, value_of
from certify_encodings.boolean_cnf import boolean_cnf
from certify_encodings.linear import LinearSystem, row_of
from certify_encodings.network_system import NetworkSystem
from reductions.expressions.terms import evaluate, names_in
from reductions.problems.network import Solution, State, Variable, added

MAX_STATES, _SHOWN_STATES = 2**20, 8
_DOUBT = "there are too many states or solutions to list"


class Optima:
    """The best solutions of a gadget without parameters. They are the points of `system`; `priced` has all."""

    def __init__(self, gadget: Gadget) -> None:
        self.gadget, self.statement, self.network = gadget, gadget.statement, gadget.network
        self.encoded = encoded = NetworkSystem(gadget.network, sign_of(gadget.problem))
        self.ports = list(self.network.ports.values())
        self.essential = [variable for variable in self.network.variables if not variable.is_helper] + self.ports
        self.priced = self._priced(encoded.system)
        self.first = ask().best(self.priced)
        self.least = 0 if self.first is None else self.priced.value(self.first)
        self._as_good = [self.priced.cost_at_most(self.least)] * any(self.priced.costs)
        self.system = encoded.system.with_rows(self._as_good)

    def _priced(self, system: LinearSystem) -> LinearSystem:
        return replace(system, costs=[price.get("", 0) for price in self.encoded.prices])

    def _entry(self, solution: Solution) -> Entry:
        return Entry([Option(added(self.network.constant, *self.network.weights_in(solution)), solution)])

    def _listed(self, system: LinearSystem, variables: Sequence[Variable], most: int) -> list[Solution]:
        unlike = partial(self.encoded.unlike_point, variables)
        about = [-1, *(own.number for own in variables)]  # the -1 tells these few from the list of all
        points = ask().points(system, about, unlike, most, system)
        return list(map(self.encoded.solution, points))

    def some_states(self) -> StateTable:
        """A few of the best. The first makes the best value known."""
        solutions = [] if self.first is None else [self.encoded.solution(self.first)]
        solutions += self._listed(self.system, self.ports, _SHOWN_STATES)
        entries = {self.network.state_of(own): self._entry(own) for own in solutions}
        return StateTable(dict(sorted(entries.items())), _DOUBT)

    def breach_at(self, state: State, table: StateTable) -> Breach | None:
        """The state is solved, and joins the table."""
        statement, values = self.statement, self.statement.vocabulary.values(state)
        point = ask().best(self._priced(self.encoded.in_state(state)))
        if point is not None:
            table.entries = dict(sorted((table.entries | {state: self._entry(self.encoded.solution(point))}).items()))
        if point is not None and self.priced.value(point) == self.least:
            return breach_among(self.gadget, table) or self._wrong_count(state, table.entries[state])
        if statement.relation is None or not evaluate(statement.relation, values):
            return breach_among(self.gadget, table)
        best = (value_of(self.gadget, table.entries[own], {}) for own in best_states(self.gadget, table, {}))
        solution = None if point is None else self.encoded.solution(point)
        return Breach("relation", state, solution, {}, next(best, None), None, True)

    def _wrong_count(self, state: State, entry: Entry) -> Breach | None:
        """One solution too many refutes a count. Too few do so once any other is refuted."""
        if self.statement.count is None:
            return None
        said = Fraction(evaluate(self.statement.count, self.statement.vocabulary.values(state)))
        if said >= MAX_LISTED:
            return None
        system = self.encoded.in_state(state).with_rows(self._as_good)
        listed = entry.solutions = self._listed(system, self.essential, max(0, int(said)) + 1)
        if len(listed) <= max(0, int(said)):
            if ask().best(system.with_rows(self.encoded.unlike(own, self.essential) for own in listed)) is not None:
                return None
            entry.count = len(listed)
        return None if len(listed) == said else Breach("count", state, listed[0], {}, None, said, False)

    def can_be_proved(self) -> bool:
        """Whether `prove` covers all that is claimed of the table."""
        statement = self.statement
        is_plain = statement.gap is None or (statement.relation is not None and not names_in(statement.gap))
        is_unique = statement.count is None or (not names_in(statement.count) and evaluate(statement.count, {}) == 1)
        return is_plain and is_unique and statement.value is None and statement.paths is None

    def too_good(self, diagram: Diagram) -> State | None:
        """The best state outside the relation, if it is among the best of all, or within its gap of them."""
        if (point := ask().best(system := diagram.outside(self.encoded, self.priced))) is None:
            return None
        state = self.network.state_of(self.encoded.solution(point))
        values = self.statement.vocabulary.values(state)
        behind = Fraction(system.value(point) - self.least, abs(self.encoded.scale))
        is_far = behind > 0 and (self.statement.gap is None or behind >= evaluate(self.statement.gap, values))
        return None if is_far else state

    def with_two_solutions(self) -> State | None:
        """Two copies of the system agree on the ports, and a new column is 1 only where they differ."""
        twice, shift = self.system.copy(), len(self.system.upper)
        for _ in range(shift):
            twice.variable(f"x{len(twice.upper)}", 1)
        twice.rows += [row._replace(variables=[j + shift for j in row.variables]) for row in self.system.rows]
        on_ports, differing = {j for port in self.ports for j in self.encoded.columns[port.number]}, []
        for j in sorted({j for own in self.essential for j in self.encoded.columns[own.number]}):
            if j in on_ports:
                twice.rows.append(row_of([(j, 1), (j + shift, -1)], 0, is_equation=True))
                continue
            differing.append(differs := twice.variable(f"x{len(twice.upper)}", 1))
            twice.rows.append(row_of([(j, 1), (j + shift, 1), (differs, -1)], 0))
            twice.rows.append(row_of([(j, -1), (j + shift, -1), (differs, -1)], -2))
        point = ask().best(twice.with_rows([row_of(((j, 1) for j in differing), 1)]))
        return None if point is None else self.network.state_of(self.encoded.solution(point))

    def prove(self, blocks: object, table: StateTable) -> None:
        if not self.can_be_proved():
            raise Rejection("this claim needs the whole table")
        if self.statement.count is not None and self.with_two_solutions() is not None:
            raise Rejection("a state has two solutions")
        if (relation := self.statement.relation) is not None:
            diagram, cnf = Diagram(self.statement, relation), boolean_cnf(self.system, 0)
            if diagram.count > MAX_STATES or self.too_good(diagram) is not None:
                raise Rejection("the relation allows too many states for a proof, or leaves out one of the best")
            ask().announce(f"checking a solution for each of {diagram.count:,} states")
            require_solved(blocks_of(diagram.states(), diagram, self.encoded, cnf), cnf, blocks)
            table.best_count = diagram.count
        table.proves_claim = True


def settled_by(witness: object, gadget: Gadget) -> tuple[StateTable, Breach | None]:
    """The witness is ["state", the positions of its values] or ["blocks", the solutions of the allowed states]."""
    kind, content = fields(witness, 2, "a shortcut")
    table = (optima := Optima(gadget)).some_states()
    if kind == "blocks":
        optima.prove(content, table)
        return table, None
    state = tuple(integers(fields(content, len(optima.ports), "a state"), "a state"))
    is_state = kind == "state" and all(0 <= at < len(port.values) for at, port in zip(state, optima.ports))
    if not is_state or (breach := optima.breach_at(state, table)) is None:
        raise Rejection("the state that should refute the claim does not")
    return table, breach
