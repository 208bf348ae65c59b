"""All that a folder of a search holds, and the files that show it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from certify.evidence.outcome import Outcome
from certify.gadgets.pieces import Data
from certify.gadgets.verdicts import result_of as gadget_result_of
from certify.reports.gadget_page import latex_table
from certify.reports.pictures import Picture
from certify.reports.rule_page import rule_page
from certify.reports.synthesis_page import synthesis_page
from certify.rules.verdicts import result_of as rule_result_of
from certify.synthesis.cases import Case
from certify.synthesis.rule_parts import OpenRule
from certify.synthesis.verdicts import SynthesisResult, finding, result_of
from certify.synthesis.wanted import Wanted
from certify.writers.instances import toml_document


class Checked(NamedTuple):
    """The data of a gadget or the keys of a rule, and what the certificates for it come to."""

    data: Data
    outcome: Outcome
    evidence: Sequence[Any] = ()


@dataclass
class Findings:
    wanted: Wanted
    open_rule: OpenRule | None = None
    cases: list[Case] = field(default_factory=list)
    gadget: Checked | None = None
    rule: Checked | None = None

    @property
    def size(self) -> Fraction | None:
        return None if self.gadget is None else Fraction(self.gadget.outcome.details["size"])

    def offer(self, gadget: Checked) -> None:
        if self.size is None or Fraction(gadget.outcome.details["size"]) < self.size:
            self.gadget = gadget

    def result(self) -> SynthesisResult:
        data, outcome = self.gadget[:2] if self.gadget else (None, None)
        result = result_of(self.wanted, data, outcome, self.cases)
        if self.open_rule is None:
            return result
        claim = self.wanted.document()["claim"]
        behaviour = str(claim["relation"]) + (f", with a gap of {claim['gap']}" if "gap" in claim else "")
        proviso = f"only for a part with the relation {behaviour}; one that behaves otherwise may serve the rule too"
        result = replace(result, scope=f"{result.scope}; {proviso}")
        if self.gadget is None:
            return result
        rule = rule_result_of(self.rule.outcome if self.rule else Outcome(unknown="its proof was stopped")).data()
        return replace(result, rule=rule, verdict=result.verdict if rule["verdict"] == "proved" else "unknown")

    def pictures(self) -> dict[str, Picture]:
        names = ["gadget", *(f"state-{i}" for i in range(1, 9))]
        return dict(zip(names, map(Picture.of, self.gadget.outcome.pictures if self.gadget else ())))

    def texts(self) -> dict[str, str]:
        """The files without drawings."""
        if self.gadget is None:
            return {}
        files = {"gadget.toml": toml_document(self.wanted.gadget_document(self.gadget.data))}
        files["table.tex"] = latex_table(self.gadget.outcome.details)
        return files | ({"rule.toml": toml_document(self.rule.data)} if self.rule else {})

    def pages(self) -> dict[str, Callable[..., str]]:
        result, table = self.result(), None
        if self.gadget:
            details = {key: own for key, own in self.gadget.outcome.details.items() if key != "size"}
            table = gadget_result_of(Outcome(details=details)).data()
        said = result.data() | {"finding": finding(result)}
        texts = {"wanted": toml_document(self.wanted.document()), "gadget": self.texts().get("gadget.toml", "")}
        pages: dict[str, Callable[..., str]] = {
            "report.html": partial(synthesis_page, texts, said, table, list(self.pictures().values()))
        }
        if self.rule and result.rule:
            pictures = list(map(Picture.of, self.rule.outcome.pictures))
            pages["rule.html"] = partial(rule_page, [self.rule.data], result.rule, pictures)
        return pages
