"""Why there are no trips, where that is plain to see. Such a refusal has no certificate."""

from collections.abc import Iterable

from certify_encodings.trip_system import TripSystem
from reductions.errors import NoTourError, brief
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.street_words import some_streets


def require_servable(graph: MixedGraph, trips: TripSystem) -> None:
    least = [trips.least_trip(service) for service in range(trips.root)]
    if cut_off := [service for service, cost in enumerate(least) if cost is None]:
        raise NoTourError(
            f"no trip from {brief(graph.start)} can serve {_named(graph, trips, cut_off)}. "
            "Use --largest-component, with a start in that part"
        )
    costs = {service: cost for service, cost in enumerate(least) if cost is not None}
    if trips.max_cost is not None and (far := [own for own, cost in costs.items() if cost > trips.max_cost]):
        far.sort(key=lambda service: -costs[service])
        raise NoTourError(
            f"no trip within --max-cost {graph.max_cost} can serve {_named(graph, trips, far)}. "
            f"A trip to the first costs {graph.amount(costs[far[0]])} or more"
        )
    if trips.capacity is not None and (heavy := [own for own in costs if trips.demands[own] > trips.capacity]):
        heavy.sort(key=lambda service: -trips.demands[service])
        raise NoTourError(
            f"no trip within --capacity {graph.capacity} can serve {_named(graph, trips, heavy)}. "
            f"The demand of the first is {graph.service_of(trips.layout.link_of(heavy[0])).demand}"
        )
    if graph.vehicles is not None and (needed := trips.trips_needed(costs) or 0) > graph.vehicles:
        raise NoTourError(f"the limits call for at least {needed} trips, and --vehicles allows {graph.vehicles}")


def _named(graph: MixedGraph, trips: TripSystem, services: Iterable[int]) -> str:
    return some_streets(dict.fromkeys(map(trips.layout.link_of, services)), graph)
