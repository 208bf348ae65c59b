"""OpenStreetMap extracts: ways cut at their junctions into links."""

import os
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from certify.readers.files import PathLike
from certify.readers.limits import MAX_MAP_BYTES, MAX_MAP_NODES
from certify.readers.maps.distances import DEFAULT_PRECISION, OSM_CREDIT, metres, on_globe, rounded
from certify.readers.maps.osm_tags import Passage, passage
from certify.readers.maps.xml_events import parse_xml
from certify.readers.options import Options
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.mixed_graph import Geometry, MixedGraph, Point, RawLink


class Way(NamedTuple):
    nodes: list[int]
    passage: Passage
    name: str


class Extract:
    """The nodes, and the ways of one network."""

    def __init__(self, options: Options) -> None:
        self.network = options.network or "drive"
        self.precision = DEFAULT_PRECISION if options.precision is None else options.precision
        self.points: dict[int, Point] = {}
        self.ways: dict[int, Way] = {}
        self.remarks: Counter[str] = Counter()
        self.references = 0

    def add_node(self, number: int, point: Point) -> None:
        self.points[number] = point
        self._require_room()

    def add_way(self, number: int, nodes: list[int], tags: dict[str, str]) -> None:
        found = passage(tags, self.network)
        if found.remark:
            self.remarks[found.remark] += 1
        if found.forwards or found.backwards:
            self.ways[number] = Way(nodes, found, tags.get("name", tags.get("ref", "")))
            self.references += len(nodes)
            self._require_room()

    def _require_room(self) -> None:
        if max(len(self.points), self.references) > MAX_MAP_NODES:
            raise TooLargeError(f"the extract is past the limit of {MAX_MAP_NODES:,} nodes")

    def graph(self) -> MixedGraph:
        runs, remarks = [], self.remarks.copy()
        for number, way in sorted(self.ways.items()):
            nodes = [node for node, _ in groupby(way.nodes if way.passage.forwards else way.nodes[::-1])]
            if not all(node in self.points for node in nodes):
                remarks["refer to nodes outside the extract, and were cut there"] += 1
            pieces = (list(run) for inside, run in groupby(nodes, self.points.__contains__) if inside)
            runs += [(number, way, piece) for piece in pieces if len(piece) > 1]
        uses = Counter(node for *_, nodes in runs for node in (*nodes, nodes[0], nodes[-1]))
        geometry = Geometry(geographic=True, unit="m", credit=OSM_CREDIT)
        links: list[RawLink] = []
        for number, way, nodes in runs:
            junctions = [i for i, node in enumerate(nodes) if uses[node] > 1]
            for a, b in pairwise(junctions):
                geometry.shapes[len(links)] = shape = [self.points[node] for node in nodes[a : b + 1]]
                geometry.points[nodes[a]], geometry.points[nodes[b]] = shape[0], shape[-1]
                if way.name:
                    geometry.names[len(links)] = way.name
                costs = [rounded(Decimal(metres(*shape)), self.precision)] * sum(way.passage[:2])
                links.append(RawLink(f"way {number}", nodes[a], nodes[b], costs))
        if not links:
            raise InputError(f"the extract has no streets for --network {self.network}")
        graph = MixedGraph.from_raw(links)
        graph.geometry = geometry
        graph.notes = tuple(f"{count:,} of the ways {remark}" for remark, count in remarks.items())
        return graph


def parse_osm_xml(content: Iterator[bytes], options: Options) -> MixedGraph:
    extract = Extract(options)
    way: int | None = None
    nodes: list[int] = []
    tags: dict[str, str] = {}

    def identifier(text: str, line: int) -> int:
        if not (text.isascii() and text.strip().removeprefix("-").isdigit() and len(text) < 21):
            raise InputError(f"line {line}: {brief(text)} is not an id")
        return int(text)

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        nonlocal way, nodes, tags
        if attributes.get("action") == "delete" or attributes.get("visible") == "false":
            return
        if tag == "node":
            point = on_globe(attributes.get("lon"), attributes.get("lat"), f"line {line}")
            extract.add_node(identifier(attributes.get("id", ""), line), point)
        elif tag == "way":
            way, nodes, tags = identifier(attributes.get("id", ""), line), [], {}
        elif tag == "nd" and way is not None:
            nodes.append(identifier(attributes.get("ref", ""), line))
            if "lat" in attributes:  # Overpass can put the coordinates here
                extract.add_node(nodes[-1], on_globe(attributes.get("lon"), attributes["lat"], f"line {line}"))
        elif tag == "tag" and way is not None:
            tags[attributes.get("k", "").strip()] = attributes.get("v", "")

    def end(tag: str, _: str) -> None:
        nonlocal way
        if tag == "way" and way is not None:
            extract.add_way(way, nodes, tags)
            way = None

    parse_xml(content, options.encoding, start, end)
    return extract.graph()


def read_osm_pbf(path: PathLike, options: Options) -> MixedGraph:
    try:
        import osmium
    except ImportError:
        raise InputError("reading .pbf needs pyosmium: install the extra 'osm', or pip install osmium") from None
    if os.path.getsize(path) > MAX_MAP_BYTES:
        raise TooLargeError(f"the file is past the limit of {MAX_MAP_BYTES // 2**20:,} MiB")
    extract = Extract(options)
    try:
        # An absolute path, because libosmium would fetch a name that looks like a URL.
        source = osmium.io.File(os.path.abspath(path), "pbf")
        for item in osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY):
            if isinstance(item, osmium.osm.Node) and item.location.valid():
                extract.add_node(item.id, (item.location.lon, item.location.lat))
            elif isinstance(item, osmium.osm.Way) and "highway" in item.tags:
                extract.add_way(item.id, [node.ref for node in item.nodes], dict(item.tags))
    except (RuntimeError, UnicodeError) as error:
        raise InputError(f"not a valid .pbf file: {error}") from None
    return extract.graph()
