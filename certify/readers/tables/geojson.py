"""GeoJSON: each line is a row, and its properties are the columns."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from certify.readers.guards import require_few_links
from certify.readers.json_format import as_object
from certify.readers.maps.coordinates import named_in_geojson
from certify.readers.maps.lines import Lines, is_line
from certify.readers.maps.osm_tags import unpacked_tags
from certify.readers.record import Reading
from certify.readers.tables.links import graph_of_table
from certify.readers.tables.roles import assign_roles
from certify.readers.tables.table import Table
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import MixedGraph, Point
from reductions.values import as_list

_Line = tuple[list[Point], list[float | None]]
"""The points, and their heights."""


def parse_geojson(document: Any, reading: Reading) -> MixedGraph:
    features = _features(document)
    require_few_links(len(features))
    crs = _crs(document, reading)
    places, rows, lines, ids = [], [], [], []
    skipped: dict[str, list[str]] = {}
    for i, feature in enumerate(features):
        place = f"features[{i}]"
        geometry = as_object(feature, place).get("geometry")
        if drawn := _lines_in(geometry, place):
            places.append(place)
            rows.append(_properties(feature, place))
            heights = [own for _, own in drawn] if any(z is not None for _, own in drawn for z in own) else []
            lines.append(Lines([points for points, _ in drawn], crs, heights))
            ids.append(str(feature.get("id", "")))
        else:
            skipped.setdefault(brief(geometry.get("type"), 24) if geometry else "empty", []).append(place)
    for kind, own in skipped.items():
        reading.note_places(own, f"left out, as the geometry is {kind} and has no line")
    if not rows:
        raise InputError("there is no LineString or MultiLineString among the features")
    return graph_of_table(table_of_features(places, rows, lines, reading, ids=ids), reading)


def table_of_features(
    places: list[str],
    rows: list[dict[str, str]],
    lines: list[Lines],
    reading: Reading,
    *,
    ids: Sequence[str] = (),
    fields: Sequence[str] = (),
) -> Table:
    """The `fields` of a layer keep their positions; one that is blank throughout has no header."""
    used = Counter(key for row in rows for key in row if key != "geometry")
    headers = [*(own if own in used else "" for own in fields), *(key for key in used if key not in fields), "geometry"]
    roles = assign_roles(headers, "the properties", reading) | {"geometry": len(headers) - 1}
    table = Table(headers, roles, places, lambda at: [row.get(headers[at], "") for row in rows])
    table.lines, table.tags, table.are_lines_primary = lines, rows.__getitem__, True
    table.ids = list(ids)
    _drop_sparse_cost(table, reading)
    return table


def _drop_sparse_cost(table: Table, reading: Reading) -> None:
    """A few ways of OpenStreetMap have a tag such as length or distance. That is no column of costs."""
    is_guessed = "cost" in table.roles and not reading.options.cost_column
    if is_guessed and table.has("highway") and not all(table.column("cost")):
        reading.note(f"not every feature has {brief(table.header('cost'))}, so it was not taken for the cost")
        del table.roles["cost"]


def _features(document: object) -> list[Any]:
    top = as_object(document, "the GeoJSON")
    notices = [top, top.get("properties")]
    if any(isinstance(notice, dict) and notice.get("exceededTransferLimit") is True for notice in notices):
        raise InputError("the download is incomplete, for it says exceededTransferLimit; fetch all of its pages")
    if top.get("type") == "FeatureCollection":
        return as_list(top.get("features"), "features")
    return [top if top.get("type") == "Feature" else {"geometry": top}]


def _crs(document: dict[str, Any], reading: Reading) -> str:
    if not document.get("crs"):
        return "CRS84"
    if (name := named_in_geojson(document["crs"])) is None:
        raise InputError(f"crs: expected an object with properties, not {brief(document['crs'])}")
    about = document["crs"]["properties"] if isinstance(document["crs"], dict) else {"name": name}
    return reading.since_edition(4, name, before=str(about.get("name") or f"EPSG:{about.get('code')}"))


def _lines_in(geometry: object, place: str) -> list[_Line]:
    if geometry is None:
        return []
    shape = as_object(geometry, f"{place}.geometry")
    if shape.get("type") == "GeometryCollection":
        return [line for member in as_list(shape.get("geometries"), place) for line in _lines_in(member, place)]
    if shape.get("type") not in ("LineString", "MultiLineString"):
        return []
    listed = as_list(shape.get("coordinates"), f"{place}.geometry.coordinates")
    return [_line(part, place) for part in ([listed] if shape["type"] == "LineString" else listed) if part != []]


def _line(positions: object, place: str) -> _Line:
    points: list[Point] = []
    heights: list[float | None] = []
    for position in as_list(positions, f"{place}.geometry.coordinates"):
        is_pair = isinstance(position, list) and len(position) >= 2
        if not is_pair or not all(type(coordinate) in (int, Decimal) for coordinate in position[:2]):
            raise InputError(f"{place}: expected a position such as [7.42, 43.73], not {brief(position)}")
        points.append((float(position[0]), float(position[1])))
        heights.append(float(position[2]) if position[2:] and type(position[2]) in (int, Decimal) else None)
    if not is_line(points):
        raise InputError(f"{place}: a line needs two or more positions, all finite")
    return points, heights


def _properties(feature: dict[str, Any], place: str) -> dict[str, str]:
    given = as_object(feature.get("properties") or {}, f"{place}.properties")
    # osmtogeojson may nest the tags of OpenStreetMap.
    nested = given["tags"] if isinstance(given.get("tags"), dict) else {}
    packed = unpacked_tags(given.get("other_tags"))
    return {key: _cell(value) for key, value in (nested | packed | given).items() if value is not None}


def _cell(value: object) -> str:
    if isinstance(value, Decimal) and value == value.to_integral_value() and value.adjusted() < 40:
        return str(int(value))  # ids that went through a column of floats
    return str(value).strip()
