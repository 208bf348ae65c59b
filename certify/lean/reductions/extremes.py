"""`next`, `min` and `max` over any loops, in terms of those over one list. They follow the prover's translation."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from certify.lean.reductions.phrases import (
    FALSE,
    INT,
    TRUE,
    Local,
    Phrase,
    all_of,
    any_of,
    as_number,
    choice,
    formula,
    implies,
    let,
    local,
    negation,
    number,
)


class Branch(NamedTuple):
    """Some rounds: one for each value of the binders at which the guards hold, in the order of `position`."""

    binders: tuple[tuple[Local, Phrase], ...]
    guards: tuple[Phrase, ...]
    position: tuple[Phrase, ...]
    value: Any

    def then(self, inner: "Branch") -> "Branch":
        return Branch(
            self.binders + inner.binders, self.guards + inner.guards, self.position + inner.position, inner.value
        )

    @property
    def guard(self) -> Phrase:
        return all_of(*self.guards)


def _best_round(branch: Branch, operator: str) -> Branch:
    """Its guard says whether there is any."""
    while branch.binders:
        *outer, (x, over) = branch.binders
        best = Phrase(operator, x.sort, over, branch.guard, *[branch.value] * (operator != "first"), data=x)
        guard = let(x, best, all_of(formula("member", local(x), over), branch.guard))
        position = tuple(let(x, best, own) for own in branch.position)
        branch = Branch(tuple(outer), (guard,), position, let(x, best, branch.value))
    return branch


def _before(one: Sequence[Phrase], other: Sequence[Phrase]) -> Phrase:
    if not one or not other:
        return FALSE
    (a, *rest), (b, *other_rest) = one, other
    if a.operator == b.operator == "number":
        return _before(rest, other_rest) if a.data == b.data else TRUE if a.data < b.data else FALSE
    return any_of(formula("<", a, b), all_of(formula("=", a, b), _before(rest, other_rest)))


def first(branches: Sequence[Branch]) -> Phrase:
    firsts = [_best_round(own, "first") for own in branches]
    found: Phrase = firsts[-1].value
    for i, own in reversed(list(enumerate(firsts[:-1]))):
        orders = [
            (other.guard, _before(other.position, own.position)) for other in firsts[i + 1 :] if branches[i].binders
        ]
        rivals = any_of(*(all_of(*pair) for pair in orders if pair[1] is not FALSE))
        found = choice(own.guard if rivals is FALSE else all_of(own.guard, negation(rivals)), own.value, found)
    return found


def extreme(branches: Sequence[Branch], operator: str, is_integer: bool) -> Phrase:
    bests = [_best_round(own._replace(value=as_number(own.value)), f"arg{operator}") for own in branches]
    found: Phrase = bests[0].value
    for i, own in enumerate(bests[1:], 1):
        sides = [own.value, local(best := Local("best", found.sort))]
        if operator == "max":
            sides = [Phrase("*", INT, number(-1), side) for side in sides] if is_integer else sides[::-1]
        is_better = implies(any_of(*(earlier.guard for earlier in bests[:i])), formula("<", *sides))
        found = let(best, found, choice(all_of(own.guard, is_better), own.value, local(best)))
    return found
