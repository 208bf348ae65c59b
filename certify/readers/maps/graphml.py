"""GraphML files."""

from certify.readers import limits
from certify.readers.guards import require_few_links
from certify.readers.maps.street_graph import StreetEdge, is_measured, street_graph
from certify.readers.maps.xml_events import XmlFile, parse_xml, require_few_elements
from certify.readers.record import Reading
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import MixedGraph
from reductions.values import Vertex


class _Document:
    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.about: dict[str, str] = {}
        self.nodes: dict[Vertex, dict[str, str]] = {}
        self.edges: list[StreetEdge] = []
        self.directed: bool | None = None
        self.owner, self.key, self.domain = self.about, "", ""

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        def needed(name: str) -> str:
            if not attributes.get(name, "").strip():
                raise InputError(f"line {line}: <{tag}> has no {name}")
            return attributes[name].strip()

        if tag == "key":
            self.key = self.names[needed("id")] = attributes.get("attr.name", needed("id")).strip()
            self.domain = attributes.get("for", "all")
        elif tag == "hyperedge" or (tag == "graph" and self.directed is not None):
            raise InputError(f"line {line}: hyperedges and further graphs are not supported")
        elif tag == "graph":
            self.directed = attributes.get("edgedefault", "").strip().lower() != "undirected"
        elif tag == "node":
            self.owner = self.nodes[needed("id")] = dict(self.defaults["node"])
        elif tag == "edge":
            self.owner = dict(self.defaults["edge"])
            directed = attributes.get("directed", str(self.directed)).strip().lower() in ("true", "1")
            self.edges.append(StreetEdge(f"line {line}", needed("source"), needed("target"), directed, self.owner))
            require_few_links(len(self.edges))
        elif tag == "data":
            if needed("key") not in self.names:
                raise InputError(f"line {line}: the key {brief(needed('key'))} is not declared")
            self.key = self.names[needed("key")]

    def end(self, tag: str, text: str) -> None:
        if tag == "data":
            self.owner[self.key] = text
        elif tag == "default":
            for domain, defaults in self.defaults.items():
                if self.domain in (domain, "all"):
                    defaults[self.key] = text
        elif tag in ("node", "edge"):
            self.owner = self.about


def read_graphml(file: XmlFile, reading: Reading) -> MixedGraph:
    require_few_elements(file, {"edge": limits.MAX_LINKS, "node": limits.MAX_LINKS})
    document = _Document()
    parse_xml(file, document.start, document.end)
    if not document.edges:
        raise InputError("the file has no edges")
    graph = street_graph(document.about, document.nodes, document.edges, reading)
    if is_measured(document.about, document.edges, reading.options):
        reading.precision_for_measured_lengths()
    return graph
