"""Copies of a city, joined in a row."""

from reductions.problems.mixed_graph import MixedGraph, RawLink

_BRIDGES, _BRIDGE_METRES = 60, 100


def copies_in_a_row(city: MixedGraph, count: int) -> MixedGraph:
    """Two-way streets join the easternmost vertices of each copy to the westernmost of the next, north to south."""
    points = city.geometry.points
    eastwards = sorted(city.vertices, key=points.__getitem__)
    west, east = (sorted(own, key=lambda v: points[v][1]) for own in (eastwards[:_BRIDGES], eastwards[-_BRIDGES:]))
    links = []
    for copy in range(count):
        for link in city.links:
            costs = [city.amount(cost) for cost in (link.cost, link.back_cost) if cost is not None]
            links.append(RawLink("", f"{copy}:{link.tail}", f"{copy}:{link.head}", costs))
        if copy:
            links += [RawLink("", f"{copy - 1}:{u}", f"{copy}:{v}", [_BRIDGE_METRES] * 2) for u, v in zip(east, west)]
    return MixedGraph.from_raw(links)
