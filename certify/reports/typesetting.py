"""How a name is typeset. A label may look like TeX, but it is only read, and never passed on."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

BAR = "\N{COMBINING OVERLINE}"
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi"
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SIGNS = "neg wedge vee top bot leq geq neq times cdot pm oplus to leftarrow leftrightarrow in infty ast star ell"
SYMBOLS = {
    **dict(zip(_GREEK.split(), "αβγδϵζηθικλμνξπρστυϕχψ", strict=True)),
    **dict(zip(["omega", "varepsilon", "varphi", "varsigma", "vartheta"], "ωεφςϑ", strict=True)),
    **dict(zip(_CAPITALS.split(), "ΓΔΘΛΞΠΣΥΦΨΩ", strict=True)),
    **dict(zip(_SIGNS.split(), "¬∧∨⊤⊥≤≥≠×·±⊕→←↔∈∞∗⋆ℓ", strict=True)),
    "emptyset": "∅",
}
"""By their names in TeX."""

_COMMANDS = SYMBOLS | {"lnot": "¬", "land": "∧", "lor": "∨", "le": "≤", "ge": "≥", "ne": "≠", "prime": "'"}
_INDEXED = re.compile(r"([^\W\d_]+)(\d+(?:_[^\W_]+)*)('*)|([^\W\d_]|[^\W\d_]+(?=_\d))_([^\W_]+(?:_[^\W_]+)*)('*)")
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|([^\W_]+|[^\s{}_^]))")


class Run(NamedTuple):
    text: str
    script: str = ""  # or _ for a subscript, ^ for a superscript


Typeset = tuple[Run, ...]


def of_name(name: str) -> Typeset:
    """An index is lowered.

    >>> [of_name(own)[-1].text for own in ("a_1", "b1", "m2_0", "u_in", "not_x")]
    ['1', '1', '2,0', 'in', 'not_x']
    """
    if not (found := _INDEXED.fullmatch(name)):
        return (Run(name),)
    letters, index, primes = (own for own in found.groups() if own is not None)
    return Run(letters + primes), Run(index.replace("_", ","), "_")


@lru_cache(maxsize=1024)
def of_label(label: str) -> Typeset:
    r"""It knows `_`, `^`, a bar, and the commands in `SYMBOLS`. All else is text.

    >>> of_label(r"$\alpha_{i,j}^2$")
    (Run(text='α', script=''), Run(text='i,j', script='_'), Run(text='2', script='^'))
    """
    text = label[1:-1] if len(label) > 2 and label[0] == label[-1] == "$" else label
    text = re.sub(r"\\([A-Za-z]+) ?", lambda found: _COMMANDS.get(found[1], found[0]), text)
    text = re.sub(r"\\(?:math(?:rm|it|sf|tt|bf|cal)|text)\{([^{}]*)\}", r"\1", text)
    text = re.sub(r"\\(?:bar|overline)(?:\{(\w+)\}| (\w))", lambda found: _barred(found[1] or found[2]), text)
    runs, done = [], 0
    for found in _SCRIPT.finditer(text):
        runs += [Run(text[done : found.start()]), Run(found[2] or found[3] or "", found[1])]
        done = found.end()
    return tuple(run for run in [*runs, Run(text[done:])] if run.text)


def _barred(text: str) -> str:
    letters, mark, index = text.partition("_")
    return "".join(own + BAR for own in letters) + mark + index


def typeset(names: Iterable[str], labels: Mapping[str, str]) -> dict[str, Typeset]:
    """Names that would look alike, such as a1 and a_1, stay as they are written."""
    found = {name: of_label(labels[name]) if name in labels else of_name(name) for name in names}
    uses = Counter(found.values())
    return {name: own if uses[own] == 1 or name in labels else (Run(name),) for name, own in found.items()}


def width_of(runs: Typeset) -> float:
    """In ordinary letters."""
    widths = {"W": 1.7, "F": 1.7}
    return sum(
        (0.75 if script else 1) * widths.get(unicodedata.east_asian_width(own), 1)
        for text, script in runs
        for own in text
        if not unicodedata.combining(own)
    )
