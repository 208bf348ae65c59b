"""The three forms of an OpenStreetMap extract: XML, the JSON of Overpass, and .pbf."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from certify.readers import limits
from certify.readers.files import PathLike
from certify.readers.json_format import as_object
from certify.readers.maps.distances import on_globe
from certify.readers.maps.osm import DELETED, FULL_QUERY, Extract, require_short_way
from certify.readers.maps.osm_tags import could_be_street
from certify.readers.maps.osm_turns import ROLES, Member
from certify.readers.maps.xml_events import XmlFile, parse_xml, require_few_elements
from certify.readers.record import Reading
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.mixed_graph import MixedGraph, Point
from reductions.values import MAX_DIGITS, as_integer, as_list

_NO_ID = -(2**62)  # a relation may lack one


@dataclass
class _Element:
    kind: str
    number: int
    version: str | None
    nodes: list[int] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)
    tags: dict[str, str] = field(default_factory=dict)


class _XmlHandler:
    def __init__(self, extract: Extract) -> None:
        self.extract = extract
        self.open: _Element | None = None

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if attributes.get("action") == "delete":  # an editor's own change, not yet uploaded
            return
        if tag in ("node", "way", "relation"):
            self._begin(tag, attributes, line)
        elif self.open is None:
            return
        elif tag == "nd" and self.open.kind == "way":
            if "ref" not in attributes:
                raise _without_node_ids(f"line {line}")
            self.open.nodes.append(node := _identifier(attributes.get("ref", ""), line))
            require_short_way(len(self.open.nodes), f"line {line}")
            if "lat" in attributes:  # Overpass can put the coordinates here
                self.extract.add_node(node, on_globe(attributes.get("lon"), attributes["lat"], f"line {line}"))
        elif tag == "member" and (role := attributes.get("role", "").strip()) in ROLES:
            try:
                kind, number = attributes.get("type", ""), _identifier(attributes.get("ref", ""), line)
            except InputError:  # the restriction gets a note
                kind, number = "", 0
            self.open.members.append(Member(kind.strip()[:1].lower(), number, role))
            require_short_way(len(self.open.members), f"line {line}")
        elif tag == "tag":
            self.open.tags[attributes.get("k", "").strip()] = attributes.get("v", "")

    def _begin(self, kind: str, attributes: dict[str, str], line: int) -> None:
        is_deleted, version = attributes.get("visible") == "false", attributes.get("version")
        stand_in = str(_NO_ID - len(self.extract.restrictions)) if kind == "relation" else ""
        number = _identifier(attributes.get("id", stand_in), line)
        if kind == "node":
            point = None if is_deleted else _point_of(attributes, f"line {line}")
            self.extract.add_node(number, point, version)
        elif kind == "way" and is_deleted:
            self.extract.add_way(number, [], {}, DELETED)
        elif kind == "relation" and is_deleted:
            self.extract.add_relation(number, [], {}, DELETED)
        self.open = None if is_deleted else _Element(kind, number, version)

    def end(self, tag: str, text: str) -> None:
        if (own := self.open) and tag == own.kind:
            self.open = None
            if tag == "way":
                self.extract.add_way(own.number, own.nodes, own.tags, own.version)
            elif tag == "relation":
                self.extract.add_relation(own.number, own.members, own.tags, own.version)
            else:
                self.extract.add_node_tags(own.number, own.tags, own.version)
        elif tag in ("remark", "error"):
            self.extract.add_remark(f"error: {text}" if tag == "error" else text)


def _identifier(text: str, line: int) -> int:
    if not (text.isascii() and text.strip().removeprefix("-").isdigit() and len(text) < 21):
        raise InputError(f"line {line}: {brief(text)} is not an id")
    return int(text)


def _point_of(node: Mapping[str, object], place: str) -> Point:
    if "lat" not in node and "lon" not in node:
        raise InputError(
            f"{place}: the node's latitude and longitude are missing, as after 'out tags' or 'out ids'; {FULL_QUERY}"
        )
    return on_globe(node.get("lon"), node.get("lat"), place)


def _without_node_ids(place: str) -> InputError:
    return InputError(
        f"{place}: the way does not list the ids of its nodes, as after 'out tags' or 'out tags geom'; {FULL_QUERY}"
    )


def read_osm_xml(file: XmlFile, reading: Reading) -> MixedGraph:
    require_few_elements(file, dict.fromkeys(("nd", "node", "way"), limits.MAX_MAP_NODES))
    handler = _XmlHandler(Extract(reading))
    parse_xml(file, handler.start, handler.end)
    return handler.extract.graph()


def parse_overpass_json(document: Any, reading: Reading) -> MixedGraph:
    """The editing API answers in the same form."""
    if not isinstance(document, dict):
        raise InputError('expected an object with the key "elements"')
    extract = Extract(reading)
    extract.add_remark(str(document.get("remark", "")))
    for i, element in enumerate(as_list(document.get("elements"), "elements")):
        place = f"elements[{i}]"
        if "error" in as_object(element, place):
            extract.add_remark(f"error: {element['error']}")
        elif element.get("type") in ("node", "way"):
            _add_json_element(extract, element, place)
        elif element.get("type") == "relation":
            _add_json_relation(extract, element, place)
        elif element.get("type") not in ("area", "count"):
            raise InputError(f"{place}: the type must be node, way or relation, not {brief(element.get('type'))}")
    return extract.graph()


def _json_element(element: dict[str, Any], place: str, reading: Reading) -> _Element:
    """What nodes, ways and relations have in common, as XML would give it. Edition 4 reads more spellings."""
    is_deleted = element.get("visible") is False
    is_deleted = reading.since_edition(4, is_deleted or element.get("visible") == "false", before=is_deleted)
    given = {} if is_deleted else as_object(element.get("tags", {}), f"{place}.tags")
    tags = {key.strip(): _json_text(value) for key, value in given.items() if value is not None}
    tags = reading.since_edition(4, tags, before={key: str(value) for key, value in given.items()})
    version = DELETED if is_deleted else _json_text(element["version"]) if element.get("version") else None
    try:
        number = as_integer(element.get("id"), f"{place}.id")
    except InputError:
        if element["type"] != "relation" or _is_restriction(tags) or ("id" in element and reading.follows_edition(4)):
            raise
        number, version = _NO_ID, None
    return _Element(element["type"], number, version, tags=tags)


def _json_text(value: object) -> str:
    """1.0 is 1, as it is for an id."""
    is_whole = isinstance(value, Decimal) and value == value.to_integral_value() and value.adjusted() < MAX_DIGITS
    return f"{value:.0f}" if is_whole else str(value)


def _is_restriction(tags: Mapping[str, str]) -> bool:
    return tags.get("type", "").strip().lower().startswith("restriction")


def _add_json_relation(extract: Extract, element: dict[str, Any], place: str) -> None:
    relation, where = _json_element(element, place, extract.reading), f"{place}.members"
    for own in as_list(element.get("members", []), where) if _is_restriction(relation.tags) else ():
        spelled = str(as_object(own, where).get("type"))
        letter = spelled.strip()[:1].lower() if own.get("type") else spelled[:1]
        kind = extract.reading.since_edition(4, letter, before=spelled[:1])
        relation.members.append(Member(kind, as_integer(own.get("ref"), where), str(own.get("role"))))
    extract.add_relation(relation.number, relation.members, relation.tags, relation.version)


def _add_json_element(extract: Extract, element: dict[str, Any], place: str) -> None:
    own = _json_element(element, place, extract.reading)
    number, tags, version = own.number, own.tags, own.version
    if own.kind == "node":
        extract.add_node(number, None if version == DELETED else _point_of(element, place), version)
        extract.add_node_tags(number, tags, version)
        return
    if "nodes" not in element and could_be_street(tags):
        raise _without_node_ids(place)
    nodes = [as_integer(node, f"{place}.nodes") for node in as_list(element.get("nodes", []), f"{place}.nodes")]
    require_short_way(len(nodes), place)
    corners = as_list(element.get("geometry", [None] * len(nodes)), f"{place}.geometry")
    if nodes and len(corners) != len(nodes):
        raise InputError(f"{place}: the way has {len(nodes)} nodes, but {len(corners)} points")
    for node, corner in zip(nodes, corners):
        if isinstance(corner, dict):  # null stands for a node outside the box of the query
            extract.add_node(node, on_globe(corner.get("lon"), corner.get("lat"), f"{place}.geometry"))
    extract.add_way(number, nodes, tags, version)


def read_osm_pbf(path: PathLike, reading: Reading) -> MixedGraph:
    try:
        import osmium
    except ImportError:
        raise InputError("reading .pbf needs pyosmium: install the extra 'osm', or pip install osmium") from None
    if os.path.getsize(path) > limits.MAX_MAP_BYTES:
        raise TooLargeError(f"the file is past the limit of {limits.MAX_MAP_BYTES // 2**20:,} MiB")
    extract = Extract(reading)
    try:
        # An absolute path, because libosmium would fetch a name that looks like a URL.
        source = osmium.io.File(os.path.abspath(path), "pbf")
        for item in osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION):
            if isinstance(item, osmium.osm.Node):
                is_present = item.visible and item.location.valid()
                point = (item.location.lon, item.location.lat) if is_present else None
                extract.add_node(item.id, point, item.version)
                if len(item.tags) and any(key in item.tags for key in extract.node_keys):
                    extract.add_node_tags(item.id, dict(item.tags), item.version)
            elif isinstance(item, osmium.osm.Way):
                _add_pbf_way(extract, item)
            elif isinstance(item, osmium.osm.Relation):
                _add_pbf_relation(extract, item)
    except (RuntimeError, UnicodeError) as error:
        raise InputError(f"not a valid .pbf file: {error}") from None
    return extract.graph()


def _add_pbf_relation(extract: Extract, relation: Any) -> None:
    tags = dict(relation.tags) if relation.visible else {}
    was_named = _is_restriction(tags) and "restriction" in tags["type"]  # edition 3 passed over a type in capitals
    is_named = extract.reading.since_edition(4, _is_restriction(tags), before=was_named)
    members = [Member(own.type, own.ref, own.role) for own in relation.members] if is_named else []
    version = relation.version if relation.visible else DELETED
    extract.add_relation(relation.id, members, tags if is_named else {}, version)


def _add_pbf_way(extract: Extract, way: Any) -> None:
    if not way.visible or not could_be_street(way.tags):
        extract.has_tagged_ways |= bool(len(way.tags))
        extract.add_way(way.id, [], {}, way.version if way.visible else DELETED)
        return
    require_short_way(len(way.nodes), f"way {way.id}")
    nodes = []
    for node in way.nodes:
        nodes.append(node.ref)
        # `osmium add-locations-to-ways` leaves out the nodes without tags, and puts their places here.
        if node.ref not in extract.points and node.location.valid() and extract.reading.follows_edition(2):
            extract.add_node(node.ref, (node.location.lon, node.location.lat))
    extract.add_way(way.id, nodes, dict(way.tags), way.version)
