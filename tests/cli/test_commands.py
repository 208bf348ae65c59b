import re
from pathlib import Path

import pytest

import brute
from certify import cli as commands
from certify import folders
from certify.cli import lean, overview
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
        ("slove", "no command 'slove'; did you mean 'solve'?"),
        ("--start a solve a.csv", "begin with a command"),
        ("solve a.csv --timelimit 3", "--timelimit 3 (see 'certify solve --help')"),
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


def help_of(capsys, *words):
    with pytest.raises(SystemExit, match="0"):
        commands.main(words)
    return capsys.readouterr().out


def test_the_help_lists_every_command(capsys):
    assert set(re.findall(r"^  ([a-z]+)  ", help_of(capsys, "--help"), re.MULTILINE)) == commands._COMMANDS


@pytest.mark.parametrize("command", overview.COMMANDS)
def test_the_help_of_a_command_has_an_example_that_parses_and_pages_that_exist(command, examples, capsys):
    shown = help_of(capsys, command, "--help")
    assert "exit status" in shown and "--delimiter" not in shown
    words = re.search("^example: certify (.*)", shown, re.MULTILINE)[1].split()
    assert commands._parsed(words).run.__module__ == f"certify.cli.{command}"
    named = re.findall(r"(?:docs|examples)/\S+", shown)
    assert named and all((examples.parent / name).is_file() for name in named)


@pytest.mark.parametrize(
    ("command", "file", "advice"),
    [
        ("gadget", "reductions/packing.toml", "'certify prove'"),
        ("solve", "rules/sat-to-coloring.toml", "'certify prove'"),
        ("prove", "gadgets/coloring.toml", "'certify gadget'"),
        ("solve", "wanted/xor-qubo.toml", "'certify synthesize'"),
        ("gadget", "own-problems/perfect-code.toml", "after --problem"),
    ],
)
def test_a_file_for_another_command_is_sent_there(command, file, advice, cli, examples):
    run = cli(command, examples / file)
    assert run.status == 2 and advice in run.err


def test_settings_are_told_from_a_gadget_with_a_slip(cli, write):
    assert "after --settings" in cli("solve", write("job.toml", 'file = "a.csv"\n')).err
    assert "problem is missing" in cli("gadget", write("a.toml", 'ports = ["x"]\nfile = "a.col"\n')).err
    assert (
        "unknown key 'target'"
        in cli("gadget", write("b.toml", 'problem = "sat"\nports = []\nclauses = []\ntarget = 1\n')).err
    )


def test_a_place_may_begin_with_a_minus_sign(cli, write):
    line = {"type": "LineString", "coordinates": [[-54.62, -20.46], [-54.61, -20.46]]}
    write(
        "a.geojson",
        {"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {}, "geometry": line}]},
    )
    walk = cli("solve", "a.geojson", "--start", "-20.46,-54.61", "--json").json["walk"]
    assert [float(own) for own in walk[0]["from"].split(",")] == [-20.46, -54.61]


def test_a_check_with_lean_replays_the_folder_once(cli, examples, monkeypatch):
    cli("gadget", examples / "gadgets" / "sat.toml", "-o", "folder")
    replays, verified = [], folders.verified
    monkeypatch.setattr(folders, "verified", lambda *given: replays.append(given) or verified(*given))
    monkeypatch.setattr(lean, "lake", lambda: "lake")
    monkeypatch.setattr(lean, "build", lambda *_, **__: ["propext"])
    assert cli("check", "folder", "--lean", "--json").json["lean"]["axioms"] == ["propext"]
    assert len(replays) == 1
