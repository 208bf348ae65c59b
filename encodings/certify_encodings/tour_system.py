"""The postman problem as a linear system whose minimum is at most the cost of every tour.

A required link is passed once, forwards unless its `flip` is 1. `on` and `back` count all other passes.
docs/certificates.md argues the bound on these counts and the merging of chains. Certificates refer to
the order of variables and rows, so a change here needs a new encoding name.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from certify_encodings.contraction import ContractedLink, contracted_links
from certify_encodings.linear import LinearSystem, Row
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import Tour
from reductions.values import Vertex

PLAIN, CHAINS = "tour-1", "tour-chains-1"
LinkVariables = tuple[int, int | None, int | None]  # on, back, flip


@dataclass
class TourSystem:
    """Row i of `system` balances `vertices[i]`."""

    system: LinearSystem
    vertices: list[Vertex]
    links: list[ContractedLink]
    variables: list[LinkVariables]

    def tour(self, point: Sequence[int]) -> Tour:
        """The traversal counts that an integer point stands for."""
        passes = []
        for link, (on, back, flip) in zip(self.links, self.variables):
            flipped = 0 if flip is None else point[flip]
            passes.append((point[on] + link.required - flipped, (0 if back is None else point[back]) + flipped))
        return self.tour_from_contracted(passes)

    def tour_from_contracted(self, passes: Tour) -> Tour:
        """From the counts of each contracted link to those of each original one."""
        counts = {}
        for link, (on, back) in zip(self.links, passes):
            for i, backwards in link.moves:
                counts[i] = (back, on) if backwards else (on, back)
        return [counts[i] for i in range(len(counts))]

    def point(self, tour: Tour) -> list[int]:
        """The cheapest point with the same net flow on every link as the tour."""
        point = [0] * len(self.system.upper)
        for link, (on, back, flip) in zip(self.links, self.variables):
            i, backwards = link.moves[0]
            flow = tour[i][backwards] - tour[i][1 - backwards]
            if flip is not None and flow < 0:
                point[flip], flow = 1, flow + 2
            extra = flow - link.required
            point[on if extra >= 0 or back is None else back] = abs(extra)
        return point


def tour_system(graph: MixedGraph, encoding: str = PLAIN) -> TourSystem:
    links = contracted_links(graph, merge=encoding == CHAINS)
    required_costs = [link.cost for link in links if link.required]
    system, most_passes = LinearSystem(constant=sum(required_costs)), len(required_costs) + 1
    variables = [_add_variables(system, link, graph.links[link.moves[0][0]].number, most_passes) for link in links]
    balances = _balances(graph, links, variables)
    system.rows = list(balances.values())
    return TourSystem(system, list(balances), links, variables)


def _add_variables(system: LinearSystem, link: ContractedLink, number: int, most_passes: int) -> LinkVariables:
    on = system.variable(f"on_{number}", most_passes, link.cost)
    if link.back_cost is None:
        return on, None, None
    back = system.variable(f"back_{number}", most_passes, link.back_cost)
    flip = system.variable(f"flip_{number}", 1, link.back_cost - link.cost) if link.required else None
    return on, back, flip


def _balances(graph: MixedGraph, links: list[ContractedLink], variables: list[LinkVariables]) -> dict[Vertex, Row]:
    """At each vertex, departures less arrivals are 0; on an open route, 1 at the start and -1 at the end."""
    terms: dict[Vertex, dict[int, int]] = defaultdict(dict)
    right_side: dict[Vertex, int] = defaultdict(int)
    if graph.start is not None and graph.end is not None:
        right_side[graph.start], right_side[graph.end] = 1, -1
    for (tail, head, _, _, required, _), (on, back, flip) in zip(links, variables):
        at_tail, at_head = terms[tail], terms[head]
        if tail == head:
            continue
        at_tail[on], at_head[on] = 1, -1
        if back is not None:
            at_tail[back], at_head[back] = -1, 1
        if flip is not None:
            at_tail[flip], at_head[flip] = -2, 2
        if required:
            right_side[tail] -= 1
            right_side[head] += 1
    return {vertex: Row(list(own), list(own.values()), right_side[vertex], True) for vertex, own in terms.items()}
