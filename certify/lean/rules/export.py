"""A rule, or several in a row."""

from collections.abc import Sequence
from pathlib import Path

from certify.folders import CheckedFolder
from certify.lean.package import Export, NoTheorem
from certify.lean.rules.data import IMPORTS, RuleData
from certify.lean.rules.forms import FORMS
from certify.lean.rules.proof import proved
from certify.lean.rules.refutation import refuted
from certify.lean.rules.statement import CLAIMS, RuleText
from certify.lean.rules.work import fits_the_kernel, image_fits_the_kernel
from certify.lean.sources import with_definitions
from certify.lean.text import in_namespace
from certify.statements.rule import Rule
from certify.verify.rule.argument import Representatives
from certify.verify.rule.theorem import Composition, RuleFinding

_OPENING = f"import Statement\n{IMPORTS}\nopen Certify.Rules\nset_option maxRecDepth 100000\nset_option maxHeartbeats 0"


def export_of(checked: CheckedFolder, folder: Path) -> Export:
    return export_of_rules(checked.finding)


def export_of_rules(finding: Composition, left_out: Sequence[str] = ()) -> Export:
    if finding.verdict not in ("proved", "refuted"):
        raise NoTheorem(f"the verdict is {finding.verdict}; only a rule that is proved or refuted is a theorem")
    statement, proof, claims, terms, says, is_native = [], [_OPENING], [], [], [], False
    for number, link in enumerate(finding.links, 1):
        scope = f"Rule{number}" if finding.links[1:] else ""
        text = _text_of(link)
        named, found = _claims_of(link), link.trial.counterexample if link.trial else None
        fits = image_fits_the_kernel(text.rule, found.instance) if found else fits_the_kernel(text.rule)
        data = RuleData(text, is_native=not fits)
        if found:
            blocks = refuted(data, found)
        elif link.argument and isinstance(link.chosen, Representatives):
            blocks = proved(data, link.argument, link.chosen, named)
        statement += in_namespace(scope, [*text.construction(), *text.claims(named)])
        proof += in_namespace(scope, blocks)
        sign, prefix = ("¬ ", "not") if link.trial else ("", "of")
        claims += [sign + f"{scope}.{CLAIMS[own]}".lstrip(".") for own in named]
        terms += [f"{scope}.{prefix}{CLAIMS[own]}".lstrip(".") for own in named]
        says.append(_in_words(link, named))
        is_native |= data.is_native
    statement.append(f"def Statement : Prop := {' ∧ '.join(claims)}")
    proof.append("theorem certified : Statement := " + (f"⟨{', '.join(terms)}⟩" if terms[1:] else terms[0]))
    left = [*left_out, *["that each image is an instance for the next rule"] * (len(finding.links) > 1)]
    left += _left_out_of_refutation(finding.links[0]) if finding.verdict == "refuted" else []
    text_of_statement = with_definitions("\n\n".join(statement), "Problems", "Rules")
    return Export(" ".join(says), text_of_statement, "\n\n".join(proof), left, is_native)


def _text_of(link: RuleFinding) -> RuleText:
    if link.argument is None or link.rule.target not in FORMS:
        raise NoTheorem(
            f"a rule to {link.rule.target} has no export; a target must be a local problem of the "
            "catalogue, or dominating-set"
        )
    return RuleText(link.rule, link.argument.threshold)


def _claims_of(link: RuleFinding) -> list[str]:
    if link.trial and link.trial.counterexample:
        return [link.trial.counterexample.claim]
    return _claimed(link.rule)


def _claimed(rule: Rule) -> list[str]:
    return ["answer", *["parsimonious"] * bool(rule.factor), *["gap"] * bool(rule.gap)]


def _in_words(link: RuleFinding, claims: Sequence[str]) -> str:
    words = {"answer": "the answer", "parsimonious": "the number of solutions", "gap": "the gap"}
    if link.rule.factor > 1:
        words["parsimonious"] += f" (times {link.rule.factor})"
    kept = " and ".join(words[own] for own in claims)
    return (
        f"{'It is false that the' if link.trial else 'The'} rule from {link.rule.title} keeps {kept} on all instances."
    )


def _left_out_of_refutation(link: RuleFinding) -> list[str]:
    """The statement ranges over more instances than were tried, so its negation says less than the verdict."""
    rule = link.rule
    plain = ["its graph is simple"] * (not rule.source.has_clauses) + ["its k is whole"] * rule.source.is_weighted
    others = [f"claim.{own}" for own in _claimed(rule)[1:] if own not in _claims_of(link)]
    return ["which instance is the counterexample" + "".join(f", and that {own}" for own in plain), *others]
