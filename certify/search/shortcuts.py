"""The witness that settles the claim of a gadget without its table, where that is too large to be of use."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from certify.search.engines.budget import Budget, OutOfBudget
from certify.search.engines.zero_one import Listing
from certify.search.many_solutions import Unsolvable, packed_solutions
from certify.statements.gadget import Gadget
from certify.verify.evidence import Undecided, ask
from certify.verify.table import states as listing
from certify.verify.table.blocks import blocks_of
from certify.verify.table.diagram import Diagram
from certify.verify.table.shortcut import FEW_STATES
from certify.verify.table.states import StateTable
from certify.verify.table.untabulated import MAX_STATES, Optima
from certify_encodings.boolean_cnf import boolean_cnf
from certify_encodings.linear import LinearSystem
from certify_encodings.network_system import NetworkSystem
from reductions.expressions.terms import evaluate
from reductions.problems.network import State, Variable

_MOST_TRIED = 12  # states that are solved on suspicion alone
_MOST_SAMPLED = 2**14
_MOST_BYTES = 2**27  # of packed solutions; a folder has them in one line


def shortcut_for(gadget: Gadget, budget: Budget) -> list[object] | None:
    """A refutation spares a table of more than `FEW_STATES`, but a proof only one that cannot be listed."""
    network, is_counted = gadget.network, gadget.statement.count is not None
    encoded, ports = NetworkSystem(network), list(network.ports.values())
    listed = [*(own for own in network.variables if not own.is_helper and is_counted), *ports]
    ask().announce("seeing how large the table is")
    found = _states(encoded, encoded.system, listed, budget)
    if len(sample := list(islice(found, FEW_STATES + 1))) <= FEW_STATES:
        return None
    optima, diagram = Optima(gadget), None
    if gadget.statement.relation is not None:
        with suppress(Undecided):
            diagram = Diagram(gadget.statement, gadget.statement.relation)
    ask().announce("looking for a state that refutes the claim")
    some = optima.some_states()
    for state in _suspects(optima, diagram, [*some.entries, *sample]):
        if optima.breach_at(state, StateTable(dict(some.entries))):
            return ["state", list(state)]
    try:
        blocks = [] if diagram is None else _blocks(optima, diagram, budget)
    except OutOfBudget:
        return None
    except Unsolvable as error:
        return ["state", [error.state[diagram.order.index(i)] for i in range(len(ports))]] if diagram else None
    if blocks is None or not optima.can_be_proved() or (diagram is None and gadget.statement.relation is not None):
        return None
    if diagram and diagram.count > listing.MAX_LISTED:
        return ["blocks", blocks]
    if diagram and gadget.problem.objective is None:
        return None
    more = listing.MAX_LISTED - FEW_STATES
    return ["blocks", blocks] if sum(1 for _ in islice(found, more)) == more else None


def _states(
    encoded: NetworkSystem, system: LinearSystem, variables: Sequence[Variable], budget: Budget
) -> Iterator[State]:
    """Of solutions that differ in these variables."""
    points = Listing(system, partial(encoded.unlike_point, variables), budget)
    return (encoded.network.state_of(encoded.solution(point)) for point in points)


def _suspects(optima: Optima, diagram: Diagram | None, sample: list[State]) -> Iterator[State]:
    """Unless one of them refutes the claim, the proof of `Optima.prove` lacks only its blocks."""
    statement, seen = optima.statement, Counter(sample)
    if statement.relation is not None and optima.gadget.problem.objective is None:
        barred = (own for own in seen if not evaluate(statement.relation, statement.vocabulary.values(own)))
        yield from islice(barred, 1)
    if diagram and (state := optima.too_good(diagram)) is not None:
        yield state
    if statement.count is not None and (state := optima.with_two_solutions()) is not None:
        yield state
    if not optima.can_be_proved():
        yield from (own for own, _ in seen.most_common(_MOST_TRIED // 2))
        yield from list(seen)[:: 1 + 2 * len(seen) // _MOST_TRIED]


def _blocks(optima: Optima, diagram: Diagram, budget: Budget) -> list[str] | None:
    """None if there are too many. A sample of them is still searched for a state without a solution."""
    cnf, texts, solved, size = boolean_cnf(optima.system, 0), [], 0, 0
    states = diagram.states() if diagram.count <= MAX_STATES else islice(_random_states(diagram), _MOST_SAMPLED)
    for block, text in packed_solutions(blocks_of(states, diagram, optima.encoded, cnf), cnf, budget):
        solved, size = solved + len(block.states), size + len(text)
        ask().announce(f"solved {solved:,} of {diagram.count:,} states")
        if size > _MOST_BYTES:
            return None
        texts.append(text)
    return texts if diagram.count <= MAX_STATES else None


def _random_states(diagram: Diagram) -> Iterator[bytes]:
    """Each has its own bias, since faults often lie where nearly all ports have their first value, or their last."""
    chance = random.Random(0)
    while True:
        node, path, bias = 0, bytearray(), chance.random()
        for layer in diagram.layers:
            ways = [(position, child) for position, child in enumerate(layer[node]) if child is not None]
            position, node = ways[0] if chance.random() < bias else chance.choice(ways[1:] or ways)
            path.append(position)
        yield bytes(path)
