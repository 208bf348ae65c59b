"""What the tags of an OpenStreetMap way say about who may use it, and in which direction."""

from collections.abc import Mapping
from typing import NamedTuple

_MOTOR_ONLY = {"motorway", "motorway_link"}
_ROADS = {"unclassified", "residential", "living_street", "road"} | {
    kind + suffix for kind in ("trunk", "primary", "secondary", "tertiary") for suffix in ("", "_link")
}
_SHARED = _ROADS | {"service", "track", "path"}
_FOR_WALKERS = {"footway", "pedestrian", "steps"}
_OPEN_BY_DEFAULT = {"drive": _ROADS | _MOTOR_ONLY, "bike": _SHARED | {"cycleway"}, "walk": _SHARED | _FOR_WALKERS}
_OPEN_IF_TAGGED = _SHARED | _MOTOR_ONLY | _FOR_WALKERS | {"cycleway", "bridleway", "busway"}
# The most specific key comes first, and decides.
_MODES = {"drive": ("motorcar", "motor_vehicle", "vehicle"), "bike": ("bicycle", "vehicle"), "walk": ("foot",)}
_ALLOWED = {"yes", "designated", "permissive", "destination", "official"}
_BARRED = {"no", "private", "agricultural", "forestry", "delivery", "customers", "permit", "military"}
_BARRED |= {"emergency", "psv", "bus", "use_sidepath", "dismount"}
_FORWARDS, _BACKWARDS, _BOTH, _NEITHER = (True, False), (False, True), (True, True), (False, False)
_ONEWAY = {
    **dict.fromkeys(("yes", "true", "1"), _FORWARDS),
    **dict.fromkeys(("-1", "reverse"), _BACKWARDS),
    **dict.fromkeys(("no", "false", "0", "alternating"), _BOTH),
}


class Passage(NamedTuple):
    forwards: bool
    backwards: bool
    remark: str = ""


def passage(raw_tags: Mapping[str, str], network: str) -> Passage:
    tags = {key: value.strip().lower() for key, value in raw_tags.items()}
    modes = _MODES[network]
    if tags.get("area") == "yes" or not _is_street_for(tags, network):
        return Passage(*_NEITHER)
    directions, remark = _directions(tags, network)
    keys = (*modes, "access")
    open_ways = (
        is_open and not _barred(_first(tags, *(k for key in keys for k in (f"{key}:{side}", key))))
        for is_open, side in zip(directions, ("forward", "backward"))
    )
    forwards, backwards = open_ways
    return Passage(forwards, backwards, remark)


def _first(tags: Mapping[str, str], *keys: str) -> str:
    return next((tags[key] for key in keys if tags.get(key)), "")


def _barred(access: str) -> bool:
    return all(value.strip() in _BARRED for value in access.split(";"))


def _is_street_for(tags: Mapping[str, str], network: str) -> bool:
    highway = tags.get("highway")
    if network == "drive":
        return highway in _OPEN_BY_DEFAULT[network]
    if highway in _OPEN_IF_TAGGED and tags.get(_MODES[network][0]) in _ALLOWED:
        return True
    return highway in _OPEN_BY_DEFAULT[network] and tags.get("motorroad") != "yes"


def _directions(tags: Mapping[str, str], network: str) -> tuple[tuple[bool, bool], str]:
    value, implied = _first(tags, *(f"oneway:{mode}" for mode in _MODES[network])), _BOTH
    if network != "walk":
        if tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway":
            implied = _FORWARDS
        lanes = (tags.get(f"cycleway{side}", "") for side in ("", ":left", ":right", ":both"))
        if network == "bike" and not value and any(lane.startswith("opposite") for lane in lanes):
            value = "no"
        value = value or tags.get("oneway", "")
    if value == "reversible":
        return _NEITHER, "have oneway=reversible and were left out, as their direction depends on the hour"
    if value and value not in _ONEWAY:
        return implied, f"have the unknown value oneway={value[:30]!r}, which was ignored"
    return _ONEWAY.get(value, implied), ""
