"""A gadget for any problem. The arguments are the keys of its file."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from typing import Any

from certify.gadgets.conditions import Constraints
from certify.gadgets.formulas import as_fraction, parse_weight
from certify.gadgets.keys import Table, parameter_table, ranges_of, table_of
from certify.gadgets.pictures import gadget_picture
from certify.gadgets.sources import data_from, plain_name
from certify.gadgets.statement import Statement
from certify.gadgets.stored_network import StoredNetwork, network_data
from certify.readers.graph6 import parse_graph6
from certify.reports.svg import svg
from reductions.errors import InputError, TooLargeError, brief, suggestion, within
from reductions.problems.catalogue import CATALOGUE
from reductions.problems.network import Line, Network, Node
from reductions.problems.problem import Data, Problem, as_name
from reductions.values import as_list

MAX_PORTS = 64
PROBLEMS = {problem.name: problem for problem in CATALOGUE} | {Constraints.name: Constraints}
SHARED_KEYS = ("ports", "fixed", "vertices", "parameters", "claim", "source", "graph6")


class Gadget:
    """A piece of an instance, whose ports are all that the rest of the instance sees.

    `problem` is a name from `certify gadget --list`, or your own subclass of `Problem`. Its data comes as further
    keywords, or from `source`: a networkx graph, a `Cnf`, a dimod model, or the path of a DIMACS or graph6 file.

    >>> from certify.gadgets import check_gadget
    >>> diamond = [("x", "a"), ("x", "b"), ("a", "b"), ("a", "y"), ("b", "y")]
    >>> check_gadget(Gadget("coloring", ["x", "y"], colors=3, edges=diamond, claim={"relation": "x == y"})).verdict
    'proved'

    Raises:
        InputError: a key is unknown or malformed; the message names it.
    """

    def __init__(
        self,
        problem: str | type[Problem],
        ports: Iterable[object] = (),
        *,
        claim: Table | None = None,
        fixed: Mapping[Any, object] | None = None,
        parameters: Table | None = None,
        source: object = None,
        **data: object,
    ) -> None:
        kind = problem_named(problem)
        if source is not None:
            ports = map(plain_name, as_list(ports, "ports"))
            fixed = {plain_name(name): value for name, value in fixed.items()} if isinstance(fixed, Mapping) else fixed
        self._data = _gathered(kind, source, data) | ({"fixed": fixed} if fixed else {})
        self.problem, self.ranges, self.network = kind(), ranges_of(parameters), Network()
        self.ports = [as_name(port, "ports") for port in as_list(ports, "ports")]
        if len(self.ports) > MAX_PORTS:
            raise TooLargeError(f"ports: past the limit of {MAX_PORTS}")
        if len(set(self.ports)) < len(self.ports):
            raise InputError("ports: a name is listed twice")
        self._is_own = kind not in (*PROBLEMS.values(), StoredNetwork)
        if not self._is_own:
            self._data = _plain(self._data)
        self.notes = self._build()
        self.statement = Statement(claim, self.problem, self.network, self.ranges)
        self.has_claim = bool(self.statement.said)

    def _build(self) -> list[str]:
        """Fill in the network. Return notes on names that occur nowhere in the data."""
        network, parameters = self.network, list(self.ranges.limits)
        data = Data(self._data, self.ports, parameters, partial(parse_weight, parameters))
        self.problem.build(data, network)
        known = network.named | network.ports
        for name, key in [
            *((port, "ports") for port in self.ports),
            *((name, "fixed") for name in data.mapping("fixed")),
        ]:
            if name not in known:
                raise InputError(f"{key}: {brief(name)} has no value in this problem{suggestion(name, known)}")
        network.ports = {port: known[port] for port in self.ports}
        for name, value in data.mapping("fixed").items():
            with within("fixed"):
                network.require_any([known[name].takes(value)])
        if self.problem.objective is None and (network.weights or network.constant):
            raise InputError("the problem has weights, so its objective must be 'max', 'min' or 'sum'")
        if not network.nodes:
            _draw_constraints(network)
        for name in [*self.ports, *(end for line in network.lines for end in (line.tail, line.head))]:
            network.nodes.setdefault(name, Node(known[name].number if name in known else None))
        strays = [(name, key) for name, key in data.mentions.items() if name not in data.names and not self._is_own]
        where = self.problem.keys[0] if self.problem.keys else "data"
        return [f"{key}: {brief(name)} is not in the {where}{suggestion(name, data.names)}" for name, key in strays]

    def document(self) -> Table:
        """The gadget under the keys of its file."""
        name, data = self.problem.name, self._data
        if self._is_own:
            name, data = (
                StoredNetwork.name,
                {"network": json.loads(json.dumps(network_data(self.problem, self.network)))},
            )
        parameters = parameter_table(self.ranges)
        return {
            "problem": name,
            "ports": self.ports,
            **data,
            "parameters": parameters,
            "claim": _plain(self.statement.said),
        }

    def _repr_svg_(self) -> str:
        return svg(gadget_picture(self.network, self.problem.palette, "The gadget. Its ports are ringed."))

    def __repr__(self) -> str:
        return f"<Gadget for {self.problem.name or type(self.problem).__name__} with the ports {self.ports}>"


def problem_named(problem: object) -> type[Problem]:
    if isinstance(problem, type) and issubclass(problem, Problem):
        return problem
    known = PROBLEMS | {StoredNetwork.name: StoredNetwork}
    if not isinstance(problem, str) or (name := problem.strip().lower()) not in known:
        hint = suggestion(problem, [*PROBLEMS, "mcpp", "pbs"]) or "."
        raise InputError(
            f"problem must be one that 'certify gadget --list' shows, not {brief(problem)}{hint}".rstrip(".")
        )
    return known[name]


def _gathered(problem: type[Problem], source: object, given: dict[str, object]) -> dict[str, object]:
    """The data from the keywords and the source together."""
    if "graph6" in given:
        if source is not None:
            raise InputError("give source or graph6, not both")
        with within("graph6"):
            source = parse_graph6(str(given.pop("graph6")))
    imported = {} if source is None else data_from(source, problem)
    for key in imported.keys() & given.keys():
        raise InputError(f"{key}: the source gives these already")
    data = dict(table_of(imported | given, (*problem.keys, *SHARED_KEYS), "the gadget"))
    if problem.keys and problem.keys[0] not in data:
        raise InputError(f"{problem.keys[0]} is missing")
    return data


def _plain(value: Any, depth: int = 0) -> Any:
    """As JSON has it, with each number that is not whole as an exact fraction in text."""
    if depth > 40:
        raise TooLargeError("the data is nested too deeply")
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return str(as_fraction(value, "a weight"))
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth + 1) for key, item in value.items()}
    return [_plain(item, depth + 1) for item in as_list(value, "the data")]


def _draw_constraints(network: Network) -> None:
    """For a problem that has no graph of its own: a line between two variables that a constraint reads."""
    names = {variable.number: name for name, variable in network.named.items()}
    network.nodes = {name: Node(number) for number, name in names.items()}
    scopes = (sorted({literal.variable for _, literal in terms} & names.keys()) for terms, _ in network.constraints)
    for i, scope in enumerate(dict.fromkeys(tuple(scope) for scope in scopes if len(scope) > 1), 1):
        hub, *others = [names[number] for number in scope]
        if len(others) > 1:
            hub, others = network.add_box(f"C{i}"), [hub, *others]
        network.lines += [Line(hub, other) for other in others]
