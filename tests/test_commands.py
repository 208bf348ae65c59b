import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

import brute
from certify.writers.json_text import to_document

ROOT = Path(__file__).parent.parent
STORED = ROOT / "tests" / "fixtures" / "v1"


def test_solve_and_check(cli, examples):
    village = examples / "village.csv"
    solved = cli("solve", village, "-o", "a.cert", "--start", "mill", "--json")
    checked = cli("check", village, "a.cert", "--json")
    assert (solved.status, checked.status, checked.json["valid"]) == (0, 0, True)
    assert (solved.json["status"], solved.json["cost"], solved.json["walk"][0]["from"]) == ("optimal", 1806.5, "mill")
    assert all(checked.json[key] == solved.json[key] for key in ("status", "cost", "lower_bound", "walk"))
    assert "cost 1806.5, optimal" in cli("solve", village).out


def test_large_decimals_are_printed_exactly(cli, write):
    write("a.json", '{"problem": "mcpp", "arcs": [[1, 1, 123456789012345678901234567890.01]]}')
    assert '"cost": 123456789012345678901234567890.01,' in cli("solve", "a.json", "--json").out


def test_exit_statuses(cli, examples, write):
    hard = write("hard.json", to_document(brute.hard_graph(0)))
    assert cli("solve", hard, "--time-limit", "0", "-o", "a.cert").status == 3
    assert cli("check", hard, "a.cert", "--json").json["status"] == "bounded"
    assert cli("check", examples / "village.csv", "a.cert").status == 1
    assert cli("width", hard, "--measure", "treedepth", "--time-limit", "0").status == 3
    assert (
        cli("width", write("a.gr", "c path\np tdp 3 2\n1 2\n2 3\n"), "--measure", "treedepth", "--json").json["value"]
        == 2
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve missing.csv", "No such file"),
        ("solve a.csv -o a.csv", "would be overwritten"),
        ("solve a.csv -o nowhere/a.cert", "folder does not exist"),
        ("solve a.csv --route a.txt", "must end in"),
        ("solve a.csv --start z", "not in the graph"),
        ("solve a.csv --end a", "needs a start"),
        ("solve a.csv --time-limit nan", "not a number of seconds"),
        ("solve a.csv --network bike", "does not apply"),
        ("solve a.csv --encoding rot13", "not a text encoding"),
        ("check a.csv missing.cert", "No such file"),
        ("check a.csv", "not a folder"),
        ("check .", "no folder of evidence"),
        ("claims lemma-99", "no claim 'lemma-99'"),
        ("dance", "invalid choice"),
    ],
)
def test_bad_usage(words, cause, cli, write):
    write("a.csv", "a,b,1\n")
    result = cli(*words.split(), "--json")
    assert result.status == 2
    assert cause in result.json["error"]
    assert Path("a.csv").read_text() == "a,b,1\n"


def test_many_files_at_once(cli, examples, write):
    files = [examples / "village.csv", write("bad.csv", "a,b,-1\n"), examples / "subgraph.json"]
    result = cli("solve", *files, "--jobs", "2", "-o", "out", "--json")
    assert result.status == 2
    assert [entry.get("status") for entry in result.json["results"]] == ["optimal", None, "none"]
    assert cli("check", files[0], "out/village.csv.cert").status == 0


@pytest.mark.parametrize(
    "command", ["", "solve", "check", "claims", "gadget", "reduce", "width", "encode", "export", "convert"]
)
def test_help(command, cli, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli(*command.split(), "--help")
    assert "exit status" in capsys.readouterr().out


@pytest.mark.parametrize("entry", json.loads((STORED / "index.json").read_text()), ids=lambda entry: entry["files"][-1])
def test_stored_files_of_format_1_still_check_with_the_standard_library_alone(entry):
    # -S hides every installed package.
    code = (
        f"import sys; sys.path[:0] = {[str(ROOT), str(ROOT / 'encodings')]}; from certify.cli import main; "
        "sys.exit(main())"
    )
    command = [sys.executable, "-S", "-c", code, "check", *(str(STORED / name) for name in entry["files"]), "--json"]
    shown = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert shown | entry["shows"] == shown


def imports(folder):
    trees = (ast.parse(path.read_text()) for path in (ROOT / folder).rglob("*.py"))
    nodes = [node for tree in trees for node in ast.walk(tree)]
    names = [n.module for n in nodes if isinstance(n, ast.ImportFrom)] + [
        a.name for n in nodes if isinstance(n, ast.Import) for a in n.names
    ]
    return {name for name in names if name.partition(".")[0] not in sys.stdlib_module_names}, nodes


def test_imports_point_one_way_and_the_checker_has_no_floats_or_asserts():
    layers = ("reductions", "certify_encodings", "certify.checker")
    for i, folder in enumerate(("reductions", "encodings", "certify/checker"), 1):
        names, nodes = imports(folder)
        assert all(name.startswith(layers[:i]) for name in names)
        assert not any(
            isinstance(node, ast.Assert | ast.Div) or isinstance(getattr(node, "value", 0), float) for node in nodes
        )
