"""How each street is to be served, by the columns or tags that the options name."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TypeVar

from certify.readers.maps.columns import Columns, merged_values, no_such_column
from certify.readers.maps.distances import length_of, shares_of
from certify.readers.maps.streets import Street
from certify.readers.options import flag_of
from certify.readers.record import Reading, Remarks
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import Geometry, RawLink
from reductions.problems.service_fields import MAX_PASSES, Amount, as_amount, as_count, as_direction

Value = TypeVar("Value")
_OPPOSITE = {"forward": "backward", "backward": "forward"}


def with_service_columns(
    links: list[RawLink], streets: Sequence[Street], geometry: Geometry, columns: Columns, reading: Reading
) -> list[RawLink]:
    """There is a link for each street."""
    options, services = reading.options, _Services(streets, geometry, columns, reading)
    if options.deadhead_column:
        links = [link._replace(deadheads=own) for link, own in zip(links, services.deadheads())]
    if options.passes_column:
        links = [link._replace(passes=own) for link, own in zip(links, services.passes())]
    if options.serve_column:
        links = [link._replace(serve=own) for link, own in zip(links, services.directions())]
    if options.demand_column:
        links = [link._replace(demand=own) for link, own in zip(links, services.demands())]
    services.remarks.note(reading)
    return links


class _Services:
    def __init__(self, streets: Sequence[Street], geometry: Geometry, columns: Columns, reading: Reading) -> None:
        self.streets, self.geometry, self.columns, self.options = streets, geometry, columns, reading.options
        self.remarks = Remarks("streets")

    def _values(self, role: str, parse: Callable[[str, str], Value], default: str) -> dict[int, Value | None]:
        """By row; None for a blank. A table can be mended, but an odd tag is passed over with a note."""
        name, flag = getattr(self.options, f"{role}_column"), flag_of(f"{role}_column")
        cells = (
            self.columns.cells(name) if role == "serve" else self.columns.numbers(name, are_costs=role == "deadhead")
        )
        if cells is None:
            raise no_such_column(flag, name, self.columns.names)
        rows = {row: own for own in self.streets for row in own.rows}
        values: dict[int, Value | None] = dict.fromkeys(rows)
        for row, street in rows.items():
            try:
                if cells[row]:
                    values[row] = parse(cells[row], street.place)
                elif street.required and row == street.row:
                    self.remarks.add([f"have no {brief(name)}, and so {default}"], street.place, street.name)
            except InputError:
                if not self.columns.are_tags or role != "passes":
                    raise
                remark = f"have {name}={brief(cells[row], 30)}, which is not understood, and so {default}"
                self.remarks.add([remark], street.place, street.name)
        if not any(cells[row] for row in rows):
            raise InputError(f"{flag}: {brief(name)} is blank for every street")
        return values

    def _shared(self, amounts: dict[int, Amount | None], *, of_twin: bool = False) -> list[Amount | None]:
        """For each street, its share by length of the amount of its row."""
        rows = [own.twin_row if of_twin and own.twin_row is not None else own.row for own in self.streets]
        found = [amounts[row] for row in rows]
        pieces = defaultdict(list)
        for position, row in enumerate(rows):
            pieces[row].append(position)
        for row, positions in pieces.items():
            if len(positions) > 1 and amounts[row]:
                lengths = [length_of(self.streets[i].shape, geographic=self.geometry.geographic) for i in positions]
                for position, share in zip(positions, shares_of(amounts[row], lengths, "")):
                    found[position] = Decimal(share)
        return found

    def deadheads(self) -> list[tuple[object, ...]]:
        given = self._values(
            "deadhead", lambda cell, at: as_amount(cell, at, "deadhead cost"), "cost the same unserved"
        )
        found: list[tuple[object, ...]] = []
        for street, there, back in zip(self.streets, self._shared(given), self._shared(given, of_twin=True)):
            costs = street.cost if there is None else there, street.back_cost if back is None else back
            found.append(costs[: 1 if street.back_cost is None else 2])
        return found

    def passes(self) -> list[int | None]:
        """Where ways were merged or halves paired, the greatest number counts."""

        def count(cell: str, place: str) -> int:
            return max(as_count(own, place, "number of passes", 0, MAX_PASSES) for own in merged_values(cell))

        given = self._values("passes", count, "need one pass")
        halves = ([given[row] for row in own.rows] for own in self.streets)
        return [max(1 if own is None else own for own in counts) for counts in halves]

    def directions(self) -> list[str | None]:
        """A row says forward or backward of its own line, which a one-way street or a twin may run against."""
        given = self._values("serve", lambda cell, at: as_direction(cell, at, is_arc=False), "may be served either way")
        found: list[str | None] = []
        for street in self.streets:
            own = given[street.row] or "either"
            wanted = {_OPPOSITE.get(own, own) if street.is_reversed else own}
            if street.twin_row is not None and (twin := given[street.twin_row]):
                wanted.add(_OPPOSITE.get(twin, twin))
            wanted.discard("either")
            found.append("both" if len(wanted) > 1 else next(iter(wanted), None))
        return found

    def demands(self) -> list[Amount | None]:
        given = self._values("demand", lambda cell, at: as_amount(cell, at, "demand"), "take up no load")
        for street in self.streets:
            if street.twin_row is not None and (given[street.row] or 0) != (given[street.twin_row] or 0):
                raise InputError(
                    f"{street.place}: the two halves of this street differ in their demand; give both the whole "
                    "street's, or keep them apart with --two-way"
                )
        return self._shared(given)
