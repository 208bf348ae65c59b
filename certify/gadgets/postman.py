"""The states of a postman gadget, and its claim."""

from collections.abc import Sequence
from itertools import permutations, product
from typing import Any, NamedTuple

from certify.evidence.oracle import ask
from certify.gadgets.definitions import PostmanGadget
from certify.gadgets.parameters import Cheapest, Fault, cheapest, first_fault, least_fault, spelled_least, where
from certify.reports.pictures import Picture, Stroke
from certify_encodings.affine import Affine, Direction, Ranges, combined, spelled
from certify_encodings.cover_system import Covers, Imbalance, Region, all_but, exactly, reach_of
from reductions.errors import InputError, brief

_MOST_TABLE_ROWS, _MOST_MOVES = 40, 3


class _Promise(NamedTuple):
    """The least cost in a region is `cost` if the claim lists it as `state`; otherwise it is at least that."""

    region: Region
    cost: Affine
    state: Imbalance | None = None


def cheapest_with(covers: Covers, ranges: Ranges, imbalance: Imbalance) -> list[Cheapest]:
    return _cheapest_in(covers, ranges, [exactly(imbalance)], reach_of([imbalance]))


def _cheapest_in(covers: Covers, ranges: Ranges, regions: Sequence[Region], reach: int) -> list[Cheapest]:
    systems = (covers.system(region, [0] * len(covers.prices), reach) for region in regions)
    return cheapest(systems, covers.prices, ranges)


def table(gadget: PostmanGadget) -> tuple[list[dict[str, Any]], str, list[Picture]]:
    """The claimed states, or those around the cheapest; the least cost of all others; and drawings."""
    covers, ranges = gadget.covers, gadget.ranges
    states = list(gadget.states) or _around_cheapest(gadget)
    options = {state: cheapest_with(covers, ranges, state) for state in states}
    if not gadget.states:
        inside = ranges.inner_points[0]
        least = {state: min(inside.of(option.cost) for option in found) for state, found in options.items() if found}
        states = sorted(least, key=lambda state: (least[state], reach_of([state]), state))
    rows = [{"imbalance": list(state), "cost": spelled_least(options[state])} for state in states]
    others = _cheapest_in(covers, ranges, list(all_but(list(options))), reach_of(list(options)))
    pictures = [_picture(covers, "The gadget. Terminals are filled, and links that depend on a parameter are dashed.")]
    for state in (s for s in states[:4] if options[s]):
        cost, point = options[state][0]
        pictures.append(cover_picture(covers, point, f"Imbalance {list(state)} at cost {spelled(cost)}."))
    return rows, spelled_least(others), pictures


def _around_cheapest(gadget: PostmanGadget) -> list[Imbalance]:
    """The imbalance of a cheapest cover, and those that a few more paths between terminals lead to."""
    covers = gadget.covers
    point = ask().minimum(covers.system([], covers.costs_in(gadget.ranges.inner_points[0]), 0))
    if point is None:
        causes = "".join(f"; {cause}" for cause in _dead_ends(covers)[:3])
        raise InputError(f"the gadget has no cover in which its inner vertices balance{causes}")
    states = {covers.imbalance(point)}
    paths = list(permutations(range(len(covers.terminals)), 2))
    for _ in range(_MOST_MOVES):
        wider = states | {_with_path(state, *path) for state, path in product(states, paths)}
        if len(wider) > _MOST_TABLE_ROWS:
            break
        states = wider
    return sorted(states)


def _with_path(state: Imbalance, source: int, target: int) -> Imbalance:
    return tuple(amount + (i == source) - (i == target) for i, amount in enumerate(state))


def _dead_ends(covers: Covers) -> list[str]:
    causes = []
    for vertex in covers.inner:
        links = [link for link in covers.links if link.sign_at(vertex)]
        signs = {link.sign_at(vertex) for link in links}
        if len(signs) == 1 and all(link.back_cost is None for link in links):
            causes.append(f"nothing {'enters' if signs == {1} else 'leaves'} {brief(vertex)}")
    return causes


def claim_fault(gadget: PostmanGadget) -> Fault | None:
    """A cover that breaks the claim, or a claimed state that has none, at the smallest values of the parameters."""
    covers, reach = gadget.covers, reach_of(list(gadget.states))
    promises = [_Promise(exactly(state), cost, state) for state, cost in gadget.states.items()]
    if gadget.otherwise is not None:
        promises += [_Promise(region, gadget.otherwise) for region in all_but(list(gadget.states))]

    def best(promise: _Promise, direction: Direction) -> list[int] | None:
        return ask().minimum(covers.system(promise.region, covers.costs_in(direction), reach))

    def fault_at(at: Direction) -> Fault | None:
        return least_fault(_fault(covers, at, best(promise, at), promise) for promise in promises)

    def margins(ray: Direction) -> list[Affine]:
        found = []
        for promise in promises:
            if (point := best(promise, ray)) is not None:
                found.append(combined((1, covers.cost(point)), (-1, promise.cost)))
        return found

    return first_fault(gadget.ranges, fault_at, margins)


def _fault(covers: Covers, at: Direction, point: list[int] | None, promise: _Promise) -> Fault | None:
    """How the cheapest cover of the promise's region, or the lack of one, breaks it."""
    claim, state = promise.cost, promise.state
    claimed = at.of(claim)
    said = f"{spelled(claim)} = {claimed}" if any(claim) else str(claimed)
    details: dict[str, Any] = {"parameters": dict(at.values), "claimed": claimed}
    if point is None:
        if state is None:
            return None
        text = f"No cover of the gadget has the imbalance {list(state)}, but the claim says that one costs {said}."
        return Fault((0, 0), details | {"imbalance": list(state), "cost": None, "text": text}, [_picture(covers, text)])
    cost, imbalance = at.of(covers.cost(point)), list(covers.imbalance(point))
    if cost == claimed or (state is None and cost > claimed):
        return None
    says = said if state is not None else f"that an imbalance which it does not list costs at least {said}"
    text = f"{where(at)}the cheapest cover with imbalance {imbalance} costs {cost}, but the claim says {says}."
    passes = [
        {"from": link.tail, "to": link.head, "forwards": on, "backwards": back}
        for link, on, back in zip(covers.links, point[::2], point[1::2])
    ]
    details |= {"imbalance": imbalance, "cost": cost, "passes": passes, "text": text}
    return Fault((cost, sum(point)), details, [cover_picture(covers, point, text)])


def _picture(covers: Covers, caption: str) -> Picture:
    strokes = []
    for tail, head, cost, back_cost in covers.links:
        label = spelled(cost)
        if back_cost is not None and back_cost != cost:
            label += f" / {spelled(back_cost)}"
        strokes.append(Stroke(str(tail), str(head), directed=back_cost is None, label=label, dashed=any(cost)))
    return Picture(caption, strokes, list(map(str, covers.terminals)))


def cover_picture(covers: Covers, point: Sequence[int], caption: str) -> Picture:
    """Each link points the way that it is passed, and one that is passed more than once stands out."""
    strokes = []
    for link, on, back in zip(covers.links, point[::2], point[1::2]):
        style = "taken" if on + back > 1 else "plain"
        forwards = link.tail, link.head, link.cost, on
        backwards = link.head, link.tail, link.back_cost or {}, back
        for u, v, cost, passes in (forwards, backwards):
            if passes:
                label = spelled(cost) + (f" \N{MULTIPLICATION SIGN}{passes}" if passes > 1 else "")
                strokes.append(Stroke(str(u), str(v), label=label, style=style, dashed=any(cost)))
    notes = {str(v): f"{amount:+}" for v, amount in zip(covers.terminals, covers.imbalance(point)) if amount}
    return Picture(caption, strokes, list(map(str, covers.terminals)), notes=notes)
