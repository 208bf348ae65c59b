"""Whether two gadgets for any problem can take each other's place."""

import operator
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from certify.evidence.outcome import Outcome
from certify.gadgets.faults import enough_points, table_degree, value_term
from certify.gadgets.general import Gadget
from certify.gadgets.searches import parameters_where
from certify.gadgets.states import Entry, State, best_option, tabulate, value_of
from certify.gadgets.tables import otherwise, spelled_value, state_picture
from certify.gadgets.vanishing import vanishing_points
from certify.gadgets.wording import spelled_label, spelled_ranges
from certify.reports.pictures import Picture
from certify_encodings.affine import Ranges, spelled
from certify_encodings.terms import any_of, equal, negation
from reductions.errors import InputError
from reductions.problems.network import Label, added

Key = tuple[Label, ...]
"""The values of the ports. One that names a port has that port's name in the first gadget."""


class _Side:
    """A gadget's table, in which a state has the best value among those that can stand in for it."""

    def __init__(self, gadget: Gadget, first_ports: list[str]) -> None:
        self.gadget, self.table = gadget, tabulate(gadget, count=False)
        ports = list(gadget.network.ports.values())
        is_pairing = all(set(port.values) == {None, *gadget.ports} - {name} for name, port in zip(gadget.ports, ports))
        renamed: dict[Label, Label] = dict(zip(gadget.ports, first_ports)) if is_pairing else {}
        self.states: dict[Key, State] = {}
        for state in self.table.entries:
            values = (port.values[position] for port, position in zip(ports, state))
            self.states[tuple(renamed.get(value, value) for value in values)] = state

    def entry(self, key: Key) -> Entry | None:
        stand_in = self.gadget.problem.stand_in
        if stand_in is None:
            return self.table.entries[self.states[key]] if key in self.states else None
        fits = operator.le if stand_in == "lower" else operator.ge
        able = (state for own, state in self.states.items() if all(map(fits, own, key)))  # type: ignore[arg-type]
        options = {spelled(option.value): option for state in able for option in self.table.entries[state].options}
        if not options:
            return None
        entry = Entry(list(options.values()))
        return entry if self.gadget.ranges.limits else Entry([best_option(self.gadget, entry, {})])


class _Row(NamedTuple):
    key: Key
    first: Entry | None
    second: Entry | None


def compare_tables(first: Gadget, second: Gadget) -> Outcome:
    """It is enough to compare the states that one of them has: any other takes its value from one of these."""
    ranges = first.ranges.joined(second.ranges)
    _require_comparable(first, second)
    comparison = _Comparison(_Side(first, first.ports), _Side(second, first.ports), ranges)
    return comparison.outcome()


def _require_comparable(first: Gadget, second: Gadget) -> None:
    if len(first.ports) != len(second.ports):
        raise InputError("the gadgets have different numbers of ports")
    a, b = first.problem, second.problem
    if (a.objective, a.stand_in) != (b.objective, b.stand_in) or (a.stand_in and a.name != b.name):
        raise InputError(
            f"a gadget for {a.name} cannot take the place of one for {b.name}: their values mean other things"
        )


class _Comparison:
    def __init__(self, first: _Side, second: _Side, ranges: Ranges) -> None:
        self.sides, self.ranges = (first, second), ranges
        self.is_sum = first.gadget.problem.objective == "sum"
        self.doubt = first.table.doubt or second.table.doubt
        keys = [] if self.doubt else list(first.states | second.states)
        self.rows = [_Row(key, first.entry(key), second.entry(key)) for key in keys]

    def outcome(self) -> Outcome:
        if self.doubt:
            return Outcome(details={"verdict": "unknown", "scope": self.doubt})
        first = self.sides[0]
        scope = "every state of the ports" + spelled_ranges(self.ranges)
        if first.gadget.problem.stand_in:
            scope += "; each has the best value of the states that can stand in for it"
        details = {
            "verdict": "proved",
            "scope": scope,
            "states": [self._data(row) for row in self.rows],
            "otherwise": None if first.gadget.problem.stand_in else otherwise(first.gadget, first.table),
        }
        for parameters in self._telling_values():
            if found := self._difference_at(parameters):
                return self._refutation(details, parameters, *found)
        return Outcome(details=details | {"difference": self._difference()})

    def _named(self, row: _Row) -> dict[str, Label]:
        return dict(zip(self.sides[0].gadget.ports, row.key))

    def _data(self, row: _Row) -> dict[str, Any]:
        missing = "0" if self.is_sum else "impossible"
        a, b = (spelled_value(side.gadget, entry) if entry else missing for side, entry in zip(self.sides, row[1:]))
        return {"ports": self._named(row), "value": a, "other_value": b}

    def _values(self, row: _Row, parameters: Mapping[str, int]) -> list[Fraction | None]:
        missing = Fraction(0) if self.is_sum else None
        return [
            value_of(side.gadget, entry, parameters) if entry else missing for side, entry in zip(self.sides, row[1:])
        ]

    def _telling_values(self) -> Iterator[Mapping[str, int]]:
        yield self.ranges.lowest
        if self.is_sum:
            yield from enough_points(self.ranges, sum(table_degree(side.gadget, side.table) for side in self.sides))
            # The sums are in proportion, but the factor may still be 0 somewhere.
            sums = [[entry.options[0].value for entry in side.table.entries.values()] for side in self.sides]
            yield from vanishing_points(sums[0], sums[1], self.ranges) if all(sums) else ()
        elif self.ranges.limits:
            first, second = (side.gadget for side in self.sides)
            gaps = [value_term(second, b) - value_term(first, a) for _, a, b in self.rows if a and b]
            differs = any_of(*(negation(equal(gap, gaps[0])) for gap in dict.fromkeys(gaps) if gap != gaps[0]))
            if found := parameters_where("comparison", differs, self.ranges):
                yield found
                raise RuntimeError("the gadgets differ for these values, yet no state shows it")

    def _difference_at(self, parameters: Mapping[str, int]) -> tuple[_Row, _Row | None] | None:
        """A row that does not fit, and the one that it was held against. Sums may differ by a factor, but not by 0."""
        base: tuple[_Row, Fraction, Fraction] | None = None
        for row in self.rows:
            a, b = self._values(row, parameters)
            if a is None or b is None or (self.is_sum and bool(a) != bool(b)):
                return row, None
            if base is None:
                base = (row, a, b) if a or b or not self.is_sum else None
            elif (a * base[2] != b * base[1]) if self.is_sum else (b - a != base[2] - base[1]):
                return row, base[0]
        return None

    def _difference(self) -> str:
        pairs = [(a, b) for _, a, b in self.rows if a and b]
        if not pairs:
            return "0"
        a, b = min(pairs, key=lambda pair: len(pair[0].options) + len(pair[1].options))
        texts = spelled_value(self.sides[0].gadget, a), spelled_value(self.sides[1].gadget, b)
        if texts[0] == texts[1]:
            return "0"
        if self.is_sum:
            is_plain = not any(a.options[0].value) and not any(b.options[0].value)
            factor = Fraction(texts[1]) / Fraction(texts[0]) if is_plain else f"({texts[1]}) / ({texts[0]})"
            return f"a factor of {factor}"
        if len(a.options) == len(b.options) == 1:
            return spelled(added(b.options[0].value, {name: -part for name, part in a.options[0].value.items()}))
        return f"{texts[1]} - ({texts[0]})"

    def _told(self, row: _Row, parameters: Mapping[str, int]) -> str:
        has_values = self.sides[0].gadget.problem.objective is not None
        a, b = (
            "is impossible" if value is None else f"has the value {value}" if has_values else "is possible"
            for value in self._values(row, parameters)
        )
        state = ", ".join(f"{name} = {spelled_label(value)}" for name, value in self._named(row).items())
        return f"({state}) {a} in the first gadget and {b} in the second"

    def _refutation(
        self, details: dict[str, Any], parameters: Mapping[str, int], row: _Row, base: _Row | None
    ) -> Outcome:
        given = ", ".join(f"{name} = {value}" for name, value in parameters.items())
        text = f"{f'With {given}, the' if given else 'The'} state {self._told(row, parameters)}"
        text += f", while {self._told(base, parameters)}." if base else "."
        values = [None if value is None else str(value) for value in self._values(row, parameters)]
        counterexample = {"text": text, "parameters": dict(parameters), "ports": self._named(row), "values": values}
        pictures = [
            _picture(side, f"{which} gadget. {text}", entry, parameters)
            for which, side, entry in zip(("First", "Second"), self.sides, row[1:])
        ]
        refuted = details | {"verdict": "refuted", "counterexample": counterexample}
        return Outcome(failure=text, details=refuted, pictures=pictures)


def _picture(side: _Side, caption: str, entry: Entry | None, parameters: Mapping[str, int]) -> Picture:
    if entry is None:
        return state_picture(side.gadget, caption)
    solution = best_option(side.gadget, entry, parameters).solution
    return state_picture(side.gadget, caption, side.gadget.network.state_of(solution), solution)
