"""Whether two gadgets behave alike up to a cost that does not depend on the state."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import permutations, product
from typing import Any, NamedTuple

from certify.evidence.oracle import ask
from certify.evidence.outcome import Outcome
from certify.gadgets.definitions import Gadget, PbsGadget, PostmanGadget
from certify.gadgets.parameters import Cheapest, spelled_least, where
from certify.gadgets.ports import Subgraphs
from certify.gadgets.postman import cheapest_with, cover_picture
from certify.reports.pictures import Picture
from certify_encodings.affine import Direction, Ranges, combined, spelled
from certify_encodings.cover_system import Covers
from certify_encodings.terms import Term, Value, all_of, any_of, equal, evaluate, least, negation, total
from reductions.errors import InputError
from reductions.values import Vertex

_MOST_STATES = 700


class Entry(NamedTuple):
    """A state with its cheapest solutions in both gadgets."""

    name: str
    state: dict[str, Any]
    first: list[Cheapest]
    second: list[Cheapest]
    is_distance: bool = False  # then the costs must be equal, with no constant between them

    @property
    def is_common_state(self) -> bool:
        return bool(self.first and self.second) and not self.is_distance


_NO_CONSTANT = Entry("", {}, [Cheapest({}, [])], [Cheapest({}, [])])


def compare(first: Gadget, second: Gadget) -> Outcome:
    """The first state that both gadgets have is the base. All other states must differ by what it does."""
    ranges = first.ranges.joined(second.ranges)
    complete = True
    if isinstance(first, PostmanGadget) and isinstance(second, PostmanGadget):
        if len(first.covers.terminals) != len(second.covers.terminals):
            raise InputError("the gadgets have different numbers of terminals")
        window, complete = _window(first.covers, second.covers)
        entries = list(_postman_entries(first.covers, second.covers, ranges, window))
        scope = "every imbalance" if complete else f"imbalances within plus or minus {window}, terminal by terminal"
    elif isinstance(first, PbsGadget) and isinstance(second, PbsGadget):
        if len(first.ports) != len(second.ports):
            raise InputError("the gadgets have different numbers of ports")
        entries, scope = list(_pbs_entries(first, second)), "every choice of ports"
    else:
        raise InputError("one gadget is for MCPP and the other for PBS")
    scope += f", for all {ranges}" if ranges.limits else ""
    states = [
        e.state | {"cost": spelled_least(e.first), "other_cost": spelled_least(e.second)}
        for e in entries
        if not e.is_distance
    ]
    details: dict[str, Any] = {"verdict": "proved" if complete else "verified", "scope": scope, "states": states}
    base = next((e for e in entries if e.is_common_state), None)
    if found := _difference(entries, base, ranges):
        return _refutation(details, (first, second), base, *found)
    if base is None and complete:
        raise InputError("neither gadget can be covered at all, so there is nothing to compare")
    if base is None:
        return Outcome(unknown=f"the gadgets are too large to compare: neither has a cover among the {scope}")
    return Outcome(details=details | {"difference": _spelled_gap(base)})


def _spelled_gap(base: Entry) -> str:
    if len(base.first) == len(base.second) == 1:
        return spelled(combined((1, base.second[0].cost), (-1, base.first[0].cost)))
    return f"{spelled_least(base.second)} - ({spelled_least(base.first)})"


def _window(first: Covers, second: Covers) -> tuple[list[int], bool]:
    """How far each terminal's imbalance can be from 0 in a cover with no spare path between terminals.

    If that gives too many states the window is narrowed, and the flag is False.
    """
    needed = window = [max(a, b) for a, b in zip(_own_window(first), _own_window(second))]
    while math.prod(2 * size + 1 for size in window[:-1]) > _MOST_STATES:
        window = [min(size, max(window) - 1) for size in window]
    return window, window == needed


def _own_window(covers: Covers) -> list[int]:
    def most(vertex: Vertex) -> int:
        """The greatest imbalance that one pass of each link can leave."""
        by_arcs = sum(link.sign_at(vertex) for link in covers.links if link.back_cost is None)
        by_edges = sum(abs(link.sign_at(vertex)) for link in covers.links if link.back_cost is not None)
        return abs(by_arcs) + by_edges

    from_inside = sum(most(vertex) for vertex in covers.inner)
    return [most(terminal) + from_inside for terminal in covers.terminals]


def _postman_entries(first: Covers, second: Covers, ranges: Ranges, window: Sequence[int]) -> Iterator[Entry]:
    """Any cover is one within the window plus paths between terminals, so these entries settle all others."""
    heads = product(*(range(-size, size + 1) for size in window[:-1]))
    states = [(*head, -sum(head)) for head in heads if abs(sum(head)) <= window[-1]]  # imbalances add up to 0
    for state in sorted(states, key=lambda state: sum(map(abs, state))):
        a, b = (cheapest_with(covers, ranges, state) for covers in (first, second))
        yield Entry(f"imbalance {list(state)}", {"imbalance": list(state)}, a, b)
    for i, j in permutations(range(len(window)), 2):
        state = tuple((t == i) - (t == j) for t in range(len(window)))
        a, b = (cheapest_with(covers._replace(required=False), ranges, state) for covers in (first, second))
        name = f"each further unit of imbalance from {first.terminals[i]} to {first.terminals[j]}"
        yield Entry(name, {"path": [first.terminals[i], first.terminals[j]]}, a, b, is_distance=True)


def _pbs_entries(first: PbsGadget, second: PbsGadget) -> Iterator[Entry]:
    a, b = Subgraphs(first), Subgraphs(second)
    for state in sorted({*a.states(), *b.states()}, key=lambda s: (sum(s), s)):
        yield Entry(f"the ports {list(state)}", {"ports": a.named(state)}, a.cheapest(state), b.cheapest(state))


def _cost(options: list[Cheapest]) -> Value:
    terms: list[Value] = [total(Term(name) * c if name else c for name, c in option.cost.items()) for option in options]
    return reduce(least, terms)


def _difference(entries: list[Entry], base: Entry | None, ranges: Ranges) -> tuple[Entry, Direction] | None:
    """An entry that does not fit the base, and values of the parameters that show it."""
    doubts: list[tuple[Entry, Term]] = []
    for entry in entries:
        if base is None and entry.is_distance:
            continue  # neither gadget can be covered at all
        if bool(entry.first) != bool(entry.second):
            return entry, ranges.corners[0]
        if entry.first and base:
            doubt = _misfit(entry, _NO_CONSTANT if entry.is_distance else base)
            if doubt is not None:
                doubts.append((entry, doubt))
    if not doubts:
        return None

    def shown_at(points: list[Direction]) -> tuple[Entry, Direction] | None:
        for point, (entry, doubt) in product(points, doubts):
            if evaluate(doubt, point.values):
                return entry, point
        return None

    if found := shown_at([*ranges.corners, *ranges.inner_points]):
        return found
    values = ask().satisfy("comparison", all_of(*ranges.bounds, any_of(*(doubt for _, doubt in doubts))))
    return None if values is None else shown_at([Direction(values)])


def _misfit(entry: Entry, base: Entry) -> Term | None:
    """The condition that the gadgets differ by another amount here than in the base; None if they plainly do not."""

    def sums(own: list[Cheapest], other: list[Cheapest]) -> set[str]:
        return {spelled(combined((1, x.cost), (1, y.cost))) for x, y in product(own, other)}

    if sums(entry.first, base.second) == sums(entry.second, base.first):
        return None
    return negation(equal(_cost(entry.first) + _cost(base.second), _cost(entry.second) + _cost(base.first)))


def _refutation(
    details: dict[str, Any], gadgets: Sequence[Gadget], base: Entry | None, entry: Entry, at: Direction
) -> Outcome:
    def costs(of: Entry) -> list[int | None]:
        return [min((at.of(option.cost) for option in options), default=None) for options in (of.first, of.second)]

    def told(of: Entry) -> str:
        a, b = ("is impossible" if cost is None else f"costs {cost}" for cost in costs(of))
        return f"{of.name} {a} in the first gadget and {b} in the second"

    contrast = f", while {told(base)}" if base and entry.is_common_state else ""
    text = f"{where(at)}{told(entry)}{contrast}."
    pictures = []
    for which, gadget, options in zip(("First", "Second"), gadgets, (entry.first, entry.second)):
        if options:
            best = min(options, key=lambda option: at.of(option.cost))
            pictures.append(_picture(gadget, best.point, f"{which} gadget. {text}"))
    counterexample = entry.state | {"parameters": dict(at.values), "costs": costs(entry), "text": text}
    return Outcome(
        failure=text, details=details | {"verdict": "refuted", "counterexample": counterexample}, pictures=pictures
    )


def _picture(gadget: Gadget, point: list[int], caption: str) -> Picture:
    if isinstance(gadget, PostmanGadget):
        return cover_picture(gadget.covers, point, caption)
    subgraphs = Subgraphs(gadget)
    return subgraphs.picture(caption, subgraphs.encoded.subgraph(point))
