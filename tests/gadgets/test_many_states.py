"""Claims that are settled without the whole table."""

import base64
import random
import zlib
from collections import defaultdict

import pytest
from pysat.card import CardEnc
from pysat.formula import CNF, CNFPlus

import certify
from benchmarks import plain_gadgets as plain
from certify.checker.rejection import Rejection
from certify.gadgets import Gadget, check_gadget
from reductions.errors import InputError
from tests.settling import forge


@pytest.fixture
def no_tables(monkeypatch):
    for name in ("verify.table.shortcut.FEW_STATES", "search.shortcuts.FEW_STATES", "verify.table.states.MAX_LISTED"):
        monkeypatch.setattr(f"certify.{name}", 1)


def at_most(n, built, claimed, **claim):
    ports = list(range(1, n + 1))
    return Gadget(
        "sat", ports, source=CardEnc.atmost(ports, built), claim={"relation": f"sum(ports) <= {claimed}"} | claim
    )


def seeded(seed):
    """A gadget, and whether its claim holds."""
    chance = random.Random(seed)
    keys = plain.random_gadget(chance, ["sat", "coloring", "independent-set", "dominating-set"][seed % 4], 6)
    sign, costs = {"independent-set": -1, "dominating-set": 1}.get(keys["problem"], 0), defaultdict(list)
    for solution in plain.solutions_of(keys):
        costs[plain.state_of(keys, solution)].append(sign * sum(solution.values()))
    least = min(map(min, costs.values()), default=0)
    claimed = best = {state for state, own in costs.items() if least in own}
    if chance.random() < 0.4:
        claimed = best ^ {chance.choice([*costs, tuple(chance.randrange(2) for _ in keys["ports"])])}
    claim, holds = {"relation": plain.condition_for(claimed)}, claimed == best
    if chance.random() < 0.3:
        claim["count"], holds = 1, holds and all(costs[state].count(least) == 1 for state in best)
    if sign and chance.random() < 0.5:
        claim["gap"] = gap = chance.choice((1, 2))
        holds = holds and all(min(own) >= least + gap for state, own in costs.items() if state not in best)
    return Gadget(**keys, claim=claim), holds


@pytest.mark.usefixtures("no_tables")
def test_seeded_gadgets_agree_with_enumeration():
    for gadget, holds in map(seeded, range(24)):
        assert check_gadget(gadget).verdict == ("proved" if holds else "refuted"), gadget.document()


def test_a_relation_with_more_states_than_a_table_may_have():
    result = check_gadget(at_most(16, 8, 8))
    assert (result.verdict, result.otherwise, "39,203 of them" in result.scope) == ("proved", "too many to list", True)


@pytest.mark.usefixtures("no_tables")
@pytest.mark.parametrize(("built", "total", "text"), [(2, 3, "has no solution"), (4, 4, "does not allow it")])
def test_one_state_refutes_a_relation(built, total, text):
    found = check_gadget(at_most(6, built, 3)).counterexample
    assert (sum(found["ports"].values()), text in found["text"]) == (total, True)


@pytest.mark.usefixtures("no_tables")
@pytest.mark.parametrize(("relation", "verdict"), [("x1 or x2 or x3", "refuted"), ("x1 or x2", "unknown")])
def test_past_the_limit_a_sample_refutes_but_does_not_prove(relation, verdict, monkeypatch):
    monkeypatch.setattr("certify.search.shortcuts._MOST_SAMPLED", 50)
    gadget = Gadget("sat", range(1, 41), clauses=[[1, 2]], claim={"relation": relation})
    assert check_gadget(gadget).verdict == verdict


@pytest.mark.usefixtures("no_tables")
def test_two_solutions_refute_a_count_and_too_few_do():
    found = check_gadget(Gadget("sat", ["x"], clauses=[list("xabc")], claim={"count": 1})).counterexample
    assert found["solution"] != found["other_solution"]
    assert found["solution"]["x"] == found["other_solution"]["x"]
    assert "has 2 or more solutions" in found["text"]
    found = check_gadget(Gadget("sat", ["x"], clauses=[list("xabc")], claim={"count": 8})).counterexample
    assert "(x = 0) has 7 solutions" in found["text"]


@pytest.mark.usefixtures("no_tables")
def test_what_needs_the_table_is_not_proved_without_it():
    keys = {"edges": [("a", "b")], "claim": {"relation": "a != b", "value": "a != b"}}
    assert check_gadget(Gadget("max-cut", ["a", "b"], **keys)).verdict == "unknown"


def with_shortcut(change):
    def edit(cases):
        witnesses = cases["gadget"]["witnesses"]
        name = next(own for own in witnesses if own.startswith("shortcut"))
        witnesses[name] = change(witnesses[name])

    forge("out", evidence=edit)
    return certify.check("out").reason


def flipped(witness):
    raw = bytearray(zlib.decompress(base64.b64decode(witness[1][0])))
    raw[0] ^= 1
    return ["blocks", [base64.b64encode(zlib.compress(raw)).decode()]]


@pytest.mark.usefixtures("no_tables")
def test_forged_solutions_are_rejected():
    assert check_gadget(gadget := at_most(5, 2, 2), "out").verdict == "proved"
    assert certify.check(gadget, "out")
    assert "more blocks" in with_shortcut(lambda own: ["blocks", own[1] * 2])
    assert "is given no solution" in with_shortcut(flipped)
    for blocks in ([], ["AAAA"], [7], ["\xe9"], None):
        assert "missing or malformed" in with_shortcut(lambda _, blocks=blocks: ["blocks", blocks])
    assert "should refute" in with_shortcut(lambda _: ["state", [0, 0, 0, 0, 2]])


@pytest.mark.usefixtures("no_tables")
@pytest.mark.parametrize(
    ("gadget", "reason"),
    [
        (Gadget("sat", ["x", "y"], clauses=[["x", "y"]], claim={"relation": "x"}), "leaves out one of the best"),
        (Gadget("sat", ["x"], clauses=[["x", "y"]], claim={"count": 1}), "two solutions"),
        (Gadget("sat", ["x"], clauses=[["x", "y"]], claim={"count": 3}), "needs the whole table"),
    ],
)
def test_a_false_claim_is_not_proved_by_any_blocks(gadget, reason, monkeypatch):
    monkeypatch.setattr("certify.search.shortcuts.shortcut_for", lambda *_: ["blocks", []])
    with pytest.raises(Rejection, match=reason):
        check_gadget(gadget)


def test_a_pysat_formula_is_a_cnf():
    formula = CNF(from_clauses=[[1, 2], [-1]])
    formula.nv = 3
    solved = certify.solve(formula)
    assert (solved.model[:2], len(solved.model)) == ([-1, 2], 3)
    assert certify.check(formula, solved.certificate)


@pytest.mark.parametrize("problem", ["max-sat", "exactly-one", "not-all-equal"])
def test_native_cardinality_constraints_are_for_sat_alone(problem):
    with pytest.raises(InputError, match="only for sat"):
        Gadget(problem, [1], source=CNFPlus(from_string="p cnf+ 3 1\n1 2 3 >= 2\n"))


def test_native_cardinality_constraints_are_kept():
    formula = CNFPlus()
    formula.extend([[1], [2], [3]])
    formula.append([[1, 2, 3], 2], is_atmost=True)
    assert certify.solve(formula).status == "unsat"
    formula.atmosts.append([[1, 2], 1, [2, 3]])
    with pytest.raises(InputError, match="it has weights"):
        certify.solve(formula)
