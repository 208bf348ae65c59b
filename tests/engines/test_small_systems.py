"""The engine for small systems, and the listing of points, against enumeration."""

import random
from itertools import combinations, product

import networkx as nx
import pytest

import certify
from certify.native import speedups
from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding
from certify.search.engines.small import search
from certify.search.engines.small.systems import SmallSystems
from certify.search.engines.symmetries import value_symmetries
from certify.search.engines.systems import least_point
from certify.search.engines.zero_one import Listing
from certify.search.tiny_instances import small_subgraph, small_tour
from certify.solving import certified
from certify.verify.small_instances import mixed_graphs, pbs_instances
from certify_encodings.linear import LinearSystem, Row, row_of

native = pytest.mark.skipif(not speedups, reason="the engine needs the C extension")


def checked_value(system, point, steps):
    point = certified(system, Finding({"kind": "minimum", "point": point}, steps))[1]["point"]
    return None if point is None else system.value(point)


def independent_sets(graph):
    size = len(graph)
    return LinearSystem([""] * size, [1] * size, [-1] * size, [Row(edge, [-1, -1], -1) for edge in graph.edges])


@native
def test_systems_that_differ_in_bounds_get_their_own_minima():
    engine, answers = SmallSystems(), set()
    for chance in map(random.Random, range(60)):
        upper, step = chance.choices((0, 1, 1, 2, 3), k=5), chance.choice((1, 1, 3))
        rows = [
            row_of(enumerate(chance.choices(range(-3, 4), k=5)), chance.randint(-3, 2), is_equation=is_equation)
            for is_equation in chance.choices((False, False, False, True), k=chance.randint(0, 3))
        ]
        base = LinearSystem([""] * 5, upper, [step * chance.randint(-4, 4) for _ in upper], rows, 7)
        points = list(filter(base.admits, product(*(range(most + 1) for most in upper))))
        for count in range(4):
            signs = zip(chance.sample(range(5), count), chance.choices((1, -1), k=count))
            system = base.with_rows(Row([j], [sign], sign * chance.randint(0, upper[j])) for j, sign in signs)
            least = min(map(system.value, filter(system.admits, points)), default=None)
            assert checked_value(system, *engine.minimum(system, Budget())) == least
            answers.add(least is None)
    assert answers == {False, True}


@native
def test_cuts_and_splits_carry_over_between_states():
    graph, engine, rules = nx.gnm_random_graph(50, 300, seed=1), SmallSystems(), set()
    for dropped in combinations(range(4), 2):
        system = independent_sets(graph).with_rows(Row([j], [-1], 0) for j in dropped)
        point, steps = engine.minimum(system, Budget())
        rest = nx.complement(graph.subgraph(set(graph) - set(dropped)))
        assert checked_value(system, point, steps) == -nx.max_weight_clique(rest, None)[1]
        rules |= {step[0] for step in steps}
    assert rules == {"round", "split", "close"}


@pytest.mark.parametrize(
    ("system", "least"),
    [
        (LinearSystem(["", ""], [9, 9], [1, 1], [Row([0, 1], [10**4, 3], 10**4 + 1)]), 2),
        (LinearSystem(["", ""], [1, 1], [10**9, 10**9 + 1], [Row([0, 1], [1, 1], 1)]), 10**9),
        (LinearSystem([""], [1], [1], [Row([0], [1], 1), Row([0], [-1], 0)]), None),
        (LinearSystem(constant=3), 3),
        (independent_sets(nx.cycle_graph(5)), -2),
    ],
)
def test_what_does_not_fit_goes_to_the_general_engine(system, least, monkeypatch):
    monkeypatch.setattr(search, "_MOST_NODES", 0 if least == -2 else 100)
    assert SmallSystems().minimum(system, Budget()) is None
    point, _, steps = least_point(system, Budget(), SmallSystems())
    assert checked_value(system, point, steps) == least


def test_without_time_there_is_no_answer():
    assert SmallSystems().minimum(independent_sets(nx.cycle_graph(5)), Budget(0)) is None


@native
def test_tiny_instances_get_the_answers_of_the_other_engines():
    for graph in list(mixed_graphs(3, 4, costs=(1, 3), up_to_isomorphism=True))[::20]:
        assert certified(graph, small_tour(graph, Budget()))[1]["cost"] == certify.solve(graph).cost
    for problem in list(pbs_instances(3, 3, up_to_isomorphism=True))[::20]:
        assert certified(problem, small_subgraph(problem, Budget()))[1]["status"] == certify.solve(problem).status


def colourings(graph, extra=()):
    rows = [Row([3 * v, 3 * v + 1, 3 * v + 2], [1] * 3, 1, is_equation=True) for v in graph]
    rows += [Row([3 * u + c, 3 * v + c], [-1, -1], -1) for u, v in graph.edges for c in range(3)]
    size = 3 * len(graph)
    return LinearSystem([""] * size, [1] * size, [0] * size, [*rows, *extra])


@pytest.mark.parametrize(("extra", "symmetries"), [([], 2), ([Row([2], [1], 1)], 1), ([Row([0], [1], 1)], 0)])
def test_a_listing_is_complete_and_ends_with_its_own_proof(extra, symmetries):
    def unlike(point):
        return row_of(((j, -1) for j in range(9) if point[j]), -2)

    for seed in range(8):
        graph = nx.gnm_random_graph(6, 7 + seed % 4, seed=seed)
        system = colourings(graph, extra)
        points = ([int(own == c) for own in colours for c in range(3)] for colours in product(range(3), repeat=6))
        expected = {tuple(point[:9]) for point in points if system.admits(point)}
        listed = list(listing := Listing(system, unlike, Budget(), with_proof=True))
        assert len(value_symmetries(system)) == symmetries and system.admits_all(listed)
        assert sorted(tuple(point[:9]) for point in listed) == sorted(expected)
        whole = system.with_rows(map(unlike, listed))
        assert certified(whole, listing.finding_for(whole))[1]["point"] is None
        assert listing.finding_for(whole.with_rows([Row([0], [1], 0)])) is None
