"""Trips as GPX: a route of cues, and a track with every point of each street's shape."""

from collections.abc import Iterator, Sequence
from html import escape

from certify.writers.cues import Cues
from certify.writers.exact_json import dumps
from certify.writers.inert import plain_text
from certify.writers.legs import shape_of
from certify.writers.plans import Plan, Trip
from reductions.problems.mixed_graph import Point


def trip_text(cues: Cues, trip: Trip) -> Iterator[str]:
    return gpx_text(cues, [trip])


def gpx_text(cues: Cues, trips: Sequence[Trip]) -> Iterator[str]:
    plan = cues.plan
    graph, title = plan.on_globe(), plan.title_of(trips[0]) if len(trips) == 1 else plan.title
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gpx version="1.1" creator="certify" xmlns="http://www.topografix.com/GPX/1/1">\n'
    yield f"<metadata>{_elements(name=title, desc=graph.geometry.credit)}</metadata>\n"
    for trip in (trip for trip in trips if trip.legs):
        yield f"<rte>{_elements(name=plan.title_of(trip))}\n"
        for cue in cues.of(trip):
            remark, task = cues.remark(cue), "serve" if cue.legs[0].serves else "pass without service"
            stretch = f"{task} for {plan.distance(cue.legs if remark else cue.steps)}"
            about = "; ".join(filter(None, [f"at {plan.spelled(cue.at, running=True)}", remark, stretch]))
            yield _route_point(shape_of(graph, cue.steps[0])[0], f"{cue.instruction}: {cue.street}", about, cue.task)
        about = f"at {plan.spelled(plan.length(trip.legs), running=True)}"
        yield _route_point(shape_of(graph, trip.legs[-1])[-1], "Arrive", about, "arrive") + "</rte>\n"
    for trip in trips:
        yield f"<trk>{_elements(name=plan.title_of(trip), desc=_summary(plan, trip))}<trkseg>\n"
        for i, leg in enumerate(trip.legs):
            shape = shape_of(graph, leg)
            points = shape[1:] if i else shape  # a leg begins where the one before has ended
            yield "".join(f"<trkpt {_place(point)}/>\n" for point in points)
        yield "</trkseg></trk>\n"
    yield "</gpx>\n"


def _elements(**texts: str) -> str:
    return "".join(f"<{tag}>{escape(plain_text(text))}</{tag}>" for tag, text in texts.items())


def _place(point: Point) -> str:
    longitude = -180.0 if round(point[0], 7) == 180 else point[0]  # GPX allows -180, but not 180
    return f'lat="{point[1]:.7f}" lon="{longitude:.7f}"'


def _route_point(point: Point, name: str, about: str, task: str) -> str:
    return f"<rtept {_place(point)}>{_elements(name=name, desc=about, type=task)}</rtept>\n"


def _summary(plan: Plan, trip: Trip) -> str:
    graph, legs = plan.graph, trip.legs
    is_cost = not plan.has_lengths or (plan.costs_are_lengths and not plan.miles and not plan.has_deadhead_costs)
    travel = f"{dumps(graph.amount(sum(leg.cost for leg in legs)))} {graph.geometry.unit}".rstrip()
    parts = [f"distance {travel if is_cost else plan.distance(legs)}"]
    if plan.has_turn_costs:
        parts.append(f"turn penalties {dumps(graph.amount(sum(leg.turn_cost for leg in legs)))}")
    if plan.has_turn_costs or not is_cost:
        parts.append(f"cost {dumps(plan.cost(legs))}")
    if plan.has_loads:
        parts.append(f"load {dumps(plan.load(legs))}")
    return "; ".join(parts)
