import json
import shutil
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest

import planted
from certify.claims import changes, hardness
from certify.claims.claim import Claim, Part, implication
from certify.claims.run import CLAIMS, Settled
from certify.cli import main
from certify.evidence.outcome import Outcome
from certify.evidence.sweep import examined, sweep
from certify_encodings.terms import ascending, variables

REFUTED = {"lemma-1", "lemma-8", "lemma-8-paper-gadgets", "remark-gadget-size", "remark-closing-bound"}
QUICK = ["lemma-1", "theorem-1", "mcpp-gadgets", "lemma-2", "lemma-8", "remark-gadget-size"]


def sample(part, size=40):
    cases = list(part.cases())
    return cases[:: max(1, len(cases) // size)]


@pytest.mark.parametrize("name", CLAIMS)
def test_each_claim_on_a_sample_of_its_cases(name):
    claim = CLAIMS[name]
    parts = [
        (part, sweep(part.examine, sample(part, 400 if name in REFUTED else 40)))
        for part in (claim.parts(False) if claim.parts else [])
    ]
    expected = (
        "cited"
        if name == "theorem-1"
        else "refuted"
        if name in REFUTED
        else "proved"
        if claim.all_sizes
        else "verified"
    )
    assert Settled(claim, parts).verdict == expected


def test_the_thorough_scope_has_every_labelled_graph():
    graphs = CLAIMS["theorem-2"].parts(True)[-1].cases()
    assert sum(len(graph.vertices) == 6 for graph in graphs) == 4096


@pytest.mark.parametrize(
    ("name", "part", "plant"),
    [
        ("proposition-1", 0, planted.duplication_left_open),
        ("proposition-1", 1, planted.duplication_left_open),
        ("proposition-1", 1, planted.checksum_with_a_dropped_arc),
        ("lemma-1-corrected", 0, planted.join_without_its_double_arc),
        ("lemma-1-uses", 1, planted.duplication_left_open),
        ("theorem-2", 2, planted.equal_edge_numbers),
        ("mcpp-gadgets", 0, planted.heavy_arc_dropped),
        ("mcpp-gadgets", 0, planted.standard_arc_made_heavy),
        ("mcpp-gadgets", 0, planted.states_swapped),
        ("theorem-3", 0, planted.m_too_small),
        ("theorem-3", 1, planted.threshold_off_by_one),
        ("lemma-2", 0, planted.pairs_not_enforced),
        ("lemma-3", 0, planted.pieces_left_unbalanced),
        ("theorem-4", 0, planted.double_arcs_counted_once),
        ("lemma-4", 0, planted.first_tour_never_returns),
        ("lemma-5", 0, planted.forbidden_pair_missing),
        ("lemma-5", 1, planted.forbidden_pair_missing),
        ("lemma-5", 1, planted.turning_round_costs_one),
        ("lemma-6", 0, planted.forbidden_pair_missing),
        ("theorem-5", 0, planted.double_arcs_counted_once),
        ("lemma-7", 0, planted.gadgets_glued_into_a_clique),
        ("remark-pbs-gadget-widths", 0, planted.duplication_left_open),
        ("remark-gadget-size-corrected", 0, planted.standard_arc_made_heavy),
    ],
)
def test_a_damaged_construction_gives_a_counterexample(name, part, plant, monkeypatch):
    plant(monkeypatch)
    part = CLAIMS[name].parts(False)[part]
    assert any(examined(part.examine, case)[0].failure for case in part.cases())


def test_false_width_bounds_give_counterexamples(monkeypatch):
    monkeypatch.setattr(
        "certify.claims.pathwidths._replaced", lambda *_: [[(u, v) for u in "abcdefgh" for v in "abcdefgh"]]
    )
    monkeypatch.setattr("certify.claims.remarks._expanded", lambda *_: [(u, v) for u in range(7) for v in range(u)])
    for name in ("lemma-8-corrected", "remark-mcpp-gadget-widths"):
        (part,) = CLAIMS[name].parts(False)
        assert sweep(part.examine, islice(part.cases(), 1)).failures == 1


def theorem_2():
    return hardness.theorem_2_test(), CLAIMS["theorem-2"].parts(False)[2].cases()


def theorem_3():
    return hardness.theorem_3_test(False), hardness.of_theorem_form(3, 3)


def lemma_6():
    return changes.lemma_6_test(), changes.graphs_with_tours(3, 2, (1,))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("plant", "setting", "most_links"),
    [
        (planted.equal_edge_numbers, theorem_2, 6),
        (planted.checksum_with_a_dropped_arc, theorem_2, 1),
        (planted.choice_that_is_a_duplication, theorem_2, 1),
        (planted.duplication_left_open, theorem_2, 0),
        (planted.bags_that_keep_everything, theorem_2, 4),
        (planted.heavy_arc_dropped, theorem_3, 2),
        (planted.standard_arc_made_heavy, theorem_3, 1),
        (planted.edge_made_an_arc, theorem_3, 5),
        (planted.states_swapped, theorem_3, 2),
        (planted.m_too_small, theorem_3, 1),
        (planted.threshold_off_by_one, theorem_3, 1),
        (planted.forbidden_pair_missing, lemma_6, 1),
        (planted.last_pass_removable, lemma_6, 2),
        (planted.turning_round_costs_one, lemma_6, 3),
    ],
)
def test_planted_faults_are_caught_with_a_minimal_counterexample(plant, setting, most_links):
    with pytest.MonkeyPatch.context() as patch:
        plant(patch)
        test, cases = setting()
        found = test.run(cases).counterexample
        with pytest.raises(AssertionError):
            test.replay(found.path)
        assert all(found.kind not in examined(test._examine, less)[0].tags for less in test.smaller(found.instance))
    graph = found.instance[0] if isinstance(found.instance, tuple) else found.instance
    assert len(next(getattr(graph, name) for name in ("links", "arcs", "edges") if hasattr(graph, name))) <= most_links
    setting()[0].replay(found.path)


def test_nothing_holds_vacuously():
    (x,) = variables("x")
    parts = [
        Part("", lambda: [0], lambda _: Outcome(failure=implication("empty", ascending(1, x, 0), ascending(x, 0)))),
        Part("", lambda: [0], lambda _: Outcome(["yes"]), ["yes", "no"]),
        Part("", list, lambda _: Outcome()),
    ]
    assert {Settled(Claim("c", "", list, True), [(p, sweep(p.examine, p.cases()))]).verdict for p in parts} == {
        "unknown"
    }


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("claims") / "evidence"
    assert main(["claims", *QUICK, "-o", str(folder), "--jobs", "2"]) == 0
    return folder


@pytest.fixture
def evidence(written, monkeypatch):
    monkeypatch.setattr("certify.cli.check_folder.cores", lambda: 1)
    return Path(shutil.copytree(written, "evidence"))


def test_a_folder_replays_without_a_solver(evidence):
    blocked = ["numpy", "scipy", "highspy", "pysat", "z3", "cvc5", "networkx"]
    code = (
        f"import sys; sys.modules.update(dict.fromkeys({blocked})); import certify.workers as w; w.cores = lambda: 1\n"
    )
    code += "from certify.cli import main; sys.exit(main(['check', 'evidence', '--json']))"
    result = json.loads(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)
    claims = {claim["id"]: claim for claim in result["claims"]}
    assert [claim["verdict"] for claim in claims.values()] == [
        "refuted",
        "cited",
        "proved",
        "verified",
        "refuted",
        "refuted",
    ]
    assert "37 vertices and pathwidth 4" in claims["lemma-8"]["counterexamples"][1]
    assert result["rests_on_solver"] == sorted(
        (file.name for file in evidence.glob("*.smt2")), key=result["rests_on_solver"].index
    )
    assert ["z3", "cvc5"] in claims["mcpp-gadgets"]["parts"][2]["unsatisfiable"].values()
    assert (evidence / "report.html").read_text().count("<svg") >= 15


def in_order(lines):
    return [lines[0], *sorted(lines[1:-1], key=lambda line: line["case"]), lines[-1]]


def swap(lines, key):
    lines[1][key], lines[2][key] = lines[2][key], lines[1][key]


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("lemma-2.1", lambda lines: lines.pop(5), "case 4 is missing"),
        ("lemma-2.1", lambda lines: lines.pop(), "truncated"),
        ("lemma-2.1", lambda lines: lines.insert(1, lines[1]), "no case number of its own"),
        ("lemma-2.1", lambda lines: lines.insert(1, lines[1] | {"case": 9999}), "not among the cases"),
        ("lemma-2.1", lambda lines: swap(lines, "case"), "for another case"),
        ("mcpp-gadgets.1", lambda lines: swap(lines, "evidence"), "another problem"),
        ("mcpp-gadgets.3", lambda lines: swap(lines, "evidence"), "another formula"),
        ("mcpp-gadgets.3", lambda lines: lines[1]["evidence"][0].update(model=[0] * 5), "does not satisfy"),
        ("lemma-8.1", lambda lines: lines[1]["evidence"].pop(), "certificate is missing"),
        ("lemma-8.1", lambda lines: lines[1]["evidence"].append(""), "more certificates"),
        ("lemma-8.1", lambda lines: lines[1]["outcome"].pop("failure"), "recorded outcome"),
    ],
)
def test_a_tampered_journal_is_rejected(evidence, cli, name, change, reason):
    journal = evidence / f"{name}.jsonl"
    lines = in_order([json.loads(line) for line in journal.read_text().splitlines()])
    change(lines)
    journal.write_text("".join(json.dumps(line) + "\n" for line in lines))
    result = cli("check", evidence, "--json")
    assert result.status == 1
    assert reason in result.json["reason"]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("manifest.json", '"refuted"', '"proved"'),
        ("manifest.json", '"thorough": false', '"thorough": true'),
        ("manifest.json", '"id": "lemma-2"', '"id": "lemma-3"'),
        ("manifest.json", '"version": 1', '"version": 9'),
        ("mcpp-gadgets-heavy-arc-step.smt2", "(check-sat)", "(assert false)(check-sat)"),
    ],
)
def test_a_tampered_file_is_rejected(evidence, cli, name, old, new):
    (evidence / name).write_text((evidence / name).read_text().replace(old, new))
    assert cli("check", evidence).status == 1


def test_a_folder_with_other_files_is_left_alone(cli, write):
    write("thesis.tex", "mine")
    assert cli("claims", "lemma-1", "-o", ".", "--jobs", "1").status == 2
    assert [path.name for path in Path().iterdir()] == ["thesis.tex"]


def test_an_interrupted_run_goes_on(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("certify.reports.claims_page.claims_page", interrupt)
        assert cli("claims", "lemma-8", "--jobs", "1").status == 3
    assert cli("check", "evidence").status == 1
    with monkeypatch.context() as patch:
        patch.setattr("certify.evidence.sweep.examined", interrupt)
        assert cli("claims", "lemma-8", "--jobs", "1").status == 0
    assert cli("check", "evidence").status == 0
