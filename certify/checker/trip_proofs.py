"""The linear proof system with its two rules for trips. docs/certificates.md argues their soundness."""

from collections.abc import Iterator, Sequence
from typing import Any

from certify.checker.linear import LinearProof
from certify.checker.rejection import Rejection, fields, indices, integer
from certify_encodings.linear import Row
from certify_encodings.trip_system import TripSystem


class TripProof(LinearProof):
    def __init__(self, trips: TripSystem, limit: int) -> None:
        super().__init__(trips.system.rows_within(limit), trips.system.upper, trips)
        self.trips = trips

    def apply(self, step: list[Any]) -> None:
        if step[0] == "capacity":
            self.rows.append(self.capacity(*fields(step[1:], 2, "the arguments of capacity")))
        elif step[0] == "length":
            self.rows.append(self.length(*fields(step[1:], 2, "the arguments of length")))
        else:
            super().apply(step)

    def _set(self, nodes: object) -> set[int]:
        return self.trips.set_of(indices(nodes, len(self.trips.layout.vertex_of), "the nodes"))

    def capacity(self, nodes: object, count: object) -> Row:
        """A set without the outset is left by each trip that has work there."""
        inside, claimed = self._set(nodes), integer(count, "the number of trips")
        needed = self.trips.trips_needed(self.trips.services_within(inside))
        if needed is not None and claimed > needed:
            raise Rejection(f"the set is known to need {needed} trips, not {claimed}")
        return self.trips.capacity_cut(inside, claimed)

    def length(self, nodes: object, max_cost: object) -> Row:
        """What is spent in a set is limited by how often it is visited."""
        claimed = integer(max_cost, "the limit")
        if self.trips.max_cost is None or claimed < self.trips.max_cost:
            raise Rejection(f"a trip may cost more than {claimed} units")
        return self.trips.length_cut(self._set(nodes), claimed)


def refute_in_turn(goals: Sequence[tuple[TripSystem, int]], steps: Iterator[list[Any]]) -> None:
    """Return only if the steps show, for one system after another, that no trips cost its limit or less in all."""
    for trips, limit in goals:
        proof = TripProof(trips, limit)
        while not proof.finished:
            if (step := next(steps, None)) is None:
                raise Rejection(f"a branch is missing: the proof ends with {len(proof.pending) + 1} open")
            proof.apply(step)
    if next(steps, None):
        raise Rejection("the proof goes on after its last branch is closed")
