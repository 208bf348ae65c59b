"""The verdict on a gadget for MCPP or PBS."""

from collections.abc import Mapping
from typing import NamedTuple

from certify.statements.arc_gadgets import PbsGadget, PostmanGadget
from certify.verify.arcs import pbs, postman
from certify.verify.arcs.faults import Fault
from certify.verify.parameters import Cheapest


class ArcFinding(NamedTuple):
    gadget: PostmanGadget | PbsGadget
    states: Mapping[tuple[int, ...], list[Cheapest]]
    others: list[Cheapest] | None  # the cheapest of all other states, if that is known
    fault: Fault | None

    @property
    def verdict(self) -> str:
        return "refuted" if self.fault else "proved" if self.gadget.has_claim else "verified"


def verify_arcs(gadget: PostmanGadget | PbsGadget) -> ArcFinding:
    if isinstance(gadget, PostmanGadget):
        return ArcFinding(gadget, *postman.table(gadget), postman.claim_fault(gadget) if gadget.has_claim else None)
    return ArcFinding(gadget, *pbs.table(gadget), pbs.claim_fault(pbs.Subgraphs(gadget)) if gadget.has_claim else None)
