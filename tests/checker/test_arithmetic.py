"""Each rule of the kinds `formula` and `model` is broken once."""

from collections import Counter
from itertools import islice

import pytest

import certify
from benchmarks.arithmetic import mutation_outcomes
from certify.checker import arithmetic
from certify.checker.certificate import serialise
from certify.readers.smtlib import parse_smtlib
from certify_encodings import arithmetic as encoding

NO_MODEL = {"kind": "formula", "model": None, "encoding": "arithmetic-1"}
# Variables 2 and 3 are the two atoms, and clauses 2 and 3 assert them.
FARKAS, EMPTY = ["farkas", [-2, 3], [1, 1]], ["lemma", [], [2, 3, 4]]


def formula(sort, *assertions):
    declared = f"(declare-const x {sort})(declare-const y {sort})"
    return parse_smtlib(declared + "".join(f"(assert {own})" for own in assertions) + "(check-sat)")


def checked(problem, steps, claim=NO_MODEL):
    return certify.check(problem, serialise(problem.fingerprint(), {}, claim, steps))


def test_the_example_of_the_manual():
    assert checked(formula("Int", "(> x 3)", "(< x 2)"), [FARKAS, EMPTY]).shown == {"status": "unsat", "model": None}


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([], "ends without the empty clause"),
        ([FARKAS], "ends without the empty clause"),
        ([EMPTY], "does not exist"),
        ([FARKAS, EMPTY, FARKAS], "goes on after"),
        ([["lemma", [2], [2]], FARKAS], "no rule 'farkas'"),
        ([["cut", [], []]], "no rule 'cut'"),
        ([["farkas", [-2, 3]]], "list of 2 items"),
        ([["farkas", [-2, 3], [1]]], "list of 2 items"),
        ([["farkas", [-2, 3.0], [1, 1]]], "must be an integer"),
        ([["farkas", [-2, 3], [1, True]]], "must be an integer"),
        ([["farkas", [-1], [1]]], "is no atom"),
        ([["farkas", [0], [1]]], "is no atom"),
        ([["farkas", [4], [1]]], "is no atom"),
        ([["farkas", [-2, 3], [0, 0]]], "not positive"),
        ([["farkas", [-2, -3], [1, -1]]], "not positive"),
        ([["farkas", [-2, 3], [2, 1]]], "do not cancel"),
        ([["farkas", [2, -3], [1, 1]]], "no contradiction"),
        ([["farkas", [], []]], "no contradiction"),
        ([["atom", [0], [1]]], "list of 3 items"),
        ([["atom", [2], [1], 0]], "out of range"),
        ([["atom", [-1], [1], 0]], "out of range"),
        ([["atom", [0, 0], [1, -1], 0]], "listed twice"),
        ([["atom", [0, 1], [1], 0]], "list of 2 items"),
        ([["atom", [0], [0.5], 0]], "must be an integer"),
        ([["atom", [0], [1], 0.5]], "must be an integer"),
        ([["atom", [0], [0], 1], ["lemma", [], [1, 4]]], "does not exist"),
    ],
)
def test_a_broken_step_is_rejected(steps, reason):
    assert reason in checked(formula("Int", "(> x 3)", "(< x 2)"), steps).reason


@pytest.mark.parametrize(
    ("sort", "assertions", "is_valid"),
    [
        ("Real", ["(> x y)", "(< x y)"], True),
        ("Real", ["(>= x y)", "(<= x y)"], False),
        ("Real", ["(> x 0)", "(< x 1)"], False),
        ("Real", ["(>= x 0.75)", "(<= x 0.5)"], True),
        ("Real", ["(>= x 0.25)", "(<= x 0.75)"], False),
        ("Int", ["(>= x 1)", "(<= x 1)"], False),
    ],
)
def test_strict_bounds_and_rounding(sort, assertions, is_valid):
    assert checked(formula(sort, *assertions), [FARKAS, EMPTY]).valid == is_valid


def test_rounding_and_branching_hold_only_for_integers():
    for assertions in (["(= (* 2 x) 1)"], ["(= (+ x y) 1)", "(= x y)"]):
        lines = certify.solve(formula("Int", *assertions)).certificate.splitlines(keepends=True)[1:-1]
        assert checked(formula("Int", *assertions), lines)
        assert not checked(formula("Real", *assertions), lines)
    assert lines[0].startswith(b'["farkas"') and any(line.startswith(b'["atom"') for line in lines)


def test_a_sum_with_one_real_unknown_is_not_rounded():
    mixed = parse_smtlib("(declare-const x Int)(declare-const y Real)(assert (< 0 (+ x y) 1))(check-sat)")
    assert "no contradiction" in checked(mixed, [FARKAS]).reason


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"model": [[1, 1], [2, 1], [1, 2]]}, None),
        ({"model": [[0, 1], [2, 1], [1, 2]]}, "does not satisfy"),
        ({"model": [[1, 1], [2, 1], [1, 1]]}, "does not satisfy"),
        ({"model": [[2, 1], [2, 1], [1, 2]]}, "of sort Bool"),
        ({"model": [[1, 1], [3, 2], [1, 2]]}, "of sort Int"),
        ({"model": [[1, 1], [2, 1], [1, 0]]}, "not positive"),
        ({"model": [[1, 1], [2, 1], [-1, -2]]}, "not positive"),
        ({"model": [[1, 1], [2, 1], [0.5, 1]]}, "must be an integer"),
        ({"model": [[1, 1], [2, 1], [1]]}, "list of 2 items"),
        ({"model": [[1, 1], [2**5000, 1], [1, 2]]}, "past the limit"),
        ({"model": []}, "list of 3 items"),
        ({"encoding": "arithmetic-0"}, "the encoding"),
    ],
)
def test_models(change, reason):
    declared = "(declare-const p Bool)(declare-const x Int)(declare-const r Real)"
    problem = parse_smtlib(declared + "(assert (and p (> x 1 r 0)))(check-sat)")
    result = checked(problem, [], NO_MODEL | change)
    assert reason in result.reason if reason else result.shown["model"] == {"p": True, "x": 2, "r": "1/2"}
    assert not checked(problem, [EMPTY], NO_MODEL | change)


@pytest.mark.parametrize("literals", [[1, -1, 2], [1], [], [0, 1, 2], [1, 2, 3], [True, 2], None])
def test_a_false_claim_about_a_cnf_is_rejected(literals):
    assert not checked(certify.Cnf([[1], [-1, 2]]), [], {"kind": "model", "literals": literals})


def test_the_kinds_do_not_fit_each_others_problems():
    assert "does not fit" in checked(certify.Cnf([[1]]), []).reason
    assert "does not fit" in checked(formula("Int"), [], {"kind": "model", "literals": []}).reason


def test_sums_that_grow_are_refused(monkeypatch):
    wide = formula("Real", f"(> (+ (/ x {2**3000}) (/ y {3**2000})) 0)")
    assert "past the limit of 4,096 bits" in checked(wide, []).reason
    monkeypatch.setattr(encoding, "MAX_COEFFICIENTS", 3)
    assert "the sums unfold" in checked(formula("Int", "(> (+ x y) 0)"), []).reason


def outcomes(number):
    return Counter(outcome for _, outcome in islice(mutation_outcomes(), number))


def test_no_mutation_shows_anything_false():
    assert outcomes(600).keys() == {"rejected", "accepted and true"}


def test_the_mutations_would_find_a_checker_that_believes_lemmas(monkeypatch):
    def believe(own, literals, _):
        own.cnf.add(*arithmetic.integers(literals, "the literals"))

    monkeypatch.setattr(arithmetic, "_add_lemma", believe)
    assert any(outcome == "accepted and false" for _, outcome in islice(mutation_outcomes(), 3000))
