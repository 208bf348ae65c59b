"""Routes with turns or optional links, as a linear system over the lanes of their graph.

Variable i counts the passes of lane i that serve no duty. A duty is served by its first lane, unless the `serve`
variable of another is 1. The rows alone also admit circuits that do not hang together; `leaving` gives the rows that
rule those out. Certificates refer to the order of variables and rows, so a change here needs a new encoding name.
"""

from collections.abc import Collection, Iterable, Sequence
from copy import deepcopy
from typing import NamedTuple

from certify_encodings.linear import LinearSystem, Row, row_of
from reductions.problems.lanes import Lanes
from reductions.problems.mixed_graph import MixedGraph

ROUTE = "route-1"


class Form(NamedTuple):
    terms: list[tuple[int, int]]
    constant: int = 0

    def times(self, factor: int) -> "Form":
        return Form([(j, factor * c) for j, c in self.terms], factor * self.constant)


def _row(forms: Iterable[Form], bound: int, *, is_equation: bool = False) -> Row:
    terms = []
    for form in forms:
        terms += form.terms
        bound -= form.constant
    return row_of(terms, bound, is_equation=is_equation)


class RouteSystem:
    """Row i balances node i.

    Attributes:
        service: for each lane of a duty, the form that is 1 if it serves that duty, and else 0.
        root: the last of the duties with fewest lanes; that of the home lane, if there is one.
    """

    def __init__(self, graph: MixedGraph) -> None:
        self.layout = layout = Lanes(graph)
        self.lanes, self.duties = layout.lanes, layout.duties
        self.root = min(reversed(range(len(self.duties))), key=lambda duty: len(self.duties[duty]), default=-1)
        self.system = system = LinearSystem(constant=sum(self.lanes[duty[0]].cost for duty in self.duties))
        self.ways_out: list[list[int]] = [[] for _ in layout.places]
        for i, lane in enumerate(self.lanes):
            system.variable(f"pass_{i}", 0 if i == layout.home else len(self.duties), lane.cost)
            self.ways_out[lane.tail].append(i)
        self.service: dict[int, Form] = {}
        for first, *others in self.duties:
            serves = [system.variable(f"serve_{i}", 1, self.lanes[i].cost - self.lanes[first].cost) for i in others]
            self.service[first] = Form([(j, -1) for j in serves], 1)
            self.service |= {i: Form([(j, 1)]) for i, j in zip(others, serves)}
        system.rows = self._balances(map(self.passes, range(len(self.lanes))))
        system.rows += [_row([self.service[duty[0]]], 0) for duty in self.duties if len(duty) > 2]

    def passes(self, lane: int) -> Form:
        terms, constant = self.service.get(lane, Form([]))
        return Form([(lane, 1), *terms], constant)

    def _balances(self, carried: Iterable[Form], more: Iterable[tuple[int, Form]] = ()) -> list[Row]:
        """At each node, what the lanes carry out, less what they carry in, plus its `more`, is 0."""
        forms: list[list[Form]] = [[] for _ in self.layout.places]
        for lane, form in zip(self.lanes, carried):
            forms[lane.tail].append(form)
            forms[lane.head].append(form.times(-1))
        for node, form in more:
            forms[node].append(form)
        return [_row(own, 0, is_equation=True) for own in forms]

    def leaving(self, nodes: Collection[int], inner: int, outer: int) -> Row:
        """A closed walk leaves the nodes, unless it serves one duty wholly outside them, or another wholly inside."""
        lanes, inside = self.lanes, set(nodes)
        forms = [self.passes(i) for node in inside for i in self.ways_out[node] if lanes[i].head not in inside]
        forms += [self.service[i] for i in self.duties[inner] if inside.isdisjoint(lanes[i][:2])]
        forms += [self.service[i] for i in self.duties[outer] if inside.issuperset(lanes[i][:2])]
        return _row(forms, 1)

    def with_flow(self) -> LinearSystem:
        """A system that needs no cuts: a unit of flow goes from the root's pass to that of each duty, over lanes
        that are passed. The new variables are the flow on each lane; the new rows, balances and then capacities."""
        system, most = deepcopy(self.system), len(self.duties)
        flows = [Form([(system.variable(f"flow_{i}", most), 1)]) for i in range(len(self.lanes))]
        demands = [
            (self.lanes[i].tail, self.service[i].times(1 - most * (duty == self.root)))
            for duty, lanes in enumerate(self.duties)
            for i in lanes
        ]
        system.rows += self._balances(flows, demands)
        system.rows += [_row([self.passes(i).times(most), flow.times(-1)], 0) for i, flow in enumerate(flows)]
        return system

    def counts(self, point: Sequence[int]) -> list[int]:
        """How often each lane is passed."""
        forms = map(self.passes, range(len(self.lanes)))
        return [constant + sum(c * point[j] for j, c in terms) for terms, constant in forms]

    def point(self, counts: Sequence[int]) -> list[int]:
        """The point that passes each lane so often. Each duty must have a lane that is passed."""
        point = [*counts, *[0] * (len(self.system.upper) - len(counts))]
        for duty in self.duties:
            lane = next(i for i in duty if counts[i])
            point[lane] -= 1
            if lane != duty[0]:
                point[self.service[lane].terms[0][0]] = 1
        return point
