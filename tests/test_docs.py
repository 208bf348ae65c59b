"""Runs the shell and Python blocks of the manual."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.instances import town_osm
from certify.gadgets import check_gadget, read_gadget

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_lead_somewhere(page, examples, write):
    Path("examples").symlink_to(examples)
    write("town.osm.gz", town_osm(40))
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    scripts = [block for block in blocks(page, "sh") if not block.startswith("make")]
    script = re.sub(r"(.*?) +# exit status (\d)", r"status=0; \1 || status=$?; test $status = \2", "".join(scripts))
    output = subprocess.run(["bash", "-ec", script], env=environment, capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    assert not scripts or all(block in output.stdout for block in blocks(page, "text"))
    for code in blocks(page, "python"):
        exec(code, {})
    for target in re.findall(r"\]\(([\w/.]+\.md)", page.read_text("utf-8")):
        assert (page.parent / target).is_file()


def test_the_pbs_gadget_of_the_manual_is_proved(write):
    (text,) = blocks(ROOT / "docs" / "arc-gadgets.md", "toml")
    assert check_gadget(read_gadget(write("gadget.toml", text))).verdict == "proved"


def test_the_gadgets_on_the_page_for_any_problem_are_proved(write):
    texts = blocks(ROOT / "docs" / "gadgets.md", "toml")
    assert [check_gadget(write("gadget.toml", text)).verdict for text in texts] == ["proved"] * 2
