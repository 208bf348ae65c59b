"""The certified answers for an instance and its image, and whether they show the rule to be wrong."""

from collections import Counter
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from certify.checker.rejection import Rejection, fields, integer, integers
from certify.statements.gadget import Gadget
from certify.statements.images import image_of
from certify.statements.pieces import Data, sign_of
from certify.statements.rule import Rule
from certify.statements.rule_source import Instance, Source, Use
from certify.verify.evidence import ask
from certify.verify.rule.argument import Threshold
from certify.verify.rule.instances import numbered, size_covered
from certify.verify.table.states import settled_table, value_of
from reductions.problems.network import Solution
from reductions.problems.problem import Problem

_MOST_VARIABLES = 16
Cost = Fraction | None
"""The least cost of a solution, if there is one."""


class Optimum(NamedTuple):
    data: Data
    gadget: Gadget
    cost: Cost = None
    solution: Solution | None = None
    solutions: int | None = 0


class Counterexample(NamedTuple):
    """The source is asked for the cost `bound`, and so the image for the cost `needed`."""

    claim: str
    instance: Instance
    source: Optimum
    image: Optimum
    bound: Fraction
    needed: Fraction


class Trial(NamedTuple):
    """Without a counterexample, the rule is right on all instances up to `size`. `answers` counts those tested."""

    counterexample: Counterexample | None
    size: int
    answers: Counter[bool]


def reaches(cost: Cost, bound: Fraction) -> bool:
    return cost is not None and cost <= bound


def optimum(problem: type[Problem], data: Data, *, count: bool) -> Optimum:
    gadget = Gadget(problem.name, **problem.closed(data))
    for state, entry in settled_table(gadget, count=count).entries.items():
        if all(state):
            cost = sign_of(problem) * value_of(gadget, entry, {})
            return Optimum(data, gadget, cost, entry.options[0].solution, entry.count)
    return Optimum(data, gadget)


def fewest_broken(source: Source, instance: Instance) -> int:
    """By trying every assignment."""

    def broken(values: tuple[int, ...]) -> int:
        seen = ([values[i] if sign else 1 - values[i] for i, sign in uses] for uses in instance.constraints)
        return sum(source.constraint_cost(own) is None for own in seen)

    return min(map(broken, product(source.values, repeat=len(instance.names))))


def disputed_bound(rule: Rule, threshold: Threshold, instance: Instance, source: Cost, image: Cost) -> Fraction | None:
    """A bound on the source's cost for which the two answers differ. Without values, that bound is 0."""
    bounds = [source, source - 1] if rule.source.is_weighted and source is not None else [Fraction(0)]
    return next((k for k in bounds if reaches(source, k) != reaches(image, threshold.cost_for(instance, k))), None)


def is_short_of_gap(rule: Rule, threshold: Threshold, instance: Instance, image: Cost) -> bool:
    if rule.gap is None or image is None:
        return False
    return image < threshold.cost_for(instance) + rule.gap * fewest_broken(rule.source, instance)


def trial_of(rule: Rule, threshold: Threshold, witness: object) -> Trial:
    """The witness lists instances to try, each as its number of variables and its constraints in DIMACS' way."""
    if type(witness) is not list:
        raise Rejection("the instances to try must be a list")
    answers, tested = Counter[bool](), set()
    for i, listed in enumerate(witness, 1):
        ask().announce(f"instance {i} of {len(witness)}")
        instance = _instance_from(rule.source, listed)
        source = optimum(rule.source.kind, rule.source.data_of(instance), count=bool(rule.factor))
        image = optimum(rule.kind, image_of(rule, instance).data, count=bool(rule.factor))
        bound = disputed_bound(rule, threshold, instance, source.cost, image.cost)
        if bound is not None:
            claim = "answer"
        elif rule.factor and source.cost is not None and image.solutions != rule.factor * (source.solutions or 0):
            claim = "parsimonious"
        elif is_short_of_gap(rule, threshold, instance, image.cost):
            claim = "gap"
        else:
            answers[source.cost is not None] += instance not in tested
            tested.add(instance)
            continue
        bound = bound or Fraction(0)
        needed = threshold.cost_for(instance, bound)
        return Trial(Counterexample(claim, instance, source, image, bound, needed), -1, answers)
    return Trial(None, size_covered(rule.source, tested), answers)


def _instance_from(source: Source, listed: object) -> Instance:
    n, constraints = fields(listed, 2, "an instance")
    if not 0 <= integer(n, "a number of variables") <= _MOST_VARIABLES or type(constraints) is not list:
        raise Rejection(f"an instance has at most {_MOST_VARIABLES} variables, and a list of constraints")
    rows = [integers(fields(own, source.width, "a constraint"), "a constraint") for own in constraints]
    is_simple = len({frozenset(row) for row in rows if row[0] != row[-1] and min(row) > 0}) == len(rows)
    if not all(1 <= abs(x) <= n for row in rows for x in row) or not (source.has_clauses or is_simple):
        raise Rejection("an instance is no formula, or no simple graph, on its variables")
    return numbered(n, tuple(tuple(Use(abs(x) - 1, x > 0) for x in row) for row in rows))
