"""Products and powers, multiplied out as the prover does it."""

from collections.abc import Callable, Sequence
from typing import Any

from certify.lean.reductions.binders import SUM, Binders
from certify.lean.reductions.denotation import binder, body_at, raw
from certify.lean.reductions.equations import Equation, Fact
from certify.lean.reductions.kernel import core, library, natural
from certify_encodings.first_order import logic
from certify_encodings.first_order.binders import depends
from certify_encodings.first_order.logic import Node, Term, is_a, is_choice_of_constants, node, parts, values_of


def _as_fact(rules: Binders, term: Node, own: Equation) -> Fact:
    return Fact(raw("=", term, own.value), rules.proof_of(own))


def _from_facts(rules: Binders, old: Node, new: Term, facts: Sequence[Fact]) -> Equation:
    return Equation(rules.denote(old), new, rules.valid(raw("=", old, new), facts))


def product(rules: Binders, a: Term, b: Term, inner: Sequence[Node] = ()) -> Equation:
    """`inner` are the variables of the sums that a factor has moved into."""
    tests: tuple[Callable[[Term, Term], bool], ...] = (
        lambda one, _: isinstance(one, int),
        lambda one, _: is_choice_of_constants(one),
        lambda one, _: values_of(one) is not None,
        lambda one, other: is_a(one, "+", "*") or (is_a(one, "sum") and not any(depends(other, x) for x in inner)),
    )
    for rule, test in enumerate(tests):
        if test(a, b):
            return _by_first_factor(rules, rule, a, b, inner)
        if test(b, a):
            swap = core("Int.mul_comm")(rules.denote(a), rules.denote(b))
            return rules.chain(rules.denote(raw("times", a, b)), swap, _by_first_factor(rules, rule, b, a, inner))
    return rules.known(raw("times", a, b))


def _by_first_factor(rules: Binders, rule: int, a: Any, b: Term, inner: Sequence[Node]) -> Equation:
    denote, whole = rules.denote, raw("times", a, b)
    if isinstance(a, int):
        return rules.of("*", rules.known(b), name=a)
    if rule < 3:
        cases = {own: raw("implies", raw("=", a, own), raw("=", whole, node("*", own, b))) for own in _values(a)}
        facts = [Fact(case, library("mul_of_eq")(denote(a), denote(own), denote(b))) for own, case in cases.items()]
        return _from_facts(rules, whole, logic.product(a, b), facts)
    if a.operator == "sum":
        domain, x = parts(a)[0], denote.fresh(a, b, *inner)
        summand = product(rules, body := body_at(parts(a)[1], x), b, [*inner, x])
        then = rules.under(SUM, domain, x, summand, rules.known(binder("sum", domain, x, summand.value)))
        lemma = library("sum_mul")(denote(domain), rules.fun(x, denote(body)), denote(b))
    elif a.operator == "*":
        then = rules.of("*", product(rules, parts(a)[0], b, inner), name=a.name)
        lemma = core("Int.mul_assoc")(denote(a.name), denote(parts(a)[0]), denote(b))
    else:
        head, *others = parts(a)
        rest = raw("+", *others) if len(others) > 1 else others[0]
        then = rules.of("+", product(rules, head, b, inner), product(rules, rest, b, inner))
        lemma = core("Int.add_mul")(denote(head), denote(rest), denote(b))
    return rules.chain(denote(whole), lemma, then)


def _values(term: Term) -> list[int]:
    return sorted(values_of(term) or ())


def power(rules: Binders, base: Term, exponent: Term) -> Equation:
    denote, whole = rules.denote, raw("power", base, exponent)
    if (result := logic.power(base, exponent)) is whole:
        return rules.known(whole)
    if isinstance(exponent, int) and (exponent < 1 or isinstance(base, int)):
        if isinstance(base, int):
            return Equation(denote(whole), result)
        return Equation(denote(whole), 1, core("Int.pow_zero")(denote(base)))
    if isinstance(exponent, int) and not _values(base):
        lower = power(rules, base, exponent - 1)
        then = rules.congruent(core("Int.mul")(denote(base)), [lower], product(rules, base, lower.value))
        return rules.chain(denote(whole), library("raised_succ")(denote(base), natural(exponent - 1)), then)
    facts = []
    for a, b in (
        [(own, exponent) for own in _values(base)]
        if isinstance(exponent, int)
        else [(base, own) for own in _values(exponent)]
    ):
        case = raw("implies", raw("and", raw("=", base, a), raw("=", exponent, b)), raw("=", whole, raw("power", a, b)))
        facts.append(Fact(case, library("raised_of_eq")(*map(denote, (base, a, exponent, b)))))
        facts.append(_as_fact(rules, raw("power", a, b), power(rules, a, b)))
    return _from_facts(rules, whole, result, facts)
