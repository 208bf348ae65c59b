"""Pictures as SVG and as TikZ. Names from users' files stay text in both."""

import cmath
import textwrap
from collections import defaultdict
from html import escape
from typing import NamedTuple

from certify.reports.layout import fanned_layout
from certify.reports.pictures import Picture, Stroke
from certify.writers.routes import plain_text

_COLOURS = {"plain": "39424e", "taken": "c9401b", "faded": "c3c8cf", "other": "1f6fb5"}
_UNIT, _RADIUS, _SMALL_RADIUS, _MARGIN = 92, 13, 5, 34
_TEX = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
}
_TEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}


class _Curve(NamedTuple):
    """A cubic Bézier curve, in pixels with y down."""

    stroke: Stroke
    points: list[complex]
    label_at: complex


class _Scene:
    def __init__(self, picture: Picture) -> None:
        names = picture.vertices
        index = {name: i for i, name in enumerate(names)}
        if picture.places:
            places = [(picture.places[name][0], picture.places[name][1]) for name in names]
        else:
            places = fanned_layout(
                len(names), [(index[s.tail], index[s.head]) for s in picture.strokes], range(len(picture.marked))
            )
        self.text = {name: picture.labels.get(name, name) for name in names}
        self.radius = {
            name: min(22, max(_RADIUS, 4 * len(text))) if text else _SMALL_RADIUS for name, text in self.text.items()
        }
        unit = _UNIT if picture.places or all(self.text.values()) else _UNIT / 2
        self.at = {name: complex(x, -y) * unit for name, (x, y) in zip(names, places)}
        self.centre = sum(self.at.values()) / max(1, len(names))
        bundles: dict[tuple[str, ...], list[Stroke]] = defaultdict(list)
        for stroke in picture.strokes:
            bundles[tuple(sorted(stroke[:2]))].append(stroke)
        self.curves = [
            self._curve(s, ends, i, len(group)) for ends, group in bundles.items() for i, s in enumerate(group)
        ]
        self.notes = [
            (self.at[v] + (14 + self.radius[v]) * self._outwards(v), note) for v, note in picture.notes.items()
        ]

    def _outwards(self, name: str) -> complex:
        away = self.at[name] - self.centre
        return away / abs(away) if abs(away) > 1 else -1j

    def _curve(self, stroke: Stroke, ends: tuple[str, ...], i: int, count: int) -> _Curve:
        a, b = self.at[stroke.tail], self.at[stroke.head]
        if stroke.tail == stroke.head:
            side = self._outwards(stroke.tail)
            controls = [a + (75 + 25 * i) * side * cmath.exp(turn) for turn in (-0.6j, 0.6j)]
        else:
            along = self.at[ends[1]] - self.at[ends[0]] or 1
            side, bend = 1j * along / abs(along), 34 * (i - (count - 1) / 2)
            controls = [a + (b - a) * part + bend * side for part in (0.3, 0.7)]
            side *= 1 if (bend or (((a + b) / 2 - self.centre) / side).real - 0.01) > 0 else -1
        start, end = (
            self.at[name] + (self.radius[name] + 1) * cmath.exp(1j * cmath.phase(control - self.at[name]))
            for name, control in zip(stroke[:2], controls)
        )
        middle = (start + 3 * sum(controls) + end) / 8
        return _Curve(stroke, [start, *controls, end], middle + side * (10 + 3.2 * len(stroke.label) * abs(side.real)))


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _svg_text(at: complex, text: str, colour: str, extra: str = "") -> str:
    return f'<text x="{at.real:.1f}" y="{at.imag + 4:.1f}" fill="#{colour}"{extra}>{escape(plain_text(text))}</text>'


def svg(picture: Picture, *, with_caption: bool = False) -> str:
    scene, parts, labels = _Scene(picture), [], []
    halo = ' stroke="#fff" stroke-width="3" paint-order="stroke"'
    for stroke, (start, first, second, end), label_at in scene.curves:
        colour, width = _COLOURS[stroke.style], 2.6 if stroke.style in ("taken", "other") else 1.4
        dash = ' stroke-dasharray="6 3"' if stroke.dashed else ""
        heading = cmath.exp(1j * cmath.phase(end - second))
        stop = end - 6 * heading * stroke.directed
        parts.append(
            f'<path d="M{_xy(start)}C{_xy(first)} {_xy(second)} {_xy(stop)}" fill="none" stroke="#{colour}" '
            f'stroke-width="{width}"{dash}/>'
        )
        if stroke.directed:
            parts.append(
                f'<path d="M{_xy(end)}L{_xy(end - heading * (10 + 4.2j))} '
                f'{_xy(end - heading * (10 - 4.2j))}z" fill="#{colour}"/>'
            )
        if stroke.label:
            labels.append(_svg_text(label_at, stroke.label, "6b7480" if stroke.style == "faded" else colour, halo))
    for name, at in scene.at.items():
        filled, text = name in picture.marked, scene.text[name]
        fill = _COLOURS["plain"] if filled else "fff"
        parts.append(
            f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{scene.radius[name]}" fill="#{fill}" '
            f'stroke="#{_COLOURS["plain"]}"/>'
        )
        inside = filled and len(text) <= 5
        labels.append(_svg_text(at, text[:40], "fff" if inside else "111", "" if inside else halo))
    labels += [_svg_text(at, note, _COLOURS["taken"], halo + ' font-weight="bold"') for at, note in scene.notes]
    extent = [*scene.at.values(), *(curve.label_at for curve in scene.curves), *(at for at, _ in scene.notes)] or [0j]
    left, top = min(p.real for p in extent) - _MARGIN, min(p.imag for p in extent) - _MARGIN
    width, height = max(p.real for p in extent) + _MARGIN - left, max(p.imag for p in extent) + _MARGIN - top
    if with_caption:
        left, width = left - max(0, 440 - width) / 2, max(440, width)
        for line in textwrap.wrap(picture.caption, int(width / 7)):
            labels.append(_svg_text(complex(left + width / 2, top + height), line, "111"))
            height += 18
    box = f"{left:.0f} {top:.0f} {width:.0f} {height:.0f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" width="{width:.0f}" height="{height:.0f}" role="img" '
        'font-family="sans-serif" font-size="12" '
        f'text-anchor="middle"><title>{escape(plain_text(picture.caption))}</title>\n'
        f'<rect x="{left:.0f}" y="{top:.0f}" width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(parts + labels)
        + "\n</svg>\n"
    )


def _tex(text: str) -> str:
    return "".join(_TEX.get(c, c if c.isprintable() else " ") for c in text)


def tikz(picture: Picture) -> str:
    """A tikzpicture to \\input. It needs no library."""
    scene = _Scene(picture)
    lines = [f"% {_tex(picture.caption)}", r"\begin{tikzpicture}[x=0.02cm, y=-0.02cm, >=stealth, font=\scriptsize]"]
    lines += [rf"  \definecolor{{{style}}}{{HTML}}{{{colour.upper()}}}" for style, colour in _COLOURS.items()]
    for stroke, points, label_at in scene.curves:
        settings = [
            stroke.style,
            *["->"] * stroke.directed,
            *["dashed"] * stroke.dashed,
            *["very thick"] * (stroke.style in ("taken", "other")),
        ]
        lines.append(
            r"  \draw[{}] ({}) .. controls ({}) and ({}) .. ({});".format(", ".join(settings), *map(_xy, points))
        )
        if stroke.label:
            lines.append(rf"  \node[{stroke.style}] at ({_xy(label_at)}) {{{_tex(stroke.label)}}};")
    for name, at in scene.at.items():
        fill = "fill=plain, text=white" if name in picture.marked else "fill=white"
        size = f"minimum size={0.04 * scene.radius[name]:.2f}cm"
        lines.append(
            rf"  \node[circle, draw=plain, {fill}, inner sep=0pt, {size}] at ({_xy(at)}) {{{_tex(scene.text[name])}}};"
        )
    lines += [rf"  \node[taken] at ({_xy(at)}) {{{_tex(note)}}};" for at, note in scene.notes]
    return "\n".join([*lines, r"\end{tikzpicture}", ""])
