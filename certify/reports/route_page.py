"""A map of a walk, with its totals and a way to step along it."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from certify.reports.page import page, text
from certify.solving import Solution
from certify.writers.json_text import dumps
from certify.writers.routes import legs_of
from reductions.problems.mixed_graph import MixedGraph, Point
from reductions.values import Vertex

_GRID = 10**6  # the map's longer side, in the page's whole-number coordinates
_COLOURS = {"once": "#2b6cb0", "repeated": "#d9480f", "optional": "#2f9e44", "unused": "#a9d3b2", "dropped": "#bfc3c8"}
_MEANINGS = {
    "once": "passed once",
    "repeated": "passed more than once",
    "optional": "optional, used",
    "unused": "optional, not used",
    "dropped": "dropped",
}


def route_page(title: str, graph: MixedGraph, whole: MixedGraph, solution: Solution) -> str:
    legs, geometry = list(legs_of(graph, solution.walk or [])), whole.geometry
    passes, kept = Counter(leg.link.number for leg in legs), {link.number for link in graph.links}
    lines, has_places = _lines(whole)
    position, links = {link.number: i for i, link in enumerate(whole.links)}, []
    for link, line in zip(whole.links, lines):
        times = passes[link.number]
        kind = "repeated" if times > 1 else "once" if link.required else "optional" if times else "unused"
        name = geometry.names.get(link.number, "")
        links.append(
            [
                line,
                kind if link.number in kept else "dropped",
                int(link.back_cost is None),
                times,
                link.number,
                str(link.tail),
                str(link.head),
                name,
            ]
        )
    unit = f" {geometry.unit}" if geometry.unit else ""
    steps = [[position[leg.link.number], int(leg.backwards), float(graph.amount(leg.cost))] for leg in legs]
    data: dict[str, Any] = {
        "links": links,
        "steps": steps,
        "colours": _COLOURS,
        "unit": unit,
        "decimals": min(graph.decimals, 6),
    }
    totals = {
        "Cost": f"{dumps(solution.cost)}{unit}",
        "Lower bound": f"{dumps(solution.lower_bound)}{unit}",
        "Extra passes cost": f"{dumps(graph.amount(sum(leg.cost for leg in legs if leg.repeat)))}{unit}",
        "Required links": f"{sum(link.required for link in graph.links):,}",
        "Steps": f"{len(legs):,}",
        "Dropped links": f"{len(whole.links) - len(kept):,}",
    }
    is_optimal = solution.cost == solution.lower_bound
    status = "optimal" if is_optimal else "bounded"
    meaning = (
        "no route is cheaper"
        if is_optimal
        else "no route costs less than the lower bound; a cheaper one than this may exist"
    )
    notes = [*solution.notes, "turn restrictions are not modelled" if geometry.geographic else "", geometry.credit]
    notes.append("" if has_places else "the file has no coordinates, so the layout is schematic")
    used = {link[1] for link in links}
    key = "".join(
        f'<li><span class="key" style="color:{_COLOURS[k]}"></span>{_MEANINGS[k]}</li>' for k in _COLOURS if k in used
    )
    payload = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    body = f"""<div class="route"><aside><h1>{text(title)}</h1>
<p><span class="badge {status}">{status}</span> The checker has replayed the certificate: {meaning}.</p>
<dl>{"".join(f"<dt>{name}</dt><dd>{text(value)}</dd>" for name, value in totals.items())}</dl>
<input id="step" type="range" min="0" max="{len(legs)}" value="0" aria-label="Step along the route">
<div><button id="back">Back</button> <button id="next">Next</button>
<button id="play">Play</button> <button id="fit">Whole map</button></div>
<p id="position" aria-live="polite"></p>
<ul>{key}<li>Arrows mark one-way links; zoom in to see more. Drag to move, scroll to zoom.</li></ul>
<ul class="quiet">{"".join(f"<li>{text(note)}</li>" for note in notes if note)}</ul></aside>
<canvas id="map" role="img" aria-label="Map of the route"></canvas></div>
<script id="data" type="application/json">{payload}</script>"""
    return page(f"{title}: route", body, "route.js")


def _straddles_antimeridian(points: Iterable[Point]) -> bool:
    longitudes = [x for x, _ in points]
    return bool(longitudes) and min(longitudes) < -170 and max(longitudes) > 170


def _lines(graph: MixedGraph) -> tuple[list[list[int]], bool]:
    """Each link as x, y, x, y, ... on the page's grid, and whether the coordinates are the file's own."""
    geometry = graph.geometry
    points, shapes = geometry.points, geometry.shapes
    if not (has_places := all(vertex in points for vertex in graph.vertices)):
        from certify.reports.layout import layout

        index = {vertex: i for i, vertex in enumerate(graph.vertices)}
        points, shapes = dict(zip(index, layout(len(index), [(index[x.tail], index[x.head]) for x in graph.links]))), {}
    if geometry.geographic and has_places and _straddles_antimeridian(points.values()):
        points = {vertex: (x % 360, y) for vertex, (x, y) in points.items()}
        shapes = {number: [(x % 360, y) for x, y in shape] for number, shape in shapes.items()}
    xs, ys = ([points[v][axis] for v in graph.vertices] or [0.0] for axis in (0, 1))
    left, top = min(xs), max(ys)
    squeeze = math.cos(math.radians((top + min(ys)) / 2)) if geometry.geographic and has_places else 1.0
    scale = _GRID / (max((max(xs) - left) * squeeze, top - min(ys)) or 1)

    def on_grid(point: Point) -> complex:
        return complex((point[0] - left) * squeeze, top - point[1]) * scale

    lines, seen = [], Counter[frozenset[Vertex]]()
    for link in graph.links:
        a, b, ends = on_grid(points[link.tail]), on_grid(points[link.head]), frozenset(link[1:3])
        if link.number in shapes:
            line = [on_grid(point) for point in shapes[link.number]]
        else:  # parallel links and loops are bent apart
            seen[ends] += 1
            if len(ends) == 1:
                size = seen[ends] * _GRID / (8 + 3 * math.sqrt(len(xs)))
                line = [a, *(a + size * corner for corner in (0.6 - 0.2j, 0.9 - 0.9j, 0.2 - 0.6j)), a]
            else:
                along = b - a if (a.real, a.imag) < (b.real, b.imag) else a - b
                bend = 0.12j * along * (seen[ends] // 2) * (-1) ** seen[ends]
                line = [a + (b - a) * i / 6 + bend * math.sin(math.pi * i / 6) for i in (range(7) if bend else (0, 6))]
        lines.append([round(max(-1e9, min(1e9, c))) for point in line for c in (point.real, point.imag)])
    return lines, has_places
