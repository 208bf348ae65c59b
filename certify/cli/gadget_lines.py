"""The result of a gadget, as lines for a terminal."""

from collections.abc import Mapping
from typing import Any

from certify.cli import common
from certify.reports.tables import spelled_others, table_rows
from reductions.errors import listing

Keys = Mapping[str, Any]
_MOST_ROWS = 40


def gadget_lines(result: Keys) -> list[str]:
    states, others = result.get("states", []), result.get("otherwise")
    text = common.table([list(map(common.printable, row)) for row in table_rows(states[:_MOST_ROWS])])
    has_no_ports = bool(states) and states[0].get("ports") == {}
    if has_no_ports and not any(text):
        text = ["no ports; there is a solution"]
    if len(states) > _MOST_ROWS:
        text.append(f"and {len(states) - _MOST_ROWS:,} more; --json lists them")
    if others and not has_no_ports:
        text.append(f"other states: {spelled_others(result)}")
    finding = result["counterexample"]["text"] if result.get("counterexample") else result["scope"]
    text += ["", f"{result['verdict']}: {common.printable(finding)}", *_details(result.get("counterexample") or {})]
    if result.get("difference") is not None:
        text.append(f"the gadgets are alike: {_difference(result)}")
    text += common.note_lines(result.get("notes") or ())
    return [*text, f"rests on: {result.get('rests_on')}"] if result.get("rests_on") else text


def _details(counterexample: dict[str, Any]) -> list[str]:
    lines = []
    for link in counterexample.get("passes", []):
        if link["forwards"] + link["backwards"] > 1:
            back = f" and {link['backwards']} times back" if link["backwards"] else ""
            lines.append(f"  it passes {link['from']} > {link['to']} {link['forwards']} times{back}")
    for i, move in enumerate(counterexample.get("moves", [])[:_MOST_ROWS], 1):
        what = move.get("variable", "a token")
        lines.append(common.printable(f"  move {i}: {what} goes from {move['from']} to {move['to']}"))
    if (more := len(counterexample.get("moves", [])) - _MOST_ROWS) > 0:
        lines.append(f"  and {more:,} more; --json lists them")
    first = "the last solution" if counterexample.get("moves") else "a solution"
    for key, title in (("solution", first), ("other_solution", "another")):
        if solution := counterexample.get(key):
            values = [common.printable(f"{name} = {value}") for name, value in solution.items()]
            lines.append(f"  {title}: {listing(values, 30)}")
    return lines


def _difference(result: Keys) -> str:
    if any("cost" in state for state in result.get("states", [])):
        return f"each state costs {result.get('difference')} more in the second"
    if result.get("difference") == "0":
        return "each state has the same value in both"
    return f"the values of the second differ from those of the first by {result.get('difference')}"
