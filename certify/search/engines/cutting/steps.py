"""The steps of a linear proof, from a plan: the splits and closings of its tree, each split before its two sides."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from scipy.sparse import csr_array

from certify.search.engines.cutting.arrays import Array, Model
from certify.search.engines.cutting.cuts import Cut
from certify.search.engines.cutting.relaxation import Branch


class Closing(NamedTuple):
    """A combination that shows the objective to be at least `bound`, in the model's exact units."""

    bound: float  # an integer, or infinite
    objective_multiplier: int
    rows: list[int | Cut | Branch]
    multipliers: Array  # whole numbers, as floats or as Python's integers


Plan = list[Closing | Branch]


def steps_of(model: Model, forms: csr_array, plan: Plan) -> Iterator[list[Any]]:
    objective, fresh = model.height, model.first_upper + model.width
    if model.step > 1:
        yield ["round", model.step, [objective], [1]]
        objective, fresh = fresh, fresh + 1
    numbers: dict[Cut | Branch, int] = {}
    other_sides: list[Branch] = []
    cuts_before = _placed_cuts(plan)
    for place, item in enumerate(plan):
        for cut in cuts_before[place]:
            yield _derivation(cut, numbers)
            numbers[cut], fresh = fresh, fresh + 1
        if isinstance(item, Branch):
            form = forms[[item.form]]
            yield ["split", form.indices.tolist(), form.data.tolist(), item.value]
            other_sides.append(item._replace(above=True))
            numbers[item] = fresh
        else:
            rows = [row if isinstance(row, int) else numbers[row] for row in item.rows]
            yield ["close", [objective, *rows], [item.objective_multiplier, *map(int, item.multipliers.tolist())]]
            if other_sides:
                numbers[other_sides.pop()] = fresh
        fresh += 1


def _derivation(cut: Cut, numbers: dict[Cut | Branch, int]) -> list[Any]:
    if cut.services:
        return ["leave", cut.rows.tolist(), *map(int, cut.services)]
    if cut.rule:
        return [cut.rule[0], cut.rows.tolist(), cut.rule[1]]
    if cut.multipliers is None:
        return ["odd", cut.rows.tolist()]
    return ["round", cut.divisor, cut.rows.tolist() + [numbers[own] for own in cut.parents], cut.multipliers.tolist()]


def _placed_cuts(plan: Plan) -> dict[int, list[Cut]]:
    """Each cut is derived in the smallest branch that holds all its uses, so that a checker can then forget it."""
    above, end = _shape(plan)
    placed = defaultdict(list)
    for cut, (place, last) in sorted(_first_and_last_uses(plan).items(), key=lambda entry: entry[0].serial):
        while end[place] < last:
            place = above[place]
        placed[place].append(cut)
    return placed


def _shape(plan: Plan) -> tuple[list[int], list[int]]:
    """For each place in the plan, that of the split above it, and the last place of its own branch."""
    above, waiting = [], [0]
    for place, item in enumerate(plan):
        above.append(waiting.pop())
        waiting += [place, place] * isinstance(item, Branch)
    end = list(range(len(plan)))
    for place in reversed(range(len(plan))):
        end[above[place]] = max(end[above[place]], end[place])
    return above, end


def _first_and_last_uses(plan: Plan) -> dict[Cut, tuple[int, int]]:
    """A cut is also in use wherever one that rests on it is."""
    first: dict[int | Cut | Branch, int] = {}
    last: dict[int | Cut | Branch, int] = {}
    closings = [(place, item.rows) for place, item in enumerate(plan) if isinstance(item, Closing)]
    for uses, in_order in ((first, closings), (last, closings[::-1])):
        for place, rows in in_order:
            todo = [row for row in rows if row not in uses]
            while todo:
                if (row := todo.pop()) not in uses:
                    uses[row] = place
                    todo += row.parents if isinstance(row, Cut) else ()
    return {row: (place, last[row]) for row, place in first.items() if isinstance(row, Cut)}
