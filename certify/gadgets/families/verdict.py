"""The verdict on a family: proved by induction, refuted at a member, or unknown for want of an invariant."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from certify.evidence.oracle import ask
from certify.evidence.outcome import Outcome
from certify.gadgets.families.conditions import size_of
from certify.gadgets.families.family import Family
from certify.gadgets.families.gluing import Member, gadget_of
from certify.gadgets.families.induction import Cell, Doubt, Flaw, Induction, Invariant
from certify.gadgets.families.repeats import repetition_in
from certify.gadgets.families.subgraphs import arc_variable
from certify.gadgets.general import Gadget
from certify.gadgets.pictures import gadget_picture
from certify.gadgets.states import settled_table, value_of
from certify.gadgets.wording import named_solution, named_state
from certify.reports.pictures import Picture
from certify_encodings.folding import TRUE
from certify_encodings.terms import constant, evaluate

_MOST_BUILT = 1000  # edges, clauses and other items of a member that is solved and drawn
_SHOWN_SIZE, _MOST_SHOWN_STATES, _TRIED_SIZES = 2, 300, 4


class _Refutation(NamedTuple):
    counterexample: dict[str, Any]
    pictures: list[Picture]


def family_outcome(family: Family) -> Outcome:
    induction, troubles = Induction(family), []
    for origin, invariant in _invariants(induction):
        ask().announce("the base and the step")
        if flaw := induction.base_flaw(invariant) or induction.step_flaw(invariant):
            if found := _refutation_by_member(induction, flaw):
                return _outcome(family, "refuted", [], found)
            piece, place = flaw.doubt.piece.title, _spelled(_place(induction, flaw))
            troubles.append(f"{origin} fails at {piece}: its `{flaw.doubt.kind}` is wrong for {place}")
            continue
        ask().announce("the claim")
        notes = [f"the invariant is {origin}"]
        if not (flaw := induction.claim_flaw(invariant)):
            return _outcome(family, "proved", notes)
        found = (_refutation_by_member if _is_small(family, flaw) else _by_invariant)(induction, flaw)
        if found is None:
            raise RuntimeError("the invariant contradicts the claim at a member that obeys it")
        notes.append("no member with fewer steps breaks the claim")
        return _outcome(family, "refuted", notes, found)
    for size, sums in product(range(_TRIED_SIZES), product((0, 1), repeat=len(family.groups))):
        summary = dict.fromkeys(family.counters, family.least + size) | dict(zip(family.groups, sums))
        if found := _refutation_by_member(induction, Flaw(Doubt(family.last, {}, (), "", TRUE), summary)):
            return _outcome(family, "refuted", [], found)
    return _outcome(family, "unknown", [*troubles, "an [invariant] must say the whole table, from 0 steps on"])


def _invariants(induction: Induction) -> Iterator[tuple[str, Invariant]]:
    family = induction.family
    if family.invariant:
        yield "the one given", induction.stated(family.invariant)
        return
    if found := repetition_in(induction):
        start, period = f"{family.counters[0]} = {found.start}", f"{found.period} steps" if found.period > 1 else "step"
        constants = ", up to constants" if family.objective else ""
        yield f"the table, which from {start} on repeats every {period}{constants}", found.invariant
    if family.is_complete(family.claim):
        yield "the claim itself", induction.stated(family.claim)


def _outcome(family: Family, verdict: str, notes: list[str], found: _Refutation | None = None) -> Outcome:
    """With the table and the drawing of a small member."""
    sizes = [_SHOWN_SIZE] * len(family.steps)
    member, title = family.glued(sizes), f"the member with {_spelled(dict(zip(family.counters, sizes)))}"
    added = [own for members in member.groups.values() for own in members]
    gadget = gadget_of(family.problem, member.data, member.ports.values(), added)
    subject = ", ".join(key for key in family.said if key != "from")
    scope = f"{subject}, over every state of the ports, for all {' and '.join(family.counters)} >= {family.least}"
    details: dict[str, Any] = {
        "verdict": verdict,
        "scope": "the induction does not close" if verdict == "unknown" else scope,
    }
    if family.first.data.get("colors", 2) ** len(gadget.ports) <= _MOST_SHOWN_STATES:
        details |= {"states": _rows(gadget, member), "otherwise": "impossible"}
        notes = [*notes, f"the table shown is that of {title}" if details["states"] else f"{title} has no solution"]
    details["notes"], drawing = [*family.notes, *notes], _picture(family, gadget, f"T{title[1:]}.")
    if found is None:
        return Outcome(details=details, pictures=[drawing])
    details["counterexample"] = found.counterexample
    return Outcome(
        failure=found.counterexample["text"], details=details, pictures=[*(found.pictures or [drawing]), drawing]
    )


def _rows(gadget: Gadget, member: Member) -> list[dict[str, Any]]:
    names = [*member.ports, *(f"{group}[{i}]" for group, own in member.groups.items() for i, _ in enumerate(own))]
    return [
        {
            "ports": dict(zip(names, named_state(gadget.network, state).values())),
            "value": str(value_of(gadget, entry, {})),
        }
        for state, entry in settled_table(gadget).entries.items()
    ]


def _picture(family: Family, gadget: Gadget, caption: str, solution: Sequence[int] | None = None) -> Picture:
    picture = gadget_picture(gadget.network, gadget.problem.palette, caption, solution)
    if family.problem != "pbs":
        return picture
    # The ports are arcs, so there is no vertex to ring.
    ends = {end for stroke in picture.strokes for end in stroke[:2]}
    return picture._replace(fills={v: own for v, own in picture.fills.items() if v in ends}, ringed=[])


def _spelled(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def _place(induction: Induction, flaw: Flaw) -> dict[str, int]:
    """The counters, the ports and the sums of the groups, once the flaw's piece is glued on."""
    (piece, ports, added, *_), family = flaw.doubt, induction.family
    before = dict.fromkeys(induction.summary, 0) if piece is family.first else induction.summary
    after = induction.summary_after(piece, before, ports, added)
    return {name: evaluate(after[name], flaw.before) for name in (*family.counters, *ports, *family.groups)}


def _is_small(family: Family, flaw: Flaw) -> bool:
    items = (1 + sum(len(own) for own in piece.data.values() if isinstance(own, list)) for piece in family.steps)
    return sum(flaw.before[n] * count for n, count in zip(family.counters, items)) <= _MOST_BUILT


def _by_invariant(induction: Induction, flaw: Flaw) -> _Refutation:
    place, counters = _place(induction, flaw), induction.family.counters
    sizes, state = {n: place.pop(n) for n in counters}, place
    text = f"With {_spelled(sizes)}, the claim fails where {_spelled(state)}. That member is too large to draw."
    return _Refutation(_counterexample(induction.family, flaw.doubt.kind, text, sizes, state), [])


def _counterexample(
    family: Family, kind: str, text: str, sizes: dict[str, int], state: dict[str, int]
) -> dict[str, Any]:
    claim = kind if kind in family.said else "relation"
    return {"claim": claim, "text": text, "parameters": sizes, "ports": state, "value": None, "solution": None}


def _group_values(induction: Induction, flaw: Flaw, member: Member) -> dict[str, list[int]]:
    """Members with the flaw's sums before its piece, then what that piece adds, then zeros."""
    piece, found = flaw.doubt.piece, {}
    for group, members in member.groups.items():
        values, left = [], flaw.before[group]
        for _ in range(
            0 if piece is induction.family.first else evaluate(induction.summary[size_of(group)], flaw.before)
        ):
            values.append(min(left, induction.values[-1]))
            left -= values[-1]
        values += [value for own, value in zip(piece.adds, flaw.doubt.added) if own == group]
        found[group] = values + [0] * (len(members) - len(values))
    return found


def _refutation_by_member(induction: Induction, flaw: Flaw) -> _Refutation | None:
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
    entries = settled_table(gadget).entries
    cells = {state: Cell(TRUE, constant(induction.sign * value_of(gadget, own, {}))) for state, own in entries.items()}
    for state in product(induction.values, repeat=len(member.ports)):
        ports = dict(zip(member.ports, state))
        own = [cells[state]] if state in cells else []
        for kind, formula in induction.breaches(summary | ports, own, list(cells.values())):
            if evaluate(formula, {}):
                shown: dict[str, Any] = ports | chosen
                value = str(value_of(gadget, entries[state], {})) if own else None
                finding = _finding(family, kind, value, summary | ports)
                order = f" and a step for {piece.counter} at the end" if piece.counter and len(sizes) > 1 else ""
                text = f"With {_spelled(sizes)}{order}, the state ({_spelled(shown) or 'no ports'}) {finding}."
                solution = entries[state].options[0].solution if own else None
                counterexample = _counterexample(family, kind, text, sizes, shown)
                counterexample |= {"value": value, "solution": solution and named_solution(gadget.network, solution)}
                return _Refutation(counterexample, [_picture(family, gadget, text, solution)])
    return None


def _finding(family: Family, kind: str, value: str | None, summary: Mapping[str, int]) -> str:
    claim = family.claim
    if value is None:
        return "has no solution, but the claim allows it"
    if kind == "value" and claim.value is not None:
        return f"has the value {value}, but the claim says {evaluate(claim.value, summary)}"
    if kind == "relation" and claim.best is not None:
        if evaluate(claim.best, summary):
            return f"satisfies the relation, but its value {value} is not the best"
        return f"has the best value, {value}, but the relation does not allow it"
    return "is possible, but the claim does not allow it"
