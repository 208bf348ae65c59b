"""The prover's rules for binders, each with a proof. They follow `certify_encodings.first_order.binders`."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from certify.lean.reductions.denotation import Denotation, binder, body_at, raw
from certify.lean.reductions.equations import Equation, Equations
from certify.lean.reductions.ground import Ground
from certify.lean.reductions.kernel import INT, PROP, Expr, library
from certify_encodings.first_order.binders import apart_from, depends, guard_and_value, member, only_value
from certify_encodings.first_order.logic import BINDERS, FALSE, TRUE, Node, Term, conjuncts, ite, negation, parts


class Fold(NamedTuple):
    """`operator` combines two values, and `guard` puts a condition on one."""

    name: str
    type: Expr
    over: Expr
    operator: str
    guard: str
    unit: Term

    def lemma(self, name: str) -> Expr:
        return _lemma_of(self, name)


@cache
def _lemma_of(fold: Fold, name: str) -> Expr:
    return library(f"Fold.{name}")(fold.type, library(f"{fold.name}Fold"))


ALL = Fold("all", PROP, library("All"), "and", "implies", TRUE)
ANY = Fold("any", PROP, library("Any"), "or", "and", FALSE)
SUM = Fold("sum", INT, library("sumOver"), "+", "ite", 0)
FOLDS = {own.name: own for own in (ALL, ANY, SUM)}


class Binders(Equations):
    """`sorted_set` proves that the set with a name is in increasing order."""

    def __init__(self, denote: Denotation, ground: Ground, sorted_set: Callable[[str], Expr]) -> None:
        super().__init__(denote, ground)
        self.sorted_set = sorted_set
        self.bound, self.substituted = cache(self._bound), cache(self._substituted)

    def sorted(self, domain: Node) -> Expr:
        if domain.operator == "set":
            return self.sorted_set(domain.name)
        return library("sorted_interval")(*map(self.denote, domain.arguments))

    def member(self, domain: Node, element: Term) -> Equation:
        if domain.operator == "set":
            return self.known(member(domain, element))
        (low, high), denote = domain.arguments, self.denote
        then = self.step(raw("and", raw("<=", low, element), raw("<", element, high)), member(domain, element))
        lemma = library("member_interval")(*map(denote, (low, high, element)))
        return self.chain(library("Member")(INT, denote(domain), denote(element)), lemma, then)

    def at(self, body: Term, element: Term) -> Equation:
        """The body of a binder at an element."""
        x = self.denote.fresh(body, element)
        return self.substituted(body_at(body, x), x, element)

    def _substituted(self, term: Any, x: Node, value: Term) -> Equation:
        if not depends(term, x) or term is x:
            return self.known(value if term is x else term)
        if term.operator not in BINDERS:
            return self.of(term.operator, *(self.substituted(own, x, value) for own in term.arguments), name=term.name)
        y, domain = self.denote.fresh(term, value), self.substituted(term.arguments[0], x, value)
        bodies = [self.substituted(body_at(own, y), x, value) for own in term.arguments[1:]]
        lefts = [self.fun(y, own.left) for own in bodies]
        if term.operator == "least":
            head, then = library("least"), self.least(domain.value, y, *bodies)
        else:
            whole = self.known(binder(term.operator, domain.value, y, bodies[0].value))
            fold = FOLDS[term.operator]
            head, then = fold.over(INT), self.under(fold, domain.value, y, bodies[0], whole)
        return self.congruent(lambda own: head(own, *lefts), [domain], then)

    def least(self, domain: Node, x: Node, guard: Equation, measure: Equation) -> Equation:
        value = binder("least", domain, x, guard.value, measure.value)
        if not (guard.proof or measure.proof):
            return self.known(value)
        p, q, f, g = (self.fun(x, side) for own in (guard, measure) for side in (own.left, self.denote(own.value)))
        proofs = (self.fun(x, self.proof_of(own)) for own in (guard, measure))
        proof = library("least_congr")(self.denote(domain), p, q, f, g, *proofs)
        return Equation(library("least")(self.denote(domain), p, f), value, proof)

    def under(self, fold: Fold, domain: Node, x: Node, body: Equation, then: Equation) -> Equation:
        """`then` is about the fold of the body's value."""
        if not body.proof:
            return then
        over, old, new = self.denote(domain), self.fun(x, body.left), self.fun(x, self.denote(body.value))
        return self.chain(
            fold.over(INT, over, old), fold.lemma("over_congr")(over, old, new, self.fun(x, body.proof)), then
        )

    def over(self, fold: Fold, domain: Node, x: Node, body: Equation) -> Equation:
        return self.under(fold, domain, x, body, self.bound(fold, domain, x, body.value))

    def _bound(self, fold: Fold, domain: Node, x: Node, body: Any) -> Equation:
        over, summand = self.denote(domain), self.fun(x, self.denote(body))
        left = fold.over(INT, over, summand)
        if body == fold.unit:
            return Equation(left, body, fold.lemma("over_unit")(over))
        if fold is ANY:
            then = self.of("not", self.over(ALL, domain, x, self.of("not", self.known(body))))
            return self.chain(left, library("any_eq")(over, summand), then)
        return self.chain(left, *(self._all if fold is ALL else self._sum)(domain, x, body, summand))

    def _all(self, domain: Node, x: Node, body: Node, test: Expr) -> tuple[Expr | None, Equation]:
        denote, over = self.denote, self.denote(domain)
        if len(listed := conjuncts(body)) > 1:
            halves = listed[0], raw("and", *listed[1:]) if len(listed) > 2 else listed[1]
            wholes = [self.bound(ALL, domain, x, own) for own in halves]
            given = *(self.fun(x, denote(own)) for own in halves), *(denote(own.value) for own in wholes)
            proof = ALL.lemma("over_op")(over, *given, *map(self.proof_of, wholes))
            return proof, self.of("and", *(self.known(own.value) for own in wholes))
        if (only := only_value(failing := conjuncts(negation(body)), x)) is not None:
            elsewhere = self.fun(x, self.valid(raw("or", raw("=", x, only), body), (), body))
            then = self.of("implies", self.member(domain, only), self.substituted(body, x, only))
            return library("all_point")(over, test, denote(only), elsewhere), then
        outer, inner = apart_from(failing, x)
        whole = self.known(binder("all", domain, x, rest := negation(inner)))
        if outer is TRUE and rest is body:
            return None, whole
        same = self.fun(x, self.valid(raw("iff", body, raw("implies", outer, rest)), (), body))
        proof = library("all_outer")(over, test, self.fun(x, denote(rest)), denote(outer), same)
        return proof, self.of("implies", self.known(outer), whole)

    def _sum(self, domain: Node, x: Node, body: Term, summand: Expr) -> tuple[Expr | None, Equation]:
        denote, over, zero = self.denote, self.denote(domain), self.known(0)
        guard, value = guard_and_value(body)
        if value == 0 or guard is FALSE:
            return None, self.over(SUM, domain, x, self.step(body, 0))
        outer, inner = apart_from(conjuncts(guard), x)
        if (only := only_value(conjuncts(inner), x)) is not None:
            elsewhere = self.fun(x, self.valid(raw("or", raw("=", x, only), raw("=", body, 0)), (), body))
            then = self.of("ite", self.member(domain, only), self.substituted(body, x, only), zero)
            return library("sum_point")(over, self.sorted(domain), summand, denote(only), elsewhere), then
        rest = ite(inner, value, 0)
        whole = self.constant_sum(domain, rest) if isinstance(rest, int) else self.known(binder("sum", domain, x, rest))
        if outer is TRUE and rest == body:
            return None, whole
        same = self.fun(x, self.valid(raw("=", body, raw("ite", outer, rest, 0)), (), body))
        proof = library("sum_outer")(over, summand, self.fun(x, denote(rest)), denote(outer), same)
        return proof, self.of("ite", self.known(outer), whole, zero)

    def constant_sum(self, domain: Node, value: int) -> Equation:
        size = self.known(raw("sum", domain, 1))
        if domain.operator == "range":
            low, high = map(self.known, parts(domain))
            length = self.of("ite", self.of("<", low, high), self.of("-", high, low), self.known(0))
            size = self.chain(size.left, library("size_interval")(low.left, high.left), length)
        lemma = library("sum_constant")(self.denote(domain), self.denote(value))
        return self.chain(self.denote(raw("sum", domain, value)), lemma, self.of("*", size, name=value))
