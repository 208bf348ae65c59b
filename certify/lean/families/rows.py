"""The rows of a piece, found as `Table.lean` finds them, and an order of its variables in which that is quick."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeVar

from certify.lean.families.problems import Language, new_vertices
from certify.lean.package import NoTheorem
from certify.statements.gluing import Piece
from certify.statements.pieces import amount, sign_of
from reductions.problems.problem import links_in

MAX_WORK = 20_000  # entries that the table of one piece passes through; the kernel takes up to 40 ms for each

Values = tuple[int, ...]
_Assignment = Mapping[int, int]
_Key = TypeVar("_Key")


class Row(NamedTuple):
    old: Values
    ports: Values
    groups: tuple[Values, ...]
    flows: Values


class _Link(NamedTuple):
    """Its cost is None if it fails."""

    ends: frozenset[int]
    cost: Callable[[_Assignment], Fraction | int | None]


class Numbered:
    """A piece as `Rows.lean` has it. The vertices that it is glued to come first; for PBS, vertices are nodes."""

    def __init__(self, language: Language, piece: Piece) -> None:
        self.language, self.piece, self.new = language, piece, new_vertices(piece)
        self.number = {name: i for i, name in enumerate([*piece.glued, *self.new])}
        self.ends = [self.number[own] for own in piece.ports.values()]
        added = {group: own if language.is_pbs else self.number[own] for group, own in piece.adds.items()}
        self.groups = [[added[group]] if group in added else [] for group in language.family.groups]
        self.arcs = [(self.number[u], self.number[v]) for u, v, _ in piece.data.get("arcs", ())]
        none: list[int] = []
        self.p, self.q = (0, len(piece.glued)) if language.is_pbs else (len(piece.glued), 0)
        self.ports, self.terminals = (none, self.ends) if language.is_pbs else (self.ends, none)
        self.nodes = range(len(self.number) * language.is_pbs)
        self._outer = [own for own in self.nodes if own < self.q or own in self.terminals]
        self._visible = {*range(self.p), *self.ports, *added.values()}.union(*map(self._arcs_at, self._outer))
        self._links = list(self._arc_links() if language.is_pbs else self._local_links())
        self.order = self._order(len(self.arcs if language.is_pbs else self.number))
        self.rows = self._rows()

    def _arcs_at(self, node: int) -> frozenset[int]:
        return frozenset(i for i, (tail, head) in enumerate(self.arcs) if (tail == node) != (head == node))

    def _flow(self, node: int, taken: _Assignment) -> int:
        return sum(taken[i] * (1 if self.arcs[i][0] == node else -1) for i in self._arcs_at(node))

    def _arc_links(self) -> Iterator[_Link]:
        data = self.piece.data
        for i, (_, _, weight) in enumerate(data["arcs"]):
            yield _Link(frozenset([i]), partial(_weight_of, i, weight))
        for key, allowed in (("double_arcs", (0, 2)), ("forbidden_pairs", (0, 1))):
            yield from (_Link(frozenset(pair), partial(_sum_among, pair, allowed)) for pair in data[key])
        for node in set(self.nodes).difference(self._outer):
            yield _Link(self._arcs_at(node), partial(lambda own, f: None if self._flow(own, f) else 0, node))

    def _local_links(self) -> Iterator[_Link]:
        kind: Any = self.language.family.kind
        data, sign = self.piece.data, sign_of(kind)

        def cost(link: Sequence[tuple[int, bool]], weight: Fraction, f: _Assignment) -> Fraction | int | None:
            holds = kind.holds_for(link, f)
            return weight * bool(holds) if kind.weighs == "links" else 0 if holds else None

        for literals, weight in links_in(data):
            link = [(self.number[name], is_positive) for name, is_positive in literals]
            yield _Link(frozenset(dict(link)), partial(cost, link, sign * amount(weight)))
        for name in self.new if kind.weighs == "vertices" else ():
            own, weight = self.number[name], sign * amount(data.get("weights", {}).get(name, 1))
            yield _Link(frozenset([own]), partial(_weight_of, own, weight))
        for name, value in data.get("fixed", {}).items():
            yield _Link(frozenset([own := self.number[name]]), partial(_sum_among, [own], [int(value)]))

    def _live(self, done: set[int]) -> set[int]:
        return done & self._visible.union(*(link.ends for link in self._links if not link.ends <= done))

    def _order(self, count: int) -> list[int]:
        """Next comes the variable that leaves the fewest to remember; of those, the one with most links to the past."""
        order: list[int] = []
        links = [[link.ends for link in self._links if own in link.ends] for own in range(count)]
        waiting = [set().union(*own) for own in links]  # the neighbours that are still to come

        def merit(v: int) -> tuple[int, int]:
            done = {v, *order}
            nearby = [own for own in done if own == v or v in waiting[own]]
            forgotten = sum(own not in self._visible and waiting[own] <= done for own in nearby)
            return forgotten, sum(len(ends & done) - 1 for ends in links[v])

        while len(order) < count:
            order.append(max((own for own in range(count) if own not in order), key=merit))
        return order

    def _rows(self) -> dict[Row, Fraction]:
        live: list[int] = []
        table, work = least_costs(_extended({}, 0, [link for link in self._links if not link.ends], [])), 0
        for i, variable in enumerate(self.order):
            if (work := work + len(table) * len(self.language.values)) > MAX_WORK:
                raise NoTheorem(f"{self.piece.title}: its table is too wide for Lean; split it into smaller pieces")
            done = set(self.order[: i + 1])
            links = [link for link in self._links if variable in link.ends and link.ends <= done]
            before, live = [*live, variable], sorted(self._live(done))
            table = least_costs(
                entry
                for values, cost in table.items()
                for value in self.language.values
                for entry in _extended(dict(zip(before, (*values, value))), cost, links, live)
            )
        return dict(sorted(least_costs((self._row(dict(zip(live, own))), cost) for own, cost in table.items()).items()))

    def _row(self, f: _Assignment) -> Row:
        old, ports, *groups = (tuple(f[own] for own in part) for part in (range(self.p), self.ports, *self.groups))
        flows = tuple(self._flow(own, f) if own in self._outer else 0 for own in self.nodes)
        return Row(old, ports, tuple(groups), flows)


def _weight_of(variable: int, weight: Fraction | int, f: _Assignment) -> Fraction | int:
    return weight * f[variable]


def _sum_among(variables: Sequence[int], allowed: Sequence[int], f: _Assignment) -> int | None:
    return 0 if sum(f[own] for own in variables) in allowed else None


def _extended(
    f: _Assignment, so_far: Fraction | int, links: Sequence[_Link], live: Sequence[int]
) -> Iterator[tuple[Values, Fraction]]:
    costs = [own for link in links if (own := link.cost(f)) is not None]
    if len(costs) == len(links):
        yield tuple(f[own] for own in live), Fraction(so_far + sum(costs))


def least_costs(entries: Iterable[tuple[_Key, Fraction]]) -> dict[_Key, Fraction]:
    table: dict[_Key, Fraction] = {}
    for key, cost in entries:
        table[key] = min(cost, table.get(key, cost))
    return table
