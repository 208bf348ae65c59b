"""A table of states for a paper."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.reports.tables import table_rows
from certify.reports.tex import fitted, tex_name, tex_text
from certify.reports.typesetting import typeset

_ROWS, _LINE_WIDTH = 32, 320  # of a block, and in points


def latex_table(result: Mapping[str, Any], labels: Mapping[str, str] | None = None) -> str:
    """A long table is cut into blocks, which flow like words. Only one that is wider than a line needs graphicx."""
    states = result.get("states", [])
    header, *rows = table_rows(states) or [["no state is listed"]]
    ports = typeset(states[0].get("ports", ()) if states else (), labels or {})
    head = [*map(tex_name, ports.values()), *map(tex_text, header[len(ports) :])]
    if states and result.get("otherwise") in ("too many to list", "not settled"):
        rows.append(["..."] * len(header))
    place = "[t]" * (len(rows) > _ROWS)
    blocks = [_tabular(head, rows[start : start + _ROWS], place) for start in range(0, len(rows) or 1, _ROWS)]
    if sum(12 + 5.5 * max(map(len, column)) for column in zip(header, *rows)) > _LINE_WIDTH:
        blocks = list(map(fitted, blocks))
    elif len(blocks) == 1:
        return f"{blocks[0]}\n"
    return "\\begingroup\\centering\\lineskip=1em\n" + "\\quad\n".join(blocks) + "\\par\\endgroup\n"


def _tabular(head: Sequence[str], rows: Sequence[Sequence[str]], place: str) -> str:
    first, *lines = (" & ".join(row) + r" \\" for row in [head, *(map(_cell, row) for row in rows)])
    return "\n".join(
        [rf"\begin{{tabular}}{place}{{{'c' * max(1, len(head))}}}", first, r"\hline", *lines, r"\end{tabular}"]
    )


def _cell(text: str) -> str:
    """The braces keep [ or * from being read as part of the line break before it."""
    if text[:1] == "-" and text[1:2].isdigit():
        return f"$-${tex_text(text[1:])}"
    return f"{{{tex_text(text)}}}" if text[:1] in ("[", "*") else tex_text(text)
