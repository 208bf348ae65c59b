"""Why the claim of a gadget is false."""

from fractions import Fraction
from typing import Any

from certify.reports.wording import sentence, spelled_state
from certify.verify.table.claim import Breach
from certify.verify.table.states import Entry, value_of
from certify.verify.table.theorem import TableFinding


def counterexample(finding: TableFinding) -> dict[str, Any]:
    gadget, table, breach, _ = finding
    if breach is None and gadget.statement.planar not in (None, finding.obstruction is None):
        return _crossing(finding)
    if breach is None:
        return _of_places_or_moves(finding)
    entry, ports = (table.entries | table.cancelled).get(breach.state), gadget.network.named_state(breach.state)
    value = value_of(gadget, entry, breach.parameters) if entry else None
    found = _wrong_with(breach, entry, value, gadget.problem.objective)
    return {
        "claim": breach.claim,
        "text": sentence(breach.parameters, f"the state {spelled_state(ports)} {found}"),
        "parameters": dict(breach.parameters),
        "ports": ports,
        "value": None if value is None else str(value),
        "solution": None if breach.solution is None else gadget.network.named_solution(breach.solution),
    } | ({"other_solution": gadget.network.named_solution(entry.solutions[1])} if entry and entry.solutions[1:] else {})


def _wrong_with(breach: Breach, entry: Entry | None, value: Fraction | None, objective: str | None) -> str:
    is_ranked, count = objective in ("max", "min"), entry and entry.count
    counted = f"{len(entry.solutions)} or more" if entry and count is None else count
    has = f"has the best value, {value}" if is_ranked else "is possible"
    lacks = f"has the value {value}, while the best is {breach.best}" if is_ranked and entry else "has no solution"
    if breach.is_allowed:
        allowed = "is listed" if breach.claim == "paths" else "satisfies the relation"
        return f"{allowed}, but {'has the sum 0' if objective == 'sum' else lacks}"
    behind = abs((value or 0) - (breach.best or 0))
    return {
        "relation": f"{has}, but the relation does not allow it",
        "paths": f"{has}, but the claim does not list it",
        "value": f"has the value {value or 0}, but the claim says {breach.said}",
        "gap": f"has the value {value}, only {behind} from the best; the claim says {breach.said}",
        "count": f"has {counted} {'best ' * is_ranked}solution{'s' * (count != 1)}, but the claim says {breach.said}",
    }[breach.claim]


def _of_places_or_moves(finding: TableFinding) -> dict[str, Any]:
    if finding.moves and finding.moves.breach and not finding.misplacement:
        from certify.reports.findings import moves

        return moves.counterexample(finding.moves, finding.moves.breach)
    from certify.reports.findings import places

    return places.counterexample(finding.gadget, finding.misplacement) if finding.misplacement else {}


def _crossing(finding: TableFinding) -> dict[str, Any]:
    if (obstruction := finding.obstruction) is None:
        text = "The gadget can be drawn without crossings, with its ports in order around the outside."
        return {"claim": "planar", "text": text}
    paths = [[vertex if isinstance(vertex, str) else None for vertex in path] for path in obstruction.paths]
    corners = dict.fromkeys("the outside" if end is None else end for path in paths for end in (path[0], path[-1]))
    text = "The gadget cannot be drawn without crossings with its ports in that order around the outside: "
    text += f"there is a subdivided {obstruction.name} on {', '.join(corners)}."
    return {"claim": "planar", "text": text, "obstruction": obstruction.name, "paths": paths}
