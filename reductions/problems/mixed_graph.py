"""The input of the Mixed Chinese Postman Problem."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, Self

from reductions.errors import InputError
from reductions.values import Vertex, as_cost, as_integer, as_list, as_record, as_vertex, fingerprint

Point = tuple[float, float]


class Link(NamedTuple):
    """An edge, or an arc if `back_cost` is None. Costs count units of 10**-decimals."""

    number: int
    tail: Vertex
    head: Vertex
    cost: int
    back_cost: int | None
    required: bool = True


class RawLink(NamedTuple):
    """A link as a reader found it, with the place to name in an error."""

    place: str
    tail: object
    head: object
    costs: Sequence[object]  # one for an arc; forward and backward for an edge
    required: bool = True


@dataclass
class Geometry:
    """What drawings and route files show. No certificate depends on it."""

    points: dict[Vertex, Point] = field(default_factory=dict)  # (x, y) or (longitude, latitude)
    shapes: dict[int, list[Point]] = field(default_factory=dict)  # by link number, tail to head
    names: dict[int, str] = field(default_factory=dict)
    geographic: bool = False
    unit: str = ""
    credit: str = ""
    crs: str = ""  # of coordinates that are not geographic, if the file names one


class MixedGraph:
    """A mixed multigraph with exact, non-negative costs.

    An edge is `(u, v, cost)` or `(u, v, cost from u, cost from v)`; an arc is `(u, v, cost)`. Links are
    numbered from 0, edges first. `optional` lists the links that may be used but need not be covered.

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
    geometry: Geometry
    notes: tuple[str, ...] = ()  # what a reader assumed, or a selection dropped

    def __init__(
        self,
        edges: Iterable[Sequence[object]] = (),
        arcs: Iterable[Sequence[object]] = (),
        *,
        optional: Iterable[int] = (),
    ) -> None:
        raw = []
        for i, edge in enumerate(as_list(edges, "edges")):
            u, v, *costs = as_record(edge, (3, 4), "[u, v, cost] or [u, v, cost, back cost]", f"edges[{i}]")
            raw.append(RawLink(f"edges[{i}]", u, v, (costs[0], costs[-1])))
        for i, arc in enumerate(as_list(arcs, "arcs")):
            u, v, cost = as_record(arc, (3,), "[u, v, cost]", f"arcs[{i}]")
            raw.append(RawLink(f"arcs[{i}]", u, v, (cost,)))
        for number in as_list(optional, "optional"):
            if not 0 <= as_integer(number, "optional") < len(raw):
                raise InputError(f"optional: there is no link {number}")
            raw[number] = raw[number]._replace(required=False)
        self._fill(raw)

    @classmethod
    def from_raw(cls, raw: Iterable[RawLink]) -> Self:
        """A graph whose links are numbered in the order given."""
        graph = cls()
        graph._fill(list(raw))
        return graph

    def _fill(self, raw: list[RawLink]) -> None:
        parsed = [[as_cost(cost, link.place) for cost in link.costs] for link in raw]
        self.decimals = max((places for costs in parsed for _, places in costs), default=0)
        links = []
        for number, (link, costs) in enumerate(zip(raw, parsed)):
            units = [n * 10 ** (self.decimals - places) for n, places in costs]
            tail, head = as_vertex(link.tail, link.place), as_vertex(link.head, link.place)
            links.append(Link(number, tail, head, units[0], units[1] if units[1:] else None, link.required))
        self.geometry = Geometry()
        self._set_links(links)

    def _set_links(self, links: Iterable[Link]) -> None:
        self.links = tuple(links)
        self.vertices = tuple(dict.fromkeys(v for link in self.links for v in (link.tail, link.head)))

    def restricted_to(self, links: Iterable[Link]) -> Self:
        """The same graph with only these links, which keep their numbers."""
        graph = copy(self)
        graph._set_links(links)
        return graph

    def rounded(self, places: int) -> Self:
        """The same graph with each cost rounded to so many decimal places, halves to even."""
        excess = max(0, self.decimals - places)
        costs = {cost for link in self.links for cost in (link.cost, link.back_cost or 0)}
        nearest = {cost: round(cost, -excess) for cost in costs}
        while excess < self.decimals and not any(cost % 10 ** (excess + 1) for cost in nearest.values()):
            excess += 1

        def with_new_costs(link: Link) -> Link:
            back_cost = None if link.back_cost is None else nearest[link.back_cost] // 10**excess
            return link._replace(cost=nearest[link.cost] // 10**excess, back_cost=back_cost)

        graph = self.restricted_to(map(with_new_costs, self.links))
        graph.decimals -= excess
        return graph

    def amount(self, units: int) -> int | Decimal:
        """A number of units, in the units of the input."""
        whole, rest = divmod(units, 10**self.decimals)
        return Decimal(f"{whole}.{rest:0{self.decimals}}".rstrip("0")) if rest else whole

    def fingerprint(self) -> str:
        return fingerprint("mcpp", self.decimals, self.links, self.start, self.end)

    def __repr__(self) -> str:
        arcs = sum(link.back_cost is None for link in self.links)
        return f"<MixedGraph: {len(self.vertices)} vertices, {len(self.links) - arcs} edges, {arcs} arcs>"
