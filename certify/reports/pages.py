"""The pages and drawings of a folder, made from what the verifier has found. None of them is evidence."""

from collections.abc import Mapping
from typing import Any

from certify.reports import theorems
from certify.reports.drawings import drawings_of
from certify.reports.findings import data_of
from certify.reports.gadget_page import gadget_page, result_html
from certify.reports.latex_table import latex_table
from certify.reports.moves_page import sequence_html
from certify.reports.page import badge, listing, section, theorem_page
from certify.reports.pictures import Picture
from certify.reports.rule_page import rule_page
from certify.reports.svg import svg
from certify.reports.tikz import tikz
from certify.statements.documents import from_document
from certify.statements.rule import Rule
from certify.writers.toml_text import toml_document

_LOWER_BOUND = (
    "Each case is a formula that every gadget of one size satisfies, or the greatest of those that a symmetry turns "
    "into each other. Each has a refutation, and the cases of a size together leave out no gadget. A check builds the "
    "formulas again, confirms each refinement and each symmetry in them, and replays the refutations."
)


def pages_of(kind: str, statement: Mapping[str, Any], finding: Any, data: Mapping[str, Any]) -> dict[str, str]:
    """By the names of their files."""
    if kind == "claims":
        from certify.reports.claims_page import claims_page

        return {"report.html": claims_page(finding, data)}
    if kind == "reduction":
        return _of_reductions(statement["reductions"], data)
    if kind == "instance":
        from certify.reports.instance_page import instance_pages

        return instance_pages(statement, data)
    if kind == "synthesis":
        return _of_synthesis(finding, data)
    # A statement that checks may still leave keys to their defaults.
    documents = [(Rule(**own) if kind == "rule" else from_document(own)).document() for own in statement[f"{kind}s"]]
    drawings = drawings_of(finding, data)
    theorem = (theorems.of_rules if kind == "rule" else theorems.of_gadgets)(documents, data)
    files, pictures = {"theorem.tex": theorem.latex(), **_files(drawings)}, list(drawings.values())
    if kind == "rule":
        return {"report.html": rule_page(documents, theorem, data, pictures), **files}
    page = gadget_page(documents, theorem, data, pictures, sequence_html(finding, data))
    return {"report.html": page, "table.tex": latex_table(data, documents[0].get("labels")), **files}


def _of_reductions(documents: list[Any], data: Mapping[str, Any]) -> dict[str, str]:
    from certify.reports.reduction_page import reduction_page
    from certify.reports.reduction_theorems import of_reductions
    from certify.statements.reduction_files import reduction_from

    theorem = of_reductions(chain := list(map(reduction_from, documents)), data)
    page, drawings = reduction_page(chain, theorem, data)
    return {"report.html": page, "theorem.tex": theorem.latex(), **_files(drawings)}


def _of_synthesis(finding: Any, data: Mapping[str, Any]) -> dict[str, str]:
    theorem, files = theorems.of_least(wanted := finding.wanted.document(), data), {}
    parts = [listing("What is wanted", toml_document(wanted))]
    if finding.gadget:
        drawings = drawings_of(finding.gadget.finding, table := data_of(finding.gadget.finding))
        files = {"gadget.toml": toml_document(data["gadget"]), "table.tex": latex_table(table), **_files(drawings)}
        parts += [listing("The gadget", files["gadget.toml"]), result_html(table, list(drawings.values()))]
    if result := data.get("rule"):
        rule = finding.open_rule.finished(finding.wanted, finding.gadget.data)
        pictures = list(drawings_of(finding.rule, result).values())
        files["rule.toml"] = toml_document(rule)
        files["rule.html"] = rule_page([rule], theorems.of_rules([rule], result), result, pictures)
        link = '<a href="rule.html">its page</a>'
        parts.insert(0, f"<p>The rule with this gadget as its part is {badge(result['verdict'])}; see {link}.</p>")
    parts.append(section("The lower bound", f"<p>Cases refuted: {data['cases']:,}. {_LOWER_BOUND}</p>"))
    page = theorem_page("The search for a least gadget", theorem, parts)
    return {"report.html": page, "theorem.tex": theorem.latex(), **files}


def _files(drawings: Mapping[str, Picture]) -> dict[str, str]:
    files = {f"{name}.svg": svg(picture, with_caption=True) for name, picture in drawings.items()}
    return files | {f"{name}.tikz": tikz(picture) for name, picture in drawings.items()}
