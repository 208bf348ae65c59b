"""Terms and formulas without their binders' rules. Equal ones are one object, and constants are worked out.

| operator | meaning |
| variable, bound | a variable that is not bound yet; the one that is bound `name` binders further out |
| apply, holds | the function or the relation `name` at the arguments |
| +, *, div | the sum; the argument times `name`; the argument divided by `name`, rounded down |
| times, power | the product, and the power, of two terms |
| ite, and, not, =, <= | as usual |
| set, range | a domain: the finite set `name` of whole numbers; those from the first argument to before the second |
| all, sum, least | binders, with a domain as their first argument; see `binders` |
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

from reductions.errors import TooLargeError

MAX_BITS = 4000
BINDERS, FORMULAS, DOMAINS = ("all", "sum", "least"), ("holds", "and", "not", "=", "<=", "all"), ("set", "range")
MAX_SUMMANDS, MAX_PRODUCTS = 1_000_000, 20_000  # of a sum, and of a product that is multiplied out
_MOST_VALUES = 256


class Node:
    """Bit i of `loose` is set if it has the bound variable i without its binder. `free` are its unbound ones."""

    __slots__ = ("__weakref__", "arguments", "free", "loose", "name", "operator")

    def __init__(self, operator: str, name: Any, arguments: tuple["Term", ...]) -> None:
        self.operator, self.name, self.arguments = operator, name, arguments
        self.loose: int = 1 << name if operator == "bound" else 0
        self.free: frozenset[int] = frozenset([name] if operator == "variable" else ())
        for i, own in enumerate(arguments):
            if isinstance(own, Node):
                self.loose |= own.loose >> (i > 0 and operator in BINDERS)
                self.free = self.free | own.free if own.free else self.free


Term = Node | int
_nodes: WeakValueDictionary[Any, Node] = WeakValueDictionary()
_numbers = count()


def node(operator: str, name: Any, *arguments: Term) -> Node:
    if (found := _nodes.get(key := (operator, name, arguments))) is None:
        found = _nodes[key] = Node(*key)
    return found


TRUE = node("and", None)
FALSE = node("not", None, TRUE)


def variable() -> Node:
    return node("variable", next(_numbers))


def is_a(term: object, *operators: str) -> bool:
    return isinstance(term, Node) and term.operator in operators


def parts(term: Any) -> tuple[Any, ...]:
    return term.arguments if isinstance(term, Node) else ()


def negation(formula: Node) -> Node:
    found: Node = parts(formula)[0] if formula.operator == "not" else node("not", None, formula)
    return found


def conjuncts(formula: Node) -> tuple[Node, ...]:
    return parts(formula) if formula.operator == "and" else (formula,)


def both(*formulas: Node) -> Node:
    kept = dict.fromkeys(own for formula in formulas for own in conjuncts(formula))
    for own in kept:
        if own.operator == "not" and all(part in kept for part in conjuncts(parts(own)[0])):
            return FALSE
    return next(iter(kept)) if len(kept) == 1 else node("and", None, *kept)


def either(*formulas: Node) -> Node:
    return negation(both(*map(negation, formulas)))


def implies(premise: Node, conclusion: Node) -> Node:
    return negation(both(premise, negation(conclusion)))


def ite(condition: Node, then: Any, otherwise: Any) -> Any:
    """Of two terms, or of two formulas."""
    if condition is TRUE or condition is FALSE or then == otherwise:
        return otherwise if condition is FALSE else then
    if is_a(then, *FORMULAS):
        return either(both(condition, then), both(negation(condition), otherwise))
    return node("ite", None, condition, then, otherwise)


def small(number: int) -> int:
    if number.bit_length() > MAX_BITS:
        raise TooLargeError(f"a number is past the limit of {MAX_BITS:,} bits")
    return number


def total(terms: Iterable[Term]) -> Term:
    flat: list[Term] = []
    for term in terms:
        flat += parts(term) if is_a(term, "+") else [term]
        if len(flat) > MAX_SUMMANDS:
            raise TooLargeError(f"a sum is past the limit of {MAX_SUMMANDS:,} terms")
    known = small(sum(own for own in flat if isinstance(own, int)))
    kept = [own for own in flat if isinstance(own, Node)] + [known] * bool(known)
    return node("+", None, *kept) if len(kept) > 1 else kept[0] if kept else 0


def scaled(factor: int, term: Term) -> Term:
    if isinstance(term, int) or not factor:
        return small(factor * term) if isinstance(term, int) else 0
    return term if factor == 1 else node("*", factor, term)


def quotient(term: Term, divisor: int) -> Term:
    return term // divisor if isinstance(term, int) else node("div", divisor, term)


def by_cases(term: Term, function: Callable[[Term], Any]) -> Any:
    """The function of the term, with the term's choices outside."""
    if is_a(term, "ite"):
        condition, then, otherwise = parts(term)
        return ite(condition, by_cases(then, function), by_cases(otherwise, function))
    return function(term)


def is_choice_of_constants(term: Term, most: int = 12) -> bool:
    while most and is_a(term, "ite") and isinstance(parts(term)[1], int):
        term, most = parts(term)[2], most - 1
    return isinstance(term, int)


def _compared(operator: str, a: Term, b: Term) -> Node:
    if isinstance(a, int) and isinstance(b, int):
        return TRUE if (a == b if operator == "=" else a <= b) else FALSE
    if a is not b and is_choice_of_constants(a) and is_choice_of_constants(b):
        found: Node = by_cases(a, lambda first: by_cases(b, lambda second: _compared(operator, first, second)))
        return found
    return TRUE if a is b else node(operator, None, a, b)


def equal(a: Term, b: Term) -> Node:
    """Of two terms, or of two formulas."""
    if isinstance(a, Node) and isinstance(b, Node) and a.operator in FORMULAS:
        return both(implies(a, b), implies(b, a))
    return _compared("=", a, b)


def at_most(a: Term, b: Term) -> Node:
    return _compared("<=", a, b)


def less(a: Term, b: Term) -> Node:
    return negation(at_most(b, a))


def values_of(term: Term, known: dict[Node, set[int] | None] | None = None) -> set[int] | None:
    """A few numbers among which its value lies, if it is made of constants and choices."""
    if isinstance(term, int):
        return {term}
    known = {} if known is None else known
    if term not in known:
        inner = (
            [values_of(own, known) for own in term.arguments[term.operator == "ite" :]]
            if is_a(term, "ite", "+", "*", "div")
            else [None]
        )
        found: set[int] | None = set() if term.operator == "ite" else {0}
        for own in inner:
            if found is None or own is None or len(found) > _MOST_VALUES:
                found = None
            elif term.operator in ("ite", "+"):
                found = found | own if term.operator == "ite" else {a + b for a in found for b in own}
            else:
                found = {a * term.name if term.operator == "*" else a // term.name for a in own}
        known[term] = found if found and len(found) <= _MOST_VALUES else None
    return known[term]


def _for_each_value(term: Term, function: Callable[[int], Term]) -> Term | None:
    if (values := values_of(term)) is None:
        return None
    first, *others = sorted(values)
    found = function(first)
    for value in others:
        found = ite(equal(term, value), function(value), found)
    return found


def product(a: Term, b: Term) -> Term:
    return _product(a, b, count())


def _product(a: Term, b: Term, calls: Iterator[int]) -> Term:
    if next(calls) > MAX_PRODUCTS:
        raise TooLargeError(f"a product is past the limit of {MAX_PRODUCTS:,} terms, once it is multiplied out")
    for one, other in ((a, b), (b, a)):
        if isinstance(one, int):
            return scaled(one, other)
    for one, other in ((a, b), (b, a)):
        if is_choice_of_constants(one):
            found: Term = by_cases(one, partial(_product, b=other, calls=calls))
            return found
    for one, other in ((a, b), (b, a)):
        if (tabled := _for_each_value(one, partial(scaled, term=other))) is not None:
            return tabled
    for one, other in ((a, b), (b, a)):
        if is_a(one, "+", "*"):
            return scaled(getattr(one, "name", None) or 1, total(_product(own, other, calls) for own in parts(one)))
        if is_a(one, "sum") and not getattr(other, "loose", 0):
            return node("sum", None, parts(one)[0], _product(parts(one)[1], other, calls))
    return node("times", None, a, b)


def power(base: Term, exponent: Term) -> Term:
    """A negative exponent counts as 0."""

    def of_constant(times: int) -> Term:
        if times < 1:
            return 1
        if isinstance(base, int):
            is_huge = times * (base.bit_length() - 1) > MAX_BITS
            return small(2**MAX_BITS if is_huge else base**times)
        if (tabled := _for_each_value(base, lambda own: power(own, times))) is not None:
            return tabled
        return product(base, of_constant(times - 1)) if times <= 8 else node("power", None, base, times)

    found = _for_each_value(exponent, of_constant)
    return node("power", None, base, exponent) if found is None else found


_BUILDERS: dict[str, Callable[..., Term]] = {"and": both, "not": negation, "=": equal, "<=": at_most, "ite": ite}


def rebuilt(old: Node, arguments: list[Any]) -> Any:
    match old.operator:
        case "+":
            return total(arguments)
        case "*":
            return scaled(old.name, arguments[0])
        case "div":
            return quotient(arguments[0], old.name)
    return (
        _BUILDERS[old.operator](*arguments) if old.operator in _BUILDERS else node(old.operator, old.name, *arguments)
    )


def replaced(
    term: Any, new: Callable[[Node, int], Term | None], build: Callable[[Node, list[Term]], Term] = rebuilt
) -> Any:
    """`new(part, binders around it)` is what takes the place of a part, or None to look inside."""
    done: dict[tuple[Node, int], Term] = {}

    def visit(part: Term, depth: int) -> Term:
        if isinstance(part, int):
            return part
        if (found := new(part, depth)) is not None:
            return found
        if (part, depth) not in done:
            inner = depth + (part.operator in BINDERS)
            done[part, depth] = build(part, [visit(own, inner if i else depth) for i, own in enumerate(part.arguments)])
        return done[part, depth]

    return visit(term, 0)


def subterms(*roots: Term, inside: Callable[[Node], Iterable[Term]] = parts) -> Iterator[Node]:
    """Each once, after its own parts."""
    seen, stack = set[Node](), [(own, False) for own in reversed(roots)]
    while stack:
        own, is_ready = stack.pop()
        if isinstance(own, Node) and is_ready:
            yield own
        elif isinstance(own, Node) and own not in seen:
            seen.add(own)
            stack += [(own, True), *((part, False) for part in reversed(list(inside(own))))]
