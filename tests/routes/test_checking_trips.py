"""Each rule for services and trips, broken."""

import json
import math
import random

import numpy as np
import pytest
from all_trips import best_trips, with_limits
from scipy.optimize import Bounds, LinearConstraint, milp

import certify
from certify import MixedGraph
from certify.checker.certificate import serialise
from certify.checker.trip_claims import evident_longest
from certify_encodings.trip_system import TripSystem
from reductions.problems.selections import select

STAR = [("yard", "a", 10), ("a", "b", 5), ("a", "c", 5)]
LOADS = [{"link": link, "demand": 6} for link in (1, 2)]
TO_B, TO_C = ([[0, 0, int(link == 1)], [link, 0, 1], [link, 1, 0], [0, 1, 0]] for link in (1, 2))
BOTH = [*TO_B[:3], *TO_C[1:]]
OUTSET = 5  # after the four vertices and the finish


def problem(**rules):
    return select(MixedGraph(STAR, **{"services": LOADS} | rules), start="yard")


def verdict(graph, claim, steps=()):
    return certify.check(graph, serialise(graph.fingerprint(), {}, claim, steps)).reason or "valid"


def trips_verdict(rules, trips, cost, steps=(), **changes):
    """By default with bounds of 0, so that only the trips are in question."""
    bounds = {"lower_bound": 0, "longest_bound": 0 if "vehicles" in rules else None}
    claim = {"kind": "trips", "trips": trips, "cost": cost, **bounds, "encoding": "route-2"}
    return verdict(problem(**rules), claim | changes, steps)


@pytest.mark.parametrize(
    ("rules", "trips", "cost", "reason"),
    [
        ({"capacity": 11}, [TO_B, TO_C], 60, "valid"),
        ({"capacity": 12}, [BOTH], 40, "valid"),
        ({"capacity": "11.9"}, [BOTH], 40, "trip 0: its load is 12, and the capacity is 11.9"),
        ({"max_cost": 40}, [BOTH], 40, "valid"),
        ({"max_cost": "39.9"}, [BOTH], 40, "trip 0: it costs 40, and the limit is 39.9"),
        ({"max_cost": 41, "u_turn_cost": 1}, [BOTH], 42, "it costs 42"),
        ({"vehicles": 1}, [TO_B, TO_C], 60, "2 trips for 1 vehicles"),
        ({"vehicles": 2}, [TO_B, TO_C], 59, "the moves cost 60"),
        ({"vehicles": 2}, [TO_B], 30, "link 2 is served 0 times, not 1"),
        ({"vehicles": 2}, [BOTH, TO_C], 70, "link 2 is served 2 times, not 1"),
        ({"vehicles": 2, "optional": [0]}, [BOTH], 40, "link 0 is served 1 times, not 0"),
        ({"vehicles": 2}, [BOTH, [[0, 0, 0], [0, 1, 0]]], 60, "trip 1: it serves nothing"),
        ({"vehicles": 2}, [TO_B, TO_C[1:3]], 40, "trip 1: move 0 of the walk: it leaves 'a'"),
        ({"vehicles": 2}, [TO_B, TO_C[:3]], 50, "trip 1: the walk ends at 'a'"),
        ({"vehicles": 2, "turns": [(1, "a", 2, None)]}, [BOTH], 40, "banned turn"),
        ({"vehicles": 2}, [[[0, 0, 2], *BOTH[1:]]], 40, "must end with 1 if it serves"),
        ({"vehicles": 2}, [[[0, 0, True], *BOTH[1:]]], 40, "must end with 1 if it serves"),
        ({"vehicles": 2}, [[move[:2] for move in BOTH]], 40, "a list of 3 items"),
        ({"vehicles": 2}, [7], 40, "a walk must be a list"),
        ({"vehicles": 2}, {}, 40, "the trips must be a list"),
        ({}, [BOTH], 40, "asks for a single route"),
        ({"vehicles": 2, "both_sides": True}, [BOTH], 40, "link 0 is served 1 times, not 2"),
        ({"vehicles": 2, "services": [{"link": 1, "serve": "backward"}]}, [BOTH], 40, "wrong direction"),
        ({"vehicles": 2, "services": [{"link": 1, "passes": 2}]}, [BOTH], 40, "served 1 times, not 2"),
        ({"vehicles": 2, "services": [{"link": 0, "deadhead": [3, 1]}]}, [TO_B, TO_C], 60, "the moves cost 35"),
    ],
)
def test_the_trips_are_checked(rules, trips, cost, reason):
    assert reason in trips_verdict(rules, trips, cost)


def test_serving_forwards_twice_is_not_serving_both_ways():
    twice = [*TO_B[:3], [1, 0, 1], [1, 1, 0], *TO_C[1:]]
    assert "wrong direction" in trips_verdict({"vehicles": 1, "services": [{"link": 1, "serve": "both"}]}, [twice], 50)
    backwards = [TO_B[0], *[[1, 0, 0], [1, 1, 1]] * 2, *TO_C[1:]]
    assert "wrong dir" in trips_verdict({"vehicles": 1, "services": [{"link": 1, "serve": "both"}]}, [backwards], 50)


@pytest.mark.parametrize(
    ("rules", "changes", "reason"),
    [
        ({"vehicles": 2}, {"longest_bound": 30}, "valid"),
        ({"vehicles": 2}, {"longest_bound": 31}, "a branch is missing"),
        ({"vehicles": 2}, {"longest_bound": 41}, "not between 0 and the cost of the longest trip"),
        ({"vehicles": 2}, {"longest_bound": None}, "must be an integer"),
        ({"vehicles": 2}, {"lower_bound": 1}, "a branch is missing"),
        ({"vehicles": 2}, {"lower_bound": 41}, "not between 0 and the cost"),
        ({"vehicles": 2}, {"encoding": "route-1"}, "not one of route-2"),
        ({"vehicles": 2}, {"steps": [["close", [], []]]}, "goes on after its last branch"),
        ({"capacity": 12}, {"longest_bound": 0}, "without vehicles"),
    ],
)
def test_each_bound_needs_its_proof(rules, changes, reason):
    assert reason in trips_verdict(rules, [BOTH], 40, **changes)


@pytest.mark.parametrize(
    ("rules", "step", "reason"),
    [
        ({"capacity": 11}, ["capacity", [1], 2], "a branch is missing"),
        ({"capacity": 11}, ["capacity", [OUTSET], 2], "a branch is missing"),
        ({"capacity": 11}, ["capacity", [1], 3], "known to need 2 trips, not 3"),
        ({"capacity": 12}, ["capacity", [1], 2], "known to need 1 trips, not 2"),
        ({"capacity": 11}, ["capacity", [2], 2], "known to need 1 trips"),
        ({"capacity": 11}, ["capacity", [], 1], "known to need 0 trips"),
        ({"capacity": 11}, ["capacity", list(range(6)), 1], "known to need 0 trips"),
        ({"capacity": 11}, ["capacity", [6], 0], "out of range"),
        ({"capacity": 11}, ["capacity", [1], 1.5], "must be an integer"),
        ({"capacity": 11}, ["capacity", [1]], "a list of 2 items"),
        ({"max_cost": 30}, ["capacity", [2, 3], 2], "known to need 1 trips"),
        ({"max_cost": 30}, ["length", [1], 30], "a branch is missing"),
        ({"max_cost": 30}, ["length", [1], 29], "a trip may cost more than 29"),
        ({"capacity": 11}, ["length", [1], 1000], "a trip may cost more than 1000"),
    ],
)
def test_the_cuts_are_checked(rules, step, reason):
    assert reason in trips_verdict(rules, [TO_B, TO_C], 60, [step], lower_bound=60)


def test_a_single_route_takes_neither_limits_nor_their_cuts():
    claim = {"kind": "service", "walk": BOTH, "cost": 40, "lower_bound": 40, "encoding": "route-2", "proof": "linear"}
    assert "asks for trips" in verdict(problem(capacity=11), claim)
    assert "no rule 'capacity'" in verdict(problem(), claim, [["capacity", [1], 1]])
    claim |= {"kind": "tour", "walk": [move[:2] for move in BOTH], "encoding": "route-1"}
    assert "takes no trips" in verdict(problem(capacity=11), claim)
    assert "takes no trips" in verdict(problem(services=[{"link": 1, "passes": 3}]), claim)


@pytest.mark.parametrize(
    ("tight", "loose", "reason"),
    [
        ({"capacity": 11}, {"capacity": 12}, "known to need"),
        ({"max_cost": 39}, {"max_cost": 40}, "may cost more"),
        ({"vehicles": 1}, {"vehicles": 2}, ""),
    ],
)
def test_a_proof_does_not_carry_over_to_looser_limits(tight, loose, reason):
    found = certify.solve(problem(**tight))
    header, *steps, _ = map(json.loads, found.certificate.splitlines())
    assert found.status == "optimal"
    said = verdict(problem(**loose), header["claim"], steps)
    assert reason in said and said != "valid"


def strongest_bound(trips, chance):
    """The least total that the system allows, with all that the rules say of many sets."""
    rows, nodes = list(trips.system.rows), range(len(trips.layout.vertex_of))
    for _ in range(40):
        inside = trips.set_of(chance.sample(nodes, chance.choice([1, 2, chance.randint(0, len(nodes))])))
        needed = trips.trips_needed(trips.services_within(inside))
        rows.append(trips.capacity_cut(inside, 1000 if needed is None else needed))
        rows += [] if trips.max_cost is None else [trips.length_cut(inside, trips.max_cost)]
    matrix = np.zeros((len(rows), len(trips.system.upper)))
    for i, row in enumerate(rows):
        matrix[i, list(row.variables)] = row.coefficients
    sides = [row.bound for row in rows], [row.bound if row.is_equation else math.inf for row in rows]
    box = Bounds(0, trips.system.upper)
    found = milp(trips.system.costs, constraints=LinearConstraint(matrix, *sides), integrality=1, bounds=box)
    return trips.system.constant + round(found.fun) if found.success else math.inf


def is_bounded_tightly(seed):
    instance, ends = with_limits(seed)
    total, longest = best_trips(instance, **ends)
    if not 0 < total < math.inf:
        return False
    anywhere, chance = ends.get("end") == "any", random.Random(seed)
    graph = select(
        MixedGraph(**instance), start=ends["start"], end=None if anywhere else ends.get("end"), ends_anywhere=anywhere
    )
    bound = strongest_bound(TripSystem(graph), chance)
    assert bound <= total, seed
    if graph.vehicles:
        assert evident_longest(TripSystem(graph), graph.vehicles, total) <= longest, seed
        assert strongest_bound(TripSystem(graph, longest=longest), chance) <= graph.vehicles * longest, seed
    return bound == total


def test_a_prover_with_every_cut_gets_no_bound_past_the_optimum():
    assert sum(map(is_bounded_tightly, range(100, 125))) >= 10
