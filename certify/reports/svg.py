"""Pictures as SVG. Names from users' files stay text."""

import cmath
import textwrap
from collections.abc import Sequence
from functools import lru_cache
from html import escape

from certify.reports.pictures import Key, Picture
from certify.reports.scene import COLOURS, FILLS, HEAVY_STYLES, KEPT, Curve, Scene, coordinates, dashes_of
from certify.writers.routes import plain_text

_TEXT_DROP = 4  # from the middle of a text to its baseline
_SCRIPTS = {"": 0, "_": 3, "^": -5}
_MARGIN, _LEAST_CAPTION_WIDTH = 34, 440
_HALO = ' stroke="#fff" stroke-width="3" paint-order="stroke"'


def svg(picture: Picture, *, with_caption: bool = False) -> str:
    scene = Scene(picture)
    disk = f'r="{scene.disk_radius:.1f}" fill="none" stroke="#{COLOURS["faded"]}"'
    shapes = [
        f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" {disk}/>' for at in scene.at.values() if scene.disk_radius
    ]
    shapes += [path for curve in scene.curves for path in _paths(curve)]
    shapes += [_shape(scene, name) for name in scene.at]
    texts = [_label(curve) for curve in scene.curves if curve.stroke.label]
    texts += [_name(scene, name) for name in scene.at if scene.text[name]]
    texts += [_text(at, note, COLOURS["taken"], _HALO + ' font-weight="bold"') for at, note in scene.notes]
    extent = [*scene.at.values(), *(curve.label_at for curve in scene.curves), *(at for at, _ in scene.notes)] or [0j]
    if scene.picture.fills:  # room for loops and long notes
        extent += [point for curve in scene.curves for point in curve.points]
        extent += [at + side * 3 * len(note) for at, note in scene.notes for side in (1, -1)]
    extent += [at + corner * max(0, scene.disk_radius - 30) for at in scene.at.values() for corner in (1 + 1j, -1 - 1j)]
    xs, ys = [point.real for point in extent], [point.imag for point in extent]
    left, top = min(xs) - _MARGIN, min(ys) - _MARGIN
    width, height = max(xs) + _MARGIN - left, max(ys) + _MARGIN - top
    below = [*(line.replace("`", "") for line in picture.legend), *[picture.caption] * with_caption]
    wanted = [7 * len(line) + 7 for line in below] + [sum(map(_key_width, picture.keys))]
    least = min(_LEAST_CAPTION_WIDTH, max(wanted))
    left, width = left - max(0, least - width) / 2, max(least, width)
    for row in _rows_of(picture.keys, width):
        x = left + (width - sum(map(_key_width, row))) / 2
        for key in row:
            texts += _key(key, complex(x, top + height))
            x += _key_width(key)
        height += 20
    for line in (line for own in below for line in textwrap.wrap(own, int(width / 7))):
        texts.append(_text(complex(left + width / 2, top + height), line, "111"))
        height += 18
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" '
        f'width="{width:.0f}" height="{height:.0f}" role="img" font-family="sans-serif" font-size="12" '
        f'text-anchor="middle"><title>{escape(plain_text(scene.picture.caption))}</title>\n'
        f'<rect x="{left:.0f}" y="{top:.0f}" width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(shapes + texts)
        + "\n</svg>\n"
    )


def _key_width(key: Key) -> float:
    return (52 if key.style else 32) + 6.4 * len(key.meaning)


def _rows_of(keys: Sequence[Key], width: float) -> list[list[Key]]:
    rows: list[list[Key]] = []
    for key in keys:
        if not rows or sum(map(_key_width, [*rows[-1], key])) > width:
            rows.append([])
        rows[-1].append(key)
    return rows


def _key(key: Key, at: complex) -> list[str]:
    if key.style:
        drawn, at = _paths(Curve(key.stroke, tuple(at + 6 + 10 * i for i in range(4)), at)), at + 42
    else:
        drawn, at = [_outline(at + 12, 6, key.fill, is_box=key.is_box, is_ringed=key.is_ringed)], at + 23
    return [*drawn, _text(at, key.meaning, "111", ' text-anchor="start"')]


@lru_cache(maxsize=KEPT)
def _paths(curve: Curve) -> Sequence[str]:
    """The line, and its arrowhead."""
    stroke, (start, first, second, end) = curve.stroke, curve.points
    colour, width = COLOURS[stroke.style], 2.6 if stroke.style in HEAVY_STYLES else 1.4
    dash = f' stroke-dasharray="{" ".join(map(str, dashes_of(stroke)))}"' if dashes_of(stroke) else ""
    heading = cmath.exp(1j * cmath.phase(end - second))
    course = " ".join(map(coordinates, (first, second, end - 6 * heading * stroke.directed)))
    line = f'<path d="M{coordinates(start)}C{course}" fill="none" stroke="#{colour}" stroke-width="{width}"{dash}/>'
    barbs = " ".join(coordinates(end - heading * barb) for barb in (10 + 4.2j, 10 - 4.2j))
    return [line, f'<path d="M{coordinates(end)}L{barbs}z" fill="#{colour}"/>'] if stroke.directed else [line]


def _shape(scene: Scene, name: str) -> str:
    picture, at, radius = scene.picture, scene.at[name], scene.radius[name]
    fill = "dark" if name in picture.marked else picture.fills.get(name, "white")
    return _outline(at, radius, fill, is_box=name in picture.boxes, is_ringed=name in picture.ringed)


def _outline(at: complex, radius: int, fill: str, *, is_box: bool, is_ringed: bool) -> str:
    colour = COLOURS["plain"] if fill == "dark" else FILLS[fill]
    paint = f'fill="#{colour}" stroke="#{COLOURS["plain"]}" stroke-width="{3.5 if is_ringed else 1}"'
    if not is_box:
        return f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{radius}" {paint}/>'
    corners = " ".join(coordinates(at + (radius - 1) * corner) for corner in (1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j))
    return f'<path d="M{corners}z" {paint}/>'


def _label(curve: Curve) -> str:
    style = curve.stroke.style
    return _text(curve.label_at, curve.stroke.label, "6b7480" if style == "faded" else COLOURS[style], _HALO)


def _name(scene: Scene, name: str) -> str:
    spans, drop = [], 0
    for text, script in scene.text[name]:
        shift, drop = _SCRIPTS[script] - drop, _SCRIPTS[script]
        style = f' dy="{shift}"' * bool(shift) + ' font-size="9"' * bool(script)
        spans.append(
            f"<tspan{style}>{escape(plain_text(text[:40]))}</tspan>" if style else escape(plain_text(text[:40]))
        )
    if not scene.is_inside(name):
        return _markup(scene.at[name], "".join(spans), "111", _HALO)
    return _markup(scene.at[name], "".join(spans), "fff" if name in scene.picture.marked else "111")


def _text(at: complex, text: str, colour: str, extra: str = "") -> str:
    return _markup(at, escape(plain_text(text)), colour, extra)


def _markup(at: complex, content: str, colour: str, extra: str = "") -> str:
    return f'<text x="{at.real:.1f}" y="{at.imag + _TEXT_DROP:.1f}" fill="#{colour}"{extra}>{content}</text>'
