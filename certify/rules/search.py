"""The first small instance that shows a rule to be wrong. The limits count work, not time, so a replay repeats it."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import chain, product
from typing import NamedTuple

from certify.evidence.oracle import ask
from certify.rules.answers import Cost, Counterexample, counterexample_at, disputed_bound, fewest_broken
from certify.rules.rule import Rule
from certify.rules.sources import Constraint, Instance
from certify.rules.tables import Tables
from certify.rules.threshold import Threshold

_MOST_ADDITIONS = 20_000_000
_MOST_FORMULAS, _MOST_GRAPHS = 130, 761  # to solve one by one; there are 761 oriented graphs on up to 4 vertices
_OVERHEAD = 150  # what one instance costs besides, in additions


class Searched(NamedTuple):
    counterexample: Counterexample | None
    scope: str = ""


def by_solving(rule: Rule, threshold: Threshold) -> tuple[Searched, Counter[bool]]:
    """Each instance and its image are solved. Also return how many sources have a solution, and how many none."""
    answers, most = Counter[bool](), _MOST_FORMULAS if rule.source.has_clauses else _MOST_GRAPHS
    for instance in rule.source.small_instances():
        if answers.total() == most:
            break
        ask().announce(f"instance {answers.total() + 1} of {most}")
        is_yes, found = counterexample_at(rule, threshold, instance)
        if found:
            return Searched(found), answers
        answers[is_yes] += 1
    return Searched(None, rule.source.scope_before(instance)), answers


def by_tables(tables: Tables, threshold: Threshold) -> Searched:
    """The best value of an image follows from the tables of its parts. Only a suspect is built and solved."""
    rule, work, estimates = tables.rule, 0, _Estimates(tables)
    ask().announce("looking for a counterexample")
    for instance in rule.source.small_instances():
        n = len(instance.names)
        work += _OVERHEAD + estimates.size(n) * (1 + len(instance.constraints))
        if work > _MOST_ADDITIONS:
            break
        source, image = estimates.costs(instance)
        is_suspect = disputed_bound(rule, threshold, instance, source, image) is not None
        if rule.gap and source == math.inf:
            is_suspect |= image < threshold.cost_for(instance) + rule.gap * fewest_broken(rule.source, instance)
        if is_suspect:
            if not (found := counterexample_at(rule, threshold, instance)[1]):
                raise RuntimeError("the tables of the parts disagree with the image that they make up")
            return Searched(found)
    return Searched(None, rule.source.scope_before(instance))


class _Estimates:
    """Costs as lists of whole numbers, with an item for each way to give all the variables a state."""

    def __init__(self, tables: Tables) -> None:
        self.tables, self.source = tables, tables.rule.source
        parts = tables.shared, tables.variable, tables.constraint
        self.unit = math.lcm(*(row.cost.denominator for part in parts for row in part.rows))
        self.under = [
            (row, tables.variable.given(row.state), tables.constraint_rows(row)) for row in tables.shared.rows
        ]
        self.size, self._bases, self._added = cache(self._size), cache(self._base_costs), cache(self._added_costs)

    def _size(self, n: int) -> int:
        return int(len(self.source.values) ** n + sum(len(states) ** n for _, states, _ in self.under))

    def _base_costs(self, n: int) -> tuple[Sequence[float], Sequence[float]]:
        source = [sum(map(self.source.variable_cost, values)) for values in product(self.source.values, repeat=n)]
        image = []
        for shared, states, _ in self.under:
            image += [int(self.unit * sum(row.cost for row in (shared, *rows))) for rows in product(states, repeat=n)]
        return source, image

    def _added_costs(self, n: int, uses: Constraint) -> tuple[Sequence[float], Sequence[float]]:
        source, image = [], []
        for values in product(self.source.values, repeat=n):
            cost = self.source.constraint_cost([values[i] if sign else 1 - values[i] for i, sign in uses])
            source.append(math.inf if cost is None else int(cost))
        for _, states, rows in self.under:
            for chosen in product(states, repeat=n):
                row = rows.get(tuple(chain(*(self.tables.face(chosen[i], sign) for i, sign in uses))))
                image.append(math.inf if row is None else int(self.unit * row.cost))
        return source, image

    def costs(self, instance: Instance) -> tuple[Cost, Cost]:
        n = len(instance.names)
        sources, images = zip(self._bases(n), *(self._added(n, uses) for uses in instance.constraints))
        source, image = (min(map(sum, zip(*lists)), default=math.inf) for lists in (sources, images))
        return source, image if image == math.inf else Fraction(image) / self.unit
