"""Quantifiers, sums and least elements, over a finite domain of whole numbers that may be empty.

| all(domain, body) | the body holds at every element |
| sum(domain, body) | the sum of the body over the elements |
| least(domain, guard, measure) | of the elements where the guard holds, the first with the least measure; else 0 |

Each builder takes an unbound variable, and moves out of the binder what does not depend on that.
"""

from collections.abc import Sequence
from itertools import count
from typing import Any

from certify_encodings.first_order.logic import (
    BINDERS,
    DOMAINS,
    FALSE,
    FORMULAS,
    TRUE,
    Node,
    Term,
    at_most,
    both,
    conjuncts,
    is_a,
    ite,
    less,
    negation,
    node,
    parts,
    replaced,
    scaled,
    total,
)
from reductions.errors import TooLargeError

MAX_SHAPE = 200_000  # parts, where those that are shared count each time

Binder = tuple[Node, Node]
"""A domain, and the variable that runs over it."""


def member(domain: Node, term: Term) -> Node:
    if domain.operator == "set":
        return node("holds", f"in {domain.name}", term)
    return both(at_most(domain.arguments[0], term), less(term, domain.arguments[1]))


def depends(term: Term, variable: Node) -> bool:
    return isinstance(term, Node) and variable.name in term.free


def substituted(term: Any, variable: Node, value: Term) -> Any:
    return replaced(term, lambda part, _: value if part is variable else None if depends(part, variable) else part)


def closed(term: Any, variable: Node) -> Any:
    """As the body of a binder for the variable."""
    return replaced(
        term,
        lambda part, depth: node("bound", depth) if part is variable else None if depends(part, variable) else part,
    )


def opened(body: Any, value: Term) -> Any:
    """The body of a binder, at that value. Neither the binder nor the value has a loose variable."""
    return replaced(
        body, lambda part, depth: part if not part.loose >> depth else value if part.operator == "bound" else None
    )


def only_value(conditions: Sequence[Node], variable: Node) -> Term | None:
    for own in (own for own in conditions if own.operator == "="):
        for one, other in (own.arguments, own.arguments[::-1]):
            if one is variable and not depends(other, variable):
                return other
    return None


def apart_from(conditions: Sequence[Node], variable: Node) -> tuple[Node, Node]:
    """Those that do not depend on the variable, and those that do."""
    outer, inner = (both(*(own for own in conditions if depends(own, variable) == does)) for does in (False, True))
    return outer, inner


def for_all(binders: Sequence[Binder], body: Node) -> Node:
    for domain, variable in reversed(binders):
        body = both(*(_for_all(domain, variable, own) for own in conjuncts(body)))
    return body


def exists(binders: Sequence[Binder], body: Node) -> Node:
    return negation(for_all(binders, negation(body)))


def _for_all(domain: Node, variable: Node, body: Node) -> Node:
    failing = conjuncts(negation(body))
    if (value := only_value(failing, variable)) is not None:
        return negation(both(member(domain, value), negation(substituted(body, variable, value))))
    outer, inner = apart_from(failing, variable)
    return negation(both(outer, negation(node("all", None, domain, closed(negation(inner), variable)))))


def guard_and_value(term: Term) -> tuple[Node, Term]:
    """The term is the value where the guard holds, and 0 elsewhere."""
    guard = TRUE
    while is_a(term, "ite") and parts(term)[2] == 0:
        guard, term = both(guard, parts(term)[0]), parts(term)[1]
    return guard, term


def summed(binders: Sequence[Binder], body: Term) -> Term:
    for domain, variable in reversed(binders):
        guard, value = guard_and_value(body)
        outer, inner = apart_from(conjuncts(guard), variable)
        if value == 0 or guard is FALSE:
            return 0
        if (only := only_value(conjuncts(inner), variable)) is not None:
            body = ite(member(domain, only), substituted(body, variable, only), 0)
        elif inner is TRUE and isinstance(value, int):
            body = ite(outer, scaled(value, size(domain)), 0)
        else:
            body = ite(outer, node("sum", None, domain, closed(ite(inner, value, 0), variable)), 0)
    return body


def size(domain: Node) -> Term:
    if domain.operator == "set":
        return node("sum", None, domain, 1)
    low, high = domain.arguments
    found: Term = ite(less(low, high), total([high, scaled(-1, low)]), 0)
    return found


def least(binder: Binder, guard: Node, measure: Term) -> Node:
    return node("least", None, binder[0], closed(guard, binder[1]), closed(measure, binder[1]))


def counterexample(universal: Node) -> Node:
    """The first element at which the body of `all` fails."""
    domain, body = parts(universal)
    return node("least", None, domain, negation(body), node("bound", 0))


def skeleton(term: Node) -> tuple[Any, list[tuple[Term, int]]]:
    """A shape, and the parameters that fill it, each with the number of binders around it.

    The parameters are the largest parts that read no variable bound within the term. Terms of one shape are equal
    wherever their parameters are.
    """
    parameters: list[tuple[Term, int]] = []
    visits = count()

    def shape(part: Term, depth: int, *, is_whole: bool = False) -> Any:
        if next(visits) > MAX_SHAPE:
            raise TooLargeError(f"a term is past the limit of {MAX_SHAPE:,} parts")
        if isinstance(part, Node) and (is_whole or part.operator in DOMAINS or part.loose % 2**depth):
            inner = depth + (part.operator in BINDERS)
            return (
                part.operator,
                part.name,
                *(shape(own, inner if i else depth) for i, own in enumerate(part.arguments)),
            )
        parameters.append((part, depth))
        return is_a(part, *FORMULAS)

    return shape(term, 0, is_whole=True), parameters
