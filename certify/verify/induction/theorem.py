"""The verdict on a family: proved by induction, refuted at a member, or unknown for want of an invariant."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from certify.checker.rejection import Rejection, integer
from certify.statements.family import Family
from certify.statements.family_claim import size_of
from certify.statements.gadget import Gadget
from certify.statements.gluing import Member, gadget_of
from certify.verify.evidence import Undecided, ask
from certify.verify.induction.repetition import Repetition, repetition_from
from certify.verify.induction.steps import Cell, Doubt, Flaw, Induction, Invariant
from certify.verify.table.states import Entry, StateTable, settled_table, value_of
from reductions.expressions.folding import TRUE
from reductions.expressions.terms import constant, evaluate
from reductions.problems.network import Solution
from reductions.problems.pbs_network import arc_variable
from reductions.values import fingerprint

_MOST_BUILT = 1000  # edges, clauses and other items of a member that is solved and drawn
SHOWN_SIZE, _MOST_SHOWN_STATES, _TRIED_SIZES = 2, 300, 4
Origin = str | Repetition
"""Of an invariant: "invariant" or "claim" for that table of the file, or the witness."""


class Counterexample(NamedTuple):
    """It has no `gadget` if the member is too large to build, and no value if its state has no solution."""

    kind: str
    sizes: dict[str, int]
    state: dict[str, Any]
    summary: Mapping[str, int] = {}
    last_step: str | None = None  # the counter of a step that comes at the end, out of its order
    gadget: Gadget | None = None
    value: Fraction | None = None
    solution: Solution | None = None


class FamilyFinding(NamedTuple):
    family: Family
    verdict: str
    sample: tuple[Member, Gadget, StateTable | None]  # a small member, with its table unless that is large
    invariant: Origin | None = None  # that is right; a counterexample then has the fewest steps
    counterexample: Counterexample | None = None
    troubles: Sequence[tuple[Origin, Doubt, dict[str, int]]] = ()  # where each invariant is wrong
    end_of_solutions: int | None = None  # no member with so many steps or more has one
    has_solutions: bool = False  # some member that the claim is about is known to


def verify_family(family: Family) -> FamilyFinding:
    induction, troubles = Induction(family), []
    finding = FamilyFinding(family, "refuted", _sample(family))
    for origin, invariant in _invariants(induction):
        ask().announce("the base and the step")
        if flaw := induction.base_flaw(invariant) or induction.step_flaw(invariant):
            if found := _refutation_by_member(induction, flaw):
                return finding._replace(counterexample=found)
            troubles.append((origin, flaw.doubt, _place(induction, flaw)))
            continue
        ask().announce("the claim")
        if not (flaw := induction.claim_flaw(invariant)):
            return _with_solutions(finding._replace(verdict="proved", invariant=origin), induction, invariant)
        if (found := (_refutation_by_member if _is_small(family, flaw) else _by_invariant)(induction, flaw)) is None:
            raise RuntimeError("the invariant contradicts the claim at a member that obeys it")
        return finding._replace(invariant=origin, counterexample=found)
    for size, sums in product(range(_TRIED_SIZES), product((0, 1), repeat=len(family.groups))):
        summary = dict.fromkeys(family.counters, family.least + size) | dict(zip(family.groups, sums))
        if found := _refutation_by_member(induction, Flaw(Doubt(family.last, {}, (), "", TRUE), summary)):
            return finding._replace(counterexample=found)
    return finding._replace(verdict="unknown", troubles=troubles)


def _invariants(induction: Induction) -> Iterator[tuple[Origin, Invariant]]:
    family = induction.family
    if family.invariant:
        yield "invariant", induction.stated(family.invariant)
        return
    if (witness := ask().witness("repetition " + _name(family), induction)) is not None:
        yield (found := repetition_from(witness, family)), found.invariant
    if family.is_complete(family.claim):
        yield "claim", induction.stated(family.claim)


def _name(family: Family) -> str:
    return fingerprint(family.document())[:24]


def _sample(family: Family) -> tuple[Member, Gadget, StateTable | None]:
    member = family.glued([SHOWN_SIZE] * len(family.steps))
    added = [own for members in member.groups.values() for own in members]
    gadget = gadget_of(family.problem, member.data, member.ports.values(), added)
    is_small = _most_states(family, gadget) <= _MOST_SHOWN_STATES
    return member, gadget, settled_table(gadget) if is_small else None


def _most_states(family: Family, gadget: Gadget) -> int:
    """A port of PBS is an arc here."""
    return math.prod(2 if family.problem == "pbs" else len(own.values) for own in gadget.network.ports.values())


def _with_solutions(finding: FamilyFinding, induction: Induction, invariant: Invariant) -> FamilyFinding:
    """Whether the claim is true only because nothing is possible. The verdict does not wait on that."""
    table = finding.sample[2]
    finding = finding._replace(has_solutions=bool(table and table.entries) and finding.family.least <= SHOWN_SIZE)
    with suppress(Undecided):
        if (end := ask().witness("end-of-solutions " + _name(finding.family), induction, invariant)) is not None:
            if ask().satisfy("solutions", induction.solvable(invariant, integer(end, "a number of steps"))) is not None:
                raise Rejection(f"a member of {end} steps or more has a solution")
            return finding._replace(end_of_solutions=end)
        if not finding.has_solutions and ask().satisfy("solutions", induction.solvable(invariant, 0)) is not None:
            return finding._replace(has_solutions=True)
    return finding


def _place(induction: Induction, flaw: Flaw) -> dict[str, int]:
    """The counters, the ports and the sums of the groups, once the flaw's piece is glued on."""
    (piece, ports, added, *_), family = flaw.doubt, induction.family
    before = dict.fromkeys(induction.summary, 0) if piece is family.first else induction.summary
    after = induction.summary_after(piece, before, ports, added)
    return {name: evaluate(after[name], flaw.before) for name in (*family.counters, *ports, *family.groups)}


def _is_small(family: Family, flaw: Flaw) -> bool:
    items = (1 + sum(len(own) for own in piece.data.values() if isinstance(own, list)) for piece in family.steps)
    return sum(flaw.before[n] * count for n, count in zip(family.counters, items)) <= _MOST_BUILT


def _by_invariant(induction: Induction, flaw: Flaw) -> Counterexample:
    place = _place(induction, flaw)
    return Counterexample(flaw.doubt.kind, {n: place.pop(n) for n in induction.family.counters}, place)


def _group_values(induction: Induction, flaw: Flaw, member: Member) -> dict[str, list[int]]:
    """Members with the flaw's sums before its piece, then what that piece adds, then zeros."""
    piece, found = flaw.doubt.piece, {}
    for group, members in member.groups.items():
        values, left = [], flaw.before[group]
        earlier = 0 if piece is induction.family.first else evaluate(induction.summary[size_of(group)], flaw.before)
        for _ in range(earlier):
            values.append(min(left, induction.values[-1]))
            left -= values[-1]
        values += [value for own, value in zip(piece.adds, flaw.doubt.added) if own == group]
        found[group] = values + [0] * (len(members) - len(values))
    return found


def _refutation_by_member(induction: Induction, flaw: Flaw) -> Counterexample | None:
    """Build the member at which the flaw shows, solve it, and hold the claim against it. No invariant is used."""
    family, piece = induction.family, flaw.doubt.piece
    sizes = {n: flaw.before[n] + (n == piece.counter) for n in family.counters}
    if not _is_small(family, flaw) or min(sizes.values()) < family.least:
        return None
    member = family.glued([flaw.before[n] for n in family.counters], [piece] if piece.counter else [])
    gadget, summary = gadget_of(family.problem, member.data, member.ports.values(), []), dict(sizes)
    chosen = _group_values(induction, flaw, member)
    for group in family.groups:
        values = chosen.get(group, [])
        summary |= {group: sum(values), size_of(group): len(values)}
        for added, wanted in zip(member.groups.get(group, []), values):
            variable = gadget.network.named[arc_variable(added) if induction.is_pbs else added]
            gadget.network.require_any([variable.takes(wanted)])
    solved = settled_table(gadget).entries
    entries: dict[Any, Entry] = {tuple(gadget.network.named_state(state).values()): solved[state] for state in solved}
    cells = {state: Cell(TRUE, constant(induction.sign * value_of(gadget, own, {}))) for state, own in entries.items()}
    for state in product(*map(family.port_values.__getitem__, member.ports)):
        ports = dict(zip(member.ports, state))
        own = [cells[state]] if state in cells else []
        for kind, formula in induction.breaches(summary | ports, own, list(cells.values())):
            if evaluate(formula, {}):
                value = value_of(gadget, entries[state], {}) if own else None
                solution = entries[state].options[0].solution if own else None
                last = piece.counter if len(sizes) > 1 else None
                return Counterexample(kind, sizes, ports | chosen, summary | ports, last, gadget, value, solution)
    return None
