"""The reconfiguration graph: its vertices are the solutions, and its edges the moves."""

from collections.abc import Iterator
from itertools import product

from certify.statements.reconfiguration import Configuration, Reconfiguration
from reductions.errors import InputError
from reductions.problems.network import Network, Solution, State

Tree = dict[Configuration, Configuration | None]
"""What a breadth-first search reaches, in that order, each with the configuration that it was reached from."""


class MoveGraph:
    """Every move can be undone, so the graph is undirected. `listed` has all solutions."""

    def __init__(self, network: Network, rules: Reconfiguration, listed: list[Solution]) -> None:
        self.rules, self.variables = rules, list(rules.variables.values())
        self.solutions: dict[Configuration, Solution] = dict(sorted((rules.configuration(s), s) for s in listed))
        if len(self.solutions) < len(listed):
            raise InputError("reconfiguration: a port is a helper that the other variables do not settle")
        self.states: dict[Configuration, State] = {own: network.state_of(s) for own, s in self.solutions.items()}
        index = {variable.number: i for i, variable in enumerate(self.variables)}
        place = {name: index[node.variable] for name, node in network.nodes.items() if node.variable in index}
        self.edges = sorted({(place[u], place[v]) for u, v, *_ in network.lines if u in place and v in place})

    def neighbours(self, own: Configuration) -> Iterator[Configuration]:
        return (other for other in self._moved(own) if other in self.solutions)

    def _moved(self, own: Configuration) -> Iterator[Configuration]:
        """All that one move makes of it, solution or not."""
        if self.rules.move == "change":
            for i, variable in enumerate(self.variables):
                yield from ((*own[:i], at, *own[i + 1 :]) for at in range(len(variable.values)) if at != own[i])
            return
        has_token = [variable.values[at] == 1 for variable, at in zip(self.variables, own)]
        taken, free = ([i for i, has in enumerate(has_token) if has == wanted] for wanted in (True, False))
        for i, j in self.edges if self.rules.move == "slide" else product(taken, free):
            if has_token[i] != has_token[j]:
                moved = list(own)
                moved[i], moved[j] = 1 - own[i], 1 - own[j]
                yield tuple(moved)

    def tree_from(self, root: Configuration, *, keeps_state: bool = False) -> Tree:
        tree: Tree = {root: None}
        queue = [root]
        for own in queue:
            for other in self.neighbours(own):
                if other not in tree and (not keeps_state or self.states[other] == self.states[root]):
                    tree[other] = own
                    queue.append(other)
        return tree
