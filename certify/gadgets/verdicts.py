"""The verdict on one gadget, or on a comparison of two."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from certify.evidence.outcome import Outcome
from certify.gadgets import comparison, ports, postman
from certify.gadgets.definitions import PbsGadget, PostmanGadget
from certify.gadgets.families.family import Family
from certify.gadgets.families.verdict import family_outcome
from certify.gadgets.files import from_document
from certify.gadgets.general import Gadget
from certify.gadgets.table_comparison import compare_tables
from certify.gadgets.tables import table_outcome
from certify.reports.gadget_page import latex_table, result_html
from certify.reports.pictures import Picture
from reductions.errors import InputError


@dataclass(frozen=True)
class GadgetResult:
    """True unless the verdict is `refuted` or `unknown`. The fields are the keys of `certify gadget --json`."""

    verdict: str
    scope: str
    rests_on: str | None = None
    states: list[dict[str, Any]] = field(default_factory=list)
    otherwise: str | None = None  # the least cost of the states that are not listed
    counterexample: dict[str, Any] | None = None
    difference: str | None = None  # what the second of two gadgets costs more
    notes: list[str] | None = None

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "verified")

    def data(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value is not None}

    def latex(self) -> str:
        """The table of states, to paste into a paper."""
        return latex_table(self.data())

    def _repr_html_(self) -> str:
        return result_html(self.data(), vars(self).get("pictures", ()))


def outcome_of(documents: Sequence[object], *, count: bool = False) -> Outcome:
    """For one gadget, or for two."""
    given = list(map(from_document, documents))
    if isinstance(given[0], Family) and len(given) == 1 and not count:
        return family_outcome(given[0])
    gadgets = [gadget for gadget in given if not isinstance(gadget, Family)]
    if len(gadgets) < len(given):
        raise InputError("a family cannot be compared or counted; do that with one of its members")
    first, *others = gadgets
    if count and (others or not isinstance(first, Gadget)):
        raise InputError("--count applies to one gadget of the catalogue, not to a comparison, MCPP or PBS")
    if not others:
        return _counted(first, count) if isinstance(first, Gadget) else _arc_outcome(first)
    if isinstance(first, Gadget) and isinstance(others[0], Gadget):
        return compare_tables(first, others[0])
    if isinstance(first, Gadget) or isinstance(others[0], Gadget):
        raise InputError("a gadget for MCPP or PBS can be compared only with another of its kind")
    return comparison.compare(first, others[0])


def _counted(gadget: Gadget, count: bool) -> Outcome:
    if count and gadget.statement.has_parameters_in_weights and gadget.problem.objective != "sum":
        raise InputError("--count: which solutions are best depends on the parameters; give them values")
    return table_outcome(gadget, count=count)


def _arc_outcome(gadget: PostmanGadget | PbsGadget) -> Outcome:
    if isinstance(gadget, PostmanGadget):
        (states, otherwise, pictures), fault = postman.table(gadget), gadget.has_claim and postman.claim_fault(gadget)
        scope = "every imbalance" if gadget.otherwise is not None or not gadget.has_claim else "the listed imbalances"
    else:
        (states, otherwise, pictures), fault = ports.table(gadget), gadget.has_claim and ports.claim_fault(gadget)
        scope = "every choice of ports"
    scope = ("" if gadget.has_claim else "no claim; the table of states, ") + scope
    details: dict[str, Any] = {
        "scope": scope + (f", for all {gadget.ranges}" if gadget.ranges.limits else ""),
        "states": states,
        "otherwise": otherwise,
    }
    if not fault:
        return Outcome(details=details | {"verdict": "proved" if gadget.has_claim else "verified"}, pictures=pictures)
    details |= {"verdict": "refuted", "counterexample": fault.details}
    return Outcome(failure=fault.details["text"], details=details, pictures=[*fault.pictures, *pictures])


def result_of(outcome: Outcome) -> GadgetResult:
    if outcome.unknown:
        return GadgetResult("unknown", outcome.unknown)
    result = GadgetResult(rests_on="solver" if outcome.scripts else "certificate", **outcome.details)
    vars(result)["pictures"] = [Picture.of(data) for data in outcome.pictures]  # for a notebook, and no field
    return result
