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
from certify_encodings.terms import Term, Value, all_of, any_of, ascending, equal, evaluate, least, negation, total
from reductions.errors import InputError

_MOST_STATES = 700


class Entry(NamedTuple):
    """A state with its cheapest solutions in both gadgets."""

    name: str
    state: dict[str, Any]
    options: tuple[list[Cheapest], list[Cheapest]]
    is_distance: bool = False  # then the costs must be equal, with no constant between them


def compare(first: Gadget, second: Gadget) -> Outcome:
    if any(second.ranges.limits.get(name, limits) != limits for name, limits in first.ranges.limits.items()):
        raise InputError("the gadgets give one parameter different ranges")
    ranges = Ranges({**first.ranges.limits, **second.ranges.limits})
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
        e.state | {"cost": spelled_least(e.options[0]), "other_cost": spelled_least(e.options[1])}
        for e in entries
        if not e.is_distance
    ]
    details: dict[str, Any] = {"verdict": "proved" if complete else "verified", "scope": scope, "states": states}
    base = next((e for e in entries if all(e.options) and not e.is_distance), None)
    if found := _difference(entries, base, ranges):
        return _refutation(details, (first, second), base, *found)
    if base is None and complete:
        raise InputError("neither gadget can be covered at all, so there is nothing to compare")
    if base is None:
        return Outcome(unknown=f"the gadgets are too large to compare: neither has a cover among the {scope}")
    a, b = base.options
    gap = (
        spelled(combined((1, b[0].cost), (-1, a[0].cost)))
        if len(a) == len(b) == 1
        else f"{spelled_least(b)} - ({spelled_least(a)})"
    )
    return Outcome(details=details | {"difference": gap})


def _window(*both: Covers) -> tuple[list[int], bool]:
    """How far each terminal's imbalance can be from 0 in a cover with no spare path between terminals."""

    def most(covers: Covers, vertex: object) -> int:
        signs = [((link.tail == vertex) - (link.head == vertex), link.back_cost is None) for link in covers.links]
        return abs(sum(sign for sign, is_arc in signs if is_arc)) + sum(
            abs(sign) for sign, is_arc in signs if not is_arc
        )

    windows = [[most(c, t) + sum(most(c, v) for v in c.inner) for t in c.terminals] for c in both]
    needed = window = list(map(max, *windows))
    while math.prod(2 * size + 1 for size in window[:-1]) > _MOST_STATES:
        window = [min(size, max(window) - 1) for size in window]
    return window, window == needed


def _postman_entries(first: Covers, second: Covers, ranges: Ranges, window: Sequence[int]) -> Iterator[Entry]:
    """Any cover is one within the window plus paths between terminals, so these entries settle all others."""
    heads = product(*(range(-size, size + 1) for size in window[:-1]))
    for state in sorted(
        ((*head, -sum(head)) for head in heads if abs(sum(head)) <= window[-1]), key=lambda s: sum(map(abs, s))
    ):
        options = cheapest_with(first, ranges, state), cheapest_with(second, ranges, state)
        yield Entry(f"imbalance {list(state)}", {"imbalance": list(state)}, options)
    for i, j in permutations(range(len(window)), 2):
        state = tuple((t == i) - (t == j) for t in range(len(window)))
        a, b = (cheapest_with(covers._replace(required=False), ranges, state) for covers in (first, second))
        name = f"each further unit of imbalance from {first.terminals[i]} to {first.terminals[j]}"
        yield Entry(name, {"path": [first.terminals[i], first.terminals[j]]}, (a, b), True)


def _pbs_entries(first: PbsGadget, second: PbsGadget) -> Iterator[Entry]:
    a, b = Subgraphs(first), Subgraphs(second)
    for state in sorted({*a.states(), *b.states()}, key=lambda s: (sum(s), s)):
        yield Entry(f"the ports {list(state)}", {"ports": a.named(state)}, (a.cheapest(state), b.cheapest(state)))


def _cost(options: list[Cheapest]) -> Value:
    terms: list[Value] = [total(Term(name) * c if name else c for name, c in option.cost.items()) for option in options]
    return reduce(least, terms)


def _difference(entries: list[Entry], base: Entry | None, ranges: Ranges) -> tuple[Entry, Direction] | None:
    """An entry that does not fit the base, and values of the parameters that show it."""
    doubts = []
    for entry in entries:
        a, b = entry.options
        if base is None and entry.is_distance:
            continue  # neither gadget can be covered at all
        if bool(a) != bool(b):
            return entry, ranges.corners[0]
        if a and base:
            reference = ([Cheapest({}, [])],) * 2 if entry.is_distance else base.options
            # The least of a plus the least of the reference's second, against the other way round.
            sums = [
                {spelled(combined((1, x.cost), (1, y.cost))) for x in own for y in other}
                for own, other in zip((a, b), reference[::-1])
            ]
            if sums[0] != sums[1]:
                doubts.append((entry, negation(equal(_cost(a) + _cost(reference[1]), _cost(b) + _cost(reference[0])))))
    points = [*ranges.corners, *ranges.inner_points]
    if doubts and not any(evaluate(doubt, point.values) for point in points for _, doubt in doubts):
        within = (
            ascending(low, Term(name), *([] if high is None else [high])) for name, (low, high) in ranges.limits.items()
        )
        values = ask().satisfy("comparison", all_of(*within, any_of(*(doubt for _, doubt in doubts))))
        points = [] if values is None else [Direction(values)]
    return next(((entry, point) for point in points for entry, doubt in doubts if evaluate(doubt, point.values)), None)


def _refutation(
    details: dict[str, Any], gadgets: Sequence[Gadget], base: Entry | None, entry: Entry, at: Direction
) -> Outcome:
    def costs(of: Entry) -> list[int | None]:
        return [min((at.of(option.cost) for option in options), default=None) for options in of.options]

    def told(of: Entry) -> str:
        a, b = ("is impossible" if cost is None else f"costs {cost}" for cost in costs(of))
        return f"{of.name} {a} in the first gadget and {b} in the second"

    text = (
        where(at)
        + told(entry)
        + (f", while {told(base)}." if base and all(entry.options) and not entry.is_distance else ".")
    )
    pictures: list[Picture] = []
    for which, gadget, options in zip(("First", "Second"), gadgets, entry.options):
        if options:
            caption, point = f"{which} gadget. {text}", min(options, key=lambda option: at.of(option.cost)).point
            if isinstance(gadget, PostmanGadget):
                pictures.append(cover_picture(gadget.covers, point, caption))
            else:
                subgraphs = Subgraphs(gadget)
                pictures.append(subgraphs.picture(caption, subgraphs.encoded.subgraph(point)))
    counterexample = entry.state | {"parameters": dict(at.values), "costs": costs(entry), "text": text}
    return Outcome(
        failure=text, details=details | {"verdict": "refuted", "counterexample": counterexample}, pictures=pictures
    )
