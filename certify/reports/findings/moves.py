"""What the moves of a gadget do, and why a claim about them is false."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from certify.reports.wording import spelled_state
from certify.verify.moves.theorem import MoveBreach, Moves
from certify.verify.table.theorem import TableFinding
from reductions.problems.network import Solution, State


def with_moves(data: dict[str, Any], finding: TableFinding, moves: Moves) -> dict[str, Any]:
    """The data of the table, with more columns, and the moves in its scope and its notes."""
    table = finding.table
    states = [row | columns(moves, own) for row, own in zip(data["states"], sorted(table.entries | table.cancelled))]
    scope = data["scope"] + ("" if table.doubt and not table.proves_claim else scope_of(moves))
    notes = [*data["notes"], *(notes_on_moves(moves) if finding.verdict == "proved" else ())]
    return data | {"states": states, "scope": scope, "notes": notes}


def columns(moves: Moves, state: State) -> dict[str, Any]:
    """For the row of a state. Its distance is None if it is out of reach."""
    row: dict[str, Any] = {"solutions": moves.counts[state], "components": len(moves.components.get(state, ()))}
    return row | ({} if moves.graph.rules.start is None else {"distance": moves.distances.get(state)})


def steps_of(moves: Moves, sequence: Sequence[Solution]) -> list[dict[str, Any]]:
    """A token goes `from` a vertex `to` another; or a `variable` goes `from` a value `to` another."""
    steps: list[dict[str, Any]] = []
    for before, after in pairwise(map(moves.gadget.network.named_solution, sequence)):
        changed = [name for name in before if before[name] != after[name]]
        if moves.graph.rules.tokens is None:
            steps.append({"variable": changed[0], "from": before[changed[0]], "to": after[changed[0]]})
        else:
            steps.append(dict(zip(("from", "to"), sorted(changed, key=lambda name: after[name] == 1))))
    return steps


def counterexample(moves: Moves, breach: MoveBreach) -> dict[str, Any]:
    network, keys = moves.gadget.network, {"claim": breach.claim, "fault": breach.fault}
    if breach.state is None:
        return keys | {"text": "Any two solutions with the same state are joined by moves that leave the ports alone."}
    named, ports = list(map(network.named_solution, breach.solutions)), network.named_state(breach.state)
    subject, own = f"The state {spelled_state(ports)}", dict[str, Any]()
    if breach.fault == "apart":
        text = f"{subject} has two solutions that are not joined by moves that leave the ports alone."
        own = {"solution": named[0], "other_solution": named[1]}
    elif breach.fault == "reached":
        count = len(named) - 1
        how = f"is reached in {count} move{'s' * (count != 1)}" if count else "is that of the start"
        text = f"{subject} {how}, but the claim says that it is out of reach."
        own = {"solution": named[-1], "sequence": named, "moves": steps_of(moves, breach.solutions)}
    else:
        why = "no moves lead to it from the start" if named else f"it has no solution{_with_tokens(moves)}"
        text, own = f"{subject} should be reachable, but {why}.", {"solution": named[0] if named else None}
    return keys | {"text": text, "ports": ports} | own


def scope_of(moves: Moves) -> str:
    count, move = len(moves.graph.solutions), moves.graph.rules.move
    return f"; {move} moves between all {count:,} solution{'s' * (count != 1)}{_with_tokens(moves)}"


def _with_tokens(moves: Moves) -> str:
    tokens = moves.graph.rules.tokens
    return "" if tokens is None else f" with {tokens} token{'s' * (tokens != 1)}"


def notes_on_moves(moves: Moves) -> Iterator[str]:
    statement = moves.gadget.statement
    if statement.connected and not moves.counts:
        yield f"claim.connected holds vacuously: there is no solution{_with_tokens(moves)}"
    elif statement.connected and max(moves.counts.values()) == 1:
        yield f"claim.connected holds vacuously: no state has two solutions{_with_tokens(moves)}"
    if moves.graph.rules.tokens is not None:
        for key in (own for own in ("relation", "value", "gap", "count") if own in statement.said):
            yield f"claim.{key} is about solutions of any size; tokens applies to connected and reachable alone"
