"""States and values in words."""

from collections.abc import Sequence

from certify_encodings.affine import Ranges
from reductions.problems.network import Label, Network, Solution
from reductions.values import primed


def named_state(network: Network, state: Sequence[int]) -> dict[str, Label]:
    return {name: port.values[position] for (name, port), position in zip(network.ports.items(), state)}


def spelled_label(label: Label) -> str:
    return "null" if label is None else str(label)


def spelled_state(network: Network, state: Sequence[int]) -> str:
    parts = [f"{name} = {spelled_label(label)}" for name, label in named_state(network, state).items()]
    return f"({', '.join(parts) or 'no ports'})"


def spelled_ranges(ranges: Ranges) -> str:
    """The end of a scope."""
    return f", for all whole numbers {ranges}" if ranges.limits else ""


def named_solution(network: Network, solution: Solution) -> dict[str, Label]:
    """Parallel edges get primes."""
    named: dict[str, Label] = {}
    for variable in network.variables:
        if not variable.is_helper:
            named[primed(variable.name, named)] = variable.values[solution[variable.number]]
    return named
