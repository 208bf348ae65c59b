"""The outcome for a gadget for any problem: its table, and the verdict on its claim."""

from collections.abc import Iterator
from typing import Any

from certify.evidence.outcome import Outcome
from certify.gadgets.faults import Breach, first_breach
from certify.gadgets.general import Gadget
from certify.gadgets.pictures import gadget_picture, obstruction_picture
from certify.gadgets.planarity import HUB, Obstruction, obstruction_in
from certify.gadgets.states import Entry, State, StateTable, best_option, best_states, sign_of, tabulate, value_of
from certify.gadgets.wording import named_solution, named_state, spelled_ranges, spelled_state
from certify.reports.pictures import Picture
from certify_encodings.affine import spelled
from reductions.problems.network import Solution

_MOST_DRAWN_STATES = 8


def spelled_value(gadget: Gadget, entry: Entry) -> str:
    texts = [spelled(option.value) for option in entry.options]
    return texts[0] if len(texts) == 1 else f"{'max' if sign_of(gadget) < 0 else 'min'}({', '.join(texts)})"


def otherwise(gadget: Gadget, table: StateTable) -> str:
    return "not settled" if table.doubt else "0" if gadget.problem.objective == "sum" else "impossible"


def state_picture(
    gadget: Gadget, caption: str, state: State | None = None, solution: Solution | None = None
) -> Picture:
    named = None if state is None else named_state(gadget.network, state)
    return gadget_picture(gadget.network, gadget.problem.palette, caption, solution, named, gadget.statement.order)


def table_outcome(gadget: Gadget, *, count: bool) -> Outcome:
    statement = gadget.statement
    obstruction = None if statement.planar is None else obstruction_in(gadget.network, statement.order)
    table = tabulate(gadget, count=count)
    details: dict[str, Any] = {
        "verdict": "unknown" if table.doubt else "proved" if gadget.has_claim else "verified",
        "scope": _scope(gadget, table),
        "states": [_row(gadget, state, entry) for state, entry in sorted((table.entries | table.cancelled).items())],
        "otherwise": otherwise(gadget, table),
        "notes": gadget.notes or None,
    }
    pictures = [state_picture(gadget, "The gadget. Its ports are ringed."), *_state_pictures(gadget, table)]
    if breach := first_breach(gadget, table):
        counterexample = _counterexample(gadget, table, breach)
        shown = state_picture(gadget, breach.text, breach.state, breach.solution)
    elif statement.planar is not None and statement.planar != (obstruction is None):
        counterexample, shown = _planarity_counterexample(gadget, obstruction)
    else:
        return Outcome(details=details, pictures=pictures)
    details |= {"verdict": "refuted", "counterexample": counterexample}
    return Outcome(failure=counterexample["text"], details=details, pictures=[shown, *pictures])


def _scope(gadget: Gadget, table: StateTable) -> str:
    if table.doubt:
        return f"{table.doubt}; settled so far: {len(table.entries):,} of the states"
    claims = ("not planar" if (key, said) == ("planar", False) else key for key, said in gadget.statement.said.items())
    scope = (
        f"{', '.join(claims) or 'no claim; the table'}, over every state of the ports{spelled_ranges(gadget.ranges)}"
    )
    if table.entries:
        return scope
    return scope + ("; every sum is 0" if gadget.problem.objective == "sum" else "; none is possible")


def _row(gadget: Gadget, state: State, entry: Entry) -> dict[str, Any]:
    row = {"ports": named_state(gadget.network, state), "value": spelled_value(gadget, entry)}
    return row if entry.count is None else row | {"count": entry.count}


def _state_pictures(gadget: Gadget, table: StateTable) -> Iterator[Picture]:
    lowest = gadget.ranges.lowest
    best_first = dict.fromkeys([*best_states(gadget, table, lowest), *table.entries])
    for state in list(best_first)[:_MOST_DRAWN_STATES]:
        option = best_option(gadget, table.entries[state], lowest)
        caption = f"A solution for {spelled_state(gadget.network, state)}"
        if gadget.problem.objective in ("max", "min"):
            caption += f", of value {spelled(option.value)}"
        yield state_picture(gadget, f"{caption}.", state, option.solution)


def _counterexample(gadget: Gadget, table: StateTable, breach: Breach) -> dict[str, Any]:
    entry = (table.entries | table.cancelled).get(breach.state)
    return {
        "claim": breach.claim,
        "text": breach.text,
        "parameters": dict(breach.parameters),
        "ports": named_state(gadget.network, breach.state),
        "value": entry and str(value_of(gadget, entry, breach.parameters)),
        "solution": None if breach.solution is None else named_solution(gadget.network, breach.solution),
    }


def _planarity_counterexample(gadget: Gadget, obstruction: Obstruction | None) -> tuple[dict[str, Any], Picture]:
    if obstruction is None:
        text = "The gadget can be drawn without crossings, with its ports in order around the outside."
        return {"claim": "planar", "text": text}, state_picture(gadget, text)
    paths = [[None if vertex == HUB else vertex for vertex in path] for path in obstruction.paths]
    corners = dict.fromkeys("the outside" if end is None else str(end) for path in paths for end in (path[0], path[-1]))
    text = (
        f"The gadget cannot be drawn without crossings with its ports in that order around the outside: there is a "
        f"subdivided {obstruction.name} on {', '.join(corners)}."
    )
    counterexample = {"claim": "planar", "text": text, "obstruction": obstruction.name, "paths": paths}
    return counterexample, obstruction_picture(gadget.network, text, obstruction)
