"""A start on the nearest street, left turns, and a ban on U-turns."""

import random
from itertools import pairwise

import pytest
from small_maps import blocks, extract

import certify
from certify.readers.maps.splitting import cut_at, split

ROAD = [(0, 0), (4, 0), (10, 0)], {"name": "Long"}
CROSS = [([(0, 0), arm], {}) for arm in [(1, 0), (0, 1), (-1, 0), (0, -1)]]  # east, north, west, south


def test_a_start_and_an_end_within_one_street(write, cli):
    path = write("a.json", extract(ROAD))
    flags = ["--start", "0.0001,0.003", "--end", "0,0.0080"]
    result = cli("solve", path, *flags, "-o", "c", "--report", "a.html", "--route", "a.gpx", "--json").json
    assert blocks(result["cost"]) == 3 + 10 + 2 and result["dropped"] == []
    assert (result["walk"][0]["from"], result["walk"][-1]["to"]) == ("0,0.003", "0,0.008")
    assert [cli("check", path, "c", *own).status for own in ([], [*flags, "--strict"], ["--start", "0,0.002"])] == [
        0,
        0,
        1,
    ]
    assert certify.read(path, start=(0, 0.003), edition=4).start == certify.read(path, start=(0, 0.000005)).start == 1
    assert certify.read(path, start=(0, 0.003), end=(0, 0.003)).end is None


def test_the_nearest_street_need_not_end_at_the_nearest_junction(write):
    graph = certify.read(write("a.json", extract(ROAD, ([(10, 0), (5, 3), (5, 1)], {}))), start=(0.0004, 0.005))
    assert graph.start == "0,0.005"


def test_a_street_that_no_route_comes_back_to_is_not_cut(write):
    path = write("a.json", extract((ROAD[0], {"oneway": "yes"})))
    assert blocks(certify.solve(path, start=(0, 0.001), end="any").cost) == 10


def test_the_graph_that_was_given_is_left_alone(write):
    graph = certify.read(write("a.json", extract(ROAD)))
    before = graph.fingerprint(), dict(graph.geometry.points), dict(graph.geometry.shapes)
    certify.solve(graph, start=(0, 0.003))
    assert (graph.fingerprint(), graph.geometry.points, graph.geometry.shapes) == before


def test_the_parts_of_a_street_share_its_service(write):
    path = write("a.json", extract((ROAD[0], {"fast": "500", "bins": "7", "lanes": "2"})))
    graph = certify.read(path, start=(0, 0.003), deadhead_column="fast", demand_column="bins", passes_column="lanes")
    assert [(own.deadheads, own.passes, float(own.demand)) for own in map(graph.service_of, graph.links)] == [
        ((15000, 15000), 2, 2.1),
        ((35000, 35000), 2, 4.9),
    ]


@pytest.mark.parametrize("seed", range(12))
def test_a_cut_changes_no_best_cycle(seed):
    """Also for loops and long turns, if the route may not turn round at the cut."""
    rng = random.Random(seed)
    edges = [(u, v, rng.randint(1, 9)) for u, v in [(0, 1), (1, 2), (2, 0), (1, 1), (0, 1), (2, 3)]]
    turns = {}
    for _ in range(14):
        link = rng.randrange(len(edges))
        turn, vertex = [link], rng.choice(edges[link][:2])
        for _ in range(rng.choice([1, 1, 2, 3])):
            link = rng.choice([i for i, edge in enumerate(edges) if vertex in edge[:2]])
            turn, vertex = [*turn, vertex, link], sum(edges[link][:2]) - vertex
        turns[tuple(turn)] = rng.randint(1, 20)
    graph = certify.MixedGraph(edges, turns=[[*turn, cost] for turn, cost in turns.items()], u_turn_cost=3)
    graph.geometry.points = {vertex: (vertex, vertex**2) for vertex in graph.vertices}
    graph.geometry.shapes = {3: [(1, 1), (1, 5), (1, 1)]}
    cut = split(graph, cut_at(graph, graph.links[seed % 6], 0, 0.3), may_turn_round=False)
    assert certify.solve(cut).cost == certify.solve(graph).cost


def test_a_start_is_no_place_to_evade_a_ban(write):
    path = write("a.json", extract(*CROSS, relations=[("no_u_turn", 1, (0, 0), 1)]))
    turns = certify.read(path, start=(0, 0.0005)).turns
    assert turns == dict.fromkeys([(0, 1, 0), (0, "0,0.0005", 0), (4, "0,0.0005", 4)])


@pytest.mark.parametrize("north", [0, 60_000, -60_000])
def test_left_turns_at_a_crossing(write, north):
    ways = [([(x, y + north) for x, y in points], tags) for points, tags in CROSS]
    path = write("a.json", extract(*ways, relations=[("no_left_turn", 1, (0, north), 4)]))
    graph = certify.read(path, left_turn_cost="0.125")
    assert {turn: cost and float(graph.amount(cost)) for turn, cost in graph.turns.items()} == {
        (0, 1, 3): None,
        (1, 1, 0): 0.125,
        (2, 1, 1): 0.125,
        (3, 1, 2): 0.125,
    }
    solution = certify.solve(path, left_turn_cost=30.0)
    assert solution.turn_cost == 0 and certify.check(path, solution.certificate, strict=True, left_turn_cost="30")


def test_a_bend_and_a_roundabout_are_no_left_turns(write):
    circle = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)], {"junction": "roundabout"}
    arms = [([(1, 0), (2, 0)], {}), ([(2, 0), (2, 2)], {}), ([(0, 1), (0, 2)], {})]
    assert not certify.read(write("a.json", extract(circle, *arms)), left_turn_cost=5).turns


def test_the_two_ends_of_a_loop_are_told_apart(write):
    """From the stem, the loop is entered straight on and left by a right turn, or the reverse with a left turn."""
    path = write("a.json", extract(([(0, -1), (0, 0)], {}), ([(0, 0), (0, 1), (-1, 1), (-1, 0), (0, 0)], {})))
    graph = certify.read(path, left_turn_cost=5)
    assert {turn for turn, cost in graph.turns.items() if cost} == {(0, 2, 2), (2, 2, 1)}
    assert certify.solve(graph).turn_cost == 0


def test_u_turns_are_left_for_dead_ends(write):
    """The spur is a dead end though a one-way street leads on from it, out of the extract."""
    ring = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], {}
    path = write(
        "a.json", extract(ring, ([(1, 0), (2, 0)], {}), ([(2, 0), (3, 0)], {"oneway": "yes", "highway": "primary"}))
    )
    for options in ({"largest_component": True}, {"require": "residential"}):
        walk = certify.solve(path, no_u_turns=True, both_sides=True, **options).walk
        assert len(walk) >= 6
        assert {a["to"] for a, b in pairwise([*walk, walk[0]]) if a["link"] == b["link"]} == {5}


def test_a_second_lap_of_a_loop_is_no_u_turn(write):
    ring = [(1, 0), (2, 0), (2, 1), (1, 1), (1, 0)], {"lanes": "2"}
    path = write("a.json", extract(([(0, 0), (1, 0)], {}), ring))
    assert blocks(certify.solve(path, passes_column="lanes", no_u_turns=True, start=1).cost) == 1 + 4 + 4 + 1
    undrawn = certify.MixedGraph([("a", "b", 1), ("b", "b", 4)], services=[{"link": 1, "passes": 2}])
    with pytest.raises(certify.InputError, match=r"second lap of a loop .* link 1"):
        certify.solve(undrawn, no_u_turns=True)
