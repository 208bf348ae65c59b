"""Theorem 2: from k-Multicolored Clique to PBS.

Classes are numbered from 1. The cases that the paper passes over need no special gadget: a Choice with no
outputs (an empty class, or no neighbour in a class) cannot be entered, a Duplication with none (k = 1) is a
cycle of two arcs, and a Checksum with no inputs (no edge between two classes) is empty.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import permutations

from reductions.errors import InputError
from reductions.paper.joining import Assembly
from reductions.paper.pbs_gadgets import PortedPBS, checksum, choice, duplication
from reductions.paper.reduction import Origin, Reduction, require_room
from reductions.problems.decompositions import path_width
from reductions.problems.graphs import MulticoloredGraph, underlying
from reductions.problems.pbs import PBS
from reductions.values import Vertex, as_list, require_type

Edge = frozenset[Vertex]


@dataclass
class Part:
    """A gadget in its place. Ports have the arc numbers of the whole; `fed` has the gadgets on its outputs."""

    origin: Origin
    gadget: PortedPBS
    first_arc: int
    hubs: list[int]
    ports: dict[str, list[int]]
    fed: dict[int, "Part"] = field(default_factory=dict)

    @property
    def input(self) -> int:
        return self.ports["input"][0]

    @property
    def arcs(self) -> range:
        return range(self.first_arc, self.first_arc + len(self.gadget.problem.arcs))

    def subgraph(self, ports: set[int]) -> list[int]:
        """Its arcs in the state that takes just these ports."""
        own = {arc - self.first_arc for arc in self.arcs if arc in ports}
        return [self.first_arc + arc for arc in self.gadget.subgraph(own)]


class Circuit(Assembly):
    def __init__(self) -> None:
        super().__init__()
        self.parts: dict[Origin, Part] = {}

    def place(self, gadget: PortedPBS, fed_by: tuple[Part, int] | None, name: str, *arguments: object) -> Part:
        """Add a gadget, and join its input to `fed_by`, an output arc of an earlier part."""
        first, number = self.add(gadget.problem)
        ports = {group: [first + arc for arc in arcs] for group, arcs in gadget.ports.items()}
        hubs = [number[hub] for hub in gadget.hubs if hub in number]
        part = Part(Origin(name, arguments), gadget, first, hubs, ports)
        self.parts[part.origin] = part
        if fed_by:
            parent, output = fed_by
            self.join(output, part.input)
            parent.fed[output] = part
        return part


def _outputs(part: Part) -> list[tuple[Part, int]]:
    return [(part, arc) for arc in part.ports["output"]]


def edge_numbers(graph: MulticoloredGraph) -> dict[Edge, int]:
    return {frozenset(edge): r for r, edge in enumerate(graph.edges, 1)}


def circuit_of(graph: MulticoloredGraph) -> Circuit:
    """Start feeds a choice of a vertex in each class, and that a choice of an edge to each other class.

    Edge number r puts r arcs into the Checksum of its two classes, so both must choose the same edge.
    """
    classes, number = dict(enumerate(graph.parts, 1)), edge_numbers(graph)
    k, circuit = len(classes), Circuit()
    require_room(10 * sum(number.values()) + 10 * len(number) + (5 * k + 3) * len(graph.vertices) + 5 * k + 2)
    sums: dict[tuple[int, int], list[int]] = defaultdict(list)
    start = circuit.place(duplication(k), None, "Start")
    for i, to_class in zip(classes, _outputs(start)):
        other_classes = [j for j in classes if j != i]
        choose_vertex = circuit.place(choice(len(classes[i])), to_class, "ChooseVertex", i)
        for v, to_vertex in zip(classes[i], _outputs(choose_vertex)):
            assign_vertex = circuit.place(duplication(k - 1), to_vertex, "AssignVertex", i, v)
            for j, to_pair in zip(other_classes, _outputs(assign_vertex)):
                ends = [u for u in graph.neighbours[v] if graph.part_of[u] == j - 1]
                choose_edge = circuit.place(choice(len(ends)), to_pair, "ChooseEdge", i, v, j)
                for u, to_edge in zip(ends, _outputs(choose_edge)):
                    r = number[frozenset((u, v))]
                    assign_edge = circuit.place(duplication(r), to_edge, "AssignEdge", i, v, j, u)
                    sums[i, j] += assign_edge.ports["output"]
    for i, j in sorted((i, j) for i, j in sums if i < j):
        left, right = sums[i, j], sums[j, i]
        check_edge = circuit.place(checksum(len(left), len(right)), None, "CheckEdge", i, j)
        for output, input_arc in zip(left + right, check_edge.ports["left"] + check_edge.ports["right"]):
            circuit.join(output, input_arc)
    circuit.arcs[start.input] = circuit.arcs[start.input]._replace(weight=-1)
    return circuit


def clique_to_pbs(graph: MulticoloredGraph) -> Reduction[PBS]:
    """An instance with a properly balanced subgraph of negative weight exactly if the graph has a clique.

    `AssignEdge(i, v, j, u)` names its edge by the other end, u. The path decomposition has width at most
    k^2 - k + 16.

    >>> reduction = clique_to_pbs(MulticoloredGraph([["a", "b"], ["c"]], [("a", "c")]))
    >>> reduction.backward(reduction.forward(["a", "c"]))
    ['a', 'c']

    Raises:
        TooLargeError: the image, which grows with the square of the number of edges, is past the limit.
    """
    require_type(graph, MulticoloredGraph)
    circuit = circuit_of(graph)
    image, parts = circuit.result(), circuit.parts

    def forward(clique: Collection[Vertex]) -> list[int]:
        if not graph.is_clique(as_list(clique, "the clique")):
            raise InputError("not a clique with one vertex in each class")
        ports = _active_ports(circuit, {graph.part_of[v] + 1: v for v in clique})
        return [arc for part in parts.values() for arc in part.subgraph(ports)]

    def backward(subgraph: Collection[int]) -> list[Vertex]:
        image.require_solution(subgraph)
        taken = set(subgraph)
        vertices = ((i, v) for i, part in enumerate(graph.parts, 1) for v in part)
        return [v for i, v in vertices if parts[Origin("AssignVertex", (i, v))].input in taken]

    checks = {hub for part in parts.values() if part.origin.name == "CheckEdge" for hub in part.hubs}
    bags = [sorted(bag) for bag in _nested_bags(circuit, parts[Origin("Start")], checks)]
    origins = [part.origin for part in parts.values() for _ in part.arcs]
    return Reduction(image, origins, forward, backward, bags, path_width(underlying(image), bags))


def _active_ports(circuit: Circuit, chosen: dict[int, Vertex]) -> set[int]:
    """The ports that the solution takes, given the clique's vertex in each class."""
    parts = circuit.parts
    ports = {parts[Origin("Start")].input}
    for i, v in chosen.items():
        ports.add(parts[Origin("ChooseVertex", (i,))].input)
        ports.add(parts[Origin("AssignVertex", (i, v))].input)
    for (i, v), (j, u) in permutations(chosen.items(), 2):
        ports.add(parts[Origin("ChooseEdge", (i, v, j))].input)
        assign_edge = parts[Origin("AssignEdge", (i, v, j, u))]
        ports.update([assign_edge.input, *assign_edge.ports["output"]])
    for double_arc in circuit.joins:
        if not ports.isdisjoint(double_arc):
            ports.update(double_arc)
    return ports


def _nested_bags(circuit: Circuit, part: Part, outer: set[int]) -> Iterator[set[int]]:
    """Lemma 7: a gadget's bags go, with a bag that holds its input arc, right after that bag."""
    for arc in part.arcs:
        tail, head, _ = circuit.arcs[arc]
        bag = outer | {circuit.vertex(v) for v in (*part.hubs, tail, head)}
        yield bag
        if arc in part.fed:
            yield from _nested_bags(circuit, part.fed[arc], bag)
