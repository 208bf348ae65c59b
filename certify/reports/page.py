"""The frame of a page that needs no other file and no network."""

import base64
import hashlib
import html
from collections.abc import Iterable, Mapping
from importlib.resources import files
from typing import Any

from certify.reports.pictures import Picture
from certify.reports.svg import svg
from certify.reports.theorems import Theorem
from certify.version import __version__
from certify.writers.routes import plain_text

# No part of a statement hides behind a scroll bar, and each expression stands apart from the sentence.
_STYLE = "pre { max-height: none } main > p code { background: #8882; padding: 0 .2em; border-radius: 3px }"


def text(value: object) -> str:
    return html.escape(plain_text(value))


def marked(sentence: str) -> str:
    return "".join(f"<code>{text(own)}</code>" if i % 2 else text(own) for i, own in enumerate(sentence.split("`")))


def findings(result: Mapping[str, Any]) -> list[str]:
    """The counterexample and the notes."""
    found = result.get("counterexample")
    lines = [f'<p class="finding"><b>Counterexample:</b> {text(found["text"])}</p>'] if found else []
    return lines + [f'<p class="quiet">Note: {marked(note)}</p>' for note in result.get("notes") or ()]


def badge(verdict: str) -> str:
    return f'<span class="badge {verdict}">{verdict}</span>'


def figures(pictures: Iterable[Picture]) -> str:
    parts = (f"<figure>{svg(picture)}<figcaption>{text(picture.caption)}</figcaption></figure>" for picture in pictures)
    return f'<div class="figures">{"".join(parts)}</div>'


def provenance() -> str:
    return (
        f'<p class="quiet">Written by certify {__version__}. A page is not evidence: <code>certify check DIR</code> '
        "replays the folder that holds it and prints what is proved, and <code>certify check FILE DIR</code> also "
        "confirms that it is about that file.</p>"
    )


def section(title: str, body: str) -> str:
    return f"<section><h2>{title}</h2>{body}</section>"


def listing(title: str, content: str) -> str:
    return section(title, "<pre>" + "\n".join(map(text, content.rstrip("\n").split("\n"))) + "</pre>")


def theorem_page(title: str, theorem: Theorem, parts: Iterable[str], script_name: str | None = None) -> str:
    """It opens with the theorem, and ends with the same in LaTeX."""

    opening = f'<p class="theorem">{badge(theorem.verdict)} <b>{theorem.heading}.</b> {marked(theorem.sentence)}</p>'
    definitions = [f"<p>{marked(own)}</p>" for own in theorem.definitions]
    body = [opening, *definitions, provenance(), *parts, listing("The theorem in LaTeX", theorem.latex())]
    return page(
        title,
        "\n".join([f'<main class="claims"><h1>{text(title)}</h1>', *body, "</main>"]),
        script_name,
        more_style=_STYLE,
    )


def page(title: str, body: str, script_name: str | None = None, *, more_style: str = "") -> str:
    assets = files("certify.reports")
    script = assets.joinpath(script_name).read_text("utf-8") if script_name else ""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f"<title>{text(title)}</title>\n<style>\n{assets.joinpath('page.css').read_text('utf-8')}{more_style}</style></head>\n"
        f"<body>\n{body}\n{f'<script>{script}</script>' if script else ''}</body></html>\n"
    )
