import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import planted
from certify.checker.rejection import Rejection
from certify.claims.catalogue import CLAIMS
from certify.claims.claim import Plan
from certify.cli import main
from certify.evidence.oracle import Oracle
from certify.evidence.sweep import examined

QUICK = ["lemma-1", "theorem-1", "mcpp-gadgets", "lemma-2", "lemma-8", "remark-gadget-size"]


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
    blocked = ["numpy", "scipy", "highspy", "pysat", "z3", "networkx"]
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
    assert result["rests_on_solver"] == []
    assert {claim["rests_on"] for claim in claims.values()} == {"certificate", "citation"}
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
        ("mcpp-gadgets.3", lambda lines: swap(lines, "evidence"), "another problem"),
        ("mcpp-gadgets.3", lambda lines: lines[1].update(evidence=[{"unsat": ["z3"]}] * 4), "certificate"),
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
        ("manifest.json", '"version": 2', '"version": 9'),
        ("manifest.json", '"version": 2', '"version": 1'),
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
        patch.setattr("certify.claims.run.claims_page", interrupt)
        assert cli("claims", "lemma-8", "--jobs", "1").status == 3
    assert cli("check", "evidence").status == 1
    with monkeypatch.context() as patch:
        patch.setattr("certify.evidence.sweep.examined", interrupt)
        assert cli("claims", "lemma-8", "--jobs", "1").status == 0
    assert cli("check", "evidence").status == 0


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('badge refuted">refuted', 'badge proved">proved'),
        ("Cases: 1.", "Cases: 1,000."),
        ("at most 5M arcs", "at most 6M arcs"),
        ("</main>", "<p>All is well.</p></main>"),
        ("</style>", ".refuted { display: none }</style>"),
        ('fill="none" stroke="#c9401b"', 'fill="none" stroke="#c3c8cf"'),
        (">join 1<", ">join 3<"),
    ],
)
def test_a_report_that_says_something_else_is_rejected(evidence, cli, old, new):
    report = evidence / "report.html"
    assert old in report.read_text()
    report.write_text(report.read_text().replace(old, new, 1))
    assert "report.html says something other" in cli("check", evidence).out


def widened(claim):
    """The claim in other words, with a new plan of a wider scope."""
    (part,) = claim.plans[0].parts(True)
    plan = Plan(lambda _: [replace(part, scope="a wider scope")])
    return replace(claim, statement="In other words.", plans=[*claim.plans, plan])


def test_a_folder_outlives_the_wording_and_the_scope_of_its_claims(evidence, cli, monkeypatch):
    before = cli("check", evidence, "--json").json
    monkeypatch.setitem(CLAIMS, "lemma-2", widened(CLAIMS["lemma-2"]))
    after = cli("check", evidence, "--json").json
    assert (after["valid"], after["reworded"]) == (True, ["lemma-2"])
    assert [claim["parts"] for claim in after["claims"]] == [claim["parts"] for claim in before["claims"]]
    assert cli("check", evidence, "--strict").status == 1


def test_a_folder_cannot_leave_out_a_part(evidence, cli):
    manifest = json.loads((evidence / "manifest.json").read_text())
    manifest["claims"][2]["parts"].pop()
    (evidence / "manifest.json").write_text(json.dumps(manifest))
    assert "not those of any run" in cli("check", evidence).out


def test_a_forged_scope_is_not_repeated(evidence, cli):
    for file in (evidence / "manifest.json", evidence / "report.html"):
        file.write_text(file.read_text().replace("with up to 3 vertices and 3 links", "of any size"))
    result = cli("check", evidence)
    assert "of any size" not in result.out
    assert "only the words above are vouched for" in result.out


@pytest.mark.parametrize(
    ("name", "wrong"), [("theorem-4", lambda _: [0, 0]), ("theorem-5", lambda c: [2 * n for n in c])]
)
def test_a_recorded_answer_is_no_evidence_for_a_refutation(name, wrong):
    (part,) = CLAIMS[name].plans[-1].parts(False)
    case = next(iter(part.cases()))
    answer, *certificates = examined(part.examine, case).evidence
    assert not examined(part.examine, case, Oracle(replay=[answer, *certificates])).outcome.failure
    with pytest.raises(Rejection, match="not what the algorithm gives"):
        examined(part.examine, case, Oracle(replay=[wrong(answer), *certificates]))


def test_a_fault_that_the_algorithm_repeats_is_a_refutation(monkeypatch):
    planted.double_arcs_counted_once(monkeypatch)
    (part,) = CLAIMS["theorem-5"].plans[-1].parts(False)
    case, evidence = next(
        (case, run.evidence) for case in part.cases() if (run := examined(part.examine, case)).outcome.failure
    )
    assert examined(part.examine, case, Oracle(replay=evidence)).outcome.failure
