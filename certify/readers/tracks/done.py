"""Streets that need no service because they are done: by tracks, or by the list of links that a certificate holds."""

import math
import re
from collections.abc import Sequence
from itertools import groupby

from certify.readers.files import naming
from certify.readers.maps.plane import Plane, line_of
from certify.readers.options import is_pinned
from certify.readers.record import Reading
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.selections import with_optional
from reductions.problems.street_words import some_streets


def without_done(part: MixedGraph, whole: MixedGraph, reading: Reading) -> tuple[MixedGraph, MixedGraph]:
    """Tracks are matched to the whole, since they may follow streets that the part has lost."""
    given, notes = reading.options.done or (), list[str]()
    if is_pinned(given):
        numbers = _listed(str(given), whole)
    else:
        numbers = _covered([given] if isinstance(given, str) else given, whole, notes)
    reading.settle(done=_pinned([link.number for link in whole.links if link.required and link.number in numbers]))
    unserved = {number: reason for number, reason in part.unserved.items() if number not in numbers}
    done = [link for link in part.links if link.required and link.number in numbers]
    left = [link for link in part.links if link.required and link.number not in numbers]
    if not left:
        others = f", but for {len(unserved):,} links that were left out" * bool(unserved)
        raise InputError(f"--done: every street to serve is done already{others}")
    cost, rest = (part.amount(sum(link.cost for link in links)) for links in (done, left))
    streets = f": {some_streets(done, part, 3)}" * bool(done)
    notes.append(
        f"{len(left):,} links are left to serve (cost: {rest}); {len(done):,} are done (cost: {cost}){streets}"
    )
    part = with_optional(part, numbers)
    part.notes, part.unserved = (*part.notes, *notes), unserved
    return part, with_optional(whole, numbers)


def _pinned(numbers: list[int]) -> str:
    runs = (
        [number for _, number in run] for _, run in groupby(enumerate(sorted(numbers)), lambda own: own[1] - own[0])
    )
    return "links " + (",".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs) or "none")


def _listed(text: str, graph: MixedGraph) -> set[int]:
    numbers, last, highest = set[int](), -1, max((link.number for link in graph.links), default=-1)
    for item in [] if text == "links none" else text.removeprefix("links ").split(","):
        run = re.fullmatch("([0-9]{1,9})(?:-([0-9]{1,9}))?", item)
        if not run or not last < int(run[1]) <= (last := int(run[2] or run[1])) <= highest:
            raise InputError(
                f"--done: expected links up to {highest} in rising order, such as 0-3,7, not {brief(item)}"
            )
        numbers.update(range(int(run[1]), last + 1))
    return numbers


def _covered(paths: Sequence[str], graph: MixedGraph, notes: list[str]) -> set[int]:
    from certify.readers.tracks.gpx import Fix, read_gpx
    from certify.readers.tracks.matching import REACH, Matching
    from certify.readers.tracks.network import Network
    from certify.readers.tracks.samples import samples_of

    geometry = graph.geometry
    lines = [line_of(link, geometry) for link in graph.links]
    if not any(lines) or not (geometry.geographic or geometry.crs):
        raise InputError("--done needs a map with latitudes and longitudes, or a projection that --crs names")
    plane = Plane(next(filter(None, lines))[0][0])
    if not geometry.geographic:
        from certify.readers.maps.projections import from_globe, unit_of

        plane = Plane(None, unit_of(geometry.crs, "--done").metres)
    matching = Matching(Network(graph.links, [list(map(plane, line)) for line in lines], REACH))
    for path in paths:
        with naming(path):
            segments = read_gpx(path)
        count = strays = gaps = 0
        for fixes in segments:
            points = [fix.point for fix in fixes]
            points = points if geometry.geographic else from_globe(points, geometry.crs, "--done")
            flat = [Fix(plane(point), fix.seconds) for point, fix in zip(points, fixes) if math.isfinite(sum(point))]
            matching.add_traced([fix.point for fix in flat])
            if samples := samples_of(flat):
                count, strays = count + len(samples), strays + matching.add(samples)
                gaps += sum(sample.follows_gap for sample in samples)
        if 20 * strays >= count:
            share = f"{strays / count:.0%}" if strays < count else "all"
            notes.append(f"{path}: {share} of the track is on no street of this network")
        if gaps:
            notes.append(f"{path}: the track has {gaps:,} long steps or gaps, which may leave streets as not done")
    return {graph.links[position].number for position in matching.covered_links()}
