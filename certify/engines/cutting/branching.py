"""Which form to split on: strong branching, until the gains seen on a form can stand in for it."""

import math

import numpy as np

from certify.engines.cutting.arrays import Array
from certify.engines.cutting.relaxation import Branch, Relaxation
import os
E=lambda k,d: type(d)(os.environ.get(k,d))

_FRACTIONAL = 1e-5


class Gains:
    """For each form and side, the mean rise of the bound for each unit that the form was moved."""

    def __init__(self, forms: int) -> None:
        self.total, self.seen = np.zeros((forms, 2)), np.zeros((forms, 2))

    def record(self, form: int, above: bool, gain: float) -> None:
        self.total[form, int(above)] += gain
        self.seen[form, int(above)] += 1

    def expected(self, forms: Array) -> Array:
        mean = (self.total.sum(0) + 1e-6) / (self.seen.sum(0) + 1e-6)
        seen = self.seen[forms]
        result: Array = np.where(seen > 0, self.total[forms] / np.maximum(seen, 1), mean)
        return result


def fractional_forms(lp: Relaxation) -> tuple[Array, Array]:
    values = lp.forms @ lp.x
    forms = np.flatnonzero(np.abs(values - np.rint(values)) > _FRACTIONAL)
    return forms, values[forms]


def choose_split(
    lp: Relaxation, branches: tuple[Branch, ...], gains: Gains, room: float
) -> list[tuple[Branch, float]]:
    """Both sides of a split with their expected gains, or nothing if every form is whole.

    `room` is the gain that would close the node.
    """
    forms, values = fractional_forms(lp)
    if not len(forms):
        return []
    floors = np.floor(values)
    distance = np.column_stack([values - floors, floors + 1 - values])
    expected = gains.expected(forms) * distance
    least = min(1e-3 * room, 1e-2)

    def scores(rise: Array) -> Array:
        product: Array = np.clip(rise, least, room).prod(-1)
        return product

    ranking = np.argsort(-scores(expected), kind="stable")
    depth = len(branches)
    most = max(E("SBMIN", 8), E("SB", 40) >> depth // 2)
    trials = [i for i in ranking[:E("TOP", 1000)].tolist() if gains.seen[forms[i]].min() < E("REL", 2)][:most]
    reliable = np.flatnonzero(gains.seen[forms].min(1) >= E("REL", 2))
    if len(reliable) and E("RT", 0):
        trials += reliable[np.argsort(-scores(expected[reliable]))[: E("RT", 0)]].tolist()
        reliable = reliable[:0]
    lp.add_forms(forms[trials].tolist())
    basis, tried = lp.highs.getBasis(), []
    for i in trials:
        if lp.budget.spent:
            break
        for above in (False, True):
            value = lp.probe((*branches, Branch(int(forms[i]), int(floors[i]), above)), E("SBI", 60))
            if E("RB", 1):
                lp.highs.setBasis(basis)
            expected[i, int(above)] = gain = min(max(value - lp.value, 0.0), 2 * room)
            gains.record(forms[i], above, gain / distance[i, int(above)])
        tried.append(i)
        if expected[i].min() >= room:
            break
    known = np.array([*tried, *reliable], np.int64) if tried or len(reliable) else ranking
    best = known[scores(expected[known]).argmax()]
    return [(Branch(int(forms[best]), int(floors[best]), above), expected[best, int(above)]) for above in (False, True)]
