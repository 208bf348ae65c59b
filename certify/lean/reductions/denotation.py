"""What a term of the prover means in Lean.

Besides the prover's operators there are those of a statement, which one step of a proof removes: or, implies, iff, `<`,
`if` between formulas, `-`, `mod` by its name, lesser and greater.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from certify.lean.reductions.kernel import (
    EQ,
    INT,
    LIST,
    NOT,
    PROP,
    Expr,
    Variable,
    conjunction,
    core,
    integer,
    library,
    nested,
)
from certify_encodings.first_order import logic
from certify_encodings.first_order.logic import DOMAINS, FORMULAS, Node, Term, is_a, node
from certify_encodings.first_order.values import Choice
from reductions.definitions.reduction import Made

INTEGERS, BRANCH = LIST(INT), library("branch")
_PLAIN = {
    "not": NOT,
    "or": core("Or"),
    "implies": library("Implies"),
    "iff": core("Iff"),
    "if": BRANCH(PROP),
    "=": EQ(INT),
    "<=": core("Int.le"),
    "<": core("Int.lt"),
    "ite": BRANCH(INT),
    "-": core("Int.sub"),
    "times": core("Int.mul"),
    "power": library("raised"),
    "lesser": library("lesser"),
    "greater": library("greater"),
    "range": library("interval"),
}
_BINDERS = {"all": library("All")(INT), "sum": library("sumOver")(INT), "least": library("least")}
Symbols = Callable[[str, str, Sequence[Expr]], Expr]
"""The meaning of "apply", "holds" or "set" with a name, at some arguments."""


def is_formula(term: object) -> bool:
    return is_a(term, *FORMULAS, "or", "implies", "iff", "if", "<")


def raw(operator: str, *arguments: Term) -> Node:
    """Not simplified."""
    return node(operator, None, *arguments)


def operation(operator: str, name: Any, arguments: Sequence[Expr]) -> Expr:
    """Of any operator that is no symbol or variable."""
    match operator:
        case "and":
            return conjunction(arguments)
        case "+":
            return nested(core("Int.add"), arguments, integer(0))
        case "*":
            return core("Int.mul")(integer(name), *arguments)
        case "div" | "mod":
            return core(f"Int.e{operator}")(*arguments, integer(name))
        case "bound":
            return Expr(f"b {name}")
        case "all" | "sum" | "least":
            return _BINDERS[operator](arguments[0], *(Expr("f", (INT, own)) for own in arguments[1:]))
    return _PLAIN[operator](*arguments)


class Denotation:
    """`makers` has each constructor of an image, with its type."""

    def __init__(self, symbols: Symbols, makers: Mapping[str, tuple[Expr, Expr]]) -> None:
        self.symbols, self.makers = symbols, makers
        self._known: dict[Any, Expr] = {}
        self._pool: list[Node] = []
        self._ranks: dict[int, int] = {}

    def __call__(self, value: Any) -> Expr:
        if (found := self._known.get(value)) is None:
            found = self._known[value] = self._new(value)
        return found

    def _new(self, value: Any) -> Expr:
        if isinstance(value, int):
            return integer(value)
        if isinstance(value, Made):
            return self.makers[value.constructor][0](*map(self, value.arguments))
        if isinstance(value, Choice):
            return BRANCH(self.type_of(value), *map(self, value))
        return self.applied(value.operator, value.name, [self(own) for own in value.arguments])

    def applied(self, operator: str, name: Any, arguments: Sequence[Expr]) -> Expr:
        if operator in ("apply", "holds", "set"):
            return self.symbols(operator, name, arguments)
        return operation(operator, name, arguments)

    def type_of(self, value: Any) -> Expr:
        while isinstance(value, Choice):
            value = value.then
        if isinstance(value, Made):
            return self.makers[value.constructor][1]
        return PROP if is_formula(value) else INTEGERS if is_a(value, *DOMAINS) else INT

    def variable(self, rank: int) -> Node:
        """Few variables serve for all binders, so that the work on equal terms is done once."""
        while len(self._pool) <= rank:
            self._pool.append(own := logic.variable())
            self._ranks[own.name], self._known[own] = len(self._pool) - 1, Variable(INT)
        return self._pool[rank]

    def fresh(self, *terms: Term) -> Node:
        ranks = (self._ranks[name] for own in terms if isinstance(own, Node) for name in own.free)
        return self.variable(max(ranks, default=-1) + 1)


def _replaced(term: Any, new: Callable[[Node, int], Term | None]) -> Any:
    """Nothing is simplified, so Lean's kernel sees the same."""
    return logic.replaced(term, new, lambda old, arguments: node(old.operator, old.name, *arguments))


def body_at(body: Term, variable: Node) -> Any:
    return _replaced(
        body, lambda part, depth: part if not part.loose >> depth else variable if part.operator == "bound" else None
    )


def binder(operator: str, domain: Node, variable: Node, *bodies: Term) -> Node:
    def bound(part: Node, depth: int) -> Term | None:
        return node("bound", depth) if part is variable else None if variable.name in part.free else part

    return raw(operator, domain, *(_replaced(own, bound) for own in bodies))
