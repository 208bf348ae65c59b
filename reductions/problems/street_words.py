"""Links as a message names them: by the street's name and place, where these are known."""

from collections.abc import Iterable
from statistics import fmean

from reductions.errors import brief, listing
from reductions.problems.mixed_graph import Geometry, Link, MixedGraph


def street_words(link: Link, geometry: Geometry) -> str:
    name = brief(geometry.names[link.number], 40) if link.number in geometry.names else ""
    line = geometry.shapes.get(link.number) or [geometry.points[v] for v in link[1:3] if v in geometry.points]
    if line and (geometry.geographic or geometry.crs):
        (x, y), (u, v) = line[(len(line) - 1) // 2], line[len(line) // 2]
        x, y = x if geometry.geographic and abs(x - u) > 180 else fmean((x, u)), fmean((y, v))
        place = f"{y:.5f},{x:.5f}" if geometry.geographic else f"{x:.0f},{y:.0f}"  # as --start takes it
        return f"{name or 'an unnamed street'} near {place} (link {link.number})"
    ends = f"({brief(link.tail)} {'->' if link.back_cost is None else '--'} {brief(link.head)})"
    return f"{name} on link {link.number} {ends}" if name else f"link {link.number} {ends}"


def some_streets(links: Iterable[Link], graph: MixedGraph, most: int = 8) -> str:
    """Those to serve come first, and among them one link of each name."""
    listed, names = list(links), graph.geometry.names
    first = {(link.required, names.get(link.number)): link for link in reversed(listed) if link.number in names}
    listed.sort(key=lambda link: (not link.required, first.get((link.required, names.get(link.number))) is not link))
    return listing([street_words(link, graph.geometry) for link in listed[:most]] + [""] * (len(listed) - most), most)


def counted(links: Iterable[Link], graph: MixedGraph) -> str:
    """Those to serve, apart from the others."""
    listed = list(links)
    served = [link.cost for link in listed if link.required]
    return f"{len(served):,} to serve, of cost {graph.amount(sum(served))}, and {len(listed) - len(served):,} others"
