import json
import re
from pathlib import Path

import gpxpy
import networkx as nx
import osmium
import pyproj
import pytest

import certify

NODES = {1: (5.0, 52.0), 2: (5.001, 52.0), 3: (5.001, 52.001)}
TAGS = {"highway": "tertiary", "oneway": "yes"}
ROAD = '<tag k="highway" v="tertiary"/><tag k="oneway" v="yes"/>'


def osm(more="", nodes=NODES, ways=((1, 2, 3, 1),), tags=ROAD):
    points = "".join(f'<node id="{i}" version="1" lon="{x}" lat="{y}"/>' for i, (x, y) in nodes.items())
    listed = ("".join(f'<nd ref="{node}"/>' for node in way) for way in ways)
    streets = "".join(f'<way id="{i}" version="1">{refs}{tags}</way>' for i, refs in enumerate(listed, 1))
    return f'<osm version="0.6">{points}{streets}{more}</osm>'


def overpass(**more):
    nodes = [{"type": "node", "id": i, "lon": x, "lat": y} for i, (x, y) in NODES.items()]
    return {"elements": [{"type": "way", "id": 1, "nodes": [1, 2, 3, 1], "tags": TAGS}, *nodes], **more}


def as_pbf(source, name, form="pbf"):
    with osmium.SimpleWriter(osmium.io.File(name, form)) as writer:
        for item in source:
            writer.add(item)
    return name


def test_every_form_gives_the_same_streets(write):
    with_geometry = overpass()["elements"][0] | {
        "geometry": [dict(zip(("lon", "lat"), NODES[i])) for i in (1, 2, 3, 1)]
    }
    located = osmium.FileProcessor(write("a.osm", osm())).with_locations()
    paths = [
        "a.osm",
        write("a.json", overpass()),
        write("geom.json", {"elements": [with_geometry, {"type": "way", "id": 1, "nodes": [1, 2, 3, 1]}]}),
        as_pbf(located.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)), "a.pbf", "pbf,locations_on_ways=true"),
    ]
    assert len({certify.read(path).fingerprint() for path in paths}) == 1


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.osm", osm("<remark> runtime error: Query run out of memory. </remark>"), "incomplete"),
        ("a.osm", osm("<error>Too many nodes</error>"), "incomplete"),
        ("a.json", json.dumps(overpass(remark="runtime error: Query timed out")), "incomplete"),
        ("a.osm", osm('<way id="1" version="2" visible="false"/>'), "way 1 occurs in more than one version"),
        ("a.osm", osm('<way id="1" version="2"><tag k="highway" v="proposed"/></way>'), "history file"),
        ("a.osm", osm('<node id="2" version="2" lon="5.002" lat="52"/>'), "node 2 occurs"),
        ("a.osm", osm('<node id="2" version="2" visible="false"/>'), "time-filter"),
        ("a.json", json.dumps({"elements": [{"type": "way", "id": 1, "tags": TAGS}]}), "out geom"),
        ("a.json", json.dumps({"elements": [{"type": "node", "id": 1}]}), "elements[0]"),
    ],
    ids=lambda value: value[-24:],
)
def test_what_is_not_one_whole_map_is_refused(name, content, cause, write):
    with pytest.raises(certify.InputError, match=re.escape(cause)):
        certify.read(write(name, content))


def test_a_history_in_pbf_is_refused(write):
    history = write("a.osh", osm('<way id="1" version="2" visible="false"/>'))
    with pytest.raises(certify.InputError, match="history file"):
        certify.read(as_pbf(osmium.FileProcessor(history), "a.osh.pbf", "osh.pbf"))


def test_a_street_across_the_antimeridian(cli, write):
    nodes = {1: (179.999, -16.8), 2: (180, -16.8), 3: (-180, -16.8), 4: (-179.999, -16.8)}
    path = write("a.osm", osm(nodes=nodes, ways=[(1, 2), (3, 4)], tags='<tag k="highway" v="primary"/>'))
    result = cli("solve", path, "--route", "a.gpx", "--report", "a.html", "--json")
    assert result.json["cost"] == pytest.approx(4 * 106.45, abs=0.1)
    assert all(-180 <= float(x) < 180 for x in re.findall('lon="(.*?)"', Path("a.gpx").read_text()))
    page = json.loads(re.search(r'application/json">(.*?)</script>', Path("a.html").read_text())[1])
    assert [link[0][::2] for link in page["links"]] == [[0, 500_000], [500_000, 1_000_000]]


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:32631",
        "+proj=utm +zone=31 +ellps=WGS84 +units=m",
        *(pyproj.CRS(code).to_wkt(form) for code in (32631, 28992, 4326) for form in ("WKT2_2019", "WKT1_ESRI")),
    ],
    ids=lambda crs: crs[:30],
)
def test_graphml_in_any_coordinate_system_gives_a_track(crs, cli):
    graph, transformer = nx.MultiDiGraph(crs=crs), pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    graph.add_nodes_from((i, dict(zip("xy", transformer.transform(*point)))) for i, point in NODES.items())
    graph.add_edges_from([(1, 2), (2, 3), (3, 1)], length=1.0, oneway=True, name="['Dijk', 'Kade']")
    nx.write_graphml(graph, "a.graphml")
    assert cli("solve", "a.graphml", "--route", "a.gpx", "--route", "a.csv").status == 0
    points = gpxpy.parse(Path("a.gpx").read_text()).tracks[0].segments[0].points
    assert {(round(point.longitude, 6), round(point.latitude, 6)) for point in points} == set(NODES.values())
    assert "Dijk / Kade" in Path("a.csv").read_text()
