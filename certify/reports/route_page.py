"""A map of a route or its trips, with the totals, a way to step along it, and the sheets."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from importlib.resources import files
from itertools import accumulate

from certify.reports.page import badge, page, text
from certify.reports.route_grid import grid_of
from certify.reports.sheets import anchor_of, colour_of, driving_key, facts_of, key_line, paper, sheet
from certify.solving import Solution
from certify.writers.cues import Cues
from certify.writers.exact_json import dumps
from certify.writers.legs import Leg
from certify.writers.plans import Plan, Trip
from reductions.errors import listing
from reductions.problems.mixed_graph import Link, MixedGraph

_KINDS = {
    "once": ("#2b6cb0", "served"),
    "repeated": ("#d9480f", "served, and passed again"),
    "optional": ("#2f9e44", "travel without service"),
    "unserved": ("#5f3dc4", "could not be served"),
    "unused": ("#a9b4ae", "optional, not used"),
    "dropped": ("#d5d8dc", "optional, dropped"),
}
_CONTROLS = """<div class="controls">
<input id="step" type="range" min="0" value="0" aria-label="Step along the route">
<div><button id="back">Back</button> <button id="next">Next</button>
<button id="play">Play</button> <button id="fit">Whole map</button></div>
<p id="position" aria-live="polite"></p>
<p><a href="#sheets">Cue sheet</a>. Drag the map to move, scroll or pinch to zoom, and click a street to ask about it.
</p></div>"""
_MAP = """<div class="map"><canvas id="map" role="img" aria-label="Map of the route"></canvas>
<div class="zoom"><button id="in" aria-label="Zoom in">+</button><button id="out" aria-label="Zoom out">&minus;</button>
</div></div>"""


class RoutePages:
    """The page of a whole plan and those of its trips, which share most of the work."""

    def __init__(self, cues: Cues, solution: Solution) -> None:
        plan = self.plan = cues.plan
        self.solution, self.cues, self.grid = solution, cues, grid_of(plan.mapped)
        self.legs = [leg for trip in plan.trips for leg in trip.legs]
        self.kinds = _kinds(plan.graph, plan.whole, self.legs)
        self.position = {link.number: i for i, link in enumerate(plan.whole.links)}

    def of_plan(self) -> str:
        plan, solution, credit = self.plan, self.solution, self.plan.graph.geometry.credit
        shown = {"unserved"} & set(self.kinds) if plan.is_split else set(self.kinds)
        key = [key_line(colour, kind) + words for kind, (colour, words) in _KINDS.items() if kind in shown]
        notes = [*solution.notes, "no turn is banned in this graph" * (None not in plan.graph.turns.values()), credit]
        notes.append("" if self.grid.has_places else "the file has no coordinates, so the layout is schematic")
        verdict = (
            f"<p>{badge(solution.status)} The checker has replayed the certificate: {_meaning(plan, solution)}.</p>"
        )
        totals = _definitions(_totals(plan, solution, self.legs))
        remarks = _unserved(plan.graph, plan.whole) + _items(map(text, notes), "quiet")
        overview = ""
        if plan.is_split:
            trips = [f"{key_line(colour_of(trip))}{trip.name}: {plan.distance(trip.legs)}" for trip in plan.trips]
            facts = [("Trips", f"{len(trips):,}"), *facts_of(plan, Trip(0, self.legs))[:3]]
            overview = f'<section id="overview">{paper(plan.title, facts, trips[:40] + key, credit)}</section>'
        key = [*driving_key("#495057"), *key] if plan.is_split else [*key, "Arrows mark one-way links."]
        aside = verdict + _trip_table(plan) * plan.is_split + totals + _CONTROLS + _items(key) + remarks
        closing = f'<footer class="facts">{verdict}{totals}{remarks.replace("<details>", "<details open>")}</footer>'
        return self._page(plan.title, aside, plan.trips, range(len(self.kinds)), overview, closing)

    def of_trip(self, trip: Trip) -> str:
        plan, near = self.plan, self.grid.around({self.position[leg.link.number] for leg in trip.legs})
        aside = _definitions(facts_of(plan, trip)) + _CONTROLS + _items(driving_key(colour_of(trip)))
        return self._page(
            plan.title_of(trip), aside + _items([text(plan.graph.geometry.credit)], "quiet"), [trip], near
        )

    def _page(
        self, title: str, aside: str, trips: list[Trip], shown: Sequence[int], overview: str = "", closing: str = ""
    ) -> str:
        """`shown` has the positions of the links to draw."""
        firsts = list(accumulate((len(trip.legs) for trip in trips), initial=0))
        sheets = "\n".join(sheet(self.cues, trip, at) for trip, at in zip(trips, firsts))
        payload = json.dumps(self._data(trips, shown), separators=(",", ":")).replace("<", "\\u003c")
        body = f"""<div class="route"><aside><h1>{text(title)}</h1>\n{aside}</aside>\n{_MAP}</div>
<div id="sheets">{overview}{sheets}</div>{closing}
<script id="data" type="application/json">{payload}</script>"""
        style = files("certify.reports").joinpath("route.css").read_text("utf-8")
        return page(f"{title}: route", body, "route.js", more_style=style)

    def _data(self, trips: list[Trip], shown: Sequence[int]) -> dict[str, object]:
        plan, passes = self.plan, Counter(leg.link.number for trip in trips for leg in trip.legs)
        links = [plan.whole.links[i] for i in shown]
        position = {link.number: i for i, link in enumerate(links)}
        return {
            "links": [
                [
                    self.grid.lines[i],
                    self.kinds[i],
                    int(link.back_cost is None),
                    passes[link.number],
                    *_words(plan, link),
                ]
                for i, link in zip(shown, links)
            ],
            "steps": [
                [position[leg.link.number], int(leg.backwards), int(leg.serves), *sums]
                for trip in trips
                for leg, sums in zip(trip.legs, _so_far(plan, trip.legs))
            ],
            "trips": [
                {
                    "name": trip.name,
                    "anchor": anchor_of(trip),
                    "colour": colour_of(trip),
                    "size": len(trip.legs),
                    "cues": [cue.step + len(cue.lead) - 1 for cue in self.cues.of(trip)],
                }
                for trip in trips
            ],
            "isSplit": plan.is_split,
            "colours": {kind: colour for kind, (colour, _) in _KINDS.items()},
            "meanings": {kind: words for kind, (_, words) in _KINDS.items()},
            "metres": self.grid.metres,
            "miles": plan.miles,
        }


def _items(items: Iterable[str], style: str = "") -> str:
    return f'<ul class="{style}">{"".join(f"<li>{item}</li>" for item in items if item)}</ul>'


def _definitions(facts: Iterable[tuple[str, str]]) -> str:
    return f"<dl>{''.join(f'<dt>{name}</dt><dd>{text(value)}</dd>' for name, value in facts)}</dl>"


def _meaning(plan: Plan, solution: Solution) -> str:
    is_optimal = solution.status == "optimal"
    if solution.longest is not None:
        bounded = "every plan has a trip that reaches the bound on the longest; a better one than this may exist"
        return "in no plan is the longest trip shorter" if is_optimal else bounded
    kind = "plan" if plan.is_split else "route"
    bounded = f"no {kind} costs less than the lower bound; a cheaper one than this may exist"
    return f"no {kind} is cheaper" if is_optimal else bounded


def _trip_table(plan: Plan) -> str:
    rows = ['<tr><td><button data-trip="" aria-pressed="true">All trips</button><td><td>']
    for at, trip in enumerate(plan.trips):
        load = f"load {dumps(plan.load(trip.legs))}" * plan.has_loads
        button = f'<button data-trip="{at}" aria-pressed="false">{key_line(colour_of(trip))}{trip.name}</button>'
        rows.append(f"<tr><td>{button}<td>{load}<td>{plan.distance(trip.legs)}")
    return f'<table id="trips">{"".join(rows)}</table>'


def _so_far(plan: Plan, legs: list[Leg]) -> Iterator[list[str]]:
    """After each leg: the distance, and the turn penalties if there are any. As text, since a script would round."""
    length, penalties = Fraction(0), 0
    for leg in legs:
        length, penalties = length + plan.length([leg]), penalties + leg.turn_cost
        yield [plan.spelled(length), *[dumps(plan.graph.amount(penalties))] * bool(penalties)]


def _words(plan: Plan, link: Link) -> tuple[int, str, str, str, str]:
    name, reason = plan.whole.geometry.names.get(link.number, ""), plan.graph.unserved.get(link.number, "")
    return link.number, str(link.tail), str(link.head), name, reason


def _kinds(graph: MixedGraph, whole: MixedGraph, legs: list[Leg]) -> list[str]:
    kept, idle = {link.number: link for link in graph.links}, {leg.link.number for leg in legs if not leg.serves}

    def kind(number: int) -> str:
        if number in graph.unserved or number not in kept:
            return "unserved" if number in graph.unserved else "dropped"
        if kept[number].required:
            return "repeated" if number in idle else "once"
        return "optional" if number in idle else "unused"

    return [kind(link.number) for link in whole.links]


def _totals(plan: Plan, solution: Solution, legs: list[Leg]) -> Iterator[tuple[str, str]]:
    """Costs are exact, as certified; distances are rounded, as on a sheet."""
    graph, idle = plan.graph, [leg for leg in legs if not leg.serves]
    is_length = graph.geometry.unit and not (plan.has_turn_costs or plan.has_deadhead_costs)
    costs = [
        ("Longest trip", solution.longest),
        ("Bound on the longest", solution.longest_bound),
        ("Cost", solution.cost),
        ("Lower bound", solution.lower_bound),
        ("Turn penalties", graph.amount(sum(leg.turn_cost for leg in legs)) if plan.has_turn_costs else None),
    ]
    unit = f" {graph.geometry.unit}" if is_length else ""
    yield from ((name, dumps(amount) + unit) for name, amount in costs if amount is not None)
    if plan.has_lengths or plan.has_turn_costs:
        yield "Distance", plan.distance(legs)
    yield "Service", plan.distance(leg for leg in legs if leg.serves)
    yield "Repeats", plan.distance(leg for leg in idle if leg.link.required)
    if others := [leg for leg in idle if not leg.link.required]:
        yield "Other travel", plan.distance(others)
    yield "Required links", f"{sum(link.required for link in graph.links):,}"
    yield "Steps", f"{len(legs):,}"
    yield "Dropped links", f"{len(plan.whole.links) - len(graph.links):,}"


def _unserved(graph: MixedGraph, whole: MixedGraph) -> str:
    by_reason: dict[str, list[Link]] = defaultdict(list)
    for link in whole.links:
        if link.number in graph.unserved:
            by_reason[graph.unserved[link.number]].append(link)
    parts = []
    for reason, links in by_reason.items():
        names = dict.fromkeys(whole.geometry.names.get(link.number, f"link {link.number}") for link in links)
        which = f"{len(links):,} links {reason}" if links[1:] else f"1 link {reason.replace(' are ', ' is ')}"
        summary = f"Not served: {text(which)}"
        parts.append(f"<details><summary>{summary}</summary>{text(listing(list(names), 300))}</details>")
    return "".join(parts)
