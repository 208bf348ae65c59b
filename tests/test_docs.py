"""Runs the shell and Python blocks of the manual, and follows its links."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from certify.gadgets import check_gadget, read_gadget

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))


def anchors(page):
    """As GitHub makes them: a heading that is repeated gets a number."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{name}-{i}" if i else name for name, count in counts.items() for i in range(count)}


def broken_links(page):
    def leads_somewhere(target):
        name, _, anchor = target.partition("#")
        file = page.parent / name if name else page
        return file.exists() and (not anchor or anchor in anchors(file))

    return [target for target in links(page) if "://" not in target and not leads_somewhere(target)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, examples):
    Path("examples").symlink_to(examples)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    scripts = [block for block in blocks(page, "sh") if not block.startswith("make")]
    script = re.sub(r"(.*?) +# exit status (\d)", r"status=0; \1 || status=$?; test $status = \2", "".join(scripts))
    output = subprocess.run(["bash", "-ec", script], env=environment, capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    assert not scripts or all(block in output.stdout for block in blocks(page, "text"))
    for code in blocks(page, "python"):
        exec(code, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_link_is_broken_by_a_missing_file_of_any_type_or_a_missing_heading(write):
    write("two-words.md", "# The paper's `claims`, 2\n\n```sh\n# comment\n```\n")
    good = ["two-words.md#the-papers-claims-2", "#own", "#own-1", "https://example.org/a.md"]
    bad = ["no-page.md", "picture.svg", "two-words.md#comment", "#own-2"]
    write("page.md", "# Own\n## Own\n`f[x](y)`\n" + "".join(f"[a\nlink]({target})\n" for target in good + bad))
    assert broken_links(Path("page.md")) == bad


def test_the_readme_links_to_every_page():
    assert {ROOT / target.partition("#")[0] for target in links(PAGES[0])} >= set(PAGES[1:])


def test_the_source_files_that_the_manual_names_exist():
    folders = ("benchmarks", "certify", "docs", "encodings", "examples", "reductions", "tests")
    sources = [file.as_posix() for folder in folders for file in (ROOT / folder).rglob("*.py")]
    named = {name for page in PAGES for name in re.findall(r"`([\w/]+\.py)`", prose(page))}
    assert named and {name for name in named if not any(file.endswith(f"/{name}") for file in sources)} == set()


def test_the_pbs_gadget_of_the_manual_is_proved(write):
    (text,) = blocks(ROOT / "docs" / "arc-gadgets.md", "toml")
    assert check_gadget(read_gadget(write("gadget.toml", text))).verdict == "proved"


def test_the_gadgets_of_the_manual_are_proved_but_for_the_draft(write):
    texts = blocks(ROOT / "docs" / "gadgets.md", "toml")
    verdicts = [check_gadget(write("gadget.toml", text)).verdict for text in texts]
    assert verdicts == ["proved", "refuted", "proved", "proved"]
