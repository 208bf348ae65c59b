"""The cues of a trip: its turns, by street name and distance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from certify.writers.junctions import STRAIGHT_ON, Junctions
from certify.writers.legs import Leg
from certify.writers.plans import Plan, Trip

_JOINED_METRES, _MOST_JOINED = 15, 3
_SMALL_RING_METRES = 200  # on a longer one, a driver needs to be told where service begins and ends


@dataclass
class Cue:
    """One instruction, and the steps up to the next.

    Attributes:
        step: the first of those steps, from 1.
        legs: the steps along `street`, which all serve or all do not.
        lead: the steps before them: round a roundabout, or between turns that come at once.
        at: the distance before the cue, as `Plan.length` gives it.
    """

    step: int
    turns: list[str]
    street: str
    legs: list[Leg]
    lead: list[Leg] = field(default_factory=list)
    at: Fraction = Fraction(0)

    @property
    def instruction(self) -> str:
        first, *rest = self.turns
        later = (turn.removeprefix("Turn ") if turn != "Turn round" else turn for turn in rest)
        return ", then ".join([first, *(turn.lower() for turn in later)])

    @property
    def task(self) -> str:
        return "serve" if self.legs[0].serves else "pass"

    @property
    def steps(self) -> list[Leg]:
        return self.lead + self.legs


class Cues:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.junctions = plan, Junctions(plan.mapped)
        self._by_trip = {trip.number: self._joined(trip) for trip in plan.trips}

    def of(self, trip: Trip) -> list[Cue]:
        return self._by_trip[trip.number]

    def _joined(self, trip: Trip) -> list[Cue]:
        cues, at = list[Cue](), Fraction(0)
        for cue in self._one_for_each_turn(trip.legs):
            cue.at, at = at, at + self.plan.length(cue.steps)
            if cues and self._comes_at_once(cues[-1], cue):
                last = cues[-1]
                last.turns += [turn for turn in cue.turns if turn != STRAIGHT_ON]
                last.street, last.lead, last.legs = cue.street, last.steps + cue.lead, cue.legs
            else:
                cues.append(cue)
        return cues

    def remark(self, cue: Cue) -> str:
        """What to serve of the lead, if the cue's task does not hold for it."""
        served = [leg for leg in cue.lead if leg.serves]
        if len(served) == len(cue.lead) * cue.legs[0].serves:
            return ""
        is_ring = all(map(self.junctions.is_on_roundabout, cue.lead))
        stretch = "the roundabout" if is_ring else f"the first {self.plan.distance(cue.lead)}"
        if not served:
            return f"no service on {stretch}"
        if served == cue.lead:
            return f"serve {stretch}"
        part = ""
        if not any(leg.serves for leg in cue.lead[len(served) :]):
            part = "the first "
        elif not any(leg.serves for leg in cue.lead[: -len(served)]):
            part = "the last "
        return f"serve {part}{self.plan.distance(served)} of {stretch}"

    def _comes_at_once(self, last: Cue, cue: Cue) -> bool:
        if not (self.plan.has_lengths and self.junctions.is_drawn) or len(last.turns) >= _MOST_JOINED:
            return False
        between = [leg for leg in last.steps if not self.junctions.is_on_roundabout(leg)]
        is_on_ring = self.junctions.is_on_roundabout(last.legs[0])
        return self.plan.length(last.legs if is_on_ring else between) < _JOINED_METRES and not (last.lead and cue.lead)

    def _one_for_each_turn(self, legs: Sequence[Leg]) -> list[Cue]:
        """A step needs no cue if it goes straight on along the same street, at no penalty.

        A corner gets one even where the graph has no other way on: the map may have streets that the graph leaves out.
        """
        cues: list[Cue] = []
        for cue in self._one_for_each_step(legs):
            last = cues[-1] if cues and cue.turns == [STRAIGHT_ON] and not cue.legs[0].turn_cost else None
            if last and (last.street, last.task) == (cue.street, cue.task):
                last.legs += cue.legs
            else:
                cues.append(cue)
        return cues

    def _one_for_each_step(self, legs: Sequence[Leg]) -> Iterator[Cue]:
        """But a roundabout and its exit are one."""
        at = 0
        while at < len(legs):
            before, out = legs[at - 1] if at else None, at
            if not (before and self.junctions.is_on_roundabout(before)):
                while out < len(legs) and self.junctions.is_on_roundabout(legs[out]):
                    out += 1
            if at < out < len(legs) and (way := self._way_round(ring := list(legs[at:out]), legs[out])):
                opening = "At the roundabout" if before else f"{self.junctions.instruction(None, ring[0])}, and"
                yield Cue(at + 1, [f"{opening} {way}"], self._street(legs[out]), [legs[out]], ring)
                at = out + 1
            else:
                turn = "Enter the roundabout" if before and out > at else self._turn(before, legs[at])
                yield Cue(at + 1, [turn], self._street(legs[at]), [legs[at]])
                at += 1

    def _way_round(self, ring: list[Leg], out: Leg) -> str | None:
        is_partly_served = len({leg.serves for leg in ring}) > 1
        if is_partly_served and self.plan.has_lengths and self.plan.length(ring) > _SMALL_RING_METRES:
            return None
        return self.junctions.way_round(ring, out)

    def _turn(self, before: Leg | None, after: Leg) -> str:
        is_on = self.junctions.is_on_roundabout
        if before and is_on(before) and sum(map(is_on, self.junctions.exits[after.tail])) == 1:
            return STRAIGHT_ON if is_on(after) else "Leave the roundabout"
        return self.junctions.instruction(before, after)

    def _street(self, leg: Leg) -> str:
        geometry, number = self.plan.mapped.geometry, leg.link.number
        if not geometry.geographic:
            return f"{geometry.names.get(number, f'link {number}')} to {leg.head}"
        return geometry.names.get(
            number, "the roundabout" if self.junctions.is_on_roundabout(leg) else "an unnamed street"
        )
