"""The report on a gadget, and its table as text, HTML and LaTeX."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.reports.latex_table import latex_table
from certify.reports.page import badge, figures, findings, listing, text, theorem_page
from certify.reports.pictures import Picture
from certify.reports.tables import spelled_others, table_rows
from certify.reports.theorems import Theorem
from certify.writers.toml_text import toml_document

Result = Mapping[str, Any]
"""As `certify gadget --json` gives it."""

_MOST_ROWS = 1000


def result_html(result: Result, pictures: Sequence[Picture], sequence: str = "") -> str:
    """A part of a page, which a notebook can show."""
    parts = [f"<p>{badge(result['verdict'])} Scope: {text(result['scope'])}.</p>", *findings(result)]
    if result.get("difference") is not None:
        parts.append(f"<p>The gadgets are alike. The difference is {text(result['difference'])}.</p>")
    return "\n".join([*parts, sequence, figures(pictures[:1]), states_html(result), figures(pictures[1:])])


def states_html(result: Result) -> str:
    header, *rows = table_rows(result.get("states", [])) or [[]]
    lines = ["".join(f"<th>{text(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{text(cell)}</td>" for cell in row) for row in rows[:_MOST_ROWS]]
    remarks = [f"And {len(rows) - _MOST_ROWS:,} more."] if len(rows) > _MOST_ROWS else []
    remarks += [f"Other states: {text(spelled_others(result))}."] if result.get("otherwise") else []
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f'<table class="states">{body}</table><p class="quiet">{" ".join(remarks)}</p>'


def gadget_page(
    gadgets: Sequence[Result], theorem: Theorem, result: Result, pictures: Sequence[Picture], sequence: str
) -> str:
    """The `sequence` of moves in a counterexample is a part of the page, or empty."""
    title = "Two gadgets" if gadgets[1:] else "A family" if "step" in gadgets[0] else "A gadget"
    names = ["The first gadget", "The second gadget"] if gadgets[1:] else ["The statement in full"]
    statements = [listing(name, toml_document(own)) for name, own in zip(names, gadgets)]
    table = listing("The table in LaTeX", latex_table(result, gadgets[0].get("labels")))
    parts = [result_html(result, pictures, sequence), *statements, table]
    return theorem_page(f"{title} for {gadgets[0]['problem']}", theorem, parts, "moves.js" if sequence else None)
