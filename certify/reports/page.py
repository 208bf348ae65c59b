"""The frame of a page that needs no other file and no network."""

import base64
import hashlib
import html
from collections.abc import Callable, Iterable
from importlib.resources import files

from certify.reports.pictures import Picture
from certify.writers.routes import plain_text

Draw = Callable[[Picture], str]


def text(value: object) -> str:
    return html.escape(plain_text(value))


def badge(verdict: str) -> str:
    return f'<span class="badge {verdict}">{verdict}</span>'


def figures(pictures: Iterable[Picture], draw: Draw) -> str:
    parts = (
        f"<figure>{draw(picture)}<figcaption>{text(picture.caption)}</figcaption></figure>" for picture in pictures
    )
    return f'<div class="figures">{"".join(parts)}</div>'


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
