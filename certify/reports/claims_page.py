"""The report on the paper's statements. A check writes it again to compare, so stored folders fix its form."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from certify.reports.page import Draw, badge, figures, page, text
from certify.reports.pictures import Picture
from certify.reports.svg import svg

Entry = Mapping[str, Any]
_TITLE = "Structural Parameterizations of the Mixed Chinese Postman Problem"
_VERDICTS = (
    "<b>proved</b>: for all sizes. <b>verified</b>: exhaustively within the stated scope, which is no proof. "
    "<b>refuted</b>: by a checked counterexample. <b>cited</b>: the paper takes it from elsewhere. A result rests on "
    "a <b>certificate</b> if <code>certify check</code> replays all of it"
)
_STYLE = """\
.claims table { width: 100%; }
.claims tr { border-top: 1px solid #d9dde2; }
.claims th, .claims td { padding-block: .4rem; }
.claims th { white-space: nowrap; }
.claims td:first-child { width: 32%; }
.claims td.quiet { font-size: .85rem; }
.overview { overflow-x: auto; }
"""


class Failure(NamedTuple):
    text: str
    pictures: Sequence[Picture]


class Section(NamedTuple):
    entry: Entry  # the claim as `certify claims --json` gives it
    failures: Sequence[Failure | None]  # for each part
    pictures: Sequence[Picture]


def claims_page(sections: Sequence[Section], summary: Sequence[str], draw: Draw = svg) -> str:
    rows = "".join(_row(section.entry) for section in sections)
    overview = (
        '<div class="overview"><table><tr><th>Statement</th><th>Verdict</th><th>Scope</th><th>Rests on</th></tr>'
        f'{rows}</table></div><p class="quiet">{_VERDICTS}.</p>'
    )
    return _page(sections, summary, draw, overview, _STYLE)


def first_claims_page(sections: Sequence[Section], summary: Sequence[str], draw: Draw) -> str:
    """As folders of version 1 have it."""
    rows = "".join(
        f"<tr><td>{_link(entry)}</td><td>{badge(entry['verdict'])}</td><td>{entry['rests_on']}</td></tr>"
        for entry, _, _ in sections
    )
    overview = (
        f"<table><tr><th>Statement</th><th>Verdict</th><th>Rests on</th></tr>{rows}</table>"
        f'<p class="quiet">{_VERDICTS}, and on a <b>solver</b> if some step is an SMT solver\'s word.</p>'
    )
    return _page(sections, summary, draw, overview, "")


def _page(sections: Sequence[Section], summary: Sequence[str], draw: Draw, overview: str, style: str) -> str:
    lines = [
        f'<main class="claims"><h1>Machine checks of “{_TITLE}”</h1>'
        '<p class="quiet">Gutin, Jones and Wahlström, arXiv 1410.5191</p>',
        *(f"<p>{text(line)}</p>" for line in summary),
        overview,
    ]
    for section in sections:
        lines += _section(section, draw)
    return page("Machine checks of arXiv 1410.5191", "\n".join([*lines, "</main>"]), more_style=style)


def _extent(entry: Entry) -> str:
    """How many cases a claim has, and how many of them fail."""
    cases, failures = (sum(part[key] for part in entry["parts"]) for key in ("cases", "failures"))
    return f"{cases:,} case{'s' * (cases != 1)}" + f", {failures:,} failing" * bool(failures)


def _link(entry: Entry) -> str:
    return f'<a href="#{entry["id"]}">{entry["id"]}</a>'


def _row(entry: Entry) -> str:
    count = f"<b>{_extent(entry)}:</b> " if entry["parts"] else ""
    return (
        f"<tr><td>{_link(entry)}<br>{text(entry['headline'])}</td><td>{badge(entry['verdict'])}</td>"
        f'<td class="quiet">{count}{text(entry["scope"])}</td><td>{entry["rests_on"]}</td></tr>'
    )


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
