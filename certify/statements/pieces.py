"""The data of a piece of an instance: validated, renamed, and joined with other pieces."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from certify.statements.gadget import Gadget, is_definition, problem_named
from certify.statements.slips import slips_in
from reductions.errors import InputError, brief, suggestion
from reductions.expressions.weights import parse_weight
from reductions.problems.problem import Data as GadgetData
from reductions.problems.problem import Problem

Data = dict[str, Any]


def validated(problem: str, data: Data) -> Data:
    """As JSON has it, with the defaults that a union must not change written out."""
    kind = problem_named(problem)
    given: Data = {kind.keys[0]: [], **data}
    if kind.needs_ports:  # it cannot be built, but its edges are those of any graph
        read = GadgetData(given, [], [], partial(parse_weight, ()))
        return {"edges": [list(edge[:2]) for edge in read.edges()]} | {"vertices": [*map(str, read.items("vertices"))]}
    document = Gadget(problem, **given).document()
    plain = {key: document[key] for key in (*kind.keys, "vertices", "fixed") if key in document}
    return {"weights": [1] * len(plain["clauses"])} | plain if "clauses" in plain and kind.weighs else plain


def amount(weight: object, place: str = "a weight") -> Fraction:
    return parse_weight((), weight, place).get("", Fraction(0))


def sign_of(problem: type[Problem] | Problem) -> int:
    """A value times this is a *cost*: it is better if it is less."""
    return -1 if problem.objective == "max" else 1


def renamed(data: Data, new_name: Callable[[str], str]) -> Data:
    """The data has been validated. In a clause, a new name may be a negation."""

    def vertex(name: object) -> str:
        return new_name(str(name))

    def literal(text: object) -> str:
        return ("-" + vertex(str(text)[1:])).removeprefix("--") if str(text).startswith("-") else vertex(text)

    result: Data = {}
    for key, items in data.items():
        if key in ("edges", "arcs"):
            result[key] = [[vertex(u), vertex(v), *weight] for u, v, *weight in items]
        elif key == "terms":
            result[key] = [[*map(vertex, names), weight] for *names, weight in items]
        elif key == "clauses":
            result[key] = [list(map(literal, clause)) for clause in items]
        elif key in ("conditions", "minimize", "maximize"):
            from certify.statements.renaming import with_new_names

            result[key] = [with_new_names(own, vertex) for own in items]
        elif key == "vertices":
            result[key] = list(map(vertex, items))
        elif isinstance(items, Mapping):
            result[key] = {vertex(name): value for name, value in items.items()}
        else:
            result[key] = items
    return result


def vertices_in(data: Data) -> list[str]:
    found: dict[str, str] = {}
    renamed(data, lambda name: found.setdefault(name, name))
    return list(found)


def linked_in(data: Data) -> list[str]:
    """The names in its edges, clauses or terms."""
    return vertices_in({key: own for key, own in data.items() if isinstance(own, list) and key != "vertices"})


def stray_notes(title: str, data: Data, ports: Iterable[str] = (), borrowed: Iterable[str] = ()) -> list[str]:
    """A port, or a name with a weight or a fixed value, that is linked to nothing may be a slip."""
    linked = [*linked_in(data), *borrowed]
    named = [
        *ports,
        *(name for key in ("weights", "fixed") if isinstance(data.get(key), Mapping) for name in data[key]),
    ]
    strays = (name for name in dict.fromkeys(named) if name not in linked)
    notes = [f"{brief(name)} is in no edge, clause or term{suggestion(name, linked)}" for name in strays]
    return [f"{title}: {note}" for note in slips_in(data, vertices_in(data)) + notes]


def unused_name(wanted: str, used: set[str], mark: str = "'") -> str:
    """It gets marks until it is new, and is then noted as used."""
    while wanted in used:
        wanted += mark
    used.add(wanted)
    return wanted


def is_own(problem: object) -> bool:
    """Whether pieces for it are read by `OwnPieces`."""
    if is_definition(problem):
        raise InputError(
            "a problem's file may have conditions on the whole instance, so pieces for it cannot be glued; state its "
            "local conditions as constraints, or write a reduction with an [image]"
        )
    if isinstance(problem, type):
        return issubclass(problem, Problem)
    return str(problem).strip().lower() == "constraints"


def without_weight_on(problem: str, data: Data, borrowed: Iterable[str]) -> Data:
    """A vertex is weighed once, in the piece that makes it."""
    if problem == "pbs" or problem_named(problem).weighs != "vertices":
        return data
    return data | {"weights": data.get("weights", {}) | dict.fromkeys(borrowed, 0)}
