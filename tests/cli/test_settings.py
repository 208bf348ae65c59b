from dataclasses import fields
from pathlib import Path

import pytest

from certify.cli import main, settings, solve
from certify.cli.parser import Parser
from certify.readers.options import Options, flag_of

STREETS = "from,to,length,day,surface\na,b,300,Mon,paved\nb,c,200,Tue,paved\nc,a,100,Tue,gravel\n"
JOB = 'file = "streets.csv"\noutput = "job.cert"\nstart = "a"\nrequire = { day = "Mon" }\n'


@pytest.fixture
def job(write):
    Path("jobs").mkdir()
    write("jobs/streets.csv", STREETS)
    return lambda more="", text=JOB: write("jobs/job.toml", text + more).relative_to(Path.cwd())


def test_every_flag_of_solve_is_a_key():
    solve.configure(parser := Parser())
    flags = {action.dest for action in parser._actions} - {"help", "help_all", "settings", "unset"}
    assert flags == set(settings.KEYS.values())


def test_settings_give_what_the_flags_give(cli, job):
    more = 'avoid = ["surface=gravel"]\nu-turn-cost = 0.10\nboth_sides = true\ntime-limit = 20\nroute = "out.csv"\n'
    flags = "--start a --require day=Mon --avoid surface=gravel --u-turn-cost 0.10 --both-sides --json"
    by_settings = cli("solve", "--settings", job(more), "--json").json
    assert by_settings == cli("solve", "jobs/streets.csv", *flags.split()).json
    assert by_settings["cost"] == 600.1
    assert {path.name for path in Path("jobs").iterdir()} == {"job.toml", "streets.csv", "job.cert", "out.csv"}


def test_flags_win_wherever_they_stand(cli, job, write):
    path = job('engine = "sat"\nboth-sides = true\n')
    words = ["--require", "day=Tue", "--settings", path, "--engine", "auto", "--unset", "both-sides", "-o", "b.cert"]
    result = cli("solve", *words, "--json").json
    assert (result["engine"], result["options"]["require"], result["options"]["start"]) == ("lp", "day=tue", "a")
    assert "both_sides" not in result["options"]
    assert Path("b.cert").exists() and not Path("jobs/job.cert").exists()
    other = write("other.csv", STREETS.replace("300", "7"))
    assert cli("solve", "--settings", path, other, "--unset", "engine", "--json").json["cost"] == 14


def test_check_holds_a_certificate_to_the_whole_job(cli, job):
    cli("solve", "--settings", path := job('avoid = { surface = "gravel" }\nreport = "job.html"\n'))
    for words in (), ("jobs/job.cert",), ("jobs/streets.csv", "jobs/job.cert"):
        assert cli("check", "--settings", path, *words).out.startswith("valid: cost 600")
    assert cli("check", "--settings", path, "--start", "b").status == 1
    result = cli("check", "--settings", job())
    assert result.status == 1 and "but is checked with no --avoid" in result.out
    assert "give the certificate" in cli("check", "--settings", path, "--unset", "output").err


def test_the_settings_are_never_overwritten(cli, job):
    assert "also an input" in cli("solve", "--settings", path := job(), "-o", path).err
    assert path.read_text() == JOB


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("vehicels = 3", "line 5: unknown key 'vehicels'; did you mean 'vehicles'?"),
        ("[zzz]\nvehicles = 3", "line 5: unknown key 'zzz'; the keys are"),
        ('[avoid]\nsurface = "gravel"\nvehicles = 3', "line 5: avoid: the setting vehicles lies in this table"),
        ("vehicles = 2.5", "line 5: vehicles: expected a whole number, not '2.5'"),
        ("vehicles = [2, 3]", "line 5: vehicles: expected one value"),
        ("vehicles = true", "line 5: vehicles: expected text in quotes or a number"),
        ("time-limit = -1", "line 5: time-limit: -1 is not a number of seconds"),
        ('both-sides = "no"', "line 5: both-sides: expected true or false"),
        ('network = "car"', "line 5: network: expected one of drive, bike, walk"),
        ("end = [1, 2, 3]", "line 5: end: expected a vertex, or"),
        ("max-cost = 1\nmax_cost = 2", "line 6: max_cost is given twice"),
        ('done = "old\\track.gpx"', "line 5: done: 'old\\track.gpx' is no name of a file; write / for"),
        ("json = true", "line 5: give --json on the command line"),
        ("vehicles: 3", "not valid TOML"),
    ],
)
def test_a_fault_is_named_with_its_line(more, message, cli, job):
    result = cli("solve", "--settings", job(more))
    assert result.status == 2 and f"jobs/job.toml: {message}" in result.err


def test_what_is_missing_is_named(cli, job):
    assert "name the input" in cli("solve", "--settings", job(text="vehicles = 2")).err
    assert "none.toml: No such file" in cli("solve", "--settings", "none.toml").err
    assert "required: FILE" in cli("solve").err
    assert "only with --settings" in cli("solve", "jobs/streets.csv", "--unset", "start").err


@pytest.mark.parametrize("command", ["solve", "check"])
def test_the_help_is_short_and_the_long_one_has_every_flag(command, capsys):
    shown = {}
    for flag in "--help", "--help-all":
        with pytest.raises(SystemExit):
            main([command, flag])
        shown[flag] = capsys.readouterr().out
    assert all(flag_of(option.name) in shown["--help-all"] for option in fields(Options))
    assert "--vehicles" in shown["--help"] and "--help-all" in shown["--help"] and "--delimiter" not in shown["--help"]
