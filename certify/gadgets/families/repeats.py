"""A guess at the invariant of a family with one step and no groups. The induction then checks it like any other."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from certify.gadgets.families.gluing import Piece
from certify.gadgets.families.induction import Cell, Induction, Invariant, Summary
from certify_encodings.folding import FALSE, TRUE, folded
from certify_encodings.terms import Term, Value, all_of, any_of, ascending, constant, if_else, negation, total

_MOST_TABLES, _FEWEST_TABLES, _MOST_WORK = 600, 30, 300_000
Costs = dict[tuple[int, ...], Fraction]
"""The least cost of each state that has a solution."""


class Repetition(NamedTuple):
    """From `start` steps on, each state's cost changes by a constant whenever `period` steps are added."""

    start: int
    period: int
    invariant: Invariant


def repetition_in(induction: Induction) -> Repetition | None:
    family = induction.family
    if induction.is_pbs or family.groups or len(family.steps) > 1:
        return None
    (step,), tables = family.steps, [_after(induction, family.first, {(): Fraction(0)})]
    for _ in range(max(_FEWEST_TABLES, min(_MOST_TABLES, _MOST_WORK // (1 + len(induction.rows[step.title]))))):
        tables.append(_after(induction, step, tables[-1]))
    for period in range(1, len(tables) // 6):
        start = len(tables) - 2 * period
        while start and _is_evenly_spaced(*tables[start - 1 : start + 2 * period : period]):
            start -= 1
        if start <= len(tables) // 2:
            cell = partial(_cell, tables, start, period, family.ports, family.counters[0])
            return Repetition(start, period, cell)
    return None


def _after(induction: Induction, piece: Piece, before: Costs) -> Costs:
    after: Costs = {}
    for vertices, _, cost in induction.rows[piece.title]:
        if (so_far := before.get(tuple(vertices[port] for port in piece.glued))) is not None:
            state = tuple(vertices[vertex] for vertex in piece.ports.values())
            after[state] = min(so_far + cost, after.get(state, so_far + cost))
    return after


def _is_evenly_spaced(a: Costs, b: Costs, c: Costs) -> bool:
    return a.keys() == b.keys() == c.keys() and all(b[state] - a[state] == c[state] - b[state] for state in a)


def _cell(tables: list[Costs], start: int, period: int, ports: list[str], counter: str, summary: Summary) -> Cell:
    state, n = tuple(int(str(summary[port])) for port in ports), summary[counter]

    def line(i: int, spacing: int) -> Cell:
        """Through the costs after i steps and after `spacing` more."""
        if state not in tables[i]:
            return Cell(FALSE, 0)
        slope = (tables[i + spacing].get(state, tables[i][state]) - tables[i][state]) / spacing
        return Cell(TRUE, folded(total([constant(tables[i][state] - slope * i), Term("*", (constant(slope), n))]), {}))

    first_with = sorted(range(start, start + period), key=lambda i: i % period)
    late = _chosen_by(Term("mod", (n, period)), [line(i, period) for i in first_with])
    cell = _chosen_by(n, [*(line(i, 1) for i in range(start)), late])
    return Cell(folded(cell.possible, {}), folded(cell.cost, {}))


def _chosen_by(index: Value, cells: Sequence[Cell], offset: int = 0) -> Cell:
    """The cell at that index, or the last one if the index is higher."""
    changes = [i for i in range(1, len(cells)) if cells[i] != cells[i - 1]]
    if not changes:
        return cells[0]
    cut = changes[len(changes) // 2]
    low, high = _chosen_by(index, cells[:cut], offset), _chosen_by(index, cells[cut:], offset + cut)
    is_high = ascending(offset + cut, index)
    possible = any_of(all_of(is_high, high.possible), all_of(negation(is_high), low.possible))
    return Cell(
        low.possible if low.possible == high.possible else possible,
        low.cost if low.cost == high.cost else if_else(is_high, high.cost, low.cost),
    )
