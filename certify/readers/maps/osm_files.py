"""The three forms of an OpenStreetMap extract: XML, the JSON of Overpass, and .pbf."""

import os
from dataclasses import dataclass, field
from typing import Any

from certify.readers import limits
from certify.readers.files import PathLike
from certify.readers.maps.distances import on_globe
from certify.readers.maps.osm import Extract, require_short_way
from certify.readers.maps.osm_tags import could_be_street
from certify.readers.maps.xml_events import XmlFile, parse_xml, require_few_elements
from certify.readers.record import Reading
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.mixed_graph import MixedGraph
from reductions.values import as_integer, as_list


@dataclass
class _OpenWay:
    number: int
    version: str | None
    nodes: list[int] = field(default_factory=list)
    tags: dict[str, str] = field(default_factory=dict)


class _XmlHandler:
    def __init__(self, extract: Extract) -> None:
        self.extract = extract
        self.way: _OpenWay | None = None

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if attributes.get("action") == "delete":  # an editor's own change, not yet uploaded
            return
        is_deleted, version = attributes.get("visible") == "false", attributes.get("version")
        if tag == "node":
            point = None if is_deleted else on_globe(attributes.get("lon"), attributes.get("lat"), f"line {line}")
            self.extract.add_node(_identifier(attributes.get("id", ""), line), point, version)
        elif tag == "way" and is_deleted:
            self.extract.add_way(_identifier(attributes.get("id", ""), line), [], {}, version or "deleted")
        elif tag == "way":
            self.way = _OpenWay(_identifier(attributes.get("id", ""), line), version)
        elif tag == "nd" and self.way:
            self.way.nodes.append(node := _identifier(attributes.get("ref", ""), line))
            require_short_way(len(self.way.nodes), f"line {line}")
            if "lat" in attributes:  # Overpass can put the coordinates here
                self.extract.add_node(node, on_globe(attributes.get("lon"), attributes["lat"], f"line {line}"))
        elif tag == "tag" and self.way:
            self.way.tags[attributes.get("k", "").strip()] = attributes.get("v", "")

    def end(self, tag: str, text: str) -> None:
        if tag == "way" and self.way:
            self.extract.add_way(self.way.number, self.way.nodes, self.way.tags, self.way.version)
            self.way = None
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
        elif element.get("type") not in ("relation", "area", "count"):
            raise InputError(f"{place}: the type must be node, way or relation, not {brief(element.get('type'))}")
    return extract.graph()


def _add_json_element(extract: Extract, element: dict[str, Any], place: str) -> None:
    number, version = as_integer(element.get("id"), f"{place}.id"), element.get("version")
    is_deleted = element.get("visible") is False
    if element["type"] == "node":
        point = None if is_deleted else on_globe(element.get("lon"), element.get("lat"), place)
        extract.add_node(number, point, version)
        return
    tags = {} if is_deleted else element.get("tags", {})
    if not isinstance(tags, dict):
        raise InputError(f"{place}.tags: expected an object, not {brief(tags)}")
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
    extract.add_way(number, nodes, {key: str(value) for key, value in tags.items()}, version)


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
        for item in osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY):
            if isinstance(item, osmium.osm.Node):
                is_present = item.visible and item.location.valid()
                point = (item.location.lon, item.location.lat) if is_present else None
                extract.add_node(item.id, point, item.version)
            elif isinstance(item, osmium.osm.Way):
                _add_pbf_way(extract, item)
    except (RuntimeError, UnicodeError) as error:
        raise InputError(f"not a valid .pbf file: {error}") from None
    return extract.graph()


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
