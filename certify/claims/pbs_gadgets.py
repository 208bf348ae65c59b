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
    inputs = {group: arcs for group, arcs in gadget.ports.items() if group != "output"}
    outputs = {group: arcs for group, arcs in gadget.ports.items() if group == "output"}
    return PbsGadget(gadget.problem.arcs, inputs, outputs, claim={"relation": _RELATIONS[name]})


def _sizes() -> Iterator[tuple[object, ...]]:
    span = range(1, LARGEST + 1)
    yield from product(("duplication", "choice"), span)
    yield from product(["checksum"], span, span)


def _active_subgraph(name: str, *sizes: int) -> list[int]:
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
    if fault := claim_fault(gadget):
        return Outcome(failure=f"{title}: {fault.details['text']}", pictures=fault.pictures)
    inputs = {subgraphs.variable_of[arc] for group in gadget.sides["inputs"] for arc in gadget.groups[group]}
    no_input, some_arc = row_of(((j, -1) for j in inputs), 0), row_of(enumerate(subgraphs.sizes), 1)
    if point := ask().minimum(subgraphs.subgraphs([no_input, some_arc])):
        text = f"{title}: a properly balanced subgraph has arcs, but no input arc."
        return Outcome(failure=text, pictures=[subgraphs.picture(text, subgraphs.encoded.subgraph(point))])
    # The tag shows that the hypothesis is satisfiable.
    return Outcome(["active"] if gadget.problem.fault(_active_subgraph(name, *sizes)) is None else [])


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


class _Arcs(NamedTuple):
    """A variable for each arc of a piece, the condition that each is 0 or 1, and all such values."""

    taken: tuple[Value, ...]
    binary: Term
    choices: list[tuple[int, ...]]


def _arcs_of(piece: Piece) -> _Arcs:
    taken = tuple(Term(f"arc_{i}") for i, _ in enumerate(pairwise(piece.path)))
    return _Arcs(taken, all_of(*(ascending(0, x, 1) for x in taken)), list(product((0, 1), repeat=len(taken))))


class _Proof:
    """Claim: a choice of ports extends to a subgraph of the pieces so far, balanced at the finished vertices,
    exactly if the restriction holds, and the summary of any such subgraph is as the invariant says.

    Each step yields, for each of its implications, a counterexample or None.
    """

    def __init__(self, name: str) -> None:
        self.label = f"proposition-1-{name}"
        self.design: Design = getattr(pbs_gadgets, name.upper())
        self.invariant, self.relation, self.restriction = _INDUCTIONS[name]
        self.groups = [piece.port for piece in (self.design.opening, *self.design.repeated) if piece.port]
        counts: dict[str, Value] = {key: Term(key) for group in self.groups for key in (group, f"all_{group}")}
        self.state = {**counts, **self.invariant(counts)}
        self.in_range = all_of(
            *(ascending(0, counts[group], counts[f"all_{group}"]) for group in self.groups),
            ascending(counts.get("all_input", 1), 1),
        )

    def base(self) -> Iterator[str | None]:
        empty = dict.fromkeys(self.state, 0)
        return self._extend(f"{self.label}-base", self.design.opening, empty, in_range=all_of(), given=all_of())

    def step(self, piece: Piece) -> Iterator[str | None]:
        given = all_of(self.in_range, self.restriction(self.state))
        return self._extend(f"{self.label}-step-{piece.port}", piece, self.state, self.in_range, given)

    def _extend(self, label: str, piece: Piece, before: Summary, in_range: Term, given: Term) -> Iterator[str | None]:
        """One more piece keeps the claim; and its port can have any value that the restriction allows."""
        taken, binary, choices = _arcs_of(piece)
        after, balanced = _add(self.design, piece, before, taken)
        as_invariant = [equal(after[key], value) for key, value in self.invariant(after).items()]
        yield implication(label, all_of(given, binary, balanced), all_of(self.restriction(after), *as_invariant))
        if piece.port:
            extends = []
            for choice in choices:
                _, choice_balanced = _add(self.design, piece, before, choice)
                extends.append(all_of(equal(choice[piece.port_arc], taken[piece.port_arc]), choice_balanced))
            allowed = all_of(in_range, binary, self.restriction(after))
            yield implication(f"{label}-converse", allowed, all_of(given, any_of(*extends)))

    def end(self) -> Iterator[str | None]:
        """The closing piece can balance all that is left exactly if the relation holds; without input it is empty."""
        state, label = self.state, f"{self.label}-end"
        restricted, related = self.restriction(state), self.relation(state)
        taken, binary, choices = _arcs_of(self.design.closing)
        inputs = total(state[group] for group in self.groups if group != "output")
        idle_is_empty = any_of(ascending(1, inputs), equal(state["arcs"] + total(taken), 0))
        closed = all_of(self.in_range, restricted, binary, self._closes(taken))
        yield implication(label, closed, all_of(related, idle_is_empty))
        can_close = any_of(*map(self._closes, choices))
        yield implication(f"{label}-converse", all_of(self.in_range, related), all_of(restricted, can_close))

    def _closes(self, taken: tuple[Value, ...]) -> Term:
        after, balanced = _add(self.design, self.design.closing, self.state, taken)
        return all_of(balanced, *(equal(after[vertex], 0) for vertex in (*self.design.hubs, TIP)))


def _examine_induction(name: str) -> Outcome:
    proof = _Proof(name)
    failures = list(proof.base())
    for piece in proof.design.repeated:
        failures += proof.step(piece)
    failures += proof.end()
    return Outcome(failure=first_failure(*failures))


def _pictures() -> list[Picture]:
    pictures = []
    for case, caption in (
        (("duplication", 3), "Duplication with 3 outputs. It is one cycle, so all of it is taken or none."),
        (("choice", 3), "Choice with 3 outputs, in the state that takes the first."),
        (("checksum", 2, 2), "Checksum with 2 inputs on each side, in a state that takes one of each."),
    ):
        pictures.append(Subgraphs(as_gadget(*case)).picture(caption, _active_subgraph(*case)))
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
