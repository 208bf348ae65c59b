"""Whether a stored drawing shows a given picture.

A layout comes from floating point, and differs between machines. So the vertices are taken where the drawing has
them, and all else is drawn again from the picture. It must agree to the letter, and in place to what rounding explains.
"""

import re
from collections.abc import Callable, Sequence

from certify.reports.pictures import Picture
from certify.reports.scene import Scene, Tracing
from certify.reports.svg import TEXT_DROP, svg_of_scene
from certify.reports.tikz import tikz_of_scene

_TOLERANCE, _LOOSE_TOLERANCE = 1.5, 8  # pixels
_NUMBER = r"-?[0-9]{1,9}(?:\.[0-9])?"
_SVG_PLACES = re.compile(r' (?:x|y|cx|cy|d|viewBox|width|height)="[^"%]*"')
_TIKZ_PLACES = re.compile(r"^  \\(?:draw|node)[^{\n]*", re.MULTILINE)
_INLINE_SVG = re.compile(r"(<svg .*?</svg>\n)", re.DOTALL)
DRAWING_MARK = "<svg></svg>"


def svg_shows(stored: str, picture: Picture, *, with_caption: bool) -> bool:
    centres = _points(rf'<circle cx="({_NUMBER})" cy="({_NUMBER})"', stored)
    text = rf'<text x="({_NUMBER})" y="({_NUMBER})"'
    labels, notes = ([at - TEXT_DROP * 1j for at in _points(own, stored)] for own in (text, text + "[^>]*bold"))
    if len(centres) != len(picture.vertices):
        return False
    scene = Scene(picture, Tracing(centres, labels, notes))
    drawings = (svg_of_scene(scene, with_caption=with_caption, slack=slack) for slack in (0, -1, 1))
    return any(_agree(stored, drawing, _SVG_PLACES, _NUMBER, _tolerance(scene)) for drawing in drawings)


def tikz_shows(stored: str, picture: Picture) -> bool:
    at = rf" at \(({_NUMBER}),({_NUMBER})\)"
    centres = _points(rf"(?m)^  \\node\[circle[^\]]*\]{at}", stored)
    labels = _points(rf"(?m)^  \\node\[\w+\]{at}", stored)
    if len(centres) != len(picture.vertices):
        return False
    scene = Scene(picture, Tracing(centres, labels, labels[len(labels) - len(picture.notes) :]))
    return _agree(stored, tikz_of_scene(scene), _TIKZ_PLACES, rf"(?<=[(,]){_NUMBER}", _tolerance(scene))


def page_shows(stored: str, render: Callable[[Callable[[Picture], str]], str]) -> bool:
    """`render(draw)` writes the page, with `draw` for each picture in it."""
    pictures: list[Picture] = []

    def note_down(picture: Picture) -> str:
        pictures.append(picture)
        return DRAWING_MARK

    pieces = _INLINE_SVG.split(stored)
    if pieces[::2] != render(note_down).split(DRAWING_MARK):
        return False
    return all(svg_shows(drawing, picture, with_caption=False) for drawing, picture in zip(pieces[1::2], pictures))


def _tolerance(scene: Scene) -> float:
    """A loop or a note points away from the centre. Close to the centre, rounding can swing it far."""
    picture = scene.picture
    swinging = [
        *(() if picture.fills else picture.notes),
        *(stroke.tail for stroke in picture.strokes if stroke.tail == stroke.head),
    ]
    return _LOOSE_TOLERANCE if any(0.2 < abs(scene.at[name] - scene.centre) < 10 for name in swinging) else _TOLERANCE


def _points(pattern: str, text: str) -> list[complex]:
    return [complex(float(x), float(y)) for x, y in re.findall(pattern, text)]


def _agree(stored: str, drawn: str, places: re.Pattern[str], number: str, tolerance: float) -> bool:
    (stored_rest, stored_numbers), (rest, numbers) = (_numbers_apart(text, places, number) for text in (stored, drawn))
    is_near = all(abs(a - b) <= tolerance for a, b in zip(stored_numbers, numbers))
    return stored_rest == rest and len(stored_numbers) == len(numbers) and is_near


def _numbers_apart(text: str, places: re.Pattern[str], number: str) -> tuple[str, Sequence[float]]:
    numbers: list[float] = []

    def take_out(place: re.Match[str]) -> str:
        numbers.extend(map(float, re.findall(number, place[0])))
        return re.sub(number, "0", place[0])

    return places.sub(take_out, text), numbers
