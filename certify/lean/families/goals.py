"""The conditions of the induction, in the order in which `Induction.lean` lists them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from certify.lean.families.formulas import (
    Expr,
    Formula,
    Formulas,
    Substituted,
    Variable,
    add,
    at_most,
    both,
    equal,
    every,
    iff,
    implies,
    mul,
    some,
    sub,
)
from certify.lean.families.problems import Language
from certify.lean.families.rows import Numbered, Row, Values
from certify.statements.family_claim import size_of
from certify.statements.pieces import sign_of
from certify.verify.induction.repetition import Repetition
from certify.verify.induction.theorem import Origin
from reductions.expressions import terms
from reductions.expressions.folding import TRUE
from reductions.expressions.terms import Term, Value, all_of, ascending, if_else

Added = tuple[Values, ...]
_Substitution = Mapping[Variable, Expr]


class Cell(NamedTuple):
    possible: Expr
    cost: Expr

    def where(self, values: _Substitution) -> "Cell":
        return Cell(Substituted(self.possible, values), Substituted(self.cost, values))


class Goals:
    def __init__(self, language: Language, origin: Origin | None) -> None:
        self.language, family = language, language.family
        self.first, *self.steps, self.last = (Numbered(language, piece) for piece in language.pieces)
        kinds = {"counter": family.counters, "sum": family.groups, "size": [size_of(own) for own in family.groups]}
        ports = {"flow" if language.is_pbs else "port": family.ports}
        named = _variables(kinds | ports)
        self.variables = [own for own in named.values() if own.kind != "port"]
        at_the_end, claim = Formulas(_variables(kinds | {"port": list(family.last.ports)})), family.claim
        self.claim: dict[str, Formula] = {}
        for key, said in (("possible", claim.possible), ("best", claim.best), ("value", claim.value)):
            if said is not None:
                self.claim[key] = at_the_end.fraction(said) if key == "value" else at_the_end.condition(said)
        formulas, (possible, cost) = Formulas(named), self._invariant(origin)
        self.possible, self.cost = formulas.condition(possible), formulas.fraction(cost)
        self.known, self.invariant = formulas.condition(self._known()), Cell(self.possible.expr, self.cost.expr)

    def _invariant(self, origin: Origin | None) -> tuple[Value, Value]:
        family = self.language.family
        if isinstance(origin, Repetition):
            is_possible, cost = self._by_ports(origin, {})
            return terms.equal(is_possible, 1), cost
        said = family.invariant if origin == "invariant" else family.claim if origin else None
        possible, value = (said.possible, said.value) if said else (None, None)
        return TRUE if possible is None else possible, sign_of(family.kind) * (0 if value is None else value)

    def _by_ports(self, repetition: Repetition, chosen: dict[str, int]) -> Sequence[Value]:
        """Whether a state is possible, as 1 or 0, and its cost; by cases on the ports that are not yet chosen."""
        family = self.language.family
        if len(chosen) == len(family.ports):
            cell = repetition.invariant({**chosen, family.counters[0]: Term(family.counters[0])})
            return if_else(cell.possible, 1, 0), cell.cost
        port = family.ports[len(chosen)]
        *lower, found = (self._by_ports(repetition, chosen | {port: own}) for own in self.language.values)
        for value, own in reversed(list(enumerate(lower))):
            found = [a if a == b else if_else(ascending(Term(port), value), a, b) for a, b in zip(own, found)]
        return found

    def _known(self) -> Term:
        family = self.language.family
        facts = [ascending(0, Term(own)) for own in family.counters]
        for group in family.groups:
            size, counters = Term(size_of(group)), [Term(str(own.counter)) for own in family.steps if group in own.adds]
            facts.append(terms.equal(size, terms.total([int(group in family.first.adds), *counters])))
            facts.append(ascending(0, Term(group), self.language.values[-1] * size))
        return all_of(*facts)

    def fillings(self, piece: Numbered) -> Iterator[Added]:
        return product(*(product(self.language.values, repeat=len(group)) for group in piece.groups))

    def _cells(self, piece: Numbered, invariant: Cell, added: Added) -> dict[Values, list[Cell]]:
        """For each state of the new ports."""
        cells = defaultdict(list)
        for row, cost in piece.rows.items():
            if row.groups == added:
                cells[row.ports].append(_cell(piece, invariant, row, cost))
        return {state: cells[state] for state in product(self.language.values, repeat=len(piece.ports))}

    def _of_piece(self, piece: Numbered, before: Cell, counter: int | None) -> Iterator[Expr]:
        for added in self.fillings(piece):
            yield Substituted(self.known.expr, _later(counter, (), added))
            for state, cells in self._cells(piece, before, added).items():
                said = self.invariant.where(_later(counter, state, added))
                yield implies(said.possible, _reaches(cells, said.cost))
                yield from (implies(own.possible, both(said.possible, at_most(said.cost, own.cost))) for own in cells)

    def of_base(self) -> Iterator[Expr]:
        nothing = {own: 0 for own in self.variables if own.kind != "flow"}
        return (Substituted(goal, nothing) for goal in self._of_piece(self.first, Cell(0, 0), None))

    def of_steps(self) -> Iterator[Expr]:
        return (goal for i, step in enumerate(self.steps) for goal in self._of_piece(step, self.invariant, i))

    def claimed(self) -> Expr:
        """What may be assumed for the claim."""
        family = self.language.family
        late = every(at_most(family.least, Variable("counter", i)) for i, _ in enumerate(family.counters))
        return both(late, self.known.expr)

    def of_claim(self, added: Added) -> Iterator[tuple[Values, Expr]]:
        """Each with the state of the ports that it is about."""
        table = self._cells(self.last, self.invariant, added)
        rivals = [cell for cells in table.values() for cell in cells]
        for state, cells in table.items():
            said = {key: Substituted(own.expr, _later(None, state, added)) for key, own in self.claim.items()}
            yield from ((state, goal) for goal in self._about(said, cells, rivals))

    def _about(self, said: Mapping[str, Expr], cells: Sequence[Cell], rivals: Sequence[Cell]) -> Iterator[Expr]:
        if "possible" in said:
            yield implies(said["possible"], some(cell.possible for cell in cells))
            yield from (implies(cell.possible, said["possible"]) for cell in cells)
        if "best" in said:
            yield iff(said["best"], some(both(cell.possible, _is_least(cell.cost, rivals)) for cell in cells))
        if "value" in said:
            cost = mul(sign_of(self.language.family.kind), said["value"])
            is_reached = _reaches(cells, cost)
            yield from (implies(cell.possible, both(at_most(cost, cell.cost), is_reached)) for cell in cells)


def _variables(kinds: Mapping[str, Sequence[str]]) -> dict[str, Variable]:
    return {name: Variable(kind, i) for kind, names in kinds.items() for i, name in enumerate(names)}


def _reaches(cells: Sequence[Cell], cost: Expr) -> Expr:
    return some(both(cell.possible, at_most(cell.cost, cost)) for cell in cells)


def _is_least(cost: Expr, rivals: Sequence[Cell]) -> Expr:
    return every(implies(rival.possible, at_most(cost, rival.cost)) for rival in rivals)


def _ports(state: Values) -> dict[Variable, Expr]:
    return {Variable("port", i): value for i, value in enumerate(state)}


def _later(counter: int | None, state: Values, added: Added) -> _Substitution:
    gains = {} if counter is None else {Variable("counter", counter): 1}
    for i, values in enumerate(added):
        gains |= {Variable("sum", i): sum(values), Variable("size", i): len(values)}
    return {own: add(own, gain) for own, gain in gains.items()} | _ports(state)


def _cell(piece: Numbered, invariant: Cell, row: Row, cost: Fraction) -> Cell:
    after = [Variable("flow", piece.terminals.index(own)) if own in piece.terminals else 0 for own in piece.nodes]
    flows = {Variable("flow", own): sub(after[own], row.flows[own]) for own in range(piece.q)}
    guard = every(equal(after[own], row.flows[own]) for own in piece.nodes[piece.q :])
    before = invariant.where(_ports(row.old) | flows)
    return Cell(both(guard, before.possible), add(before.cost, cost))
