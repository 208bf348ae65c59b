"""The functions that users call."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from certify.evidence.sweep import examined
from certify.gadgets.definitions import Gadget, read_gadget
from certify.gadgets.folders import settle_into
from certify.gadgets.verdicts import GadgetResult, outcome_of, result_of
from certify.readers.files import PathLike
from reductions.errors import InputError, brief


def _gadget(given: object) -> Gadget:
    if isinstance(given, str | os.PathLike):
        return read_gadget(given)
    if not isinstance(given, Gadget):
        raise InputError(f"expected a gadget or the path of one, not {brief(given)}")
    return given


def _settle(gadgets: Sequence[Gadget | PathLike], output: PathLike | None) -> GadgetResult:
    documents = json.loads(json.dumps([_gadget(gadget).document() for gadget in gadgets]))
    if output is None:
        return result_of(examined(outcome_of, documents).outcome)
    return settle_into(output, documents)


def check_gadget(gadget: Gadget | PathLike, output: PathLike | None = None) -> GadgetResult:
    """The gadget's table of states, and its claim proved for all values of its parameters or refuted.

    `output` is a folder for the certificates and for drawings in SVG and TikZ.

    >>> from certify.gadgets import PostmanGadget
    >>> claim = {"states": [{"imbalance": [1, -1], "cost": "M"}], "otherwise": "2*M"}
    >>> check_gadget(PostmanGadget(["u", "v"], [("u", "v", "M")], [], {"M": {"min": 1}}, claim)).verdict
    'proved'
    """
    return _settle([gadget], output)


def compare_gadgets(
    first: Gadget | PathLike, second: Gadget | PathLike, output: PathLike | None = None
) -> GadgetResult:
    """Whether the gadgets have the same states, at costs that differ by the same amount in each.

    Terminals, or ports, are matched in the order in which they are listed. Claims play no part.

    Raises:
        InputError: the gadgets do not have the same kind and number of terminals or ports.
    """
    return _settle([first, second], output)


def check_family(family: Callable[[Any], Gadget], sizes: Iterable[Any]) -> GadgetResult:
    """The claim of `family(size)` for each size. The verdict is at best `verified`: no other size is covered.

    Raises:
        InputError: there is no size, or a gadget has no claim.
    """
    by_scope: dict[str, list[str]] = {}
    for size in sizes:
        if not (gadget := _gadget(family(size))).has_claim:
            raise InputError(f"the gadget of size {size} has no claim")
        if not (result := check_gadget(gadget)):
            found = result.counterexample and result.counterexample | {"size": size}
            return replace(result, scope=f"size {size}: {result.scope}", counterexample=found)
        by_scope.setdefault(result.scope, []).append(str(size))
    if not by_scope:
        raise InputError("there are no sizes to check")
    scope = "; ".join(f"sizes {', '.join(own)}: {text}" for text, own in by_scope.items())
    return GadgetResult("verified", scope, "certificate")
