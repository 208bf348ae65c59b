"""What the export of a certificate says, leaves out and refuses. Lean is not needed."""

import io
import json
import re

import pytest

import certify
from certify import MixedGraph
from certify.checker.certificate import CertificateReader, serialise
from certify.lean.certificates import export
from certify.lean.exports import export_of_certificate
from certify.lean.package import NoTheorem, files_of

TRIANGLE = [("a", "b", 1), ("b", "c", 1), ("c", "a", 1)]


def exported(problem, **options):
    return export_of_certificate(problem, certify.solve(problem, **options).certificate, {})


def unchecked(graph, kind="tour"):
    return export.export_of(graph, CertificateReader(io.BytesIO(serialise("", {}, {"kind": kind}, []))))


def test_the_statement_has_the_users_names_ends_and_units():
    graph = MixedGraph([("x", "in", "0.5"), ("in", "z", 1, 2)], [("z", "x", 9)], optional=[2])
    theorem = exported(graph, start="x", end="z")
    assert "[edge .x .«in» 5, windyEdge .«in» .z 10 20, notRequired (arc .z .x 90)]" in theorem.statement
    assert "IsWalk G .x .z walk ∧ Covers G walk" in theorem.statement
    assert "costOf tour = 15 ∧\n  ∀ walk, IsTour links walk → 15 ≤ costOf walk" in theorem.statement
    assert "at the cost 1.5" in theorem.says
    assert "units of 0.1." in theorem.says
    assert not theorem.is_native
    lines = files_of(theorem)["Statement.lean"].splitlines()
    assert len(lines) <= 80
    assert max(map(len, lines)) <= 100
    assert not any(own.startswith("import") for own in lines)


def test_options_that_shape_the_graph_are_left_out_by_name():
    theorem = exported(MixedGraph([(8, 9, 1), *TRIANGLE]), largest_component=True)
    assert "as read with --largest-component" in theorem.left_out[0]
    assert theorem.left_out[1].startswith("how the file was read")
    assert "numbered anew" in theorem.statement


def test_the_names_in_a_large_graph_can_be_recovered():
    names = ["-/ def x", "a  b", "line\nbreak", "/-", 'é"', 7, "7", *(f"v{i}" for i in range(100))]
    theorem = exported(MixedGraph(arcs=[(u, v, 1) for u, v in zip(names, [*names[1:], names[0]])]))
    legend = re.findall(r"^/- (\d+): (.*) -/$", theorem.modules["Graph"], re.MULTILINE)
    assert [(int(i), json.loads(name)) for i, name in legend] == list(enumerate(names))
    assert theorem.statement.startswith("import Graph\n")
    assert 'name = "Proof"\nneeds = ["data0"]' in files_of(theorem)["lakefile.toml"]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"turns": [(0, "b", 1, None)]}, "turns"),
        ({"u_turn_cost": 1}, "U-turns"),
        ({"both_sides": True}, "both sides"),
        ({"services": [{"link": 0, "passes": 2}]}, "passes"),
        ({"services": [{"link": 0, "demand": 2}]}, "demands"),
        ({"vehicles": 2}, "vehicles"),
    ],
)
def test_rules_that_the_statement_lacks_are_refused(rules, cause):
    with pytest.raises(NoTheorem, match=cause):
        unchecked(MixedGraph(TRIANGLE, **rules))


def test_an_open_end_an_unknown_field_and_another_kind_are_refused():
    with pytest.raises(NoTheorem, match="an open end"):
        exported(MixedGraph(TRIANGLE), start="a", end="any")
    graph = MixedGraph(TRIANGLE)
    with pytest.raises(NoTheorem, match="kind 'width'"):
        unchecked(graph, "width")
    graph.tolls = {0: 1}
    with pytest.raises(NoTheorem, match="tolls"):
        unchecked(graph)


def test_a_clausal_certificate_is_refused_if_no_linear_proof_is_found(monkeypatch):
    monkeypatch.setattr(export, "SECONDS_FOR_SEARCH", 0)
    with pytest.raises(NoTheorem, match="--engine lp"):
        exported(MixedGraph([("a", "b", 3)]), engine="sat")
