"""The report on the paper's statements. A check writes it again to compare, so stored folders fix its form."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from certify.reports.page import Draw, badge, figures, page, text
from certify.reports.pictures import Picture
from certify.reports.svg import svg

Entry = Mapping[str, Any]
_TITLE = "Structural Parameterizations of the Mixed Chinese Postman Problem"
_KEY = (
    "<b>proved</b>: for all sizes. <b>verified</b>: exhaustively within the stated scope, which is no proof. "
    "<b>refuted</b>: by a checked counterexample. <b>cited</b>: the paper takes it from elsewhere. A result rests on "
    "a <b>certificate</b> if <code>certify check</code> replays all of it, and on a <b>solver</b> if some step is "
    "an SMT solver's word."
)


class Failure(NamedTuple):
    text: str
    pictures: Sequence[Picture]


class Section(NamedTuple):
    entry: Entry  # the claim as `certify claims --json` gives it
    failures: Sequence[Failure | None]  # for each part
    pictures: Sequence[Picture]


def claims_page(sections: Sequence[Section], summary: Sequence[str], draw: Draw = svg) -> str:
    rows = "".join(_row(section.entry) for section in sections)
    lines = [
        f'<main class="claims"><h1>Machine checks of “{_TITLE}”</h1>'
        '<p class="quiet">Gutin, Jones and Wahlström, arXiv 1410.5191</p>',
        *(f"<p>{text(line)}</p>" for line in summary),
        f'<table><tr><th>Statement</th><th>Verdict</th><th>Rests on</th></tr>{rows}</table><p class="quiet">{_KEY}</p>',
    ]
    for section in sections:
        lines += _section(section, draw)
    return page("Machine checks of arXiv 1410.5191", "\n".join([*lines, "</main>"]))


def _row(entry: Entry) -> str:
    link = f'<a href="#{entry["id"]}">{entry["id"]}</a>'
    return f"<tr><td>{link}</td><td>{badge(entry['verdict'])}</td><td>{entry['rests_on']}</td></tr>"


def _section(section: Section, draw: Draw) -> Iterator[str]:
    entry = section.entry
    heading = f"<h2>{entry['id']} {badge(entry['verdict'])}</h2>"
    yield f'<section id="{entry["id"]}">{heading}<p>{text(entry["statement"])}</p>'
    if not entry["parts"]:
        yield f'<p class="quiet">Scope: {text(entry["scope"])}.</p>'
    for part, failure in zip(entry["parts"], section.failures):
        yield from _part(part)
        if failure:
            yield f'<p class="finding"><b>Counterexample:</b> {text(failure.text).rstrip(".")}.</p>'
            yield figures(failure.pictures, draw)
    for note in entry["notes"]:
        yield f"<p><b>What follows.</b> {text(note)}</p>"
    yield figures(section.pictures, draw) + "</section>"


def _part(part: Entry) -> Iterator[str]:
    facts = [f"Cases: {part['cases']:,}"]
    facts += [f"{tag}: {count:,}" for tag, count in part["counts"].items()]
    facts += [f"greatest {'width' if name == 'parameter' else name}: {peak}" for name, peak in part["greatest"].items()]
    yield f'<p class="quiet">Scope: {text(part["scope"])}. {text("; ".join(facts))}. Rests on: {part["rests_on"]}.</p>'
    if scripts := part["unsatisfiable"]:
        items = "".join(f"<li>{text(name)}: {' and '.join(solvers)}</li>" for name, solvers in scripts.items())
        yield (
            f'<details class="quiet"><summary>{len(scripts)} SMT-LIB files, and who finds them '
            f"unsatisfiable</summary><ul>{items}</ul></details>"
        )
