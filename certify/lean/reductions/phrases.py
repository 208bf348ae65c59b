"""The parts of a statement: typed expressions of Lean, which are both printed and translated.

| operator | parts; data |
| number, truth, local, default | none; the value, or the `Local` |
| and, or, implies, iff, not, bit, if, =, <, <=, >, >=, +, -, *, //, %, **, abs, min, max | as usual |
| call, use, make | the arguments; the `Function`, the `Abbreviation` or the `Maker` |
| let | the value and the body; the `Local` |
| all, any, sum | the rounds: a `loop` (a list and rounds; the `Local`), a `when` (a guard and rounds), or a value |
| first, argmin, argmax | a list, a guard, and perhaps a measure; the `Local` |
| card, member | a list; an element and a list |
| set, tuple, range | a list: none, with the `Collection`; the items; the ends |
| append, only, map, flatMap | a list: two lists; a guard and a list; a list and a body, with the `Local` |
| sorted, nodup, graph, symmetric | a list, or none; the `Collection` or the `Function` of which this is claimed |
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from certify.lean.reductions import kernel
from certify.lean.reductions.kernel import Expr
from reductions.definitions.expressions import Loop
from reductions.definitions.reduction import Made


@dataclass(eq=False)
class Sort:
    """A type. That of a constructed set has `makers`, and helpers whose names end in `name`."""

    text: str
    type: Expr
    makers: list["Maker"] = field(default_factory=list)
    name: str = ""
    prefix: str = ""

    def maker_of(self, element: Made) -> "Maker":
        return next(own for own in self.makers if own.name == element.constructor)

    def helper(self, kind: str) -> Expr:
        return kernel.core(f"{self.prefix}{kind}.{self.name}")


PROP, INT = Sort("Prop", kernel.PROP), Sort("Int", kernel.INT)


@dataclass(eq=False)
class Local:
    name: str
    sort: Sort


class Phrase:
    """The sort of a list is that of its elements."""

    __slots__ = ("data", "free", "operator", "parts", "sort")

    def __init__(self, operator: str, sort: Sort, *parts: "Phrase", data: Any = None) -> None:
        self.operator, self.sort, self.parts, self.data = operator, sort, parts, data
        free = dict.fromkeys(own for part in parts[1:] for own in part.free if own is not data)
        first = (data,) if operator == "local" else parts[0].free if parts else ()
        self.free: tuple[Local, ...] = tuple(dict.fromkeys(first) | free)

    def solutions(self) -> list["Function"]:
        """The functions of a solution that it reads, also through abbreviations."""
        seen, waiting = dict[Phrase, None](), [self]
        while waiting:
            if (own := waiting.pop()) not in seen:
                seen[own] = None
                waiting += [*own.parts, own.data.body] if own.operator == "use" else own.parts
        return list(dict.fromkeys(own.data for own in seen if own.operator == "call" and own.data.is_solution))


@dataclass(eq=False)
class Maker:
    """A constructor. `position` is its number, and then where each loop stands, in terms of the `parameters`."""

    name: str
    text: str
    sort: Sort
    head: Expr
    parameters: Sequence[Local]
    loops: Sequence[Loop]
    position: Sequence[Phrase] = ()


@dataclass(eq=False)
class Collection:
    """A set. It has `elements`, or else it is the prover's set with that `name`."""

    name: str
    text: str
    sort: Sort
    head: Expr
    elements: Phrase | None = None


@dataclass(eq=False)
class Arm:
    """A case of a function. Each pattern has a constructor and a name for each of its arguments, or just one name."""

    patterns: Sequence[tuple[Maker | None, Sequence[Local]]]
    body: Phrase


@dataclass(eq=False)
class Function:
    """It has `arms`, or a `table`, or it is the prover's unknown `symbol`.

    `wrapper` makes a graph of the arms or the table. `is_graph` proves that an unknown is one.
    """

    symbol: str
    text: str
    arguments: Sequence[Sort]
    result: Sort
    head: Expr
    arms: Sequence[Arm] | None = None
    table: Mapping[tuple[Any, ...], Any] | None = None
    wrapper: str = ""
    is_graph: Expr | None = None
    is_solution: bool = False

    @property
    def type_text(self) -> str:
        return " → ".join(own.text for own in (*self.arguments, self.result))


@dataclass(eq=False)
class Abbreviation:
    name: str
    parameters: Sequence[Local]
    body: Phrase


def number(value: int) -> Phrase:
    return Phrase("number", INT, data=value)


def local(own: Local) -> Phrase:
    return Phrase("local", own.sort, data=own)


def formula(operator: str, *parts: Phrase, data: Any = None) -> Phrase:
    return Phrase(operator, PROP, *parts, data=data)


TRUE, FALSE = formula("truth", data=True), formula("truth", data=False)


def all_of(*parts: Phrase) -> Phrase:
    return _joined("and", TRUE, parts)


def any_of(*parts: Phrase) -> Phrase:
    return _joined("or", FALSE, parts)


def _joined(operator: str, unit: Phrase, parts: Sequence[Phrase]) -> Phrase:
    kept = [own for part in parts for own in (part.parts if part.operator == operator else [part]) if own is not unit]
    return formula(operator, *kept) if len(kept) > 1 else kept[0] if kept else unit


def implies(premise: Phrase, conclusion: Phrase) -> Phrase:
    return conclusion if TRUE in (premise, conclusion) else formula("implies", premise, conclusion)


def negation(own: Phrase) -> Phrase:
    return formula("not", own)


def choice(condition: Phrase, then: Phrase, otherwise: Phrase) -> Phrase:
    if condition is TRUE:
        return then
    if then.sort is not otherwise.sort:
        then, otherwise = as_number(then), as_number(otherwise)
    return Phrase("if", then.sort, condition, then, otherwise)


def as_number(own: Phrase) -> Phrase:
    """An element stays as it is."""
    return Phrase("bit", INT, own) if own.sort is PROP else own


def as_truth(own: Phrase) -> Phrase:
    if own.operator == "number":
        return TRUE if own.data else FALSE
    return own if own.sort is PROP else negation(formula("=", own, number(0)))


def equal(a: Phrase, b: Phrase) -> Phrase:
    return formula("iff", a, b) if a.sort is b.sort is PROP else formula("=", as_number(a), as_number(b))


def let(own: Local, value: Phrase, body: Phrase) -> Phrase:
    if body.operator == "local" and body.data is own:
        return value
    return Phrase("let", body.sort, value, body, data=own) if own in body.free else body


def listing(own: Collection) -> Phrase:
    return Phrase("set", own.sort, data=own)


def rounds(binders: Sequence[tuple[Local, Phrase]], guard: Phrase, body: Phrase) -> Phrase:
    found = body if guard is TRUE else Phrase("when", body.sort, guard, body)
    for own, over in reversed(binders):
        found = Phrase("loop", body.sort, over, found, data=own)
    return found
