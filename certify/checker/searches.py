"""Lower bounds on widths from the record of an exhaustive search. Vertex sets are bit sets."""

from collections.abc import Iterable
from typing import Any

from certify.checker.rejection import Rejection, fields, indices, integer
from reductions.errors import brief
from reductions.problems.graphs import Graph, members, reach

MAX_VERTICES = 4096


def _neighbours(graph: Graph) -> list[int]:
    if len(graph.vertices) > MAX_VERTICES:
        raise Rejection(f"a search may cover at most {MAX_VERTICES} vertices")
    return graph.neighbour_masks()


def _vertex_set(value: object, neighbours: list[int]) -> int:
    if not 0 <= (mask := integer(value, "a vertex set")) < 1 << len(neighbours):
        raise Rejection("a vertex set is out of range")
    return mask


def exceed_treedepth(graph: Graph, depth: int, steps: Iterable[list[Any]]) -> None:
    """Return only if the steps show a subgraph whose tree-depth is more than `depth`."""
    neighbours, facts = _neighbours(graph), list[tuple[int, int]]()
    for step in steps:
        if step[0] != "deep":
            raise Rejection(f"there is no rule {brief(step[0])} in a tree-depth search")
        mask, least, reasons = fields(step[1:], 3, "the arguments of deep")
        mask, least = _vertex_set(mask, neighbours), integer(least, "the depth")
        if not mask or reach(neighbours, mask & -mask, mask) != mask:
            raise Rejection("the vertex set is empty or not connected")
        if indices(reasons, len(facts), "the earlier steps"):
            # Whichever vertex is the root, one of these deep parts survives below it.
            common = mask
            for part, part_depth in (facts[i] for i in reasons):
                if part & ~mask or part_depth < least - 1:
                    raise Rejection("an earlier step is not within the set, or not deep enough")
                common &= part
            if common:
                raise Rejection("a branch is missing: one vertex lies in all the parts")
        elif any((neighbours[v] & mask).bit_count() < least - 1 for v in members(mask)):
            raise Rejection("a vertex has too few neighbours for that depth")
        facts.append((mask, least))
    if not facts or facts[-1][1] <= depth:
        raise Rejection(f"the last step does not show a tree-depth above {depth}")


def exceed_pathwidth(graph: Graph, width: int, steps: Iterable[list[Any]]) -> None:
    """Return only if the steps show that no vertex order keeps every border within `width`."""
    neighbours, dead = _neighbours(graph), set[int]()
    for step in steps:
        if step[0] != "dead":
            raise Rejection(f"there is no rule {brief(step[0])} in a pathwidth search")
        mask, free_moves = fields(step[1:], 2, "the arguments of dead")
        first = placed = _vertex_set(mask, neighbours)
        around = placed
        for v in members(placed):
            around |= neighbours[v]
        for v in indices(free_moves, len(neighbours), "the free moves"):
            grown, wider = placed | 1 << v, around | neighbours[v] | 1 << v
            if (wider ^ grown).bit_count() > (around ^ placed).bit_count():
                raise Rejection(f"placing vertex {v} widens the border, so it is no free move")
            placed, around = grown, wider
        if placed.bit_count() == len(neighbours):
            raise Rejection("every vertex is placed, so the order is complete")
        for v in members(~placed & (1 << len(neighbours)) - 1) if placed not in dead else ():
            grown = placed | 1 << v
            if grown not in dead and ((around | neighbours[v]) & ~grown).bit_count() <= width:
                raise Rejection(f"a branch is missing: vertex {v} can come next")
        dead |= {first, placed}
    if 0 not in dead:
        raise Rejection("a branch is missing: the empty set is not shown to be dead")


SEARCHES = {"pathwidth": exceed_pathwidth, "treedepth": exceed_treedepth}
