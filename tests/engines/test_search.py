"""The order of the search, and its threads, must not change an answer."""

import random
from itertools import product

import pytest

import brute
import certify
from certify.search.engines.cutting import tree
from certify.search.engines.postman.guide import PostmanGuide


@pytest.fixture
def put_back(monkeypatch, without_half_cuts):
    """Lists the nodes that had to wait."""
    waiting, finish = [], tree.Tree.finish
    monkeypatch.setattr(tree, "_CROWD", 1)
    monkeypatch.setattr(tree.Tree, "finish", lambda own, node: (node.start and waiting.append(node), finish(own, node)))
    return waiting


@pytest.fixture(scope="module")
def optima():
    graphs = [brute.hard_graph(seed, 100) for seed in (0, 1, 22, 27, 32)]
    return [(graph, certify.solve(graph).cost) for graph in graphs]


def test_nodes_that_are_put_back_are_not_lost(optima, put_back):
    for (graph, best), jobs in product(optima, (1, 3)):
        solution = certify.solve(graph, jobs=jobs)
        assert (solution.status, solution.cost) == ("optimal", best)
    assert put_back


def test_a_search_that_stops_while_a_node_waits_leaves_a_true_bound(optima, put_back, monkeypatch):
    monkeypatch.setattr(tree.Tree, "stopped", property(lambda _: bool(put_back)))
    statuses = set()
    for graph, best in optima:
        put_back.clear()
        solution = certify.solve(graph)
        assert solution.lower_bound <= best <= solution.cost
        statuses.add(solution.status)
    assert "bounded" in statuses


def test_cuts_that_one_branch_needs_are_derived_in_it(optima, put_back):
    proofs = [[step[0] for step in brute.lines_of(certify.solve(graph).certificate)[1:]] for graph, _ in optima]
    assert any("odd" in rules[rules.index("split") :] for rules in proofs if "split" in rules)


def test_splits_at_tight_cuts_reach_the_same_optima(optima, without_half_cuts, monkeypatch):
    monkeypatch.setattr("certify.search.engines.postman.guide._MANY_VERTICES", 0)
    solutions = [certify.solve(graph) for graph, _ in optima]
    assert [(own.status, own.cost) for own in solutions] == [("optimal", best) for _, best in optima]
    assert any(b'"split"' in own.certificate for own in solutions)


@pytest.mark.parametrize("seed", range(4))
def test_threads_agree_with_one_on_turns_and_optional_links(seed):
    links = brute.hard_graph(seed, 30).links
    edges = [(own.tail, own.head, own.cost) for own in links if own.back_cost is not None]
    arcs = [(own.tail, own.head, own.cost) for own in links[len(edges) :]]
    optional = random.Random(seed).sample(range(len(links)), 50)
    graph = certify.MixedGraph(edges, arcs, optional=optional, u_turn_cost=40 * (seed % 2))
    alone, together = (certify.solve(graph, jobs=jobs) for jobs in (1, 2))
    assert (together.status, together.cost) == ("optimal", alone.cost)


def test_an_error_on_another_thread_is_raised(monkeypatch):
    monkeypatch.setattr(PostmanGuide, "anticipated_cuts", lambda *_: 1 // 0)
    with pytest.raises(ZeroDivisionError):
        certify.solve(brute.hard_graph(1, 100), jobs=2)
