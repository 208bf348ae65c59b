import re
import subprocess

import pytest

from certify.checker.rejection import Rejection
from certify.lean.building import build, lake
from certify.lean.package import Export, write_package
from certify.lean.sources import LIBRARY

MODULES = sorted(
    ".".join(path.relative_to(LIBRARY).with_suffix("").parts) for path in LIBRARY.glob("Certify/**/*.lean")
)
# Asks Lean for the axioms of every declaration in the library.
AUDIT = """
open Lean in
run_meta do
  let env ← getEnv
  for (module, data) in env.header.moduleNames.zip env.header.moduleData do
    if module.getRoot == `Certify then
      for name in data.constNames do
        for used in ← collectAxioms name do
          IO.println used
"""


def test_the_library_builds_without_warnings_from_the_standard_axioms(tmp_path):
    imports = "".join(f"import {module}\n" for module in MODULES)
    write_package(
        Export(
            "", "def Statement : Prop := True", f"import Statement\n{imports}theorem certified : Statement := trivial"
        ),
        tmp_path,
    )
    built = subprocess.run([lake(), "build"], capture_output=True, text=True)
    assert built.returncode == 0 and "warning" not in built.stdout, built.stdout
    audit = subprocess.run(
        [lake(), "env", "lean", "--stdin"], input=f"import Lean\n{imports}{AUDIT}", capture_output=True, text=True
    )
    assert set(audit.stdout.split()) == {"propext", "Classical.choice", "Quot.sound"}
    for module in LIBRARY.glob("Certify/**/*.lean"):
        assert not re.search(r"\b(sorry|unsafe|implemented_by|extern)\b", module.read_text(encoding="utf-8")), module


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ("theorem certified : Statement := sorry", "sorryAx"),
        ("axiom trust : Statement\ntheorem certified : Statement := trust", "axiom trust"),
        ("theorem certified : Statement := by unfold Statement; decide +native", "native"),
        ("theorem certified : True := trivial", "did not accept"),
    ],
)
def test_a_proof_that_lake_builds_may_still_be_none(tmp_path, proof, reason):
    write_package(Export("", "def Statement : Prop := 2 + 2 = 4", f"import Statement\n{proof}"), tmp_path)
    with pytest.raises(Rejection, match=reason):
        build(tmp_path, is_native=False)


def test_check_exports_and_builds_in_one_step(cli, examples):
    cli("gadget", examples / "gadgets" / "coloring.toml", "-o", "diamond")
    run = cli("check", "--lean", examples / "gadgets" / "coloring.toml", "diamond", "--json")
    assert run.status == 0 and "lake: " in run.err
    assert "IsColoring" in run.json["lean"]["statement"] and "planar" in " ".join(run.json["lean"]["left_out"])
    assert cli("check", "--lean", examples / "gadgets" / "sat.toml", "diamond").status == 1
