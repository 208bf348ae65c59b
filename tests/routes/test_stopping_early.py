"""What a time limit or Ctrl-C leaves, and inputs whose size once took quadratic memory."""

import os
import random
import signal
import tracemalloc
from itertools import product

import numpy as np
import pytest
from all_walks import best_cost, random_instance, street_grid

import certify
from certify import MixedGraph
from certify.checker.walks import route_passes, turn_costs
from certify.native import speedups
from certify.readers.options import Options
from certify.readers.reading import load
from certify.search.engines.budget import Budget
from certify.search.engines.first_route import Router
from certify.search.engines.postman import guide, turn_guide
from certify.search.engines.postman.rebalancing import rebalanced
from certify.search.engines.turn_walks import walk_over
from reductions.problems.coverage import Coverage
from reductions.problems.turn_graph import TurnGraph

KINDS = {
    "rural": ({"required": 0.2}, {}),
    "U-turns": ({}, {"u_turn_cost": 300}),
    "banned turns": ({"banned": 0.08}, {}),
    "open end": ({"required": 0.5}, {"start": 0, "end": "any"}),
    "two ends": ({"required": 0.3}, {"start": 0, "end": 40}),
    "both sides": ({"required": 0.6}, {"both_sides": True}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_time_a_route_is_within_a_quarter_of_the_best(kind, monkeypatch):
    shape, options = KINDS[kind]
    graph = MixedGraph(**street_grid(8, 1, **shape))
    best = certify.solve(graph, **options)
    assert best.status == "optimal"
    for many_links in (1, 10**6):
        monkeypatch.setattr("certify.search.engines.routes._MANY_LINKS", many_links)
        assert best.cost <= certify.solve(graph, time_limit=0, **options).cost <= 1.25 * best.cost


def test_an_open_route_ends_where_that_saves_most(monkeypatch):
    """A stick of 10 links leads to a ring of 20. The end is not at the start, nor as far from it as can be."""
    monkeypatch.setattr("certify.search.engines.routes._MANY_LINKS", 1)
    graph = MixedGraph([(v, v + 1, 1) for v in range(29)] + [(29, 10, 1)])
    assert certify.solve(graph, start=0, end="any", time_limit=0).cost == 30


def test_a_rebalanced_route_is_legal_and_often_cheaper():
    cheaper = 0
    for instance, ends in map(random_instance, range(150)):
        graph = load(MixedGraph(**instance), Options.of(ends)).problem
        if not best_cost(instance, **ends):
            continue
        coverage = Coverage(layout := TurnGraph(graph))
        walk = Router(coverage).route()
        counts = rebalanced(coverage, np.bincount(walk, minlength=len(layout.arcs)).tolist(), Budget())
        passes = route_passes(graph, [list(move) for move in walk_over(layout, counts)])
        cost, before = (
            sum(own.cost for own in passes) + turn_costs(graph, passes),
            sum(layout.arcs[i].cost for i in walk),
        )
        assert cost <= before
        cheaper += cost < before
    assert cheaper > 3


@pytest.mark.skipif(not speedups, reason="the dual of a join comes from the C extension")
@pytest.mark.parametrize("options", [{}, {"start": 0, "end": "any"}, {"start": 9, "end": "any", "u_turn_cost": 20}])
def test_a_large_graph_has_a_close_bound_before_any_relaxation(options, monkeypatch):
    graph = MixedGraph(**street_grid(14, 2))
    best = certify.solve(graph, **options).cost
    monkeypatch.setattr(guide, "MANY_EDGES", 1)
    monkeypatch.setattr(turn_guide.Relaxation, "solve", lambda lp, *_: setattr(lp.budget, "interrupted", True))
    floor = sum(link.cost for link in graph.links)
    assert (floor + best) / 2 < certify.solve(graph, **options).lower_bound <= best


def test_a_proof_that_would_take_too_long_to_check_is_given_up():
    budget = Budget(100)
    budget.pace = 10
    assert budget.reserve(5) and budget.reserve(3)
    assert 60 < budget.remaining <= 70
    assert not budget.reserve(20)
    assert budget.spent


@pytest.mark.skipif(not speedups, reason="the C extension is not built")
def test_a_long_loop_in_c_notices_ctrl_c():
    """Each target of a chain without a source searches all that is behind it: hours of work, unless it is stopped."""
    size, budget = 1_000_000, Budget()
    nodes = np.arange(1, size, dtype=np.int32)
    arguments = nodes[:-1], nodes[1:], np.ones(size - 2), size, 0, nodes[:0], size, 0.98

    def interrupt_and_ask():
        os.kill(os.getpid(), signal.SIGINT)
        return budget.should_stop()

    with budget.catching_interrupts():
        assert speedups.connectivity_cuts(*arguments, interrupt_and_ask) == []
        with pytest.raises(KeyboardInterrupt):
            speedups.connectivity_cuts(*arguments, interrupt_and_ask)


def peak_bytes(function):
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_chain_of_one_way_streets_takes_linear_memory():
    def peak(size):
        graph = load(MixedGraph(arcs=[(v, v + 1, 1) for v in range(size)]), Options.of({"start": 0, "end": "any"}))
        return peak_bytes(Coverage(TurnGraph(graph.problem)).crossings)

    assert peak(8000) < 10 * peak(1000)
    assert certify.solve(MixedGraph(arcs=[(v, v + 1, 1) for v in range(2500)]), start=0, end="any").cost == 2500


def test_too_many_long_turns_are_refused_before_the_memory_is_spent():
    chance, edges = random.Random(0), [(v, (v + 1) % 50, 1) for v, _ in product(range(50), range(2))]
    walks = ([part for v in range(50) for part in (2 * v + chance.randrange(2), v + 1)] for _ in range(1500))
    graph = MixedGraph(edges, turns=[[*walk[:-1], None] for walk in walks])

    def refuse():
        with pytest.raises(certify.TooLargeError, match="turns to tell apart"):
            TurnGraph(graph)

    assert peak_bytes(refuse) < 5 * 2**20


def test_a_hub_with_many_turns_gets_its_best_route_with_no_time():
    graph = MixedGraph([(0, leaf, 3) for leaf in range(1, 201)], u_turn_cost=1)
    assert certify.solve(graph, time_limit=0).cost == 200 * (3 + 1 + 3)
