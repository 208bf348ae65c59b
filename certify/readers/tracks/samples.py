"""From the fixes of a recording to evenly spaced samples, with its gaps marked. All lengths are in metres."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from certify.readers.tracks.gpx import Fix
from reductions.problems.mixed_graph import Point

_SPACING = 12  # fixes nearer than this are averaged, which evens out their jitter
_LEAST_GAP, _LONGEST_DROPOUT, _LONGEST_STEP = 60, 300, 500
_GAP_FACTOR, _NEIGHBOURS = 6, 3


class Sample(NamedTuple):
    point: Point
    follows_gap: bool


def samples_of(fixes: Sequence[Fix]) -> list[Sample]:
    """The fixes are on a flat map."""
    groups: list[tuple[list[Point], bool]] = []
    fixes = [fix for i, fix in enumerate(fixes) if not _is_spike(fixes, i)]
    for fix, follows_gap in zip(fixes, [False, *_gaps(fixes)]):
        if not groups or math.dist(groups[-1][0][0], fix.point) > _SPACING:
            groups.append(([], follows_gap))
        groups[-1][0].append(fix.point)
    return [
        Sample((fmean([x for x, _ in own]), fmean([y for _, y in own])), follows_gap) for own, follows_gap in groups
    ]


def _is_spike(fixes: Sequence[Fix], i: int) -> bool:
    """Whether a track of short steps jumps away for this one fix."""
    if not 2 <= i < len(fixes) - 2:
        return False
    a, b, own, c, d = (fix.point for fix in fixes[i - 2 : i + 3])
    jump = min(math.dist(b, own), math.dist(own, c))
    return jump > 2 * _SPACING and jump > 3 * max(math.dist(a, b), math.dist(b, c), math.dist(c, d))


def _gaps(fixes: Sequence[Fix]) -> list[bool]:
    """A step is one if it is far longer than those around it, unless it is short and their pace was kept up."""
    lengths = [math.dist(a.point, b.point) for a, b in pairwise(fixes)]
    times = [0 if a.seconds is None or b.seconds is None else b.seconds - a.seconds for a, b in pairwise(fixes)]

    def is_gap(i: int) -> bool:
        around = [j for j in range(max(0, i - _NEIGHBOURS), min(len(lengths), i + _NEIGHBOURS + 1)) if j != i]
        if lengths[i] > _LONGEST_STEP:
            return True
        if not around or lengths[i] <= _GAP_FACTOR * median(lengths[j] for j in around):
            return False
        if lengths[i] > _LONGEST_DROPOUT or min(times[j] for j in (i, *around)) <= 0:
            return True
        pace = median(lengths[j] / times[j] for j in around)
        return not pace / 4 <= lengths[i] / times[i] <= 2 * pace  # jitter makes the pace seem higher

    return [length > _LEAST_GAP and is_gap(i) for i, length in enumerate(lengths)]
