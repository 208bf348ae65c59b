"""OpenStreetMap extracts: ways cut at their junctions into links."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from certify.readers import limits
from certify.readers.maps.distances import OSM_CREDIT, metres, rounded
from certify.readers.maps.junctions import cut_at_junctions
from certify.readers.maps.osm_tags import Passage, could_be_street, is_blocked, passage_as_read
from certify.readers.maps.osm_turns import Bans, Member, Restriction, restriction_for
from certify.readers.maps.streets import Street, graph_of
from certify.readers.record import Reading
from reductions.errors import InputError, TooLargeError
from reductions.problems.mixed_graph import Geometry, MixedGraph, Point


class Way(NamedTuple):
    number: int
    nodes: list[int]
    passage: Passage
    name: str
    kind: str


class Extract:
    """The nodes, and the ways and restrictions of one network. Each file format fills one in."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.network = reading.options.network or "drive"
        self.precision = reading.precision_for_measured_lengths()
        reading.settle(network=self.network)
        self.points: dict[int, Point] = {}
        self.ways: dict[int, Way] = {}
        self.way_versions: dict[int, object] = {}
        self.deleted_nodes: set[int] = set()
        self.barriers: set[int] = set()
        self.opened: set[int] = set()  # barriers that would block, but for their access tags
        self.way_nodes: dict[int, list[int]] = {}  # also of streets outside the network
        self.outside_references = 0
        self.rule_versions: dict[tuple[str, int], object] = {}  # of barriers and restrictions
        self.restrictions: dict[int, Restriction] = {}
        self.remarks: Counter[str] = Counter()
        self.references = 0

    def add_node(self, number: int, point: Point | None, version: object = None) -> None:
        """A node without a point is a deleted one."""
        has_changed = self.points.get(number, point) != point or (point and number in self.deleted_nodes)
        if has_changed and (version or point is None):
            raise _history(f"node {number}")
        self.require_one_version("node", number, version)
        if point is None:
            self.deleted_nodes.add(number)
        else:
            self.points[number] = point
        self._require_room()

    def require_one_version(self, kind: str, number: int, version: object, *, is_deleted: bool = False) -> None:
        """A barrier or restriction must not outlive the version that had it. Overpass may repeat one without any."""
        if (kind, number) not in self.rule_versions:
            return
        earlier = self.rule_versions[kind, number]
        if (is_deleted or (version and earlier and version != earlier)) and self._heeds_restrictions():
            raise _history(f"{kind} {number}")

    def add_node_tags(self, number: int, tags: Mapping[str, str], version: object) -> None:
        if is_blocked(tags, self.network):
            self.barriers.add(number)
            self.rule_versions["node", number] = version
        elif is_blocked({"barrier": tags.get("barrier", "")}, self.network):
            self.opened.add(number)

    def add_relation(self, number: int, members: list[Member], tags: Mapping[str, str], version: object) -> None:
        if restriction := restriction_for(self.network, number, members, tags):
            self.restrictions[number] = restriction
            self.rule_versions["relation", number] = version
            self.references += len(members)
            self._require_room()

    def add_way(self, number: int, nodes: list[int], tags: Mapping[str, str], version: object = None) -> None:
        """A deleted way has no tags. Overpass may list a way a second time, without tags or version."""
        if version and self.way_versions.setdefault(number, version) != version:
            raise _history(f"way {number}")
        if not could_be_street(tags):
            return
        self.way_nodes[number] = nodes
        found = passage_as_read(tags, self.network, self.reading)
        if found.remark:
            self.remarks[found.remark] += 1
        if found.forwards or found.backwards:
            kind = tags.get("highway", "platform").strip()
            self.ways[number] = Way(number, nodes, found, tags.get("name", tags.get("ref", "")), kind)
            self.references += len(nodes)
            self._require_room()
        else:
            self.outside_references += len(nodes)
            if self.outside_references > limits.MAX_MAP_NODES:  # these ways are no reason to refuse a map
                self.way_nodes[number] = nodes[:1] + nodes[-1:]

    def add_remark(self, text: str) -> None:
        """What the server says of the download. Overpass reports a time-out so, after the part that it has sent."""
        said = " ".join(text.split())[:200]
        if any(word in said.lower() for word in ("error", "timed out", "timeout", "out of memory")):
            raise InputError(f"the download is incomplete, for it says {said!r}; fetch it again, or a smaller area")
        if said:
            self.reading.note(f"the download has the remark {said!r}")

    def _require_room(self) -> None:
        nodes = len(self.points) + len(self.deleted_nodes)
        if max(nodes, self.references, len(self.way_nodes)) > limits.MAX_MAP_NODES:
            raise TooLargeError(f"the extract is past the limit of {limits.MAX_MAP_NODES:,} nodes")

    def graph(self) -> MixedGraph:
        runs = self._runs()
        for remark, count in self.remarks.items():
            self.reading.note(f"{count:,} of the ways {remark}")
        barriers = self._barriers_on(runs)
        opened = sorted({node for run in runs for node in self.opened.intersection(run.nodes)})
        self.reading.note_places([f"node {node}" for node in opened], "a barrier that its access tags open")
        pieces = _cut([run.nodes for run in runs], barriers)
        streets = [self._street(runs[i], nodes) for i, nodes in pieces]
        if not streets:
            raise InputError(f"the extract has no streets for --network {self.network}")
        self.reading.note(f"{self.network} network; lengths in metres, rounded to {self.precision} decimal places")
        geometry = Geometry(geographic=True, unit="m", credit=OSM_CREDIT)
        graph = graph_of(streets, geometry)
        geometry.points = {vertex: self.points[int(vertex)] for vertex in graph.vertices}
        if (barriers or self.restrictions) and not self.reading.options.ignore_restrictions:
            bans = Bans(graph.links, [runs[i].number for i, _ in pieces], self.way_nodes)
            notes = bans.add_restrictions(self.restrictions) + bans.add_barriers(barriers)
            if not bans.turns or self._heeds_restrictions():
                graph.turns = bans.turns
                self.reading.notes += notes
        return graph

    def _heeds_restrictions(self) -> bool:
        if self.reading.options.ignore_restrictions:
            return False
        remark = "the map's turn restrictions and barriers are ignored, as in that edition"
        if not (is_heeded := self.reading.follows_edition(3)) and remark not in self.reading.notes:
            self.reading.note(remark)
        return is_heeded

    def _barriers_on(self, runs: list[Way]) -> set[int]:
        """Those that are heeded."""
        met = {node for run in runs for node in self.barriers.intersection(run.nodes)}
        return met if met and self._heeds_restrictions() else set()

    def _runs(self) -> list[Way]:
        """The stretches of the ways that lie inside the extract, each in a direction that is open."""
        runs, same_place = [], self._across_the_antimeridian()
        for _, way in sorted(self.ways.items()):
            in_order = way.nodes if way.passage.forwards else way.nodes[::-1]
            nodes = [node for node, _ in groupby(same_place.get(node, node) for node in in_order)]
            if not all(node in self.points for node in nodes):
                self.remarks["refer to nodes outside the extract, and were cut there"] += 1
            for is_inside, group in groupby(nodes, self.points.__contains__):
                if is_inside and len(stretch := list(group)) > 1:
                    runs.append(way._replace(nodes=stretch))
        return runs

    def _across_the_antimeridian(self) -> dict[int, int]:
        """A way that crosses longitude 180 is mapped as two, which end in nodes of their own at 180 and -180."""
        ends = sorted({end for way in self.ways.values() for end in way.nodes[:1] + way.nodes[-1:]})
        places = [(node, *self.points[node]) for node in ends if node in self.points]
        western = {latitude: node for node, longitude, latitude in places if longitude == -180}
        twins = {node: western[y] for node, x, y in places if x == 180 and y in western}
        if not twins or not self.reading.follows_edition(2):
            return {}
        self.reading.note(f"ways that end at longitude 180 and -180 were joined, at {len(twins):,} places")
        return twins

    def _street(self, way: Way, nodes: list[int]) -> Street:
        shape = [self.points[node] for node in nodes]
        cost = rounded(Decimal(metres(*shape)), self.precision)
        back_cost = cost if way.passage.forwards and way.passage.backwards else None
        return Street(
            f"way {way.number}", nodes[0], nodes[-1], cost, back_cost, shape=shape, name=way.name, kind=way.kind
        )


def _cut(lines: list[list[int]], barriers: set[int]) -> list[tuple[int, list[int]]]:
    """A ring with both ends at a barrier is cut once more, so that turning round differs from going through."""
    pieces = []
    for i, nodes in cut_at_junctions(lines, barriers):
        half = len(nodes) // 2
        is_ring = nodes[0] == nodes[-1] and nodes[0] in barriers
        pieces += [(i, nodes[: half + 1]), (i, nodes[half:])] if is_ring else [(i, nodes)]
    return pieces


def _history(element: str) -> InputError:
    return InputError(
        f"{element} occurs in more than one version, so this is a history file; take one moment of it first: "
        "osmium time-filter FILE -o now.osm"
    )


def require_short_way(nodes: int, place: str) -> None:
    if nodes > limits.MAX_WAY_NODES:
        raise TooLargeError(f"{place}: a way is past the limit of {limits.MAX_WAY_NODES:,} nodes")
