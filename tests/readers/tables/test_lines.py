"""GeoJSON, and tables with a column of lines."""

import json
import struct
from decimal import Decimal
from pathlib import Path

import gpxpy
import pyproj
import pytest

import certify

A, B, C, D = (9.0, 48.0), (9.002, 48.0), (9.002, 48.001), (9.0, 48.001)
MIDDLE = (9.001, 48.0)
BLOCK = [[A, MIDDLE, B], [B, C], [C, D, A]]
SPHERE = pyproj.Geod(a=6_371_009, f=0)


def length(*lines):
    return sum(SPHERE.line_length(*zip(*line)) for line in lines)


def collection(lines, properties=None, **more):
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "LineString", "coordinates": line}}
        for line, own in zip(lines, properties or [None] * len(lines))
    ]
    return {"type": "FeatureCollection", "features": features, **more}


def wkt(line):
    return f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line)})"


def wkb(line):
    return (
        struct.pack("<BIII", 1, 2 | 1 << 29, 4326, len(line)) + b"".join(struct.pack("<dd", *p) for p in line)
    ).hex()


def projected(line, crs):
    return [pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*point) for point in line]


def named(code):
    return {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}


def track_length(cli, path, *flags):
    result = cli("solve", path, "--route", "a.gpx", "--json", *flags)
    assert result.json["status"] == "optimal"
    track = gpxpy.parse(Path("a.gpx").read_text())
    assert track.get_bounds().min_latitude == pytest.approx(48, abs=1e-6)
    return result.json["cost"], track.length_2d()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.geojson", collection(BLOCK)),
        ("a.json", {"type": "MultiLineString", "coordinates": BLOCK}),
        ("heights.geojson", collection([[(*point, 310) for point in line] for line in BLOCK])),
        ("noise.geojson", collection([[A, B], [(9.002 + 1e-11, 48.0), C, D, A]])),
        ("utm.geojson", collection([projected(line, 32632) for line in BLOCK], crs=named(32632))),
        ("mercator.geojson", collection([projected(line, 3857) for line in BLOCK], crs=named(3857))),
        ("a.csv", "WKT,kind\n" + "".join(f'"{wkt(line)}",lane\n' for line in BLOCK)),
        ("semicolons.csv", "id;course\n" + "".join(f"7;{wkt(line)}\n" for line in BLOCK)),
        ("postgis.csv", "gid,the_geom\n" + "".join(f"7,{wkb(line)}\n" for line in BLOCK)),
        ("srid.csv", "geom\n" + "".join(f'"SRID=32632;{wkt(projected(line, 32632))}"\n' for line in BLOCK)),
    ],
    ids=lambda value: value if len(value) < 20 and isinstance(value, str) else "",
)
def test_lines_are_joined_and_measured(name, content, cli, write):
    cost, drawn = track_length(cli, write(name, content))
    assert cost == pytest.approx(length(*BLOCK), rel=0.003 if "utm" in name or "srid" in name else 1e-4)
    assert drawn == pytest.approx(cost, rel=0.005)


def test_a_side_street_cuts_the_line_that_it_meets(write):
    spur = [MIDDLE, (9.001, 47.999)]
    assert float(certify.solve(write("a.geojson", collection([*BLOCK, spur]))).cost) == pytest.approx(
        length(*BLOCK, spur, spur), abs=0.05
    )
    priced = certify.read(write("b.geojson", collection([*BLOCK, spur], [{"cost": 7}] * 4)))
    assert [priced.amount(link.cost) for link in priced.links] == [Decimal("3.5"), Decimal("3.5"), 7, 7, 7]


def test_lines_that_nearly_meet_are_pointed_out(write):
    with pytest.raises(certify.NoTourError, match="within a metre or two"):
        certify.solve(write("a.geojson", collection([[A, B], [(9.002004, 48.0), C]])))


def test_properties_are_columns(write):
    codes = [{"ONEWAY": "FT", "Length (m)": 5}, {"ONEWAY": None, "Length (m)": 6}, {"ONEWAY": "TF", "Length (m)": 7}]
    graph = certify.read(write("a.geojson", collection(BLOCK, codes)))
    assert [link[1:5] for link in graph.links] == [
        ("48,9", "48,9.002", 5, None),
        ("48,9.002", "48.001,9.002", 6, 6),
        ("48,9", "48.001,9.002", 7, None),
    ]


def test_cross_streets_are_no_vertices(write):
    streets = [{"from": "High St", "to": "Mill Rd"}] * 3
    graph = certify.read(write("a.geojson", collection(BLOCK, streets)))
    assert len(graph.vertices) == 3
    assert "were not taken for vertices" in graph.notes[0]


def test_the_tags_of_openstreetmap_count(write):
    tags = [
        {"highway": "residential", "junction": "roundabout", "source": "survey"},
        {"highway": "residential", "other_tags": '"oneway"=>"-1"'},
        {"highway": "footway"},
    ]
    path = write("a.geojson", collection(BLOCK, tags))
    assert [(link.head, link.back_cost) for link in certify.read(path).links] == [("48,9.002", None)] * 2
    assert len(certify.read(path, network="walk").links) == 3


@pytest.mark.parametrize("column", ['other_tags\n{},residential,"""oneway""=>""yes"""', "direction\n{},residential,FT"])
def test_a_table_of_highways_keeps_its_directions(column, write):
    path = write("a.csv", "WKT,highway," + column.format(f'"{wkt([A, B])}"'))
    assert certify.read(path).links[0].back_cost is None


def test_osmnx_features_are_paired(write):
    halves = [{"u": u, "v": v, "key": 0, "osmid": 5, "oneway": False, "length": 150.5} for u, v in ((1, 2), (2, 1))]
    assert certify.solve(write("a.geojson", collection([[A, B], [B, A]], halves))).cost == 301


def test_lines_follow_their_rows_whichever_way_they_were_drawn(cli, write):
    rows = [f'1,2,10,"{wkt(BLOCK[0])}"', f'3,2,10,"{wkt(BLOCK[1])}"', f'3,1,10,"{wkt(BLOCK[2])}"']
    cost, drawn = track_length(cli, write("a.csv", "u,v,length,geometry\n" + "\n".join(rows)))
    assert (cost, drawn) == (30, pytest.approx(length(*BLOCK), rel=0.005))
    assert track_length(cli, "a.csv", "--cost-column", "geometry")[0] == pytest.approx(length(*BLOCK), abs=0.02)


def test_a_faulty_line_costs_only_the_drawing(write):
    graph = certify.read(write("a.csv", "u,v,length,geometry\n1,2,10,LINESTRING (0 0)\n"))
    assert "the geometry was not used" in graph.notes[0]


def test_a_length_in_degrees_is_pointed_out(write):
    graph = certify.read(write("a.geojson", collection([[A, B]], [{"Shape_Length": 0.002}])))
    assert any("is in degrees" in note for note in graph.notes)


def test_other_features_are_left_out_with_a_note(write):
    document = collection(BLOCK)
    document["features"] += [{"geometry": {"type": "Point", "coordinates": A}}, {"geometry": None}]
    notes = " ".join(certify.read(write("a.geojson", document)).notes)
    assert "features[3]: left out" in notes
    assert "features[4]: left out" in notes


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.geojson", collection([]), "no LineString"),
        ("a.geojson", collection([[A]]), "features[0]: a line needs two"),
        ("a.geojson", collection([[A, ["9", 48]]]), "features[0]: expected a position"),
        ("a.geojson", collection([[A, A]]), "no lines of any length"),
        ("a.geojson", collection([projected([A, B], 32632)]), "--crs"),
        ("a.geojson", collection(BLOCK, exceededTransferLimit=True), "incomplete"),
        ("a.geojson", {"type": "FeatureCollection", "features": [7]}, "features[0]: expected an object"),
        ("a.geojson", json.dumps(collection([[A, [7.5, 0]]])).replace("7.5", "1e999"), "finite"),
        ("a.csv", 'name,wkt\nx,"LINESTRING (0 0, 1 1)"\ny,POINT (0 0)\n', "line 3: the geometry"),
        ("a.csv", 'id,wkt\n1,"LINESTRING (1e308 0, -1e308 1)"\n', "line 2: the geometry"),
        ("a.shp", b"\0\0\x27\x0a" + bytes(96), "needs its .shx file"),
        ("streets", b"SQLite format 3\0" + bytes(84), "the layer cannot be read"),
        ("a.zip", b"PK\3\4" + bytes(26) + b"roads.dbf", "the zip file cannot be unpacked"),
        ("a.json", {"geometryType": "esriGeometryPolyline", "features": []}, "ogr2ogr"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_bad_files_get_the_place_and_the_cause(name, content, cause, cli, write):
    result = cli("solve", write(name, content), "--json")
    assert (result.status, cause in result.json["error"]) == (2, True)
