"""Proved rules applied to an instance, with solutions carried both ways."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from certify.statements.images import Image, image_of
from certify.statements.own_pieces import GluedConstraints, values_of
from certify.statements.pieces import Data, amount, sign_of
from certify.statements.rule_source import Instance
from certify.verify.rule.argument import Argument, Representatives
from reductions.errors import InputError, brief
from reductions.problems.local import LocalProblem
from reductions.problems.problem import Problem, links_in

Assignment = Mapping[str, int]


class _Stage(NamedTuple):
    argument: Argument
    chosen_states: Representatives
    instance: Instance
    image: Image

    def forward(self, values: Assignment) -> dict[str, int]:
        tables, (shared, states) = self.argument.tables, self.chosen_states
        chosen, rows = [states[values[name]] for name in self.instance.names], tables.constraint_rows(shared)
        solution = dict(shared.solution)
        for names, row in zip(self.image.variables, chosen):
            solution |= {names[own]: row.solution[own] for own in tables.rule.variable.own}
        for names, uses in zip(self.image.constraints, self.instance.constraints):
            row = rows[tuple(chain(*(tables.face(chosen[i], sign) for i, sign in uses)))]
            solution |= {names[own]: row.solution[own] for own in tables.rule.constraint.own}
        return solution

    def backward(self, solution: Assignment) -> dict[str, int]:
        rule, values = self.argument.rule, []
        for names in self.image.variables:
            values.append(self.argument.meaning(solution, {own: solution[names[own]] for own in rule.interface}))
        if rule.source.is_weighted:
            for ends in self.instance.constraints:
                if self.argument.source_cost(tuple(values[i] for i, _ in ends)) is None:
                    values[ends[0].variable] ^= 1  # this mends the edge, and breaks no other
        return dict(zip(self.instance.names, values))


class Applied:
    """The image of an instance.

    Attributes:
        problem: the target.
        image: its data, under the keys of a gadget file. `vertices` has every name.
        threshold: the value that it must reach to be a yes-instance; None if it has no values, or k was not given.
        notes: what was assumed in reading the instance's file.
    """

    notes: tuple[str, ...] = ()

    def __init__(self, proofs: Sequence[tuple[Argument, Representatives]], data: Data, k: int | None) -> None:
        self._source = source = proofs[0][0].rule.source
        if k is not None and not source.is_weighted:
            raise InputError(f"k: {source.problem} has no values")
        self._stages: list[_Stage] = []
        self._source_bound = bound = None if source.is_weighted and k is None else Fraction(source.sign * (k or 0))
        for argument, chosen_states in proofs:
            instance = argument.rule.source.instance_of(data)
            self._stages.append(_Stage(argument, chosen_states, instance, image_of(argument.rule, instance)))
            data = self._stages[-1].image.data
            bound = None if bound is None else argument.threshold.cost_for(instance, bound)
        last, self._bound = proofs[-1][0].rule, bound
        self.problem, self._kind, self.image = last.target, last.kind, data
        self.source = source.data_of(self._stages[0].instance)
        self.threshold = last.sign * bound if last.is_weighted and bound is not None else None

    def forward(self, solution: Assignment) -> dict[str, int]:
        """A solution of the image, from one of the source.

        Raises:
            InputError: it is no solution, or does not reach k.
        """
        _require_solution(self._source.kind, self.source, solution, self._source_bound)
        for stage in self._stages:
            solution = stage.forward(solution)
        return _confirmed(self._kind, self.image, solution, self._bound)

    def backward(self, solution: Assignment) -> dict[str, int]:
        """A solution of the source, from one of the image.

        Raises:
            InputError: it is no solution, or does not reach the threshold.
        """
        _require_solution(self._kind, self.image, solution, self._bound)
        for stage in reversed(self._stages):
            solution = stage.backward(solution)
        return _confirmed(self._source.kind, self.source, solution, self._source_bound)


def _require_solution(problem: type[Problem], data: Data, values: Assignment, bound: Fraction | None) -> None:
    for name, domain in data.get("domains", {}).items():
        if not isinstance(values.get(name), int | str) or values[name] not in values_of(domain):
            raise InputError(f"{brief(name)} needs one of the values {brief(values_of(domain))}")
    for name in data["vertices"] if "domains" not in data else ():
        if not isinstance(values.get(name), int) or values[name] not in range(data.get("colors", 2)):
            raise InputError(f"{brief(name)} needs a value from 0 to {data.get('colors', 2) - 1}")
    if (cost := cost_of(problem, data, values)) is None:
        raise InputError(f"this is no solution of the {problem.name} instance")
    if bound is not None and cost > bound:
        raise InputError(f"its value is {sign_of(problem) * cost}, which does not reach {sign_of(problem) * bound}")


def _confirmed(problem: type[Problem], data: Data, values: Assignment, bound: Fraction | None) -> dict[str, int]:
    try:
        _require_solution(problem, data, values, bound)
    except InputError as error:
        raise RuntimeError(f"a proved rule carried a solution wrongly: {error}") from None
    return {name: own if isinstance(own := values[name], str) else int(own) for name in data["vertices"]}


def cost_of(problem: type[Problem], data: Data, values: Assignment) -> Fraction | None:
    """None if the values are no solution. The data is valid, and its `vertices` has every name."""
    if issubclass(problem, GluedConstraints):
        return None if (value := problem.value_of(data, values)) is None else sign_of(problem) * value
    earned = []
    if problem.weighs == "vertices":
        earned = [data.get("weights", {}).get(own, 1) for own in data["vertices"] if values[own]]
    elif problem.weighs == "links" and issubclass(problem, LocalProblem):
        earned = [weight for link, weight in links_in(data) if problem.holds_for(link, values)]
    return sign_of(problem) * sum(map(amount, earned), Fraction(0)) if problem.admits(data, values) else None
