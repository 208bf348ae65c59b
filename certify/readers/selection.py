"""The problem that the options make of a graph: what is served, which turns cost, what is left out, and the ends."""

from copy import copy
from decimal import Decimal

from certify.readers.choosing import with_required, within_area, without_closed
from certify.readers.ends import with_ends
from certify.readers.maps.left_turns import with_left_turn_cost
from certify.readers.maps.plane import line_of
from certify.readers.maps.splitting import two_way_loops, with_loops_cut
from certify.readers.options import flag_of
from certify.readers.record import Reading
from reductions.errors import InputError, keeping_notes
from reductions.problems.connectivity import strong_components
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.selections import select
from reductions.problems.service_fields import amount_text, as_amount
from reductions.problems.street_words import some_streets
from reductions.problems.u_turns import without_u_turns


def with_services(graph: MixedGraph, reading: Reading) -> MixedGraph:
    """The graph with what the options say is to be served, their cost of a U-turn, and their limits on trips."""
    graph, options = copy(graph), reading.options
    with keeping_notes(graph.notes):
        if options.require is not None:
            graph = with_required(graph, reading)
        if options.area is not None:
            graph = within_area(graph, reading)
        graph.both_sides |= bool(options.both_sides)
        if options.u_turn_cost is not None:
            if graph.u_turn_cost:
                graph.notes += (f"--u-turn-cost replaces the graph's own, {graph.amount(graph.u_turn_cost)}",)
            graph.set_u_turn_cost(options.u_turn_cost.strip(), "--u-turn-cost")
            reading.settle(u_turn_cost=f"{Decimal(graph.amount(graph.u_turn_cost)):f}")
        _set_limits(graph, reading)
    return graph


def _set_limits(graph: MixedGraph, reading: Reading) -> None:
    options = reading.options
    given = {"max_cost": options.max_cost, "capacity": options.capacity, "vehicles": options.vehicles}
    before = {name: getattr(graph, name) for name in given}
    graph.set_limits(**given)
    for name, own in before.items():
        if own not in (None, getattr(graph, name)):
            graph.notes += (f"{flag_of(name)} replaces the graph's own, {own}",)
    reading.settle(**{name: amount_text(getattr(graph, name)) for name in ("max_cost", "capacity") if given[name]})
    if options.capacity is not None and not any(graph.service_of(link).demand for link in graph.links if link.required):
        raise InputError("--capacity: no street to serve has a demand; --demand-column names the column that holds it")


def selected(whole: MixedGraph, reading: Reading) -> tuple[MixedGraph, MixedGraph]:
    """The problem to solve, and the graph before any part was dropped, with the same links cut in both."""
    options = reading.options
    with keeping_notes(whole.notes):
        part = without_closed(whole, reading)
        if options.left_turn_cost is not None:
            cost = amount_text(as_amount(options.left_turn_cost, "--left-turn-cost", "cost")) or ""
            reading.settle(left_turn_cost=cost)
            part, whole = with_left_turn_cost(part, whole, cost)
        if options.no_u_turns:
            part, whole = _with_repeated_loops_cut(part, whole)
    with keeping_notes(part.notes):
        largest = bool(options.largest_component)
        part = select(part, required_only=bool(options.required_only), largest_component=largest)
        if options.no_u_turns:  # what was dropped has left further dead ends, and the bans may cut off more
            part = select(_with_u_turns_banned(part), largest_component=largest)
    part, whole = with_ends(part, whole, reading)
    if options.done is None:
        return part, whole
    from certify.readers.tracks.done import without_done

    with keeping_notes(part.notes):  # last, or what is done would move the largest part and the ends
        return without_done(part, whole, reading)


def _with_repeated_loops_cut(part: MixedGraph, whole: MixedGraph) -> tuple[MixedGraph, MixedGraph]:
    """On an uncut two-way loop, the ban on turning back would also forbid a second lap."""
    loops = [link for link in two_way_loops(part) if link.required and part.service_of(link).passes > 1]
    if undrawn := [link for link in loops if len(line_of(link, part.geometry)) <= 2]:
        raise InputError(
            f"--no-u-turns cannot tell a second lap of a loop from turning back on it: {some_streets(undrawn, part)}; "
            "split the loop into two links, or use --u-turn-cost"
        )
    return with_loops_cut(part, whole, loops)


def _with_u_turns_banned(graph: MixedGraph) -> MixedGraph:
    """A street is a dead end also if the only ways on from it never lead back."""
    component = strong_components(graph.links)
    inner = graph.restricted_to(link for link in graph.links if component[link.tail] == component[link.head])
    graph = copy(graph)
    graph.turns = {**graph.turns, **without_u_turns(inner).turns}
    return graph
