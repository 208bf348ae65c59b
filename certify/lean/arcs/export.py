"""The theorem for a folder about a gadget for MCPP or PBS."""

from dataclasses import replace
from pathlib import Path

from certify.folders import CheckedFolder
from certify.lean.arcs.pbs import export_of_pbs
from certify.lean.arcs.postman import export_of_postman
from certify.lean.package import Export, NoTheorem
from certify.statements.arc_gadgets import PostmanGadget
from certify.verify.arcs.theorem import ArcFinding

_EXPORTED = {"states", "otherwise", "relation", "weight"}


def export_of(checked: CheckedFolder, folder: Path) -> Export:
    finding = checked.finding
    if not isinstance(finding, ArcFinding):
        raise NoTheorem("a comparison of gadgets for MCPP or PBS has no export to Lean; give each a claim instead")
    gadget = finding.gadget
    if not gadget.has_claim:
        raise NoTheorem("the gadget has no claim, and a statement is made from that; add one")
    if others := sorted(gadget.document()["claim"].keys() - _EXPORTED):
        raise NoTheorem(f"claim.{others[0]} has no export to Lean")
    if isinstance(gadget, PostmanGadget):
        export = export_of_postman(gadget, finding.fault)
    else:
        export = export_of_pbs(gadget, finding.fault)
    return replace(export, left_out=["what the table of states shows beyond the claim"])
