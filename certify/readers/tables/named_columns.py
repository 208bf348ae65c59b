"""The columns of a table that options name, by header or by position."""

import re
from functools import cached_property

from certify.readers.maps.columns import RecordColumns
from certify.readers.record import Reading
from certify.readers.tables.amounts import Amounts
from certify.readers.tables.roles import position_in, simplified
from certify.readers.tables.table import Table
from reductions.errors import InputError, brief, within

_NULLS = {"null", "<null>", "\\n", "nan", "<na>"}


class TableColumns:
    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading = table, reading
        self.are_tags = reading.options.network is not None or table.has("osmid")

    @cached_property
    def _packed(self) -> RecordColumns:
        """GDAL packs the rarer tags of OpenStreetMap into one column."""
        rows = range(len(self._table.places) if self._table.has("other_tags") or self._table.has("tags") else 0)
        return RecordColumns(list(map(self._table.tags, rows)), are_tags=True)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._table.headers, *self._packed.names]))

    def cells(self, name: str) -> list[str] | None:
        if (position := self._position(name)) is None:
            return self._packed.cells(name)
        return ["" if cell.casefold() in _NULLS else cell for cell in self._table.cells_at(position)]

    def measures(self, name: str) -> list[str] | None:
        cells, position = self.cells(name), self._position(name)
        unit = position is not None and re.search(r"[(\[]([^)\]]{1,20})[)\]]", self._table.headers[position])
        return [f"{cell} {unit[1]}" if cell[-1:].isdigit() else cell for cell in cells] if cells and unit else cells

    def _position(self, name: str) -> int | None:
        headers = self._table.headers
        for spelled in (str, str.casefold, simplified):
            found = [i for i, header in enumerate(headers) if spelled(header) == spelled(name) != ""]
            if len(found) > 1 and any(self._table.cells_at(i) != self._table.cells_at(found[0]) for i in found):
                raise InputError(f"two columns could be {brief(name)}; rename one, or give its position")
            if found:
                return found[0]
        position = position_in(name)
        return position if position is not None and (not headers or position < len(headers)) else None

    def numbers(self, name: str, *, are_costs: bool) -> list[str] | None:
        """Costs must agree with the other costs in their unit and decimal mark."""
        table = self._table
        if (cells := self.cells(name)) is None or self.are_tags:
            return cells
        priced = list(zip(table.places, cells))
        if are_costs and table.roles.get("cost") != table.roles.get("geometry"):
            priced += zip(table.places, table.column("cost"))
        with within(f"the column {brief(name)}"):
            amounts = Amounts(priced, table.delimiter, Reading(self._reading.options))
            return list(map(amounts.plain, cells, table.places))
