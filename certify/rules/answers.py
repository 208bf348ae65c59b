"""The certified answers for an instance and its image, and whether they show the rule to be wrong."""

import math
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from certify.gadgets.general import Gadget
from certify.gadgets.pictures import gadget_picture
from certify.gadgets.pieces import Data
from certify.gadgets.states import settled_table, value_of
from certify.gadgets.wording import named_solution
from certify.reports.pictures import Picture
from certify.rules.costs import sign_of
from certify.rules.images import image_of
from certify.rules.rule import Rule
from certify.rules.sources import Instance, Source
from certify.rules.threshold import Threshold
from reductions.problems.network import Solution

Cost = Fraction | float
"""The least cost of a solution; infinite if there is none."""


class Optimum(NamedTuple):
    gadget: Gadget
    cost: Cost
    solution: Solution | None
    solutions: int | None


class Counterexample(NamedTuple):
    data: dict[str, Any]
    pictures: list[Picture]


def optimum(problem: str, data: Data, *, count: bool) -> Optimum:
    gadget = _as_path(data) if problem == "hamiltonian-cycle" else Gadget(problem, **data)
    entries = settled_table(gadget, count=count).entries
    found = [entry for state, entry in entries.items() if all(state)]  # for a cycle: both ports are used
    if not found:
        return Optimum(gadget, math.inf, None, 0)
    return Optimum(
        gadget, sign_of(problem) * value_of(gadget, found[0], {}), found[0].options[0].solution, found[0].count
    )


def _as_path(data: Data) -> Gadget:
    """A cycle through three or more vertices is a path between two copies of one of them."""
    vertices, edges = data["vertices"], [edge for edge in data["edges"] if edge[0] != edge[1]]
    start, copy, end = (f"{word}{'.' * max(map(len, vertices), default=0)}" for word in ("from", "again", "to"))
    if len(vertices) < 3:
        return Gadget("hamiltonian-cycle", [start, end], edges=[[start, "x"], [end, "y"]])
    first = vertices[0]
    doubled = [[copy, v if u == first else u] for u, v in edges if first in (u, v)]
    return Gadget(
        "hamiltonian-cycle", [start, end], edges=[*edges, *doubled, [start, first], [copy, end]], vertices=vertices
    )


def fewest_broken(source: Source, instance: Instance) -> int:
    """By trying every assignment."""

    def broken(values: tuple[int, ...]) -> int:
        seen = ([values[i] if sign else 1 - values[i] for i, sign in uses] for uses in instance.constraints)
        return sum(source.constraint_cost(own) is None for own in seen)

    return min(map(broken, product(source.values, repeat=len(instance.names))))


def disputed_bound(rule: Rule, threshold: Threshold, instance: Instance, source: Cost, image: Cost) -> Fraction | None:
    """A bound on the source's cost for which the two answers differ. Without values, that bound is 0."""
    bounds = [Fraction(source), Fraction(source) - 1] if rule.source.is_weighted else [Fraction(0)]
    return next((k for k in bounds if (source <= k) != (image <= threshold.cost_for(instance, k))), None)


def counterexample_at(rule: Rule, threshold: Threshold, instance: Instance) -> tuple[bool, Counterexample | None]:
    """Whether the source has a solution, and what the instance shows against the rule or its claims."""
    source_data, image_data = rule.source.data_of(instance), image_of(rule, instance).data
    source = optimum(rule.source.problem, source_data, count=bool(rule.factor))
    image = optimum(rule.target, image_data, count=bool(rule.factor))
    bound = disputed_bound(rule, threshold, instance, source.cost, image.cost)
    needed = threshold.cost_for(instance, bound or 0)
    is_yes, is_image_yes = source.cost <= (bound or 0), image.cost <= needed
    subject = rule.source.spelled(instance)
    if rule.source.is_weighted and bound is not None:
        subject += f", with k = {rule.source.sign * bound},"
    values = f"the best value is {rule.sign * image.cost} and the threshold {rule.sign * needed}"
    if bound is not None:
        claim, reason = "answer", f": {values}" if rule.is_weighted and image.solution is not None else ""
        own, other = ("yes", "no") if is_yes else ("no", "yes")
        finding = f"is a {own}-instance, but its image is a {other}-instance{reason}"
    elif rule.factor and is_yes and image.solutions != rule.factor * (source.solutions or 0):
        claim, finding = "parsimonious", f"has {source.solutions} solutions, but its image has {image.solutions}"
    elif rule.gap and image.cost < needed + rule.gap * (broken := fewest_broken(rule.source, instance)):
        claim, finding = "gap", f"has {broken} or more broken {rule.constraint.title}s, but in its image {values}"
    else:
        return source.solution is not None, None
    data = {
        "claim": claim,
        "text": f"{subject[0].upper()}{subject[1:]} {finding}.",
        "source": _shown(rule.source.problem, source_data, source, is_yes),
        "image": _shown(rule.target, image_data, image, is_image_yes),
    }
    if rule.source.is_weighted:
        data["k"] = str(rule.source.sign * (bound or 0))
    if rule.is_weighted:
        data["threshold"] = str(rule.sign * needed)
    pictures = [_picture("The source", source, is_yes), _picture("Its image", image, is_image_yes)]
    return source.solution is not None, Counterexample(data, pictures)


def _shown(problem: str, data: Data, found: Optimum, is_yes: bool) -> dict[str, Any]:
    solution = None if found.solution is None else named_solution(found.gadget.network, found.solution)
    value = None if found.solution is None else str(sign_of(problem) * found.cost)
    return {"problem": problem, **data, "answer": "yes" if is_yes else "no", "value": value, "solution": solution}


def _picture(title: str, found: Optimum, is_yes: bool) -> Picture:
    has_values = found.gadget.problem.objective is not None
    shown = "It has no solution." if found.solution is None else f"{'A best' if has_values else 'A'} solution is shown."
    caption = f"{title}, a {'yes' if is_yes else 'no'}-instance. {shown}"
    return gadget_picture(found.gadget.network, found.gadget.problem.palette, caption, found.solution)
