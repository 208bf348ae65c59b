"""Banned turns and barriers in a GPX track for a car, read by code that shares nothing with the product.

python -m benchmarks.legality MAP.osm.gz TRACK.gpx
"""

import gzip
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

_OPEN_BARRIERS = ("gate", "lift_gate", "swing_gate", "entrance", "toll_booth", "cattle_grid", "border_control", "kerb")
_CARS = ("motorcar", "motor_vehicle", "vehicle")


def _tags(element: ElementTree.Element) -> dict[str, str]:
    return {tag.attrib["k"]: tag.attrib["v"] for tag in element.iter("tag")}


def _place(element: ElementTree.Element) -> str:
    return f"{float(element.attrib['lat']):.7f},{float(element.attrib['lon']):.7f}"


def _stops_cars(tags: dict[str, str]) -> bool:
    access = next((tags[key] for key in (*_CARS, "access") if key in tags), None)
    is_open = tags.get("barrier") in _OPEN_BARRIERS if access is None else access in ("yes", "public", "permissive")
    return "barrier" in tags and not is_open and access != "destination"


def faults(osm: ElementTree.Element, track: list[str]) -> Iterator[str]:
    """Of restrictions, only those with a via node are looked at. The track is a cycle if it ends where it begins."""
    place = {node.attrib["id"]: _place(node) for node in osm.iter("node")}
    steps = {
        way.attrib["id"]: set(map(frozenset, pairwise(place.get(node.attrib["ref"]) for node in way.iter("nd"))))
        for way in osm.iter("way")
    }
    passes, points = defaultdict(list), track + track[1:2] * (track[0] == track[-1])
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


def faults_in(map_path: Path, track_path: Path) -> list[str]:
    with gzip.open(map_path) if map_path.suffix == ".gz" else open(map_path, "rb") as file:
        osm = ElementTree.parse(file).getroot()
    return list(faults(osm, list(map(_place, ElementTree.parse(track_path).iterfind(".//{*}trkpt")))))


if __name__ == "__main__":
    found = faults_in(*map(Path, sys.argv[1:]))
    print("\n".join([*found, f"{len(found)} faults"]))
    sys.exit(bool(found))
