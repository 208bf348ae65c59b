"""Proposition 1: certificates for each size up to 32, and an induction in SMT for all sizes."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, product
from typing import NamedTuple

from certify.claims.claim import Claim, Part, Plan, first_failure, implication
from certify.evidence.oracle import ask
from certify.evidence.outcome import Outcome
from certify.gadgets.definitions import PbsGadget
from certify.gadgets.ports import Subgraphs, claim_fault
from certify.reports.pictures import Picture
from certify_encodings.linear import row_of
from certify_encodings.terms import Term, Value, all_of, any_of, ascending, equal, if_else, total
from reductions.paper import pbs_gadgets
from reductions.paper.pbs_gadgets import TIP, Design, Piece, PortedPBS

LARGEST = 32
_RELATIONS = {
    "duplication": "output == len(output) * input",
    "choice": "output == input",
    "checksum": "left == right",
}
Summary = Mapping[str, Value]
"""Of a subgraph of the pieces so far: its imbalance at each hub and at the tip, its number of `arcs`, and for
each group of ports how many it takes, and how many there are (`all_` and the group's name)."""


def built(name: str, *sizes: int) -> PortedPBS:
    gadget: PortedPBS = getattr(pbs_gadgets, name)(*sizes)
    return gadget


def as_gadget(name: str, *sizes: int) -> PbsGadget:
    gadget = built(name, *sizes)
    inputs, outputs = (
        {g: arcs for g, arcs in gadget.ports.items() if (g == "output") == side} for side in (False, True)
    )
    return PbsGadget(gadget.problem.arcs, inputs, outputs, claim={"relation": _RELATIONS[name]})


def _sizes() -> Iterator[tuple[object, ...]]:
    span = range(1, LARGEST + 1)
    yield from product(("duplication", "choice"), span)
    yield from product(["checksum"], span, span)


def _examine_size(case: tuple[str, int] | tuple[str, int, int]) -> Outcome:
    gadget = as_gadget(*case)
    subgraphs, title = Subgraphs(gadget), f"{case[0]}({', '.join(map(str, case[1:]))})"
    if fault := claim_fault(gadget):
        return Outcome(failure=f"{title}: {fault.details['text']}", pictures=fault.pictures)
    inputs = {subgraphs.variable_of[arc] for name in gadget.sides["inputs"] for arc in gadget.groups[name]}
    rows = [row_of(((j, -1) for j in inputs), 0), row_of(enumerate(subgraphs.sizes), 1)]
    if point := ask().minimum(subgraphs.subgraphs(rows)):
        text = f"{title}: a properly balanced subgraph has arcs, but no input arc."
        return Outcome(failure=text, pictures=[subgraphs.picture(text, subgraphs.encoded.subgraph(point))])
    # The hypothesis is satisfiable: take the first port of each group, or every port of a Duplication.
    ports = gadget.ports if case[0] == "duplication" else [arcs[0] for arcs in gadget.groups.values()]
    return Outcome(["active"] if gadget.problem.fault(built(*case).subgraph(ports)) is None else [])


class _Induction(NamedTuple):
    """The invariant is a hint that the solver checks. It pins the summary down from the counts of ports."""

    invariant: Callable[[Summary], Mapping[str, Value]]
    relation: Callable[[Summary], Term]
    restriction: Callable[[Summary], Term] = lambda _: all_of()


def _all_or_none(s: Summary) -> Term:
    return equal(s["output"], if_else(equal(s["input"], 1), s["all_output"], 0))


_INDUCTIONS = {
    "duplication": _Induction(
        lambda s: {"x": s["input"], TIP: -s["input"], "arcs": s["input"] + 2 * s["output"]}, _all_or_none, _all_or_none
    ),
    "choice": _Induction(
        lambda s: {
            "w": s["input"] - s["output"],
            "z": s["output"] - s["input"],
            TIP: 0,
            "arcs": 3 * (s["input"] + s["output"]),
        },
        lambda s: equal(s["output"], s["input"]),
    ),
    "checksum": _Induction(
        lambda s: {
            "w": s["left"] - s["right"],
            "z": s["right"] - s["left"],
            TIP: 0,
            "arcs": 3 * (s["left"] + s["right"]),
        },
        lambda s: equal(s["left"], s["right"]),
    ),
}


def _add(design: Design, piece: Piece, before: Summary, taken: tuple[Value, ...]) -> tuple[Summary, Term]:
    """The summary with one more piece, and the condition that the vertices which it finishes are balanced."""
    imbalance: dict[str, Value] = {name: before[name] for name in (*design.hubs, TIP)}
    for (u, v), x in zip(pairwise(piece.path), taken):
        imbalance[u] = imbalance.get(u, 0) + x
        imbalance[v] = imbalance.get(v, 0) - x
    after = {**before, **{hub: imbalance.pop(hub) for hub in design.hubs}, "arcs": before["arcs"] + total(taken)}
    after[TIP] = imbalance.pop(piece.path[-1], 0) if piece.path else 0
    if piece.port:
        after[piece.port] = before[piece.port] + taken[piece.port_arc]
        after[f"all_{piece.port}"] = before[f"all_{piece.port}"] + 1
    return after, all_of(*(equal(amount, 0) for amount in imbalance.values()))


def _examine_induction(name: str) -> Outcome:
    """Claim: a choice of ports extends to a subgraph of the pieces so far, balanced at the finished vertices,
    exactly if the restriction holds, and the summary of any such subgraph is as the invariant says."""
    design: Design = getattr(pbs_gadgets, name.upper())
    invariant, relation, restriction = _INDUCTIONS[name]
    groups = [piece.port for piece in (design.opening, *design.repeated) if piece.port]
    counts: dict[str, Value] = {key: Term(key) for group in groups for key in (group, f"all_{group}")}
    state, empty = {**counts, **invariant(counts)}, dict.fromkeys([*counts, *invariant(counts)], 0)
    in_range = all_of(
        *(ascending(0, counts[g], counts[f"all_{g}"]) for g in groups), ascending(counts.get("all_input", 1), 1)
    )
    failures = []

    def arcs_of(piece: Piece) -> tuple[tuple[Value, ...], Term, list[tuple[int, ...]]]:
        taken = tuple(Term(f"arc_{i}") for i, _ in enumerate(pairwise(piece.path)))
        return taken, all_of(*(ascending(0, x, 1) for x in taken)), list(product((0, 1), repeat=len(taken)))

    for piece in (design.opening, *design.repeated):
        label = f"proposition-1-{name}-{'base' if piece is design.opening else f'step-{piece.port}'}"
        before, given = (empty, all_of()) if piece is design.opening else (state, all_of(in_range, restriction(state)))
        taken, binary, choices = arcs_of(piece)
        after, balanced = _add(design, piece, before, taken)
        holds = all_of(restriction(after), *(equal(after[key], value) for key, value in invariant(after).items()))
        failures.append(implication(label, all_of(given, binary, balanced), holds))
        if piece.port:
            extends = (
                all_of(equal(x[piece.port_arc], taken[piece.port_arc]), _add(design, piece, before, x)[1])
                for x in choices
            )
            start = all_of(all_of() if piece is design.opening else in_range, binary, restriction(after))
            failures.append(implication(f"{label}-converse", start, all_of(given, any_of(*extends))))

    def closes(taken: tuple[Value, ...]) -> Term:
        after, balanced = _add(design, design.closing, state, taken)
        return all_of(balanced, *(equal(after[vertex], 0) for vertex in (*design.hubs, TIP)))

    taken, binary, choices = arcs_of(design.closing)
    inputs = total(counts[group] for group in groups if group != "output")
    idle_is_empty = any_of(ascending(1, inputs), equal(state["arcs"] + total(taken), 0))
    label = f"proposition-1-{name}-end"
    failures.append(
        implication(
            label, all_of(in_range, restriction(state), binary, closes(taken)), all_of(relation(state), idle_is_empty)
        )
    )
    failures.append(
        implication(
            f"{label}-converse",
            all_of(in_range, relation(state)),
            all_of(restriction(state), any_of(*map(closes, choices))),
        )
    )
    return Outcome(failure=first_failure(*failures))


def _pictures() -> list[Picture]:
    pictures = []
    for case, caption in (
        (("duplication", 3), "Duplication with 3 outputs. It is one cycle, so all of it is taken or none."),
        (("choice", 3), "Choice with 3 outputs, in the state that takes the first."),
        (("checksum", 2, 2), "Checksum with 2 inputs on each side, in a state that takes one of each."),
    ):
        gadget = as_gadget(*case)
        ports = gadget.ports if case[0] == "duplication" else [arcs[0] for arcs in gadget.groups.values()]
        pictures.append(Subgraphs(gadget).picture(caption, built(*case).subgraph(ports)))
    return pictures


def _proposition_1_parts(_: bool) -> list[Part]:
    return [
        Part("sizes-to-32", f"each gadget at every size from 1 to {LARGEST}", _sizes, _examine_size, ["active"]),
        Part(
            "induction-smt",
            "all sizes, by induction over the pieces that the gadgets are built from",
            _INDUCTIONS.keys,
            _examine_induction,
        ),
    ]


PROPOSITION_1 = Claim(
    "proposition-1",
    "A properly balanced subgraph of a gadget that takes no input arc is empty. With its input, a Duplication "
    "takes all outputs and a Choice exactly one; a Checksum takes equally many left and right inputs. Every "
    "choice of ports that obeys these rules is that of some such subgraph.",
    [Plan(_proposition_1_parts, all_sizes=True)],
    pictures=_pictures,
)
