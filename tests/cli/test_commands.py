from pathlib import Path

import pytest

import brute
from certify.writers.json_text import to_document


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
