"""A route or its trips, with the distances that a driver reads."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from certify.readers.maps.distances import metres
from certify.writers.exact_json import dumps
from certify.writers.globe import in_degrees
from certify.writers.legs import Leg, Walk, has_points, has_turn_costs, legs_of, shape_of
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.service_fields import Amount

_FOOT, _MILE = Decimal("0.3048"), Decimal("1609.344")
_METRES_IN = {"m": Fraction(1), "ft": Fraction(_FOOT)}


class Trip(NamedTuple):
    number: int  # from 1; 0 for a route that is not split
    legs: list[Leg]

    @property
    def name(self) -> str:
        return f"Trip {self.number}" if self.number else "Route"


class Plan:
    """`whole` also has the links that were dropped from the graph, which a driver still sees."""

    def __init__(
        self,
        title: str,
        graph: MixedGraph,
        whole: MixedGraph,
        walk: Walk | None = None,
        trips: Sequence[Mapping[str, Any]] | None = None,
        *,
        miles: bool = False,
    ) -> None:
        self.title, self.graph, self.whole, self.miles = title, graph, whole, miles
        self.is_split = trips is not None
        walks = [walk or []] if trips is None else [trip["walk"] for trip in trips]
        self.trips = [Trip(number, legs_of(graph, own)) for number, own in enumerate(walks, self.is_split)]
        self.has_turn_costs = has_turn_costs(graph)
        self.has_loads = any(service.demand for service in graph.services.values())
        self.has_deadhead_costs = any(service.deadheads for service in graph.services.values())

    def on_globe(self) -> MixedGraph:
        """The whole map, in degrees if it names a projection."""
        return self.mapped if self.mapped.geometry.geographic else _in_degrees(self.whole)

    @cached_property
    def mapped(self) -> MixedGraph:
        """The same, or as it is drawn if its projection is not known."""
        try:
            return _in_degrees(self.whole)
        except InputError:
            return self.whole

    @property
    def costs_are_lengths(self) -> bool:
        return self.graph.geometry.unit in _METRES_IN

    @cached_property
    def has_lengths(self) -> bool:
        """Vertices with places, but no lines between them, do not tell how long a street is."""
        geometry = self.mapped.geometry
        return self.costs_are_lengths or (geometry.geographic and bool(geometry.shapes) and has_points(self.mapped))

    def length(self, legs: Iterable[Leg]) -> Fraction:
        """In metres; without lengths, the units of cost stand in."""
        graph = self.graph
        if self.costs_are_lengths:
            units = sum(graph.cost_of(leg.link, leg.backwards, True) for leg in legs)
            return Fraction(units, 10**graph.decimals) * _METRES_IN[graph.geometry.unit]
        if self.has_lengths:
            return Fraction(round(1000 * sum(metres(*shape_of(self.mapped, leg)) for leg in legs)), 1000)
        return Fraction(sum(leg.cost for leg in legs))

    def spelled(self, length: Fraction, *, running: bool = False) -> str:
        """A running distance is never in feet, which no odometer shows."""
        if not self.has_lengths:
            return dumps(self.graph.amount(int(length)))
        size = Decimal(length.numerator) / length.denominator
        if self.miles:
            return f"{size / _MILE:,.2f} mi" if running or size >= _MILE / 10 else f"{size / _FOOT:.0f} ft"
        return f"{size / 1000:,.2f} km" if round(length) >= 1000 else f"{size:.0f} m"

    def distance(self, legs: Iterable[Leg]) -> str:
        return self.spelled(self.length(legs))

    def cost(self, legs: Iterable[Leg]) -> Amount:
        return self.graph.amount(sum(leg.cost + leg.turn_cost for leg in legs))

    def load(self, legs: Iterable[Leg]) -> Amount:
        return sum(self.graph.service_of(leg.link).demand for leg in legs if leg.serves)

    def title_of(self, trip: Trip) -> str:
        return f"{self.title}, trip {trip.number} of {len(self.trips)}" if trip.number else self.title


def _in_degrees(graph: MixedGraph) -> MixedGraph:
    graph = copy(graph)
    graph.geometry = in_degrees(graph.geometry)
    return graph
