"""Where the parts of a picture go, in pixels with y down. SVG and TikZ draw the same scene."""

import cmath
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from certify.reports.pictures import PALETTE, Picture, Stroke
from certify.reports.typesetting import Typeset, typeset, width_of

STYLES = {"plain": "39424e", "taken": "c9401b", "faded": "c3c8cf", "other": "1f6fb5"}
COLOURS = STYLES | PALETTE
_TINTS = {name: bytes((2 * part + 255) // 3 for part in bytes.fromhex(own)).hex() for name, own in PALETTE.items()}
FILLS = _TINTS | {"white": "ffffff", "taken": "f08f63"}
HEAVY_STYLES = ("taken", "other", *PALETTE)
# Heavy lines differ without their colours too.
_DASHES = {"other": (2, 3), "sky": (2, 3), "green": (9, 3, 2, 3), "pink": (12, 5), "navy": (5, 5), "grey": (2, 7)}
KEPT = 4096  # curves whose text is remembered for the next picture
_UNIT, _RADIUS, _SMALL_RADIUS, _LARGE_RADIUS = 92, 13, 5, 26


class Curve(NamedTuple):
    """A cubic Bézier curve."""

    stroke: Stroke
    points: tuple[complex, ...]
    label_at: complex


class Scene:
    """To fit `width`, the vertices move closer together for as long as they stay apart."""

    def __init__(self, picture: Picture, width: float | None = None) -> None:
        self.picture, self.text = picture, typeset(picture.vertices, picture.labels)
        self.radius = {name: _radius(text) for name, text in self.text.items()}
        self._has_bends = len({frozenset(stroke[:2]) for stroke in picture.strokes}) < len(picture.strokes)
        centres = self._centres()
        factor = self._shrinking(centres, width) if width else 1
        self.at = {name: own * factor for name, own in zip(self.text, centres)}
        self.disk_radius = picture.disk_radius * _UNIT * factor
        self._wiring = _wiring(tuple(picture.strokes), tuple(self.at.items()), tuple(self.radius.items()))
        self.curves = self._wiring.curves
        self._touching: dict[str, list[Curve]] = defaultdict(list)
        for curve in self.curves if picture.notes else ():
            for end in dict.fromkeys(curve.stroke[:2]):
                self._touching[end].append(curve)
        self.notes = [(self._beside(name), note) for name, note in picture.notes.items()]

    def _centres(self) -> list[complex]:
        picture = self.picture
        if places := picture.places:
            if self.text.keys() - places.keys():
                from certify.reports.placing import completed

                places = completed(places, list(self.text), [stroke[:2] for stroke in picture.strokes])
            return [complex(places[name][0], -places[name][1]) * _UNIT for name in self.text]
        from certify.reports.layout import fanned_layout, gadget_layout  # only a page needs NumPy

        index = {name: i for i, name in enumerate(self.text)}
        edges = [(index[stroke.tail], index[stroke.head]) for stroke in picture.strokes]
        if picture.fills:
            radius = max(self.radius.values()) if all(self.text.values()) else _SMALL_RADIUS
            radius = max(radius, _LARGE_RADIUS) if self._has_bends and radius > _SMALL_RADIUS else radius
            return gadget_layout(len(index), tuple(edges), tuple(index[name] for name in picture.ringed), radius)
        unit = _UNIT if all(self.text.values()) else _UNIT / 2
        return [complex(x, -y) * unit for x, y in fanned_layout(len(index), edges, range(len(picture.marked)))]

    def _shrinking(self, centres: list[complex], width: float) -> float:
        axes = [own.real for own in centres], [own.imag for own in centres]
        across = max(max(axis, default=0) - min(axis, default=0) for axis in axes)
        if across + 80 <= width or len(centres) > 100:
            return 1
        room = 60 if self._has_bends else 40 if any(stroke.label for stroke in self.picture.strokes) else 18
        pairs = combinations(zip(centres, self.radius.values()), 2)
        least = max((first + second + room) / (abs(a - b) or 1) for (a, first), (b, second) in pairs)
        return min(1, max(least, (width - 80) / across))

    def is_inside(self, name: str) -> bool:
        """Whether the name fits its vertex."""
        return 3.3 * width_of(self.text[name]) <= self.radius[name]

    def _beside(self, name: str) -> complex:
        if not self.picture.fills:
            return self.at[name] + (14 + self.radius[name]) * self._wiring.outwards(name)
        side = self._emptiest_side(name)
        return self.at[name] + side * (12 + self.radius[name] + 3.2 * len(self.picture.notes[name]) * abs(side.real))

    def _emptiest_side(self, name: str) -> complex:
        """Of eight, the one that is farthest from the vertex's lines."""
        sides = [cmath.exp(0.25j * cmath.pi * i) for i in (6, 2, 0, 4, 7, 5, 1, 3)]
        touching = self._touching[name]
        lines = [curve.points[-1 if curve.stroke.head == name else 0] - self.at[name] for curve in touching]
        return min(sides, key=lambda side: round(max(((line / side).real for line in lines), default=0), 3))


class _Wiring:
    """The curves between vertices that have their places."""

    def __init__(
        self, strokes: Sequence[Stroke], at: Iterable[tuple[str, complex]], radius: Iterable[tuple[str, int]]
    ) -> None:
        self.strokes, self.at, self.radius = strokes, dict(at), dict(radius)
        self.centre = sum(self.at.values()) / max(1, len(self.at))
        bundles: dict[tuple[str, ...], list[Stroke]] = defaultdict(list)
        for stroke in strokes:
            bundles[tuple(sorted((stroke.tail, stroke.head)))].append(stroke)
        self.curves = [self._curve(stroke, i, len(own)) for own in bundles.values() for i, stroke in enumerate(own)]

    def outwards(self, name: str) -> complex:
        away = self.at[name] - self.centre
        return away / abs(away) if abs(away) > 1 else -1j

    def _side_for_loop(self, name: str) -> complex:
        """Outwards, unless the gap between two lines is wider elsewhere."""
        others = {end for stroke in self.strokes if name in stroke[:2] for end in stroke[:2]} - {name}
        lines = [cmath.exp(1j * cmath.phase(self.at[other] - self.at[name])) for other in others]
        sides = [self.outwards(name) * cmath.exp(0.125j * cmath.pi * i) for i in range(16)]
        return min(sides, key=lambda side: max([0.3, *((line / side).real for line in lines)]))

    def _rim(self, name: str, towards: complex) -> complex:
        return self.at[name] + (self.radius[name] + 1) * cmath.exp(1j * cmath.phase(towards - self.at[name]))

    def _curve(self, stroke: Stroke, position: int, parallels: int) -> Curve:
        a, b = self.at[stroke.tail], self.at[stroke.head]
        bend = 34 * (position - (parallels - 1) / 2)
        if stroke.tail == stroke.head:
            side = self._side_for_loop(stroke.tail)
            controls = [a + (75 + 25 * position) * side * cmath.exp(turn) for turn in (-0.6j, 0.6j)]
        else:
            along = (b - a if stroke.tail < stroke.head else a - b) or 1
            side = 1j * along / abs(along)
            controls = [a + (b - a) * part + bend * side for part in (0.3, 0.7)]
            side *= 1 if (bend or (((a + b) / 2 - self.centre) / side).real - 0.01) > 0 else -1
        start, end = self._rim(stroke.tail, controls[0]), self._rim(stroke.head, controls[1])
        middle = (start + 3 * sum(controls) + end) / 8
        offset = side * (10 + 3.2 * len(stroke.label) * abs(side.real))
        return Curve(stroke, (start, *controls, end), middle + offset)


_wiring = lru_cache(maxsize=4)(_Wiring)  # the states of a gadget often differ only in their vertices


def _radius(text: Typeset) -> int:
    return round(min(_LARGE_RADIUS, max(_RADIUS, 3.3 * width_of(text) + 3))) if text else _SMALL_RADIUS


def dashes_of(stroke: Stroke) -> tuple[int, ...]:
    """The lengths of dashes and gaps in turn."""
    return (6, 3) if stroke.dashed else _DASHES.get(stroke.style, ())


def coordinates(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
