"""A walk as CSV, GPX or GeoJSON, along the real shape of each street."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from certify.readers.files import PathLike
from certify.writers.globe import in_degrees
from certify.writers.json_text import dumps
from reductions.errors import InputError
from reductions.problems.mixed_graph import Link, MixedGraph, Point
from reductions.problems.tours import runs_backwards

Walk = Sequence[Mapping[str, Any]]


class Leg(NamedTuple):
    link: Link
    backwards: bool
    cost: int
    repeat: bool  # it serves nothing: the link, or this side of it, was passed before or is optional


def legs_of(graph: MixedGraph, walk: Walk) -> Iterator[Leg]:
    links, passes = {link.number: link for link in graph.links}, Counter[tuple[int, bool]]()
    for move in walk:
        link = links[move["link"]]
        backwards = runs_backwards(link, move)
        passes[duty := (link.number, backwards and graph.both_sides)] += 1
        cost = (link.back_cost or 0) if backwards else link.cost
        yield Leg(link, backwards, cost, repeat=passes[duty] > 1 or not link.required)


def shape_of(graph: MixedGraph, leg: Leg) -> list[Point]:
    geometry, link = graph.geometry, leg.link
    shape = geometry.shapes.get(link.number) or [geometry.points[link.tail], geometry.points[link.head]]
    return shape[::-1] if leg.backwards else shape


def plain_text(value: object) -> str:
    """The value without the characters that XML and HTML forbid."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(value))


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


def route_text(graph: MixedGraph, walk: Walk, path: PathLike, title: str) -> Iterator[str]:
    suffix = require_route_format(graph, path)
    if suffix != ".csv":
        graph = copy(graph)
        graph.geometry = in_degrees(graph.geometry)
    return _WRITERS[suffix](graph, list(legs_of(graph, walk)), title)


def has_points(graph: MixedGraph) -> bool:
    return all(vertex in graph.geometry.points for vertex in graph.vertices)


def _on_a_map(graph: MixedGraph) -> bool:
    points_alone = replace(graph.geometry, shapes={})
    return has_points(graph) and in_degrees(points_alone).geographic


def _records(graph: MixedGraph, legs: list[Leg]) -> Iterator[dict[str, Any]]:
    total = 0
    for step, (link, backwards, cost, repeat) in enumerate(legs, 1):
        total += cost
        tail, head = (link.head, link.tail) if backwards else (link.tail, link.head)
        yield {
            "step": step,
            "link": link.number,
            "from": tail,
            "to": head,
            "cost": graph.amount(cost),
            "total": graph.amount(total),
            "repeat": repeat,
            "name": graph.geometry.names.get(link.number, ""),
        }


def inert_cell(value: object) -> object:
    """A cell that a spreadsheet will not run as a formula."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str):
        return dumps(value)
    is_live = value[:1] in ("\t", "\r") or value.lstrip()[:1] in ("=", "+", "-", "@")
    is_number_or_point = re.fullmatch(r"-[0-9.]+(,-?[0-9.]+)?", value)
    return plain_text("'" + value if is_live and not is_number_or_point else value)


def _csv(graph: MixedGraph, legs: list[Leg], _: str) -> Iterator[str]:
    has_shapes = bool(legs) and has_points(graph)
    header = ["step", "link", "from", "to", "cost", "total", "repeat", "name"]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*header, "geometry"] if has_shapes else header)
    for leg, record in zip(legs, _records(graph, legs)):
        cells = [inert_cell(value) for value in record.values()]
        if has_shapes:
            points = ", ".join(f"{x} {y}" for x, y in shape_of(graph, leg))
            cells.append(f"LINESTRING ({points})")
        writer.writerow(cells)
    yield text.getvalue()


def _gpx_longitude(longitude: float) -> float:
    """GPX allows -180, but not 180."""
    return -180.0 if round(longitude, 7) == 180 else longitude


def _gpx(graph: MixedGraph, legs: list[Leg], title: str) -> Iterator[str]:
    name, credit = escape(plain_text(title)), escape(plain_text(graph.geometry.credit))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<gpx version="1.1" creator="certify" xmlns="http://www.topografix.com/GPX/1/1">\n'
    yield f"<metadata><name>{name}</name><desc>{credit}</desc></metadata>\n<trk><name>{name}</name><trkseg>\n"
    for i, leg in enumerate(legs):
        shape = shape_of(graph, leg)
        points = shape[1:] if i else shape  # a leg begins where the one before has ended
        yield "".join(f'<trkpt lat="{y:.7f}" lon="{_gpx_longitude(x):.7f}"/>\n' for x, y in points)
    yield "</trkseg></trk>\n</gpx>\n"


def _geojson(graph: MixedGraph, legs: list[Leg], title: str) -> Iterator[str]:
    about = {"type": "FeatureCollection", "name": title, "attribution": graph.geometry.credit}
    yield dumps(about).removesuffix("}") + ', "features": ['
    for i, (leg, record) in enumerate(zip(legs, _records(graph, legs))):
        geometry = {"type": "LineString", "coordinates": shape_of(graph, leg)}
        yield ("," if i else "") + "\n" + dumps({"type": "Feature", "properties": record, "geometry": geometry})
    yield "\n]}\n"


_WRITERS = {".csv": _csv, ".gpx": _gpx, ".geojson": _geojson}
