"""Gadgets of your own: tables of their states, proofs of their claims, and comparisons."""

from certify.gadgets.definitions import PbsGadget, PostmanGadget, read_gadget
from certify.gadgets.results import GadgetResult, check_family, check_gadget, compare_gadgets

__all__ = [
    "GadgetResult",
    "PbsGadget",
    "PostmanGadget",
    "check_family",
    "check_gadget",
    "compare_gadgets",
    "read_gadget",
]
