"""The report on a search for a least gadget. Stored folders fix its form."""

from collections.abc import Mapping, Sequence

from certify.reports.gadget_page import STYLE, Result, result_html
from certify.reports.page import Draw, badge, page, text
from certify.reports.pictures import Picture
from certify.reports.svg import svg

_METHOD = (
    "Each case is a formula that every gadget of one size satisfies, or the greatest of those that a symmetry turns "
    "into each other. Each has a refutation, and the cases of a size together leave out no gadget. "
    "<code>certify check</code> builds the formulas again, confirms each lesson and each symmetry in them, and replays "
    "the refutations. No solver is trusted."
)


def synthesis_page(
    files: Mapping[str, str], result: Result, table: Result | None, pictures: Sequence[Picture], draw: Draw = svg
) -> str:
    """`files` has the text of what is `wanted`, and of the `gadget`."""
    title, finding = "The search for a least gadget", result["finding"]
    parts = [
        f'<main class="claims"><h1>{title}</h1>',
        f"<p>{badge(result['verdict'])} {text(finding[0].upper() + finding[1:])}, among {text(result['scope'])}.</p>",
    ]
    if rule := result.get("rule"):
        parts.append(f"<p>The rule with this gadget as its part is {badge(rule['verdict'])}; see rule.html.</p>")
    parts.append(f"<section><h2>What is wanted</h2>{_listing(files['wanted'])}</section>")
    if table:
        shown = result_html(table, pictures, draw)
        parts.append(f"<section><h2>The gadget</h2>{_listing(files['gadget'])}{shown}</section>")
    parts.append(
        f"<section><h2>The lower bound</h2><p>Cases refuted: {result['cases']:,}. {_METHOD}</p></section></main>"
    )
    return page(title, "\n".join(parts), more_style=STYLE + "pre { white-space: pre-wrap; }\n")


def _listing(content: str) -> str:
    return "<pre>" + "".join(f"{text(line)}\n" for line in content.split("\n")[:-1]) + "</pre>"
