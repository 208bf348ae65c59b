"""The input of the Mixed Chinese Postman Problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from operator import attrgetter, itemgetter
from types import MappingProxyType
from typing import NamedTuple, Self

from reductions.errors import InputError, brief, listing
from reductions.problems.service_fields import (
    MAX_PASSES,
    MAX_VEHICLES,
    Amount,
    amount_text,
    as_amount,
    as_count,
    as_direction,
    deadhead_costs,
    listed_services,
)
from reductions.problems.turns import Turn, Turns, parsed_turns
from reductions.values import Vertex, as_cost, as_integer, as_list, as_record, as_vertex, fingerprint

Point = tuple[float, float]
Move = tuple[int, int]
"""A link's position in `graph.links`, and 1 if it is walked backwards, else 0."""


class Link(NamedTuple):
    """An edge, or an arc if `back_cost` is None. Costs count units of 10**-decimals."""

    number: int
    tail: Vertex
    head: Vertex
    cost: int
    back_cost: int | None
    required: bool = True


class Service(NamedTuple):
    """How a link is served. A pass that serves it has the link's own cost.

    Attributes:
        deadheads: what any other pass costs, forwards and, for an edge, backwards; empty if it costs the same.
        passes: how many passes must serve the link, if it is required.
        serve: their direction: `either`, `forward` (tail to head), `backward`, or `both` for so many each way.
            An arc always has `either`.
        demand: the load that each of those passes takes up, as an exact amount.
    """

    deadheads: tuple[int, ...] = ()
    passes: int = 1
    serve: str = "either"
    demand: Amount = 0


_PLAIN_SERVICE, _RAW_PLAIN_SERVICE = Service(), ((), None, None, None)


class RawLink(NamedTuple):
    """A link as a reader found it, with the place to name in an error. The last four are as in `Service`.

    They may be a cell's text, and None or "" for the default. One deadhead cost stands for both directions.
    With 0 passes the link is optional.
    """

    place: str
    tail: object
    head: object
    costs: Sequence[object]  # one for an arc; forward and backward for an edge
    required: bool = True
    deadheads: Sequence[object] = ()
    passes: object = None
    serve: object = None
    demand: object = None


@dataclass
class Geometry:
    """What drawings and route files show, and what options select by. No proof depends on it."""

    points: dict[Vertex, Point] = field(default_factory=dict)  # (x, y) or (longitude, latitude)
    shapes: dict[int, list[Point]] = field(default_factory=dict)  # by link number, tail to head
    names: dict[int, str] = field(default_factory=dict)
    geographic: bool = False
    unit: str = ""
    credit: str = ""
    crs: str = ""  # of coordinates that are not geographic, if the file names one
    kinds: dict[int, str] = field(default_factory=dict)  # of street, as OpenStreetMap's `highway` has them
    drawn_in: str = ""  # the Mercator map of the file, whose coordinates have become longitude and latitude


class MixedGraph:
    """A mixed multigraph with exact, non-negative costs.

    An edge is `(u, v, cost)` or `(u, v, cost from u, cost from v)`; an arc is `(u, v, cost)`. Links are
    numbered from 0, edges first. `optional` lists the links that may be used but need not be covered.
    A turn is `(link in, vertex, link out, cost)`, with the cost None if it is banned. `u_turn_cost` is added whenever
    an edge is walked straight back. With `both_sides`, each required edge must be walked in both directions,
    unless it has a direction of its own to serve.

    A service is `{"link": number}` with any of `deadhead` (one cost or two), `passes`, `serve` and `demand`, as in
    `Service`. With `max_cost`, `capacity` or `vehicles` the work is split into trips; see `set_limits`.

    >>> graph = MixedGraph(edges=[("a", "b", "1.5")], arcs=[("b", "a", 2)])
    >>> graph.amount(sum(link.cost for link in graph.links))
    Decimal('3.5')

    Raises:
        InputError: a link is malformed, or its cost is negative or not a finite number.
    """

    links: tuple[Link, ...]
    vertices: tuple[Vertex, ...]  # those that lie on a link
    decimals: int
    start: Vertex | None = None
    end: Vertex | None = None  # set only for an open route
    ends_anywhere: bool = False
    turns: Turns = MappingProxyType({})
    u_turn_cost: int = 0
    both_sides: bool = False
    services: Mapping[int, Service] = MappingProxyType({})  # by link number; copies share it, so replace it whole
    max_cost: Amount | None = None  # of one trip, as an amount of the input: rounding the costs leaves it alone
    capacity: Amount | None = None
    vehicles: int | None = None
    unserved: Mapping[int, str] = MappingProxyType({})  # why a selection gave up each link that had been required
    geometry: Geometry
    notes: tuple[str, ...] = ()  # what a reader assumed, or a selection dropped

    def __init__(
        self,
        edges: Iterable[Sequence[object]] = (),
        arcs: Iterable[Sequence[object]] = (),
        *,
        optional: Iterable[int] = (),
        turns: Iterable[Sequence[object]] = (),
        u_turn_cost: object = 0,
        both_sides: bool = False,
        services: Iterable[Mapping[str, object]] = (),
        max_cost: object = None,
        capacity: object = None,
        vehicles: object = None,
    ) -> None:
        raw = []
        for i, edge in enumerate(as_list(edges, "edges")):
            u, v, *costs = as_record(edge, (3, 4), "[u, v, cost] or [u, v, cost, back cost]", f"edges[{i}]")
            raw.append(RawLink(f"edges[{i}]", u, v, (costs[0], costs[-1])))
        for i, arc in enumerate(as_list(arcs, "arcs")):
            u, v, cost = as_record(arc, (3,), "[u, v, cost]", f"arcs[{i}]")
            raw.append(RawLink(f"arcs[{i}]", u, v, (cost,)))
        for given in as_list(optional, "optional"):
            if not 0 <= (number := as_integer(given, "optional")) < len(raw):
                raise InputError(f"optional: there is no link {number}")
            raw[number] = raw[number]._replace(required=False)
        for number, service in listed_services(services, len(raw)):
            raw[number] = raw[number]._replace(**service)
        self._fill(raw)
        self.set_limits(max_cost=max_cost, capacity=capacity, vehicles=vehicles)
        if not isinstance(both_sides, bool):
            raise InputError(f"both_sides: expected true or false, not {brief(both_sides)}")
        self.both_sides = both_sides
        if listed := as_list(turns, "turns"):
            costs_of = parsed_turns(listed, {link.number: (link.tail, link.head) for link in self.links})
            self.refine(max(cost[1] if cost else 0 for cost in costs_of.values()))
            self.turns = {turn: cost and self._units(*cost) for turn, cost in costs_of.items() if cost != (0, 0)}
            if idle := [str(list(turn)) for turn in self.turns if self._runs_against_an_arc(turn)]:
                self.notes += (f"these turns run against an arc, and so never apply: {listing(idle, 3)}",)
        self.set_u_turn_cost(u_turn_cost, "u_turn_cost")

    def _runs_against_an_arc(self, turn: Turn) -> bool:
        meetings = zip(map(self.links.__getitem__, turn[::2]), turn[1::2], map(self.links.__getitem__, turn[2::2]))
        return any(
            (into.back_cost is None and into.head != vertex) or (out.back_cost is None and out.tail != vertex)
            for into, vertex, out in meetings
        )

    def set_u_turn_cost(self, cost: object, place: str) -> None:
        self.u_turn_cost = self.admit_cost(cost, place)

    def admit_cost(self, cost: object, place: str) -> int:
        """The cost in units, which are first made fine enough for it."""
        digits, places = as_cost(cost, place)
        self.refine(places)
        return self._units(digits, places)

    def set_limits(self, *, max_cost: object = None, capacity: object = None, vehicles: object = None) -> None:
        """Ask for trips, each from the start to the end. Numbers may be text; None leaves a limit as it is.

        No trip costs more than `max_cost`, turns included, or serves more demand than `capacity`. The least total
        cost is wanted; but with `vehicles` there are at most so many trips, and the longest is to be shortest.
        """
        if max_cost is not None:
            self.max_cost = as_amount(max_cost, "--max-cost", "limit")
        if capacity is not None:
            self.capacity = as_amount(capacity, "--capacity", "capacity")
        if vehicles is not None:
            self.vehicles = as_count(vehicles, "--vehicles", "number of vehicles", 1, MAX_VEHICLES)

    def _units(self, digits: int, places: int) -> int:
        return int(digits * 10 ** (self.decimals - places))

    def refine(self, places: int) -> None:
        """Count costs to at least so many decimal places. Their amounts stay the same."""
        if places > self.decimals:
            factor, self.decimals = 10 ** (places - self.decimals), places
            self._change_costs(lambda cost: cost * factor)

    def _change_costs(self, change: Callable[[int], int]) -> None:
        def changed(cost: int | None) -> int | None:
            return None if cost is None else change(cost)

        self.links = tuple(x._replace(cost=change(x.cost), back_cost=changed(x.back_cost)) for x in self.links)
        self.services = {n: x._replace(deadheads=tuple(map(change, x.deadheads))) for n, x in self.services.items()}
        self.turns = {turn: changed(cost) for turn, cost in self.turns.items()}
        self.u_turn_cost = change(self.u_turn_cost)

    @property
    def has_turns(self) -> bool:
        return bool(self.turns or self.u_turn_cost)

    def service_of(self, link: Link) -> Service:
        return self.services.get(link.number, _PLAIN_SERVICE)

    def cost_of(self, link: Link, backwards: int, served: int) -> int:
        """That of one pass, in a direction that is open."""
        if not served and (deadheads := self.service_of(link).deadheads):
            return deadheads[backwards]
        return (link.back_cost or 0) if backwards else link.cost

    @property
    def has_services(self) -> bool:
        """Whether some link has deadhead costs, or is to be served more than once or in a given direction."""
        given = ((link, self.service_of(link)) for link in self.links)
        return bool(self.services) and any(
            own.deadheads or (link.required and (own.passes, own.serve) != (1, "either")) for link, own in given
        )

    @property
    def has_trips(self) -> bool:
        return (self.max_cost, self.capacity, self.vehicles) != (None, None, None)

    @property
    def is_plain(self) -> bool:
        """Whether any order of the passes will do, one pass serves a link, and the ends are known."""
        return not (self.has_turns or self.both_sides or self.ends_anywhere or self.has_trips or self.has_services)

    @classmethod
    def from_raw(cls, raw: Iterable[RawLink]) -> Self:
        """A graph whose links are numbered in the order given."""
        graph = cls()
        graph._fill(list(raw))
        return graph

    def _fill(self, raw: list[RawLink]) -> None:
        parsed = [as_cost(cost, link.place) for link in raw for cost in link.costs]
        deadheads = {i: deadhead_costs(link.deadheads, link.place) for i, link in enumerate(raw) if link.deadheads}
        self.decimals = max(map(itemgetter(1), chain(parsed, *deadheads.values())), default=0)
        links, services, end = [], {}, 0
        all_units = [n if places == self.decimals else self._units(n, places) for n, places in parsed]
        for number, link in enumerate(raw):
            units = all_units[end : (end := end + len(link.costs))]
            tail, head = as_vertex(link.tail, link.place), as_vertex(link.head, link.place)
            links.append(Link(number, tail, head, units[0], units[1] if len(units) > 1 else None, link.required))
            if link[-4:] != _RAW_PLAIN_SERVICE:
                service = _service(link, units, [self._units(*own) for own in deadheads.get(number, ())])
                if not service.passes:
                    links[-1], service = links[-1]._replace(required=False), service._replace(passes=1)
                if service != _PLAIN_SERVICE:
                    services[number] = service
        self.geometry, self.services = Geometry(), services
        self._set_links(links)

    def _set_links(self, links: Iterable[Link]) -> None:
        self.links = tuple(links)
        self.vertices = tuple(dict.fromkeys(chain.from_iterable(map(attrgetter("tail", "head"), self.links))))

    def restricted_to(self, links: Iterable[Link]) -> Self:
        """The same graph with only these links, which keep their numbers."""
        graph = copy(self)
        graph._set_links(links)
        kept = {link.number for link in graph.links} if self.turns else set()
        graph.turns = {turn: cost for turn, cost in self.turns.items() if kept.issuperset(turn[::2])}
        return graph

    def rounded(self, places: int) -> Self:
        """The same graph with each cost rounded to so many decimal places, halves to even."""
        excess = max(0, self.decimals - places)
        costs = {cost for link in self.links for cost in (link.cost, link.back_cost or 0)}
        costs |= {cost for service in self.services.values() for cost in service.deadheads}
        costs |= {self.u_turn_cost, *(cost or 0 for cost in self.turns.values())}
        nearest = {cost: round(cost, -excess) for cost in costs}
        while excess < self.decimals and not any(cost % 10 ** (excess + 1) for cost in nearest.values()):
            excess += 1
        graph = copy(self)
        graph._change_costs(lambda cost: nearest[cost] // 10**excess)
        graph.decimals -= excess
        return graph

    def amount(self, units: int) -> int | Decimal:
        """A number of units, in the units of the input."""
        whole, rest = divmod(units, 10**self.decimals)
        return Decimal(f"{whole}.{rest:0{self.decimals}}".rstrip("0")) if rest else whole

    def fingerprint(self) -> str:
        rules = list(self.turns.items()), self.u_turn_cost, self.both_sides, self.ends_anywhere
        description = ["mcpp", self.decimals, self.links, self.start, self.end, *(() if self.is_plain else rules)]
        if self.has_services or self.has_trips:
            services = [(*own[:3], amount_text(own.demand)) for own in map(self.service_of, self.links)]
            description += services, amount_text(self.max_cost), amount_text(self.capacity), self.vehicles
        return fingerprint(*description)

    def __repr__(self) -> str:
        arcs = sum(link.back_cost is None for link in self.links)
        return f"<MixedGraph: {len(self.vertices)} vertices, {len(self.links) - arcs} edges, {arcs} arcs>"


def _service(raw: RawLink, costs: list[int], deadheads: list[int]) -> Service:
    deadheads = (deadheads * 2)[: len(costs)]
    return Service(
        () if deadheads == costs else tuple(deadheads),
        1 if raw.passes in (None, "") else as_count(raw.passes, raw.place, "number of passes", 0, MAX_PASSES),
        as_direction(raw.serve, raw.place, is_arc=len(costs) == 1),
        0 if raw.demand in (None, "") else as_amount(raw.demand, raw.place, "demand"),
    )
