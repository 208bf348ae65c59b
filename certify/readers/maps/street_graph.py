"""Street graphs in the manner of OSMnx, where a two-way street is two directed edges."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from certify.readers.maps.assembly import graph_of
from certify.readers.maps.columns import RecordColumns
from certify.readers.maps.coordinates import is_geographic, names_a_system
from certify.readers.maps.distances import OSM_CREDIT, exact_length, on_globe
from certify.readers.maps.lines import parse_lines
from certify.readers.maps.streets import Street, pair_halves, street_name
from certify.readers.options import Options
from certify.readers.record import DEFAULT_PRECISION, Reading
from certify.readers.spellings import yes_or_no
from reductions.errors import InputError, brief, listing
from reductions.problems.mixed_graph import Geometry, MixedGraph, Point
from reductions.values import Vertex

Attributes = Mapping[str, Any]
_USUAL_COSTS = ("length", "cost", "weight", "distance")
UNMARKED_LINKS = {
    "paired": "opposite links of equal length were read as one two-way street, the others as one-way",
    "all": "all of them were read as two-way",
    "none": "none of them were read as two-way",
    "separate": "each was read as a two-way street of its own",
}


class StreetEdge(NamedTuple):
    place: str
    tail: Vertex
    head: Vertex
    directed: bool
    data: Attributes


def street_graph(
    about: Attributes, nodes: Mapping[Vertex, Attributes], edges: list[StreetEdge], reading: Reading
) -> MixedGraph:
    options = reading.options
    cost = _cost_attribute(edges, options)
    for name in filter(None, (options.oneway_column, options.required_column)):
        if edges and not any(name in edge.data for edge in edges) and reading.follows_edition(2):
            raise InputError(f"the edges have no attribute {brief(name)}")
    geometry = _node_geometry(options.crs or str(about.get("crs", "")), nodes)
    geometry.unit = "m" if cost == "length" and (geometry.geographic or "crs" in about) else ""
    geometry.credit = OSM_CREDIT if any("osmid" in edge.data for edge in edges) else ""
    are_measured = is_measured(about, edges, options)
    halves = (_street(edge, row, cost, options) for row, edge in enumerate(edges))
    pairing = pair_halves(halves, reading, are_measured=are_measured)
    _note_assumptions(edges, pairing.single, reading)
    for street in pairing.streets:
        street.shape = _leaving(geometry.points.get(street.tail), street.shape)
    graph = graph_of(
        pairing.streets, geometry, RecordColumns([edge.data for edge in edges], are_tags=bool(geometry.credit)), reading
    )
    if not are_measured:
        return graph
    precision = DEFAULT_PRECISION if options.precision is None else options.precision
    reading.note(f"costs are rounded to {precision} decimal places; --precision changes that")
    return graph.rounded(precision)


def is_measured(about: Attributes, edges: list[StreetEdge], options: Options) -> bool:
    """Only measured lengths are rounded unasked. Other costs are taken as exact."""
    return options.precision is not None or "crs" in about or _cost_attribute(edges, options) == "length"


def _cost_attribute(edges: list[StreetEdge], options: Options) -> str:
    present = {key for edge in edges for key in edge.data}
    cost = options.cost_column or next((key for key in _USUAL_COSTS if key in present), "length")
    if edges and cost not in present:
        others = listing(sorted(map(brief, present))) or "none"
        raise InputError(f"the edges have no attribute {brief(cost)}; --cost-column takes one of: {others}")
    return cost


def _flag(edge: StreetEdge, key: str) -> bool | None:
    text = str(edge.data.get(key, "")).strip()
    if text and (value := yes_or_no(text)) is None:
        raise InputError(f"{edge.place}: {key} must be true or false, not {brief(text)}")
    return value if text else None


def _street(edge: StreetEdge, row: int, cost_attribute: str, options: Options) -> Street:
    policy = options.two_way or "paired"
    one_way = _flag(edge, options.oneway_column or "oneway")
    if one_way and not edge.directed:
        edge = _with_recorded_direction(edge)
    is_two_way = (policy in ("all", "separate") or not edge.directed) if one_way is None else not one_way
    could_pair = policy in ("paired", "all") if one_way is None else not one_way and policy != "separate"
    cost = exact_length(edge.data.get(cost_attribute), edge.place)
    drawn = str(edge.data.get("geometry") or "").strip()
    return Street(
        edge.place,
        edge.tail,
        edge.head,
        cost,
        cost if is_two_way else None,
        required=_flag(edge, options.required_column or "required") is not False,
        shape=[point for line in parse_lines(drawn, edge.place).parts for point in line] if drawn else [],
        name=street_name(edge.data.get("name")),
        kind=street_name(edge.data.get("highway")),
        may_be_half=edge.directed and could_pair,
        way=edge.data.get("osmid", ""),
        row=row,
        length=edge.data.get("length"),
    )


def _note_assumptions(edges: list[StreetEdge], single: list[Street], reading: Reading) -> None:
    policy, key = reading.options.two_way or "paired", reading.options.oneway_column or "oneway"
    unmarked = sum(not str(edge.data.get(key, "")).strip() for edge in edges)
    if unmarked and any(edge.directed for edge in edges):
        reading.note(
            f"{unmarked:,} links do not say whether they are one-way: {UNMARKED_LINKS[policy]}; --two-way changes that"
        )
    elif unmarked:
        reading.note(
            f"{unmarked:,} undirected links do not say whether they are one-way and were read as two-way; "
            "--oneway-column names an attribute that does"
        )
    if policy != "all" and (alone := sum(street.back_cost is not None for street in single)):
        reading.note(f"{alone:,} two-way links have no like link back, and were read as two-way streets of their own")


def _with_recorded_direction(edge: StreetEdge) -> StreetEdge:
    ends = str(edge.data.get("from")), str(edge.data.get("to"))
    if ends == (str(edge.tail), str(edge.head)):
        return edge
    if ends == (str(edge.head), str(edge.tail)):
        return edge._replace(tail=edge.head, head=edge.tail)
    raise InputError(f"{edge.place}: the link is one-way, but the graph is undirected and has no 'from' and 'to'")


def _leaving(origin: Point | None, shape: list[Point]) -> list[Point]:
    if origin is None or not shape:
        return []
    return shape[::-1] if math.dist(origin, shape[-1]) < math.dist(origin, shape[0]) else shape


def _node_geometry(crs: str, nodes: Mapping[Vertex, Attributes]) -> Geometry:
    keys, geographic = ("x", "y"), is_geographic(crs)
    if nodes and all("lon" in data and "lat" in data and "x" not in data for data in nodes.values()):
        keys, geographic = ("lon", "lat"), True
    geometry = Geometry(geographic=geographic, crs=crs if names_a_system(crs) and not geographic else "")
    for vertex, data in nodes.items():
        x, y = (data.get(key) for key in keys)
        if x is None or y is None:
            continue
        place = f"node {brief(vertex)}"
        try:
            point = on_globe(x, y, place) if geographic else (float(x), float(y))
        except (TypeError, ValueError):
            point = math.nan, math.nan
        if not math.isfinite(sum(point)):
            raise InputError(f"{place}: the coordinates {brief(x)}, {brief(y)} are not numbers in range")
        geometry.points[vertex] = point
    return geometry
