import csv
import itertools
import json
import re
from decimal import Decimal
from pathlib import Path

import gpxpy
import pytest

from benchmarks.instances import town_osm


def test_routes_follow_the_streets(cli, write):
    town = write("town.osm", town_osm(200))
    files = [word for suffix in ("gpx", "geojson", "csv") for word in ("--route", f"route.{suffix}")]
    result = cli("solve", town, "--start", "0.0001,0.0031", "--end", "50", *files, "-o", "a.cert", "--json").json
    assert (result["status"], result["walk"][0]["from"], result["walk"][-1]["to"]) == (
        "optimal",
        "0.0003084,0.0030763",
        50,
    )
    assert gpxpy.parse(Path("route.gpx").read_text()).length_2d() == pytest.approx(result["cost"], rel=0.005)
    lines = [
        feature["geometry"]["coordinates"] for feature in json.loads(Path("route.geojson").read_text())["features"]
    ]
    assert all(a[-1] == b[0] for a, b in itertools.pairwise(lines))
    rows = list(csv.DictReader(Path("route.csv").read_text().splitlines()))
    assert [int(row["link"]) for row in rows] == [move["link"] for move in result["walk"]]
    assert sum(Decimal(row["cost"]) for row in rows) == Decimal(rows[-1]["total"]) == Decimal(str(result["cost"]))
    assert 'network = "drive", precision = 2, start = "0.0001,0.0031", end = 50' in cli("check", town, "a.cert").out
    assert "from the map" in cli("solve", town, "--start", "40,3").err


def test_names_stay_text(cli, write):
    script, formula = "</script><script>alert(1)</script>", "=HYPERLINK(1)"
    geometry = {
        "points": [[script, [0, 0]], [formula, [1, 1]]],
        "geographic": True,
        "names": [[0, "@" + script]],
        "credit": script,
    }
    path = write("<b>.json", {"problem": "mcpp", "edges": [[script, formula, 1]], "geometry": geometry})
    assert cli("solve", path, "--route", "a.csv", "--route", "a.gpx", "--report", "a.html").status == 0
    page = Path("a.html").read_text()
    assert page.count("<script") == 2
    assert "<b>.json" not in page
    assert not re.search(r'src=|href=(?!"#)|https?:', page)
    assert not any(
        cell.startswith(("=", "@")) for row in csv.reader(Path("a.csv").read_text().splitlines()) for cell in row
    )
    assert gpxpy.parse(Path("a.gpx").read_text()).description == script
    cli("encode", path, "--to", "smt2", "-o", "a.smt2")
    assert "script" not in Path("a.smt2").read_text()


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def located(graph, **points):
    return {"problem": "mcpp", **graph, "geometry": {"geographic": True, "unit": "m", "points": list(points.items())}}


def test_distance_and_penalties_are_apart(cli, write):
    graph = {"arcs": [["a", "b", 10], ["b", "c", 20], ["c", "a", 30]]}
    graph["turns"] = [[0, "b", 1, 1], [0, "b", 1, "c", 2, 2], [2, "a", 0, 4]]
    path = write("a.json", located(graph, a=[0, 0], b=[0.001, 0], c=[0, 0.001]))
    files = [word for suffix in ("gpx", "geojson", "csv") for word in ("--route", f"out.{suffix}")]
    assert cli("solve", path, "--start", "a", *files, "--report", "a.html", "--json").json["cost"] == 63
    wanted = [(10, 0, 10, 10), (20, 1, 30, 31), (30, 2, 60, 63)]
    for rows in (
        rows_of("out.csv"),
        [own["properties"] for own in json.loads(Path("out.geojson").read_text())["features"]],
    ):
        assert [tuple(int(row[key]) for key in ("cost", "turn_cost", "distance", "total")) for row in rows] == wanted
    assert gpxpy.parse(Path("out.gpx").read_text()).tracks[0].description == "distance 60 m; turn penalties 3; cost 63"
    totals = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", Path("a.html").read_text()))
    assert (totals["Cost"], totals["Distance"], totals["Turn penalties"]) == ("63", "60 m", "3")
    cli("solve", path, "--route", "cycle.csv")
    assert rows_of("cycle.csv")[-1]["total"] == "67"


def test_the_total_has_the_u_turn_that_closes_a_cycle(cli, write):
    cli("solve", write("a.csv", "from,to,cost\na,b,1\n"), "--u-turn-cost", "0.25", "--route", "out.csv")
    assert [(row["turn_cost"], row["total"]) for row in rows_of("out.csv")] == [("0", "1"), ("0.5", "2.5")]


def test_the_first_pass_of_an_optional_link_is_no_repeat(cli, write):
    write("a.csv", "from,to,cost,required\nyard,a,1,no\na,b,1,yes\n")
    cli("solve", "a.csv", "--start", "yard", "--route", "out.csv")
    found = [(row["repeat"], row["served"]) for row in rows_of("out.csv")]
    assert found == [("no", "no"), ("no", "yes"), ("yes", "no"), ("yes", "no")]


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ([[179, 0], [180, 0]], [[[179, 0], [180, 0]]]),
        ([[180, 0], [179, 0]], [[[180, 0], [179, 0]]]),
        ([[-180, 0], [-179, 0]], [[[-180, 0], [-179, 0]]]),
        ([[179, 0], [-177, 4]], [[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]]),
        ([[-179, 0], [180, 1], [179, 2]], [[[-179, 0], [-180, 1]], [[180, 1], [179, 2]]]),
    ],
)
def test_no_line_goes_round_the_globe(line, parts, cli, write):
    write("a.geojson", {"type": "LineString", "coordinates": line})
    cli("solve", "a.geojson", "--route", "out.geojson", "--route", "out.csv")
    shape = json.loads(Path("out.geojson").read_text())["features"][0]["geometry"]
    assert shape == (
        {"type": "MultiLineString", "coordinates": parts}
        if parts[1:]
        else {"type": "LineString", "coordinates": parts[0]}
    )
    assert rows_of("out.csv")[0]["geometry"].startswith("MULTI") == bool(parts[1:])


def star(write):
    """Three streets from a yard, each of which fills a vehicle."""
    graph = {"edges": [["yard", end, 111] for end in "abc"], "capacity": 10}
    graph["services"] = [{"link": link, "demand": 6 + link} for link in range(3)]
    return write("a.json", located(graph, yard=[0, 0], a=[0.001, 0], b=[0, 0.001], c=[-0.001, 0])), "--start", "yard"


def test_each_step_says_its_trip_and_whether_it_serves(cli, write):
    trips = cli("solve", *star(write), "--route", "out.csv", "--route", "out.geojson", "--json").json["trips"]
    wanted = [(i, step["link"], step["served"]) for i, trip in enumerate(trips, 1) for step in trip["walk"]]
    rows = rows_of("out.csv")
    assert [(int(row["trip"]), int(row["link"]), row["served"] == "yes") for row in rows] == wanted
    features = [own["properties"] for own in json.loads(Path("out.geojson").read_text())["features"]]
    assert [(own["trip"], own["link"], own["served"]) for own in features] == wanted
    assert [(own["step"], own["total"], own["load"]) for own in features[1::2]] == [
        (2, 222, own["load"]) for own in trips
    ]


def test_a_pass_without_service_has_its_own_cost(cli, write):
    write("a.csv", "from,to,cost,idle,passes\na,b,10,1,3\n")
    cli("solve", "a.csv", "--deadhead-column", "idle", "--passes-column", "passes", "--route", "out.csv")
    assert sorted((row["served"], row["cost"]) for row in rows_of("out.csv")) == [("no", "1"), *[("yes", "10")] * 3]


def test_each_trip_has_a_gpx_file_with_its_cues(cli, write):
    trips = cli("solve", *star(write), "--route", "out.gpx", "--json").json["trips"]
    whole = gpxpy.parse(Path("out.gpx").read_text())
    assert len(whole.tracks) == len(whole.routes) == 3
    for number, trip in enumerate(trips, 1):
        own = gpxpy.parse(Path(f"out-{number}.gpx").read_text())
        (track,), (route,) = own.tracks, own.routes
        assert (track.name, track.description) == (
            f"a.json, trip {number} of 3",
            f"distance 222 m; load {trip['load']}",
        )
        places = [[(point.latitude, point.longitude) for point in own.points] for own in (route, *track.segments)]
        assert places[0] == places[1]
        assert [point.name.partition(":")[0] for point in route.points[1:]] == ["Turn round", "Arrive"]
        assert [point.type == "serve" for point in route.points[:2]] == [step["served"] for step in trip["walk"]]
        left = cli("solve", *star(write), "--done", f"out-{number}.gpx", "--json").json["trips"]
        assert {own["load"] for own in left} == {6, 7, 8} - {trip["load"]}


def test_the_files_of_trips_replace_only_their_like(cli, write):
    flags = [*star(write), "--route", "out.gpx", "--report", "out.html"]
    cli("solve", *flags)
    out = cli("solve", *flags, "--capacity", "13").out
    assert "no part of this plan: out-3.gpx" in out and "no part of this plan: out-3.html" in out
    assert "out-2.gpx: this is also an input" in cli("solve", *flags, "--done", "out-2.gpx").err
    assert "name of a trip's file" in cli("solve", *flags, "--route", "out-9.gpx").err
    for name in "out-1.html", "out-1.gpx":
        write(name, "<!DOCTYPE html> my own")
        assert f"{name}: this is not a trip's" in cli("solve", *flags).err
        assert Path(name).read_text().endswith("my own")
