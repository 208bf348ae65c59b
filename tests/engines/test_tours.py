import os
import random
import signal

import networkx as nx
import numpy as np
import pytest

import brute
import certify
from benchmarks.rivals import highs
from certify import MixedGraph
from certify.search.engines.budget import Budget
from certify.search.engines.cutting import half_cuts, relaxation
from certify.search.engines.cutting.cuts import Pool
from certify.search.engines.postman import odd_cuts, t_join
from certify.search.engines.postman.network import Multigraph, tour_network
from certify.search.engines.tours import find_tour
from certify.solving import certified
from certify_encodings.tour_system import PLAIN, tour_system


def assert_best(graph, solution, **ends):
    assert (solution.status, solution.rests_on) == ("optimal", "certificate")
    assert solution.cost == solution.lower_bound == graph.amount(brute.best_tour(graph, **ends))
    assert certify.check(graph, solution.certificate).shown["walk"] == solution.walk


@pytest.mark.parametrize("seed", range(100))
def test_branch_and_cut_agrees_with_brute_force(seed):
    graph = brute.random_graph(seed, vertices=6, links=10)
    assert_best(graph, certify.solve(graph))
    assert certified(graph, find_tour(graph, "lp", Budget(), encoding=PLAIN))[1]["lower_bound"] == brute.best_tour(
        graph
    )


@pytest.mark.parametrize("engine", ["sat", "smt", "treedepth"])
@pytest.mark.parametrize("seed", range(30))
def test_other_engines_agree_with_brute_force(engine, seed):
    graph = brute.random_graph(seed, vertices=4, links=7)
    solution = certify.solve(graph, engine=engine)
    assert_best(graph, solution)
    assert solution.notes == ()  # a note would say that the certifying engine knew better


@pytest.mark.parametrize("huge", [10**12, 10**18, 10**30])
def test_huge_costs_beside_small_ones_are_certified_or_bounded(huge):
    statuses = []
    for seed in range(40):
        graph = brute.random_graph(seed, costs=(0, 1, 1, 2, huge, huge + 1, huge - 1))
        solution = certify.solve(graph)
        assert solution.lower_bound <= brute.best_tour(graph) <= solution.cost
        assert (solution.status == "optimal") == (solution.lower_bound == solution.cost)
        statuses.append(solution.status)
    assert huge > 10**12 or set(statuses) == {"optimal"}


def test_decimal_costs_are_exact():
    assert str(certify.solve(MixedGraph(arcs=[(1, 2, 0.1), (2, 1, "0.2")])).cost) == "0.3"


def test_a_graph_without_links_has_the_empty_tour():
    solution = certify.solve(MixedGraph())
    assert (solution.status, solution.cost, solution.walk) == ("optimal", 0, [])


@pytest.mark.parametrize("engine", ["lp", "sat", "treedepth"])
def test_open_routes_and_optional_links_agree_with_brute_force(engine):
    solved = 0
    for seed in range(400 if engine == "lp" else 80):
        chance = random.Random(seed)
        graph = brute.random_links(chance, 4, chance.randint(1, 7), (0, 1, 2, 5), optional=0.3 * (seed % 2))
        ends = {"start": chance.choice(graph.vertices), "end": chance.choice(graph.vertices)}
        try:
            solution = certify.solve(graph, engine=engine, **ends)
        except certify.NoTourError:
            assert brute.best_tour(graph, **ends) is None
        except certify.InputError as error:
            assert engine == "treedepth" and "in one piece" in str(error)
        else:
            assert_best(graph, solution, **ends)
            stops = [ends["start"], *(step["to"] for step in solution.walk)]
            assert [step["from"] for step in solution.walk] + [ends["end"]] == stops
            solved += 1
    assert solved > 20


@pytest.mark.parametrize("is_weak", [False, True])
def test_cuts_and_branching_agree_with_a_general_solver(is_weak, request):
    rules = set()
    if is_weak:
        request.getfixturevalue("without_half_cuts")
    for seed in (22, 24) if is_weak else range(8):  # few graphs of this size need a split
        graph = brute.hard_graph(seed, 100 if seed == 22 else 60)
        solution = certify.solve(graph, jobs=1 + seed % 2)
        assert (solution.status == "optimal", solution.cost) == highs(graph, 60)
        rules |= {step[0] for step in brute.lines_of(solution.certificate)[1:]}
    assert rules >= {"odd", "split" if is_weak else "round", "close"}


def test_without_the_extension_the_answers_are_the_same(monkeypatch):
    graphs = [brute.hard_graph(seed, 40) for seed in range(6)]
    expected = [certify.solve(graph).cost for graph in graphs]
    for module in (half_cuts, relaxation, odd_cuts, t_join):
        monkeypatch.setattr(module, "speedups", None)
    assert [(s.status, s.cost) for s in map(certify.solve, graphs)] == [("optimal", cost) for cost in expected]


@pytest.mark.parametrize("seed", range(20))
def test_the_join_is_as_short_as_a_matching_along_paths(seed):
    net = tour_network(tour_system(brute.hard_graph(seed, 40, degree=3 + seed % 3)))
    lengths = np.random.default_rng(seed).integers(0, 9, len(net.tail))
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(zip(net.tail.tolist(), net.head.tolist(), lengths.tolist()))
    distance, odd = dict(nx.all_pairs_dijkstra_path_length(graph)), np.flatnonzero(net.odd).tolist()
    closure = nx.Graph((u, v, {"weight": distance[u][v]}) for u in odd for v in odd if u < v)
    join = t_join.minimum_join(net, lengths, Budget())
    assert lengths @ join.edges == sum(distance[u][v] for u, v in nx.min_weight_matching(closure))
    cuts, load = odd_cuts.odd_cuts_of(net, Pool(net.model), join.order, join.spans), np.zeros(net.model.width)
    for cut, dual in zip(cuts, join.duals):
        assert net.odd[cut.rows].sum() % 2
        load[cut.columns] += dual
    assert (load[net.on] <= lengths).all()
    assert join.duals.sum() == lengths @ join.edges


@pytest.mark.parametrize("seed", range(4))
def test_a_large_join_is_proved_by_cuts_that_come_in_chains(seed):
    chance = np.random.default_rng(seed)
    ends = np.append(np.column_stack([np.arange(299), np.arange(1, 300)]), chance.integers(0, 300, 600))
    net = Multigraph(ends, chance.permutation(300) < 10 * 2**seed)
    lengths = chance.integers(0, 30, len(net.tail))
    join = t_join.minimum_join(net, lengths, Budget())
    assert not net.left_odd(join.edges).any()
    spans, load = join.spans.tolist(), np.zeros(len(lengths))
    for i, (first, end) in enumerate(spans):
        is_inside = np.isin(np.arange(300), join.order[first:end])
        assert net.odd[is_inside].sum() % 2
        load += join.duals[i] * (is_inside[net.tail] != is_inside[net.head])
        if any(first <= a and b <= end and b - a < end - first for a, b in spans):
            assert first <= spans[i - 1][0] < spans[i - 1][1] <= end
    assert (load <= lengths).all()
    assert join.duals.sum() == lengths @ join.edges


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("is_native", [True, False])
def test_separation_finds_a_most_violated_odd_set(seed, is_native, monkeypatch):
    if not is_native:
        monkeypatch.setattr(odd_cuts, "speedups", None)
    net = tour_network(tour_system(brute.hard_graph(seed, 8, degree=4)))
    extra = np.random.default_rng(seed).choice([0, 0.25, 0.25, 0.5, 1], len(net.tail))

    def border(inside):
        return extra @ (np.isin(net.tail, inside) != np.isin(net.head, inside))

    subsets = ([v for v in range(8) if mask >> v & 1] for mask in range(256))
    least = min((border(s) for s in subsets if net.odd[s].sum() % 2), default=1)
    cuts = odd_cuts.violated_odd_cuts(net, Pool(net.model), extra)
    assert min((border(cut.rows) for cut in cuts), default=1) == min(least, 1)


@pytest.mark.parametrize("engine", ["lp", "sat", "smt", "treedepth"])
def test_with_no_time_there_is_still_a_tour_and_a_bound(engine):
    graph = brute.hard_graph(0)
    solution = certify.solve(graph, engine=engine, time_limit=0)
    assert solution.status == "bounded"
    assert solution.lower_bound <= certify.solve(graph).cost <= solution.cost
    assert certify.check(graph, solution.certificate)


def test_ctrl_c_at_any_point_leaves_a_true_bound(monkeypatch):
    graph, bounds = brute.hard_graph(1, 150), set()
    best = certify.solve(graph).cost
    for moment in (1, 2, 4, 7, 12, 20, 30):
        calls = iter(range(1, 10**6))

        def report(*_, moment=moment, calls=calls):
            if next(calls) == moment:
                os.kill(os.getpid(), signal.SIGINT)

        monkeypatch.setattr(Budget, "report", report)
        solution = certify.solve(graph)
        assert solution.lower_bound <= best <= solution.cost
        bounds.add(solution.lower_bound)
    assert len(bounds) > 2


def test_progress_shows_both_bounds_and_the_gap(monkeypatch):
    clock, lines = iter(range(10**9)), []
    monkeypatch.setattr(
        "certify.search.engines.budget.time", type("Clock", (), {"monotonic": lambda: 3.0 * next(clock)})
    )
    certify.solve(brute.hard_graph(0), progress=lines.append)
    assert all(word in lines[-1] for word in ("lower bound", "best tour", "gap"))


def test_an_answer_that_no_engine_certifies_rests_on_the_solver(monkeypatch):
    def give_up(_graph, encoded, tour, *_):
        return tour, encoded.system.floor, [["close", [len(encoded.system.rows)], [1]]]

    monkeypatch.setattr("certify.search.engines.postman.solve.branch_and_cut", give_up)
    graph = MixedGraph([(1, 2, 3)])
    solution = certify.solve(graph, engine="smt")
    assert (solution.status, solution.rests_on, solution.cost, solution.lower_bound) == ("optimal", "solver", 6, 3)
    assert certify.check(graph, solution.certificate).shown["status"] == "bounded"


def test_an_engine_that_overstates_its_bound_is_not_believed(monkeypatch):
    def overstate(_graph, encoded, tour, *_):
        return tour, 6, [["close", [len(encoded.system.rows)], [1]]]

    monkeypatch.setattr("certify.search.engines.postman.solve.branch_and_cut", overstate)
    with pytest.raises(RuntimeError, match="rejects"):
        certify.solve(MixedGraph([(1, 2, 3)]))


def test_the_message_names_what_is_not_strongly_connected():
    graph = MixedGraph([("a", "b", 1), ("b", "c", 1)], [("c", "pit", 5)])
    with pytest.raises(certify.NoTourError, match=r"link 2 \('c' -> 'pit'\).*vertices 'pit'.*--largest-component"):
        certify.solve(graph)
    solution = certify.solve(graph, largest_component=True)
    assert solution.cost == 4
    assert "dropped 1 of 3 links" in solution.notes[0]
    assert certify.check(graph, solution.certificate).options == {"largest_component": True}


def test_networkx_graphs():
    assert certify.solve(nx.path_graph(4)).cost == 6
    graph = nx.MultiDiGraph()
    graph.add_edge("a", "b", minutes=2, back_cost=5)
    graph.add_edge("b", "c", minutes=1, directed=False)
    graph.add_edge("c", "a", minutes=4, required=False)
    assert certify.solve(certify.from_networkx(graph, cost="minutes")).cost == 7
    assert certify.check(nx.path_graph(4), certify.solve(nx.path_graph(4)).certificate)
    with pytest.raises(certify.InputError, match="missing"):
        certify.from_networkx(nx.Graph([(1, 2, {"weight": 1}), (2, 3, {})]))


def test_an_unknown_cost_attribute_is_not_read_as_unit_costs():
    with pytest.raises(certify.InputError, match="travel_time"):
        certify.solve(nx.Graph([(1, 2, {"travel_time": 5})]))


def test_a_certificate_cannot_move_the_ends_of_a_graph(write):
    path = write("path.csv", "a,b,3\nb,c,4\n")
    certificate = certify.solve(path, start="a", end="c").certificate
    assert certify.check(certify.read(path, start="a", end="c"), certificate)
    assert "other ends" in certify.check(certify.read(path, start="a", end="b"), certificate).reason
