"""The `[reconfiguration]` of a gadget: how one solution turns into another."""

from collections.abc import Mapping
from numbers import Integral

from certify.statements.keys import Table, table_of
from reductions.errors import InputError, brief, listing, suggestion, within
from reductions.problems.network import Label, Network, Solution, Variable
from reductions.problems.problem import as_name
from reductions.values import as_integer, as_list, primed

MOVES = ("change", "slide", "jump")
Configuration = tuple[int, ...]
"""A solution without its helpers: for each other variable, the position of its value."""


class Reconfiguration:
    """Attributes:
    move: one of `MOVES`.
    variables: those that a move can change, by the names that they have in a solution.
    tokens: how many of them are 1. It is None for `change`.
    start: it has the right number of tokens, but only the verifier finds out whether it is a solution.
    """

    def __init__(self, table: object, network: Network, fixed: Mapping[str, Label]) -> None:
        given = table_of(table, ("move", "tokens", "start"), "reconfiguration")
        if (move := given.get("move")) not in MOVES:
            hint = "it is missing" if move is None else f"not {brief(move)}{suggestion(move, MOVES)}"
            raise InputError(f"reconfiguration.move: expected change, slide or jump; {hint}")
        self.move: str = move
        self.variables: dict[str, Variable] = {}
        for variable in (own for own in network.variables if not own.is_helper):
            self.variables[primed(variable.name, self.variables)] = variable
        self._summarized = {name for name, port in network.ports.items() if port.is_helper}
        if move != "change":
            self._require_vertices(network)
        with within("reconfiguration.start"):
            self.start = self._start(given["start"], fixed) if "start" in given else None
        self.tokens = self._tokens(given)

    def _require_vertices(self, network: Network) -> None:
        place, drawn = f"reconfiguration.move: for {self.move}", {node.variable for node in network.nodes.values()}
        for name, variable in self.variables.items():
            if set(variable.values) != {0, 1} or variable.number not in drawn:
                raise InputError(f"{place}, every variable must be a vertex that is 0 or 1, and {brief(name)} is not")
        is_plain = not any(node.is_box for node in network.nodes.values())
        if self.move == "slide" and (not is_plain or any(line.is_directed for line in network.lines)):
            raise InputError(f"{place}, the gadget must be an undirected graph, without clauses or conditions")

    def _start(self, given: object, fixed: Mapping[str, Label]) -> Configuration:
        """A list has the variables that are 1. A table may leave out those that are fixed, and places without token."""
        pairs = (
            given.items()
            if isinstance(given, Mapping)
            else ((name, 1) for name in as_list(given, "the chosen vertices"))
        )
        values: dict[str, Label] = {}
        for written, value in pairs:
            if (name := as_name(written, "a name")) not in self.variables:
                raise InputError(f"{brief(name)} is no variable of the gadget{suggestion(name, self.variables)}")
            if name in values:
                raise InputError(f"{brief(name)} is listed twice")
            if not isinstance(value, Integral | str | None):
                raise InputError(f"{brief(name)} must be an integer or a word, not {brief(value)}")
            if name in self._summarized and value not in (own := self.variables[name].values):
                raise InputError(
                    f"{brief(name)} needs its own value here, one of {list(own)}, and not that of its port"
                )
            values[name] = int(value) if isinstance(value, Integral) else value
        values = {**fixed, **values} if isinstance(given, Mapping) else values
        missing = [brief(name) for name in self.variables if name not in values]
        if isinstance(given, Mapping) and self.move == "change" and missing:
            raise InputError(f"there is no value for {listing(missing, 5)}")
        if not isinstance(given, Mapping) and any(set(own.values) != {0, 1} for own in self.variables.values()):
            raise InputError("a list is for variables that are 0 or 1; give a table, such as { a = 2 }")
        return tuple(variable.takes(values.get(name, 0)).position for name, variable in self.variables.items())

    def _tokens(self, given: Table) -> int | None:
        place = "reconfiguration.tokens"
        if self.move == "change":
            if "tokens" in given:
                raise InputError(f"{place}: it goes with slide and jump, since a change would alter their number")
            return None
        placed = None if self.start is None else len(self.chosen(self.start))
        if "tokens" not in given and placed is None:
            raise InputError(f"{place} is missing: say how many vertices are chosen")
        if not 0 <= (tokens := as_integer(given.get("tokens", placed), place)) <= len(self.variables):
            raise InputError(f"{place}: expected a number from 0 to {len(self.variables)}, not {tokens}")
        if placed not in (None, tokens):
            raise InputError(f"{place}: it is {tokens}, but start has {placed}")
        return tokens

    def configuration(self, solution: Solution) -> Configuration:
        return tuple(solution[variable.number] for variable in self.variables.values())

    def chosen(self, configuration: Configuration) -> list[str]:
        return [name for (name, own), at in zip(self.variables.items(), configuration) if own.values[at] == 1]

    def document(self) -> Table:
        keys: dict[str, object] = {"move": self.move} | ({} if self.tokens is None else {"tokens": self.tokens})
        if self.start is None:
            return keys
        values = {name: own.values[at] for (name, own), at in zip(self.variables.items(), self.start)}
        return keys | {"start": values if self.tokens is None else self.chosen(self.start)}
