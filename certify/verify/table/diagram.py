"""The states that a relation allows, as a decision diagram. Stored certificates refer to the order of its nodes."""

from collections.abc import Iterator

from certify.statements.claim import Statement
from certify.verify.evidence import Undecided
from certify_encodings.linear import LinearSystem, row_of
from certify_encodings.network_system import NetworkSystem
from reductions.expressions.folding import folded
from reductions.expressions.intervals import span_of
from reductions.expressions.terms import Term, Value, constant, evaluate, total
from reductions.problems.network import Literal

_MOST_NODES = 150_000
Node = tuple[int | None, ...]
"""For each value of a port, the node of the next layer; or None if the relation can then hold no more."""


class Diagram:
    """Layer i reads the port `order[i]`. The allowed states are the paths from node 0 through all layers."""

    def __init__(self, statement: Statement, relation: Term) -> None:
        domains, self.ports = statement.vocabulary.domains(), list(statement.ports.values())
        keys = list(dict.fromkeys([*_names_in_order(relation), *domains]))  # so `a == b and c == d` stays narrow
        self.order = [statement.vocabulary.keys.index(key) for key in keys]
        spans = {key: (min(values), max(values)) for key, values in domains.items()}
        layers, remainders, size = list[list[Node]](), [relation], 0
        for key in keys:
            following: dict[Term, int] = {}
            layers.append([])
            for remainder in remainders:
                rests = (_gathered(folded(remainder, {key: value})) for value in domains[key])
                kept = (following.setdefault(own, len(following)) if span_of(own, spans)[1] else None for own in rests)
                layers[-1].append(tuple(kept))
                if size + len(following) > _MOST_NODES:
                    raise Undecided("the relation is too intricate for a proof without the table")
            remainders, size = list(following), size + len(following)
        self.layers, self.count = _reduced(layers, [bool(evaluate(own, {})) for own in remainders])

    def states(self) -> Iterator[bytes]:
        """Each has the position of a value for each layer."""
        waiting = [(0, b"")] * bool(self.count)
        while waiting:
            node, path = waiting.pop()
            if len(path) == len(self.layers):
                yield path
                continue
            for position, child in enumerate(self.layers[len(path)][node]):
                if child is not None:
                    waiting.append((child, path + position.to_bytes()))

    def outside(self, encoded: NetworkSystem, system: LinearSystem) -> LinearSystem:
        """Its points are those of the system whose state is not allowed. A new column is 1 if its node is reached."""
        system = system.copy()
        if not self.count:
            return system
        widths = [*map(len, self.layers), 1]
        reached = [[system.variable(f"x{len(system.upper)}", 1) for _ in range(width)] for width in widths]
        system.rows += [row_of([(reached[0][0], 1)], 1), row_of([(reached[-1][0], -1)], 0)]
        for port, layer, here, below in zip(self.order, self.layers, reached, reached[1:]):
            for node, column in zip(layer, here):
                for position, child in ((i, own) for i, own in enumerate(node) if own is not None):
                    other = encoded.row([(1, ~Literal(self.ports[port].number, position))], 1)
                    terms = [*zip(other.variables, other.coefficients), (column, -1), (below[child], 1)]
                    system.rows.append(row_of(terms, other.bound - 1))
        return system


def _reduced(layers: list[list[Node]], holds: list[bool]) -> tuple[list[list[Node]], int]:
    """With equal nodes merged and dead ends removed; and the number of paths."""
    numbers, counts = [0 if own else None for own in holds], [1]
    for i in reversed(range(len(layers))):
        distinct: dict[Node, int] = {}
        nodes = (tuple(None if child is None else numbers[child] for child in node) for node in layers[i])
        numbers = [None if set(node) == {None} else distinct.setdefault(node, len(distinct)) for node in nodes]
        layers[i] = list(distinct)
        counts = [sum(counts[child] for child in node if child is not None) for node in distinct]
    return layers, 0 if numbers[0] is None else counts[0]


def _names_in_order(term: Value) -> Iterator[str]:
    if isinstance(term, Term):
        yield from [term.head] * (term.arguments is None)
        for part in term.arguments or ():
            yield from _names_in_order(part)


def _gathered(term: Term) -> Term:
    """With the numbers in each sum added up, so that partial states with the same total share a node."""
    if not term.arguments:
        return term
    parts = [_gathered(own) if isinstance(own, Term) else own for own in term.arguments]
    if term.head != "+":
        return Term(term.head, tuple(parts))
    number, others = 0, list[Value]()
    for part in parts:
        for own in part.arguments or () if isinstance(part, Term) and part.head == "+" else [part]:
            if isinstance(own, int) or own.head == "/":
                number += evaluate(own, {})
            else:
                others.append(own)
    return total([*others, constant(number)])
