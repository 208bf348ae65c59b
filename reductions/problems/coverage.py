"""Which links a legal route can serve, and why there is none that serves them all."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from reductions.errors import NoTourError, TooLargeError, brief
from reductions.problems.connectivity import advice, components_of, strong_components
from reductions.problems.mixed_graph import Link
from reductions.problems.street_words import some_streets
from reductions.problems.turn_graph import TurnGraph

_MOST_STATES = 300_000


_State = tuple[int, frozenset[int]]
"""A part, and the services that were done before it but could still be done later."""


class Coverage:
    """A *part* is a strong component of the arcs other than the return arc.

    A caller with a faster way to find these may give the `part` of each node.
    """

    def __init__(self, layout: TurnGraph, part: Sequence[int] | None = None) -> None:
        self.layout, self.graph = layout, layout.graph
        self.service_of = {
            arc: service for service, arcs in enumerate(layout.services) for arc in arcs if arc != layout.return_arc
        }
        arcs = layout.arcs[: layout.return_arc]  # the return arc is the last
        if part is None:
            component = components_of(arc[:2] for arc in arcs)
            part = [component.get(node, node) for node in range(len(layout.vertex_of))]
        self.part = part
        self.services_in: dict[int, set[int]] = defaultdict(set)
        self.exits: dict[int, list[int]] = defaultdict(list)
        for i, (tail, head, _, _) in enumerate(arcs):
            if part[tail] != part[head]:
                self.exits[part[tail]].append(i)
            elif i in self.service_of:
                self.services_in[part[tail]].add(self.service_of[i])

    def richest_part(self) -> int | None:
        """The one with most services; of equals, the one with the first such service."""
        return max(self.services_in, key=lambda part: len(self.services_in[part]), default=None)

    def links_within(self, part: int) -> set[int]:
        """Their positions."""
        inner = (arc for arc in self.layout.arcs if self.part[arc.tail] == part == self.part[arc.head])
        return {arc.move[0] for arc in inner if arc.move}

    def links_of(self, services: set[int]) -> list[Link]:
        moves = (self.layout.arcs[self.layout.services[service][0]].move for service in sorted(services))
        return list(dict.fromkeys(self.graph.links[move[0]] for move in moves if move))

    def missed_by(self, part: int | None) -> set[int]:
        return set(self.service_of.values()) - (set() if part is None else self.services_in[part])

    def crossings(self) -> list[int]:
        """The arcs on which some route that does every service goes from part to part. A cycle has none.

        Raises:
            NoTourError: there is no such route.
        """
        if self.layout.return_arc is None:
            if missed := self.missed_by(self.richest_part()):
                raise self._refusal(f"No closed walk takes in both the largest part and {self._listed(missed)}")
            return []
        finish, outset = (self.part[node] for node in self.layout.arcs[self.layout.return_arc][:2])
        order, services = self._parts_between(outset, finish), set(self.service_of.values())
        start, end = brief(self.graph.start), brief(self.graph.end)
        ends = f"from {start}" + ("" if self.graph.ends_anywhere else " and back" if end == "None" else f" to {end}")
        if not order:
            raise self._refusal(
                f"No walk {ends} passes {self._listed(services)}" if services else f"No walk leads {ends}"
            )
        search = _PathSearch(self, order)
        if missed := services - set(search.last_chance):
            raise self._refusal(f"No walk {ends} passes {self._listed(missed)}")
        if (found := search.crossings()) is None:
            missed = self.missed_by(self.richest_part())
            raise self._refusal(f"A walk {ends} cannot take in all of {self._listed(missed)}, and the rest too")
        return found

    def onwards(self, part: int) -> Iterator[tuple[int, int]]:
        """Each arc out, and the part where it leads."""
        return ((i, self.part[self.layout.arcs[i].head]) for i in self.exits.get(part, ()))

    def _parts_between(self, first: int, last: int) -> list[int]:
        """Those on a path from the first to the last, in topological order."""
        entries = Counter(other for part in self.exits for _, other in self.onwards(part))
        order, reached = [part for part in self.exits if not entries[part]], {first}
        for part in order:
            for _, other in self.onwards(part):
                entries[other] -= 1
                if not entries[other]:
                    order.append(other)
                if part in reached:
                    reached.add(other)
        useful = {last}
        for part in reversed(order):
            if any(other in useful for _, other in self.onwards(part)):
                useful.add(part)
        return [part for part in order if part in reached and part in useful]

    def _listed(self, services: set[int]) -> str:
        return some_streets(self.links_of(services), self.graph)

    def _refusal(self, cause: str) -> NoTourError:
        graph, component = self.graph, strong_components(self.graph.links)
        touched = {vertex for link in graph.links if link.required for vertex in (link.tail, link.head)}
        ends = graph.start, graph.end
        if len({part for vertex, part in component.items() if vertex in touched or vertex in ends}) > 1:
            opening = "the graph is not strongly connected, so no walk covers it"
        else:
            opening = "the banned turns leave no route"
        return NoTourError(f"{opening}. {cause}. {advice(graph, component)}")


class _PathSearch:
    """For a path through the parts that does every service. A two-way link can have its arcs in different parts,
    which leaves choices to try. A state forgets the services whose last chance is past, so memory stays linear.

    Parts go by their positions in the topological order.
    """

    def __init__(self, coverage: Coverage, order: list[int]) -> None:
        position, self.arcs = {part: at for at, part in enumerate(order)}, coverage.layout.arcs
        self.inside = [coverage.services_in.get(part, ()) for part in order]
        self.exits: list[dict[tuple[int, int | None], int]] = []  # the cheapest arc to each part, with each service
        self.last_chance: dict[int, int] = {}
        for at, part in enumerate(order):
            arcs = sorted(coverage.onwards(part), key=lambda own: -self.arcs[own[0]].cost)
            exits = {(position[other], coverage.service_of.get(i)): i for i, other in arcs if other in position}
            self.exits.append(exits)
            self.last_chance |= dict.fromkeys(
                [*self.inside[at], *(service for _, service in exits if service is not None)], at
            )
        self.by_last_chance = sorted(self.last_chance, key=self.last_chance.__getitem__)
        due = Counter(self.last_chance.values())
        self.due_before = [0, *accumulate(due[at] for at in range(len(order)))]

    def crossings(self) -> list[int] | None:
        """Cheap ones if the choices are few; else any, by a depth-first search."""
        for is_cheapest_first in (True, False):
            came_by: dict[_State, tuple[_State, int]] = {}
            start: _State = 0, frozenset()
            queue, size = [(0, 0, start, start, -1)], 0
            while queue and size <= _MOST_STATES + len(self.arcs):
                cost, _, state, before, arc = heapq.heappop(queue)
                if state in came_by:
                    continue
                came_by[state] = before, arc
                if state[0] == len(self.exits) - 1:
                    return _path_to(state, came_by)
                size += 1 + len(state[1]) // 100
                for arc, after in self._successors(state):
                    key = cost + self.arcs[arc].cost if is_cheapest_first else cost - 1
                    heapq.heappush(queue, (key, arc, after, state, arc))
            if not queue:
                return None
        raise TooLargeError("it is too hard to tell whether there is a route; use --largest-component")

    def _successors(self, state: _State) -> Iterator[tuple[int, _State]]:
        at, served = state[0], state[1].union(self.inside[state[0]])
        first = self._first_unserved(self.due_before[at], served)
        second = self._first_unserved(first + 1, served)
        remembered = self._open_at(at + 1, served)
        for (other, service), arc in self.exits[at].items():
            if self.due_before[other] <= (second if self.by_last_chance[first : first + 1] == [service] else first):
                yield arc, (other, self._open_at(other, remembered if service is None else remembered | {service}))

    def _first_unserved(self, position: int, served: frozenset[int]) -> int:
        while position < len(self.by_last_chance) and self.by_last_chance[position] in served:
            position += 1
        return position

    def _open_at(self, at: int, services: Iterable[int]) -> frozenset[int]:
        return frozenset(service for service in services if self.last_chance[service] >= at)


def _path_to(state: _State, came_by: dict[_State, tuple[_State, int]]) -> list[int]:
    arcs = []
    while state[0]:
        state, arc = came_by[state]
        arcs.append(arc)
    return arcs[::-1]
