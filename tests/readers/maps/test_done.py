"""Streets that recorded tracks have covered."""

import math
import random
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import pyproj
import pytest
from small_maps import BLOCK, extract, features, served, usable

import certify

SIZE = 5
STREETS = [((x, y), (x + dx, y + 1 - dx)) for x in range(SIZE) for y in range(SIZE) for dx in (0, 1)]
STREETS = [(a, b) for a, b in STREETS if max(b) < SIZE]


def name_of(a, b):
    return str(sorted([a, b]))


def town(*further):
    return extract(*[([a, b], {"name": name_of(a, b)}) for a, b in STREETS], *further)


def recorded(corners, rng, *, step=3, drift=4, jitter=2, aside=0):
    """Fixes in thousandths of a degree, with a slow drift and a jitter, each in metres on each axis."""
    fixes, offset, memory, along = [], 0j, math.exp(-step / 60), rng.uniform(0, min(step, 5))
    for a, b in pairwise(complex(*corner) * BLOCK for corner in corners):
        while along < abs(b - a):
            offset = memory * offset + math.sqrt(1 - memory**2) * complex(rng.gauss(0, drift), rng.gauss(0, drift))
            fix = (
                a
                + (b - a) / abs(b - a) * (along + aside * 1j)
                + offset
                + complex(rng.gauss(0, jitter), rng.gauss(0, jitter))
            )
            fixes.append((fix.real / BLOCK, fix.imag / BLOCK, len(fixes) * step / 3))
            along += step
        along -= abs(b - a)
    return [*fixes, (*corners[-1], len(fixes) * step / 3)]


def gpx(*segments):
    def fix(x, y, seconds=None):
        time = "" if seconds is None else f"<time>{datetime.fromtimestamp(seconds, UTC).isoformat()}</time>"
        return f'<trkpt lat="{y / 1000:.7f}" lon="{x / 1000:.7f}">{time}</trkpt>'

    body = "".join(f"<trkseg>{''.join(fix(*own) for own in fixes)}</trkseg>" for fixes in segments)
    return f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk>{body}</trk></gpx>'


@pytest.fixture
def done(write):
    def streets(*segments, further=()):
        graph = certify.read(write("town.json", town(*further)), done=write("run.gpx", gpx(*segments)))
        return {graph.geometry.names[link.number] for link in graph.links if not link.required}

    return streets


def random_run(rng, length=12):
    corners = [(2, 2)]
    for _ in range(length):
        corners.append(rng.choice([b if a == corners[-1] else a for a, b in STREETS if corners[-1] in (a, b)]))
    return corners


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("noise", [{}, {"jitter": 5}, {"aside": 7}, {"step": 25}, {"step": 50}])
def test_a_noisy_run_covers_its_streets_and_none_that_it_crosses(done, seed, noise):
    rng = random.Random(seed)
    corners = random_run(rng)
    if noise.get("step"):  # where such a track turns round cannot be told
        corners = [(0, 0), (1, 0), (1, 1), (2, 1), (3, 1), (3, 2), (3, 3), (2, 3), (2, 2), (2, 1), (2, 0)]
    assert done(recorded(corners, rng, **noise)) == {name_of(a, b) for a, b in pairwise(corners)}


@pytest.mark.parametrize("seed", range(5))
def test_a_parallel_street_and_short_links_to_it_are_not_covered(done, seed):
    beside = [
        ([(1, 1), (1.1, 1.16), (1.9, 1.16), (2, 1)], {"name": "Beside"}),
        ([(3, 1), (3.05, 1.1)], {"name": "Stub"}),
    ]
    corners = [(x, 1) for x in range(SIZE)]
    fixes = recorded(corners, random.Random(seed))
    fixes[50] = (fixes[50][0], 1.6, fixes[50][2])  # a fault of the receiver
    assert done(fixes, further=beside) == {name_of(a, b) for a, b in pairwise(corners)}


def test_what_is_not_covered(done):
    rng = random.Random(1)
    assert done(recorded([(0, 0), (0.6, 0)], rng)) == set()
    assert done(recorded([(0, 0.3), (4, 0.3)], rng)) == set()  # a path that the map lacks
    assert done([(0, 0), (1, 1), (2, 2)]) == set()  # round either side of each block


def test_gaps(done):
    rng = random.Random(2)
    west, east = recorded([(0, 0), (0, 1)], rng), recorded([(2, 1), (2, 0)], rng)
    both = {name_of((0, 0), (0, 1)), name_of((2, 1), (2, 0))}
    assert done(west, east) == done([own[:2] for own in west + east]) == both
    assert done(west + [(x, y, seconds + 3600) for x, y, seconds in east]) == both
    straight = recorded([(0, 0), (3, 0)], rng)
    assert len(done(straight[:25] + straight[60:])) == 3  # the signal was lost, but the pace was kept


def test_tracks_add_up_and_the_certificate_needs_none(write, cli):
    write("town.json", town())
    halves = [write(f"{i}.gpx", gpx(recorded([(2 * i, 0), (0.5, 0)], random.Random(i)))) for i in (0, 1)]
    flags = ["--done", halves[0], "--done", halves[1]]
    assert cli("solve", "town.json", *flags, "-o", "c", "--json").json["options"]["done"] == "links 1,10"
    assert [cli("check", "town.json", "c", *own).status for own in (flags, flags[2:], ["--strict"])] == [0, 1, 1]
    track = halves[0].read_text()
    assert cli("solve", "town.json", *flags, "--route", halves[0]).status == 2 and halves[0].read_text() == track
    honest = Path("c").read_text()
    assert "2 are done (cost: 222.4): '[(0, 0), (1, 0)]' near" in cli("check", "town.json", "c").out
    for forged, cause in [("0.gpx", "not as a file"), ("links 1", "hashes differ"), ("links 1-999", "rising order")]:
        assert cause in certify.check("town.json", honest.replace("links 1,10", forged).encode()).reason


def test_a_route_that_was_written_is_done(write, cli):
    write(
        "town.json",
        town(([(4, 4), (4.1, 4), (4.2, 4.1), (4.3, 4), (12, 4)], {"name": "Far"}), ([(0, 0), (0, -0.03)], {})),
    )
    assert cli("solve", "town.json", "--route", "a.gpx").status == 0
    assert "every street to serve is done already" in cli("solve", "town.json", "--done", "a.gpx").err


def test_what_is_done_moves_neither_the_largest_part_nor_the_start(write):
    island = [([(9, 0), (10, 0)], {"name": "Isle"}), ([(10, 0), (11, 0)], {"name": "Isle"})]
    path = write("a.json", extract(*[([(x, 0), (x + 1, 0)], {"name": str(x)}) for x in range(3)], *island))
    rest = certify.read(path, done="links 0-1,3", largest_component=True, required_only=True, start="0,0")
    assert (served(rest), usable(rest), rest.start, list(rest.unserved)) == ({"2"}, {"0", "1", "2"}, 1, [4])
    assert certify.read(path, done="links 0-1", start="0,0").start == 1
    with pytest.raises(certify.InputError, match="done already, but for 2 links that were left out"):
        certify.read(path, done="links 0-2", largest_component=True)


def test_a_projected_map_in_feet(write):
    to_feet = pyproj.Transformer.from_crs(4326, 2263, always_xy=True).transform
    corners = [(-73_990, 40_750), (-73_989, 40_750), (-73_989, 40_751)]
    lines = [
        ([to_feet(x / 1000, y / 1000) for x, y in pair], {"name": str(i)}) for i, pair in enumerate(pairwise(corners))
    ]
    path = write("a.geojson", features(*lines, scale=1))
    track = write("a.gpx", gpx([(x, y + 0.09) for x, y in corners[:2]]))
    assert served(certify.read(path, crs="EPSG:2263", done=track)) == {"1"}
    with pytest.raises(certify.InputError, match="--done needs a map with latitudes"):
        certify.read(path, crs="plane", done=track)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<kml/>", "no GPX file"),
        ("<gpx/>", "no track"),
        (gpx([(0, 0)])[:-9], "not valid XML"),
        (gpx([(0, 1e6)]), "out of range"),
    ],
)
def test_bad_tracks(write, text, cause):
    with pytest.raises(certify.InputError, match=f"a.gpx: .*{cause}"):
        certify.read(write("town.json", town()), done=write("a.gpx", text))
