"""What the export of a gadget says and refuses. That it builds is tested in tests/lean."""

import re
from itertools import combinations, pairwise
from pathlib import Path

import pytest

from certify.folders import check_folder
from certify.gadgets import Gadget, Problem, check_gadget, compare_gadgets
from certify.lean.exports import export_of_folder
from certify.lean.gadgets.effort import counted, plan_for
from certify.lean.package import NoTheorem, files_of


def exported(*gadgets, **flags):
    (check_gadget if len(gadgets) == 1 else compare_gadgets)(*gadgets, "evidence", **flags)
    return export_of_folder(check_folder("evidence"), Path("evidence"))


class Loose(Problem):
    name, keys = "loose", ()

    def build(self, data, network):
        network.require_any([network.variable("x").true, network.helper().true])


def test_the_statement_has_the_claim_and_not_the_table(examples):
    export = exported(examples / "gadgets" / "coloring.toml", count=True)
    assert "abbrev relation (x y : Int) : Prop := x = y" in export.statement
    assert "table" not in export.statement
    assert export.left_out == ["claim.planar", "the numbers of solutions in the table"]


def test_a_comparison_fits_on_a_page():
    edges = [["u", "a"], ["a", "b"], ["b", "c"], ["c", "v"]]
    export = exported(*(Gadget("dominating-set", ["u", "v"], edges=own) for own in (edges, [["u", "v"]])))
    lines = files_of(export)["Statement.lean"].splitlines()
    assert len(lines) <= 80
    assert max(map(len, lines)) <= 100


def test_a_refuted_claim_that_is_left_out_gives_no_theorem():
    with pytest.raises(NoTheorem, match=r"claim\.planar"):
        exported(Gadget("coloring", [], colors=2, edges=[["a", "b"]], claim={"relation": True, "planar": False}))


def test_a_count_is_left_out_if_helpers_would_count_too():
    export = exported(Gadget(Loose, ["x"], claim={"relation": True, "count": 1}))
    assert export.left_out == ["claim.count"]
    assert "network" in export.says


def test_names_stay_names():
    names = ["-/ axiom bad : False /-", "sorry", "a»b\nunsafe"]
    export = exported(Gadget("max-cut", names[:2], edges=list(combinations(names, 2)), claim={"gap": 0}))
    assert not re.search(r"axiom|sorry|unsafe", re.sub("«[^«»\n]*»", "", export.statement + export.proof))


def test_the_order_keeps_a_shuffled_path_narrow():
    path = [(7 * i) % 31 for i in range(31)]
    factors = [counted([(u, (0, 1)), (v, (0, 1))], bool) for u, v in pairwise(path)]
    assert plan_for([2] * 31, factors, [], []).widest == 2
