"""Which links a legal route can serve, and why there is none that serves them all."""

from collections import defaultdict
from collections.abc import Iterator

from reductions.errors import NoTourError, TooLargeError, brief, listing
from reductions.problems.connectivity import advice, components_of, describe, strong_components
from reductions.problems.lanes import Lanes
from reductions.problems.mixed_graph import Link

_MOST_STATES = 300_000


class Coverage:
    """A *part* is a strong component of the lanes other than the home lane. A set of duties is a mask of bits."""

    def __init__(self, layout: Lanes) -> None:
        self.layout, self.graph = layout, layout.graph
        self.duty_of = {lane: duty for duty, lanes in enumerate(layout.duties) for lane in lanes if lane != layout.home}
        lanes = [(i, lane) for i, lane in enumerate(layout.lanes) if i != layout.home]
        self.part = components_of((lane.tail, lane.head) for _, lane in lanes)
        self.duties_in: dict[int, set[int]] = defaultdict(set)
        self.exits: dict[int, list[int]] = defaultdict(list)
        for i, lane in lanes:
            if self.part[lane.tail] != self.part[lane.head]:
                self.exits[self.part[lane.tail]].append(i)
            elif i in self.duty_of:
                self.duties_in[self.part[lane.tail]].add(self.duty_of[i])

    def richest_part(self) -> int | None:
        """The one with most duties; of equals, the one with the first such duty."""
        return max(self.duties_in, key=lambda part: len(self.duties_in[part]), default=None)

    def links_within(self, part: int) -> set[int]:
        """Their positions."""
        inner = (lane for lane in self.layout.lanes if self.part.get(lane.tail) == part == self.part.get(lane.head))
        return {lane.move[0] for lane in inner if lane.move}

    def links_of(self, duties: set[int]) -> list[Link]:
        moves = (self.layout.lanes[self.layout.duties[duty][0]].move for duty in sorted(duties))
        return list(dict.fromkeys(self.graph.links[move[0]] for move in moves if move))

    def missed_by(self, part: int | None) -> set[int]:
        return set(self.duty_of.values()) - (set() if part is None else self.duties_in[part])

    def crossings(self) -> list[int]:
        """The lanes on which some route that serves every duty goes from part to part. A cycle has none.

        Raises:
            NoTourError: there is no such route.
        """
        if self.layout.home is None:
            if missed := self.missed_by(self.richest_part()):
                raise self._refusal(f"No closed walk takes in both the largest part and {self._listed(missed)}")
            return []
        finish, outset = (self.part.setdefault(node, node) for node in self.layout.lanes[self.layout.home][:2])
        ahead, duties = self._duties_ahead(finish), set(self.duty_of.values())
        start, end = brief(self.graph.start), brief(self.graph.end)
        ends = f"from {start}" + ("" if self.graph.ends_anywhere else " and back" if end == "None" else f" to {end}")
        if outset not in ahead:
            raise self._refusal(f"No walk {ends} passes {self._listed(duties)}" if duties else f"No walk leads {ends}")
        if missed := {duty for duty in duties if not ahead[outset] >> duty & 1}:
            raise self._refusal(f"No walk {ends} passes {self._listed(missed)}")
        if (found := self._search(outset, finish, _mask(duties), ahead)) is None:
            missed = self.missed_by(self.richest_part())
            raise self._refusal(f"A walk {ends} cannot take in all of {self._listed(missed)}, and the rest too")
        return found

    def _onwards(self, part: int) -> Iterator[tuple[int, int, int]]:
        """Each lane out, the part where it leads, and its duty as a mask."""
        for i in self.exits[part]:
            yield i, self.part[self.layout.lanes[i].head], 1 << self.duty_of[i] if i in self.duty_of else 0

    def _duties_ahead(self, finish: int) -> dict[int, int]:
        """For each part that leads to the finish, the duties on the ways there. Parts come sources first."""
        ahead = {finish: 0}
        for part in reversed(dict.fromkeys(self.part.values())):
            for _, other, duty in self._onwards(part):
                if other in ahead:
                    ahead[part] = ahead.get(part, 0) | ahead[other] | duty
            if part in ahead and part in self.duties_in:
                ahead[part] |= _mask(self.duties_in[part])
        return ahead

    def _search(self, outset: int, finish: int, duties: int, ahead: dict[int, int]) -> list[int] | None:
        """A two-way link can have its lanes in different parts, which leaves choices to try."""
        came_by: dict[tuple[int, int], tuple[tuple[int, int], int]] = {}
        inside = {part: _mask(own) for part, own in self.duties_in.items()}
        todo = [(outset, duties)]
        while todo and (state := todo.pop())[0] != finish:
            part, left = state[0], state[1] & ~inside.get(state[0], 0)
            for lane, other, duty in self._onwards(part):
                after = other, left & ~duty
                if other in ahead and not after[1] & ~ahead[other] and after not in came_by:
                    came_by[after] = state, lane
                    todo.append(after)
            if len(came_by) > _MOST_STATES + len(self.layout.lanes):
                raise TooLargeError("it is too hard to tell whether there is a route; use --largest-component")
        state, lanes = (finish, 0), []
        while state in came_by:
            state, lane = came_by[state]
            lanes.append(lane)
        return lanes[::-1] or None

    def _listed(self, duties: set[int]) -> str:
        return listing([describe(link) for link in self.links_of(duties)])

    def _refusal(self, cause: str) -> NoTourError:
        graph, component = self.graph, strong_components(self.graph.links)
        touched = {vertex for link in graph.links if link.required for vertex in (link.tail, link.head)}
        if (
            len({part for vertex, part in component.items() if vertex in touched or vertex in (graph.start, graph.end)})
            > 1
        ):
            opening = "the graph is not strongly connected, so no walk covers it"
        else:
            opening = "the banned turns leave no route"
        return NoTourError(f"{opening}. {cause}. {advice(graph, component)}")


def _mask(duties: set[int]) -> int:
    bits = bytearray(max(duties, default=0) // 8 + 1)
    for duty in duties:
        bits[duty // 8] |= 1 << duty % 8
    return int.from_bytes(bits, "little")
