"""What the tags of OpenStreetMap say about who may use a way, in which direction, and who may pass a node."""

import re
from collections.abc import Container, Mapping
from typing import NamedTuple

from certify.readers.record import Reading

_MOTOR_ONLY = {"motorway", "motorway_link"}
_ROADS = {"unclassified", "residential", "living_street", "road"} | {
    kind + suffix for kind in ("trunk", "primary", "secondary", "tertiary") for suffix in ("", "_link")
}
_SHARED = _ROADS | {"service", "track", "path"}
_FOR_WALKERS = {"footway", "pedestrian", "steps"}
_OPEN_BY_DEFAULT = {"drive": _ROADS | _MOTOR_ONLY, "bike": _SHARED | {"cycleway"}, "walk": _SHARED | _FOR_WALKERS}
_OPEN_IF_TAGGED = _SHARED | _MOTOR_ONLY | _FOR_WALKERS | {"cycleway", "bridleway", "busway"}
# The most specific key comes first, and decides.
MODES = {"drive": ("motorcar", "motor_vehicle", "vehicle"), "bike": ("bicycle", "vehicle"), "walk": ("foot",)}
_ALLOWED = {"yes", "designated", "permissive", "destination", "official"}
_BARRED = {"no", "private", "agricultural", "forestry", "delivery", "customers", "permit", "military"}
_BARRED |= {"emergency", "psv", "bus", "use_sidepath", "dismount"}
_FORWARDS, _BACKWARDS, _BOTH, _NEITHER = (True, False), (False, True), (True, True), (False, False)
_ONEWAY = {
    **dict.fromkeys(("yes", "true", "1"), _FORWARDS),
    **dict.fromkeys(("-1", "reverse"), _BACKWARDS),
    **dict.fromkeys(("no", "false", "0", "alternating"), _BOTH),
}
_PLATFORM_KEYS = ("highway", "railway", "public_transport")
_PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.)*+)" ?=> ?"((?:[^"\\]|\\.)*+)"')
_SIDES = ("", ":left", ":right", ":both")
_GATES = {
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "sliding_beam",
    "bump_gate",
    "hampshire_gate",
    "sally_port",
}
_GAPS = {
    "no",
    "entrance",
    "toll_booth",
    "border_control",
    "cattle_grid",
    "height_restrictor",
    "arch",
    "coupure",
    "kerb",
}
_STOP_CARS = {"bollard", "block", "bus_trap", "sump_buster", "chain", "rope", "jersey_barrier", "planter", "bar"}
_STOP_CARS |= {"cycle_barrier", "motorcycle_barrier", "wicket_gate", "tank_trap"}
_STOP_BIKES = {"stile", "horse_stile", "kissing_gate", "turnstile", "full-height_turnstile", "log"}
_PASSABLE = {"drive": _GATES | _GAPS, "bike": _GATES | _GAPS | _STOP_CARS}
_PASSABLE["walk"] = _PASSABLE["bike"] | _STOP_BIKES


class Passage(NamedTuple):
    forwards: bool
    backwards: bool
    remark: str = ""


def passage(raw_tags: Mapping[str, str], network: str, edition: int = 2) -> Passage:
    """Edition 2 adds platforms, contraflow on a side or by `bicycle:backward`, and `access=restricted`."""
    tags = {key: value.strip().lower() for key, value in raw_tags.items()}
    is_street = _is_street_for(tags, network) or (edition >= 2 and _is_open_platform(tags, network))
    if tags.get("area") == "yes" or not is_street:
        return Passage(*_NEITHER)
    directions, remark = _directions(tags, network)
    barred = _BARRED | {"restricted"} if edition >= 2 else _BARRED

    def is_open(side: str, by_oneway: bool) -> bool:
        has_contraflow = edition >= 2 and network == "bike" and any(directions) and _has_contraflow(tags, side)
        access = _first(tags, *(key for mode in (*MODES[network], "access") for key in (f"{mode}:{side}", mode)))
        return (by_oneway or has_contraflow) and not all(value.strip() in barred for value in access.split(";"))

    return Passage(is_open("forward", directions[0]), is_open("backward", directions[1]), remark)


def passage_as_read(tags: Mapping[str, str], network: str, reading: Reading) -> Passage:
    latest, first = passage(tags, network), passage(tags, network, edition=1)
    return latest if latest == first or reading.follows_edition(2) else first


def is_blocked(raw_tags: Mapping[str, str], network: str) -> bool:
    """Whether a node is a barrier to this network. Its access tags decide; without any, an unknown kind blocks."""
    tags = {key: value.strip().lower() for key, value in raw_tags.items()}
    if tags.get("barrier", "no") in ("", "no"):
        return False
    access = {value.strip() for value in _first(tags, *MODES[network], "access").split(";")}
    if tags.get("locked") == "yes":
        return True
    if access & {*_ALLOWED, "public", "dismount"}:
        return False
    return access <= _BARRED | {"restricted"} or tags["barrier"] not in _PASSABLE[network]


def unpacked_tags(text: object) -> dict[str, str]:
    """GDAL packs the rarer tags into one column, other_tags, as "key"=>"value" pairs."""
    return dict(_PACKED_TAG.findall(text)) if isinstance(text, str) else {}


def could_be_street(tags: Container[str]) -> bool:
    return any(key in tags for key in _PLATFORM_KEYS)


def _first(tags: Mapping[str, str], *keys: str) -> str:
    return next((tags[key] for key in keys if tags.get(key)), "")


def _is_open_platform(tags: Mapping[str, str], network: str) -> bool:
    is_platform = any(tags.get(key) == "platform" for key in _PLATFORM_KEYS)
    return is_platform and network != "drive" and tags.get(MODES[network][0]) in _ALLOWED


def _has_contraflow(tags: Mapping[str, str], direction: str) -> bool:
    """Whether cyclists may ride in this direction, whatever `oneway` says."""
    if tags.get(f"bicycle:{direction}") in _ALLOWED:
        return True
    if tags.get("oneway:bicycle"):
        return False
    for side in _SIDES:
        is_on_this_way = tags.get(f"cycleway{side}") not in ("no", "none", "separate")
        forwards, backwards = _ONEWAY.get(tags.get(f"cycleway{side}:oneway", ""), _NEITHER)
        if is_on_this_way and (forwards if direction == "forward" else backwards):
            return True
    return False


def _is_street_for(tags: Mapping[str, str], network: str) -> bool:
    highway = tags.get("highway")
    if network == "drive":
        return highway in _OPEN_BY_DEFAULT[network]
    if highway in _OPEN_IF_TAGGED and tags.get(MODES[network][0]) in _ALLOWED:
        return True
    return highway in _OPEN_BY_DEFAULT[network] and tags.get("motorroad") != "yes"


def _directions(tags: Mapping[str, str], network: str) -> tuple[tuple[bool, bool], str]:
    value, implied = _first(tags, *(f"oneway:{mode}" for mode in MODES[network])), _BOTH
    if network != "walk":
        if tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway":
            implied = _FORWARDS
        lanes = (tags.get(f"cycleway{side}", "") for side in _SIDES)
        if network == "bike" and not value and any(lane.startswith("opposite") for lane in lanes):
            value = "no"
        value = value or tags.get("oneway", "")
    if value == "reversible":
        return _NEITHER, "have oneway=reversible and were left out, as their direction depends on the hour"
    if value and value not in _ONEWAY:
        return implied, f"have the unknown value oneway={value[:30]!r}, which was ignored"
    return _ONEWAY.get(value, implied), ""
