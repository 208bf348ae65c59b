"""A route or its trips as CSV, GPX or GeoJSON, along the real shape of each street."""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from certify.readers.files import PathLike
from certify.writers.exact_json import dumps
from certify.writers.globe import cut_at_antimeridian, in_degrees
from certify.writers.inert import inert_cell, plain_text
from certify.writers.legs import Leg, Walk, has_points, shape_of
from certify.writers.plans import Plan
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph, Point
from reductions.problems.service_fields import Amount

__all__ = ["inert_cell", "plain_text", "plan_text", "require_route_format", "route_text"]


def require_route_format(graph: MixedGraph, path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"{path}: a route file must end in {', '.join(_WRITERS)}")
    if suffix != ".csv" and not _on_a_map(graph):
        remedy = "name the coordinate system with --crs, or " if has_points(graph) else ""
        raise InputError(
            f"{path}: {suffix} needs a latitude and longitude for every vertex; {remedy}write .csv instead"
        )
    return suffix


def plan_text(plan: Plan, path: PathLike) -> Iterator[str]:
    return _WRITERS[require_route_format(plan.graph, path)](plan)


def route_text(graph: MixedGraph, walk: Walk, path: PathLike, title: str) -> Iterator[str]:
    return plan_text(Plan(title, graph, graph, walk), path)


def _on_a_map(graph: MixedGraph) -> bool:
    points_alone = replace(graph.geometry, shapes={})
    return has_points(graph) and in_degrees(points_alone).geographic


def _columns(plan: Plan) -> list[str]:
    columns = ["trip"] * plan.is_split + ["step", "link", "from", "to", "cost", "total", "repeat", "name"]
    if plan.is_split or plan.graph.has_services or not all(link.required for link in plan.graph.links):
        columns.append("served")
    return columns + ["turn_cost", "distance"] * plan.has_turn_costs + ["load"] * plan.has_loads


def _records(plan: Plan) -> Iterator[tuple[Leg, dict[str, Any]]]:
    graph, columns = plan.graph, _columns(plan)
    for trip in plan.trips:
        distance = total = 0
        load: Amount = 0
        for step, leg in enumerate(trip.legs, 1):
            distance, total, load = distance + leg.cost, total + leg.cost + leg.turn_cost, load + plan.load([leg])
            record = {
                "trip": trip.number,
                "step": step,
                "link": leg.link.number,
                "from": leg.tail,
                "to": leg.head,
                "cost": graph.amount(leg.cost),
                "total": graph.amount(total),
                "repeat": leg.repeat,
                "name": graph.geometry.names.get(leg.link.number, ""),
                "served": leg.serves,
                "turn_cost": graph.amount(leg.turn_cost),
                "distance": graph.amount(distance),
                "load": load,
            }
            yield leg, {column: record[column] for column in columns}


def _parts_of(graph: MixedGraph, leg: Leg) -> list[list[Point]]:
    shape = shape_of(graph, leg)
    return (cut_at_antimeridian(shape) if graph.geometry.geographic else []) or [shape]


def _csv(plan: Plan) -> Iterator[str]:
    has_shapes = any(trip.legs for trip in plan.trips) and has_points(plan.graph)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_columns(plan) + ["geometry"] * has_shapes)
    for leg, record in _records(plan):
        cells = [inert_cell(value) for value in record.values()]
        if has_shapes:
            parts = ["(" + ", ".join(f"{x} {y}" for x, y in part) + ")" for part in _parts_of(plan.graph, leg)]
            cells.append(f"MULTILINESTRING ({', '.join(parts)})" if parts[1:] else f"LINESTRING {parts[0]}")
        writer.writerow(cells)
    yield text.getvalue()


def _gpx(plan: Plan) -> Iterator[str]:
    from certify.writers.cues import Cues  # these load the readers of maps, which other pages do not need
    from certify.writers.gpx import gpx_text

    return gpx_text(Cues(plan), plan.trips)


def _geojson(plan: Plan) -> Iterator[str]:
    graph = plan.on_globe()
    about = {"type": "FeatureCollection", "name": plan.title, "attribution": graph.geometry.credit}
    yield dumps(about).removesuffix("}") + ', "features": ['
    for i, (leg, record) in enumerate(_records(plan)):
        parts = _parts_of(graph, leg)
        kind, coordinates = ("MultiLineString", parts) if parts[1:] else ("LineString", parts[0])
        geometry = {"type": kind, "coordinates": coordinates}
        yield ("," if i else "") + "\n" + dumps({"type": "Feature", "properties": record, "geometry": geometry})
    yield "\n]}\n"


_WRITERS = {".csv": _csv, ".gpx": _gpx, ".geojson": _geojson}
