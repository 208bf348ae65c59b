"""The report on a gadget, and its table as text, HTML and LaTeX. Stored folders fix their form."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.reports.page import Draw, badge, figures, page, text
from certify.reports.pictures import Picture
from certify.reports.svg import svg
from certify.reports.tikz import tex_text

Result = Mapping[str, Any]
"""As `certify gadget --json` gives it."""

_MOST_ROWS = 1000
STYLE = """.states { margin-top: 1rem; }
.states td, .states th { text-align: center; padding: .1rem .7rem; }
.states th { border-bottom: 1px solid #d9dde2; }
pre { background: #f4f5f7; padding: .7rem; overflow: auto; max-height: 22rem; }
figure svg { max-width: min(90vw, 40rem); }
"""


def table_rows(states: Sequence[Result]) -> list[list[str]]:
    """The header, then a row for each state. The values are left out if all are 0."""
    if not states:
        return []
    ports = list(states[0].get("ports", {}))
    others = [key for key in dict.fromkeys(key for state in states for key in state) if key != "ports"]
    if "value" in others and all(state["value"] == "0" == state.get("other_value", "0") for state in states):
        others = [key for key in others if not key.endswith("value")]
    rows = [[*ports, *(key.replace("_", " ") for key in others)]]
    for state in states:
        cells = [*(state["ports"][port] for port in ports), *(state.get(key, "") for key in others)]
        rows.append(["-" if cell is None else str(cell) for cell in cells])
    return rows


def latex_table(result: Result) -> str:
    """A tabular that needs no package."""
    header, *rows = table_rows(result.get("states", [])) or [["no state is possible"]]
    # The braces keep a cell that begins with [ or * from being read as part of the \\ before it.
    first, *lines = (
        " & ".join(f"{{{tex_text(cell)}}}" if cell[:1] in ("[", "*") else tex_text(cell) for cell in row) + r" \\"
        for row in (header, *rows)
    )
    return "\n".join(
        [rf"\begin{{tabular}}{{{'c' * max(1, len(header))}}}", first, r"\hline", *lines, r"\end{tabular}", ""]
    )


def result_html(result: Result, pictures: Sequence[Picture], draw: Draw = svg) -> str:
    """A part of a page, which a notebook can show."""
    counterexample = result.get("counterexample")
    parts = [f"<p>{badge(result['verdict'])} {text(result['scope'])}.</p>"]
    if counterexample:
        parts.append(f'<p class="finding"><b>Counterexample:</b> {text(counterexample["text"])}</p>')
    if result.get("difference") is not None:
        parts.append(f"<p>The gadgets are alike. The difference is {text(result['difference'])}.</p>")
    parts += [f'<p class="quiet">Note: {text(note)}</p>' for note in result.get("notes") or ()]
    return "\n".join([*parts, figures(pictures[:1], draw), states_html(result), figures(pictures[1:], draw)])


def states_html(result: Result) -> str:
    header, *rows = table_rows(result.get("states", [])) or [[]]
    lines = ["".join(f"<th>{text(cell)}</th>" for cell in header)]
    lines += ["".join(f"<td>{text(cell)}</td>" for cell in row) for row in rows[:_MOST_ROWS]]
    remarks = [f"And {len(rows) - _MOST_ROWS:,} more."] if len(rows) > _MOST_ROWS else []
    remarks += [f"Other states: {text(result['otherwise'])}."] if result.get("otherwise") else []
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f'<table class="states">{body}</table><p class="quiet">{" ".join(remarks)}</p>'


def gadget_page(gadgets: Sequence[Result], result: Result, pictures: Sequence[Picture], draw: Draw = svg) -> str:
    title = f"{'A gadget' if len(gadgets) == 1 else 'Two gadgets'} for {gadgets[0]['problem']}"
    claim = gadgets[0].get("claim") or {} if len(gadgets) == 1 else {}
    claims = "".join(f"<li>{text(kind)}: <code>{text(said)}</code></li>" for kind, said in claim.items())
    parts = [
        f'<main class="claims"><h1>{text(title)}</h1><ul>{claims}</ul>',
        result_html(result, pictures, draw),
        f'<section><h2>The table in LaTeX</h2><pre>{text(latex_table(result))}</pre><p class="quiet">It is also in '
        "table.tex, and each drawing is in a .tikz file. The result rests on: "
        f"{text(result.get('rests_on') or 'nothing')}. "
        "<code>certify check</code> replays this folder.</p></section></main>",
    ]
    return page(title, "\n".join(parts), more_style=STYLE)
