import itertools
import json
import math
import re
import shutil
import subprocess
import xml.dom.minidom
from html import unescape
from pathlib import Path

import pytest

from certify.gadgets import Gadget
from certify.reports.gadget_pictures import gadget_picture
from certify.reports.scene import Scene
from certify.reports.svg import svg
from certify.reports.tex import tex_name, tex_text
from certify.reports.tikz import tikz
from certify.reports.typesetting import of_label, typeset

ODD = ["\N{GREEK SMALL LETTER XI}_1", "中文", r"é\input{x}", "%$#&^~", "y²", 'ñ--ß"`', "😀", "[a]", "w" * 70, "</text>"]


@pytest.mark.parametrize(
    ("label", "written"),
    [
        ("a_1", "${a}_{{1}}$"),
        (r"$\bar{x}_{i,j}^2$", r"${\overline{x}}_{i{,}j}^{{2}}$"),
        (r"\neg\alpha", r"${{\neg}{\alpha}}$"),
        (r"\input", r"${\mbox{\textbackslash{}}\mathit{input}}$"),
        ("a_1_2", "${a}_{{1}}{}_{{2}}$"),
    ],
)
def test_a_label_is_read_and_not_passed_on(label, written):
    assert tex_name(of_label(label)) == written


def test_names_that_differ_look_different():
    names = ["a1", "a_1", "a", "b_1_2", "b1_2", "b12", *ODD]
    assert len({tex_name(own) for own in typeset(names, {}).values()}) == len(names)
    assert all(tex_text(chr(code)).isascii() for code in range(0x3000))


def test_a_drawing_keeps_the_shape_that_the_positions_give():
    positions = {"a": [0, 0], "b": [3 * 10**30, 0], "c": [3 * 10**30, 4 * 10**30]}
    gadget = Gadget("max-cut", ["a"], edges=[["a", "b"], ["b", "c"], ["c", "free"]], positions=positions)
    at = Scene(gadget_picture(gadget, "")).at
    assert (at["c"] - at["a"]) / (at["b"] - at["a"]) == pytest.approx(1 - 4j / 3)
    assert min(abs(u - v) for u, v in itertools.combinations(at.values(), 2)) > 40


def test_a_colouring_can_be_read_without_its_colours(cli, examples):
    cli("gadget", examples / "gadgets" / "coloring.toml", "-o", "out")
    numbers = re.findall(r"\{(?:= )?(\d)\};", Path("out/state-1.tikz").read_text())
    assert sorted(numbers) == ["0", "0", "1", "2"]


def test_the_page_has_each_step_of_a_shortest_sequence(cli, examples, write):
    text = (examples / "gadgets" / "sliding-and.toml").read_text().replace('"c or (a and b)"', '"c"')
    moves = cli("gadget", write("a.toml", text), "-o", "out", "--json").json["counterexample"]["moves"]
    page = Path("out/report.html").read_text()
    lines, tokens = {}, []
    for count, changed in json.loads(unescape(re.search(r'data-changes="([^"]*)"', page)[1])):
        lines |= changed
        drawing = xml.dom.minidom.parseString("".join(lines[str(i)] for i in range(count)))
        circles = [own for own in drawing.getElementsByTagName("circle") if own.getAttribute("r") != "6"]
        tokens.append({i for i, own in enumerate(circles) if own.getAttribute("fill") != "#ffffff"})
    assert len(tokens) == len(moves) + 1 == 4
    assert all(len(before) == 3 and len(before ^ after) == 2 for before, after in itertools.pairwise(tokens))
    assert "moves lead from the start" in page


def test_a_refuted_unit_disk_shows_the_pair(cli, examples, write):
    text = (examples / "gadgets" / "unit-disk.toml").read_text().replace("b = [2, 1]", "b = [1, 1]")
    cli("gadget", write("a.toml", text), "-o", "out")
    drawing = xml.dom.minidom.parse("out/counterexample.svg").getElementsByTagName("circle")
    disks = [own for own in drawing if own.getAttribute("fill") == "none"]
    pair = [own for own in drawing if own.getAttribute("fill") == "#f08f63" and own.getAttribute("r") != "6"]
    apart = math.dist(*([float(own.getAttribute(axis)) for axis in ("cx", "cy")] for own in pair))
    assert apart / float(disks[0].getAttribute("r")) == pytest.approx(math.sqrt(2) / 0.75, rel=0.01)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_any_names_compile_within_the_text(cli, write):
    ports, path = [f"p{i}" for i in range(6)], [list(own) for own in itertools.pairwise([*ODD, *"abcdefghijklmnop"])]
    edges = [*path, *([port, "a"] for port in ports)]
    gadget = Gadget("max-cut", [*ports, ODD[0]], edges=edges, labels={"a": r"\write18{x}_1_2''^"})
    xml.dom.minidom.parseString(svg(picture := gadget_picture(gadget, ODD[2])))
    write(
        "g.toml",
        (
            f"problem = 'sat'\nports = {json.dumps(ports + ODD[:2] + ODD[-2:], ensure_ascii=False)}\nclauses = "
            "[['p0'], ['p1'], ['p2']]"
        ),
    )
    assert cli("gadget", "g.toml", "-o", "out").status == 0
    body = tikz(picture) + "".join(rf"\input{{out/{own}}}" for own in ("theorem.tex", "table.tex", "state-1.tikz"))
    write("a.tex", rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}")
    assert subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True).returncode == 0
    assert not re.search("Overfull|Missing character", Path("a.log").read_text(errors="replace"))


@pytest.mark.parametrize("name", ["double-arc", "choice"])
def test_a_gadget_for_arcs_has_positions_and_labels_too(name, cli, examples, write):
    text = (examples / "gadgets" / f"{name}.toml").read_text()
    u, v = re.search(r'arcs = \[\s*\["(\w+)", "(\w+)"', text).groups()
    write("a.toml", f"positions = {{ {u} = [0, 0], {v} = [0, 0.5] }}\nlabels = {{ {u} = 'U', {v} = 'V' }}\n{text}")
    assert cli("gadget", "a.toml", "-o", "out").status == cli("check", "a.toml", "out").status == 0
    (x, y), (other_x, other_y) = re.findall(r"at \((\S+),(\S+)\) \{\$\{[UV]", Path("out/gadget.tikz").read_text())
    assert x == other_x and y != other_y
    assert cli("check", examples / "gadgets" / f"{name}.toml", "out").status == 1
