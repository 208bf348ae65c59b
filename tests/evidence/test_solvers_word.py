"""Two gadgets that agree at the ends of their parameter's range, and differ only inside it."""

import hashlib
import json

import pytest

from certify.checker.rejection import Rejection
from certify.claims.catalogue import CLAIMS
from certify.evidence.oracle import Oracle
from certify.evidence.sweep import examined
from certify.gadgets import PbsGadget, compare_gadgets
from certify.gadgets.verdicts import outcome_of
from certify_encodings.terms import smt_script


def documents(*ways_back):
    arcs = [[("a", "b", 0), *(("b", "a", weight) for weight in own)] for own in ways_back]
    return [PbsGadget(own, {"used": 0}, parameters={"K": {"max": 20}}) for own in arcs]


UNLIKE = documents(["K", "20 - K"], ["K", "20 - K", 7])


def test_a_forged_answer_is_no_evidence(monkeypatch):
    """The forger runs the product with a solver that never finds a model, and writes down what it says."""

    def forged(oracle, name, formula):
        oracle.records.append({"script": hashlib.sha256(smt_script(formula).encode()).hexdigest(), "unsat": ["z3"]})

    case = json.loads(json.dumps([gadget.document() for gadget in UNLIKE]))
    assert compare_gadgets(*UNLIKE).verdict == "refuted"
    with monkeypatch.context() as patch:
        patch.setattr(Oracle, "satisfy", forged)
        outcome, evidence = examined(outcome_of, case)
    assert outcome.details["verdict"] == "proved"
    with pytest.raises(Rejection):
        examined(outcome_of, case, Oracle(replay=evidence))
    # In a folder of version 1 it passes, and is labelled.
    assert examined(outcome_of, case, Oracle(replay=evidence, takes_solvers_word=True)).outcome.scripts


def test_formulas_with_products_get_no_verdict_in_a_new_folder():
    part = CLAIMS["lemma-5"].plans[0].parts(False)[1]
    assert "cannot be certified" in examined(part.examine, ("arc", True), Oracle(replay=[])).outcome.unknown
