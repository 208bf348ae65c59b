import csv
import os
from pathlib import Path

import pytest

import outside


@pytest.fixture
def folder(write, monkeypatch):
    Path("in").mkdir()
    write("in/path.csv", "from,to,cost\na,b,1\nb,c,2\n")
    write("in/=rural.json", {"problem": "mcpp", "edges": [[1, 2, 1], [2, 3, 1], [3, 4, 2]], "optional": [1]})
    write("in/published.csv", "instance,status,lower_bound,upper_bound\npath.csv,open,5,\n")
    write("in/README.md", "Two instances.")
    monkeypatch.setenv("PATH", os.getcwd())
    return "in"


def table():
    return list(csv.DictReader(Path("out/table.csv").read_text().splitlines()))


def test_each_instance_gets_a_certificate_an_export_and_a_row(cli, folder):
    assert cli("survey", folder, "-o", "out").status == 0
    shown = [[row[key] for key in ("instance", "cost", "published_lower", "viprchk")] for row in table()]
    assert shown == [["'=rural.json", "8", "", "not installed"], ["path.csv", "6", "5", "not installed"]]
    assert outside.check_vipr(Path("out/=rural.json.vipr").read_text()) == (8, "8")
    assert cli("check", "in/path.csv", "out/path.csv.cert", "--strict").status == 0


@pytest.mark.parametrize(
    ("script", "verdict", "status"),
    [
        ("echo 'Successfully verified optimal value range'", "verified", 0),
        ("echo 'Verification failed.'", "failed: Verification failed.", 1),
        ("echo 'Successfully verified'; exit 1", "failed: Successfully verified", 1),
    ],
)
def test_the_verdict_of_an_outside_checker_is_recorded(script, verdict, status, cli, folder, write):
    write("viprchk", f'#!/bin/sh\ntest -s "$1" && {script}').chmod(0o755)
    assert cli("survey", folder, "-o", "out", "--match", "p*").status == status
    assert [row["viprchk"] for row in table()] == [verdict]


def test_it_goes_on_from_valid_certificates_only(cli, folder, write):
    assert cli("survey", folder, "-o", "out", "--time-limit", "0").status == 3
    assert cli("survey", folder, "-o", "out").status == 0
    write("in/path.csv", "from,to,cost\na,b,1\nb,c,3\n")
    write("in/broken.json", "{")
    assert cli("survey", folder, "-o", "out").status == 2
    shown = [(row["status"], row["cost"], bool(row["seconds"])) for row in table()]
    assert shown == [("optimal", "8", False), ("error", "", False), ("optimal", "8", True)]


def test_the_instances_are_not_written_over(cli, folder):
    assert "also the folder of the instances" in cli("survey", folder, "-o", folder).err
