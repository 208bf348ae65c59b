"""A rule that leaves one part to be found.

What the part must do is worked out here, and that is not trusted: the finished rule is proved as any other is, and
the part is least among the gadgets that do what is stated.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from certify.evidence.oracle import Oracle, Undecided, consulting
from certify.gadgets.general import problem_named
from certify.gadgets.pieces import LOCAL_PROBLEMS, WEIGHTED_VERTICES, Data, renamed, unused_name, vertices_in
from certify.gadgets.states import State
from certify.rules.argument import Argument
from certify.rules.rule import Rule
from certify.rules.tables import Row, Tables
from certify.synthesis.search.relations import relation_of
from certify.synthesis.wanted import MAX_STATES, Wanted
from reductions.errors import InputError, TooLargeError

_TITLES = ("variable", "clause", "vertex", "edge")


def is_rule(document: Mapping[str, Any]) -> bool:
    return "target" in document or ("problem" not in document and "source" in document)


class OpenRule:
    """The part that is to be found has `search` in place of its data."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        titles = [title for title, own in document.items() if isinstance(own, Mapping) and "search" in own]
        if len(titles) != 1 or titles[0] not in _TITLES:
            raise InputError(
                'exactly one part must have search = { minimize = "inner" } in place of its data; it cannot be [shared]'
            )
        self.title = titles[0]
        part = dict(document[self.title])
        self.search = part.pop("search")
        self.rule = rule = Rule(**{**document, self.title: part})
        if rule.target not in LOCAL_PROBLEMS:
            raise InputError(f"target: parts can be found for {', '.join(LOCAL_PROBLEMS)}, not for {rule.target}")
        if rule.source.is_weighted:
            raise InputError(
                f"source: {rule.source.problem} has an objective; ask for the part as a gadget with a claim of value"
            )
        self.keys = [key for key in (*problem_named(rule.target).keys, "vertices") if key != "colors"]
        for key in (key for key in self.keys if part.get(key)):
            raise InputError(f"{self.title}.{key}: the search chooses the data of this part, so leave it out")
        if not isinstance(self.search, Mapping):
            raise InputError(f"{self.title}.search: expected a table")
        if "ignore" in self.search:
            raise InputError(f"{self.title}.search.ignore: the other parts decide which states matter, so leave it out")

    def document(self) -> Data:
        """Without the limits of the search, which the wanted gadget has."""
        document = self.rule.document()
        kept = {key: own for key, own in document[self.title].items() if key not in self.keys}
        return document | {self.title: kept | {"search": {}}}

    @property
    def ports(self) -> list[str]:
        if self.title == self.rule.constraint.title:
            return self.rule.ports
        return [name for name in self.rule.interface if name not in self.rule.shared.own]

    def require_fit(self, wanted: Wanted) -> None:
        lacking = self.rule.target, self.ports, self.rule.fixed, self.rule.values
        if (wanted.problem, wanted.ports, wanted.fixed, wanted.values) != lacking or wanted.targets:
            raise InputError("the gadget that is wanted is not the part that the rule lacks")

    def finished(self, wanted: Wanted, data: Data) -> Data:
        """The rule with the gadget as its part."""
        rule, document = self.rule, self.rule.document()
        own = {key: data[key] for key in self.keys if key in data and key != "vertices"}
        used = {*rule.shared.own, *vertices_in(own), *wanted.named}
        clashes = {name: unused_name(name, used) for name in rule.shared.own if name not in rule.fixed}
        own = renamed(own, lambda name: clashes.get(name, name))
        if isinstance(own.get("weights"), dict):  # those of other parts are weighed there
            borrowed = [*rule.fixed, *(rule.ports if self.title == rule.constraint.title else ())]
            own["weights"] = {name: weight for name, weight in own["weights"].items() if name not in borrowed}
        kept = {key: value for key, value in document[self.title].items() if key not in self.keys}
        return document | {self.title: kept | own}

    def wanted_document(self) -> Data:
        rule = self.rule
        try:
            with consulting(Oracle()):
                argument = Argument(Tables(rule))
        except Undecided as error:
            raise InputError(f"the other parts cannot be tabulated: {error}") from None
        if not argument.shared_rows:
            raise InputError("shared: it has no solution")
        shared = min(argument.shared_rows, key=lambda row: row.cost)
        is_constraint, ports = self.title == rule.constraint.title, self.ports
        if len(rule.values) ** len(ports) > MAX_STATES:
            raise TooLargeError(f"{self.title}: its ports have more than {MAX_STATES:,} states")
        good, bad = (_for_constraint if is_constraint else _for_variable)(argument, shared, ports)
        states = list(product(rule.values, repeat=len(ports)))
        search = dict(self.search)
        if ignored := [state for state in states if state not in good and state not in bad]:
            search["ignore"] = relation_of(ports, rule.values, ignored)
        borrows_weights = rule.target in WEIGHTED_VERTICES and is_constraint
        if borrows_weights and search.setdefault("weigh_ports", False) is not False:
            raise InputError(f"{self.title}.search.weigh_ports: the ports are weighed in another part")
        claim: Data = {"relation": relation_of(ports, rule.values, good, ignored)}
        claim |= {"gap": str(rule.gap)} if rule.gap and is_constraint else {}
        return {
            "problem": rule.target,
            "ports": ports,
            **rule.settings,
            "fixed": rule.fixed,
            "claim": claim,
            "search": search,
        }


def _seen(argument: Argument, rows: Iterable[tuple[Row, int]]) -> dict[State, set[bool]]:
    """Each state in which variables with these rows and values put a constraint, and whether they then satisfy it."""
    source, found = argument.source, dict[State, set[bool]]()
    sights = {(argument.tables.face(row, sign), own if sign else 1 - own) for row, own in rows for sign in source.signs}
    for chosen in product(sorted(sights), repeat=source.width):
        state = tuple(value for face, _ in chosen for value in face)
        found.setdefault(state, set()).add(argument.source_cost(tuple(own for _, own in chosen)) is not None)
    return found


def _with_values(argument: Argument, shared: Row, rows: Iterable[Row]) -> list[tuple[Row, int]]:
    return [(row, argument.meaning(shared.state, row.state)) for row in rows]


def _choices(argument: Argument, rows: Sequence[tuple[Row, int]]) -> Iterable[tuple[tuple[Row, int], ...]]:
    """One row for each value."""
    return product(*([own for own in rows if own[1] == value] for value in argument.source.values))


def _for_constraint(argument: Argument, shared: Row, _: list[str]) -> tuple[list[State], list[State]]:
    best = (row for row in argument.tables.variable.given(shared.state) if row.cost == argument.threshold.variable)
    rows = _with_values(argument, shared, best)
    bad = [state for state, outcomes in _seen(argument, rows).items() if False in outcomes]
    for chosen in _choices(argument, rows):
        good = [state for state, outcomes in _seen(argument, chosen).items() if True in outcomes]
        if set(good).isdisjoint(bad):
            return good, bad
    raise InputError(f"no {argument.rule.constraint.title} part can tell the values apart from what its ports see")


def _for_variable(argument: Argument, shared: Row, ports: list[str]) -> tuple[list[State], list[State]]:
    """One state for each value that serves the constraints. Others are tolerated while they cannot fool one."""
    table, states = argument.tables.constraint_rows(shared), list(product(argument.rule.values, repeat=len(ports)))
    at_best = {state for state, row in table.items() if row.cost == argument.threshold.constraint}
    rows = _with_values(
        argument, shared, (Row(shared.state | dict(zip(ports, own)), Fraction(0), {}, None) for own in states)
    )

    def is_sound(allowed: Sequence[tuple[Row, int]]) -> bool:
        return not any(False in outcomes and state in at_best for state, outcomes in _seen(argument, allowed).items())

    for chosen in _choices(argument, rows):
        if is_sound(chosen) and all(state in at_best for state, own in _seen(argument, chosen).items() if True in own):
            allowed = list(chosen)
            for row in rows:
                allowed += [row] * is_sound([*allowed, row])
            return [own for own, row in zip(states, rows) if row in chosen], [
                own for own, row in zip(states, rows) if row not in allowed
            ]
    raise InputError(
        f"no {argument.rule.variable.title} part can serve the {argument.rule.constraint.title} part as it is"
    )
