"""What the moves of a gadget do to its states, and whether that is what is claimed."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from certify.statements.gadget import Gadget
from certify.statements.reconfiguration import Configuration, Reconfiguration
from certify.verify.evidence import ask
from certify.verify.moves.graph import MoveGraph, Tree
from certify.verify.unlisted import unlisted_state
from reductions.errors import InputError, brief, listing
from reductions.expressions.terms import evaluate
from reductions.problems.network import Network, Solution, State


class MoveBreach(NamedTuple):
    """| fault | `solutions` |
    | --- | --- |
    | `apart` | two with the state, which no moves that leave the ports alone join |
    | `joined` | none, and no state: `connected = false` is claimed, but no two are apart |
    | `reached` | a shortest sequence from the start to any state that should be out of reach |
    | `unreached` | one with the state, if it has any |
    """

    claim: str
    fault: str
    state: State | None
    solutions: list[Solution]


class Moves:
    """Attributes:
    counts: how many solutions each state has, with the right number of tokens.
    components: for each state, one configuration of each class that moves join while they leave the ports alone.
    distances: the fewest moves from the start to each state that can be reached. They come in rising order.
    """

    def __init__(self, gadget: Gadget, rules: Reconfiguration, listed: list[Solution]) -> None:
        self.gadget, self.graph = gadget, (graph := MoveGraph(gadget.network, rules, listed))
        ask().announce(f"following the moves between {len(graph.solutions):,} solutions")
        self.counts = Counter(graph.states.values())
        self.components = self._components()
        if rules.start is not None and rules.start not in graph.solutions:
            raise InputError(f"reconfiguration.start: it is no solution{_why_not(gadget.network, rules, rules.start)}")
        self._tree: Tree = {} if rules.start is None else graph.tree_from(rules.start)
        self._nearest: dict[State, Configuration] = {}
        depth: dict[Configuration | None, int] = {None: -1}
        for own, parent in self._tree.items():
            depth[own] = depth[parent] + 1
            self._nearest.setdefault(graph.states[own], own)
        self.distances = {state: depth[own] for state, own in self._nearest.items()}
        self.breach = next(self._breaches(), None)

    def _components(self) -> dict[State, list[Configuration]]:
        components: dict[State, list[Configuration]] = {}
        seen: set[Configuration] = set()
        for own, state in self.graph.states.items():
            if own not in seen:
                components.setdefault(state, []).append(own)
                seen.update(self.graph.tree_from(own, keeps_state=True))
        return components

    def sequence_to(self, state: State) -> list[Solution]:
        """A shortest one, from the start to a solution with that state."""
        backwards = [self._nearest[state]]
        while (parent := self._tree[backwards[-1]]) is not None:
            backwards.append(parent)
        return [self.graph.solutions[own] for own in reversed(backwards)]

    def _breaches(self) -> Iterator[MoveBreach]:
        statement, solutions = self.gadget.statement, self.graph.solutions
        split = next((state for state, own in self.components.items() if own[1:]), None)
        if statement.connected and split is not None:
            yield MoveBreach("connected", "apart", split, [solutions[own] for own in self.components[split][:2]])
        if statement.connected is False and split is None:
            yield MoveBreach("connected", "joined", None, [])
        if statement.reachable is None:
            return
        for state in self.distances:
            if not evaluate(statement.reachable, statement.vocabulary.values(state)):
                yield MoveBreach("reachable", "reached", state, self.sequence_to(state))
        if (missed := unlisted_state(statement, statement.reachable, self.distances)) is not None:
            some = [solutions[own] for own in self.components.get(missed, [])[:1]]
            yield MoveBreach("reachable", "unreached", missed, some)


def _why_not(network: Network, rules: Reconfiguration, start: Configuration) -> str:
    """The variables of a constraint that it breaks, if one needs no helper."""
    names = {variable.number: name for name, variable in rules.variables.items()}
    at = dict(zip(names, start))
    for terms, bound in network.constraints:
        if all(literal.variable in at for _, literal in terms):
            holding = (weight for weight, own in terms if (at[own.variable] == own.position) == own.is_positive)
            if terms and sum(holding) < bound:
                return f"; see {listing(list(dict.fromkeys(brief(names[own.variable]) for _, own in terms)), 6)}"
    return ""
