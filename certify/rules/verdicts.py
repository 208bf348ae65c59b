"""The verdict on a rule, or on several in a row."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from certify.evidence.outcome import Outcome
from certify.gadgets.pictures import gadget_picture
from certify.reports.pictures import Picture
from certify.rules.argument import Argument, Obstacle, Witness
from certify.rules.rule import Rule
from certify.rules.search import Searched, by_solving, by_tables
from certify.rules.tables import PartTable, Tables
from certify.rules.threshold import NOTHING, threshold_data
from reductions.errors import InputError, within


@dataclass(frozen=True)
class RuleResult:
    """True if the verdict is `proved` or `verified`. The fields are the keys of `certify prove --json`."""

    verdict: str
    scope: str
    rests_on: str | None = None
    title: str | None = None
    threshold: dict[str, str] | None = None
    parts: list[dict[str, Any]] | None = None
    witness: list[dict[str, int]] | None = None  # the state of a variable's part for each value
    condition: dict[str, str] | None = None  # the local condition that failed
    counterexample: dict[str, Any] | None = None
    notes: list[str] | None = None
    rules: list[dict[str, Any]] | None = None  # for a composition, the result of each

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "verified")

    def data(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value is not None}


def result_of(outcome: Outcome) -> RuleResult:
    if outcome.unknown:
        return RuleResult("unknown", outcome.unknown)
    return RuleResult(rests_on="certificate", **outcome.details)


def outcome_of(documents: Sequence[Any]) -> Outcome:
    if not all(isinstance(document, dict) for document in documents):
        raise InputError("expected the keys of a rule")
    rules = [Rule(**document) for document in documents]
    require_composable(rules)
    outcomes = [_local_outcome(rule) if rule.is_local else _tested_outcome(rule) for rule in rules]
    for rule, outcome in zip(rules, outcomes):
        is_chosen = outcome.failure and rule.is_weighted and len(rule.threshold) < len(rule.parts)
        chosen = ["a share of the threshold that `threshold` does not give is the part's best value"] * bool(is_chosen)
        outcome.details["notes"] = rule.notes + chosen or None
    if len(outcomes) == 1:
        return outcomes[0]
    results = [result_of(outcome).data() for outcome in outcomes]
    # Two wrong rules can make a right one, so a refuted link settles nothing.
    weak = next((result for result in results if result["verdict"] != "proved"), None)
    details = {
        "verdict": "unknown" if weak else "proved",
        "scope": f"the rule from {weak['title']} is {weak['verdict']}" if weak else "the answer, for all instances",
        "title": ", then ".join(rule.title for rule in rules),
        "rules": results,
    }
    return Outcome(details=details, pictures=[picture for outcome in outcomes for picture in outcome.pictures])


def require_composable(rules: Sequence[Rule]) -> None:
    """Every image of each rule is an instance that the next one is for."""
    for first, second in pairwise(rules):
        with within(f"the rule from {second.title} cannot follow the one from {first.title}"):
            if first.target != second.source.problem:
                raise InputError(f"it does not start from {first.target}")
            for part in first.parts:
                with within(part.title):
                    second.source.require_fit(part.data)


def obstacle_in(argument: Argument, witness: Witness | Obstacle) -> Obstacle | None:
    """To the answer being kept."""
    return next(argument.unsound(), witness if isinstance(witness, Obstacle) else None)


def _local_outcome(rule: Rule) -> Outcome:
    tables = Tables(rule)
    argument, parts = Argument(tables), [tables.shared, tables.variable, tables.constraint]
    witness, details = argument.witness(), dict[str, Any](title=rule.title, parts=[_table(rule, own) for own in parts])
    if rule.is_weighted:
        details["threshold"] = threshold_data(rule, argument.threshold)
    pictures = [_picture(own) for own in parts if own.gadget.network.nodes]
    obstacle = obstacle_in(argument, witness)
    obstacle = obstacle or (next(argument.short_of_gap(rule.gap), None) if rule.gap else None)
    obstacle = obstacle or (next(argument.not_parsimonious(), None) if rule.factor else None)
    if obstacle is None and isinstance(witness, Witness):
        claims = ["the answer", *[_counted(rule)] * bool(rule.factor), *[f"a gap of {rule.gap}"] * bool(rule.gap)]
        details |= {"verdict": "proved", "scope": f"{' and '.join(claims)}, for all instances"}
        return Outcome(details=details | {"witness": [row.state for row in witness.variables]}, pictures=pictures)
    assert obstacle is not None
    details["condition"] = {"name": obstacle.condition, "text": obstacle.text}
    must_solve = obstacle.condition == "parsimony" or not rule.has_exact_tables
    searched = by_solving(rule, argument.threshold)[0] if must_solve else by_tables(tables, argument.threshold)
    if rule.factor and not must_solve and not searched.counterexample:  # the tables do not give the counts
        searched = by_solving(rule, argument.threshold)[0]
    unknown = {"verdict": "unknown", "scope": f"a local condition fails, yet the rule is right on {searched.scope}"}
    return _searched_outcome(details | unknown, searched, pictures)


def _counted(rule: Rule) -> str:
    return (
        "the number of solutions"
        + " that reach the threshold" * rule.is_weighted
        + f" (times {rule.factor})" * (rule.factor > 1)
    )


def _tested_outcome(rule: Rule) -> Outcome:
    searched, answers = by_solving(rule, NOTHING)
    counts = f"{answers[True]} yes-instances and {answers[False]} no-instances"
    details: dict[str, Any] = {
        "title": rule.title,
        "verdict": "verified" if len(answers) == 2 else "unknown",
        "scope": f"{searched.scope}; {counts} were tested",
        "condition": {"name": "locality", "text": f"{rule.target} needs a global argument, so the rule is only tested"},
    }
    return _searched_outcome(details, searched, [])


def _searched_outcome(details: dict[str, Any], searched: Searched, pictures: list[Picture]) -> Outcome:
    if not (found := searched.counterexample):
        return Outcome(details=details, pictures=pictures)
    details |= {"verdict": "refuted", "scope": "a smallest counterexample", "counterexample": found.data}
    return Outcome(failure=found.data["text"], details=details, pictures=[*found.pictures, *pictures])


def _table(rule: Rule, table: PartTable) -> dict[str, Any]:
    states: list[dict[str, Any]] = [{"ports": row.state, "value": str(rule.sign * row.cost)} for row in table.rows]
    if rule.factor:
        states = [state | {"count": row.solutions} for state, row in zip(states, table.rows)]
    return {"name": table.title, "states": states}


def _picture(table: PartTable) -> Picture:
    caption = f"The {table.title} part. What other parts see of it is ringed; a number is a weight."
    return gadget_picture(table.gadget.network, table.gadget.problem.palette, caption)
