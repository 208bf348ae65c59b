"""Gadgets of your own: tables of their states, proofs of their claims, and comparisons."""

from certify.gadgets.checks import check_family, check_gadget, compare_gadgets
from certify.gadgets.definitions import PbsGadget, PostmanGadget, read_gadget
from certify.gadgets.verdicts import GadgetResult

__all__ = [
    "GadgetResult",
    "PbsGadget",
    "PostmanGadget",
    "check_family",
    "check_gadget",
    "compare_gadgets",
    "read_gadget",
]
