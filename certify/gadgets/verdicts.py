"""The verdict on one gadget, or on a comparison of two."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from certify.evidence.outcome import Outcome
from certify.gadgets import comparison, ports, postman
from certify.gadgets.definitions import PostmanGadget, from_document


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

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "verified")


def outcome_of(documents: Sequence[object]) -> Outcome:
    gadget, *others = map(from_document, documents)
    if others:
        return comparison.compare(gadget, others[0])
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
    return GadgetResult(rests_on="solver" if outcome.scripts else "certificate", **outcome.details)
