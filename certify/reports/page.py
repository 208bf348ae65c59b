"""The frame of a page that needs no other file and no network."""

import base64
import hashlib
import html
from importlib.resources import files

from certify.writers.routes import plain_text


def text(value: object) -> str:
    return html.escape(plain_text(value))


def page(title: str, body: str, script_name: str | None = None) -> str:
    assets = files("certify.reports")
    script = assets.joinpath(script_name).read_text("utf-8") if script_name else ""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f"<title>{text(title)}</title>\n<style>\n{assets.joinpath('page.css').read_text('utf-8')}</style></head>\n"
        f"<body>\n{body}\n{f'<script>{script}</script>' if script else ''}</body></html>\n"
    )
