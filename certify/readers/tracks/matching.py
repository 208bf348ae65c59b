"""Map matching by a hidden Markov model, after Newson and Krumm (2009). All lengths are in metres.

The likeliest sequence of places keeps near the samples, and goes about as far along the streets as they are apart.
Here a sample may also be off the streets. In doubt a street counts as not covered, since it is then only served again.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from certify.readers.tracks.network import Network, Place, Stretch
from certify.readers.tracks.samples import Sample
from reductions.problems.mixed_graph import Point

REACH = 35
_NOISE = 6  # the standard deviation of a sample from the middle of its street
_OFF_THE_STREETS = 20  # a track that keeps farther from them is on a path that the map lacks
_WRONG_WAY = 8  # going against a one-way street is as unlikely as being this far from it
_LEAVING = 8.0  # the cost of leaving the streets, or of coming back to them
_MOST_CANDIDATES = 6
_LONGEST_STRAY, _MOST_STRAYS = 60, 2  # samples off the streets that are taken for faults of the receiver
_SPUR = 15  # jitter seems to go so far into a side street and back
_TRACED = 0.1
_SPARSE = 40  # between samples this far apart, another way may have been taken


def _misfit(distance: float) -> float:
    return (distance / _NOISE) ** 2 / 2


class Matching:
    """Collects what any number of tracks cover."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._covered: dict[int, list[tuple[float, float]]] = defaultdict(list)

    def add(self, samples: Sequence[Sample]) -> int:
        """Return how many of the samples are off the streets."""
        places = self._likeliest(samples)
        matched = [(i, place) for i, place in enumerate(places) if place]
        stretches: list[Stretch | None] = []
        for (i, source), (j, target) in pairwise(matched):
            apart = math.dist(samples[i].point, samples[j].point)
            if j == i + 1 or (j - i - 1 <= _MOST_STRAYS and apart <= _LONGEST_STRAY):
                stretches += self._sure_way(source, target, apart, is_gap=j == i + 1 and samples[j].follows_gap)
            else:
                stretches.append(None)
        for link, run in groupby(stretches, key=lambda own: None if own is None else own.link):
            if link is not None:
                self._cover(link, [own for own in run if own])
        return len(samples) - len(matched)

    def add_traced(self, points: Sequence[Point]) -> None:
        """A track that was drawn along the map itself, as a route is, covers even what is too short to match."""
        marks = self.network.marks
        feet = ({foot[1:3]: foot.share for foot in self.network.grid.near(own, _TRACED)} for own in points)
        for before, after in pairwise(feet):
            for link, segment in before.keys() & after.keys():
                first, last = marks[link][segment : segment + 2]
                low, high = sorted(first + own[link, segment] * (last - first) for own in (before, after))
                self._covered[link].append((low, high))

    def _candidates(self, samples: Sequence[Sample], i: int) -> dict[Place | None, float]:
        """With the cost of each; None is off the streets."""
        network, found = self.network, dict[Place | None, float]()
        before, after = samples[max(0, i - 1)].point, samples[min(len(samples) - 1, i + 1)].point
        for distance, link, segment, share in network.grid.near(samples[i].point):
            marks = network.marks[link]
            place = Place(link, marks[segment] + share * (marks[segment + 1] - marks[segment]))
            # A link that bends back, or a loop, may come near twice.
            is_new = all(not own or own.link != link or abs(own.along - place.along) > 2 * REACH for own in found)
            if is_new and len(found) < _MOST_CANDIDATES:
                is_arc = network.links[link].back_cost is None
                is_against = is_arc and _are_opposed(before, after, *network.lines[link][segment : segment + 2])
                found[place] = _misfit(distance) + is_against * _misfit(_WRONG_WAY)
        return found | {None: _misfit(_OFF_THE_STREETS)}

    def _likeliest(self, samples: Sequence[Sample]) -> list[Place | None]:
        """By Viterbi's method."""
        costs = self._candidates(samples, 0)
        came_from: list[dict[Place | None, Place | None]] = []
        for i in range(1, len(samples)):
            apart, candidates = math.dist(samples[i - 1].point, samples[i].point), self._candidates(samples, i)
            best: dict[Place | None, tuple[float, Place | None]] = dict.fromkeys(candidates, (math.inf, None))
            least = min(costs.values())
            for source, cost in costs.items():
                if cost > least + 2 * _LEAVING:
                    continue
                search = source and self.network.search(source, _longest_way(apart))
                for target in candidates:
                    step = _LEAVING * ((source is None) != (target is None))
                    if search and target:
                        step = abs(search.distance(target) - apart) / (4 + apart / 10)
                    if samples[i].follows_gap:
                        step = min(step, _LEAVING)
                    if cost + step < best[target][0]:
                        best[target] = cost + step, source
            costs = {place: own + best[place][0] for place, own in candidates.items()}
            came_from.append({place: source for place, (_, source) in best.items()})
        places = [min(costs, key=costs.__getitem__)]
        for sources in reversed(came_from):
            places.append(sources[places[-1]])
        return places[::-1]

    def _sure_way(self, source: Place, target: Place, apart: float, *, is_gap: bool) -> Iterator[Stretch | None]:
        """The stretches between two places, with None for each that may not have been passed."""
        way = self.network.search(source, _longest_way(apart)).way(target)
        length, long = sum(own.length for own in way), [own for own in way if own.length > _SPUR]
        is_one_link, is_direct = len(long) <= 1, length <= 1.6 * apart + 30
        if not way or (is_gap and not (is_one_link and length <= 1.2 * apart + 10)) or not (is_one_link or is_direct):
            yield None
            return
        for own in way:
            is_sure = apart <= _SPARSE or own not in long
            if not is_sure:
                rival, middle = 1.1 * length + 10, Place(own.link, (own.first + own.last) / 2)
                is_sure = self.network.search(source, rival, middle).distance(target) > rival
            yield own if is_sure else None

    def _cover(self, link: int, run: list[Stretch]) -> None:
        """`run` is one visit to the link."""
        length, reached = self.network.marks[link][-1], [along for own in run for along in own[1:]]
        is_spur = run[0].first == run[-1].last and max(reached) - min(reached) < min(_SPUR, 0.9 * length)
        if not is_spur:
            self._covered[link] += [(min(own[1:]), max(own[1:])) for own in run]

    def covered_links(self) -> list[int]:
        """Their positions. A little may be missing, as where a runner turns short of a dead end."""
        found = []
        for link, parts in self._covered.items():
            missing = reached = 0.0
            length = self.network.marks[link][-1]
            for first, last in [*sorted(parts), (length, length)]:
                missing, reached = missing + max(0, first - reached), max(reached, last)
            if missing <= max(min(0.1 * length, 50), min(0.35 * length, 20)):
                found.append(link)
        return sorted(found)


def _longest_way(apart: float) -> float:
    return min(3 * apart + 50, 2000)


def _are_opposed(a: Point, b: Point, c: Point, d: Point) -> bool:
    return (b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]) < 0
