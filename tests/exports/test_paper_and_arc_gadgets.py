"""What the exports of claims and of gadgets for MCPP and PBS say, leave out and refuse. No Lean is needed."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from certify.gadgets import PbsGadget, PostmanGadget, check_gadget
from certify.lean.arcs import branching
from certify.lean.package import Export, NoTheorem
from certify.lean.paper.conjunction import conjunction
from certify.lean.paper.export import export_of


def export(cli, folder="folder"):
    return cli("export", folder, "--to", "lean", "-o", "package")


def statement():
    return Path("package/Statement.lean").read_text(encoding="utf-8")


def test_claims_without_a_theorem_are_named(cli):
    cli("claims", "lemma-1", "theorem-1", "remark-gadget-size", "--jobs", 1, "-o", "folder")
    assert "left out: the claims theorem-1 (cited), remark-gadget-size (refuted)" in export(cli).out
    assert "def Statement : Prop := ¬ Lemma1\n\nend lemma_1" in statement()
    cli("claims", "theorem-1", "--jobs", 1, "-o", "cited")
    assert "none of these claims has a theorem" in export(cli, "cited").err


def test_a_conjunction_keeps_the_modules_of_its_parts_apart():
    part = Export("So.", "def Statement := True", "import Data\nimport Certify.X\n", ["a"], modules={"Data": "def x"})
    whole = conjunction("Both.", {"lemma-1": part, "lemma-2": part})
    assert whole.modules["Lemma2Proof"].startswith("import Lemma2Data\nimport Certify.X\n\nnamespace lemma_2")
    assert whole.left_out == ["of lemma-1, a", "of lemma-2, a"]


@pytest.mark.parametrize("name", ["negative-arc", "checksum"])
def test_statements_are_short(cli, examples, name):
    check_gadget(examples / "gadgets" / f"{name}.toml", "folder")
    assert export(cli).status == 0
    lines = statement().splitlines()
    assert len(lines) <= 80 and max(map(len, lines)) <= 100


def test_names_hide_nothing(cli):
    arcs = [(1, "1", "covers"), ("1", "-/ sorry", 1), ("-/ sorry", 1, 1)]
    check_gadget(PostmanGadget([1], arcs, parameters={"covers": {}}, claim={"otherwise": "covers"}), "folder")
    export(cli)
    assert "| «1» | «1'» |" in statement() and "covers' ≤ cost" in statement() and "sorry" not in statement()


def test_refusals(cli, examples, monkeypatch):
    check_gadget(PbsGadget([(0, 0)], [0]), "no-claim")
    assert "has no claim" in export(cli, "no-claim").err
    check_gadget(examples / "gadgets/double-arc.toml", "folder")
    monkeypatch.setattr(branching, "MAX_WORK", 50)
    assert "over 50 rows" in export(cli).err
    assert not Path("package").exists()


def test_theorem_2_is_among_the_claims_with_a_theorem():
    result = SimpleNamespace(claim=SimpleNamespace(id="theorem-2-equivalence"), verdict="proved")
    without_its_proof = Path(__file__).parents[1] / "fixtures" / "v3" / "claims"
    with pytest.raises(NoTheorem, match="no complete proof of theorem-2-equivalence"):
        export_of(SimpleNamespace(finding=SimpleNamespace(results=[result])), without_its_proof)
