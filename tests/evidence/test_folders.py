"""Folders of today: what they depend on, what they say, and what a run may do to the files around it."""

import html
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import z3

import certify
import outside
from certify.gadgets import Gadget, check_gadget, read_gadget
from certify.synthesis import synthesize
from settling import forge, lines_of, write_lines

ROOT = Path(__file__).parents[2]
FIXTURES, EXAMPLES = ROOT / "tests" / "fixtures", ROOT / "examples"
DIAMOND, XOR = EXAMPLES / "gadgets" / "coloring.toml", EXAMPLES / "wanted" / "xor-qubo.toml"


def test_folders_outlive_the_style_the_wording_and_the_searches():
    """In a copy of the product, every sentence of the reports is changed, and each search goes another way."""
    for name in ("certify", "reductions", "encodings"):
        shutil.copytree(ROOT / name, name, ignore=shutil.ignore_patterns("__pycache__"))
    for path in Path("certify/reports").rglob("*.py"):
        path.write_text(
            re.sub(r"\b([Tt]he|[Aa]) (?=[a-z{])(?!(in|if|is|and|or|for|else)\b)", r"\1 said ", path.read_text())
        )
    with open("certify/reports/page.css", "a") as style:
        style.write("/* changed */")
    for name, old, new in (
        ("prover", "(too_low + reached) // 2", "reached - 1"),
        ("prover", "for point in islice(found, most)]", "for point in islice(found, most)][::-1]"),
        (
            "counterexamples",
            "in small_instances(rule.source):",
            "in list(islice(small_instances(rule.source), 99))[::-1]:",
        ),
        ("invariants", "600, 30, 300_000", "300, 200, 1"),
    ):
        path = Path(f"certify/search/{name}.py")
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
    folders = [str(own.parent) for own in FIXTURES.glob("v*/*/manifest.json") if "interrupted" not in str(own)]
    kinds = {json.loads(Path(own, "manifest.json").read_text())["kind"] for own in folders}
    assert kinds >= {"gadget", "rule", "synthesis", "claims"}
    code = (
        f"import certify; print([(own, r.reason) for own in {folders} if not (r := "
        "certify.check(own))], certify.__file__)"
    )
    shown = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path[:0] = ['.', 'encodings']; {code}"], capture_output=True, text=True
    )
    assert shown.stdout.startswith(f"[] {Path.cwd()}"), shown


@pytest.mark.parametrize(
    ("command", "source", "old", "new"),
    [
        ("gadget", DIAMOND, "colors = 3", "colors = 4"),
        ("gadget", EXAMPLES / "families" / "wire.toml", "n + 1", "n + 2"),
        ("gadget", EXAMPLES / "gadgets" / "zero-arc.toml", "4*M+2", "4*M+1"),
        ("prove", EXAMPLES / "rules" / "max-cut-to-qubo.toml", "-1", "-2"),
        ("synthesize", XOR, '"inner"', '"inner"\ninner = 5'),
    ],
)
def test_a_folder_is_held_against_a_file(command, source, old, new, cli, write):
    assert cli(command, source, "-o", "out").status == 0
    assert cli("check", write("same.toml", "# as it was sent\n" + source.read_text()), "out").status == 0
    assert certify.check(source, "out").shown["verdict"] == "proved"
    assert old in source.read_text()
    other = cli("check", write("other.toml", source.read_text().replace(old, new)), "out")
    assert (other.status, "it is about something else" in other.out) == (1, True)
    assert cli("check", EXAMPLES / "gadgets" / "sat.toml", "out").status == 1
    assert cli("check", "missing.toml", "out").status == 2


def test_a_folder_is_held_against_an_object_a_graph_file_and_an_open_rule(cli, write):
    check_gadget(DIAMOND, "out")
    assert certify.check(read_gadget(DIAMOND), "out")
    assert not certify.check(Gadget("coloring", ["x", "y"], colors=3, edges=[]), "out")
    cli("gadget", write("a.col", "p edge 2 1\ne 1 2\n"), "--problem", "max-cut", "--ports", "1", "-o", "cut")
    assert certify.check("a.col", "cut") and not certify.check(write("b.col", "p edge 3 1\ne 1 3\n"), "cut")
    wanted, stored = EXAMPLES / "wanted" / "sat-to-coloring.toml", FIXTURES / "v2" / "open-rule"
    assert certify.check(wanted, stored)
    assert not certify.check(write("c.toml", wanted.read_text().replace('"inner"', '"inner", degree = 9')), stored)


HIDDEN = [
    ('problem = "sat"\nports = ["x"]\nclauses = [["x", "a"]]\nfixed = { a = 0 }', ["fixed", "a = 0"]),
    ('problem = "coloring"\nports = ["x"]\nedges = [["x", "a"]]\ncolors = 7', ["7 colours"]),
    (
        'problem = "constraints"\nports = ["x"]\ndomains = { x = 6 }\nconditions = ["x % 3 == 1"]',
        ["x % 3 == 1", "0 to 5"],
    ),
    ('problem = "max-cut"\nports = ["x"]\nedges = [["x", "a", "M"]]\nparameters.M = { min = 17 }', ["M >= 17"]),
]


@pytest.mark.parametrize(("text", "facts"), HIDDEN)
def test_a_page_and_a_drawing_show_all_of_the_statement(text, facts, cli, write):
    cli("gadget", write("a.toml", text), "-o", "out")
    for name in ("report.html", "theorem.tex", "gadget.svg", "gadget.tikz"):
        shown = re.sub(r"(?m)^%.*|\\texttt|[{}$]", "", Path("out", name).read_text())
        shown = shown.replace("&gt;", ">").replace(r"\textgreater", ">").replace(r"\%", "%").replace(r"\geq", ">=")
        assert all((fact.replace("==", "=") if name == "gadget.tikz" else fact) in shown for fact in facts), name


def test_a_page_opens_with_its_theorem(cli):
    cli("prove", EXAMPLES / "rules" / "sat-to-independent-set.toml", "-o", "out")
    opening = re.sub("<.*?>", "", Path("out/report.html").read_text().partition("</h1>")[2])
    assert opening.strip().startswith(
        "proved Theorem. For every formula with n variables and m clauses of 3 literals each, the "
        "formula has a satisfying "
        "assignment if and only if its image under the rule below has an independent set of value at least n + m."
    )
    assert f"certify {certify.__version__}" in opening and "certify check" in opening and r"\begin{theorem}" in opening


def test_a_check_prints_a_long_statement_whole_and_lists_other_files(cli):
    check_gadget(Gadget("sat", ["x"], clauses=[["x", f"name{i}"] for i in range(900)], fixed={"x": 0}), "out")
    Path("out/mine.json").write_text("{}")
    result = cli("check", "out")
    assert all(text in result.out for text in ("name899", '"x" = 0', "mine.json", "table.tex"))


def test_a_report_is_written_again_from_the_evidence(cli):
    cli("gadget", DIAMOND, "-o", "out")
    page = Path("out/report.html").read_text()
    Path("out/report.html").write_text("my own words")
    Path("out/gadget.svg").unlink()
    assert (cli("check", "out").status, cli("report", "out").status, cli("check", "out").status) == (1, 0, 0)
    assert (Path("out/report.html").read_text(), Path("out/report.html.edited").read_text()) == (page, "my own words")
    assert Path("out/gadget.svg").exists()
    Path("out/evidence.jsonl").write_text("")
    assert cli("report", "out").status == 1


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_gadget_that_was_found_is_not_lost(cli):
    cli("synthesize", XOR, "-o", "out")
    before = contents("out")
    assert cli("gadget", "out/gadget.toml", "-o", "out").status == 2
    assert cli("synthesize", XOR, "--known", "out/gadget.toml", "-o", "out").status == 2
    with pytest.raises(certify.InputError, match="would be lost"):
        check_gadget(read_gadget("out/gadget.toml"), "out")
    assert contents("out") == before


@pytest.mark.parametrize("name", ["gadget.tikz", "counterexample.svg", "unfinished.jsonl"])
def test_a_run_does_not_replace_what_someone_else_wrote(name, cli):
    cli("gadget", DIAMOND, "-o", "out")
    Path("out", name).write_text("mine")
    before, result = contents("out"), cli("gadget", EXAMPLES / "gadgets" / "coloring-draft.toml", "-o", "out")
    assert (result.status, name in result.err, contents("out")) == (2, True, before)


def test_a_run_removes_only_its_own_files_even_if_the_manifest_lists_others(cli):
    cli("gadget", EXAMPLES / "gadgets" / "coloring-draft.toml", "-o", "out")
    shutil.copy(DIAMOND, "out/gadget.toml")
    Path("out/notes.txt").write_text("mine")
    manifest = json.loads(Path("out/manifest.json").read_text())
    Path("out/manifest.json").write_text(json.dumps(manifest | {"files": manifest["files"] | {"notes.txt": ""}}))
    assert cli("gadget", "out/gadget.toml", "-o", "out").status == 0
    assert cli("check", "out", "--json").json["unchecked"] == ["gadget.toml", "notes.txt"]


def test_a_search_goes_on_from_a_folder_of_version_2(cli, write, monkeypatch):
    folder = shutil.copytree(FIXTURES / "v2" / "synthesis", Path("out"))
    wanted = json.loads((folder / "manifest.json").read_text())["wanted"]
    monkeypatch.setattr("certify.search.synthesis.running.attempt", None)
    assert synthesize(wanted, folder).verdict == "proved"
    assert certify.check(folder).shown["unchecked"] == []


@pytest.mark.parametrize("name", ["family", "rule", "synthesis", "claims", "open-rule", "postman", "alpha"])
def test_every_kind_of_folder_exports(name, cli):
    written = list(
        map(Path, cli("export", FIXTURES / "v2" / name, "--to", "lrat", "-o", "out", "--json").json["proofs"])
    )
    written += map(Path, cli("export", FIXTURES / "v2" / name, "--to", "smt2", "-o", "whole", "--json").json["proofs"])
    assert written or name == "claims"
    for path in written:
        if path.suffix == ".lrat":
            assert outside.check_lrat(path.with_suffix(".cnf").read_text(), path.read_text())
        elif path.suffix == ".vipr":
            assert outside.check_vipr(path.read_text())
        else:
            (solver := z3.Solver()).from_string(path.read_text())
            assert solver.check() == z3.unsat


@pytest.mark.parametrize(
    "text",
    [
        'problem = "pbs"\narcs = [[0, 1], [1, 0], [0, 1, 5]]\ninputs = {{ {}, {} }}'.format,
        'problem = "constraints"\ndomains = {{ {}, {} }}\nconditions = ["variables[0] == 1"]'.format,
    ],
)
def test_the_order_of_ports_and_of_domains_is_part_of_a_statement(text, cli, write):
    cli("gadget", write("a.toml", text("a = 1", "b = 2")), "-o", "out")
    assert cli("check", "a.toml", "out").status == 0
    assert "about something else" in cli("check", write("b.toml", text("b = 2", "a = 1")), "out").out
    assert cli("check", "missing.col", "out").status == 2


@pytest.mark.parametrize(
    ("name", "change", "status"),
    [
        ("family", lambda own: own["gadgets"][0]["step"][0].pop("counter"), 0),
        ("counted", lambda own: own["gadgets"][0].update(claim=None), 0),
        ("rule", lambda own: own["rules"][0].pop("claim"), 0),
        ("alpha", lambda own: own["wanted"].update(problem={}), 1),
        ("alpha", lambda own: own["wanted"].update({"inner = 99 #": []}), 1),
    ],
)
def test_a_statement_in_another_form_is_reported_or_rejected(name, change, status, cli):
    forge(shutil.copytree(FIXTURES / "v3" / name, "out"), lambda manifest: change(manifest["statement"]))
    assert (cli("check", "out").status, cli("report", "out").status) == (status, status)


@pytest.mark.parametrize(("old", "new"), [("[shared]", "# mine\n[shared]"), ('"yes"', '"so"')])
def test_what_was_edited_in_a_folder_of_version_2_is_kept(old, new, cli):
    path = shutil.copytree(FIXTURES / "v2" / "open-rule", Path("out")) / "rule.toml"
    path.write_text(mine := path.read_text().replace(old, new))
    assert cli("synthesize", EXAMPLES / "wanted" / "sat-to-coloring.toml", "-o", "out").status == 2
    assert (cli("report", "out").status, cli("report", "out").status) == (0, 0)
    assert {own.name: own.read_text() for own in Path("out").glob("*.edited*")} == {"rule.toml.edited": mine}


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        (['problem = "sat"\nports = ["x"]\nclauses = [["x"]]\nclaim.relation = "x # or\\n< 1"'], "if x < 1."),
        (
            [f'problem = "independent-set"\nports = ["x"]\nedges = [["x", "{end}"]]' for end in "ab"],
            "also counts the solutions that give some ports lower values",
        ),
        ([(EXAMPLES / "gadgets" / "permanent.toml").read_text()] * 2, "differ by one factor"),
    ],
)
def test_a_theorem_says_what_was_verified(texts, said, cli, write):
    cli("gadget", *(write(f"{i}.toml", text) for i, text in enumerate(texts)), "-o", "out")
    assert said in html.unescape(re.sub("<.*?>", "", Path("out/report.html").read_text()))


def test_a_refuted_rule_is_one_statement_with_its_claims(cli, write):
    text = (EXAMPLES / "rules" / "sat-to-independent-set.toml").read_text()
    assert cli("prove", write("a.toml", f"{text}\n[claim]\ngap = 2"), "-o", "out").status == 1
    assert "n + m}; and if every assignment" in Path("out/theorem.tex").read_text()


def test_the_drawing_of_a_family_names_its_ports(cli):
    cli("gadget", EXAMPLES / "families" / "parity.toml", "-o", "out")
    drawing = Path("out/gadget.svg").read_text()
    assert all(text in drawing for text in ("q_2 is the port p", "b_1 is the port bits[0]", "negated"))


def test_a_comparison_that_version_2_stopped_still_checks():
    """It had listed some states of the first gadget, and none of the second."""
    folder = shutil.copytree(FIXTURES / "v2" / "comparison", Path("out"))
    manifest, (header, case, end) = (
        json.loads((folder / "manifest.json").read_text()),
        lines_of(folder / "gadget.jsonl"),
    )
    details = {"verdict": "unknown", "scope": "stopped by the time limit or Ctrl-C"}
    case |= {"outcome": {"details": details}, "evidence": [case["evidence"][0][:1], "", [], ""]}
    write_lines(folder / "gadget.jsonl", [header, case, end])
    manifest["result"] = details | {"rests_on": "certificate", "states": []}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert certify.check(folder).shown["verdict"] == "unknown"
