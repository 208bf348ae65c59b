"""A question as a network, and its certified answers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple

from certify.checker.rejection import Rejection
from certify.evidence.oracle import Undecided, ask
from certify.gadgets.general import Gadget
from certify_encodings.linear import Row
from certify_encodings.network_system import NetworkSystem
from reductions.errors import TooLargeError
from reductions.problems.network import Network, Solution, Variable


class Question(NamedTuple):
    """The instance's solutions and the network's correspond one to one, if helpers are left aside."""

    network: Network
    decode: Callable[[Solution], Any]


Pose = Callable[[Any], Question]


def reaching(gadget: Gadget, threshold: Fraction) -> Network:
    """The gadget's network, held to a value that is at least as good as the threshold."""
    network, sign = gadget.network, 1 if gadget.problem.objective == "max" else -1
    terms: list[Any] = [(sign * weight.get("", 0), literal) for literal, weight in network.weights]
    bound: Any = sign * (threshold - network.constant.get("", 0))
    network.require_sum(terms, bound)
    return network


def chosen(items: Sequence[Any], variables: Sequence[Variable], solution: Solution) -> list[Any]:
    return [item for item, variable in zip(items, variables) if variable.true.holds_in(solution)]


def assigned(items: Sequence[Any], variables: Sequence[Variable], solution: Solution) -> dict[Any, Any]:
    return {item: variable.values[solution[variable.number]] for item, variable in zip(items, variables)}


def by_position(network: Network, count: int) -> list[Variable]:
    return [network.named[str(i)] for i in range(count)]


@contextmanager
def within_limits() -> Iterator[None]:
    """An instance that is too large for us says nothing against the reduction."""
    try:
        yield
    except TooLargeError as error:
        raise Undecided(f"an instance is too large: {error}") from None


def find_one(pose: Pose, instance: object) -> Any:
    with within_limits():
        network, decode = pose(instance)
        encoded = NetworkSystem(network)
        point = ask().best(encoded.system)
    return None if point is None else decode(encoded.solution(point))


def find_all(pose: Pose, instance: object, most: int) -> list[Any]:
    """All solutions, with a refutation of any other; or else `most + 1` of them."""
    with within_limits():
        network, decode = pose(instance)
        encoded = NetworkSystem(network)
        telling = [variable for variable in network.variables if not variable.is_helper]

        def unlike(point: list[int]) -> Row:
            return encoded.unlike(encoded.solution(point), telling)

        points = ask().points(encoded.system, unlike, most + 1)
        rows = list(map(unlike, points))
        if len(set(map(repr, rows))) < len(rows):
            raise Rejection("a solution is listed twice")
        if len(points) <= most and ask().best(encoded.with_rows(rows)) is not None:
            raise Undecided("the time ran out before all solutions were listed")
    return [decode(encoded.solution(point)) for point in points]
