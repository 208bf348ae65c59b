"""The one induction: what must hold for an invariant to be the table of every member, and for the claim to follow.

A state gives a value to each port, and to each member of each group. Its summary has the ports, the sum and the size
of each group, and the counters. An invariant gives a cell for each summary.

After one more piece, a state has a solution exactly if some row of the piece fits it, and the state before that row
has one; its least cost is the least of the sums. So an invariant that is right for the first gadget, and that obeys
this rule for each step and every summary, is right after any sequence of steps.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from certify.statements.family import Family
from certify.statements.family_claim import Conditions, size_of
from certify.statements.gluing import Piece, gadget_of
from certify.statements.pieces import sign_of, without_weight_on
from certify.verify.evidence import Undecided, ask
from certify.verify.table.states import tabulate, value_of
from certify_encodings.whole_terms import in_whole_numbers
from reductions.errors import InputError, TooLargeError
from reductions.expressions import terms
from reductions.expressions.folding import FALSE, TRUE, folded
from reductions.expressions.terms import Term, Value, all_of, any_of, ascending, equal, negation, total
from reductions.expressions.weights import degree

MAX_STATES = 1024  # of the ports and what one piece adds to groups
Summary = Mapping[str, Value]


class Cell(NamedTuple):
    """Whether a state has a solution, and if so its least cost. A cost is a value, negated if more is better."""

    possible: Term
    cost: Value


Invariant = Callable[[Summary], Cell]


class Row(NamedTuple):
    """A state of a piece that has a solution. For PBS, a vertex has the imbalance that the piece gives it."""

    vertices: dict[str, int]
    added: tuple[int, ...]
    cost: Fraction


class Doubt(NamedTuple):
    """A way to go wrong when the piece is glued on, as a formula in the summary before it."""

    piece: Piece
    ports: Summary
    added: tuple[int, ...]
    kind: str
    formula: Term


class Flaw(NamedTuple):
    doubt: Doubt
    before: dict[str, int]


class Induction:
    def __init__(self, family: Family) -> None:
        self.family, self.is_pbs = family, family.problem == "pbs"
        self.values = family.values
        pieces = [family.first, *family.steps, family.last]
        states = 1 if self.is_pbs else math.prod(map(len, family.port_values.values()))
        if states * len(self.values) ** max(len(own.adds) for own in pieces) > MAX_STATES:
            raise TooLargeError(f"the ports and what a piece adds are past the limit of {MAX_STATES:,} states")
        self.sign = sign_of(family.kind)
        self.rows = {piece.title: self._rows(piece) for piece in pieces}
        self.summary: dict[str, Value] = {name: Term(name) for name in (*family.counters, *family.groups)}
        for group in family.groups:
            counters = (Term(str(piece.counter)) for piece in family.steps if group in piece.adds)
            self.summary[size_of(group)] = total([int(group in family.first.adds), *counters])

    def _rows(self, piece: Piece) -> list[Row]:
        vertices = list(dict.fromkeys([*piece.glued, *piece.ports.values()]))
        data = without_weight_on(self.family.problem, piece.data, piece.glued)
        gadget = gadget_of(self.family.problem, data, vertices, piece.adds.values())
        table, rows = tabulate(gadget, count=False), []
        if table.doubt:
            raise Undecided(f"{piece.title}: {table.doubt}")
        for state, entry in table.entries.items():
            values = [int(str(port.values[i])) for port, i in zip(gadget.network.ports.values(), state)]
            cost = sign_of(gadget.problem) * value_of(gadget, entry, {})
            rows.append(Row(dict(zip(vertices, values)), tuple(values[len(vertices) :]), cost))
        return rows

    def stated(self, conditions: Conditions) -> Invariant:
        """The conditions are complete."""
        possible = TRUE if conditions.possible is None else conditions.possible
        cost = self.sign * (0 if conditions.value is None else conditions.value)
        return lambda summary: Cell(folded(possible, summary), folded(cost, summary))

    def base_flaw(self, invariant: Invariant) -> Flaw | None:
        nothing = dict.fromkeys(self.summary, 0)
        doubts = self._departures(invariant, self.family.first, lambda _: Cell(TRUE, 0), nothing)
        return self._least(doubts, equal(self._size(), 0))

    def step_flaw(self, invariant: Invariant) -> Flaw | None:
        """One with the fewest steps before it."""
        steps = self.family.steps
        doubts = (doubt for step in steps for doubt in self._departures(invariant, step, invariant, self.summary))
        return self._least(doubts, TRUE)

    def claim_flaw(self, invariant: Invariant) -> Flaw | None:
        last, doubts = self.family.last, []
        ways = list(self._ways(last, invariant, self.summary))
        rivals = [cell for _, _, cells in ways for cell in cells]
        for ports, added, cells in ways:
            after = self.summary_after(last, self.summary, ports, added)
            doubts += [Doubt(last, ports, added, *found) for found in self.breaches(after, cells, rivals)]
        return self._least(doubts, self._is_claimed())

    def solvable(self, invariant: Invariant, steps: int) -> Term:
        """That a member which the claim is about, of so many steps or more, has a solution."""
        cells = [cell for _, _, cells in self._ways(self.family.last, invariant, self.summary) for cell in cells]
        given = all_of(self._is_claimed(), ascending(steps, self._size()))
        return self._question(given, folded(_is_possible(cells), {}))

    def _is_claimed(self) -> Term:
        return all_of(*(ascending(self.family.least, Term(n)) for n in self.family.counters))

    def breaches(self, summary: Summary, cells: Sequence[Cell], rivals: Sequence[Cell]) -> Iterator[tuple[str, Term]]:
        """How the claim could fail for a state that the cells lead to. The rivals lead to any state."""
        possible, best, value, _ = self.family.claim
        if possible is not None:
            yield "possible", _differ(folded(possible, summary), _is_possible(cells))
        if value is not None:
            yield "value", all_of(_is_possible(cells), negation(_is_least(folded(self.sign * value, summary), cells)))
        if best is not None:
            others = list(dict.fromkeys(rivals))
            is_best = any_of(*(all_of(cell.possible, _is_least(cell.cost, others)) for cell in cells))
            yield "relation", _differ(folded(best, summary), is_best)

    def _departures(self, invariant: Invariant, piece: Piece, earlier: Invariant, before: Summary) -> Iterator[Doubt]:
        for ports, added, cells in self._ways(piece, earlier, before):
            said = invariant(self.summary_after(piece, before, ports, added))
            yield Doubt(piece, ports, added, "possible", _differ(said.possible, _is_possible(cells)))
            yield Doubt(piece, ports, added, "value", all_of(said.possible, negation(_is_least(said.cost, cells))))

    def summary_after(self, piece: Piece, before: Summary, ports: Summary, added: Sequence[int]) -> Summary:
        after = {**before, **ports}
        if piece.counter:
            after[piece.counter] += 1
        for group, value in zip(piece.adds, added):
            after[group] += value
            after[size_of(group)] += 1
        return after

    def _ways(
        self, piece: Piece, earlier: Invariant, before: Summary
    ) -> Iterator[tuple[Summary, tuple[int, ...], list[Cell]]]:
        """Each value of the ports afterwards and of what is added, with a cell for each row that can lead there."""
        rows = defaultdict(list)
        for row in self.rows[piece.title]:
            shown = () if self.is_pbs else tuple(row.vertices[vertex] for vertex in piece.ports.values())
            rows[shown, row.added].append(row)
        states = product(*(self.family.port_values[port] for port in piece.ports if not self.is_pbs))
        for state, added in product(states, product(self.values, repeat=len(piece.adds))):
            # An imbalance has no bound, so it stays a variable.
            ports: Summary = dict(zip(piece.ports, map(Term, piece.ports) if self.is_pbs else state))
            cells = []
            for row in rows[state, added]:
                fits, glued = self._balanced(piece, row) if self.is_pbs else (TRUE, row.vertices)
                cell = earlier({**before, **{port: glued[port] for port in piece.glued}})
                cost = total([cell.cost, terms.constant(row.cost)])
                cells.append(Cell(folded(all_of(fits, cell.possible), {}), folded(cost, {})))
            yield ports, added, [cell for cell in dict.fromkeys(cells) if cell.possible != FALSE]

    @staticmethod
    def _balanced(piece: Piece, row: Row) -> tuple[Term, Summary]:
        """Imbalances add up, to that of a port or else to 0. Return when the row fits, and those before it."""
        finally_at = {vertex: Term(port) for port, vertex in piece.ports.items()}
        fits = (equal(end, row.vertices[vertex]) for vertex, end in finally_at.items() if vertex not in piece.glued)
        return all_of(*fits), {vertex: finally_at.get(vertex, 0) - row.vertices[vertex] for vertex in piece.glued}

    def _size(self) -> Term:
        return total(map(Term, self.family.counters))

    def _least(self, candidates: Iterable[Doubt], given: Term) -> Flaw | None:
        """A doubt that comes true, with the least number of steps."""
        doubts = [doubt._replace(formula=folded(doubt.formula, {})) for doubt in candidates]
        if (failure := folded(any_of(*(doubt.formula for doubt in doubts)), {})) == FALSE:
            return None
        if (found := ask().least_model("family", self._question(given, failure), self._size(), -1)) is None:
            return None
        values = defaultdict(int, found)
        return Flaw(next(doubt for doubt in doubts if terms.evaluate(doubt.formula, values)), values)

    def _question(self, given: Term, formula: Term) -> Term:
        if degree(formula, terms.names_in(formula)) > 1:
            raise InputError("counters and groups cannot be multiplied with each other; write 'a if condition else b'")
        bounds = [ascending(0, Term(counter)) for counter in self.family.counters]
        for group in self.family.groups:
            bounds.append(ascending(0, Term(group), self.values[-1] * self.summary[size_of(group)]))
        return in_whole_numbers(all_of(given, *bounds, formula))


def _is_possible(cells: Sequence[Cell]) -> Term:
    return any_of(*(cell.possible for cell in cells))


def _is_least(cost: Value, cells: Sequence[Cell]) -> Term:
    is_reached = any_of(*(all_of(cell.possible, equal(cost, cell.cost)) for cell in cells))
    return all_of(is_reached, *(any_of(negation(cell.possible), ascending(cost, cell.cost)) for cell in cells))


def _differ(first: Term, second: Term) -> Term:
    return any_of(all_of(first, negation(second)), all_of(negation(first), second))
