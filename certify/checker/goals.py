"""What a claim leaves for the steps of its proof to show. Each proof system is loaded when it is needed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Union

from certify.checker.rejection import Rejection
from certify_encodings.cnf import Cnf
from certify_encodings.linear import LinearSystem

if TYPE_CHECKING:
    from certify_encodings.arithmetic import Arithmetic
    from certify_encodings.route_system import RouteSystem
    from certify_encodings.trip_system import TripSystem
    from reductions.problems.graphs import Graph


class NoPoint(NamedTuple):
    """No point of the system has an objective of `limit` or less; with `routes`, none that is a closed walk."""

    system: LinearSystem
    limit: int
    routes: "RouteSystem | None" = None


class NoTrips(NamedTuple):
    """For each system in turn: no trips that keep its limits cost so much or less in all."""

    systems: "list[tuple[TripSystem, int]]"


class TooWide(NamedTuple):
    """The measure of the graph is more than `limit`."""

    graph: "Graph"
    measure: str
    limit: int


Goal = Union[NoPoint, NoTrips, TooWide, Cnf, "Arithmetic", None]
"""A `Cnf` or an `Arithmetic` is to be unsatisfiable. With None, nothing is left."""


def reach(goal: Goal, steps: Iterator[list[Any]]) -> None:
    """Return only if the steps show the goal."""
    if goal is None:
        if next(steps, None):
            raise Rejection("this claim takes no steps")
    elif isinstance(goal, NoPoint):
        from certify.checker import linear

        linear.refute(goal.system.rows_within(goal.limit), goal.system.upper, steps, goal.routes)
    elif isinstance(goal, NoTrips):
        from certify.checker.trip_proofs import refute_in_turn

        refute_in_turn(goal.systems, steps)
    elif isinstance(goal, TooWide):
        from certify.checker.searches import SEARCHES

        SEARCHES[goal.measure](goal.graph, goal.limit, steps)
    elif isinstance(goal, Cnf):
        from certify.checker import clausal

        clausal.refute(goal.clauses, steps)
    else:
        from certify.checker import arithmetic

        arithmetic.refute(goal, steps)
