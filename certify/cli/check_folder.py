"""certify check [FILE] DIR"""

from collections.abc import Sequence

from certify.checker.rejection import Rejection
from certify.cli import common, results
from certify.cli.common import ANSWERED, Reply, rejected
from certify.cli.meter import Meter
from certify.folders import CheckedFolder, checked_about, shown_of
from certify.writers.toml_text import toml_document
from reductions.errors import brief


def run(path: str, files: Sequence[str], *, strict: bool) -> tuple[Reply, CheckedFolder | None]:
    try:
        checked = checked_about(path, files, strict=strict, on_progress=Meter())
    except Rejection as rejection:
        return rejected(f"{path}: {rejection}", str(rejection)), None
    text, verdict = _statement_and_result(checked), "valid: the evidence supports these results"
    verdict += f", which are about {', '.join(files)}" * bool(files)
    if checked.on_trust:
        text += ["", "Not replayed: that these formulas are unsatisfiable rests on an SMT solver."]
        text += [f"  {name}" for name in checked.on_trust]
        verdict += ", given the solver's word on the formulas above"
    for names, remark in ((checked.pages, "Pages, as they were written"), (checked.unchecked, "Other files")):
        if names:
            text += ["", f"{remark}; no evidence, and not checked:", *common.wrapped(", ".join(map(brief, names)))]
    if checked.reworded:
        reworded = ", ".join(checked.reworded)
        verdict += f"; the folder words {reworded} otherwise, and only the words above are vouched for"
    return Reply(ANSWERED, {"valid": True, **shown_of(checked)}, [*text, "", verdict]), checked


def _statement_and_result(checked: CheckedFolder) -> list[str]:
    """Valid evidence may be for another statement than the reader has in mind, so nothing of that is left out."""
    kind, statement, data = checked.manifest["kind"], checked.statement, checked.data
    if kind == "claims":
        from certify.cli.claims import describe

        return [*(f"{own['id']} says: {own['statement']}" for own in data["claims"]), "", *describe(data)]
    if kind == "reduction":
        from certify.cli.reduction_lines import reduction_lines, statement_lines

        return statement_lines(statement) + reduction_lines(data)
    if kind == "instance":
        from certify.cli import instance_lines

        return instance_lines.statement_lines(statement) + instance_lines.answer_lines(data)
    titled = [(kind, own) for own in statement.get(f"{kind}s", ())]
    titled += [(key.replace("_", " "), own) for key in ("wanted", "open_rule", "limits") if (own := statement.get(key))]
    text = []
    for title, document in titled:
        text += [f"{title}:", *(f"  {common.printable(line)}".rstrip() for line in toml_document(document).split("\n"))]
    if kind == "gadget":
        from certify.cli.gadget_lines import gadget_lines

        return text + gadget_lines(data)
    return text + {"rule": results.rule_lines, "synthesis": results.least_lines}[kind](data)
