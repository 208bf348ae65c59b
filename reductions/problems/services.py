"""The passes that must serve each link, and the limits on a trip in whole units."""

from copy import copy
from decimal import Decimal
from fractions import Fraction

from reductions.errors import InputError
from reductions.problems.mixed_graph import Link, MixedGraph
from reductions.problems.service_fields import Amount

_DIRECTIONS: dict[str, list[tuple[int, ...]]] = {
    "either": [(0, 1)],
    "forward": [(0,)],
    "backward": [(1,)],
    "both": [(0,), (1,)],
}


def services_of(graph: MixedGraph, link: Link) -> list[tuple[int, ...]]:
    """For each pass that must serve the link, the directions that will do: 0 is forwards, and 1 backwards."""
    _, passes, serve, _ = graph.service_of(link)
    if link.back_cost is None:
        serve = "forward"
    elif serve == "either" and graph.both_sides:
        serve = "both"
    return _DIRECTIONS[serve] * (passes * link.required)


def without_limits(graph: MixedGraph) -> MixedGraph:
    """The same work, as a single route."""
    single = copy(graph)
    single.max_cost = single.capacity = single.vehicles = None
    return single


class Limits:
    """Costs are in the graph's units, and loads in units that make each demand whole.

    Totals are whole numbers of these, so rounding a limit down changes nothing.
    """

    def __init__(self, graph: MixedGraph) -> None:
        if graph.start is None:
            raise InputError("trips need a depot: give --start")
        demands = {service.demand for service in graph.services.values()}
        self._places = max((len(f"{Decimal(demand):f}".partition(".")[2]) for demand in demands), default=0)
        units = {demand: _units(demand, self._places) for demand in {0, *demands}}
        self.demands = {link.number: units[graph.service_of(link).demand] for link in graph.links}
        self.cost = None if graph.max_cost is None else _units(graph.max_cost, graph.decimals)
        self.load = None if graph.capacity is None else _units(graph.capacity, self._places)

    def amount(self, load: int) -> Amount:
        """A load, in the units of the input."""
        whole, rest = divmod(load, 10**self._places)
        return Decimal(f"{whole}.{rest:0{self._places}}".rstrip("0")) if rest else whole


def _units(amount: Amount, places: int) -> int:
    return int(Fraction(amount) * 10**places)
