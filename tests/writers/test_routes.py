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
    assert (result["status"], result["walk"][0]["from"], result["walk"][-1]["to"]) == ("optimal", 4, 50)
    assert gpxpy.parse(Path("route.gpx").read_text()).length_2d() == pytest.approx(result["cost"], rel=0.005)
    lines = [
        feature["geometry"]["coordinates"] for feature in json.loads(Path("route.geojson").read_text())["features"]
    ]
    assert all(a[-1] == b[0] for a, b in itertools.pairwise(lines))
    rows = list(csv.DictReader(Path("route.csv").read_text().splitlines()))
    assert [int(row["link"]) for row in rows] == [move["link"] for move in result["walk"]]
    assert sum(Decimal(row["cost"]) for row in rows) == Decimal(rows[-1]["total"]) == Decimal(str(result["cost"]))
    assert 'network = "drive", precision = 2, start = 4, end = 50' in cli("check", town, "a.cert").out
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
