"""Whether a walk is a route, and what its turns cost. This reads the graph itself, not its turn-expanded form."""

from collections.abc import Mapping
from typing import Any

from certify.checker.rejection import Rejection, fields, integers
from reductions.errors import brief
from reductions.problems.connectivity import require_single_passes
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.problems.turns import Pass, listed_turns_in, u_turns_in


def route_passes(graph: MixedGraph, walk: object) -> list[Pass]:
    require_single_passes(graph)
    passes = passes_of({link.number: link for link in graph.links}, walk)
    require_ends(graph, passes)
    _require_cover(graph, passes)
    return passes


def passes_of(links: Mapping[int, Link], walk: object) -> list[Pass]:
    """Each move is over one of the links, which go by their numbers, in a direction that is open."""
    if type(walk) is not list:
        raise Rejection("the walk must be a list")
    passes = []
    for i, move in enumerate(walk):
        if type(move) is not list or len(move) != 2 or type(move[0]) is not int or type(move[1]) is not int:
            integers(fields(move, 2, place := f"move {i} of the walk"), place)  # which says what is wrong
        number, backwards = move
        if number not in links or backwards not in (0, 1):
            raise Rejection(f"move {i} of the walk: {brief(move)} is out of range")
        link = links[number]
        if not backwards:
            passes.append(Pass(number, link.tail, link.head, link.cost, False))
        elif link.back_cost is not None:
            passes.append(Pass(number, link.head, link.tail, link.back_cost, True))
        else:
            raise Rejection(f"move {i} of the walk: arc {number} is walked backwards")
    return passes


def require_ends(graph: MixedGraph, passes: list[Pass]) -> None:
    """The passes join up, from the start to the end."""
    at = origin = passes[0].tail if graph.start is None and passes else graph.start
    for i, step in enumerate(passes):
        if step.tail != at:
            raise Rejection(f"move {i} of the walk: it leaves {brief(step.tail)}, but the walk is at {brief(at)}")
        at = step.head
    finish = origin if graph.end is None else graph.end
    if at != finish and not graph.ends_anywhere:
        raise Rejection(f"the walk ends at {brief(at)}, not at {brief(finish)}")


def _require_cover(graph: MixedGraph, passes: list[Pass]) -> None:
    forwards = {step.link for step in passes if not step.backwards}
    backwards = {step.link for step in passes if step.backwards}
    for link in graph.links:
        directions = (link.number in forwards) + (link.number in backwards)
        if link.required and directions < 1 + (graph.both_sides and link.back_cost is not None):
            raise Rejection(f"the walk skips {'one side of ' * directions}link {link.number}")


def turn_costs(graph: MixedGraph, passes: list[Pass]) -> int:
    """No turn is banned. Without a start the walk is a cycle, and also turns from its last pass into its first."""
    is_cycle = graph.start is None
    total = graph.u_turn_cost * len(u_turns_in(passes, is_cycle=is_cycle)) if graph.u_turn_cost else 0
    for position, turn in listed_turns_in(passes, graph.turns, is_cycle=is_cycle):
        if (cost := graph.turns[turn]) is None:
            raise Rejection(f"move {position} of the walk: it begins the banned turn {brief(list(turn))}")
        total += cost
    return total


def shown_step(step: Pass, is_plain: bool) -> dict[str, Any]:
    """The ends of a loop do not show its direction, which can matter unless the graph is plain."""
    link, tail, head, _, backwards = step
    shown = {"link": link, "from": tail, "to": head}
    return shown | {"backwards": backwards} if tail == head and not is_plain else shown
