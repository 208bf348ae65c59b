"""A ban on U-turns, as listed turns."""

from collections import defaultdict
from copy import copy

from reductions.problems.mixed_graph import MixedGraph


def without_u_turns(graph: MixedGraph) -> MixedGraph:
    """Each U-turn is banned but at a dead end: where no other link leads on, or the turn into each is banned.

    A listed turn does not tell the directions of a loop apart, so a two-way loop is never passed twice in a row.
    Apply this once the graph has its other banned turns, and has lost the links that are not to be used.
    """
    leaving = defaultdict(list)
    for link in graph.links:
        leaving[link.tail].append(link.number)
        if link.back_cost is not None:
            leaving[link.head].append(link.number)
    bans = {
        (number, vertex, number): None
        for number, tail, head, _, back_cost, *_ in graph.links
        if back_cost is not None
        for vertex in (tail, head)
        if any(other != number and graph.turns.get((number, vertex, other), 0) is not None for other in leaving[vertex])
    }
    graph = copy(graph)
    graph.turns = {**graph.turns, **bans}
    return graph
