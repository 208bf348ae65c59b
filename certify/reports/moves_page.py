"""The part of a page that steps through a sequence of moves."""

import html
import json
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from certify.reports.gadget_pictures import gadget_picture
from certify.reports.page import text
from certify.reports.svg import svg
from certify.verify.table.theorem import TableFinding

_MOST_DRAWN = 100_000  # vertices and lines, over all steps


def sequence_html(finding: object, data: Mapping[str, Any]) -> str:
    """Empty unless the counterexample has moves. A step holds only the lines of the drawing that it changes."""
    moves = data.get("counterexample", {}).get("moves")
    if not (moves and isinstance(finding, TableFinding) and finding.moves and finding.moves.breach):
        return ""
    gadget, solutions = finding.gadget, finding.moves.breach.solutions
    said = [f"{move.get('variable', 'a token')} goes from {move['from']} to {move['to']}" for move in moves]
    shown = solutions[: max(2, _MOST_DRAWN // (len(gadget.network.nodes) + len(gadget.network.lines) + 1))]
    pictures = (gadget_picture(gadget, "The moves.", own, gadget.network.state_of(own)) for own in shown)
    frames = [svg(picture).split("\n") for picture in pictures]
    changes = [
        [len(after), {i: line for i, line in enumerate(after) if before[i : i + 1] != [line]}]
        for before, after in pairwise([[], *frames])
    ]
    rest = f"<p>Only the first {len(shown) - 1:,} moves are drawn.</p>" * (len(shown) < len(solutions))
    return (
        f'<section class="moves" data-changes="{html.escape(json.dumps(changes))}"><h2>A shortest '
        "sequence of moves</h2>"
        '<nav><button id="back">Back</button>'
        f'<input id="step" type="range" min="0" max="{len(shown) - 1}" value="0" aria-label="Move">'
        '<button id="next">Next</button></nav>'
        f'<figure><div id="drawing">{"".join(frames[0])}</div><figcaption aria-live="polite">The '
        "start.</figcaption></figure>"
        f"{rest}<ol>{''.join(f'<li>{text(own)}</li>' for own in said)}</ol></section>"
    )
