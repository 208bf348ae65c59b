"""Graphs from networkx, OSMnx's among them. networkx itself is not imported."""

from numbers import Number
from typing import Any

from certify.readers.maps.assembly import graph_of
from certify.readers.maps.columns import RecordColumns
from certify.readers.maps.street_graph import StreetEdge, street_graph
from certify.readers.maps.streets import Street
from certify.readers.record import Reading
from reductions.errors import InputError, brief, listing
from reductions.problems.mixed_graph import Geometry, MixedGraph


def convert_networkx(graph: Any, reading: Reading) -> MixedGraph:
    options = reading.options
    edges = [
        StreetEdge(f"link ({brief(u)}, {brief(v)})", u, v, graph.is_directed(), data)
        for u, v, data in graph.edges(data=True)
    ]
    present = {key for edge in edges for key in edge.data}
    if "crs" in graph.graph or "oneway" in present or options.two_way:
        return street_graph(graph.graph, dict(graph.nodes(data=True)), edges, reading)
    usual = [key for key in ("weight", "cost", "length", "distance") if key in present]
    usual = [key for key in usual if key != options.demand_column] or usual
    cost = options.cost_column or next(iter(usual), None)
    numeric = {str(key) for edge in edges for key, value in edge.data.items() if isinstance(value, Number)}
    if cost is None and (unknown := sorted(numeric - {"directed", "required", "optional"})):
        raise InputError(f"the links have no weight, but they have {listing(unknown)}; name the cost with cost_column")
    if len(usual) > 1 and not options.cost_column:
        reading.note(f"the cost is {usual[0]!r}, not {usual[1]!r}; cost_column changes that")
    streets = [_plain_street(edge, row, cost) for row, edge in enumerate(edges)]
    return graph_of(streets, Geometry(), RecordColumns([edge.data for edge in edges], are_tags=False), reading)


def _plain_street(edge: StreetEdge, row: int, cost: str | None) -> Street:
    data = edge.data
    one_way = data.get("directed", edge.directed and "back_cost" not in data)
    required = data.get("required", not data.get("optional"))
    if one_way not in (True, False) or required not in (True, False):
        raise InputError(f"{edge.place}: directed and required must be True or False")
    if not edge.directed and (one_way or "back_cost" in data):
        raise InputError(f"{edge.place}: an undirected graph does not keep directions; use a MultiDiGraph")
    forwards = 1 if cost is None else data.get(cost)
    backwards = data.get("back_cost", forwards)
    if backwards is None and not one_way:
        raise InputError(f"{edge.place}: the cost is missing")
    return Street(edge.place, edge.tail, edge.head, forwards, None if one_way else backwards, bool(required), row=row)
