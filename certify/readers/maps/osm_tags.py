"""What the tags of OpenStreetMap say about who may use a way, and in which direction."""

import re
from collections.abc import Container
from typing import NamedTuple

from certify.readers.conditions import brings_into_network
from certify.readers.maps.osm_access import ALLOWED, MODES, Tags, access_by, conditional_keys, normalised, spelled
from certify.readers.record import LATEST_EDITION, Reading

_MOTOR_ONLY = {"motorway", "motorway_link"}
_ROADS = {"unclassified", "residential", "living_street", "road"} | {
    kind + suffix for kind in ("trunk", "primary", "secondary", "tertiary") for suffix in ("", "_link")
}
_SHARED = _ROADS | {"service", "track", "path"}
_FOR_WALKERS = {"footway", "pedestrian", "steps"}
_OPEN_BY_DEFAULT = {"drive": _ROADS | _MOTOR_ONLY, "bike": _SHARED | {"cycleway"}, "walk": _SHARED | _FOR_WALKERS}
_OPEN_IF_TAGGED = _SHARED | _MOTOR_ONLY | _FOR_WALKERS | {"cycleway", "bridleway", "busway"}
_NO_STREETS = (
    "construction proposed planned abandoned disused razed no platform bus_stop bus_guideway raceway escape corridor "
    "elevator via_ferrata ladder services rest_area emergency_bay traffic_island"
)
_KNOWN_HIGHWAYS = {"", *_OPEN_IF_TAGGED, *_NO_STREETS.split()}
_MINOR_WORKS = ("", "no", "minor", "widening")
_FORWARDS, _BACKWARDS, _BOTH, _NEITHER = (True, False), (False, True), (True, True), (False, False)
_ONEWAY = {
    **dict.fromkeys(("yes", "true", "1"), _FORWARDS),
    **dict.fromkeys(("-1", "reverse"), _BACKWARDS),
    **dict.fromkeys(("no", "false", "0", "alternating"), _BOTH),
}
_PLATFORM_KEYS = ("highway", "railway", "public_transport")
_PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.)*+)" ?=> ?"((?:[^"\\]|\\.)*+)"')
_SIDES = ("", ":left", ":right", ":both")


class Passage(NamedTuple):
    forwards: bool
    backwards: bool
    remarks: tuple[str, ...] = ()  # each goes on from "3 of the ways"


def passage(raw_tags: Tags, network: str, edition: int = LATEST_EDITION, *, is_asked_for: bool = False) -> Passage:
    """Edition 2 adds platforms, contraflow on a side or by `bicycle:backward`, and `access=restricted`.

    Edition 4 adds further values of access, ways that are impassable or not built, car pools, and one-way steps.
    """
    tags = normalised(raw_tags)
    if not (is_asked_for or _is_street_for(tags, network) or (edition >= 2 and _is_open_platform(tags, network))):
        return Passage(*_NEITHER, _why_no_street(tags, network))
    if closing := _closing_key(tags, network, edition):
        return Passage(*_NEITHER, (f"have {spelled(tags, closing)} and were left out",))
    directions, remarks = _directions(tags, network, edition)
    opened, causes = [], []
    for side, by_oneway in zip(("forward", "backward"), directions):
        has_contraflow = edition >= 2 and network == "bike" and any(directions) and _has_contraflow(tags, side)
        keys = (key for mode in (*MODES[network], "access") for key in (f"{mode}:{side}", mode))
        access = access_by(keys, tags, network, edition)
        remarks += [f"have the unknown value {tag}, which was ignored" for tag in access.unknown]
        cause = access.tag if access.is_open is False else ""
        if edition >= 4 and network == "drive":
            cause = cause or _car_pool_lanes(tags, side)
        causes += [cause] if cause and (by_oneway or has_contraflow) else []
        opened.append((by_oneway or has_contraflow) and not cause)
    remarks += [f"have {cause} and were {'closed in one direction' if any(opened) else 'left out'}" for cause in causes]
    if any(opened):
        remarks += _caveats(tags, network)
    return Passage(opened[0], opened[1], tuple(dict.fromkeys(remarks)))


def passage_as_read(tags: Tags, network: str, reading: Reading, *, oldest: int = 1) -> Passage:
    """`oldest` is the edition whose rules this format began with."""
    found = passage(tags, network)
    if reading.required and not any(found[:2]) and _is_asked_for(normalised(tags), network, reading):
        joined = passage(tags, network, is_asked_for=True)
        if not any(joined[:2]):
            found = joined  # for its remarks
        elif reading.follows_edition(5):
            return joined._replace(
                remarks=(*joined.remarks, f"are not in the {network} network, but join it as required")
            )
    for edition in (4, 2):
        if edition > oldest:
            earlier = passage(tags, network, edition - 1)
            if earlier[:2] != found[:2]:
                if reading.follows_edition(edition):
                    break
                found = earlier
    return found


def _is_asked_for(tags: Tags, network: str, reading: Reading) -> bool:
    """A kind that the network has anyway gains nothing by being required."""
    return tags.get("highway") not in _OPEN_BY_DEFAULT[network] and brings_into_network(reading.required, tags)


def unpacked_tags(text: object) -> dict[str, str]:
    """GDAL packs the rarer tags into one column, other_tags, as "key"=>"value" pairs."""
    return dict(_PACKED_TAG.findall(text)) if isinstance(text, str) else {}


def could_be_street(tags: Container[str]) -> bool:
    return any(key in tags for key in _PLATFORM_KEYS)


def _first(tags: Tags, *keys: str) -> str:
    return next((tags[key] for key in keys if tags.get(key)), "")


def _is_open_platform(tags: Tags, network: str) -> bool:
    is_platform = any(tags.get(key) == "platform" for key in _PLATFORM_KEYS)
    return is_platform and network != "drive" and tags.get(MODES[network][0]) in ALLOWED


def _has_contraflow(tags: Tags, direction: str) -> bool:
    """Whether cyclists may ride in this direction, whatever `oneway` says."""
    if tags.get(f"bicycle:{direction}") in ALLOWED:
        return True
    if tags.get("oneway:bicycle"):
        return False
    for side in _SIDES:
        is_on_this_way = tags.get(f"cycleway{side}") not in ("no", "none", "separate")
        forwards, backwards = _ONEWAY.get(tags.get(f"cycleway{side}:oneway", ""), _NEITHER)
        if is_on_this_way and (forwards if direction == "forward" else backwards):
            return True
    return False


def _is_street_for(tags: Tags, network: str) -> bool:
    highway = tags.get("highway")
    if network == "drive":
        return highway in _OPEN_BY_DEFAULT[network]
    if highway in _OPEN_IF_TAGGED and tags.get(MODES[network][0]) in ALLOWED:
        return True
    return highway in _OPEN_BY_DEFAULT[network] and tags.get("motorroad") != "yes"


def _why_no_street(tags: Tags, network: str) -> tuple[str, ...]:
    """Nothing is said of a kind that the network never has."""
    highway = tags.get("highway", "")
    if highway not in _KNOWN_HIGHWAYS:
        return (f"have the unknown value {spelled(tags, 'highway')} and were left out",)
    return ("have motorroad=yes and were left out",) if highway in _OPEN_BY_DEFAULT[network] else ()


def _closing_key(tags: Tags, network: str, edition: int) -> str | None:
    """One that closes the way whatever its access keys say."""
    if tags.get("area") == "yes":
        return "area"
    if edition < 4:
        return None
    closes = {
        "impassable": tags.get("impassable") == "yes",
        "status": tags.get("status") == "impassable",
        "proposed": tags.get("proposed") in ("yes", tags.get("highway") or "yes"),
        "smoothness": network != "walk" and tags.get("smoothness") == "impassable",
        "construction": network != "walk" and tags.get("construction", "") not in _MINOR_WORKS,
        "service": network == "drive" and tags.get("service") == "emergency_access",
        "hov": network == "drive" and tags.get("hov") == "designated",
    }
    return next((key for key, is_closed in closes.items() if is_closed), None)


def _car_pool_lanes(tags: Tags, side: str) -> str:
    """The tag that reserves every lane in this direction, if there is one."""
    key = f"hov:lanes:{side}" if f"hov:lanes:{side}" in tags else "hov:lanes"
    return spelled(tags, key) if all(lane.strip() == "designated" for lane in tags.get(key, "").split("|")) else ""


def _caveats(tags: Tags, network: str) -> list[str]:
    """What may close the way at some hours, or to some."""
    keys = conditional_keys(tags, network)
    keys += [key for key in ("proposed", "ford") if tags.get(key, "no") not in ("", "no")]
    if tags.get("sac_scale", "") not in ("", "strolling", "hiking"):
        keys.append("sac_scale")
    if network == "bike" and tags.get("mtb:scale", "")[:1] not in ("", "0", "1"):
        keys.append("mtb:scale")
    return [f"have the tag {key}, which was not applied" for key in keys]


def _directions(tags: Tags, network: str, edition: int) -> tuple[tuple[bool, bool], list[str]]:
    value, implied = _first(tags, *(f"oneway:{mode}" for mode in MODES[network])), _BOTH
    if network != "walk":
        if tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway":
            implied = _FORWARDS
        lanes = (tags.get(f"cycleway{side}", "") for side in _SIDES)
        if network == "bike" and not value and any(lane.startswith("opposite") for lane in lanes):
            value = "no"
        value = value or tags.get("oneway", "")
    elif edition >= 4 and tags.get("highway") == "steps" and tags.get("oneway") in _ONEWAY:
        value = value or tags["oneway"]
    if value == "reversible":
        return _NEITHER, ["have oneway=reversible and were left out, as their direction depends on the hour"]
    if value and value not in _ONEWAY:
        return implied, [f"have the unknown value oneway={value[:30]!r}, which was ignored"]
    return _ONEWAY.get(value, implied), []
