"""The states of a postman gadget, and its claim."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

from certify.evidence.oracle import ask
from certify.gadgets.definitions import PostmanGadget
from certify.gadgets.parameters import Cheapest, Fault, cheapest, first_fault, least_fault, spelled_least, where
from certify.reports.pictures import Picture, Stroke
from certify_encodings.affine import Affine, Direction, Ranges, combined, spelled
from certify_encodings.cover_system import Covers, Imbalance, Region, all_but, exactly, reach_of
from reductions.errors import InputError, brief

_MOST_TABLE_ROWS, _MOST_MOVES = 40, 3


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
        states = sorted(
            (s for s in states if options[s]),
            key=lambda s: (min(inside.of(o.cost) for o in options[s]), reach_of([s]), s),
        )
    rows = [{"imbalance": list(state), "cost": spelled_least(options[state])} for state in states]
    others = _cheapest_in(covers, ranges, list(all_but(list(options))), reach_of(list(options)))
    pictures = [
        Picture(
            "The gadget. Terminals are filled, and links that depend on a parameter are dashed.",
            _strokes(covers),
            list(map(str, covers.terminals)),
        )
    ]
    for state in (s for s in states[:4] if options[s]):
        cost, point = options[state][0]
        pictures.append(cover_picture(covers, point, f"Imbalance {list(state)} at cost {spelled(cost)}."))
    return rows, spelled_least(others), pictures


def _around_cheapest(gadget: PostmanGadget) -> list[Imbalance]:
    covers = gadget.covers
    point = ask().minimum(covers.system([], covers.costs_in(gadget.ranges.inner_points[0]), 0))
    if point is None:
        signs = {
            v: {sign for j, sign in covers.departures(v) if j % 2 == 0 or covers.links[j // 2].back_cost is not None}
            for v in covers.inner
        }
        stuck = [
            f"; nothing {'enters' if own == {1} else 'leaves'} {brief(v)}" for v, own in signs.items() if len(own) == 1
        ]
        raise InputError(f"the gadget has no cover in which its inner vertices balance{''.join(stuck[:3])}")
    states = {covers.imbalance(point)}
    for _ in range(_MOST_MOVES):
        moves = permutations(range(len(covers.terminals)), 2)
        wider = states | {
            tuple(b + (i == out) - (i == back) for i, b in enumerate(s)) for out, back in moves for s in states
        }
        if len(wider) > _MOST_TABLE_ROWS:
            break
        states = wider
    return sorted(states)


def claim_fault(gadget: PostmanGadget) -> Fault | None:
    covers, reach = gadget.covers, reach_of(list(gadget.states))
    parts: list[tuple[Region, Affine, Imbalance | None]] = [(exactly(s), cost, s) for s, cost in gadget.states.items()]
    if gadget.otherwise is not None:
        parts += [(region, gadget.otherwise, None) for region in all_but(list(gadget.states))]

    def best(direction: Direction) -> Iterator[tuple[list[int] | None, Affine, Imbalance | None]]:
        costs = covers.costs_in(direction)
        return (
            (ask().minimum(covers.system(region, costs, reach)), claimed, state) for region, claimed, state in parts
        )

    def margins(ray: Direction) -> list[Affine]:
        return [
            combined((1, covers.cost(point)), (-1, claimed)) for point, claimed, _ in best(ray) if point is not None
        ]

    return first_fault(gadget.ranges, lambda at: least_fault(_fault(covers, at, *part) for part in best(at)), margins)


def _fault(
    covers: Covers, at: Direction, point: list[int] | None, claim: Affine, state: Imbalance | None
) -> Fault | None:
    claimed = at.of(claim)
    said = f"{spelled(claim)} = {claimed}" if any(claim) else str(claimed)
    details: dict[str, Any] = {"parameters": dict(at.values), "claimed": claimed}
    if point is None:
        if state is None:
            return None
        text = f"No cover of the gadget has the imbalance {list(state)}, but the claim says that one costs {said}."
        picture = Picture(text, _strokes(covers), list(map(str, covers.terminals)))
        return Fault((0, 0), details | {"imbalance": list(state), "cost": None, "text": text}, [picture])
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


def _strokes(covers: Covers) -> list[Stroke]:
    return [
        Stroke(
            str(u),
            str(v),
            back is None,
            spelled(cost) + (f" / {spelled(back)}" if back not in (None, cost) else ""),
            dashed=any(cost),
        )
        for u, v, cost, back in covers.links
    ]


def cover_picture(covers: Covers, point: Sequence[int], caption: str) -> Picture:
    """Each link points the way that it is passed, and one that is passed more than once stands out."""
    strokes = []
    for link, on, back in zip(covers.links, point[::2], point[1::2]):
        for (u, v), cost, passes in ((link[:2], link.cost, on), (link[1::-1], link.back_cost or {}, back)):
            if passes:
                label = spelled(cost) + (f" \N{MULTIPLICATION SIGN}{passes}" if passes > 1 else "")
                strokes.append(Stroke(str(u), str(v), True, label, "taken" if on + back > 1 else "plain", any(cost)))
    notes = {str(v): f"{amount:+}" for v, amount in zip(covers.terminals, covers.imbalance(point)) if amount}
    return Picture(caption, strokes, list(map(str, covers.terminals)), notes=notes)
