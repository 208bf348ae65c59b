"""What the export of a family says, leaves out and refuses. Lean is not needed."""

from pathlib import Path

import pytest

from certify.folders import check_folder
from certify.gadgets import Family, check_gadget, read_gadget
from certify.lean.exports import export_of_folder
from certify.lean.families import cases, rows
from certify.lean.package import NoTheorem, files_of

EXAMPLES = Path(__file__).parents[2] / "examples" / "families"
PARITY = {"relation": "(x == y) == (n % 2 == 1)"}


def exported(family, folder):
    check_gadget(family, folder)
    return export_of_folder(check_folder(folder), folder)


def path(claim, middle="z", **more):
    step = {"edges": [["y", middle]], "moves": {"y": middle}}
    return Family("coloring", ["x", "y"], colors=2, edges=[["x", "y"]], step=step, claim=claim, **more)


def test_a_refutation_names_its_member_and_what_it_leaves_out(tmp_path):
    theorem = exported(read_gadget(EXAMPLES / "tug-of-war.toml"), tmp_path)
    assert "is false" in theorem.says and "40" not in theorem.says + theorem.statement.split("def Claim")[1]
    assert theorem.left_out == [
        "that it fails at a member with n = 40",
        "that no member with fewer steps breaks the claim",
    ]
    lines = files_of(theorem)["Statement.lean"].splitlines()
    assert lines[-1] == "def Statement : Prop := ¬ Claim"
    assert len(lines) <= 80
    assert max(map(len, lines)) <= 100


def test_the_statement_does_not_depend_on_the_invariant(tmp_path):
    found, given = path(PARITY), path(PARITY, invariant={"possible": "(x + y + n) % 2 == 1"})
    assert exported(found, tmp_path / "found").statement == exported(given, tmp_path / "given").statement


@pytest.mark.parametrize(("name", "written"), [("G", "G'"), ("fun", "«fun»"), ("a -/ b", "«a ? b»")])
def test_a_name_stays_a_name(name, written, tmp_path):
    assert f"edges := [(G.y, {written})] ++ G.edges" in exported(path(PARITY, name), tmp_path).statement


def test_an_unknown_verdict_has_no_theorem(tmp_path):
    with pytest.raises(NoTheorem, match="the verdict is unknown"):
        exported(path(PARITY, invariant={"possible": "true"}), tmp_path)


def test_a_problem_of_ones_own_has_no_theorem(tmp_path):
    step = {"domains": {"z": 2}, "conditions": ["z == x"], "moves": {"x": "z"}}
    family = Family("constraints", ["x"], domains={"x": 2}, conditions=["x == 1"], step=step, claim={"relation": "x"})
    with pytest.raises(NoTheorem, match="problem constraints"):
        exported(family, tmp_path)


@pytest.mark.parametrize(("module", "limit", "cause"), [(rows, "MAX_WORK", "too wide"), (cases, "MAX_CASES", "cases")])
def test_too_much_work_for_lean_is_refused(module, limit, cause, monkeypatch, tmp_path):
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(NoTheorem, match=cause):
        exported(path(PARITY), tmp_path)
