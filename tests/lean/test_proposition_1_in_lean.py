import re
import subprocess

import pytest

from certify.checker.rejection import Rejection
from certify.lean.building import build
from certify.lean.families import proposition_1
from certify.lean.package import write_package
from reductions.paper import pbs_gadgets


def evaluated(package, expressions):
    """What Lean prints for each, on a line of its own."""
    lines = [f"#eval IO.println (toString ({own}))" for own in expressions]
    text = "\n".join(["import Statement", *lines])
    run = subprocess.run(["lake", "env", "lean", "--stdin"], cwd=package, input=text, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    return run.stdout.splitlines()


def test_proposition_1_is_about_the_gadgets_of_the_reductions(tmp_path):
    write_package(proposition_1.export(), tmp_path)
    build(tmp_path, is_native=False)
    cases = [
        (name, (t,), {"input": "[arcXY]", "output": f"arcsUV {t}"})
        for name in ("duplication", "choice")
        for t in range(5)
    ]
    cases += [("checksum", (a, b), {"left": f"arcsXY {a}", "right": f"arcsUV {b}"}) for a in range(4) for b in range(4)]
    asked = [
        own for name, sizes, ports in cases for own in (f"{name}Gadget {' '.join(map(str, sizes))}", *ports.values())
    ]
    printed = iter(evaluated(tmp_path, asked))

    def next_arcs():
        ends = [letter + index.lstrip("0") for letter, index in re.findall(r"\(([a-z]), (\d+)\)", next(printed))]
        return list(zip(ends[::2], ends[1::2]))

    for name, sizes, ports in cases:
        gadget = getattr(pbs_gadgets, name)(*sizes)
        arcs = [arc[:2] for arc in gadget.problem.arcs]
        assert next_arcs() == arcs
        assert {group: next_arcs() for group in ports} == {
            group: [arcs[i] for i in own] for group, own in gadget.ports.items()
        }


def test_proposition_1_fails_for_another_rule(tmp_path):
    write_package(proposition_1.export(), tmp_path)
    path = tmp_path / "Statement.lean"
    path.write_text(path.read_text(encoding="utf-8").replace("(· ∈ D') = 1", "(· ∈ D') = 2"), encoding="utf-8")
    with pytest.raises(Rejection, match=r"error: Proof\.lean"):
        build(tmp_path, is_native=False)
