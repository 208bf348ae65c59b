"""The verdict on a rule, or on several in a row."""

from typing import Any

from certify.statements.rule import Rule
from certify.verify.rule.argument import Representatives, Threshold
from certify.verify.rule.tables import PartTable
from certify.verify.rule.theorem import Composition, RuleFinding


def data_of(finding: Composition) -> dict[str, Any]:
    results = list(map(_link, finding.links))
    if len(results) == 1:
        return results[0]
    weak = next((result for result in results if result["verdict"] != "proved"), None)
    scope = f"the rule from {weak['title']} is {weak['verdict']}" if weak else "the answer, for all instances"
    return {"scope": scope, "title": ", then ".join(result["title"] for result in results), "rules": results}


def _link(finding: RuleFinding) -> dict[str, Any]:
    rule, argument, chosen, _ = finding
    data: dict[str, Any] = {"verdict": finding.verdict, "scope": "", "rests_on": "certificate", "title": rule.title}
    notes = rule.notes
    if argument:
        tables = argument.tables
        data |= {"threshold": _threshold(rule, argument.threshold)} if rule.is_weighted else {}
        data["parts"] = [_table(rule, own) for own in (tables.shared, tables.variable, tables.constraint)]
    if isinstance(chosen, Representatives):
        counted = "the number of solutions" + " that reach the threshold" * rule.is_weighted
        counted += f" (times {rule.factor})" * (rule.factor > 1)
        claims = ["the answer", *[counted] * bool(rule.factor), *[f"a gap of {rule.gap}"] * bool(rule.gap)]
        data["scope"] = f"{' and '.join(claims)}, for all instances"
        data["witness"] = [row.state for row in chosen.variables]
    else:
        from certify.reports.findings.unproved_rule import notes_on_values, unproved

        data, notes = data | unproved(finding), notes + notes_on_values(rule)
        if finding.verdict == "refuted" and rule.is_weighted and len(rule.threshold) < len(rule.parts):
            notes.append("a share of the threshold that `threshold` does not give is the part's best value")
    return data | ({"notes": notes} if notes else {})


def _table(rule: Rule, table: PartTable) -> dict[str, Any]:
    states = [
        {"ports": row.state, "value": str(rule.sign * row.cost)} | ({"count": row.solutions} if rule.factor else {})
        for row in table.rows
    ]
    return {"name": table.title, "states": states}


def _threshold(rule: Rule, threshold: Threshold) -> dict[str, str]:
    """As values of the target, for n variables and m constraints."""
    amounts = [rule.sign * cost for cost in threshold[:3]]
    amounts.append(rule.sign * rule.source.sign * threshold.scale * rule.source.is_weighted)
    terms = [f"{amount}*{name}".rstrip("*") for amount, name in zip(amounts, ["", "n", "m", "k"]) if amount]
    plain = [term.removeprefix("1*").replace("-1*", "-") for term in terms]
    formula = " + ".join(plain).replace("+ -", "- ") or "0"
    return {"formula": formula, **dict(zip([*(part.title for part in rule.parts), "k"], map(str, amounts)))}
