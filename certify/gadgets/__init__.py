"""Gadgets of your own: tables of their states, proofs of their claims, and comparisons."""

from certify.gadgets.checks import check_family, check_gadget, compare_gadgets
from certify.gadgets.definitions import PbsGadget, PostmanGadget
from certify.gadgets.families.family import Family
from certify.gadgets.files import read_gadget
from certify.gadgets.general import Gadget
from certify.gadgets.verdicts import GadgetResult
from reductions.problems.network import Line, Network, Node
from reductions.problems.problem import Data, Problem

__all__ = [
    "Data",
    "Family",
    "Gadget",
    "GadgetResult",
    "Line",
    "Network",
    "Node",
    "PbsGadget",
    "PostmanGadget",
    "Problem",
    "check_family",
    "check_gadget",
    "compare_gadgets",
    "read_gadget",
]
