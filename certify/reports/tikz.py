"""Pictures as TikZ, within the width of the text, and readable in black and white."""

from functools import lru_cache

from certify.reports.pictures import Key, Picture, Stroke
from certify.reports.scene import COLOURS, FILLS, HEAVY_STYLES, KEPT, Curve, Scene, coordinates, dashes_of
from certify.reports.tex import fitted, tex_formula, tex_name, tex_text

_CM_PER_PIXEL, _WIDEST = 0.02, 480  # pixels; a drawing is made no larger than it must be
_BELOW = "\\nobreak\\smallskip\\footnotesize\n"
_LONGEST_UNBROKEN = 48  # characters, which fit one of two columns


def tikz(picture: Picture) -> str:
    """To \\input in a figure. It needs the package tikz, and no library."""
    scene = Scene(picture, _WIDEST)
    lines = [rf"\begin{{tikzpicture}}[x={_CM_PER_PIXEL}cm, y=-{_CM_PER_PIXEL}cm, >=stealth, font=\scriptsize]"]
    if radius := scene.disk_radius * _CM_PER_PIXEL:
        lines += [rf"  \draw[certifyfaded] ({coordinates(at)}) circle ({radius:.3f}cm);" for at in scene.at.values()]
    lines += map(_draw, scene.curves)
    for name, at in scene.at.items():
        size = f"minimum size={2 * _CM_PER_PIXEL * scene.radius[name]:.2f}cm"
        lines.append(_node(f"{_paint(picture, name)}, {size}", at, ""))
    for name in filter(scene.text.get, scene.at):
        is_light = name in picture.marked and scene.is_inside(name)
        lines.append(_node("white" if is_light else "black", scene.at[name], tex_name(scene.text[name])))
    lines += [_node("black", own.label_at, tex_text(own.stroke.label)) for own in scene.curves if own.stroke.label]
    lines += [_node("certifytaken!60!black", at, tex_text(note)) for at, note in scene.notes]
    parts = [
        f"% {tex_text(picture.caption)}",
        r"\begingroup\centering",
        *(rf"\definecolor{{certify{name}}}{{HTML}}{{{own.upper()}}}%" for name, own in _colours(picture).items()),
        fitted("\n".join([*lines, r"\end{tikzpicture}"])) + r"\par",
    ]
    if keys := [rf"\mbox{{{_symbol(key)}~{tex_text(key.meaning)}}}" for key in picture.keys]:
        parts.append(_BELOW + "\\quad\n".join(keys) + r"\par")
    if legend := [_legend_line(line, scene) for line in picture.legend]:
        parts.append(_BELOW + ";\\quad\n".join(legend) + r"\par")
    return "\n".join([*parts, r"\endgroup", ""])


def _legend_line(line: str, scene: Scene) -> str:
    written = tex_formula(line, scene.text)
    return rf"\mbox{{{written}}}" if len(line) <= _LONGEST_UNBROKEN else written


def _colours(picture: Picture) -> dict[str, str]:
    """The definitions end with the group, so they do not change the document's own colours."""
    styles = ["plain", "taken", "faded", *(stroke.style for stroke in picture.strokes)]
    styles += [key.style for key in picture.keys if key.style]
    fills = ["white", *picture.fills.values(), *(key.fill for key in picture.keys if key.fill in FILLS)]
    return {name: COLOURS[name] for name in styles} | {f"{name}fill": FILLS[name] for name in fills}


def _paint(picture: Picture, name: str) -> str:
    fill = "dark" if name in picture.marked else picture.fills.get(name, "white")
    return _shape(fill, is_box=name in picture.boxes, is_ringed=name in picture.ringed)


def _shape(fill: str, *, is_box: bool, is_ringed: bool) -> str:
    paint = "certifyplain" if fill == "dark" else f"certify{fill}fill"
    outline = f"{'rectangle' if is_box else 'circle'}, draw=certifyplain{', ultra thick' * is_ringed}"
    return f"{outline}, fill={paint}, inner sep=0pt"


def _pen(stroke: Stroke) -> str:
    dashes = " ".join(f"{word} {own * 0.57:.1f}pt" for word, own in zip(["on", "off"] * 2, dashes_of(stroke)))
    extras = {"->": stroke.directed, f"dash pattern={dashes}": dashes, "very thick": stroke.style in HEAVY_STYLES}
    return ", ".join([f"certify{stroke.style}", *(extra for extra, applies in extras.items() if applies)])


@lru_cache(maxsize=KEPT)
def _draw(curve: Curve) -> str:
    start, first, second, end = map(coordinates, curve.points)
    return rf"  \draw[{_pen(curve.stroke)}] ({start}) .. controls ({first}) and ({second}) .. ({end});"


def _symbol(key: Key) -> str:
    if key.style:
        drawn = rf"\draw[{_pen(key.stroke)}] (0,0) -- (0.6,0);"
    else:
        drawn = rf"\node[{_shape(key.fill, is_box=key.is_box, is_ringed=key.is_ringed)}, minimum size=0.25cm] {{}};"
    return rf"\tikz[baseline=-0.6ex]{{{drawn}}}"


def _node(settings: str, at: complex, text: str) -> str:
    return rf"  \node[{settings}] at ({coordinates(at)}) {{{text}}};"
