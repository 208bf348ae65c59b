"""Pictures as TikZ. Names from users' files stay text."""

from certify.reports.pictures import Picture
from certify.reports.scene import COLOURS, HEAVY_STYLES, Curve, Scene, coordinates

_ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
}


def tex_text(text: str) -> str:
    return "".join(_ESCAPES.get(character, character if character.isprintable() else " ") for character in text)


def tikz(picture: Picture) -> str:
    """A tikzpicture to \\input. It needs no library."""
    return tikz_of_scene(Scene(picture))


def tikz_of_scene(scene: Scene) -> str:
    lines = [
        f"% {tex_text(scene.picture.caption)}",
        r"\begin{tikzpicture}[x=0.02cm, y=-0.02cm, >=stealth, font=\scriptsize]",
        *(rf"  \definecolor{{{style}}}{{HTML}}{{{colour.upper()}}}" for style, colour in COLOURS.items()),
    ]
    for curve in scene.curves:
        lines.append(_draw(curve))
        if curve.stroke.label:
            lines.append(_node(curve.stroke.style, curve.label_at, curve.stroke.label))
    for name, at in scene.at.items():
        fill = "fill=plain, text=white" if name in scene.picture.marked else "fill=white"
        size = f"minimum size={0.04 * scene.radius[name]:.2f}cm"
        lines.append(_node(f"circle, draw=plain, {fill}, inner sep=0pt, {size}", at, scene.text[name]))
    lines += [_node("taken", at, note) for at, note in scene.notes]
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def _draw(curve: Curve) -> str:
    stroke = curve.stroke
    extras = {"->": stroke.directed, "dashed": stroke.dashed, "very thick": stroke.style in HEAVY_STYLES}
    settings = ", ".join([stroke.style, *(extra for extra, applies in extras.items() if applies)])
    start, first, second, end = map(coordinates, curve.points)
    return rf"  \draw[{settings}] ({start}) .. controls ({first}) and ({second}) .. ({end});"


def _node(settings: str, at: complex, text: str) -> str:
    return rf"  \node[{settings}] at ({coordinates(at)}) {{{tex_text(text)}}};"
