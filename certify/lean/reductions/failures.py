"""That the evaluation of an expression does not fail, as a phrase. For most expressions it is just `TRUE`."""

from collections.abc import Callable, Sequence

from certify.lean.reductions.phrases import (
    PROP,
    TRUE,
    Local,
    Phrase,
    all_of,
    as_number,
    formula,
    implies,
    listing,
    local,
    negation,
    number,
    rounds,
)
from certify.lean.reductions.wording import Scope, Wording
from reductions.definitions.expressions import IMAGE, Expression, Loop
from reductions.definitions.signatures import BOOL

_Stops = Callable[[Sequence[Loop], Scope], Phrase]
"""That one of the rounds of these loops ends the fold."""


def holds(words: Wording, expression: Expression, scope: Scope) -> Phrase:
    """That it is true, and does not fail."""
    if (needed := succeeds(words, expression, scope)) is TRUE:
        return words.truth(expression, scope)
    if expression.operator == "and":
        return all_of(*(holds(words, own, scope) for own in expression.arguments))
    if expression.operator == "all":
        return in_rounds(words, expression.data, scope, lambda inner: holds(words, expression.arguments[0], inner))
    return all_of(needed, words.truth(expression, scope))


def succeeds(words: Wording, expression: Expression, scope: Scope) -> Phrase:
    operator, _, arguments, data = expression
    if operator in ("all", "any", "sum", "next", "min", "max") and data is not None:
        return _fold_succeeds(words, expression, scope)
    if operator in ("and", "or"):
        return _in_turn(words, arguments, scope, operator == "and", TRUE)
    if operator == "let":
        inner = {name: words.value(own, scope) for name, own in zip(data, arguments)}
        return all_of(*(succeeds(words, own, scope) for own in arguments[:-1]), succeeds(words, arguments[-1], inner))
    parts = [succeeds(words, own, scope) for own in arguments]
    if operator == "if":
        condition = words.truth(arguments[0], scope)
        return all_of(parts[0], implies(condition, parts[1]), implies(negation(condition), parts[2]))
    if operator == "make":
        sets = (own for (side, _), own in words.symbols.items() if side == IMAGE and hasattr(own, "elements"))
        its_set = next(own for own in sets if own.sort is words.makers[data].sort)
        parts.append(formula("member", words.value(expression, scope), listing(its_set)))
    if operator in ("bit", "**") and (last := arguments[-1]).sort != BOOL:
        value = as_number(words.value(last, scope))
        parts += [formula("<=", number(0), value)] * (last.operator != "number" or last.data < 0)
        parts += [formula("<=", value, number(1))] * (operator == "bit")
    return all_of(*parts)


def _in_turn(words: Wording, parts: Sequence[Expression], scope: Scope, goes_on: bool, last: Phrase) -> Phrase:
    """The next one is evaluated if this one has the truth value `goes_on`. After all of them, `last` must hold."""
    for own in reversed(parts):
        truth = words.truth(own, scope)
        last = all_of(succeeds(words, own, scope), implies(truth if goes_on else negation(truth), last))
    return last


def _fold_succeeds(words: Wording, fold: Expression, scope: Scope) -> Phrase:
    operator, _, (body,), loops = fold

    def stops(loops: Sequence[Loop], inner: Scope) -> Phrase:
        if operator == "all":
            return negation(words.fold("all", loops, body, inner))
        return words.fold("any", loops, TRUE if operator == "next" else body, inner)

    ends = stops if operator in ("all", "any", "next") else None
    needed = in_rounds(words, loops, scope, lambda inner: succeeds(words, body, inner), ends)
    return all_of(needed, words.fold("any", loops, TRUE, scope)) if operator in ("next", "min", "max") else needed


def in_rounds(
    words: Wording, loops: Sequence[Loop], scope: Scope, body: Callable[[Scope], Phrase], stops: _Stops | None = None
) -> Phrase:
    """The loops do not fail, and the body holds in each round that is reached."""
    if not loops:
        return body(scope)
    (loop, *rest), over = loops, words.over(loops[0], scope)

    def needed(item: Phrase) -> Phrase:
        inner = {**scope, loop.variable: item}
        return _in_turn(words, loop.guards, inner, True, in_rounds(words, rest, inner, body, stops))

    def goes_on(item: Phrase) -> Phrase:
        inner = {**scope, loop.variable: item}
        return negation(all_of(words.guard(loop, inner), stops(rest, inner))) if stops else TRUE

    x, y, found = Local(loop.variable, over.sort), Local(loop.variable, over.sort), TRUE
    if stops and loop.kind == "tuple":
        for item in reversed(over.parts):
            found = all_of(needed(item), implies(goes_on(item), found))
    elif (each := needed(local(x))) is not TRUE:
        is_reached = formula("all", rounds([(y, over)], formula("<", local(y), local(x)), goes_on(local(y))))
        found = Phrase("all", PROP, rounds([(x, over)], is_reached if stops else TRUE, each))
    return all_of(*(succeeds(words, own, scope) for own in loop.items), found)
