"""The claims whose moves say what they serve: a single route with services, and trips."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from certify.checker.goals import NoTrips
from certify.checker.graph_claims import no_route, status_of
from certify.checker.kinds import Shown, Witnessed
from certify.checker.rejection import Rejection, fields, integer, one_of
from certify.checker.walks import passes_of, require_ends, turn_costs
from certify_encodings.route_system import SERVICES, RouteSystem
from certify_encodings.trip_system import TripSystem
from reductions.errors import brief
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.problems.services import Limits, services_of
from reductions.problems.turns import Pass


class Walked(NamedTuple):
    passes: list[Pass]
    served: list[int]  # for each pass, 1 if it serves its link
    cost: int  # with the turns
    for_turns: int

    def shown(self) -> list[dict[str, Any]]:
        return [
            {"link": own.link, "from": own.tail, "to": own.head, "served": bool(served)}
            | ({"backwards": own.backwards} if own.tail == own.head else {})
            for own, served in zip(self.passes, self.served)
        ]

    def serving(self) -> list[Pass]:
        return [own for own, served in zip(self.passes, self.served) if served]


def walked(graph: MixedGraph, links: dict[int, Link], walk: object) -> Walked:
    """The moves join up from the start to the end, and take no banned turn. `links` has the graph's, by number."""
    if type(walk) is not list:
        raise Rejection("a walk must be a list")
    served = [fields(move, 3, f"move {i} of the walk")[2] for i, move in enumerate(walk)]
    for i, mark in enumerate(served):
        if type(mark) is not int or mark not in (0, 1):
            raise Rejection(f"move {i} of the walk: it must end with 1 if it serves, or else 0, not {brief(mark)}")
    passes = passes_of(links, [move[:2] for move in walk])
    require_ends(graph, passes)
    for_turns = turn_costs(graph, passes)
    cost = sum(graph.cost_of(links[own.link], own.backwards, mark) for own, mark in zip(passes, served))
    return Walked(passes, served, cost + for_turns, for_turns)


def _totals(graph: MixedGraph, walks: Sequence[Walked], cost: object, lower_bound: Any) -> Shown:
    """Each link is served just as often as it must be: serving may be cheaper than passing."""
    counts = Counter((own.link, int(own.backwards)) for walk in walks for own in walk.serving())
    for link in graph.links:
        wanted, forwards, backwards = services_of(graph, link), counts[link.number, 0], counts[link.number, 1]
        if forwards + backwards != len(wanted):
            raise Rejection(f"link {link.number} is served {forwards + backwards} times, not {len(wanted)}")
        if forwards < wanted.count((0,)) or backwards < wanted.count((1,)):
            raise Rejection(f"link {link.number} is served in the wrong direction")
    if integer(cost, "the cost") != (total := sum(walk.cost for walk in walks)):
        raise Rejection(f"the moves cost {total} units, not {brief(cost)}")
    status = status_of(lower_bound, total, "the cost")
    shown = {"status": status, "cost": graph.amount(total), "lower_bound": graph.amount(lower_bound)}
    if graph.u_turn_cost or any(graph.turns.values()):
        shown["turn_cost"] = graph.amount(sum(walk.for_turns for walk in walks))
    return shown


def service_claim(
    graph: MixedGraph, walk: object, cost: object, lower_bound: Any, encoding: object, proof: object
) -> Witnessed:
    """The walk is a route of that cost, and no route costs less than the lower bound."""
    if graph.has_trips:
        raise Rejection("this problem asks for trips, not for a single route")
    route = walked(graph, {link.number: link for link in graph.links}, walk)
    shown = _totals(graph, [route], cost, lower_bound) | {"walk": route.shown()}
    one_of(encoding, SERVICES)
    return Witnessed(shown, no_route(RouteSystem(graph), lower_bound - 1, proof))


def trips_claim(
    graph: MixedGraph, trips: object, cost: object, lower_bound: Any, longest_bound: Any, encoding: object
) -> Witnessed:
    """The trips keep the limits and cost so much in all. No others cost less than the lower bound; and with vehicles,
    any others have one that costs `longest_bound` or more."""
    if not graph.has_trips:
        raise Rejection("this problem asks for a single route, not for trips")
    limits = Limits(graph)
    walks, loads = _trips(graph, limits, trips)
    shown = _totals(graph, walks, cost, lower_bound)
    shown["trips"] = [
        {"cost": graph.amount(walk.cost), "load": limits.amount(load), "walk": walk.shown()}
        for walk, load in zip(walks, loads)
    ]
    one_of(encoding, SERVICES)
    whole = TripSystem(graph)
    goals = [(whole, lower_bound - 1)] if lower_bound else []
    if graph.vehicles is None:
        if longest_bound is not None:
            raise Rejection("without vehicles there is no bound on the longest trip")
        return Witnessed(shown, NoTrips(goals))
    longest = max((walk.cost for walk in walks), default=0)
    shown["status"] = status_of(longest_bound, longest, "the cost of the longest trip")
    shown |= {"longest": graph.amount(longest), "longest_bound": graph.amount(longest_bound)}
    if longest_bound > evident_longest(whole, graph.vehicles, lower_bound):
        goals.append((TripSystem(graph, whole.layout, longest_bound - 1), graph.vehicles * (longest_bound - 1)))
    return Witnessed(shown, NoTrips(goals))


def evident_longest(trips: TripSystem, vehicles: int, lower_bound: int) -> int:
    """Some trip has at least its share of the total, and some trip does the farthest service."""
    return max([-(-lower_bound // vehicles), *(trips.least_trip(service) or 0 for service in range(trips.root))])


def _trips(graph: MixedGraph, limits: Limits, trips: object) -> tuple[list[Walked], list[int]]:
    """With the load of each."""
    if type(trips) is not list:
        raise Rejection("the trips must be a list")
    if graph.vehicles is not None and len(trips) > graph.vehicles:
        raise Rejection(f"there are {len(trips)} trips for {graph.vehicles} vehicles")
    links, walks, loads = {link.number: link for link in graph.links}, [], []
    for i, trip in enumerate(trips):
        try:
            walks.append(walk := walked(graph, links, trip))
            loads.append(load := sum(limits.demands[own.link] for own in walk.serving()))
            if not any(walk.served):  # with nothing to serve, the system would still ask for one trip
                raise Rejection("it serves nothing")
            if limits.cost is not None and walk.cost > limits.cost:
                raise Rejection(f"it costs {graph.amount(walk.cost)}, and the limit is {graph.max_cost}")
            if limits.load is not None and load > limits.load:
                raise Rejection(f"its load is {limits.amount(load)}, and the capacity is {graph.capacity}")
        except Rejection as rejection:
            raise Rejection(f"trip {i}: {rejection}") from None
    return walks, loads
