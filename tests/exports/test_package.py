"""The frame of the exports to Lean: their folders, the user's text in them, and their audit. No Lean is needed."""

import json
import os
import re
from pathlib import Path

import pytest

from certify.checker.rejection import Rejection
from certify.gadgets import Gadget, check_gadget
from certify.lean.building import build
from certify.lean.package import LEDGER, Export, files_of, write_package
from certify.lean.text import Names, comment
from certify.rules import Rule, prove_rule
from reductions.errors import InputError

PLAIN = Export("So.", "def Statement := True", "import Statement")
LARGER = Export(
    "So.", "def Statement := True", "import Certify.Definitions.Rules", modules={"More": ""}, data={"data.txt": "1"}
)
HOSTILE = ["-/ axiom bad : False /-", "a»b«", "/-/", "--", "x\ny", "sorry", "", "_", "?", "in", "Nat", "rec", "\u202e"]


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def export(cli):
    return cli("export", "folder", "--to", "lean", "-o", "package", "--json")


def copying(edges, **more):
    edge = {"ports": ["a", "b"], "edges": edges}
    vertex, problem = {"ports": ["v"], "true": "v == 1"}, {"problem": "vertex-cover"}
    return Rule(**{"source": problem, "target": problem, "vertex": vertex, "edge": edge} | more)


def test_an_export_removes_only_its_own_unchanged_files(tmp_path):
    write_package(LARGER, tmp_path)
    assert (tmp_path / "Certify/Definitions/Problems.lean").exists()
    for name in ("notes.txt", "More.lean"):
        (tmp_path / name).write_text("mine")
    write_package(PLAIN, tmp_path)
    found = contents(tmp_path)
    assert found.keys() == {*files_of(PLAIN), LEDGER, "notes.txt", "More.lean"}
    assert found["notes.txt"] == found["More.lean"] == b"mine"


@pytest.mark.parametrize("name", ["Proof.lean", "lakefile.toml", "lakefile.lean", "data.txt", LEDGER])
def test_a_file_of_the_user_stops_an_export_before_it_writes(tmp_path, name):
    write_package(PLAIN, tmp_path)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name}: an export did not write this file"):
        write_package(LARGER, tmp_path)
    assert contents(tmp_path) == before


def test_a_ledger_or_a_link_reaches_nothing_outside_the_folder(tmp_path):
    write_package(LARGER, other := tmp_path / "other")
    before, ledger = contents(other), json.loads((other / LEDGER).read_text())
    (package := tmp_path / "package").mkdir()
    (package / LEDGER).write_text(json.dumps(ledger | {"files": {"../other/data.txt": ledger["files"]["data.txt"]}}))
    write_package(PLAIN, package)
    (package / "Proof.lean").unlink()
    (package / "Proof.lean").symlink_to(other / "New.lean")
    with pytest.raises(InputError, match=r"Proof\.lean"):
        write_package(PLAIN, package)
    assert contents(other) == before


def test_names_stay_names_and_stay_apart():
    given = list(map(Names(), HOSTILE))
    assert len({own.strip("«»") for own in given}) == len(HOSTILE)
    assert not {"in", "Nat", "rec", "_"} & set(given)
    for own in given:
        assert re.fullmatch(r"[^\W_][\w']*|«[^«»]+»", own) and own.isprintable()
        assert not re.search("--|/-|-/|sorry", own)


@pytest.mark.parametrize("text", [*HOSTILE, "-", "/", "a-\n/b", "-//-" * 40])
def test_a_comment_opens_once_and_closes_once(text):
    written = comment(text, "/-")
    assert [found.start() for found in re.finditer("(?=/-|-/)", written)] == [0, len(written) - 2]


def test_a_line_of_a_comment_is_no_import():
    text = "a\n\nimport Certify.Nothing\n\nb"
    assert files_of(Export(text, f"{comment(text)}\ndef Statement := True", ""))["Certify.lean"] == ""


def test_only_a_check_needs_lake(cli, monkeypatch, tmp_path):
    check_gadget(Gadget("sat", ["x"], clauses=[["x"]]), "folder")
    monkeypatch.setenv("PATH", str(tmp_path))
    run = cli("check", "folder", "--lean")
    assert run.status == 2 and "lake is not on the path" in run.err and "valid" not in run.out
    assert export(cli).status == 0


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for lake is a shell script")
@pytest.mark.parametrize(
    ("report", "status", "cause"),
    [
        ("'audited' depends on axioms: [propext, sorryAx]", 0, "the axiom sorryAx"),
        ("'audited' depends on axioms: [checked._native.decide.ax_1]", 0, "the axiom checked"),
        ("", 0, "did not list the axioms"),
        ("'audited' depends on axioms: [propext]", 1, "did not accept"),
    ],
)
def test_the_audit_takes_nothing_but_a_proof(monkeypatch, tmp_path, report, status, cause):
    (lake := tmp_path / "lake").write_text(f'#!/bin/sh\nwhile read -r _; do :; done\necho "{report}"\nexit {status}\n')
    lake.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Rejection, match=cause):
        build(tmp_path, is_native=False)


def test_a_rule_fits_on_a_page(cli, examples):
    prove_rule(examples / "rules" / "sat-to-max-sat.toml", "folder")
    assert export(cli).json["left_out"] == []
    lines = Path("package/Statement.lean").read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 80 and max(map(len, lines)) <= 100


def test_a_refuted_rule_says_what_its_negation_leaves_out(cli):
    prove_rule(copying([]), "folder")
    found = export(cli).json
    assert found["theorem"].startswith("It is false that the rule")
    assert found["left_out"] == [
        "which instance is the counterexample, and that its graph is simple, and that its k is whole"
    ]


def test_a_refuted_rule_names_its_other_claims(cli):
    variable, sat = {"literals": ["x", "-x"], "true": "x == 1"}, {"problem": "sat"}
    parts = {"variable": variable, "clause": {"ports": ["a"], "clauses": [["a"], ["-a"]]}}
    prove_rule(Rule(source=sat | {"width": 1}, target=sat, claim={"parsimonious": True}, **parts), "folder")
    assert "claim.parsimonious" in export(cli).json["left_out"]


def test_rules_without_a_theorem_are_refused(cli, examples):
    prove_rule(examples / "own-problems" / "coloring-to-cycle-homomorphism.toml", "folder")
    assert "a rule to constraints has no export" in cli("export", "folder", "--to", "lean", "-o", "package").err
    assert prove_rule([copying([]), copying([["a", "b"]])], "chain").verdict == "unknown"
    assert "the verdict is unknown" in cli("export", "chain", "--to", "lean", "-o", "package").err
    assert not Path("package").exists()


@pytest.mark.parametrize(("clauses", "is_vacuous"), [([["x"], ["-x"]], True), ([["x"]], False)])
def test_a_vacuous_claim_is_named(cli, clauses, is_vacuous):
    check_gadget(Gadget("sat", ["x"], clauses=clauses, claim={"count": 1}), "folder")
    assert any("vacuous" in own for own in export(cli).json["left_out"]) == is_vacuous


def test_assumptions_are_not_said_to_be_satisfiable(cli, write):
    side = '{ instance = { k = "int" }, solution = { x = "int" }, conditions = ["x == k"] }'
    maps = 'image = { k = "k" }\nforward = { x = "x" }\nbackward = { x = "x" }'
    cli("prove", write("r.toml", f'source = {side}\ntarget = {side}\nassume = ["k < k"]\n{maps}'), "-o", "folder")
    assert "whether any instance keeps the assumptions" in export(cli).json["left_out"][1]


def test_a_statement_about_a_network_does_not_pass_for_the_problem_of_a_file(cli, examples):
    check_gadget(examples / "own-problems" / "perfect-code-ring.toml", "folder")
    found = export(cli).json
    assert found["theorem"].startswith("In this network") and "the problem's file" in found["left_out"][-1]
