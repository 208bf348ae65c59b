"""A cost for each left turn, as listed turns."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from copy import copy

from certify.readers.maps.assembly import is_roundabout
from certify.readers.maps.plane import Plane, line_of
from certify.readers.maps.splitting import two_way_loops, with_loops_cut
from reductions.errors import InputError, TooLargeError
from reductions.problems.mixed_graph import Geometry, MixedGraph, Point
from reductions.problems.turn_graph import MAX_TURNS
from reductions.values import Vertex, as_cost

_LEAST_ANGLE = math.radians(45.5)  # not 45, where rounding would decide for the diagonals of a grid
_HEADING_METRES = 15  # how far along a street its heading is taken, so that a kink at a junction does not count


def with_left_turn_cost(part: MixedGraph, whole: MixedGraph, cost: str) -> tuple[MixedGraph, MixedGraph]:
    """It is added where three or more streets of the whole meet, but not into, along or out of a roundabout."""
    digits, _ = as_cost(cost, "--left-turn-cost")
    if not all(line_of(link, whole.geometry) for link in whole.links):
        raise InputError("--left-turn-cost needs coordinates for every vertex")
    if not digits:
        return part, whole
    part, whole = map(copy, with_loops_cut(part, whole, two_way_loops(part)))
    units = part.admit_cost(cost, "--left-turn-cost")
    whole.refine(part.decimals)
    turns, count, kept = dict(part.turns), 0, {link.number for link in part.links}
    for turn in _left_turns(whole):
        if kept.issuperset(turn[::2]) and (own := turns.get(turn, 0)) is not None:
            turns[turn], count = own + units, count + 1
    part.turns = turns
    part.notes += (f"{count:,} possible turns go left by more than 45 degrees, and cost {cost} more",)
    return part, whole


def _left_turns(graph: MixedGraph) -> list[tuple[int, Vertex, int]]:
    geometry = graph.geometry
    arms: dict[Vertex, list[tuple[int, complex, bool, bool]]] = defaultdict(list)  # may it be arrived by, and left by?
    for link in graph.links:
        line, is_edge = line_of(link, geometry), link.back_cost is not None
        counts = not is_roundabout(geometry, link.number)
        arms[link.tail].append((link.number, _heading(line, geometry), counts and is_edge, counts))
        arms[link.head].append((link.number, _heading(line[::-1], geometry), counts, counts and is_edge))
    if sum(len(own) * (len(own) - 1) for own in arms.values() if len(own) > 2) > 4 * MAX_TURNS:
        raise TooLargeError(f"the junctions have more than {MAX_TURNS:,} turns to tell apart")
    return [
        (into, vertex, out)
        for vertex, own in arms.items()
        if len(own) > 2
        for i, (into, back, may_arrive, _) in enumerate(own)
        for j, (out, ahead, _, may_leave) in enumerate(own)
        if i != j and may_arrive and may_leave and back and ahead and cmath.phase(ahead / -back) > _LEAST_ANGLE
    ]


def _heading(line: Sequence[Point], geometry: Geometry) -> complex:
    """In which direction a line sets out. In a plane of unknown unit, that of its first segment."""
    plane = Plane(line[0][0] if geometry.geographic else None)
    far_enough = _HEADING_METRES if geometry.geographic or geometry.crs else 0
    offsets = (complex(*plane(point)) - complex(*plane(line[0])) for point in line[1:])
    heading = 0j
    for offset in offsets:
        heading = offset or heading
        if abs(offset) > far_enough:
            break
    return heading
