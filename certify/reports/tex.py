"""Any text as ASCII that pdflatex takes without a package. What a user has written stays text."""

import re
import unicodedata
from collections.abc import Mapping

from certify.reports.typesetting import BAR, SYMBOLS, Typeset

_MATH = {sign: rf"\{name}" for name, sign in SYMBOLS.items()} | {"−": "-", "′": "'", "µ": r"\mu", "ο": "o"}
_MATH |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", (rf"\mathrm{{{own}}}" for own in "ABEZHIKMNOPTX"), strict=True))
_TEXT = {own: "\\" + own for own in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": "{}`",
    "–": "--",
    "—": "---",
}
_TEXT |= {
    own: rf"{{\{name}}}"
    for own, name in zip("ßøØłŁæÆœŒı", ["ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE", "i"], strict=True)
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~==u.\"rHvdc",
        strict=True,
    )
)
_CLUSTER = re.compile(r".[\u0300-\u036f]*", re.DOTALL)
_TOKEN = re.compile(r"\w+|[<>!=]=|.", re.DOTALL)
_SIGNS = {"==": "$=$", "!=": r"$\neq$", "<=": r"$\leq$", ">=": r"$\geq$", "-": "$-$", "*": r"$\cdot$"}
_LONGEST_WORD = 26  # a longer one may break anywhere


def tex_text(text: str) -> str:
    """A character that no standard font has is given by its code point."""
    words = (list(map(_cluster, _CLUSTER.findall(word))) for word in unicodedata.normalize("NFC", text).split(" "))
    joined = " ".join((r"\allowbreak{}" * (len(own) > _LONGEST_WORD)).join(own) for own in words)
    return joined.replace("--", "-{}-") if "--" in text else joined


def _cluster(cluster: str) -> str:
    if cluster in _TEXT:
        return _TEXT[cluster]
    if cluster in _MATH:
        return rf"\ensuremath{{{_MATH[cluster]}}}"
    if len(cluster) == 1 and (cluster.isascii() or not cluster.isprintable()):
        return cluster if cluster.isprintable() else " "
    letter, *marks = list(unicodedata.normalize("NFD", cluster))
    if marks and all(mark in _ACCENTS for mark in marks):
        written = _cluster(letter)
        for mark in marks:
            written = rf"\{_ACCENTS[mark]}{{{written}}}"
        return written
    kind, plain = unicodedata.decomposition(cluster[0]).partition(" ")[0], unicodedata.normalize("NFKC", cluster)
    if kind in ("<sub>", "<super>") and plain != cluster:
        return rf"\text{kind[1:-1]}script{{{tex_text(plain)}}}"
    return "".join(rf"\mbox{{[U+{ord(own):04X}]}}" for own in cluster)


def tex_name(runs: Typeset) -> str:
    """As mathematics."""
    written = ""
    for i, (text, script) in enumerate(runs):
        is_repeated = script and script in (own.script for own in runs[max(0, i - 2) : i])
        written += "{}" * bool(is_repeated or (script and not i)) + f"{script}{{{_math(text)}}}"
    return f"${written}$" if written else ""


def tex_formula(text: str, names: Mapping[str, Typeset]) -> str:
    """Text in which expressions stand between backquotes. These get the names and signs of a drawing."""

    def token(own: str) -> str:
        return tex_name(names[own]) if names.get(own) else _SIGNS.get(own) or tex_text(own)

    parts = enumerate(text.split("`"))
    return "".join("".join(map(token, _TOKEN.findall(own))) if i % 2 else tex_text(own) for i, own in parts)


def _math(text: str) -> str:
    written = []
    for token in re.findall(r"[A-Za-z]+(?![\u0300-\u036f])|.[\u0300-\u036f]*", text, re.DOTALL):
        plain = token.removesuffix(BAR)
        if plain.isascii() and plain.isalpha():
            own = plain if len(plain) == 1 else rf"\mathit{{{plain}}}"
        elif plain in _MATH:
            own = f"{{{_MATH[plain]}}}"
        elif plain == "'":
            own = r"{}^{\prime}"
        else:
            own = f"{{{plain}}}" if plain in set("0123456789,+=()[]*/") else rf"\mbox{{{tex_text(plain)}}}"
        written.append(own if plain == token else rf"\overline{{{own}}}")
    return "".join(written)


def fitted(box: str) -> str:
    """Shrunk if it is wider than the line, or leaves no room on the page. It needs graphicx, which TikZ loads."""
    return (
        f"\\sbox0{{%\n{box}}}%\n"
        "\\ifdim\\wd0>\\linewidth\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\n"
        "\\ifdim\\dimexpr\\ht0+\\dp0>0.7\\textheight\\sbox0{\\resizebox*{!}{0.7\\textheight}{\\usebox0}}\\fi\n"
        "\\leavevmode\\usebox0"
    )
