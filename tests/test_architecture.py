"""What the contracts in pyproject.toml cannot say, and that they can fail."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SOURCES = ("certify", "reductions", "encodings")


def nodes_in(*folders):
    for folder in folders:
        for path in (ROOT / folder).rglob("*.py"):
            yield from ((path, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def test_the_checker_and_the_encodings_have_no_floats_and_no_asserts():
    for path, node in nodes_in("reductions", "encodings", "certify/checker", "certify/verify", "certify/statements"):
        # A path is joined by /, and the others divide fractions.
        assert not isinstance(node, ast.Assert), path
        assert not isinstance(node, ast.Div) or path.stem in (
            "folder",
            "files",
            "language",
            "reduction_files",
            "repetition",
            "vanishing",
        ), path
        assert not isinstance(getattr(node, "value", 0), float), path
    assert not any(isinstance(node, ast.Assert) for _, node in nodes_in("certify/readers"))


def test_no_module_uses_the_private_names_of_another():
    for path, node in nodes_in(*SOURCES, "benchmarks"):
        if isinstance(node, ast.ImportFrom):
            assert not any(alias.name.startswith("_") and alias.name[1] != "_" for alias in node.names), path
        elif isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.startswith("__"):
            is_own = getattr(node.value, "id", "") in ("self", "cls") or f"def {node.attr}(" in path.read_text("utf-8")
            assert is_own or node.attr in ("_replace", "_asdict"), (path, node.attr)


def test_the_lowest_versions_that_are_tested_are_those_that_are_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [project["optional-dependencies"][name] for name in ("osm", "gis", "dask", "hypothesis")]
    tested = dict(line.split("==") for line in (ROOT / "constraints-lowest.txt").read_text().splitlines()[1:])
    for requirement in (own for listed in (project["dependencies"], *extras) for own in listed):
        name, lowest = requirement.split(">=")
        assert not tested[name.partition("[")[0]].removeprefix(lowest).strip(".0")


@pytest.mark.skipif(not Path(sys.executable).with_name("lint-imports").exists(), reason="needs the extra dev")
def test_each_kind_of_contract_fails_when_it_is_broken():
    for name in (*SOURCES, "tests"):
        shutil.copytree(ROOT / name, name, ignore=shutil.ignore_patterns("fixtures", "__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", ".")
    for file, module in (
        ("certify/verify/paper/claim.py", "numpy"),
        ("certify/readers/pace.py", "certify.search.engines.sat"),
        ("certify/cli/common.py", "certify.cli.check"),
        ("reductions/problems/pbs.py", "reductions.paper.joining"),
        ("reductions/values.py", "certify_encodings.cnf"),
    ):
        with open(file, "a") as source:
            source.write(f"import {module}\n")
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    result = subprocess.run(command, env=os.environ | {"PYTHONPATH": "encodings"}, capture_output=True, text=True)
    assert result.returncode == 1
    assert "0 kept" in result.stdout
