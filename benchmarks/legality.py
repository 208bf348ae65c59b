"""Faults in GPX tracks for a car, read by code that shares nothing with the product.

python -m benchmarks.legality MAP.osm.gz TRACK.gpx ... [--every-street] [--max-metres M]
"""

import gzip
import math
import sys
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx

_OPEN_BARRIERS = ("gate", "lift_gate", "swing_gate", "entrance", "toll_booth", "cattle_grid", "border_control", "kerb")
_CARS = ("motorcar", "motor_vehicle", "vehicle")
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_ROADS = (*_MAIN_ROADS, *(f"{own}_link" for own in _MAIN_ROADS), "unclassified", "residential", "living_street", "road")
_EARTH_METRES, _ROUNDING = 6_371_009, 1e-4  # the product rounds the length of each street
Segment = tuple[str, str]


def _tags(element: ElementTree.Element) -> dict[str, str]:
    return {tag.attrib["k"]: tag.attrib["v"] for tag in element.iter("tag")}


def _place(element: ElementTree.Element) -> str:
    return f"{float(element.attrib['lat']):.7f},{float(element.attrib['lon']):.7f}"


def _stops_cars(tags: dict[str, str]) -> bool:
    access = next((tags[key] for key in (*_CARS, "access") if key in tags), None)
    is_open = tags.get("barrier") in _OPEN_BARRIERS if access is None else access in ("yes", "public", "permissive")
    return "barrier" in tags and not is_open and access != "destination"


def faults(osm: ElementTree.Element, track: list[str], *, is_cycle: bool = True) -> Iterator[str]:
    """Of restrictions, only those with a via node are looked at. A cycle must end where it begins."""
    place = {node.attrib["id"]: _place(node) for node in osm.iter("node")}
    steps = {
        way.attrib["id"]: set(map(frozenset, pairwise(place.get(node.attrib["ref"]) for node in way.iter("nd"))))
        for way in osm.iter("way")
    }
    passes, points = defaultdict(list), track + track[1:2] * (is_cycle and track[0] == track[-1])
    for before, at, after in zip(points, points[1:], points[2:]):
        passes[at].append((before, after))
    for node in osm.iter("node"):
        if _stops_cars(_tags(node)) and any(before != after for before, after in passes[_place(node)]):
            yield f"through the barrier at node {node.attrib['id']}"
    for relation in osm.iter("relation"):
        tags, members = _tags(relation), {own.attrib["role"]: own.attrib for own in relation.iter("member")}
        kind = tags.get("restriction:motorcar", tags.get("restriction", ""))
        is_lifted = set(_CARS) & set(tags.get("except", "").split(";"))
        if not kind or is_lifted or not {"from", "via", "to"} <= members.keys():
            continue
        via = place.get(members["via"]["ref"], "") if members["via"]["type"] == "node" else ""
        source, target = (steps.get(members[role]["ref"], set()) for role in ("from", "to"))
        for before, after in passes[via]:
            if {before, via} in source and ({via, after} in target) != kind.startswith("only"):
                yield f"against relation {relation.attrib['id']}, {kind}"


def _segments(osm: ElementTree.Element) -> Iterator[Segment]:
    """Those of roads that are plainly open to cars, in each direction that is."""
    place = {node.attrib["id"]: _place(node) for node in osm.iter("node")}
    for way in osm.iter("way"):
        tags = _tags(way)
        access = next((tags[key] for key in (*_CARS, "access") if key in tags), "yes")
        if tags.get("highway") in _ROADS and access in ("yes", "public", "permissive", "destination", "designated"):
            is_one_way = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
            oneway = tags.get("oneway", "yes" if is_one_way else "no")
            for first, second in pairwise(place.get(node.attrib["ref"], "") for node in way.iter("nd")):
                if first and second and first != second and tags.get("area") != "yes":
                    yield from [(first, second)] * (oneway not in ("-1", "reverse"))
                    yield from [(second, first)] * (oneway not in ("yes", "true", "1"))


def _metres(segment: Segment) -> float:
    (y, x), (v, u) = (map(math.radians, map(float, own.split(","))) for own in segment)
    haversine = math.sin((v - y) / 2) ** 2 + math.cos(y) * math.cos(v) * math.sin((u - x) / 2) ** 2
    return 2 * _EARTH_METRES * math.asin(math.sqrt(haversine))


def _cut_at(point: str, segments: list[Segment]) -> list[Segment]:
    """A depot may lie between two nodes."""

    def detour(own: Segment) -> float:
        return _metres((own[0], point)) + _metres((point, own[1])) - _metres(own)

    if any(point in own for own in segments) or detour(nearest := min(segments, key=detour)) > 0.1:
        return segments
    return [part for own in segments for part in (pairwise([own[0], point, own[1]]) if {*own} == {*nearest} else [own])]


def _missed(osm: ElementTree.Element, tracks: Sequence[list[str]]) -> Iterator[str]:
    """Every segment of the largest strongly connected part is to be passed, and no other. Turns are left aside."""
    barriers = {_place(node) for node in osm.iter("node") if _stops_cars(_tags(node))}
    roads = nx.DiGraph()
    for segment in _cut_at(tracks[0][0], list(_segments(osm))):  # each side of a barrier is a dead end of its own
        roads.add_edge(*(frozenset(segment) if own in barriers else own for own in segment), segment=segment)
    part = roads.subgraph(max(nx.strongly_connected_components(roads), key=len))
    legal = {segment for *_, segment in part.edges(data="segment")}
    passed = {segment for track in tracks for segment in pairwise(track) if segment[0] != segment[1]}
    yield from (f"no road leads from {first} to {second}" for first, second in sorted(passed - legal))
    for first, second in sorted({tuple(sorted(own)) for own in legal if not {own, own[::-1]} & passed}):
        yield f"not passed: from {first} to {second}"


def trip_faults(
    osm: ElementTree.Element, tracks: Sequence[list[str]], max_metres: float = math.inf, *, every_street: bool = False
) -> Iterator[str]:
    """Several tracks are trips from one depot, where no turn joins the end of each to its start."""
    for number, track in enumerate(tracks, 1):
        yield from faults(osm, track, is_cycle=len(tracks) == 1)
        if (metres := sum(map(_metres, pairwise(track)))) > max_metres * (1 + _ROUNDING):
            yield f"track {number} has {metres:,.0f} m"
        if track[0] != tracks[0][0]:
            yield f"track {number} begins elsewhere than the first"
    yield from _missed(osm, tracks) if every_street else ()


def read_map(path: Path) -> ElementTree.Element:
    with gzip.open(path) if path.suffix == ".gz" else open(path, "rb") as file:
        return ElementTree.parse(file).getroot()


def _tracks(path: Path) -> list[list[str]]:
    return [list(map(_place, own.iterfind(".//{*}trkpt"))) for own in ElementTree.parse(path).iterfind(".//{*}trk")]


def faults_in(map_path: Path, track_path: Path) -> list[str]:
    return list(trip_faults(read_map(map_path), _tracks(track_path)))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("tracks", type=Path, nargs="+")
    parser.add_argument("--max-metres", type=float, default=math.inf, help="the limit on each track")
    parser.add_argument("--every-street", action="store_true", help="the tracks are to pass all of the largest part")
    given = parser.parse_args()
    tracks = [track for path in given.tracks for track in _tracks(path)]
    found = list(trip_faults(read_map(given.map), tracks, given.max_metres, every_street=given.every_street))
    print("\n".join([*found, f"{len(found)} faults"]))
    sys.exit(bool(found))


if __name__ == "__main__":
    main()
