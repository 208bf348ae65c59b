"""Proposition 1: certificates for each size up to 32, and three families for all sizes."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.resources import files
from itertools import pairwise, product
from typing import Any

from certify.statements.arc_gadgets import PbsGadget
from certify.statements.family import Family
from certify.verify.arcs.pbs import Subgraphs, claim_fault
from certify.verify.evidence import ask
from certify.verify.induction.theorem import verify_family
from certify.verify.outcome import Outcome
from certify.verify.paper.claim import Claim, Part, Plan, breach, first_failure
from certify_encodings.linear import row_of
from reductions.expressions.terms import Term
from reductions.paper import pbs_gadgets
from reductions.paper.pbs_gadgets import TIP, Design, Piece, PortedPBS

LARGEST = 32
_RELATIONS = {
    "duplication": "output == len(output) * input",
    "choice": "output == input",
    "checksum": "left == right",
}
# Every arc weighs -1. So a value of 0 without input says that no subgraph but the empty one has that state.
_FAMILIES = {
    "duplication": {
        "claim": {"relation": "output == (len(output) if input else 0)", "value": "-2 * (input + output)"},
        "invariant": {
            "possible": "output == (len(output) if input else 0) and x == input and tip == -input",
            "value": "-input - 2 * output",
        },
    },
    "choice": {
        "claim": {"relation": "output == input", "value": "-6 * input"},
        "invariant": {"possible": "w == input - output and z == -w", "value": "-3 * (input + output)"},
    },
    "checksum": {
        "claim": {"relation": "left == right", "value": "-6 * left"},
        "invariant": {"possible": "w == left - right and z == -w", "value": "-3 * (left + right)"},
    },
}


def built(name: str, *sizes: int) -> PortedPBS:
    gadget: PortedPBS = getattr(pbs_gadgets, name)(*sizes)
    return gadget


def as_gadget(name: str, *sizes: int) -> PbsGadget:
    gadget = built(name, *sizes)
    inputs = {group: arcs for group, arcs in gadget.ports.items() if group != "output"}
    outputs = {group: arcs for group, arcs in gadget.ports.items() if group == "output"}
    return PbsGadget(gadget.problem.arcs, inputs, outputs, claim={"relation": _RELATIONS[name]})


def sizes_up_to(checksum: int) -> Iterator[tuple[object, ...]]:
    yield from product(("duplication", "choice"), range(1, LARGEST + 1))
    yield from product(["checksum"], range(1, checksum + 1), range(1, checksum + 1))


def active_subgraph(name: str, *sizes: int) -> list[int]:
    """The one that takes the first port of each group, or every port of a Duplication."""
    gadget = built(name, *sizes)
    if name == "duplication":
        return gadget.subgraph([arc for arcs in gadget.ports.values() for arc in arcs])
    return gadget.subgraph([arcs[0] for arcs in gadget.ports.values()])


def _examine_size(case: tuple[str, int] | tuple[str, int, int]) -> Outcome:
    """The gadget has just the states of its relation, and no subgraph but the empty one is without input."""
    name, sizes = case[0], case[1:]
    gadget = as_gadget(name, *sizes)
    subgraphs, title = Subgraphs(gadget), f"{name}({', '.join(map(str, sizes))})"
    if fault := claim_fault(subgraphs):
        return breach(title, gadget, fault)
    inputs = {subgraphs.variable_of[arc] for group in gadget.sides["inputs"] for arc in gadget.groups[group]}
    no_input, some_arc = row_of(((j, -1) for j in inputs), 0), row_of(enumerate(subgraphs.sizes), 1)
    if point := ask().minimum(subgraphs.subgraphs([no_input, some_arc])):
        text = f"{title}: a properly balanced subgraph has arcs, but no input arc."
        return Outcome(failure=text, exhibit=("subgraph", gadget, subgraphs.encoded.subgraph(point)))
    # The tag shows that the hypothesis is satisfiable.
    return Outcome(["active"] if gadget.problem.fault(active_subgraph(name, *sizes)) is None else [])


def as_family(name: str) -> Family:
    """From the very pieces that the reductions build the gadget of."""
    design: Design = getattr(pbs_gadgets, name.upper())
    has_tip = any(TIP in piece.path for piece in (*design.repeated, design.closing))

    def keys(piece: Piece, *, is_last: bool = False) -> dict[str, Any]:
        return {
            "arcs": [[u, v, -1] for u, v in pairwise(piece.path)],
            "adds": {piece.port: piece.port_arc} if piece.port else {},
            "moves": {TIP: piece.path[-1]} if has_tip and not is_last else {},
        }

    steps = [keys(piece) | {"counter": f"t_{piece.port}"} for piece in design.repeated]
    rest: dict[str, Any] = keys(design.opening) | _FAMILIES[name]
    return Family("pbs", [*design.hubs, *[TIP] * has_tip], step=steps, last=keys(design.closing, is_last=True), **rest)


def _examine_family(name: str) -> Outcome:
    found = verify_family(as_family(name))
    if found.verdict == "unknown":
        places = "".join(f"; its `{doubt.kind}` is wrong at {doubt.piece.title}" for _, doubt, _ in found.troubles)
        return Outcome(unknown=f"{name}: the invariant does not close the induction{places}")
    if found.verdict == "refuted":
        return Outcome(failure=name, exhibit=("finding", found))
    return Outcome(["proved"])


def _shape(arcs: Sequence[Sequence[Any]]) -> list[list[int]]:
    """With the vertices numbered as they first occur."""
    numbers: dict[Any, int] = {}
    return [[numbers.setdefault(end, len(numbers)) for end in arc[:2]] for arc in arcs]


def _examine_members(name: str) -> Outcome:
    """A member of the family is the gadget of the reductions, arc by arc and port by port."""
    family = as_family(name)
    for sizes in product(range(1, LARGEST + 1), repeat=len(family.steps)):
        member, gadget = family.glued(sizes), built(name, *sizes)
        if _shape(member.data["arcs"]) != _shape(gadget.problem.arcs) or member.groups != gadget.ports:
            return Outcome(failure=f"{name}{sizes} is not the member of its family")
    return Outcome(["same"])


def _term(tree: Any) -> Any:
    if isinstance(tree, list):
        return Term(tree[0], tuple(map(_term, tree[1:])))
    return Term(tree) if isinstance(tree, str) else tree


def _examine_stored_formulas(name: str) -> Outcome:
    """The implications that a folder of version 1 has answers for."""
    stored = json.loads(files("certify.verify.paper").joinpath("proposition_1_version_1.json").read_text("utf-8"))
    return Outcome(failure=first_failure((title, _term(given), _term(then)) for title, given, then in stored[name]))


_SIZES = Part(
    "sizes-to-32",
    f"each gadget at every size from 1 to {LARGEST}",
    partial(sizes_up_to, LARGEST),
    _examine_size,
    ["active"],
)
_FIRST_INDUCTION = Part(
    "induction-smt",
    "all sizes, by induction over the pieces that the gadgets are built from",
    _RELATIONS.keys,
    _examine_stored_formulas,
)
_INDUCTION = Part("families", "all sizes, as three families", _RELATIONS.keys, _examine_family, ["proved"])
_MEMBERS = Part(
    "members-to-32",
    f"their members are the gadgets of the reductions, arc by arc, up to size {LARGEST}",
    _RELATIONS.keys,
    _examine_members,
    ["same"],
)

PROPOSITION_1 = Claim(
    "proposition-1",
    "A properly balanced subgraph of a gadget that takes no input arc is empty. With its input, a Duplication "
    "takes all outputs and a Choice exactly one; a Checksum takes equally many left and right inputs. Every "
    "choice of ports that obeys these rules is that of some such subgraph.",
    [Plan(_SIZES, _FIRST_INDUCTION, all_sizes=True), Plan(_SIZES, _INDUCTION, _MEMBERS, all_sizes=True)],
)
