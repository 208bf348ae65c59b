"""Shapefiles and GeoPackages, and --snap."""

import sqlite3
import struct
import sys
import zipfile
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyogrio.raw
import pyproj
import pytest
from small_maps import blocks, features, served

import certify
from certify.readers import limits

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
NAMES = ["Élan", "Oak", "Ash", "Fir"]


def save(path, *, crs="EPSG:4326", scale=0.001, origin=(0, 0), names=NAMES, **options):
    sides = pairwise((origin[0] + x * scale, origin[1] + y * scale) for x, y in SQUARE)
    shapes = np.array([struct.pack("<BII4d", 1, 2, 2, *a, *b) for a, b in sides], dtype=object)
    columns = [np.array(names, dtype=object), np.array([0.1, 2, np.nan, 1e-5]), np.array([1, 1, 2, 2])]
    pyogrio.raw.write(path, shapes, columns, ["RD_NAME", "BINS", "DAY"], geometry_type="LineString", crs=crs, **options)
    return path


def zipped(*stems):
    with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("__MACOSX/._a.shp", "x")
        for file in (file for stem in stems for file in Path().glob(f"{stem}.*") if file.suffix != ".zip"):
            archive.write(file, f"export/{file.stem}{file.suffix.upper()}")
    return "a.zip"


@pytest.mark.parametrize("kind", ["shp", "gpkg", "shp in zip", "gpkg in zip"])
def test_a_layer_is_read_as_its_geojson_would_be(write, kind):
    path = save(f"a.{kind.split()[0]}")
    path = zipped("a") if "zip" in kind else path
    graph = certify.read(path, demand_column="bins", require="DAY=1")
    twin = features(*[(side, {"DAY": 1 + i // 2}) for i, side in enumerate(pairwise(SQUARE))])
    assert graph.links == certify.read(write("a.geojson", twin), require="DAY=1").links
    assert served(graph) == {"Élan", "Oak"}
    assert [str(graph.service_of(link).demand) for link in graph.links] == ["0.1", "2", "0", "0.00001"]
    assert certify.check(path, certify.solve(path).certificate)


def test_positions_count_the_fields_that_are_blank():
    assert [own.required for own in certify.read(save("a.shp", names=[""] * 4), require="3=2").links] == [0, 0, 1, 1]


def test_a_projection_keeps_its_unit_and_takes_degrees_for_places(write):
    origin = pyproj.Transformer.from_crs(4326, 2263, always_xy=True).transform(-73.99, 40.75)
    path = save("a.shp", crs="EPSG:2263", scale=300, origin=origin)
    area = {"type": "Polygon", "coordinates": [[[-74, 40.7499], [-73.9, 40.7499], [-73.9, 40.7501], [-74, 40.7501]]]}
    graph = certify.read(path, start=(40.75, -73.99), area=area)
    assert (graph.geometry.unit, graph.amount(graph.links[0].cost), served(graph)) == ("ft", 300, {"Élan"})
    assert graph.start == graph.links[0].tail


@pytest.mark.parametrize(("crs", "scale"), [("EPSG:3857", 111.3195), ("EPSG:4267", 0.001), (None, 0.001)])
@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_lengths_are_those_on_the_ground(crs, scale):
    for path in ("a.shp", "a.gpkg"):
        graph = certify.read(save(path, crs=crs, scale=scale))
        assert blocks(graph.amount(sum(link.cost for link in graph.links))) == 4


@pytest.mark.parametrize(
    ("encoding", "name", "cpg", "given"),
    [
        ("utf-8", "Łąka", None, None),
        ("cp1252", "Straße", None, None),
        ("cp1252", "Café", None, None),
        ("cp1250", "Łąka", "1250", None),
        ("cp1251", "Улица", "ANSI 1251", None),
        ("iso8859-2", "Łąka", "88592", None),
        ("cp1251", "Улица", "UTF-8", "cp1251"),
    ],
)
def test_encodings(write, encoding, name, cpg, given):
    path = save("a.shp", names=[name, *NAMES[1:]], encoding=encoding)
    Path("a.cpg").unlink()
    if cpg:
        write("a.cpg", cpg)
    assert certify.read(path, encoding=given).geometry.names[0] == name
    if given:
        with pytest.raises(certify.InputError, match="name its encoding with --encoding"):
            certify.read(path)


def test_a_choice_of_layer():
    save("a.gpkg", layer="roads")
    save("a.gpkg", layer="Rivers", names=["Nile"] * 4)
    save("roads.shp"), save("Rivers.shp", names=["Nile"] * 4)
    for path in ("a.gpkg", zipped("roads", "Rivers")):
        assert served(certify.read(path, layer="rivers")) == {"Nile"}
        assert certify.check(path, certify.solve(path, layer="roads").certificate)
        for layer, cause in [(None, "several layers have lines"), ("road", "names no single layer")]:
            with pytest.raises(certify.InputError, match=cause):
                certify.read(path, layer=layer)


@pytest.mark.parametrize(
    ("file", "keep", "cause"),
    [
        ("a.shp", -20, "cut short"),
        ("a.dbf", -20, "cut short"),
        ("a.shx", -8, "cut short"),
        ("a.dbf", None, "needs its .dbf"),
        ("a.prj", 30, "--crs"),
        ("a.gpkg", 9000, "a.gpkg: "),
    ],
)
def test_damaged_layers(write, file, keep, cause):
    path = save("a.gpkg" if file == "a.gpkg" else "a.shp")
    write(file, Path(file).read_bytes()[:keep]) if keep else Path(file).unlink()
    with pytest.raises(certify.InputError, match=cause):
        certify.read(path)


def test_edits_that_are_still_in_the_log_count():
    with closing(sqlite3.connect(save("a.gpkg"))) as base:
        base.executescript("PRAGMA journal_mode=WAL; DELETE FROM a WHERE DAY = 1;")
        assert served(certify.read("a.gpkg")) == {"Ash", "Fir"}


@pytest.mark.parametrize(("limit", "most"), [("MAX_LINKS", 3), ("MAX_CELLS", 11), ("MAX_MAP_NODES", 7)])
def test_limits_come_before_the_features_are_read(monkeypatch, limit, most):
    paths = save("a.gpkg"), save("b.shp"), zipped("b")
    monkeypatch.setattr(limits, limit, most)
    monkeypatch.delattr(pyogrio.raw, "read")
    for path in paths:
        with pytest.raises(certify.TooLargeError):
            certify.read(path)


def test_without_the_library(monkeypatch):
    save("a.shp")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(certify.InputError, match="install the extra 'gis'"):
        certify.read("a.shp")


MAIN = [(0, 0), (2, 0)]


def snapped(write, *lines, snap=0.5):
    graph = certify.read(
        write("a.geojson", features(*[own if type(own) is tuple else (own, {}) for own in lines])), snap=snap
    )
    return len(graph.vertices), len(graph.links), sum("was joined" in note for note in graph.notes)


@pytest.mark.parametrize(
    ("lines", "vertices_links_joins"),
    [
        ([MAIN, [(1, 1), (1, 0.004)]], (4, 3, 1)),
        ([MAIN, [(1, 1), (1, -0.004)]], (4, 3, 1)),
        ([MAIN, [(1, 1), (1, 0)]], (4, 3, 1)),
        ([MAIN, [(1, 1), (1, 0.005)]], (4, 2, 0)),
        ([MAIN, [(2, 1), (2.001, 0.002)], [(3, 0), (2.002, 0)]], (4, 3, 2)),
        ([MAIN, [(2, 1), (2, 0.0005)], [(3, 0), (2.003, 0)], [(2, -1), (2.003, -0.0005)]], (5, 4, 3)),
        ([MAIN, [(1, 1), (1, 0.001)], [(1, -1), (1.001, -0.001)]], (5, 4, 2)),
        ([MAIN, [(0.5, 1), (0.5, 0.001)], [(1.5, 1), (1.5, 0.001)]], (6, 5, 2)),
        ([[(0, 0), (1, 0), (2, 0)], [(1, 1), (1, 0.002)]], (4, 3, 1)),
        ([[(0, 0), (1.004, 0)], [(1, 1), (1, -0.004)]], (4, 3, 1)),
        ([[(0, 0), (2, 0), (2, 1), (1, 1), (1, 0.002)]], (2, 2, 1)),
        ([[(0, 0), (2, 0), (2, 1), (0, 0.002)]], (1, 1, 1)),
        ([MAIN, [(2, 0), (2.002, 0)], [(2.002, 0), (3, 0)]], (4, 3, 0)),
        ([(MAIN, {"bridge": "yes"}), ([(1, 1), (1, 0.002)], {"bridge": "no"})], (4, 2, 0)),
        ([(MAIN, {"F_ZLEV": 0, "T_ZLEV": 1}), ([(2, 1), (2, 0.002)], {"F_ZLEV": 0, "T_ZLEV": 0})], (4, 2, 0)),
        ([[(0, 0, 10), (2, 0, 30)], [(1, 1, 10), (1, 0.002, 10)]], (4, 2, 0)),
        ([[(0, 0, 10), (2, 0, 30)], [(1, 1, 10), (1, 0.002, 20)]], (4, 3, 1)),
    ],
)
def test_snapping(write, lines, vertices_links_joins):
    assert snapped(write, *lines) == vertices_links_joins


def test_a_join_is_named_and_measured_in_metres(write):
    lines = (
        ([(1e6, 2e5), (1e6 + 100, 2e5)], {"name": "Elm"}),
        ([(1e6 + 50, 2e5 + 90), (1e6 + 50, 2e5 + 1.5)], {"name": "Oak"}),
    )
    path = write("a.geojson", features(*lines, scale=1))
    solution = certify.solve(path, crs="EPSG:2263", snap=0.5)
    assert solution.cost == 380 and certify.check(path, solution.certificate)
    note = "--snap: the end of 'Oak' (features[1]) was joined to 'Elm' (features[0]), 0.46 m away, at 1000050,200000"
    assert note in solution.notes
    with pytest.raises(certify.InputError, match="--snap does not apply"):
        certify.read(write("a.csv", "from,to,cost\na,b,1\n"), snap=1)
