"""Street graphs in the manner of OSMnx, where a two-way street is two directed edges."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from certify.readers.maps.distances import DEFAULT_PRECISION, OSM_CREDIT, exact_length, on_globe, rounded
from certify.readers.options import Options
from certify.readers.tables.cells import yes_or_no
from reductions.errors import InputError, brief, listing
from reductions.problems.mixed_graph import Geometry, MixedGraph, Point, RawLink
from reductions.values import Vertex

Attributes = Mapping[str, Any]


class StreetEdge(NamedTuple):
    place: str
    tail: Vertex
    head: Vertex
    directed: bool
    data: Attributes


@dataclass
class _Street:
    edge: StreetEdge
    costs: list[Decimal]
    two_way: bool
    required: bool
    shape: list[Point]


def street_graph(
    about: Attributes, nodes: Mapping[Vertex, Attributes], edges: list[StreetEdge], options: Options
) -> MixedGraph:
    present = {key for edge in edges for key in edge.data}
    cost = options.cost_column or next(
        (key for key in ("length", "cost", "weight", "distance") if key in present), None
    )
    if edges and cost not in present:
        others = listing(sorted(map(brief, present))) or "none"
        raise InputError(f"the edges have no attribute {brief(cost or 'length')}; --cost-column takes one of: {others}")
    geometry = _node_geometry(about, nodes)
    geometry.unit = "m" if cost == "length" and (geometry.geographic or "crs" in about) else ""
    geometry.credit = OSM_CREDIT if "osmid" in present else ""
    streets, notes = _pair_up(edges, cost or "", options)
    precision = DEFAULT_PRECISION if options.precision is None else options.precision
    # Only measured lengths are rounded unasked. Other costs are taken as exact.
    rounds = options.precision is not None or cost == "length" or "crs" in about
    links: list[RawLink] = []
    for street in streets:
        edge, costs = street.edge, [street.costs[0], street.costs[-1]] if street.two_way else street.costs
        if street.shape and edge.tail in geometry.points:
            origin, shape = geometry.points[edge.tail], street.shape
            backwards = math.dist(origin, shape[-1]) < math.dist(origin, shape[0])
            geometry.shapes[len(links)] = shape[::-1] if backwards else shape
        if name := edge.data.get("name"):
            geometry.names[len(links)] = str(name)
        costs = [rounded(c, precision) if rounds else c for c in costs]
        links.append(RawLink(edge.place, edge.tail, edge.head, costs, street.required))
    graph = MixedGraph.from_raw(links)
    if rounds:
        notes.append(f"costs are rounded to {precision} decimal places; --precision changes that")
    graph.geometry, graph.notes = geometry, tuple(notes)
    return graph


def _flag(edge: StreetEdge, key: str) -> bool | None:
    text = str(edge.data.get(key, "")).strip()
    # OSMnx writes a list where it merged ways that differ; one direction is then all that is sure.
    values = [yes_or_no(part.strip(" '\"")) for part in text.strip("[]").split(",")]
    if text and None in values:
        raise InputError(f"{edge.place}: {key} must be true or false, not {brief(text)}")
    return any(values) if text else None


def _pair_up(edges: list[StreetEdge], cost: str, options: Options) -> tuple[list[_Street], list[str]]:
    """Pair each half of a two-way street with the like half that runs back, before any rounding."""
    streets: list[_Street] = []
    waiting: dict[tuple[Vertex, Vertex], list[_Street]] = defaultdict(list)
    policy, unmarked = options.two_way or "paired", 0
    for edge in edges:
        one_way = _flag(edge, options.oneway_column or "oneway")
        if one_way and not edge.directed:
            edge = _with_recorded_direction(edge)
        value = exact_length(edge.data.get(cost), edge.place)
        required = _flag(edge, options.required_column or "required") is not False
        two_way = one_way is False or (one_way is None and (policy == "all" or not edge.directed))
        street = _Street(edge, [value], two_way, required, _shape(edge))
        unmarked += one_way is None
        if edge.directed and (two_way or (one_way is None and policy == "paired")):
            others = waiting[edge.head, edge.tail]
            if twins := [other for other in others[-100:] if _alike(street, other, cost)]:
                twin = next((other for other in twins if other.shape == street.shape[::-1]), twins[0])
                others[:] = [other for other in others if other is not twin]
                twin.two_way, twin.required = True, twin.required or required
                if not _close(value, twin.costs[0]):
                    twin.costs.append(value)
                continue
            waiting[edge.tail, edge.head].append(street)
        streets.append(street)
    notes = []
    if unmarked and any(edge.directed for edge in edges):
        assumed = {"paired": "opposite links of equal length were read as one two-way street, the others as one-way"}
        meaning = assumed.get(policy, f"{policy} of them were read as two-way")
        notes.append(f"{unmarked:,} links do not say whether they are one-way: {meaning}; --two-way changes that")
    elif unmarked:
        notes.append(
            f"{unmarked:,} undirected links do not say whether they are one-way and were read as two-way; "
            "--oneway-column names an attribute that does"
        )
    if lone := sum(street.two_way for group in waiting.values() for street in group if policy != "all"):
        notes.append(f"{lone:,} two-way links have no like link back, and were read as two-way streets of their own")
    return streets, notes


def _close(a: Decimal, b: Decimal) -> bool:
    # OSMnx rounds each segment to a millimetre before it adds them, so the halves can differ by a few.
    return abs(a - b) <= Decimal("0.005") and abs(a - b) <= max(a, b) / 1000


def _alike(a: _Street, b: _Street, cost: str) -> bool:
    ways = [set(re.findall("[0-9]+", str(street.edge.data.get("osmid", "")))) for street in (a, b)]
    measure = "length" if "length" in a.edge.data and "length" in b.edge.data else cost
    lengths = [exact_length(street.edge.data[measure], street.edge.place) for street in (a, b)]
    return ways[0] == ways[1] and _close(*lengths)


def _with_recorded_direction(edge: StreetEdge) -> StreetEdge:
    ends = str(edge.data.get("from")), str(edge.data.get("to"))
    if ends == (str(edge.tail), str(edge.head)):
        return edge
    if ends == (str(edge.head), str(edge.tail)):
        return edge._replace(tail=edge.head, head=edge.tail)
    raise InputError(f"{edge.place}: the link is one-way, but the graph is undirected and has no 'from' and 'to'")


def _shape(edge: StreetEdge) -> list[Point]:
    if not (text := str(edge.data.get("geometry") or "").strip()):
        return []
    try:
        pairs = (pair.split() for pair in text[text.index("(") + 1 : text.rindex(")")].split(","))
        shape = [(float(x), float(y)) for x, y, *_ in pairs]
    except ValueError:
        shape = []
    if len(shape) < 2 or not all(math.isfinite(x + y) for x, y in shape):
        raise InputError(f"{edge.place}: the geometry {brief(text)} is not a LINESTRING")
    return shape


def _node_geometry(about: Attributes, nodes: Mapping[Vertex, Attributes]) -> Geometry:
    geometry = Geometry(
        geographic=bool(re.search(r"epsg\W*4326\b|longlat|crs84|^wgs ?84$", str(about.get("crs", "")).lower()))
    )
    keys = ("x", "y")
    if nodes and all("lon" in data and "lat" in data and "x" not in data for data in nodes.values()):
        geometry.geographic, keys = True, ("lon", "lat")
    for vertex, data in nodes.items():
        x, y = (data.get(key) for key in keys)
        if x is None or y is None:
            continue
        place = f"node {brief(vertex)}"
        try:
            point = on_globe(x, y, place) if geometry.geographic else (float(x), float(y))
        except (TypeError, ValueError):
            point = math.nan, math.nan
        if not math.isfinite(sum(point)):
            raise InputError(f"{place}: the coordinates {brief(x)}, {brief(y)} are not numbers in range")
        geometry.points[vertex] = point
    return geometry
