"""Routes with services, and trips, against a plain search. benchmarks/trips.py takes more seeds."""

import json
from collections import Counter
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from all_trips import compared_route, compared_trips, trip_faults
from all_walks import street_grid

import certify
from benchmarks import legality
from certify import InputError, MixedGraph, NoTourError
from certify.native import speedups
from certify.search.engines.trips import annealing, capacity_cuts, tables

STAR = [("yard", "a", 10), ("a", "b", 5), ("a", "c", 5), ("a", "d", 5)]
LOADS = [{"link": link, "demand": 6} for link in (1, 2, 3)]
needs_c = pytest.mark.skipif(not speedups, reason="the C extension is not built")


def statuses(compare, seeds, **options):
    results = {seed: compare(seed, **options) for seed in seeds}
    assert {seed: faults for seed, (_, faults) in results.items() if faults} == {}
    return Counter(status for status, _ in results.values())


def test_routes_with_services_are_certified_as_the_best():
    assert statuses(compared_route, range(40))["optimal"] >= 25


def test_sat_takes_services_too():
    assert statuses(compared_route, [2, 5, 9], engine="sat")["optimal"] >= 1


@needs_c
def test_trips_are_the_best_and_no_bound_is_past_them():
    assert statuses(compared_trips, range(30))["optimal"] >= 20


def test_trips_without_the_c_extension(monkeypatch):
    for module in (annealing, capacity_cuts):
        monkeypatch.setattr(module, "speedups", None)
    assert statuses(compared_trips, range(3), most=4)["optimal"] >= 1


def grid(**limits):
    instance = street_grid(8, 1, banned=0.03) | {"u_turn_cost": 0, "both_sides": False} | limits
    links = len(instance["edges"]) + len(instance["arcs"])
    return instance | {"services": [{"link": link, "demand": link % 3} for link in range(links)]}


@needs_c
@pytest.mark.parametrize("limits", [{"vehicles": 2}, {"capacity": 55}, {"max_cost": 2500}])
def test_long_trips_and_a_table_of_near_distances(limits, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_ENTRIES", 1000)
    instance = grid(**limits)
    found = certify.solve(MixedGraph(**instance), start=27, time_limit=0.3, jobs=2)
    assert list(trip_faults(instance, found.trips, 27)) == [] and len(found.trips) >= 2


@pytest.mark.parametrize("limits", [{"vehicles": 3}, {"max_cost": 3000, "capacity": 30}])
def test_with_no_time_there_are_still_trips_and_a_bound(limits):
    instance = grid(**limits)
    found = certify.solve(MixedGraph(**instance), start=27, time_limit=0)
    assert list(trip_faults(instance, found.trips, 27)) == []
    assert (found.status, found.lower_bound) == ("bounded", sum(x[2] for x in instance["edges"] + instance["arcs"]))


def test_items_over_half_a_load_each_need_a_trip():
    found = certify.solve(MixedGraph(STAR, services=LOADS), start="yard", capacity=10)
    assert (found.status, found.cost, [trip["load"] for trip in found.trips]) == ("optimal", 90, [6, 6, 6])


@needs_c
def test_vehicles_that_would_not_help_stay_at_home():
    found = certify.solve(MixedGraph(STAR), start="yard", vehicles=5)
    assert (found.status, found.longest, found.longest_bound, found.cost) == ("optimal", 30, 30, 90)
    assert found.notes == ("the trips need only 3 of the 5 vehicles",)


def test_limits_and_loads_are_exact():
    graph = MixedGraph(STAR, services=[{"link": link, "demand": "0.1"} for link in (1, 2, 3)])
    assert [trip["load"] for trip in certify.solve(graph, start="yard", capacity="0.3").trips] == [Decimal("0.3")]
    assert certify.solve(graph, start="yard", capacity="0.299").cost == 70
    assert certify.solve(graph, start="yard", max_cost="49.999").cost == 70
    huge = MixedGraph([(u, v, cost * 10**30 + 1) for u, v, cost in STAR])
    assert certify.solve(huge, start="yard", max_cost=40 * 10**30 + 5).cost == 90 * 10**30 + 12


def test_with_nothing_to_serve_there_are_no_trips():
    found = certify.solve(MixedGraph(STAR, optional=range(4)), start="yard", end="b", vehicles=2)
    assert (found.status, found.cost, found.trips) == ("optimal", 0, [])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"max_cost": 29}, NoTourError, r"within --max-cost 29 can serve link 1 .* costs 30 or more"),
        ({"capacity": 5}, NoTourError, r"within --capacity 5 can serve link 1 .* is 6"),
        ({"capacity": 10, "vehicles": 2}, NoTourError, "at least 3 trips"),
        ({"vehicles": 2, "start": None}, InputError, "trips need a depot"),
        ({"vehicles": 2, "engine": "sat"}, InputError, "for the engine lp"),
    ],
)
def test_a_refusal_names_its_cause(options, error, message):
    with pytest.raises(error, match=message):
        certify.solve(MixedGraph(STAR, services=LOADS), **{"start": "yard"} | options)


def test_a_street_with_no_way_back_is_named():
    with pytest.raises(NoTourError, match="no trip from 'yard' can serve link 4"):
        certify.solve(MixedGraph(STAR, [("d", "e", 1)]), start="yard", vehicles=2)


def test_trips_that_are_not_found_are_unknown():
    edges = [("yard", name, 1) for name in "abcde"]
    graph = MixedGraph(edges, services=[{"link": i, "demand": own} for i, own in enumerate([4, 4, 4, 7, 1])])
    found = certify.solve(graph, start="yard", capacity=10, vehicles=2)
    assert (found.status, found.certificate, found.trips) == ("unknown", None, None)


def test_the_second_reader_of_maps_sees_a_missed_street_and_a_long_trip():
    nodes = "".join(f'<node id="{i}" lat="0" lon="0.00{i}"/>' for i in range(3))
    way = '<way id="1"><nd ref="0"/><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>'
    osm, (a, b, c) = ElementTree.fromstring(f"<osm>{nodes}{way}</osm>"), (f"0.0000000,0.00{i}0000" for i in range(3))

    def faults(tracks, metres):
        return [fault[:10] for fault in legality.trip_faults(osm, tracks, metres, every_street=True)]

    assert faults([[b, a, b], [b, c, b]], 223) == []
    assert faults([[b, a, b]], 222) == ["track 1 ha", "not passed"]
    assert faults([[b, a, c, b]], 999) == ["no road le"]


def test_the_commands(cli, examples, tmp_path):
    bins, depot = examples / "bins.json", ("--start", "yard")
    solved = cli("solve", bins, *depot, "--capacity", 12, "-o", "bins.cert", "--json").json
    assert sorted((trip["cost"], trip["load"]) for trip in solved["trips"]) == [(32, 9), (35, 12)]
    assert cli("check", bins, "bins.cert", "--json").json["trips"] == solved["trips"]
    assert "--capacity" in cli("check", bins, "bins.cert", "--capacity", 21, "--json").json["reason"]
    assert "no outside checker" in cli("export", bins, "bins.cert", "--to", "vipr", "-o", "bins.vipr").err
    assert "longest trip 35, optimal" in cli("solve", bins, *depot, "--vehicles", 2).out
    (tmp_path / "all").mkdir()
    (tmp_path / "all" / "bins.json").write_text(json.dumps(json.loads(bins.read_text()) | {"capacity": 12}))
    assert cli("survey", "all", "-o", "survey", *depot, "--json").json["results"][0]["cost"] == 67
    assert "trips cannot be encoded" in cli("encode", "all/bins.json", *depot, "--to", "lp", "-o", "bins.lp").err
