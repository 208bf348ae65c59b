"""The functions that users call."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from certify.proving import settled
from certify.readers.files import PathLike
from certify.reports.drawings import drawings_of
from certify.results import GadgetResult
from certify.search.engines.budget import Budget
from certify.statements.arc_gadgets import PbsGadget, PostmanGadget
from certify.statements.documents import AnyGadget
from certify.statements.family import Family
from certify.statements.files import read_gadget, without_mistakes
from certify.statements.gadget import Gadget
from reductions.errors import InputError, brief

ENGINES = ("auto", "sat", "lp")
_MOST_SHOWN_LINES = 10_000
Progress = Callable[[str], None]


def _gadget(given: object) -> AnyGadget:
    if isinstance(given, str | os.PathLike):
        return read_gadget(given)
    if not isinstance(given, Gadget | Family | PostmanGadget | PbsGadget):
        raise InputError(f"expected a gadget or the path of one, not {brief(given)}")
    return without_mistakes(given)


def settle(
    gadgets: Sequence[AnyGadget | PathLike],
    output: PathLike | None,
    count: bool,
    engine: str,
    budget: Budget,
    inputs: Sequence[str] = (),
) -> GadgetResult:
    if engine not in ENGINES:
        raise InputError(f"the engine must be one of {', '.join(ENGINES)}, not {brief(engine)}")
    given = list(map(_gadget, gadgets))
    keys = {"gadgets": [gadget.document() for gadget in given], "count": count}
    notes = [note for gadget in given for note in getattr(gadget, "notes_on_source", ())]
    finding, data = settled("gadget", keys, output, [*gadgets, *inputs], budget, engine, notes)
    result = GadgetResult(**data)
    if all(len(own.network.lines) <= _MOST_SHOWN_LINES for own in given if isinstance(own, Gadget)):
        vars(result)["pictures"] = list(drawings_of(finding, data).values())  # for a notebook, and no field
    return result


def check_gadget(
    gadget: AnyGadget | PathLike,
    output: PathLike | None = None,
    *,
    count: bool = False,
    engine: str = "auto",
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> GadgetResult:
    """The gadget's table of states, and its claim proved for all values of its parameters or refuted.

    `output` is a folder for the certificates, a report and drawings. `count` also certifies how many best solutions
    each state has. At the time limit or Ctrl-C the verdict is `unknown`, with the states that are settled.

    >>> from certify.gadgets import PostmanGadget
    >>> claim = {"states": [{"imbalance": [1, -1], "cost": "M"}], "otherwise": "2*M"}
    >>> check_gadget(PostmanGadget(["u", "v"], [("u", "v", "M")], [], {"M": {"min": 1}}, claim)).verdict
    'proved'
    """
    return settle([gadget], output, bool(count), engine, Budget(time_limit, progress))


def compare_gadgets(
    first: AnyGadget | PathLike,
    second: AnyGadget | PathLike,
    output: PathLike | None = None,
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> GadgetResult:
    """Whether the gadgets have the same states, at costs that differ by the same amount in each.

    Terminals, or ports, are matched in the order in which they are listed. Claims play no part.

    Raises:
        InputError: the gadgets do not have the same kind and number of terminals or ports.
    """
    return settle([first, second], output, False, engine, Budget(time_limit, progress))


def check_family(family: Callable[[Any], AnyGadget], sizes: Iterable[Any]) -> GadgetResult:
    """The claim of `family(size)` for each size. The verdict is at best `verified`: no other size is covered.

    For a proof at all sizes, give a `Family` to `check_gadget`.

    Raises:
        InputError: there is no size, or a gadget has no claim.
    """
    by_scope: dict[str, list[str]] = {}
    notes: list[str] = []
    for size in sizes:
        if not (gadget := _gadget(family(size))).has_claim:
            raise InputError(f"the gadget of size {size} has no claim")
        if not (result := check_gadget(gadget)):
            found = result.counterexample and result.counterexample | {"size": size}
            return replace(result, scope=f"size {size}: {result.scope}", counterexample=found)
        notes += [f"size {size}: {note}" for note in result.notes or ()]
        by_scope.setdefault(result.scope, []).append(str(size))
    if not by_scope:
        raise InputError("there are no sizes to check")
    scope = "; ".join(f"sizes {', '.join(own)}: {text}" for text, own in by_scope.items())
    return GadgetResult("verified", scope, "certificate", notes=notes or None)
