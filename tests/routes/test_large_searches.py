"""What the search does on large maps, forced upon small ones: coarse layouts, windows, handles and dead ends."""

from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from all_trips import compared_route
from all_walks import best_cost, random_instance, street_grid

import certify
from certify import MixedGraph
from certify.checker.linear import LinearProof
from certify.checker.walks import route_passes, turn_costs
from certify.native import speedups
from certify.readers.options import Options
from certify.readers.reading import load
from certify.search.engines import routes
from certify.search.engines.budget import Budget
from certify.search.engines.coarse_layout import CoarseLayout, easy_junctions
from certify.search.engines.cutting import steps
from certify.search.engines.cutting.cuts import Pool
from certify.search.engines.first_route import Router
from certify.search.engines.postman import coarse_search, rural_guide, solve, window_search
from certify.search.engines.postman.connectivity_cuts import ConnectivitySeparator
from certify.search.engines.postman.handles import handle_forms
from certify.search.engines.postman.network import route_network
from certify.search.engines.turn_walks import walk_over
from certify_encodings.route_system import RouteSystem
from reductions.problems.coverage import Coverage

needs_c = pytest.mark.skipif(not speedups, reason="only the C extension does this")
KINDS = {
    "rural": ({"required": 0.3}, {}),
    "U-turns": ({"required": 0.7}, {"u_turn_cost": 300}),
    "banned turns": ({"required": 0.7, "banned": 0.08}, {}),
    "open end": ({"required": 0.5}, {"start": 0, "end": "any"}),
    "both sides": ({"required": 0.4}, {"both_sides": True}),
}


@pytest.fixture
def coarse_layouts(monkeypatch):
    """Lists the number of merged junctions in each."""
    sizes = []
    monkeypatch.setattr(routes, "worth_merging", easy_junctions)
    monkeypatch.setattr("certify.search.engines.coarse_layout._REACH", 0)
    monkeypatch.setattr(
        coarse_search, "CoarseLayout", lambda fine, merged: sizes.append(len(merged)) or CoarseLayout(fine, merged)
    )
    return sizes


def test_a_coarse_search_agrees_with_a_plain_one(coarse_layouts):
    for instance, ends in map(random_instance, range(90)):
        instance["u_turn_cost"] = instance["u_turn_cost"] or 7
        with suppress(certify.NoTourError):
            solution = certify.solve(MixedGraph(**instance), **ends)
            assert (solution.status, solution.cost) == ("optimal", best_cost(instance, **ends))
    assert not [faults for seed in range(60) if (faults := compared_route(seed)[1])]
    assert sum(map(bool, coarse_layouts)) > 30 and 0 in coarse_layouts


@pytest.mark.parametrize("is_banned", [False, True])
def test_a_coarse_search_refines_its_way_to_the_optimum(is_banned, request):
    grids = [street_grid(5, seed, required=0.8) | {"u_turn_cost": 300} for seed in range(5)]
    for grid in grids * is_banned:
        grid["turns"] = [[i, v, i, None] for i, edge in enumerate(grid["edges"]) for v in edge[:2] if v % 5]
    best = [certify.solve(MixedGraph(**grid)).cost for grid in grids]
    sizes = request.getfixturevalue("coarse_layouts")
    assert [(own.cost, own.lower_bound) for own in (certify.solve(MixedGraph(**grid)) for grid in grids)] == [
        (cost, cost) for cost in best
    ]
    assert len(sizes) > len(grids)


@pytest.mark.parametrize("kind", KINDS)
def test_windows_make_a_poor_route_cheaper_and_keep_it_legal(kind):
    shape, options = KINDS[kind]
    graph = load(MixedGraph(**street_grid(7, 2, **shape)), Options.of(options)).problem
    system = RouteSystem(graph)
    counts = system.layout.counts(Router(Coverage(system.layout)).route())
    improve = partial(solve._briefly_improved, Budget())
    windows = window_search.WindowSearch(system, net := route_network(system), improve, np.random.default_rng(0))
    costs = [system.system.value(system.point(counts))]
    for centre in range(3, 49, 8):
        if better := windows.within(counts, windows.nearest(centre, 16, np.zeros(len(net.tail), bool))):
            counts = better
            passes = route_passes(graph, [list(move) for move in walk_over(system.layout, counts)])
            costs.append(system.system.value(system.point(counts)))
            assert sum(own.cost for own in passes) + turn_costs(graph, passes) <= costs[-1]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True)


def test_a_search_takes_the_routes_that_its_windows_find(monkeypatch):
    graph = MixedGraph(**street_grid(9, 3, required=0.25))
    best, found, better = certify.solve(graph).cost, [], window_search.WindowSearch.better
    monkeypatch.setattr(rural_guide, "_LONG_SEARCH", 0)
    monkeypatch.setattr(window_search, "_FEWEST_VERTICES", 16)
    monkeypatch.setattr(window_search.WindowSearch, "better", lambda *own: found.append(better(*own)) or found[-1])
    solution = certify.solve(graph)
    assert (solution.status, solution.cost) == ("optimal", best) and any(found)


def test_a_window_takes_no_way_from_the_end_back_to_the_start(monkeypatch):
    """Both streets from 0 to 1 are to be served, so the long way back is needed once."""
    monkeypatch.setattr(solve, "_REPAIRED_VERTICES", 3)
    arcs = [(0, 1, 1), (0, 1, 1), (1, 2, 1), (2, 3, 1000), (3, 4, 1000), (4, 0, 1)]
    system = RouteSystem(load(MixedGraph(arcs=arcs, optional=range(2, 6)), Options.of({"start": 0, "end": 1})).problem)
    assert not solve.improved_around(
        system, system.layout.counts(Router(Coverage(system.layout)).route()), [0], Budget()
    )


def villages(count):
    """Three roads between two towns, each through so many villages with a loop to serve."""
    stops = [["A", *(f"{road}{i}" for i in range(count)), "Z"] for road in "pqr"]
    roads = [(u, v, 10 + i % 3) for own in stops for i, (u, v) in enumerate(pairwise(own))]
    loops = [(v, v, 1) for v in sorted({v for own in stops for v in own})]
    return MixedGraph(roads + loops, optional=range(len(roads)))


def test_a_handle_crosses_each_of_three_roads_once():
    """The relaxation drives two roads once, and the third a little more than that."""
    net = route_network(system := RouteSystem(villages(3)))
    roads = np.array([arc.move[0] // 4 for arc in system.arcs])
    x = np.append(np.select([roads == 0, roads < 3], [2 / 3, 1 / 2]), np.zeros(net.model.width - len(roads)))
    forms = handle_forms(net, x, 9, np.random.default_rng(0), Budget())
    assert sorted(sorted(roads[np.flatnonzero(form)]) for form in forms.toarray()) == [[0, 1, 2]] * 4


def test_of_three_roads_one_is_driven_twice_but_for_its_longest_gap():
    solution = certify.solve(villages(5))
    assert (solution.status, solution.cost) == ("optimal", 17 + 4 * 2 * (10 + 11 + 12) - 2 * 12)


@needs_c
def test_a_connectivity_cut_absorbs_dead_ends():
    """The loop at 3 lies apart. A route must come to it along the road, and not from the spur 3-4-5."""
    links = [(3, 3, 1), (0, 0, 1), (0, 1, 5), (1, 2, 5), (2, 3, 5), (3, 4, 1), (4, 5, 1)]
    system = RouteSystem(MixedGraph(links, optional=range(2, 7)))
    model = route_network(system).model
    separator = ConnectivitySeparator(system, model)
    (cut,) = separator.violated_cuts(Pool(model), np.zeros(model.width), np.random.default_rng(0))
    assert {system.arcs[j].move[0] for j in cut.columns.tolist()} == {4}


@pytest.mark.parametrize("kind", KINDS)
def test_the_checker_derives_the_very_cuts_of_the_search(kind, monkeypatch):
    shape, options = KINDS[kind]
    cuts, rows, derivation, apply = [], [], steps._derivation, LinearProof.apply

    def record(proof, step):
        apply(proof, step)
        rows.extend([proof.rows[-1]] * (step[0] in ("odd", "round", "leave")))

    monkeypatch.setattr(steps, "_derivation", lambda cut, numbers: cuts.append(cut) or derivation(cut, numbers))
    monkeypatch.setattr(LinearProof, "apply", record)
    certify.solve(MixedGraph(**street_grid(8, 4, **shape)), **options)
    assert cuts and [(dict(zip(own.columns.tolist(), own.values.tolist())), own.bound) for own in cuts] == [
        (dict(zip(own.variables, own.coefficients)), own.bound) for own in rows
    ]
