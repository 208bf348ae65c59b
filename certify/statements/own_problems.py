"""Problems that users write in Python. A folder holds the network as plain data, so a check needs no code."""

from collections.abc import Iterator, Mapping
from typing import Any

from certify.statements.claim import Statement
from reductions.errors import InputError, brief
from reductions.problems.network import Line, Literal, Network, Node, Weight, added
from reductions.problems.problem import SETTINGS, Data, Problem
from reductions.values import as_integer, as_list


def network_data(problem: Problem, network: Network) -> dict[str, Any]:
    def weight_text(weight: Weight) -> str:
        return " + ".join(f"({amount})" + f" * {name}" * bool(name) for name, amount in weight.items()) or "0"

    return {
        "written_as": problem.name or type(problem).__name__,
        **{setting: getattr(problem, setting) for setting in SETTINGS},
        "variables": [
            [name, [int(value) if isinstance(value, bool) else value for value in values], is_helper]
            for _, name, values, is_helper in network.variables
        ],
        "constraints": network.constraints,
        "weights": [[literal, weight_text(weight)] for literal, weight in network.weights],
        "constant": weight_text(network.constant),
        "ports": {name: variable.number for name, variable in network.ports.items()},
        "nodes": network.nodes,
        "lines": network.lines,
    }


class StoredNetwork(Problem):
    """The variables, constraints and weights are listed as they are."""

    name = "network"
    keys = ("network",)

    def build(self, data: Data, network: Network) -> None:
        try:
            self._fill(data.table["network"], data, network)
        except (TypeError, KeyError, AttributeError, ValueError) as error:
            raise InputError(f"network: it is malformed ({error!s:.100})") from None

    def _fill(self, stored: Any, data: Data, network: Network) -> None:
        for setting, choices in SETTINGS.items():
            setattr(self, setting, _one_of(stored[setting], choices))
        for name, values, is_helper in stored["variables"]:
            labels = [own if own is None or type(own) is str else as_integer(own, "a value") for own in values]
            network.unnamed(str(name), labels, is_helper=_one_of(is_helper, (True, False)))
        numbers = range(len(network.variables))

        def variable(number: object) -> int:
            return int(_one_of(as_integer(number, "a variable"), numbers))

        def literal(number: object, position: object, is_positive: object) -> Literal:
            positions = range(len(network.variables[variable(number)].values))
            return Literal(variable(number), _one_of(as_integer(position, "a value"), positions), bool(is_positive))

        for terms, bound in stored["constraints"]:
            pairs = [(as_integer(coefficient, "a coefficient"), literal(*own)) for coefficient, own in terms]
            network.require_sum(pairs, as_integer(bound, "a bound"))
        network.weights = [(literal(*own), data.weight(text, "a weight")) for own, text in stored["weights"]]
        network.constant = data.weight(stored["constant"], "the constant")
        network.ports = {data.name(own, "ports"): network.variables[variable(n)] for own, n in stored["ports"].items()}
        for name, (number, is_box, label) in stored["nodes"].items():
            network.nodes[name] = Node(None if number is None else variable(number), bool(is_box), str(label))
        for tail, head, number, label, *marks in stored["lines"]:
            drawn_by = None if number is None else variable(number)
            network.lines.append(Line(str(tail), str(head), drawn_by, str(label), *map(bool, marks)))


def _one_of(value: Any, choices: Any) -> Any:
    if value not in choices:
        raise InputError(f"{brief(value)} is out of range")
    return value


def require_meaningful(problem: Problem, network: Network) -> None:
    for setting, choices in SETTINGS.items():
        if (given := getattr(problem, setting)) not in choices:
            raise InputError(f"{setting}: expected one of {', '.join(map(repr, choices))}, not {brief(given)}")
    if problem.objective is None and (network.weights or network.constant):
        raise InputError("the problem has weights, so its objective must be 'max', 'min' or 'sum'")
    if problem.stand_in and problem.objective == "sum":
        raise InputError("stand_in: a state takes the best value of those that stand in for it, and sums have no best")
    for name, port in network.ports.items() if problem.stand_in else ():
        if not all(isinstance(value, int) for value in port.values):
            raise InputError(f"stand_in: the port {brief(name)} can be a word or null, and these have no order")


def draw_constraints(network: Network) -> None:
    """A line between two named variables that a constraint reads, or a box for more."""
    names = {variable.number: name for name, variable in network.named.items()}
    network.nodes = {name: Node(number) for number, name in names.items()} | network.nodes
    scopes = (sorted({literal.variable for _, literal in terms} & names.keys()) for terms, _ in network.constraints)
    for i, scope in enumerate(dict.fromkeys(tuple(scope) for scope in scopes if len(scope) > 1), 1):
        hub, *others = [names[number] for number in scope]
        if len(others) > 1:
            hub, others = network.add_box(f"C{i}"), [hub, *others]
        network.lines += [Line(hub, other) for other in others]


def is_drawn_in_full(network: Network) -> bool:
    """Whether `draw_constraints` shows all that ties the variables and ports together.

    Helpers cannot just be drawn too: the graph would depend on how a constraint happens to be encoded.
    """
    named = {variable.number for variable in network.named.values()}
    scopes = ({literal.variable for _, literal in terms} for terms, _ in network.constraints)
    return all(len(scope) < 2 or scope <= named for scope in scopes) and all(
        network.named.get(name) == port for name, port in network.ports.items()
    )


def require_graph_as_given(
    network: Network, statement: Statement, move: str | None, data: Mapping[str, Any], *, has_own_lines: bool
) -> None:
    """Tokens slide along the lines, and positions are held against them. Whoever gives edges means those."""
    uses = {
        "claim.unit_disk": statement.unit_disk,
        "claim.planar": statement.is_planar_as_drawn,
        "reconfiguration.move": move == "slide",
    }
    if (place := next((key for key, is_used in uses.items() if is_used), None)) is None:
        return
    for name in map(str, as_list(data.get("vertices", []), "vertices")):
        if name in network.named and name not in network.nodes:
            raise InputError(f"{place}: the graph lacks the vertex {brief(name)}; add it to network.nodes in build")
    if has_own_lines or not data.keys() & {"edges", "arcs"} or any(node.is_box for node in network.nodes.values()):
        return
    if isinstance(data.get("edges"), Iterator):  # `build` has used it up
        raise InputError(f"{place}: give the edges as a list, or set network.lines in build")
    given = {frozenset(map(str, as_list(edge, "edges")[:2])) for edge in as_list(data.get("edges", []), "edges")}
    if "arcs" in data or given != {frozenset(line[:2]) for line in network.lines}:
        raise InputError(
            f"{place}: the graph of this problem's constraints is not that of its "
            f"{'arcs' if 'arcs' in data else 'edges'}; set network.lines in build, to say which is meant"
        )


def make_constants_factors(network: Network) -> None:
    """In a sum of products, a weight that always counts is one more factor."""
    if network.constant != added(*network.constants):
        raise InputError("constant: it has no meaning in a sum of products; give a factor with weigh")
    if network.constants:
        always = network.helper([1]).true
        network.weights += [(always, weight) for weight in network.constants]
        network.constant, network.constants = {}, []
