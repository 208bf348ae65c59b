"""The report on the paper's statements."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from certify.reports.drawings import svg
from certify.reports.page import page, text
from certify.reports.pictures import Picture, pictures_of

if TYPE_CHECKING:
    from certify.claims.run import Settled

_KEY = (
    "<b>proved</b>: for all sizes. <b>verified</b>: exhaustively within the stated scope, which is no proof. "
    "<b>refuted</b>: by a checked counterexample. <b>cited</b>: the paper takes it from elsewhere. A result rests on "
    "a <b>certificate</b> if <code>certify check</code> replays all of it, and on a <b>solver</b> if some step is "
    "an SMT solver's word."
)


def claims_page(results: Sequence["Settled"], summary: Sequence[str]) -> str:
    entries = [result.data() for result in results]
    rows = (
        f'<tr><td><a href="#{e["id"]}">{e["id"]}</a></td><td>{_badge(e)}</td><td>{e["rests_on"]}</td></tr>'
        for e in entries
    )
    title = "Structural Parameterizations of the Mixed Chinese Postman Problem"
    parts = [
        f'<main class="claims"><h1>Machine checks of “{title}”</h1><p class="quiet">Gutin, Jones and '
        "Wahlström, arXiv 1410.5191</p>",
        *(f"<p>{text(line)}</p>" for line in summary),
        f"<table><tr><th>Statement</th><th>Verdict</th><th>Rests on</th></tr>{''.join(rows)}</table><p "
        f'class="quiet">{_KEY}</p>',
        *(line for result, entry in zip(results, entries) for line in _section(result, entry)),
    ]
    return page("Machine checks of arXiv 1410.5191", "\n".join([*parts, "</main>"]))


def _badge(entry: dict[str, Any]) -> str:
    return f'<span class="badge {entry["verdict"]}">{entry["verdict"]}</span>'


def _figures(pictures: Iterable[Picture]) -> str:
    figures = "".join(f"<figure>{svg(p)}<figcaption>{text(p.caption)}</figcaption></figure>" for p in pictures)
    return f'<div class="figures">{figures}</div>'


def _section(result: "Settled", entry: dict[str, Any]) -> Iterator[str]:
    yield f'<section id="{entry["id"]}"><h2>{entry["id"]} {_badge(entry)}</h2><p>{text(entry["statement"])}</p>'
    if not entry["parts"]:
        yield f'<p class="quiet">Scope: {text(entry["scope"])}.</p>'
    for part, (_, tally) in zip(entry["parts"], result.parts):
        facts = [f"Cases: {part['cases']:,}", *(f"{tag}: {n:,}" for tag, n in part["counts"].items())]
        facts += [f"greatest {'width' if name == 'parameter' else name}: {n}" for name, n in part["greatest"].items()]
        yield (
            f'<p class="quiet">Scope: {text(part["scope"])}. {text("; ".join(facts))}. Rests on: '
            f"{part['rests_on']}.</p>"
        )
        if scripts := part["unsatisfiable"]:
            items = "".join(f"<li>{text(name)}: {' and '.join(solvers)}</li>" for name, solvers in scripts.items())
            yield (
                f'<details class="quiet"><summary>{len(scripts)} SMT-LIB files, and who finds them '
                f"unsatisfiable</summary><ul>{items}</ul></details>"
            )
        if tally.first_failure:
            _, case, outcome = tally.first_failure
            yield f'<p class="finding"><b>Counterexample:</b> {text(outcome.failure).rstrip(".")}.</p>'
            yield _figures([Picture.of(data) for data in outcome.pictures] or pictures_of(case, "The failing case."))
    yield from (f"<p><b>What follows.</b> {text(note)}</p>" for note in entry["notes"])
    yield _figures(result.claim.pictures() if entry["verdict"] != "refuted" else []) + "</section>"
