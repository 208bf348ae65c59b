"""The lines of a reduction as the cases of a function, and its generators as a list."""

from collections.abc import Iterator, Sequence
from itertools import product

from certify.lean.reductions.phrases import (
    INT,
    PROP,
    TRUE,
    Arm,
    Local,
    Maker,
    Phrase,
    Sort,
    all_of,
    any_of,
    as_number,
    as_truth,
    choice,
    equal,
    local,
    number,
)
from certify.lean.reductions.wording import Scope, Wording
from reductions.definitions.expressions import Loop
from reductions.definitions.reduction import Line, Made

Shape = tuple[str | None, ...]
"""For each argument a constructor, or None for any."""


def _shape_of(line: Line) -> Shape:
    return tuple(own.constructor if isinstance(own, Made) else None for own in line.patterns)


def _fitting(lines: Sequence[Line], shape: Shape) -> list[Line]:
    return [line for line in lines if all(own in (None, other) for own, other in zip(_shape_of(line), shape))]


def _shapes(lines: Sequence[Line], sorts: Sequence[Sort]) -> list[Shape]:
    """The more special ones come first, and each is the first to fit some arguments."""
    options: list[list[str | None]] = []
    for i, sort in enumerate(sorts):
        named = list(dict.fromkeys(own for line in lines if (own := _shape_of(line)[i])))
        options.append([*named, *[None] * (len(named) < max(len(sort.makers), 1))])
    found: dict[Shape, int] = {}
    for shape in product(*options):
        fitting = _fitting(lines, shape)
        needed = tuple(own if any(_shape_of(line)[i] for line in fitting) else None for i, own in enumerate(shape))
        found[needed] = lines.index(fitting[-1]) if fitting else len(lines)
    return sorted(found, key=lambda own: (own.count(None), found[own]))


def matched(line: Line, arguments: Sequence[Phrase]) -> tuple[Phrase, Scope] | None:
    """The condition under which it matches, and its names. Constructed arguments are given by their constructors."""
    conditions, scope = list[Phrase](), dict[str, Phrase]()
    waiting = list(zip(line.patterns, arguments))
    while waiting:
        pattern, value = waiting.pop(0)
        if isinstance(pattern, Made):
            if pattern.constructor != value.data.name:
                return None
            waiting[:0] = zip(pattern.arguments, value.parts)
        elif isinstance(pattern, int) or pattern in scope:
            conditions.append(equal(value, number(pattern) if isinstance(pattern, int) else scope[pattern]))
        elif pattern != "_":
            scope[pattern] = value
    return all_of(*conditions), scope


def _named(patterns: Sequence[object], otherwise: str, sort: Sort) -> Local:
    return Local(next((own for own in patterns if isinstance(own, str) and own != "_"), otherwise), sort)


def arms_of(
    words: Wording, lines: Sequence[Line], sorts: Sequence[Sort], result: Sort, is_element: bool
) -> Iterator[Arm]:
    for shape in _shapes(lines, sorts):
        fitting, patterns, arguments = _fitting(lines, shape), list[tuple[Maker | None, list[Local]]](), list[Phrase]()
        for i, (name, sort) in enumerate(zip(shape, sorts)):
            given = [line.patterns[i] for line in fitting]
            if name is None:
                patterns.append((None, [_named(given, "x", sort)]))
                arguments.append(local(patterns[-1][1][0]))
                continue
            maker, inner = words.makers[name], [own.arguments for own in given if isinstance(own, Made)]
            patterns.append(
                (maker, [_named([own[j] for own in inner], x.name, INT) for j, x in enumerate(maker.parameters)])
            )
            arguments.append(Phrase("make", sort, *map(local, patterns[-1][1]), data=maker))
        cases = [(own[0], words.value(line.value, own[1])) for line in fitting if (own := matched(line, arguments))]
        yield Arm(patterns, _by_cases(cases, result, is_element))


def _by_cases(cases: list[tuple[Phrase, Phrase]], result: Sort, is_element: bool) -> Phrase:
    if result is PROP:
        return any_of(*(all_of(condition, as_truth(value)) for condition, value in cases))
    found = cases.pop()[1] if is_element and cases else Phrase("default", result) if is_element else number(0)
    for condition, value in reversed(cases):
        found = choice(condition, as_number(value), found)
    return found


def generated(words: Wording, maker: Maker) -> Phrase:
    """The list of the elements that its generator gives. This also sets its position."""
    scope, sort = {own.name: local(own) for own in maker.parameters}, maker.sort
    found = element = Phrase("make", sort, *scope.values(), data=maker)

    def listed() -> Phrase:
        return Phrase("tuple", sort, found) if found is element else found

    for loop in reversed(maker.loops):
        if (guard := words.guard(loop, scope)) is not TRUE:
            found = Phrase("only", sort, guard, listed())
        operator = "map" if found is element else "flatMap"
        found = Phrase(operator, sort, words.over(loop, scope), found, data=scope[loop.variable].data)
    maker.position = [number(sort.makers.index(maker)), *(_place(own, scope[own.variable]) for own in maker.loops)]
    return listed()


def _place(loop: Loop, value: Phrase) -> Phrase:
    if loop.kind != "tuple":
        return value
    places = [choice(equal(value, number(own.data)), number(i), number(0)) for i, own in enumerate(loop.items) if i]
    found = places[0] if places else number(0)
    for own in places[1:]:
        found = Phrase("+", INT, found, own)
    return found
