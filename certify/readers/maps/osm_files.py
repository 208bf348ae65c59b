"""The three forms of an OpenStreetMap extract: XML, the JSON of Overpass, and .pbf."""

import os
from dataclasses import dataclass, field
from typing import Any

from certify.readers import limits
from certify.readers.files import PathLike
from certify.readers.maps.distances import on_globe
from certify.readers.maps.osm import Extract, require_short_way
from certify.readers.maps.osm_tags import could_be_street
from certify.readers.maps.osm_turns import ROLES, Member
from certify.readers.maps.xml_events import XmlFile, parse_xml, require_few_elements
from certify.readers.record import Reading
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.mixed_graph import MixedGraph
from reductions.values import as_integer, as_list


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
        stand_in = str(-(2**62) - len(self.extract.restrictions)) if kind == "relation" else ""
        number = _identifier(attributes.get("id", stand_in), line)
        if kind == "node":
            point = None if is_deleted else on_globe(attributes.get("lon"), attributes.get("lat"), f"line {line}")
            self.extract.add_node(number, point, version)
        elif kind == "way" and is_deleted:
            self.extract.add_way(number, [], {}, version or "deleted")
        elif kind == "relation":
            self.extract.require_one_version(kind, number, version, is_deleted=is_deleted)
        self.open = None if is_deleted else _Element(kind, number, version)

    def end(self, tag: str, text: str) -> None:
        if (own := self.open) and tag == own.kind:
            self.open = None
            if tag == "way":
                self.extract.add_way(own.number, own.nodes, own.tags, own.version)
            elif tag == "relation":
                self.extract.add_relation(own.number, own.members, own.tags, own.version)
            elif "barrier" in own.tags:
                self.extract.add_node_tags(own.number, own.tags, own.version)
        elif tag in ("remark", "error"):
            self.extract.add_remark(f"error: {text}" if tag == "error" else text)


def _identifier(text: str, line: int) -> int:
    if not (text.isascii() and text.strip().removeprefix("-").isdigit() and len(text) < 21):
        raise InputError(f"line {line}: {brief(text)} is not an id")
    return int(text)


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
        if not isinstance(element, dict):
            raise InputError(f"{place}: expected an object, not {brief(element)}")
        if "error" in element:
            extract.add_remark(f"error: {element['error']}")
        elif element.get("type") in ("node", "way"):
            _add_json_element(extract, element, place)
        elif element.get("type") == "relation":
            _add_json_relation(extract, element, place)
        elif element.get("type") not in ("area", "count"):
            raise InputError(f"{place}: the type must be node, way or relation, not {brief(element.get('type'))}")
    return extract.graph()


def _json_tags(element: dict[str, Any], place: str) -> dict[str, str]:
    tags = {} if element.get("visible") is False else element.get("tags", {})
    if not isinstance(tags, dict):
        raise InputError(f"{place}.tags: expected an object, not {brief(tags)}")
    return {key: str(value) for key, value in tags.items()}


def _add_json_relation(extract: Extract, element: dict[str, Any], place: str) -> None:
    tags, members, version = _json_tags(element, place), [], element.get("version")
    if isinstance(number := element.get("id"), int):
        extract.require_one_version("relation", number, version, is_deleted=element.get("visible") is False)
    if not tags.get("type", "").strip().lower().startswith("restriction"):
        return
    for own in as_list(element.get("members", []), where := f"{place}.members"):
        if not isinstance(own, dict):
            raise InputError(f"{where}: expected an object, not {brief(own)}")
        members.append(Member(str(own.get("type"))[:1], as_integer(own.get("ref"), where), str(own.get("role"))))
    extract.add_relation(as_integer(element.get("id"), f"{place}.id"), members, tags, version)


def _add_json_element(extract: Extract, element: dict[str, Any], place: str) -> None:
    number, version = as_integer(element.get("id"), f"{place}.id"), element.get("version")
    is_deleted = element.get("visible") is False
    if element["type"] == "node":
        point = None if is_deleted else on_globe(element.get("lon"), element.get("lat"), place)
        extract.add_node(number, point, version)
        extract.add_node_tags(number, _json_tags(element, place), version)
        return
    tags = _json_tags(element, place)
    if "nodes" not in element and could_be_street(tags):
        raise InputError(f"{place}: the way does not list its nodes; end the query with 'out geom;'")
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
                if "barrier" in item.tags:
                    extract.add_node_tags(item.id, dict(item.tags), item.version)
            elif isinstance(item, osmium.osm.Way):
                _add_pbf_way(extract, item)
            elif isinstance(item, osmium.osm.Relation):
                _add_pbf_relation(extract, item)
    except (RuntimeError, UnicodeError) as error:
        raise InputError(f"not a valid .pbf file: {error}") from None
    return extract.graph()


def _add_pbf_relation(extract: Extract, relation: Any) -> None:
    extract.require_one_version("relation", relation.id, relation.version, is_deleted=not relation.visible)
    if relation.visible and "restriction" in str(relation.tags.get("type")):
        members = [Member(own.type, own.ref, own.role) for own in relation.members]
        extract.add_relation(relation.id, members, dict(relation.tags), relation.version)


def _add_pbf_way(extract: Extract, way: Any) -> None:
    if not way.visible or not could_be_street(way.tags):
        extract.add_way(way.id, [], {}, way.version)
        return
    require_short_way(len(way.nodes), f"way {way.id}")
    nodes = []
    for node in way.nodes:
        nodes.append(node.ref)
        # `osmium add-locations-to-ways` leaves out the nodes without tags, and puts their places here.
        if node.ref not in extract.points and node.location.valid() and extract.reading.follows_edition(2):
            extract.add_node(node.ref, (node.location.lon, node.location.lat))
    extract.add_way(way.id, nodes, dict(way.tags), way.version)
