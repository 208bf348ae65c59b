"""A king's graph or a grid, as the host of a search."""

from collections.abc import Mapping
from itertools import combinations, product
from typing import Any

from certify.statements.keys import Table, table_of
from certify.statements.pieces import Data, amount, renamed, unused_name, validated, vertices_in
from reductions.errors import InputError, TooLargeError, brief, suggestion
from reductions.problems.problem import as_name
from reductions.values import as_integer, as_record

_SQUARED_REACH = {"kings": 2, "grid": 1}
_UNIT_DISK = {"kings": "3/2", "grid": 1}


class Lattice:
    """`sites` has the name of each point: that of the port or the fixed vertex there, or else one such as s2_0."""

    def __init__(self, table: Table, named: list[str], most_sites: int) -> None:
        kinds = table_of(table, (*_SQUARED_REACH, "positions"), "search.host").keys() - {"positions"}
        if len(kinds) != 1:
            raise InputError("search.host: expected edges, { kings = [columns, rows] } or { grid = [columns, rows] }")
        (self.kind,) = kinds
        place = f"search.host.{self.kind}"
        self.size = [as_integer(own, place) for own in as_record(table[self.kind], (2,), "[columns, rows]", place)]
        if min(self.size) < 1:
            raise InputError(f"{place}: expected one or more columns and rows")
        if self.size[0] * self.size[1] > most_sites:
            raise TooLargeError(f"search.host: past the limit of {most_sites} vertices")
        points, used = list(product(*map(range, self.size))), set(named)
        self._placed = self._of_named(table.get("positions", {}), named, points)
        self.sites = {(x, y): self._placed.get((x, y)) or unused_name(f"s{x}_{y}", used, "_") for x, y in points}
        self.unit_disk = _UNIT_DISK[self.kind]

    def _of_named(self, given: object, named: list[str], points: list[Any]) -> dict[Any, str]:
        if not isinstance(given, Mapping):
            raise InputError(f"positions: expected a table by name, such as {{ x = [0, 1] }}, not {brief(given)}")
        placed: dict[Any, str] = {}
        for written, pair in given.items():
            if (name := as_name(written, "positions")) not in named or name in placed.values():
                raise InputError(
                    f"positions: expected each port and fixed vertex once, not {brief(name)}{suggestion(name, named)}"
                )
            place = f"positions.{name}"
            if (point := _point(pair, place)) not in points:
                raise InputError(f"{place}: the host has the whole points from [0, 0] to {list(points[-1])}")
            if placed.setdefault(point, name) != name:
                raise InputError(f"{place}: {brief(placed[point])} is there too")
        for name in (own for own in named if own not in placed.values()):
            raise InputError(f"positions: say where {brief(name)} lies in the host, such as {{ {name} = [0, 0] }}")
        return placed

    def edges(self) -> list[list[str]]:
        pairs, reach = combinations(self.sites.items(), 2), _SQUARED_REACH[self.kind]
        return [[u, v] for ((a, b), u), ((c, d), v) in pairs if (a - c) ** 2 + (b - d) ** 2 <= reach]

    def positions_of(self, names: list[str]) -> dict[str, list[int]]:
        return {name: list(point) for point, name in self.sites.items() if name in names}

    def positions_in(self, gadget: Table) -> dict[str, list[int]]:
        return self.positions_of([*self._placed.values(), *vertices_in(_data_of(gadget))])

    def at_sites(self, gadget: Table, positions: Table) -> Data:
        """Its data, in which each vertex that has a position in the host has the name of that site."""
        names = {name: self.sites.get(_point(own, "positions"), name) for name, own in positions.items()}
        return renamed(_data_of(gadget), lambda name: names.get(name, name))

    def document(self) -> Data:
        return {self.kind: self.size, "positions": self.positions_of(list(self._placed.values()))}


def _data_of(gadget: Table) -> Data:
    """Validated, but with no key that it does not have."""
    given = {
        key: gadget[key] for key in ("edges", "clauses", "terms", "weights", "vertices", "colors") if key in gadget
    }
    return {key: own for key, own in validated(gadget["problem"], given).items() if key in given and key != "colors"}


def with_positions(search: object, positions: object) -> Table:
    if not isinstance(search, Mapping) or not isinstance(host := search.get("host"), Mapping) or "positions" in host:
        raise InputError("positions: they go with a host such as { kings = [4, 3] }, and are given once")
    return {**search, "host": {**host, "positions": positions}}


def _point(pair: object, place: str) -> Any:
    return tuple(amount(own, place) for own in as_record(pair, (2,), "[x, y]", place))
