"""What to do at a vertex, by the angles of the streets there; and which exit of a roundabout to take."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence

from certify.readers.maps.assembly import is_roundabout
from certify.writers.legs import Leg, has_points, shape_of
from reductions.problems.mixed_graph import MixedGraph, Point
from reductions.values import Vertex

_STRAIGHT, _SLIGHT, _SQUARE = 30, 55, 135  # the greatest angle of each kind of turn, in degrees
_HEADING_METRES = 15  # how far along a street its heading is taken, so that a kink at a junction does not count
_METRES_IN_A_DEGREE = 111_195
_MOST_EXITS = 12
STRAIGHT_ON = "Straight on"
_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


def _heading(line: Sequence[Point], *, geographic: bool) -> complex:
    """In which direction a line sets out."""
    (x, y), offset = line[0], 0j
    for u, v in line[1:]:
        offset = complex(((u - x + 180) % 360 - 180) * math.cos(math.radians(y)) if geographic else u - x, v - y)
        if abs(offset) * _METRES_IN_A_DEGREE >= _HEADING_METRES if geographic else offset:
            break
    return offset


def _is_same(one: Leg, other: Leg) -> bool:
    return (one.link.number, one.backwards) == (other.link.number, other.backwards)


def _ordinal(number: int) -> str:
    return f"{number}{'th' if number % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


class Junctions:
    def __init__(self, graph: MixedGraph) -> None:
        self.graph, self.is_drawn = graph, has_points(graph)
        self.exits: dict[Vertex, list[Leg]] = defaultdict(list)
        for link in graph.links:
            self.exits[link.tail].append(Leg(link, False))
            if link.back_cost is not None:
                self.exits[link.head].append(Leg(link, True))

    def _heading(self, leg: Leg, *, from_end: bool = False) -> complex:
        shape = shape_of(self.graph, leg) if self.is_drawn else [(0.0, 0.0)]
        return _heading(shape[::-1] if from_end else shape, geographic=self.graph.geometry.geographic)

    def instruction(self, before: Leg | None, after: Leg) -> str:
        if before and before.link == after.link and before.backwards != after.backwards:
            return "Turn round"
        out = self._heading(after)
        if before is None:
            is_on_globe = out and self.graph.geometry.geographic
            return f"Head {_COMPASS[round(cmath.phase(out) * 4 / math.pi)]}" if is_on_globe else "Start"
        if not out or not (back := self._heading(before, from_end=True)):
            return "Take"
        angle = math.degrees(cmath.phase(out / -back))
        side, size = "left" if angle > 0 else "right", abs(angle)
        if size <= _STRAIGHT:
            return self._at_a_fork(after, -back, angle)
        return f"{'Bear' if size <= _SLIGHT else 'Turn' if size <= _SQUARE else 'Turn sharp'} {side}"

    def _at_a_fork(self, taken: Leg, ahead: complex, angle: float) -> str:
        """Straight on says nothing where another street goes straight on too."""
        headings = (self._heading(leg) for leg in self.exits[taken.tail][:_MOST_EXITS] if not _is_same(leg, taken))
        others = (math.degrees(cmath.phase(heading / ahead)) for heading in headings if heading)
        sides = {other < angle for other in others if abs(other) <= _STRAIGHT and other != angle}
        if len(sides) == 2:
            return "Keep to the middle"
        return f"Keep {'left' if True in sides else 'right'}" if sides else STRAIGHT_ON

    def is_on_roundabout(self, leg: Leg) -> bool:
        """To a walker, who may go either way round, it is a street like any other."""
        return leg.link.back_cost is None and is_roundabout(self.graph.geometry, leg.link.number)

    def way_round(self, ring: Sequence[Leg], out: Leg) -> str | None:
        """Such as "take the 2nd exit". None if the ring forks, so that its exits have no one order."""
        laps = passed = 0
        for at, leg in enumerate(ring, 1):
            onwards = [own for own in self.exits[leg.head] if self.is_on_roundabout(own)]
            exits = [own for own in self.exits[leg.head] if not self.is_on_roundabout(own)]
            if onwards[1:]:
                return None
            if at == len(ring):
                ahead = self._heading(onwards[0]) if onwards else 0j
                # Of several exits at one vertex, that which turns farthest from the ring is met first.
                exits.sort(key=lambda own: -abs(cmath.phase(self._heading(own) * ahead.conjugate())))
                passed += next(i for i, own in enumerate(exits, 1) if _is_same(own, out))
            elif leg.head == ring[0].tail:
                laps, passed = laps + 1, 0
            else:
                passed += len(exits)
        circles = {0: "", 1: "go once round and "}.get(laps, f"go {laps} times round and ")
        return f"{circles}take the {_ordinal(passed)} exit"
