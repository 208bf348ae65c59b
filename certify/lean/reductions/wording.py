"""The user's expressions as phrases. Where an evaluation would fail, a phrase has some value; see `failures`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

from certify.lean.reductions import phrases
from certify.lean.reductions.extremes import Branch, extreme, first
from certify.lean.reductions.phrases import (
    INT,
    PROP,
    TRUE,
    Abbreviation,
    Local,
    Maker,
    Phrase,
    all_of,
    any_of,
    as_number,
    as_truth,
    choice,
    equal,
    formula,
    listing,
    local,
    negation,
    number,
)
from reductions.definitions.expressions import Expression, Loop, Names, is_number
from reductions.errors import InputError

Scope = Mapping[str, Phrase]
MOST_UNROLLED = 16  # of a range, as in the prover


class Wording:
    """`symbols` has a `Collection` or a `Function` for each side and name. `names` tell the abbreviations apart.

    With `is_generic`, the sets are those of any instance of a problem, so nothing may depend on their types.
    """

    def __init__(
        self,
        symbols: Mapping[tuple[str, str], Any],
        makers: Mapping[str, Maker],
        names: Names,
        is_generic: bool = False,
    ) -> None:
        self.symbols, self.makers, self.names, self.is_generic = symbols, makers, names, is_generic
        self._abbreviations: dict[Any, Abbreviation] = {}
        self.shared_abbreviations: dict[Any, Abbreviation] = {}

    def with_symbols(self, symbols: Mapping[tuple[str, str], Any]) -> "Wording":
        """With more of them. The abbreviations that read no solution stay the same ones."""
        found = Wording({**self.symbols, **symbols}, self.makers, self.names, self.is_generic)
        found.shared_abbreviations = self.shared_abbreviations
        return found

    def truth(self, expression: Expression, scope: Scope) -> Phrase:
        return as_truth(self.value(expression, scope))

    def value(self, expression: Expression, scope: Scope) -> Phrase:
        operator, _, arguments, data = expression
        match operator:
            case "number":
                return number(data)
            case "local":
                return scope[data]
            case "or" if len(arguments) == 2 and arguments[0].operator == "not":
                return formula("implies", self.truth(arguments[0].arguments[0], scope), self.truth(arguments[1], scope))
            case "and" | "or":
                return (all_of if operator == "and" else any_of)(*(self.truth(own, scope) for own in arguments))
            case "not":
                return negation(self.truth(arguments[0], scope))
            case "let":
                return self._use(expression, [self.value(own, scope) for own in arguments[:-1]])
            case "len":
                return Phrase("card", INT, listing(self.symbols[data]))
            case "all" | "any" | "sum":
                return self.fold(operator, data, arguments[0], scope)
            case "next" | "min" | "max" if data is not None:
                branches = [
                    own._replace(value=self.value(arguments[0], own.value))
                    for own in self.branches(data, Branch((), (), (), scope))
                ]
                return (
                    first(branches) if operator == "next" else extreme(branches, operator, self._is_plain(expression))
                )
        return self._applied(expression, [self.value(own, scope) for own in arguments])

    def _is_plain(self, expression: Expression) -> bool:
        """Whether it is surely an integer."""
        return is_number(expression.sort) or not (self.is_generic or "." in expression.sort)

    def _applied(self, expression: Expression, values: list[Phrase]) -> Phrase:
        (operator, _, arguments, data), numbers = expression, [as_number(own) for own in values]
        match operator:
            case "if":
                return choice(as_truth(values[0]), *values[1:])
            case "call":
                return Phrase("call", self.symbols[data].result, *numbers, data=self.symbols[data])
            case "make":
                return Phrase("make", self.makers[data].sort, *numbers, data=self.makers[data])
            case "bit":
                return as_number(as_truth(values[0]))
            case "==" | "!=":
                return equal(*values) if operator == "==" else negation(equal(*values))
            case "<=" | ">=" if not self._is_plain(arguments[0]):
                return negation(formula(">" if operator == "<=" else "<", *numbers))
            case "<" | ">" | "<=" | ">=":
                return formula(operator, *numbers)
            case "in":
                return any_of(*(equal(values[0], own) for own in values[1:]))
            case "distinct":
                return all_of(*(negation(equal(*pair)) for pair in combinations(values, 2)))
            case "min" | "max":
                best = numbers[0]
                for own in numbers[1:]:
                    is_better = formula("<", *((own, best) if operator == "min" else (best, own)))
                    best = (
                        Phrase(operator, INT, best, own) if self._is_plain(expression) else choice(is_better, own, best)
                    )
                return best
        return Phrase(operator, INT, *numbers)

    def _use(self, expression: Expression, values: list[Phrase]) -> Phrase:
        key = (expression.data, expression.arguments[-1], *(own.sort for own in values))
        if not (found := self.shared_abbreviations.get(key) or self._abbreviations.get(key)):
            parameters = [Local(name, own.sort) for name, own in zip(expression.data, values)]
            body = self.value(expression.arguments[-1], {own.name: local(own) for own in parameters})
            found = Abbreviation(self._name_of(expression), parameters, body)
            (self._abbreviations if body.solutions() else self.shared_abbreviations)[key] = found
        return Phrase("use", found.body.sort, *values, data=found)

    def _name_of(self, use: Expression) -> str:
        """An expression does not keep the name of an abbreviation. It is the one that reads the same."""
        sorts = {name: own.sort for name, own in zip(use.data, use.arguments)}
        fitting = [name for name, (parameters, _) in self.names.abbreviations.items() if tuple(parameters) == use.data]
        for name in fitting:
            for sort in dict.fromkeys([use.sort, "int"]):
                with suppress(InputError):
                    if (
                        self.names.read(f"{name}({', '.join(use.data)})", "", sorts, sort).arguments[-1]
                        == use.arguments[-1]
                    ):
                        return name
        return fitting[0] if len(fitting) == 1 else "abbreviation"

    def over(self, loop: Loop, scope: Scope) -> Phrase:
        if loop.over:
            return listing(self.symbols[loop.over])
        items = [as_number(self.value(own, scope)) for own in loop.items]
        return Phrase(loop.kind, items[0].sort, *items)

    def fold(self, operator: str, loops: Sequence[Loop], body: Expression | Phrase, scope: Scope) -> Phrase:
        """`all`, `any` or `sum`."""

        def rounds(loops: Sequence[Loop], scope: Scope) -> Phrase:
            if not loops:
                value = body if isinstance(body, Phrase) else self.value(body, scope)
                return as_number(value) if operator == "sum" else as_truth(value)
            own = Local(loops[0].variable, (over := self.over(loops[0], scope)).sort)
            inner = {**scope, own.name: local(own)}
            guard, rest = self.guard(loops[0], inner), rounds(loops[1:], inner)
            return phrases.rounds(
                [(own, over)], *((rest, guard) if operator == "any" and rest is TRUE else (guard, rest))
            )

        return Phrase(operator, INT if operator == "sum" else PROP, rounds(loops, scope))

    def guard(self, loop: Loop, scope: Scope) -> Phrase:
        return all_of(*(self.truth(own, scope) for own in loop.guards))

    def branches(self, loops: Sequence[Loop], outer: Branch) -> Iterator[Branch]:
        """Loops over tuples, short ranges and generators are written out. The value of each branch is its scope."""
        if not loops:
            yield outer
            return
        for item in self.items(loops[0].variable, self.over(loops[0], outer.value)):
            scope = {**outer.value, loops[0].variable: item.value}
            own = outer.then(item).then(Branch((), (self.guard(loops[0], scope),), (), scope))
            yield from self.branches(loops[1:], own)

    def items(self, name: str, over: Phrase) -> Iterator[Branch]:
        ends = [own.data for own in over.parts if own.operator == "number"]
        if over.operator == "tuple":
            yield from (Branch((), (), (number(i),), own) for i, own in enumerate(over.parts))
        elif len(ends) == 2 and 0 < ends[1] - ends[0] <= MOST_UNROLLED:
            yield from (Branch((), (), (number(i),), number(i)) for i in range(*ends))
        elif over.sort.makers and not self.is_generic:
            for i, maker in enumerate(over.sort.makers):
                for branch in self.branches(maker.loops, Branch((), (), (number(i),), {})):
                    arguments = (branch.value[own.name] for own in maker.parameters)
                    yield branch._replace(value=Phrase("make", over.sort, *arguments, data=maker))
        else:
            yield Branch(((own := Local(name, over.sort), over),), (), (local(own),), local(own))
