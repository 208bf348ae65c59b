"""Why a rule is not proved, and what its small instances show."""

from fractions import Fraction
from typing import Any

from certify.reports.wording import sentence, spelled_state
from certify.statements.pieces import sign_of
from certify.statements.rule import Rule
from certify.verify.rule.answers import Counterexample, Optimum, fewest_broken, reaches
from certify.verify.rule.argument import Argument, Obstacle
from certify.verify.rule.theorem import RuleFinding


def unproved(finding: RuleFinding) -> dict[str, Any]:
    rule, argument, obstacle, trial = finding
    condition = {"name": "locality", "text": f"{rule.target} needs a global argument, so the rule is only tested"}
    if argument and isinstance(obstacle, Obstacle):
        condition = {"name": obstacle.condition, "text": obstacle_text(argument, obstacle)}
    if trial and trial.counterexample:
        found = _counterexample(rule, trial.counterexample)
        return {"scope": "a counterexample", "condition": condition, "counterexample": found}
    if not trial or trial.size < 0:
        return {"scope": "a local condition fails, and no counterexample is known", "condition": condition}
    tested = f"all simple graphs with at most {trial.size} vertices"
    if rule.source.has_clauses:
        tested = f"all formulas with at most {trial.size} variables and clauses together"
    counts = f"{tested}; {trial.answers[True]} yes-instances and {trial.answers[False]} no-instances were tested"
    scope = f"a local condition fails, yet the rule is right on {tested}" if argument else counts
    return {"scope": scope, "condition": condition}


def notes_on_values(rule: Rule) -> list[str]:
    if not rule.kind.is_covering or not any(" is never 2;" in note for note in rule.notes):
        return []
    return [
        f'{rule.variable.title}: "in the set" is 1 in a rule, and every other vertex is 0; only the port of a gadget '
        "is 2 for that"
    ]


def obstacle_text(argument: Argument, obstacle: Obstacle) -> str:
    (condition, part, shared, rows, seen), rule = obstacle, argument.rule
    title, states = rule.parts[part].title, [spelled_state(row.state) for row in rows]
    where = "".join(f" in the state {state}" for state in states) + f", which stands for {seen}" * (part == 2)
    chosen = ", ".join(f"{state} for {value}" for value, state in enumerate(states))
    one = "not one best solution for"
    counts = [f"{seen} best solutions, not {rule.factor}", f"{one} each value", f"{one} {seen}"]
    text = {
        "bound": f"the {title} part does better than its share{where or ' of the threshold'}",
        "soundness": f"the {title} part can be at its best{where}, though that breaks the {title}",
        "values": f"the {title} part is never at its best in a state that stands for {seen}",
        "completeness": (
            f"no one state for each value serves every {title}: with {chosen}, the {title} part is not "
            f"at its best for {seen}"
        ),
        "shared": "the shared part has no solution that is worth its share",
        "parsimony": f"the {title} part has {counts[part]}",
        "gap": f"the state {''.join(states)} stands for {seen}, and loses less than {rule.gap}",
    }[condition]
    if shared is None or argument.is_as_fixed(shared):
        return text
    return f"the shared part can be in the state {spelled_state(shared.state)}, which is not as fixed says; then {text}"


def _counterexample(rule: Rule, found: Counterexample) -> dict[str, Any]:
    (claim, instance, source, image, bound, needed), names = found, ", ".join(found.instance.names)
    if rule.source.has_clauses:
        clauses = " ".join(f"({', '.join(clause)})" for clause in source.data["clauses"])
        subject = f"the formula {clauses or 'with no clauses'} over {names or 'no variables'}"
    else:
        edges = ", ".join(map("-".join, source.data["edges"]))
        subject = f"the graph on {names or 'no vertices'} with {f'the edges {edges}' if edges else 'no edges'}"
    shown = _shown(source, bound), _shown(image, needed)
    values = f"the best value is {shown[1]['value']} and the threshold {rule.sign * needed}"
    if claim == "answer":
        subject += f", with k = {rule.source.sign * bound}," * rule.source.is_weighted
        reason = f": {values}" if rule.is_weighted and image.solution is not None else ""
        finding = f"is a {shown[0]['answer']}-instance, but its image is a {shown[1]['answer']}-instance{reason}"
    elif claim == "parsimonious":
        finding = f"has {source.solutions} solutions, but its image has {image.solutions}"
    else:
        broken = f"{fewest_broken(rule.source, instance)} or more broken {rule.constraint.title}s"
        finding = f"has {broken}, but in its image {values}"
    data = {"claim": claim, "text": sentence({}, f"{subject} {finding}"), "source": shown[0], "image": shown[1]}
    data |= {"k": str(rule.source.sign * bound)} if rule.source.is_weighted else {}
    return data | ({"threshold": str(rule.sign * needed)} if rule.is_weighted else {})


def _shown(found: Optimum, bound: Fraction) -> dict[str, Any]:
    problem, answer = found.gadget.problem, "yes" if reaches(found.cost, bound) else "no"
    solution = None if found.solution is None else found.gadget.network.named_solution(found.solution)
    value = None if found.cost is None else str(sign_of(problem) * found.cost)
    return {"problem": problem.name, **found.data, "answer": answer, "value": value, "solution": solution}
