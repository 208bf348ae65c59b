import random
import re
from pathlib import Path

import pytest

from certify.reports.pictures import Picture, Stroke
from certify.reports.svg import svg
from certify.reports.tikz import tikz
from certify.reports.tracing import svg_shows, tikz_shows


def random_picture(seed):
    chance = random.Random(seed)
    names = ["u", "v", "(1.0,2.0)", '<x y="3">', "w", "z"][: chance.randint(2, 6)]
    strokes = [
        Stroke(chance.choice(names), chance.choice(names), chance.random() < 0.5, chance.choice(["", "7", "3*M+1"]))
        for _ in range(chance.randint(1, 9))
    ]
    return Picture("A caption that is long enough to wrap. " * 5, strokes, names[:2], notes={"u": "+1"})


@pytest.mark.parametrize("seed", range(0, 60, 6))
def test_a_drawing_shows_its_own_picture_and_no_other(seed):
    for picture in map(random_picture, range(seed, seed + 6)):
        drawn, typeset = svg(picture, with_caption=True), tikz(picture)
        assert svg_shows(drawn, picture, with_caption=True)
        assert tikz_shows(typeset, picture)
        first, *rest = picture.strokes
        other = next(name for name in picture.vertices if name != first.head)
        for stroke in (first._replace(head=other), first._replace(label="8"), first._replace(style="taken")):
            changed = picture._replace(strokes=[stroke, *rest])
            assert not svg_shows(drawn, changed, with_caption=True)
            assert not tikz_shows(typeset, changed)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("counterexample.svg", lambda text: text.replace("costs", "never costs")),
        ("counterexample.tikz", lambda text: re.sub(r".*\\draw.*\n", "", text, count=1)),
        ("gadget.svg", lambda text: re.sub(r'd="M-?\d+', 'd="M999', text, count=1)),
        ("gadget.svg", lambda text: re.sub(r"M([-\d.,]+)L[-\d., ]+z", r"M\1L\1 \1z", text, count=1)),
        ("state-8.svg", lambda _: Path("out/gadget.svg").read_text()),
    ],
)
def test_a_folder_with_an_edited_drawing_is_rejected(name, change, cli, examples):
    cli("gadget", examples / "gadgets" / "broken.toml", "-o", "out")
    Path("out/notes.txt").write_text("mine")
    assert cli("check", "out", "--json").json["unchecked"] == ["notes.txt"]
    file = Path("out", name)
    file.write_text(change(file.read_text() if file.exists() else ""))
    result = cli("check", "out")
    assert (result.status, name in result.out) == (1, True)
