"""A cue sheet: the turns of a walk, by street name and distance."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

from certify.reports.page import text
from certify.writers.routes import Leg, has_points, shape_of
from reductions.problems.mixed_graph import MixedGraph, Point

_STRAIGHT, _SLIGHT, _SQUARE = 30, 55, 135  # the greatest angle of each kind of turn, in degrees
_HEADING_METRES = 15  # how far along a street its heading is taken, so that a kink at a junction does not count
_METRES_IN_A_DEGREE = 111_195
_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


@dataclass
class Cue:
    """One instruction, and the steps up to the next. Costs are in the graph's units, without those of turns."""

    step: int
    instruction: str
    street: str
    serves: bool
    cost: int = 0
    steps: int = 0


def _heading(line: Sequence[Point], *, geographic: bool) -> complex:
    """In which direction a line sets out."""
    (x, y), offset = line[0], 0j
    for u, v in line[1:]:
        offset = complex(((u - x + 180) % 360 - 180) * math.cos(math.radians(y)) if geographic else u - x, v - y)
        if abs(offset) * _METRES_IN_A_DEGREE >= _HEADING_METRES if geographic else offset:
            break
    return offset


def _instruction(graph: MixedGraph, before: Leg | None, after: Leg, *, is_drawn: bool) -> str:
    if before and before.link == after.link and before.backwards != after.backwards:
        return "Turn round"
    geographic = graph.geometry.geographic
    out = _heading(shape_of(graph, after), geographic=geographic) if is_drawn else 0
    if before is None:
        return f"Head {_COMPASS[round(cmath.phase(out) * 4 / math.pi)]}" if out and geographic else "Start"
    if not out or not (back := _heading(shape_of(graph, before)[::-1], geographic=geographic)):
        return "Take"
    angle = math.degrees(cmath.phase(out / -back))
    side, size = "left" if angle > 0 else "right", abs(angle)
    if size <= _STRAIGHT:
        return "Straight on"
    return f"{'Bear' if size <= _SLIGHT else 'Turn' if size <= _SQUARE else 'Turn sharp'} {side}"


def _street(graph: MixedGraph, leg: Leg) -> str:
    geometry, link = graph.geometry, leg.link
    if geometry.geographic:
        return geometry.names.get(link.number, "an unnamed street")
    return f"{geometry.names.get(link.number, f'link {link.number}')} to {link.tail if leg.backwards else link.head}"


def cues_of(graph: MixedGraph, legs: Sequence[Leg]) -> list[Cue]:
    """A step needs no cue if it goes on along the same street, straight or where there is no other way."""
    cues, is_drawn, ends = list[Cue](), has_points(graph), dict.fromkeys(graph.vertices, 0)
    for link in graph.links:
        ends[link.tail] += 1
        ends[link.head] += 1
    for at, leg in enumerate(legs):
        instruction = _instruction(graph, legs[at - 1] if at else None, leg, is_drawn=is_drawn)
        if at and instruction != "Turn round" and ends[leg.link.head if leg.backwards else leg.link.tail] == 2:
            instruction = "Straight on" if graph.geometry.geographic else instruction
        cue = Cue(at + 1, instruction, _street(graph, leg), not leg.repeat)
        if not cues or instruction != "Straight on" or (cue.street, cue.serves) != (cues[-1].street, cues[-1].serves):
            cues.append(cue)
        cues[-1].cost += leg.cost
        cues[-1].steps += 1
    return cues


def cue_table(graph: MixedGraph, legs: Sequence[Leg]) -> str:
    in_metres, total, rows = graph.geometry.unit == "m", 0, []

    def spelled(cost: int) -> str:
        amount = graph.amount(cost)
        return str(amount) if not in_metres else f"{amount:.0f} m" if amount < 1000 else f"{amount / 1000:,.2f} km"

    for number, cue in enumerate(cues_of(graph, legs), 1):
        cells = (
            number,
            spelled(total),
            cue.instruction,
            cue.street,
            spelled(cue.cost),
            "serve" if cue.serves else "pass",
        )
        row = "".join(f"<td>{text(cell)}" for cell in cells)
        rows.append(f'<tr data-step="{cue.step}" class="{cells[-1]}">{row}')
        total += cue.cost
    rows.append(f'<tr data-step="{len(legs)}"><td>{len(rows) + 1}<td>{spelled(total)}<td>Arrive<td><td><td>')
    head = "".join(f"<th>{title}" for title in ("Cue", "At", "Do", "Street", "For", "Task"))
    return f'<table id="cues"><thead><tr>{head}</thead><tbody>\n{chr(10).join(rows)}</tbody></table>'
