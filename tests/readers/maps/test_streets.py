import bz2
import gzip
from pathlib import Path

import networkx as nx
import osmium
import pytest

import certify
from benchmarks.instances import town_osm
from certify.readers.maps.osm_tags import passage

BOTH, FORWARDS, BACKWARDS, NEITHER = (True, True), (True, False), (False, True), (False, False)


@pytest.mark.parametrize(
    ("tags", "drive", "bike", "walk"),
    [
        ("", BOTH, BOTH, BOTH),
        *((f"oneway={value}", FORWARDS, FORWARDS, BOTH) for value in ("yes", "true", "1", "Yes")),
        ("oneway=-1", BACKWARDS, BACKWARDS, BOTH),
        ("oneway=no junction=roundabout", BOTH, BOTH, BOTH),
        ("junction=roundabout", FORWARDS, FORWARDS, BOTH),
        ("oneway=yes;no", BOTH, BOTH, BOTH),
        ("oneway=alternating", BOTH, BOTH, BOTH),
        ("oneway=reversible", NEITHER, NEITHER, BOTH),
        ("oneway=yes oneway:bicycle=no", FORWARDS, BOTH, BOTH),
        ("oneway=yes cycleway:left=opposite_lane", FORWARDS, BOTH, BOTH),
        ("highway=motorway", FORWARDS, NEITHER, NEITHER),
        ("highway=footway", NEITHER, NEITHER, BOTH),
        ("highway=footway bicycle=yes", NEITHER, BOTH, BOTH),
        ("highway=construction", NEITHER, NEITHER, NEITHER),
        ("oneway=yes cycleway:left=lane cycleway:left:oneway=-1", FORWARDS, BOTH, BOTH),
        ("oneway=yes cycleway:right=track cycleway:right:oneway=no", FORWARDS, BOTH, BOTH),
        ("oneway=yes cycleway:right=lane cycleway:right:oneway=yes", FORWARDS, FORWARDS, BOTH),
        ("oneway=yes cycleway:left=separate cycleway:left:oneway=-1", FORWARDS, FORWARDS, BOTH),
        ("oneway=-1 cycleway:right:oneway=yes", BACKWARDS, BOTH, BOTH),
        ("oneway=yes bicycle:backward=yes", FORWARDS, BOTH, BOTH),
        ("bicycle:backward=no", BOTH, FORWARDS, BOTH),
        ("access=restricted", NEITHER, NEITHER, NEITHER),
        ("highway=platform foot=yes", NEITHER, NEITHER, BOTH),
        ("highway= railway=platform foot=designated", NEITHER, NEITHER, BOTH),
        ("highway=platform", NEITHER, NEITHER, NEITHER),
        ("area=yes", NEITHER, NEITHER, NEITHER),
        ("access=private", NEITHER, NEITHER, NEITHER),
        ("access=no foot=yes", NEITHER, NEITHER, BOTH),
        ("vehicle=no motorcar=destination", BOTH, NEITHER, BOTH),
        ("motor_vehicle:backward=no", FORWARDS, BOTH, BOTH),
    ],
)
def test_tags(tags, drive, bike, walk):
    tags = {"highway": "residential"} | dict(tag.split("=") for tag in tags.split())
    assert [passage(tags, network)[:2] for network in ("drive", "bike", "walk")] == [drive, bike, walk]


def test_every_container_gives_the_same_streets(write):
    text = town_osm(60).encode()
    with osmium.SimpleWriter("town.osm.pbf") as writer:
        for item in osmium.FileProcessor(write("town.osm", text)):
            writer.add(item)
    paths = ["town.osm", "town.osm.pbf", write("a.osm.gz", gzip.compress(text)), write("a.bz2", bz2.compress(text))]
    paths.append(write("utf16.osm", text.decode().encode("utf-16")))
    assert len({certify.read(path).fingerprint() for path in paths}) == 1


def test_ways_are_cut_at_junctions_and_at_the_edge_of_the_extract(write):
    nodes = "".join(f'<node id="{i}" lat="0" lon="{i / 1000}"/>' for i in range(1, 8))

    def way(number, refs, oneway):
        body = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        return f'<way id="{number}">{body}<tag k="highway" v="primary"/><tag k="oneway" v="{oneway}"/></way>'

    path = write("a.osm", f"<osm>{nodes}{way(1, [1, 2, 3, 4, 99, 5, 6], 'no')}{way(2, [3, 7], '-1')}</osm>")
    graph = certify.read(path, precision=0)
    assert [x[1:5] for x in graph.links] == [(1, 3, 222, 222), (3, 4, 111, 111), (5, 6, 111, 111), (7, 3, 445, None)]
    assert "outside the extract" in graph.notes[0]


def osmnx_graph(oneway=True):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([(1, {"x": 7.0, "y": 43.0}), (2, {"x": 7.001, "y": 43.0})])
    bend = ["7.0 43.0", "7.0005 43.001", "7.001 43.0"]
    for u, v, length, way, is_one_way, shape in [
        (1, 2, 204.255, 1, False, bend),
        (2, 1, 204.25500000000002, 1, False, bend[::-1]),
        (1, 1, 50.0, 2, False, None),
        (1, 1, 50.00000000001, 2, False, None),
        (1, 2, 80.0, 3, True, None),
        (2, 1, 80.0, 4, True, None),
    ]:
        extras = ({"oneway": is_one_way} if oneway else {}) | (
            {"geometry": f"LINESTRING ({', '.join(shape)})"} if shape else {}
        )
        graph.add_edge(u, v, length=length, osmid=way, **extras)
    return graph


@pytest.mark.parametrize("oneway", [True, False])
def test_the_halves_of_a_street_are_paired_before_rounding(oneway):
    nx.write_graphml(osmnx_graph(oneway), "a.graphml")
    for graph in (certify.from_networkx(osmnx_graph(oneway)), certify.read("a.graphml")):
        assert sorted((x.cost, x.back_cost is None) for x in graph.links) == [
            (5000, False),
            (8000, True),
            (8000, True),
            (20426, False),
        ]
        assert any("--two-way" in note for note in graph.notes) != oneway
    assert len(certify.read("a.graphml", two_way="none").links) == (4 if oneway else 6)
    assert certify.check("a.graphml", certify.solve("a.graphml").certificate).options == {"precision": 2}


def test_a_bent_street_keeps_its_shape(cli):
    nx.write_graphml(osmnx_graph(), "a.graphml")
    cli("solve", "a.graphml", "--route", "route.gpx")
    assert 'lat="43.0010000"' in Path("route.gpx").read_text()
