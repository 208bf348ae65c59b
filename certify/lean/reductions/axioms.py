"""The axioms that a stored proof lists, as instances of Lemma K in Lean.

Each gives facts that have the atoms of `certify.verify.reduction.axioms`, and say at least as much about them.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from certify.lean.reductions.binders import ALL, ANY, SUM, Binders
from certify.lean.reductions.denotation import body_at, is_formula, raw
from certify.lean.reductions.equations import Equation, Fact
from certify.lean.reductions.kernel import INT, PROP, Expr, Variable, core, fun, library, list_of, split
from certify_encodings.first_order.binders import counterexample, skeleton
from certify_encodings.first_order.logic import TRUE, Node, Term, at_most, negation, parts


def _function(rules: Binders, body: Term) -> Expr:
    return Expr("f", (INT, rules.denote(body)))


def _instance(rules: Binders, universal: Node, element: Term) -> Iterator[Fact]:
    domain, body = parts(universal)
    holds, case = (
        Variable(rules.denote(universal)),
        rules.of("implies", rules.member(domain, element), rules.at(body, element)),
    )
    fact = rules.fact(case, holds(rules.denote(element)))
    yield Fact(raw("implies", universal, fact.formula), fun([holds], fact.proof))


def _witness(rules: Binders, universal: Node) -> Iterator[Fact]:
    (domain, body), element, x = parts(universal), counterexample(universal), rules.denote.fresh(universal)
    failing = rules.step(raw("not", body_at(body, x)), body_at(negation(body), x))
    tests = _function(rules, body), _function(rules, negation(body)), rules.fun(x, rules.proof_of(failing))
    fails = rules.of("and", rules.member(domain, element), rules.of("not", rules.at(body, element)))
    lemma = library("witness")(rules.denote(domain), rules.sorted(domain), *tests)
    yield rules.fact(rules.of("or", rules.known(universal), fails), lemma)


def _least(rules: Binders, best: Node) -> Iterator[Fact]:
    (domain, guard, measure), x, of, known = parts(best), rules.denote.fresh(best), rules.of, rules.known
    given = rules.denote(domain), rules.sorted(domain), _function(rules, guard), _function(rules, measure)
    is_candidate = of("and", rules.member(domain, best), rules.at(guard, best))
    exists = rules.over(ANY, domain, x, rules.at(guard, x))
    yield rules.fact(of("implies", exists, is_candidate), library("least_exists")(*given))
    own, other = rules.at(measure, best), rules.at(measure, x)
    is_first = of("or", of("<", own, other), of("and", of("=", own, other), of("<=", known(best), known(x))))
    is_first = rules.to(is_first, at_most(best, x)) if other.value is x else is_first
    yield rules.fact(
        rules.over(ALL, domain, x, of("implies", rules.at(guard, x), is_first)), library("least_first")(*given)
    )


def _same(rules: Binders, one: Node, other: Node) -> Iterator[Fact]:
    denote, (shape, first), (_, second) = rules.denote, skeleton(one), skeleton(other)
    pairs = [(a, b) for (a, _), (b, _) in zip(first, second)]
    holes = {pair: Variable(denote.type_of(pair[0])) for pair in pairs if pair[0] != pair[1]}
    leaves = (holes.get(pair) or denote(pair[0]) for pair in pairs)

    def filled(part: Any) -> Expr:
        return (
            next(leaves)
            if isinstance(part, bool)
            else denote.applied(part[0], part[1], [filled(own) for own in part[2:]])
        )

    premises = {pair: raw("iff" if is_formula(pair[0]) else "=", *pair) for pair in holes}
    whole = Variable(denote(premise := raw("and", *premises.values())))
    equations = [
        Equation(denote(a), b, core("propext")(denote(a), denote(b), proof) if is_formula(a) else proof)
        for (a, b), proof in zip(premises, split([denote(own) for own in premises.values()], whole))
    ]
    proof = rules.proof_of(rules.congruent(fun(list(holes.values()), filled(shape)), equations, rules.known(other)))
    if denote.type_of(one) is PROP:
        proof = core("Iff.of_eq")(denote(one), denote(other), proof)
    yield Fact(raw("implies", premise, raw("iff" if is_formula(one) else "=", one, other)), fun([whole], proof))


def _compare(rules: Binders, factors: Sequence[int], sums: Sequence[Node], apart: Sequence[Term]) -> Iterator[Fact]:
    denote, of, known = rules.denote, rules.of, rules.known
    domain, x, zero = parts(sums[0])[0], denote.fresh(*sums, *apart), known(0)

    def at(element: Term) -> Equation:
        return of("+", *(of("*", rules.at(parts(own)[1], element), name=k) for k, own in zip(factors, sums)), zero)

    def is_other(element: Term, others: Sequence[Term]) -> Equation:
        return of("and", *(of("not", of("=", known(element), known(own))) for own in others), known(TRUE))

    # The sum of the combination is the combination of the sums.
    summand, total = denote(0), denote(0)
    linear = SUM.lemma("over_unit")(denote(domain))
    for factor, own in zip(factors[::-1], sums[::-1]):
        given = denote(factor), total, _function(rules, parts(own)[1]), rules.fun(x, summand), linear
        linear = library("sum_linear")(denote(domain), *given)
        summand = core("Int.add")(core("Int.mul")(denote(factor), denote(body_at(parts(own)[1], x))), summand)
        total = core("Int.add")(core("Int.mul")(denote(factor), denote(own)), total)
    wholes = [
        rules.constant_sum(domain, body) if isinstance(body := parts(own)[1], int) else known(own) for own in sums
    ]
    combined = of("+", *(of("*", own, name=factor) for factor, own in zip(factors, wholes)), zero)
    whole = rules.chain(SUM.over(INT, denote(domain), rules.fun(x, summand)), linear, combined)
    counted = (of("and", rules.member(domain, own), is_other(own, apart[:i])) for i, own in enumerate(apart))
    part = of("+", *(of("ite", counts, at(own), zero) for counts, own in zip(counted, apart)), zero)
    premise = rules.over(ALL, domain, x, of("implies", is_other(x, apart), of("<=", zero, at(x))))
    listed = list_of(INT, [denote(own) for own in apart])
    lemma = library("compare_sums")(denote(domain), rules.sorted(domain), rules.fun(x, summand), listed)
    yield rules.fact(of("implies", premise, of("<=", part, whole)), lemma)


def _exchange(rules: Binders, double: Node) -> Iterator[Fact]:
    y = rules.denote.fresh(x := rules.denote.fresh(double))
    outer, (inner, body) = parts(double)[0], parts(body_at(parts(double)[1], x))
    summand = rules.at(body, y)
    one = rules.over(SUM, outer, x, rules.over(SUM, inner, y, summand))
    other = rules.over(SUM, inner, y, rules.over(SUM, outer, x, summand))
    lemma = library("exchange")(rules.denote(outer), rules.denote(inner), rules.fun(x, rules.fun(y, summand.left)))
    yield rules.fact(rules.of("=", one, other), lemma)


AXIOMS: dict[str, Callable[..., Iterator[Fact]]] = {
    "instance": _instance,
    "witness": _witness,
    "least": _least,
    "same": _same,
    "compare": _compare,
    "exchange": _exchange,
}
