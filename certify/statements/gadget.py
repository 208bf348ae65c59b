"""A gadget for any problem. The arguments are the keys of its file."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from importlib import import_module
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from certify.statements.claim import Statement
from certify.statements.keys import Table, as_written, given_keys, parameter_table, ranges_of, table_of
from certify.statements.slips import slips_in
from reductions.errors import InputError, TooLargeError, brief, suggestion, within
from reductions.expressions.weights import parse_weight
from reductions.problems import catalogue
from reductions.problems.network import Label, Network, Node
from reductions.problems.problem import Data, Problem, as_name
from reductions.values import as_fraction, as_list

if TYPE_CHECKING:
    from certify.statements.reconfiguration import Reconfiguration
    from reductions.definitions.problems import Problem as Definition

MAX_PORTS = 64
_OF_USERS = {
    "constraints": ("constraints", "Constraints"),
    "network": ("own_problems", "StoredNetwork"),
    "defined": ("defined_problems", "Defined"),
}
_OF_PLACES_AND_MOVES = ("positions", "labels", "reconfiguration")
Links = Iterable[Sequence[object]]
SHARED_KEYS = ("ports", "fixed", "vertices", "parameters", "claim", "source", "graph6", *_OF_PLACES_AND_MOVES)


class Gadget:
    """A piece of an instance, whose ports are all that the rest of the instance sees.

    `problem` is a name from `certify gadget --list`, your own subclass of `Problem`, or a problem as reductions use
    them, or the path of its file. Its data comes as keywords (`own` has those of your subclass, or `instance`), or
    from `source`: a networkx graph, a `Cnf`, a PySAT `CNF`, a dimod model, or the path of a DIMACS or graph6 file.

    >>> from certify.gadgets import check_gadget
    >>> diamond = [("x", "a"), ("x", "b"), ("a", "b"), ("a", "y"), ("b", "y")]
    >>> check_gadget(Gadget("coloring", ["x", "y"], colors=3, edges=diamond, claim={"relation": "x == y"})).verdict
    'proved'

    Raises:
        InputError: a key is unknown or malformed; the message names it.
    """

    def __init__(
        self,
        problem: "str | type[Problem] | os.PathLike[str] | Definition",
        ports: Iterable[object] = (),
        *,
        claim: Table | None = None,
        fixed: Mapping[Any, object] | None = None,
        parameters: Table | None = None,
        source: object = None,
        edges: Links | None = None,
        arcs: Links | None = None,
        clauses: Links | None = None,
        terms: Links | None = None,
        colors: int | None = None,
        weights: Mapping[Any, object] | Sequence[object] | None = None,
        vertices: Iterable[object] | None = None,
        domains: Mapping[str, int | Iterable[int | str]] | None = None,
        conditions: Iterable[str] | None = None,
        minimize: str | Sequence[str] | None = None,
        maximize: str | Sequence[str] | None = None,
        graph6: str | None = None,
        positions: Mapping[Any, Sequence[object]] | None = None,
        labels: Mapping[Any, str] | None = None,
        reconfiguration: Table | None = None,
        **own: Any,
    ) -> None:
        data = given_keys(locals(), "problem", "ports", "claim", "fixed", "parameters", "source", "own") | own
        kind = problem_named("defined" if is_definition(problem) else problem)
        # A subclass may have such a key for data of its own.
        extras = {key: data.pop(key) for key in _OF_PLACES_AND_MOVES if key in data and key not in kind.keys}
        if has_source := source is not None:
            ports = map(str, as_list(ports, "ports"))
            fixed = {str(name): value for name, value in fixed.items()} if isinstance(fixed, Mapping) else fixed
        if is_definition(problem):
            # That module reads files, and so stands above this one.
            data, source = import_module("certify.statements.problem_files").as_defined(problem, data, source), None
        self._data, self.notes_on_source = _gathered(kind, source, data)
        self._data |= {"fixed": fixed} if fixed else {}
        self.problem, self.ranges, self.network = kind(), ranges_of(parameters), Network()
        self.ports = [as_name(port, "ports") for port in as_list(ports, "ports")]
        if len(self.ports) > MAX_PORTS:
            raise TooLargeError(f"ports: past the limit of {MAX_PORTS}")
        if len(set(self.ports)) < len(self.ports):
            raise InputError("ports: a name is listed twice")
        self._is_own = kind.name not in (*catalogue.names(), *_OF_USERS) or kind is not problem_named(kind.name)
        if not self._is_own:
            self._data = _plain(self._data, keeps_numbers=True)  # as text, 0.5 would pass for a word or a name
        self._has_full_graph, self._has_own_lines, self._fixed = True, True, dict[str, Label]()
        self.notes = self._build()
        self.statement = Statement(claim, self.problem, self.network, self.ranges)
        self.positions: dict[str, tuple[Fraction, Fraction]] = {}
        self.labels: dict[str, str] = {}
        self.reconfiguration: Reconfiguration | None = None
        if extras or self.statement.said.keys() & {"planar", "unit_disk", "connected", "reachable"}:
            from certify.statements.places_and_moves import PlacesAndMoves

            read = PlacesAndMoves(self.problem, self.network, self.statement, has_full_graph=self._has_full_graph)
            self.positions, self.labels, self.reconfiguration = read.of(extras, self._fixed, has_source=has_source)
            if self._is_own:
                from certify.statements.own_problems import require_graph_as_given

                move = self.reconfiguration.move if self.reconfiguration else None
                require_graph_as_given(
                    self.network, self.statement, move, self._data, has_own_lines=self._has_own_lines
                )
        self.notes += self.statement.vocabulary.scope.notes
        self.has_claim = bool(self.statement.said)

    def _build(self) -> list[str]:
        """Fill in the network. Return notes on names that occur nowhere in the data."""
        network, parameters = self.network, list(self.ranges.limits)
        data = Data(self._data, self.ports, parameters, partial(parse_weight, parameters))
        self.problem.build(data, network)
        known = network.named | network.ports
        for name, key in (dict.fromkeys(self.ports, "ports") | dict.fromkeys(data.mapping("fixed"), "fixed")).items():
            if name not in known:
                raise InputError(f"{key}: {brief(name)} has no value in this problem{suggestion(name, known)}")
        network.ports = {port: known[port] for port in self.ports}
        for name, value in data.mapping("fixed").items():
            with within("fixed"):
                if not isinstance(value, Integral | str | None):
                    raise InputError(f"{brief(name)} must be an integer or a word, not {brief(value)}")
                network.require_any([known[name].takes(label := int(value) if isinstance(value, Integral) else value)])
            if not known[name].is_helper:
                self._fixed[known[name].name] = label
        if self._is_own or self.problem.name == "network":
            from certify.statements import own_problems

            own_problems.require_meaningful(self.problem, network)
            if self.problem.objective == "sum":
                own_problems.make_constants_factors(network)
        if self._is_own and not network.lines:
            self._has_full_graph, self._has_own_lines = own_problems.is_drawn_in_full(network), False
            own_problems.draw_constraints(network)
        for name in [*self.ports, *(end for line in network.lines for end in (line.tail, line.head))]:
            network.nodes.setdefault(name, Node(known[name].number if name in known else None))
        strays = [(name, key) for name, key in data.mentions.items() if name not in data.names and not self._is_own]
        where = self.problem.keys[0] if self.problem.keys else "data"
        notes = [f"{key}: {brief(name)} is not in the {where}{suggestion(name, data.names)}" for name, key in strays]
        return notes + data.notes + ([] if self._is_own else slips_in(self._data, data.vertices(), parameters))

    def document(self) -> Table:
        """The gadget under the keys of its file."""
        name, data = self.problem.name, {} if self._is_own else _plain(self._data)
        if self._is_own:
            from certify.statements.own_problems import network_data

            name, data = "network", {"network": json.loads(json.dumps(network_data(self.problem, self.network)))}
        parameters, claim = parameter_table(self.ranges), _plain(self.statement.said)
        positions = {own: list(map(as_written, point)) for own, point in self.positions.items()}
        moves = self.reconfiguration and _plain(self.reconfiguration.document())
        data |= {key: own for key, own in zip(_OF_PLACES_AND_MOVES, (positions, dict(self.labels), moves)) if own}
        return {"problem": name, "ports": self.ports, **data, "parameters": parameters, "claim": claim}

    def _repr_svg_(self) -> str:
        return str(import_module("certify.reports.gadget_pictures").gadget_svg(self))  # only a notebook asks

    def __repr__(self) -> str:
        return f"<Gadget for {self.problem.name or type(self.problem).__name__} with the ports {self.ports}>"


def is_definition(problem: object) -> bool:
    """Whether it is a problem as reductions use them, or the path of its file."""
    is_path = isinstance(problem, os.PathLike) or (isinstance(problem, str) and problem.lower().endswith(".toml"))
    return is_path or any(own.__module__ == "reductions.definitions.problems" for own in type(problem).__mro__)


def problem_named(problem: object) -> type[Problem]:
    if isinstance(problem, type) and issubclass(problem, Problem):
        return problem
    if not isinstance(problem, str) or (name := problem.strip().lower()) not in (*catalogue.names(), *_OF_USERS):
        hint = suggestion(problem, [*catalogue.names(), "constraints", "mcpp", "pbs"])
        raise InputError(f"problem must be one that 'certify gadget --list' shows, not {brief(problem)}{hint}")
    if name not in _OF_USERS:
        return catalogue.listed(name)
    return problem_named(getattr(import_module(f"certify.statements.{_OF_USERS[name][0]}"), _OF_USERS[name][1]))


def problem_among(name: object, fits: Callable[[Any], object], role: str, besides: Sequence[str] = ()) -> Any:
    """The problem of the catalogue with that name, which must fit its role."""
    if (own := str(name).strip().lower()) in catalogue.names() and fits(catalogue.listed(own)):
        return catalogue.listed(own)
    fitting = [other for other in catalogue.names() if fits(catalogue.listed(other))]
    hint = suggestion(own, fitting) if own not in catalogue.names() else ""
    raise InputError(f"{role} can be {', '.join([*fitting, *besides])}, not {brief(name)}{hint}")


def _gathered(problem: type[Problem], source: object, given: dict[str, Any]) -> tuple[dict[str, object], list[str]]:
    """The data from the keywords and the source together, and notes on how the source was read."""
    notes: list[str] = []
    if source is not None or "graph6" in given:
        from certify.statements.sources import with_source  # a check has no use for the readers

        given = with_source(given, source, problem)
        notes = given.pop("notes", [])
    data = dict(table_of(given, (*problem.keys, *SHARED_KEYS), "the gadget"))
    if problem.keys and problem.keys[0] not in data:
        raise InputError(f"{problem.keys[0]} is missing")
    return data, notes


def _plain(value: Any, place: str = "", depth: int = 0, *, keeps_numbers: bool = False) -> Any:
    """As JSON has it, with each number that is no integer as an exact fraction in text, unless it `keeps_numbers`."""
    if depth > 40:
        raise TooLargeError("the data is nested too deeply")
    if value is None or type(value) is int or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        if not keeps_numbers:
            return str(as_fraction(value, place))
        return as_fraction(value, place) if isinstance(value, Decimal) else value
    inner = partial(_plain, depth=depth + 1, keeps_numbers=keeps_numbers)
    if isinstance(value, Mapping):
        return {str(key): inner(item, f"{place}.{key}".lstrip(".")) for key, item in value.items()}
    return [inner(item, f"{place}[{i}]") for i, item in enumerate(as_list(value, place))]
