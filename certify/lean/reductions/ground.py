"""Formulas that are true whatever their applications and binders mean. Each shape becomes one theorem."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any

from certify.lean.reductions.denotation import Denotation, is_formula, raw
from certify.lean.reductions.kernel import (
    INT,
    IS_TRUE,
    PROP,
    Expr,
    Table,
    Variable,
    core,
    forall,
    fun,
    integer,
    library,
    list_of,
    natural,
    nested,
)
from certify.lean.reductions.refutation import Refutation
from certify_encodings.first_order.logic import FALSE, TRUE, Node, Term, node, parts

_ARITHMETIC = ("+", "*", "-", "<=", "not")
_INTERPRETED = {*_ARITHMETIC, "and", "or", "implies", "iff", "if", "=", "<", "ite", "div", "mod", "lesser", "greater"}
_DEPTHS = (1, 2, 3, 5)


def _shapes(terms: Sequence[Node], is_opaque: Callable[[Node], bool]) -> tuple[list[Any], dict[Node, Node]]:
    """With a numbered variable for each opaque part. Also return those, by part."""
    variables, done = dict[Node, Node](), dict[Node, Node]()

    def visit(part: Term) -> Term:
        if isinstance(part, int):
            return part
        if part not in done:
            if is_opaque(part):
                done[part] = variables[part] = node("holds" if is_formula(part) else "apply", f"x{len(variables)}")
            else:
                done[part] = node(part.operator, part.name, *[visit(own) for own in part.arguments])
        return done[part]

    return [visit(own) for own in terms], variables


def _denotation(atoms: Iterable[Node]) -> tuple[list[Variable], Denotation]:
    """Of a shape, with a variable of the kernel for each of its own."""
    variables = {own: Variable(PROP if is_formula(own) else INT) for own in atoms}
    return list(variables.values()), Denotation(lambda operator, name, _: variables[node(operator, name)], {})


def _linear(term: Term) -> Expr:
    """Of a shape, as a `Linear`."""
    if isinstance(term, int):
        return library("Linear.const")(integer(term))
    inner = [_linear(own) for own in term.arguments]
    match term.operator:
        case "+":
            return nested(library("Linear.add"), inner, _linear(0))
        case "-":
            return library("Linear.sub")(*inner)
        case "*":
            return library("Linear.mul")(integer(term.name), *inner)
    return library("Linear.atom")(natural(int(term.name[1:])))


class Ground:
    def __init__(self) -> None:
        self.table = Table()
        self._theorems: dict[Node, Expr | None] = {}
        self._lemmas: dict[Any, Expr] = {}

    def proof(self, goal: Node, denote: Denotation, focus: Term | None = None) -> Expr | None:
        """None if it can be false. It is tried first with only the outer levels of its part `focus` interpreted."""
        inner, level = set[Node](), [focus] if isinstance(focus, Node) else []
        for depth in range(1, _DEPTHS[-1] + 1):
            inner.update(opened := [own for own in level if own.operator in _INTERPRETED])
            inside = (part for own in opened for part in own.arguments if isinstance(part, Node))
            level = [own for own in dict.fromkeys(inside) if own not in inner and own not in (TRUE, FALSE)]
            if not any(own.operator in _INTERPRETED for own in level):
                break
            if depth in _DEPTHS and (found := self._with_opaque(goal, denote, set(level))):
                return found
        return self._with_opaque(goal, denote, ())

    def _with_opaque(self, goal: Node, denote: Denotation, opaque: Container[Node]) -> Expr | None:
        (shape,), variables = _shapes([goal], lambda own: own in opaque or own.operator not in _INTERPRETED)
        if shape not in self._theorems:
            self._theorems[shape] = self._theorem(shape, list(variables.values()))
        return (theorem := self._theorems[shape]) and theorem(*map(denote, variables))

    def _theorem(self, shape: Node, atoms: Sequence[Node]) -> Expr | None:
        variables, denote = _denotation(atoms)
        if (proof := Refutation(shape, dict(zip(atoms, variables)), self._farkas).proof(denote(shape))) is None:
            return None
        return self.table.theorem(forall(variables, denote(shape)), fun(variables, proof))

    def _farkas(self, premises: Sequence[Node], multipliers: Sequence[int]) -> tuple[Expr, Sequence[Node]]:
        shapes, atoms = _shapes(premises, lambda own: own.operator not in _ARITHMETIC)
        if (key := tuple(shapes)) not in self._lemmas:
            variables, denote = _denotation(atoms.values())
            given = [Variable(denote(own)) for own in shapes]
            total: Term = 0
            proof = core("Int.le_refl")(denote(0))
            for own, holds, factor in zip(shapes, given, multipliers, strict=True):
                a, b = parts(parts(own)[0] if (is_denied := own.operator == "not") else own)
                lemma = library("add_not_atMost" if is_denied else "add_atMost")
                proof = lemma(natural(factor), denote(a), denote(b), denote(total), holds, proof)
                total = raw("+", node("*", factor, raw("-", a, raw("+", b, 1)) if is_denied else raw("-", b, a)), total)
            proof = library("farkas")(list_of(INT, variables), _linear(total), IS_TRUE, proof)
            self._lemmas[key] = self.table.theorem(
                forall(bound := [*variables, *given], core("False")), fun(bound, proof)
            )
        return self._lemmas[key], list(atoms)
