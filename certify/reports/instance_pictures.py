"""An instance of a problem that a file defines, drawn as a graph; and a small one to draw."""

import math
import random
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations, product
from typing import Any

from certify.reports.pictures import Key, Picture, Stroke
from certify.verify.evidence import Undecided
from certify.verify.reduction.examples import first_broken
from certify_encodings.first_order.instances import instance_from
from certify_encodings.first_order.obligations import Obligations
from certify_encodings.first_order.translation import Meter
from reductions.definitions.problems import Problem
from reductions.definitions.reduction import Reduction
from reductions.definitions.signatures import BOOL, INT, SET, Signature, Type, sets_of
from reductions.errors import InputError

Data = Mapping[str, Any]
_MOST_VERTICES, _MOST_STROKES, _LONGEST_LABEL = 40, 150, 5
_TRIES, _CANDIDATES, _MOST_STEPS = 300, 8, 500_000
_STYLES = ("plain", "other", "green", "pink", "orange")


def _ends(own: Type) -> tuple[str, ...]:
    """The two sets that a relation, a weight on pairs or a function joins; or nothing."""
    ends = own.arguments + (own.result,) * (own.result not in (BOOL, INT))
    return ends if len(ends) == 2 and not {BOOL, SET} & set(ends) else ()


def _strokes(own: Type, rows: Any, style: str) -> Iterator[Stroke]:
    first, second = _ends(own)
    is_directed = not own.is_graph and (first == second or own.result not in (BOOL, INT))
    if own.result == INT and first == second and all([b, a, weight] in rows for a, b, weight in rows):
        rows, is_directed = [row for row in rows if str(row[0]) <= str(row[1])], False
    for tail, head, *weight in rows:
        yield Stroke(f"{first} {tail}", f"{second} {head}", is_directed, "".join(map(str, weight)), style)


def instance_picture(problem: Problem, instance: Data, solution: Data | None, caption: str) -> Picture | None:
    """None if nothing in it joins two elements, or it is too large to read."""
    joining = {name: own for name, own in problem.instance.items() if _ends(own)}
    sets = list(dict.fromkeys(end for own in joining.values() for end in _ends(own)))
    names = {f"{title} {own}": str(own) for title in sets for own in instance[title]}
    if not 0 < len(names) <= _MOST_VERTICES:
        return None
    styles = dict(zip(joining, _STYLES))
    strokes = [stroke for name in styles for stroke in _strokes(joining[name], instance[name], styles[name])]
    if len(strokes) > _MOST_STROKES:
        return None
    keys = [Key(name, style) for name, style in styles.items()] + [Key(name, is_box=True) for name in sets[1:2]]
    legend = []
    fills, notes = dict.fromkeys(names, "white"), dict[str, str]()
    for name, own in problem.solution.items() if solution else ():
        rows = (solution or {})[name]
        if len(own.arguments) != 1 or own.arguments[0] not in sets:
            continue
        if own.result == BOOL and "taken" not in fills.values():
            fills |= {f"{own.arguments[0]} {element}": "taken" for element in rows}
            keys.append(Key(name, fill="taken"))
        elif own.result == INT and not notes:
            notes = {f"{own.arguments[0]} {element}": str(value) for element, value in rows}
            legend.append(f"numbers beside the vertices: {name}")
    long = [vertex for vertex, name in names.items() if len(name) > _LONGEST_LABEL]
    labels = names | {vertex: f"#{i}" for i, vertex in enumerate(long, 1)}
    legend += [", ".join(f"{labels[own]}={names[own].replace(' ', '')}" for own in long)] * bool(long)
    boxes = [f"{title} {own}" for title in sets[1:2] for own in instance[title]]
    return Picture(caption, strokes, (), _places(list(names), strokes), labels, notes, fills, boxes, (), legend, keys)


def _places(vertices: list[str], strokes: list[Stroke]) -> dict[str, tuple[float, float]]:
    from certify.reports.layout import layout  # only a page needs NumPy

    points = layout(len(vertices), [(vertices.index(own.tail), vertices.index(own.head)) for own in strokes])
    nearest = min((math.dist(*own) for own in combinations(points, 2)), default=1)
    scale = min(2.0, max(0.8, 0.4 / (nearest or 1)))
    return {name: (scale * x, scale * y) for name, (x, y) in zip(vertices, points)}


def sample_of(reduction: Reduction) -> dict[str, Data] | None:
    """An `instance` that keeps the promise and the assumptions, and its `image`. It is the same each time."""
    chance, found = random.Random(0), list[dict[str, Data]]()
    meter = Meter(_MOST_STEPS)  # one for all tries, so that its limit bounds the work
    for _ in range(_TRIES):
        with suppress(InputError, Undecided, RecursionError):
            source = instance_from(reduction.source.instance, _drawn(reduction.source.instance, chance), meter)
            obligations = Obligations(reduction, source.structure, source.meter)
            if not first_broken(obligations.hypotheses()):
                if first_broken(own for own in obligations.of_image() if own.kind != "claim"):
                    break
                image = source.image(obligations.image, reduction.sorts).data(reduction.target.instance)
                found.append({"instance": source.data(reduction.source.instance), "image": image})
        if len(found) == _CANDIDATES:
            break

    def flaws(sample: Mapping[str, Data]) -> tuple[bool, int, int]:
        elements = sum(len(sample["image"][own]) for own in sets_of(reduction.target.instance))
        empty = sum(own in ([], 0) for side in sample.values() for own in side.values())
        return elements > _MOST_VERTICES, empty, abs(elements - 6)

    return min(found, key=flaws, default=None)


def _drawn(signature: Signature, chance: random.Random) -> dict[str, Any]:
    sets = sets_of(signature)
    stems = {own: own[0].lower() if len({name[0].lower() for name in sets}) == len(sets) else own for own in sets}
    data: dict[str, Any] = {own: [f"{stems[own]}{i + 1}" for i in range(chance.randint(1, 4))] for own in sets}
    values = data | {BOOL: [0, 1], INT: [0, 1, 1, 2, 2, 3]}
    for name, own in signature.items():
        if own.result == SET:
            continue
        if len(own.arguments) > 4:
            raise InputError("too large for an example")
        domains = [values[sort] for sort in own.arguments]
        tuples = combinations(domains[0], 2) if own.is_graph else product(*domains)
        if not own.arguments:
            data[name] = chance.choice(values[own.result])
        elif own.result == BOOL:
            data[name] = [at for at in tuples if chance.random() < 0.5]
        else:
            data[name] = [(*at, chance.choice(values[own.result])) for at in tuples]
    return data
