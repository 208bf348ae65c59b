"""Lean's source text. What a user has written must stay a name or a comment, and never become code."""

import re
import textwrap
from collections.abc import Hashable, Iterable
from fractions import Fraction
from pathlib import Path

WIDTH = 100

_KEYWORDS = frozenset(Path(__file__).with_name("keywords.txt").read_text(encoding="utf-8").split())
_LETTERS = "A-Za-z\u03b1-\u03ba\u03bc-\u03c9\u0391-\u039f\u03a1\u03a4-\u03a9\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u017f"
_PLAIN = re.compile(f"[{_LETTERS}][{_LETTERS}0-9_'\u2080-\u2089]*")
# Lean declares these for each inductive type or structure.
_GENERATED = {"rec", "recOn", "casesOn", "below", "brecOn", "noConfusion", "noConfusionType", "ctorIdx", "toCtorIdx"}
_GENERATED |= {"ctorElim", "ctorElimType", "ofNat", "ofNat_ctorIdx", "mk"}
# A variable of one of these names would hide what a statement means by it.
_OF_STATEMENTS = {"Statement", "Certify", "certified", "Nat", "Int", "Rat", "Bool", "Fin", "List", "Option", "Array"}
_OF_STATEMENTS |= {"True", "False", "true", "false", "none", "some", "min", "max", "decide", "id", "Unit", "Classical"}


class Names:
    """Gives different things different identifiers, each as close to the user's name as Lean allows.

    >>> names = Names(taken=["edges"])
    >>> [names(own) for own in ("x", "a-b", "in", "edges", "edges'", "x", "3")]
    ['x', '«a-b»', '«in»', "edges'", "edges''", 'x', '«3»']
    """

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*taken, *_GENERATED, *_OF_STATEMENTS}
        self._given: dict[tuple[Hashable, str], str] = {}

    def __call__(self, name: str, kind: Hashable = None) -> str:
        """Equal names of different `kind` get different identifiers."""
        if (kind, name) not in self._given:
            self._given[kind, name] = self.fresh(name)
        return self._given[kind, name]

    def fresh(self, name: str) -> str:
        # Some tools look for the ends of comments, or for `sorry`, without regard to quotation.
        text = re.sub(r"--|/-|-/|[«»✝]|^_", "?", _printable(name)).replace("sorry", "s\u00f6rry") or "?"
        while text in self._taken:
            text += "'"
        self._taken.add(text)
        return text if _PLAIN.fullmatch(text) and text not in _KEYWORDS else f"«{text}»"


def comment(text: str, opening: str = "/--", indent: str = "") -> str:
    """A documentation comment, or with another opening a plain one. Paragraphs are divided by empty lines."""
    paragraphs = [_inert(" ".join(own.split())) for own in text.split("\n\n")]
    paragraphs[0] = f"{opening} {paragraphs[0]}"
    paragraphs[-1] += " -/"
    return "\n\n".join(_filled(own, indent) for own in paragraphs)


def _inert(text: str) -> str:
    return re.sub(r"(?<=/)(?=-)|(?<=-)(?=/)", " ", _printable(text))


def _printable(text: str) -> str:
    return "".join(own if own.isprintable() else "?" for own in text)


def _filled(text: str, indent: str) -> str:
    return textwrap.fill(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def number(value: int | Fraction) -> str:
    """Fit to be an argument. A fraction must stand where Lean expects a `Rat`."""
    return str(value) if value >= 0 and value.denominator == 1 else f"({value})"


def flowed(items: Iterable[str], separator: str = ",", indent: str = "  ", first: str | None = None) -> str:
    """As many whole items on each line as fit. The first line begins with `first`."""
    lines, is_empty = [indent if first is None else first], True
    for item in items:
        if not is_empty:
            lines[-1] += separator
            if len(lines[-1]) + len(item) + 3 > WIDTH:
                lines.append(indent)
            else:
                lines[-1] += " "
        lines[-1], is_empty = lines[-1] + item, False
    return "\n".join(lines)


def listed(items: Iterable[str], indent: str = "  ") -> str:
    """A list that begins a line."""
    return flowed(items, ",", indent + " ", indent + "[") + "]"


def in_namespace(name: str, blocks: Iterable[str]) -> list[str]:
    """With no name, the blocks as they are."""
    return [f"namespace {name}", *blocks, f"end {name}"] if name else list(blocks)
