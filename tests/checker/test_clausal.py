import json
import os
import random
import signal
from itertools import combinations, product

import pytest
from pysat.solvers import Glucose4

from certify import Cnf
from certify.checker.clausal import refute
from certify.checker.rejection import Rejection
from certify.search.engines import trimming
from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding
from certify.search.engines.sat import Solver, decide
from certify.solving import certified

FORMULA = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
PROOF = [["lemma", [1], [1, 2]], ["delete", [1, 2]], ["lemma", [], [5, 3, 4]]]


def pigeons(holes):
    rows = [[holes * pigeon + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return Cnf([*rows, *([-a, -b] for column in zip(*rows) for a, b in combinations(column, 2))])


def test_a_proof_holds_only_for_its_formula():
    assert refute(FORMULA, PROOF) is None
    with pytest.raises(Rejection, match="conflict"):
        refute([*FORMULA[:3], [-1, 2]], PROOF)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([["lemma", [1], [1, 3]]], "forces nothing"),
        ([["lemma", [1], [1]]], "do not lead to a conflict"),
        ([["lemma", [], []]], "do not lead to a conflict"),
        (PROOF[:2], "without the empty clause"),
        ([*PROOF, PROOF[2]], "goes on after"),
        ([["delete", [2]], PROOF[0]], "deleted clause"),
        ([["lemma", [1], [5]]], "does not exist"),
        ([["lemma", [1], [-1, 2]]], "does not exist"),
        ([["delete", [2, 2]]], "deleted already"),
        ([["lemma", [0], [1, 2]]], "not a literal"),
        ([["lemma", [True], [1, 2]]], "must be an integer"),
        ([["lemma", [1], [1.0, 2]]], "must be an integer"),
        ([["lemma", [1]]], "list of 2 items"),
        ([["resolve", [1]]], "no rule"),
    ],
)
def test_each_broken_step_is_rejected(steps, reason):
    with pytest.raises(Rejection, match=reason):
        refute(FORMULA, steps)


def test_deleting_a_reason_does_not_refute_a_satisfiable_formula():
    formula = [[1], [-1, 2]]
    hints = [list(choice) for size in range(4) for choice in product((1, 2, 3), repeat=size)]
    for first, second in product(hints, repeat=2):
        with pytest.raises(Rejection):
            refute(formula, [["delete", [2]], ["lemma", [-2], first], ["lemma", [], second]])


@pytest.mark.parametrize("native", [True, False])
def test_a_proof_that_is_cut_short_is_no_proof(native, monkeypatch):
    if not native:
        monkeypatch.setattr(trimming, "speedups", None)
    with Solver(cnf := pigeons(4), Budget(), with_proof=True) as solver:
        assert solver.solve() is False
        proof = solver.binary_proof()
    with pytest.raises(ValueError, match="empty clause"):
        trimming.trimmed(cnf.clauses, proof[: len(proof) // 2], Budget())


def test_a_repeated_literal_counts_once():
    assert refute([[1, 1], [-1, 2, 2, -1], [-2]], [["lemma", [], [1, 2, 3]]]) is None
    with pytest.raises(Rejection, match="forces nothing"):
        refute([[1, -1], [-1]], [["lemma", [], [1, 2]]])


def test_a_false_model_is_rejected():
    for literals in ([1], [2, -2, 1]):
        with pytest.raises(RuntimeError, match="does not satisfy"):
            certified(Cnf([[1], [2], [-2, -1]]), Finding({"kind": "model", "literals": literals}))


@pytest.mark.parametrize("native", [True, False])
def test_hinted_proofs_check(native, monkeypatch):
    if not native:
        monkeypatch.setattr(trimming, "speedups", None)
    formulas = [pigeons(5), Cnf([[1], [-1]]), Cnf([[]]), Cnf([[1, 1], [2, -2], [-1, -1]]), *[pigeons(7)] * native]
    for seed in range(60):
        chance = random.Random(seed)
        formulas.append(Cnf([[chance.choice((1, -1)) * chance.randint(1, 40) for _ in range(3)] for _ in range(175)]))
    for seed in range(200):  # the solver simplifies such clauses as it reads them
        chance = random.Random(seed)
        sizes = chance.choices((1, 2, 3, 4), (1, 4, 4, 2), k=30)
        formulas.append(Cnf([[chance.choice((1, -1)) * chance.randint(1, 9) for _ in range(size)] for size in sizes]))
    answers = set()
    for cnf in formulas:
        model, proof = decide(cnf, Budget())
        with Glucose4(bootstrap_with=cnf.clauses) as other:
            assert other.solve() == (proof is None)
        assert (
            cnf.satisfied_by(model)
            if proof is None
            else refute(cnf.clauses, map(json.loads, proof.splitlines())) is None
        )
        answers.add(proof is None)
    assert answers == {True, False}


def test_a_sat_call_ends_at_a_time_limit_and_at_ctrl_c(monkeypatch):
    assert decide(pigeons(20), Budget(0.2)) == (None, None)
    monkeypatch.setattr(Budget, "report", lambda *_: os.kill(os.getpid(), signal.SIGINT))
    budget = Budget()
    with budget.catching_interrupts():
        assert decide(pigeons(20), budget) == (None, None)
