"""The table of a gadget, and the verdict on its claim."""

from collections.abc import Iterator
from typing import Any

from certify.reports.wording import spelled_best, spelled_ranges
from certify.statements.gadget import Gadget
from certify.verify.table.states import Entry, StateTable, best_states
from certify.verify.table.theorem import TableFinding
from reductions.expressions.terms import evaluate, names_in


def spelled_value(gadget: Gadget, entry: Entry) -> str:
    return spelled_best([option.value for option in entry.options], gadget.problem.objective)


def otherwise(gadget: Gadget, table: StateTable) -> str:
    if table.proves_claim:
        return "too many to list"
    return "not settled" if table.doubt else "0" if gadget.problem.objective == "sum" else "impossible"


def data_of(finding: TableFinding) -> dict[str, Any]:
    gadget, table = finding.gadget, finding.table
    states = [
        {"ports": gadget.network.named_state(state), "value": spelled_value(gadget, entry)}
        | ({} if entry.count is None else {"count": entry.count})
        for state, entry in sorted((table.entries | table.cancelled).items())
    ]
    data: dict[str, Any] = {"scope": _scope(gadget, table), "states": states, "otherwise": otherwise(gadget, table)}
    if finding.verdict == "refuted":
        from certify.reports.findings.breaches import counterexample

        data["counterexample"] = counterexample(finding)
    data["notes"] = [*gadget.notes, *(_vacuities(gadget, table) if finding.verdict == "proved" else ())]
    if table.moves:
        from certify.reports.findings.moves import with_moves

        data = with_moves(data, finding, table.moves)
    if gadget.positions and finding.verdict == "proved":
        from certify.reports.findings.places import notes_on_drawing

        data["notes"] += notes_on_drawing(gadget)
    return data


def _claim_name(key: str, said: object) -> str:
    if key in ("planar", "connected") and said is False:
        return f"not {key}"
    return "planar as drawn" if key == "planar" and isinstance(said, str) else key


def _scope(gadget: Gadget, table: StateTable) -> str:
    if table.doubt and not table.proves_claim:
        return f"{table.doubt}; settled so far: {len(table.entries):,} of the states"
    claims = (_claim_name(key, said) for key, said in gadget.statement.said.items())
    scope = f"{', '.join(claims) or 'no claim; the table'}, over every state of the ports"
    scope += spelled_ranges(gadget.ranges)
    if table.best_count is not None:
        scope += f"; {table.best_count:,} of them are {'the best' if gadget.problem.objective else 'possible'}"
    if table.entries:
        return scope
    return scope + ("; every sum is 0" if gadget.problem.objective == "sum" else "; none is possible")


def _vacuities(gadget: Gadget, table: StateTable) -> Iterator[str]:
    statement, lowest = gadget.statement, gadget.ranges.lowest
    if not table.entries and not table.cancelled and statement.said.keys() - {"planar", "unit_disk", "connected"}:
        cause = "every sum is 0" if gadget.problem.objective == "sum" else "the gadget has no solution at all"
        yield f"the claim holds vacuously: {cause}"
    if (gap := statement.gap) is None or not table.entries or table.doubt:
        return
    if not statement.has_parameters_in_weights and len(best_states(gadget, table, lowest)) == len(table.entries):
        yield "claim.gap holds vacuously: every possible state is among the best"
    is_fixed = names_in(gap).isdisjoint(lowest)
    if is_fixed and all(evaluate(gap, statement.vocabulary.values(state)) <= 0 for state in table.entries):
        yield "claim.gap says nothing: it is 0 or less, and a gap is by how much a state is worse than the best"
