"""Lower bounds on widths from the record of an exhaustive search. Vertex sets are bit sets."""

from collections.abc import Iterable
from typing import Any, NamedTuple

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


class _Deep(NamedTuple):
    """The subgraph on these vertices has at least this tree-depth."""

    vertices: int
    depth: int


def exceed_treedepth(graph: Graph, depth: int, steps: Iterable[list[Any]]) -> None:
    """Return only if the steps show a subgraph whose tree-depth is more than `depth`."""
    neighbours = _neighbours(graph)
    facts: list[_Deep] = []
    for step in steps:
        if step[0] != "deep":
            raise Rejection(f"there is no rule {brief(step[0])} in a tree-depth search")
        vertices, least, reasons = fields(step[1:], 3, "the arguments of deep")
        fact = _Deep(_vertex_set(vertices, neighbours), integer(least, "the depth"))
        lowest = fact.vertices & -fact.vertices
        if not lowest or reach(neighbours, lowest, fact.vertices) != fact.vertices:
            raise Rejection("the vertex set is empty or not connected")
        if parts := [facts[i] for i in indices(reasons, len(facts), "the earlier steps")]:
            _require_a_part_below_any_root(fact, parts)
        else:
            _require_many_neighbours(fact, neighbours)
        facts.append(fact)
    if not facts or facts[-1].depth <= depth:
        raise Rejection(f"the last step does not show a tree-depth above {depth}")


def _require_a_part_below_any_root(fact: _Deep, parts: list[_Deep]) -> None:
    in_all_parts = fact.vertices
    for part in parts:
        if part.vertices & ~fact.vertices or part.depth < fact.depth - 1:
            raise Rejection("an earlier step is not within the set, or not deep enough")
        in_all_parts &= part.vertices
    if in_all_parts:
        raise Rejection("a branch is missing: one vertex lies in all the parts")


def _require_many_neighbours(fact: _Deep, neighbours: list[int]) -> None:
    """Some vertex is a leaf, and all its neighbours are its ancestors."""
    for vertex in members(fact.vertices):
        if (neighbours[vertex] & fact.vertices).bit_count() < fact.depth - 1:
            raise Rejection("a vertex has too few neighbours for that depth")


class _Prefix(NamedTuple):
    """The first vertices of an order. Its border is their neighbours that are still to come."""

    placed: int = 0
    border: int = 0

    def then(self, vertex: int, neighbours: list[int]) -> "_Prefix":
        placed = self.placed | 1 << vertex
        return _Prefix(placed, (self.border | neighbours[vertex]) & ~placed)


def exceed_pathwidth(graph: Graph, width: int, steps: Iterable[list[Any]]) -> None:
    """Return only if the steps show that no vertex order keeps every border within `width`."""
    neighbours = _neighbours(graph)
    dead: set[int] = set()  # no such order begins with one of these sets
    for step in steps:
        if step[0] != "dead":
            raise Rejection(f"there is no rule {brief(step[0])} in a pathwidth search")
        vertices, free_moves = fields(step[1:], 2, "the arguments of dead")
        first = _vertex_set(vertices, neighbours)
        last = _after_free_moves(first, indices(free_moves, len(neighbours), "the free moves"), neighbours)
        if last.placed not in dead:
            _require_no_way_on(last, width, dead, neighbours)
        dead |= {first, last.placed}
    if 0 not in dead:
        raise Rejection("a branch is missing: the empty set is not shown to be dead")


def _after_free_moves(placed: int, moves: list[int], neighbours: list[int]) -> _Prefix:
    """A move that does not widen the border can be made at once, in any order that will do."""
    around = 0
    for vertex in members(placed):
        around |= neighbours[vertex]
    prefix = _Prefix(placed, around & ~placed)
    for vertex in moves:
        grown = prefix.then(vertex, neighbours)
        if grown.border.bit_count() > prefix.border.bit_count():
            raise Rejection(f"placing vertex {vertex} widens the border, so it is no free move")
        prefix = grown
    return prefix


def _require_no_way_on(prefix: _Prefix, width: int, dead: set[int], neighbours: list[int]) -> None:
    to_come = (1 << len(neighbours)) - 1 & ~prefix.placed
    if not to_come:
        raise Rejection("every vertex is placed, so the order is complete")
    for vertex in members(to_come):
        grown = prefix.placed | 1 << vertex
        if grown not in dead and ((prefix.border | neighbours[vertex]) & ~grown).bit_count() <= width:
            raise Rejection(f"a branch is missing: vertex {vertex} can come next")


SEARCHES = {"pathwidth": exceed_pathwidth, "treedepth": exceed_treedepth}
