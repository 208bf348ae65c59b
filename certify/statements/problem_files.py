"""A gadget whose problem is a file, as one for `defined`. That holds the file's content, and the instance in full."""

from functools import partial
from typing import Any

from certify.readers.files import naming
from certify.statements.files import read_toml
from certify.statements.instance_files import read_instance
from certify.statements.keys import table_of
from certify.statements.layouts import layout_of, numbers_of
from certify.statements.pieces import Data
from certify.statements.reduction_files import problem_from
from reductions.definitions.expressions import Expression
from reductions.definitions.problems import Problem
from reductions.definitions.signatures import INT
from reductions.errors import InputError, brief, within
from reductions.expressions.weights import parse_weight
from reductions.problems.network import MAX_VALUES
from reductions.problems.problem import Data as GadgetData

_OF_LAYOUTS = ("edges", "arcs", "clauses", "weights", "vertices")


def as_defined(given: object, data: Data, source: object) -> Data:
    """The keys of the gadget, with `definition`, `instance` and `domains` in place of all that gives these."""
    problem = given if isinstance(given, Problem) else _read(given)
    table_of(data, (*_OF_LAYOUTS, "instance", "domains"), "the gadget")
    instance = dict(table_of(data.get("instance"), list(problem.instance), "instance"))
    listed = {key: data[key] for key in _OF_LAYOUTS if key in data}
    if source is not None and listed:
        raise InputError(f"{next(iter(listed))}: the source gives these already")
    if source is not None or listed:
        for key in (own for own in instance if own not in numbers_of(problem)):
            raise InputError(f"instance.{key}: {f'{next(iter(listed))} give' if listed else 'the source gives'} this")
        for key in (own for own in numbers_of(problem) if own not in instance):
            raise InputError(f"instance.{key} is missing; give it as instance = {{ {key} = 1 }}")
    if listed:
        instance |= _by_layout(problem, listed)
    with within("instance"):
        instance = read_instance(problem, *((instance, {}) if source is None else (source, instance)))[0]
    domains = _bounded(problem, instance) | dict(table_of(data.get("domains"), list(problem.solution), "domains"))
    return {"definition": problem.document(), "instance": instance, "domains": domains}


def _read(path: Any) -> Problem:
    with within("problem"), naming(path):
        return problem_from(read_toml(path))


def _by_layout(problem: Problem, listed: Data) -> Data:
    if (layout := layout_of(problem)) is None:
        raise InputError("the problem is not about one graph or formula, so give all its data under instance")
    table_of(listed, (layout.key, "vertices", *["weights"] * (layout.key != "clauses")), "the gadget")
    read = GadgetData(listed, [], [], partial(parse_weight, ()))
    if layout.key == "clauses":
        links = [["-" * (not sign) + name for name, sign in clause] for clause in read.clauses()]
    else:
        links = [[own.tail, own.head, own.label or "1"] for own in read.edges(layout.key, weighted=True)]
    for name in (own for own in read.mapping("weights") if own not in read.names):
        raise InputError(
            f"weights: {brief(name)} is not in the {layout.key}; if it stands alone, list it under vertices"
        )
    return layout.instance({"vertices": list(read.names), layout.key: links, "weights": read.mapping("weights")}, [])


def _bounded(problem: Problem, instance: Data) -> Data:
    """The domains that conditions such as `all(0 <= color(v) < k for v in V)` give to whole numbers."""
    lows: dict[str, int] = {}
    highs: dict[str, int] = {}

    def known(own: Expression) -> int | None:
        if own.operator == "len":
            return len(instance[own.data[1]])
        is_given = own.operator == "call" and own.sort == INT and not own.arguments and own.data[1] in instance
        return int(instance[own.data[1]]) if is_given else own.data if own.operator == "number" else None

    def visit(own: Expression, variables: list[str]) -> None:
        if own.operator == "and":
            for part in own.arguments:
                visit(part, variables)
        elif own.operator == "all" and all(loop.over and not loop.guards for loop in own.data):
            visit(own.arguments[0], [*variables, *(loop.variable for loop in own.data)])
        elif own.operator in ("<", "<=", ">", ">="):
            less, more = own.arguments[:: 1 if "<" in own.operator else -1]
            for unknown, other, ends, step in ((less, more, highs, -1), (more, less, lows, 1)):
                is_everywhere = [(x.operator, x.data) for x in unknown.arguments] == [("local", x) for x in variables]
                is_everywhere &= len(set(variables)) == len(variables)
                if unknown.operator == "call" and is_everywhere and (bound := known(other)) is not None:
                    ends[unknown.data[1]] = bound + step * ("=" not in own.operator)

    for condition in problem.conditions:
        visit(condition.expression, [])
    names = (name for name, own in problem.solution.items() if own.result == INT and name in lows and name in highs)
    # Where the bounds leave no value, any one will do: the conditions then allow no solution.
    return {name: list(range(lows[name], max(lows[name], highs[name]) + 1)[: MAX_VALUES + 1]) for name in names}
