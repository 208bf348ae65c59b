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
from certify.engines import hinting
from certify.engines.budget import Budget
from certify.engines.findings import Finding
from certify.engines.sat import decide
from certify.solving import certified
from certify_encodings.cnf import at_least, by_adders, by_diagram
from certify_encodings.linear import LinearSystem, Row
from certify_encodings.system_cnf import SystemCnf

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
    with pytest.raises(ValueError, match="does not follow"):
        hinting.add_hints(Cnf(formula), b"d\x03\x04\x00a\x05\x00a\x00", Budget())


def test_a_false_model_is_rejected():
    for literals in ([1], [2, -2, 1]):
        with pytest.raises(RuntimeError, match="does not satisfy"):
            certified(Cnf([[1], [2], [-2, -1]]), Finding({"kind": "model", "literals": literals}))


@pytest.mark.parametrize("native", [True, False])
def test_hinted_proofs_check(native, monkeypatch):
    if not native:
        monkeypatch.setattr(hinting, "speedups", None)
    formulas = [pigeons(5), Cnf([[1], [-1]]), Cnf([[]]), Cnf([[1, 1], [2, -2], [-1, -1]]), *[pigeons(7)] * native]
    for seed in range(60):
        chance = random.Random(seed)
        formulas.append(Cnf([[chance.choice((1, -1)) * chance.randint(1, 40) for _ in range(3)] for _ in range(175)]))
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


def models(cnf, inputs):
    with Glucose4(bootstrap_with=cnf.clauses) as solver:
        choices = product((0, 1), repeat=inputs)
        return {bits for bits in choices if solver.solve([v if bit else -v for v, bit in enumerate(bits, 1)])}


@pytest.mark.parametrize("block", [at_least, by_diagram, by_adders])
@pytest.mark.parametrize("seed", range(25))
def test_each_block_has_exactly_the_right_models(block, seed):
    chance = random.Random(seed)
    span = (-9 if block is at_least else 1, chance.choice([1, 9, 10**12]))
    terms = [(chance.randint(*span), chance.choice((v, -v))) for v in range(1, 6)]
    sums = {bits: sum(c for c, x in terms if bits[abs(x) - 1] == (x > 0)) for bits in product((0, 1), repeat=6)}
    bounds = {total + step for total in chance.sample(list(sums.values()), 4) for step in (0, 1)}
    for bound in (b for b in bounds if block is at_least or 0 < b <= max(sums.values())):
        block(cnf := Cnf(variables=6), terms, bound, [6])
        assert models(cnf, 6) == {bits for bits, total in sums.items() if total >= bound or bits[5]}


def test_a_large_constraint_falls_back_to_adders():
    weights = [random.Random(i).randrange(10**9) for i in range(40)]
    terms = list(zip(weights, range(1, 41)))
    assert not by_diagram(Cnf(variables=40), terms, sum(weights[:20]))
    at_least(cnf := Cnf(variables=40), terms, sum(weights[:20]))
    with Glucose4(bootstrap_with=cnf.clauses) as solver:
        assert [solver.solve([v if v <= n else -v for v in range(1, 41)]) for n in (19, 20)] == [False, True]


@pytest.mark.parametrize("seed", range(40))
def test_a_system_and_its_cnf_have_the_same_points(seed):
    chance = random.Random(seed)
    rows = [
        Row(range(3), chance.choices(range(-2, 4), k=3), chance.randint(-2, 3), is_equation)
        for is_equation in (seed % 2 == 0, False)
    ]
    system = LinearSystem(["a", "b", "c"], chance.choices(range(6), k=3), chance.choices(range(-2, 5), k=3), rows, 3)
    encoded = SystemCnf(system, limit := chance.randint(0, 15))
    found = models(encoded.cnf, sum(map(len, encoded.digits)))
    expected = [list(p) for p in product(range(6), repeat=3) if system.admits(p) and system.value(p) <= limit]
    assert sorted(encoded.point(v for v, bit in enumerate(bits, 1) if bit) for bits in found) == expected


def test_the_numbering_of_both_blocks_is_that_of_format_1():
    fingerprints = []
    for block in (by_diagram, by_adders):
        block(cnf := Cnf(variables=5), [(9, 1), (7, -2), (6, 3), (3, 4), (1, 5)], 13)
        fingerprints.append(cnf.fingerprint()[:16])
    assert fingerprints == ["a80bfda7df31f2b2", "f91d04eebcc2c9e4"]
