"""The part of a graph that a route is to cover, and its ends."""

from collections import Counter
from collections.abc import Collection
from copy import copy

from reductions.errors import InputError, NoTourError, brief
from reductions.problems.connectivity import strong_components
from reductions.problems.coverage import Coverage
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.problems.street_words import counted, some_streets
from reductions.problems.turn_graph import TurnGraph
from reductions.values import Vertex

_NO_PART = "no required link lies on a closed walk, so there is no part to solve"


def select(
    graph: MixedGraph,
    *,
    required_only: bool = False,
    largest_component: bool = False,
    start: Vertex | None = None,
    end: Vertex | None = None,
    ends_anywhere: bool = False,
) -> MixedGraph:
    """The problem that these options make of a graph, with a note for all that they drop."""
    graph = copy(graph)
    if required_only:
        graph = _keep(graph, [link for link in graph.links if link.required], "that are optional")
    if largest_component:
        graph = _within_largest_part(graph)
    if start is None and (end is not None or ends_anywhere):
        raise InputError("an end needs a start: give --start too")
    if start is not None:
        for role, vertex in (("start", start), ("end", end)):
            if vertex is not None and vertex not in graph.vertices:
                raise InputError(f"the {role} vertex {brief(vertex)} is not in the graph")
        graph.start, graph.end, graph.ends_anywhere = start, None if end == start else end, ends_anywhere
    return graph


def largest_part(graph: MixedGraph) -> list[Link]:
    """The strong component with most required links; of equals, the one with the first such link. Turns are ignored."""
    component = strong_components(graph.links)
    inner = [link for link in graph.links if component[link.tail] == component[link.head]]
    sizes = Counter(component[link.tail] for link in inner if link.required)
    largest = max(sizes, key=sizes.__getitem__, default=None)
    return [link for link in inner if component[link.tail] == largest]


def _within_largest_part(graph: MixedGraph) -> MixedGraph:
    outside = "outside the largest strongly connected part"
    if None not in graph.turns.values():
        if not (links := largest_part(graph)):
            raise NoTourError(_NO_PART)
        return _keep(graph, links, outside)
    coverage = Coverage(TurnGraph(graph))
    if (part := coverage.richest_part()) is None:
        raise NoTourError(_NO_PART)
    legal, component = [graph.links[i] for i in sorted(coverage.links_within(part))], strong_components(graph.links)
    around = component[legal[0].tail]
    inner = [link for link in graph.links if component[link.tail] == around == component[link.head]]
    graph = _keep(graph, inner, outside)
    graph = _keep(graph, legal, "that banned turns or barriers cut off")
    # Only with both sides to serve can a link be kept, and yet have a service that is missed.
    if halves := set(coverage.links_of(coverage.missed_by(part))).intersection(legal):
        graph = with_optional(graph, {link.number for link in halves})
        reason = "that can legally be passed in one direction only"
        graph.unserved = {**graph.unserved, **{link.number: reason for link in halves}}
        graph.notes += (f"not served: {len(halves):,} links {reason}: {some_streets(sorted(halves), graph, 3)}",)
    return graph


def with_optional(graph: MixedGraph, numbers: Collection[int]) -> MixedGraph:
    return graph.restricted_to(
        link._replace(required=False) if link.number in numbers else link for link in graph.links
    )


def _keep(graph: MixedGraph, links: list[Link], reason: str) -> MixedGraph:
    part = graph.restricted_to(links)
    kept = {link.number for link in links}
    if dropped := [link for link in graph.links if link.number not in kept]:
        lost = len(graph.vertices) - len(part.vertices)
        part.notes += (
            f"dropped {len(dropped):,} of {len(graph.links):,} links {reason} ({counted(dropped, graph)}; "
            f"vertices: {lost:,}): {some_streets(dropped, graph, 3)}",
        )
        part.unserved = {**graph.unserved, **{link.number: reason for link in dropped if link.required}}
    return part
