"""OpenStreetMap extracts: ways cut at their junctions into links."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from certify.readers import limits
from certify.readers.maps.assembly import graph_of
from certify.readers.maps.columns import RecordColumns
from certify.readers.maps.distances import OSM_CREDIT, metres, rounded
from certify.readers.maps.junctions import cut_at_junctions
from certify.readers.maps.osm_access import NODE_KEYS, Gate, gate_at
from certify.readers.maps.osm_tags import Passage, could_be_street, passage_as_read
from certify.readers.maps.osm_turns import Bans, Member, Restriction, restriction_for
from certify.readers.maps.plane import point_name
from certify.readers.maps.streets import Street
from certify.readers.maps.vehicles import vehicle_of
from certify.readers.record import Reading, Remarks
from reductions.errors import InputError, TooLargeError
from reductions.problems.mixed_graph import Geometry, MixedGraph, Point

DELETED = "deleted"
FULL_QUERY = "if it comes from Overpass, end the query with '(._;>;); out body;' or 'out geom;'"


class Way(NamedTuple):
    number: int
    nodes: list[int]
    passage: Passage
    name: str
    kind: str
    tags: Mapping[str, str]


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
        self.gates: dict[int, Gate] = {}  # nodes that block, or call for a note
        self.barriers_of_edition_3: set[int] = set()
        self.way_nodes: dict[int, list[int]] = {}  # also of streets outside the network
        self.outside_references = 0
        self.rule_versions: dict[tuple[str, int], object] = {}  # of barriers and restrictions
        self.restrictions: dict[int, Restriction] = {}
        self.relation_versions: dict[int, object] = {}  # of all relations, whatever they are
        self.remarks = Remarks("ways")
        self.has_ways = self.has_tagged_ways = False
        self.references = 0
        self.vehicle = vehicle_of(reading)
        self.node_keys = NODE_KEYS.union(self.vehicle.keys if self.vehicle else ())  # a node without any is open
        self.limits: dict[int, Gate] = {}  # nodes that the vehicle does not fit, or that call for a note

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
        if is_deleted or (version and earlier and version != earlier):
            is_new_rule = kind == "node" and number not in self.barriers_of_edition_3
            self._refuse_history(f"{kind} {number}", since=4 if is_new_rule else 3)

    def _refuse_history(self, element: str, *, since: int) -> None:
        if self._heeds_restrictions() and self.reading.follows_edition(since):
            raise _history(element)

    def add_node_tags(self, number: int, tags: Mapping[str, str], version: object) -> None:
        if self.node_keys.isdisjoint(tags):
            return
        if self.vehicle and any(limit := self.vehicle.at_node(tags)):
            self.limits[number] = limit
        gate, blocked_before = gate_at(tags, self.network), gate_at(tags, self.network, edition=3).blocks
        if (gate.blocks or gate.remarks) and not self.gates.get(number, Gate(False)).blocks:
            self.gates[number] = gate
        if blocked_before:
            self.barriers_of_edition_3.add(number)
        if gate.blocks or blocked_before:
            self.rule_versions["node", number] = version

    def add_relation(self, number: int, members: list[Member], tags: Mapping[str, str], version: object) -> None:
        """A deleted relation has no tags, and the version DELETED."""
        self.require_one_version("relation", number, version, is_deleted=version == DELETED)
        first = self.relation_versions.setdefault(number, version) if version else version
        if restriction := restriction_for(self.network, number, members, tags):
            if first != version:
                self._refuse_history(f"relation {number}", since=4)
            self.restrictions[number] = restriction
            self.rule_versions["relation", number] = version
            self.references += len(members)
        self._require_room()

    def add_way(self, number: int, nodes: list[int], tags: Mapping[str, str], version: object = None) -> None:
        """A deleted way is as a deleted relation. Overpass may list a way a second time, without tags or version."""
        if version and self.way_versions.setdefault(number, version) != version:
            raise _history(f"way {number}")
        if version == DELETED and number in self.ways and self.reading.follows_edition(4):
            raise _history(f"way {number}")
        self.has_ways, self.has_tagged_ways = True, self.has_tagged_ways or bool(tags)
        if not could_be_street(tags):
            return
        self.way_nodes[number] = nodes
        found = passage_as_read(tags, self.network, self.reading)
        name = tags.get("name", tags.get("ref", ""))
        self.remarks.add(found.remarks, f"way {number}", name)
        if found.forwards or found.backwards:
            kind = tags.get("highway", "platform").strip()
            self.ways[number] = Way(number, nodes, found, name, kind, tags)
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
        if max(nodes, self.references, len(self.way_nodes), len(self.relation_versions)) > limits.MAX_MAP_NODES:
            raise TooLargeError(f"the extract is past the limit of {limits.MAX_MAP_NODES:,} nodes")

    def graph(self) -> MixedGraph:
        runs = self._runs()
        self.remarks.note(self.reading)
        barriers = self._barriers_on(runs)
        too_small = self._too_small_on(runs)
        pieces = _cut([run.nodes for run in runs], barriers | too_small)
        rows = {number: row for row, number in enumerate(self.ways)}
        streets = [self._street(runs[i], rows[runs[i].number], nodes) for i, nodes in pieces]
        if not streets:
            raise InputError(self._what_is_missing())
        self.reading.note(f"{self.network} network; lengths in metres, rounded to {self.precision} decimal places")
        geometry = Geometry(geographic=True, unit="m", credit=OSM_CREDIT)
        graph = graph_of(
            streets, geometry, RecordColumns([way.tags for way in self.ways.values()], are_tags=True), self.reading
        )
        geometry.points = {vertex: self.points[int(vertex)] for vertex in graph.vertices}
        if (barriers or self.restrictions) and not self.reading.options.ignore_restrictions:
            bans = Bans(graph.links, [runs[i].number for i, _ in pieces], self.way_nodes)
            notes = bans.add_restrictions(self.restrictions) + bans.add_barriers(barriers)
            if not bans.turns or self._heeds_restrictions():
                graph.turns = bans.turns
                self.reading.notes += notes
        if too_small:
            bans = Bans(graph.links, [runs[i].number for i, _ in pieces], self.way_nodes)
            bans.add_barriers(too_small)
            graph.turns = {**graph.turns, **bans.turns}
        return graph

    def _too_small_on(self, runs: list[Way]) -> set[int]:
        """The nodes that the vehicle cannot pass, whether or not restrictions are ignored."""
        streets = {node: run.name for run in runs for node in run.nodes if node in self.limits} if self.limits else {}
        remarks = Remarks("nodes")
        for node, name in sorted(streets.items()):
            place = point_name(self.points[node], geographic=True)
            remarks.add(self.limits[node].remarks, f"node {node} at {place}{' on' * bool(name)}", name)
        remarks.note(self.reading)
        return {node for node in streets if self.limits[node].blocks}

    def _heeds_restrictions(self) -> bool:
        if self.reading.options.ignore_restrictions:
            return False
        remark = "the map's turn restrictions and barriers are ignored, as in that edition"
        if not (is_heeded := self.reading.follows_edition(3)) and remark not in self.reading.notes:
            self.reading.note(remark)
        return is_heeded

    def _what_is_missing(self) -> str:
        if not self.has_ways:
            return 'the extract has no streets, nor other ways; an Overpass query must ask for way["highway"]'
        if not self.has_tagged_ways:
            return f"the ways have no tags, as after 'out skel' or 'out ids'; {FULL_QUERY}"
        if self.ways and not any(way.nodes for way in self.ways.values()):
            return f"the ways do not list their nodes, as after 'out tags'; {FULL_QUERY}"
        if self.ways and not any(node in self.points for way in self.ways.values() for node in way.nodes):
            return f"the ways come without the coordinates of their nodes, as after 'out center'; {FULL_QUERY}"
        return f"the extract has no streets for --network {self.network}"

    def _barriers_on(self, runs: list[Way]) -> set[int]:
        """Those that are heeded."""
        if self.reading.options.ignore_restrictions:
            return set()
        marked = self.gates.keys() | self.barriers_of_edition_3
        arms: Counter[int] = Counter()
        for run in runs:
            if not marked.isdisjoint(run.nodes):
                arms.update(node for node in run.nodes[1:] + run.nodes[:-1] if node in marked)
        before = self.barriers_of_edition_3.intersection(arms)
        met = {node for node in arms if node in self.gates and self.gates[node].blocks}
        # A barrier at a dead end changes nothing.
        if any(arms[node] > 1 for node in met ^ before) and not self.reading.follows_edition(4):
            met = before
        else:
            self._note_gates(sorted(self.gates.keys() & arms))
            met -= {node for node in met - before if arms[node] == 1}
        return met if met and self._heeds_restrictions() else set()

    def _note_gates(self, nodes: list[int]) -> None:
        places: dict[str, list[str]] = defaultdict(list)
        for node in nodes:
            for remark in self.gates[node].remarks:
                places[remark].append(f"node {node}")
        for remark, own in places.items():
            self.reading.note_places(own, remark)

    def _runs(self) -> list[Way]:
        """The stretches of the ways that lie inside the extract, each in a direction that is open."""
        runs, same_place = [], self._across_the_antimeridian()
        for _, way in sorted(self.ways.items()):
            in_order = way.nodes if way.passage.forwards else way.nodes[::-1]
            nodes = [node for node, _ in groupby(same_place.get(node, node) for node in in_order)]
            if not all(node in self.points for node in nodes):
                self.remarks.add(["refer to nodes outside the extract, and were cut there"], f"way {way.number}")
            elif not nodes:
                self.remarks.add(["do not list their nodes, and were left out"], f"way {way.number}")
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

    def _street(self, way: Way, row: int, nodes: list[int]) -> Street:
        shape = [self.points[node] for node in nodes]
        cost = rounded(Decimal(metres(*shape)), self.precision)
        back_cost = cost if way.passage.forwards and way.passage.backwards else None
        street = Street(f"way {way.number}", nodes[0], nodes[-1], cost, back_cost, shape=shape, name=way.name)
        street.kind, street.row, street.is_reversed = way.kind, row, not way.passage.forwards
        return street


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
