"""Routes with turns or optional links, as a linear system over the arcs of the turn-expanded graph.

Variable i counts the deadheading passes of arc i. A required service is done on its first arc, unless the `serve`
variable of another is 1. The rows alone also admit subtours, which connectivity cuts rule out. Certificates refer to
the order of variables and rows, so a change here needs a new encoding name.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from certify_encodings.linear import LinearSystem, Row, row_from, row_of
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.turn_graph import TurnGraph

ROUTE, SERVICES = "route-1", "route-2"  # they agree on a graph without services or limits


class Form(NamedTuple):
    terms: list[tuple[int, int]]
    constant: int = 0

    def times(self, factor: int) -> "Form":
        return Form([(j, factor * c) for j, c in self.terms], factor * self.constant)


def row_of_forms(forms: Sequence[Form], bound: int) -> Row:
    return row_of((term for form in forms for term in form.terms), bound - sum(form.constant for form in forms))


class RouteSystem:
    """Row i balances node i.

    Attributes:
        serving: for each arc of a service, the form that is 1 if the service is done there, and else 0.
        root: the last of the services with fewest arcs; that of the return arc, if there is one.
    """

    def __init__(self, graph: MixedGraph, layout: TurnGraph | None = None) -> None:
        """A caller that has the turn-expanded graph already may give it."""
        if graph.has_trips:
            raise InputError("this is for a single route, not for trips")
        self.layout = layout = layout or TurnGraph(graph)
        self.arcs, self.services = layout.arcs, layout.services
        self.root = min(
            reversed(range(len(self.services))), key=lambda service: len(self.services[service]), default=-1
        )
        self.system = system = LinearSystem(
            names=[f"pass_{i}" for i in range(len(self.arcs))],
            upper=[len(self.services)] * len(self.arcs),
            costs=[arc.cost for arc in self.arcs],
            constant=sum(self.arcs[service[0]].cost for service in self.services) + sum(layout.surcharges.values()),
        )
        if layout.return_arc is not None:
            system.upper[layout.return_arc] = 0
        self.serving: dict[int, Form] = {}
        for first, *others in self.services:
            self.serving[first] = rest = Form([], 1)
            for i in others:
                serve = system.variable(f"serve_{i}", 1, self.arcs[i].cost - self.arcs[first].cost)
                self.serving[i] = Form([(serve, 1)])
                rest.terms.append((serve, -1))
        system.rows = self._balances(0, self.serving)
        system.rows += [row_of_forms([self.serving[service[0]]], 0) for service in self.services if len(service) > 2]

    def passes(self, arc: int) -> Form:
        terms, constant = self.serving.get(arc, Form([]))
        return Form([(arc, 1), *terms], constant)

    def _balances(self, first: int, besides: dict[int, Form], more: Iterable[tuple[int, Form]] = ()) -> list[Row]:
        """At each node, what the arcs carry out, less what they carry in, plus its `more`, is 0.

        Arc i carries the variable `first` + i, and its form in `besides`, if it has one.
        """
        totals: list[dict[int, int]] = [{} for _ in self.layout.vertex_of]
        bounds = [0] * len(totals)

        def add(node: int, form: Form, sign: int) -> None:
            total = totals[node]
            for j, coefficient in form.terms:
                total[j] = total.get(j, 0) + sign * coefficient
            bounds[node] -= sign * form.constant

        for i, (tail, head, _, _) in enumerate(self.arcs):
            if tail != head:
                j = first + i
                totals[tail][j], totals[head][j] = 1, -1
            if i in besides:
                add(tail, besides[i], 1)
                add(head, besides[i], -1)
        for node, form in more:
            add(node, form, 1)
        return [row_from(total, bound, True) for total, bound in zip(totals, bounds)]

    def connectivity_cut(self, nodes: Collection[int], inner: int, outer: int) -> Row:
        """A closed walk leaves the set, unless it does the service `inner` wholly outside, or `outer` wholly inside."""
        arcs, ways_out, inside = self.arcs, self.layout.ways_out, set(nodes)
        forms = [self.passes(i) for node in inside for i in ways_out[node] if arcs[i].head not in inside]
        forms += [self.serving[i] for i in self.services[inner] if inside.isdisjoint(arcs[i][:2])]
        forms += [self.serving[i] for i in self.services[outer] if inside.issuperset(arcs[i][:2])]
        return row_of_forms(forms, 1)

    def with_flow(self) -> LinearSystem:
        """A system that needs no cuts: a unit of flow goes from the root's pass to that of each service, over arcs
        that are passed. The new variables are the flow on each arc; the new rows, balances and then capacities."""
        system, most = self.system.copy(), len(self.services)
        flows = [Form([(system.variable(f"flow_{i}", most), 1)]) for i in range(len(self.arcs))]
        demands = [
            (self.arcs[i].tail, self.serving[i].times(1 - most * (service == self.root)))
            for service, arcs in enumerate(self.services)
            for i in arcs
        ]
        system.rows += self._balances(len(self.system.upper), {}, demands)
        system.rows += [row_of_forms([self.passes(i).times(most), flow.times(-1)], 0) for i, flow in enumerate(flows)]
        return system

    def counts(self, point: Sequence[int]) -> list[int]:
        """How often each arc is passed."""
        counts = list(point[: len(self.arcs)])
        for i, (terms, constant) in self.serving.items():
            counts[i] += constant + sum(c * point[j] for j, c in terms)
        return counts

    def point(self, counts: Sequence[int]) -> list[int]:
        """The point that passes each arc so often. Each service must have an arc that is passed."""
        point = [*counts, *[0] * (len(self.system.upper) - len(counts))]
        for service in self.services:
            arc = next(i for i in service if counts[i])
            point[arc] -= 1
            if arc != service[0]:
                point[self.serving[arc].terms[0][0]] = 1
        return point
