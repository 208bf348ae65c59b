"""The conditions of a problem's file on one instance, as terms in the unknowns of a solution.

An element is its position in its set. Evaluation is lazy, as in Python: each part is read under the condition that
Python would reach it, and fails only there.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product

from reductions.definitions.expressions import Expression, Loop
from reductions.errors import TooLargeError
from reductions.expressions.folding import FALSE, TRUE
from reductions.expressions.intervals import span_of
from reductions.expressions.terms import MEANING, Term, Value

MAX_STEPS, _MOST_EXPONENT = 2_000_000, 64
Scope = Mapping[str, Value]
Functions = Mapping[str, Mapping[tuple[int, ...], Value]]
_CONDITIONS = ("and", "or", "not", "=", "<=")


def _applied(head: str, *parts: Value) -> Value:
    if all(isinstance(own, int) for own in parts):
        result = MEANING[head](*parts)
        return (TRUE if result else FALSE) if head in _CONDITIONS else int(result)
    return Term(head, parts)


def _joined(head: str, parts: Sequence[Term]) -> Term:
    neutral, decisive = (TRUE, FALSE) if head == "and" else (FALSE, TRUE)
    kept = [
        own
        for part in parts
        if part is not neutral
        for own in (part.arguments if part.head == head else None) or [part]
    ]
    if any(own is decisive for own in kept):
        return decisive
    return neutral if not kept else _truth(kept[0]) if len(kept) == 1 else Term(head, tuple(kept))


def _both(*parts: Term) -> Term:
    return _joined("and", parts)


def _not(condition: Term) -> Term:
    return FALSE if condition is TRUE else TRUE if condition is FALSE else Term("not", (condition,))


def _truth(value: Value) -> Term:
    if isinstance(value, int):
        return TRUE if value else FALSE
    return value if value.head in _CONDITIONS and value.arguments is not None else _not(Term("=", (value, 0)))


def _if(condition: Term, then: Value, otherwise: Value) -> Value:
    if condition is TRUE or condition is FALSE or (isinstance(then, int) and then == otherwise):
        return otherwise if condition is FALSE else then
    return Term("ite", (condition, then, otherwise))


def _number(value: Value) -> Value:
    return _if(value, 1, 0) if isinstance(value, Term) and value.head in _CONDITIONS else value


def _compared(head: str, a: Value, b: Value) -> Term:
    return _truth(_applied(head, a, b))


def _sum(parts: Sequence[Value]) -> Value:
    known, others = sum(own for own in parts if isinstance(own, int)), [own for own in parts if isinstance(own, Term)]
    return Term("+", (*others, known)) if others else known


class Grounding:
    """`functions` has the values of the instance and the unknowns; what has none is 0. `spans` bounds each unknown."""

    def __init__(self, sizes: Mapping[str, int], functions: Functions, spans: Mapping[str, tuple[int, int]]) -> None:
        self.sizes, self.functions, self.spans = sizes, functions, spans
        self._failures: list[Term] = []
        self._steps = 0

    def holds(self, condition: Expression) -> Term:
        """That it is true, and does not fail."""
        self._failures = []
        return _both(_truth(self._value(condition, {}, TRUE)), *map(_not, self._failures))

    def _step(self, times: int = 1) -> None:
        self._steps += times
        if self._steps > MAX_STEPS:
            raise TooLargeError(f"the conditions unfold past the limit of {MAX_STEPS:,} steps")

    def _fail(self, *conditions: Term) -> None:
        if (failure := _both(*conditions)) is not FALSE:
            self._failures.append(failure)

    def _candidates(self, value: Value) -> range:
        low, high = span_of(value, self.spans)
        self._step(int(high - low))
        return range(int(low), int(high) + 1)

    def _value(self, expression: Expression, scope: Scope, reached: Term) -> Value:
        """A number, an element or a condition. It means nothing where it is not `reached`, or fails."""
        self._step()
        operator, _, arguments, data = expression
        if reached is FALSE:
            return 0
        match operator:
            case "number" | "local" | "len":
                return (
                    int(data) if operator == "number" else scope[data] if operator == "local" else self.sizes[data[1]]
                )
            case "and" | "or":
                truths = []
                for own in arguments:
                    truths.append(truth := _truth(self._value(own, scope, reached)))
                    reached = _both(reached, truth if operator == "and" else _not(truth))
                return _joined(operator, truths)
            case "not":
                return _not(_truth(self._value(arguments[0], scope, reached)))
            case "if":
                test = _truth(self._value(arguments[0], scope, reached))
                sides = zip(arguments[1:], (test, _not(test)))
                return _if(test, *(_number(self._value(own, scope, _both(reached, side))) for own, side in sides))
            case "let":
                inner = {name: self._value(own, scope, reached) for name, own in zip(data, arguments)}
                return self._value(arguments[-1], inner, reached)
            case "all" | "any" | "sum" | "next" | "min" | "max" if data is not None:
                return self._fold(operator, data, arguments[0], scope, reached)
        values = [_number(self._value(own, scope, reached)) for own in arguments]
        return self._call(data[1], values) if operator == "call" else self._operation(operator, values, reached)

    def _call(self, name: str, values: list[Value]) -> Value:
        cases = []
        for at in product(*map(self._candidates, values)):
            self._step()
            is_there = _both(*(_compared("=", value, own) for value, own in zip(values, at)))
            cases.append(_if(is_there, self.functions[name].get(at, 0), 0))
        return cases[0] if len(cases) == 1 else _sum(cases)

    def _operation(self, operator: str, values: list[Value], reached: Term) -> Value:
        a, b = [*values, 0][:2]
        match operator:
            case "bit":
                self._fail(reached, _not(_both(_compared("<=", 0, a), _compared("<=", a, 1))))
                return _number(_truth(a))
            case "==" | "!=":
                return _compared("=", a, b) if operator == "==" else _not(_compared("=", a, b))
            case "<=" | ">":
                return _compared("<=", a, b) if operator == "<=" else _not(_compared("<=", a, b))
            case ">=" | "<":
                return _compared("<=", b, a) if operator == ">=" else _not(_compared("<=", b, a))
            case "in":
                return _joined("or", [_compared("=", a, own) for own in values[1:]])
            case "distinct":
                return _both(*(_not(_compared("=", *pair)) for pair in combinations(values, 2)))
            case "+" | "-":
                return _sum([a, b if operator == "+" else _applied("*", -1, b)])
            case "**":
                self._fail(reached, _not(_compared("<=", 0, b)))
                exponents, (low, high) = self._candidates(b), span_of(a, self.spans)
                if exponents[-1] > _MOST_EXPONENT or low < -(10**40) or high > 10**40:
                    raise TooLargeError(f"a power is past the limit of 40 digits to the {_MOST_EXPONENT}th")
                return _sum([_if(_compared("=", b, n), _applied("*", *[a] * n), 0) for n in exponents if n >= 0])
        return _applied({"//": "div", "%": "mod"}.get(operator, operator), *values)

    def _fold(self, operator: str, loops: Sequence[Loop], body: Expression, scope: Scope, reached: Term) -> Value:
        """`all`, `any` and `next` end at the first round that settles them, so later rounds cannot fail."""
        rounds: list[tuple[Term, Value]] = []
        stops: list[Term] = []
        settled = len(self._failures)
        for inner, guard in self._rounds(loops, scope, TRUE, reached):
            value = self._value(body, inner, _both(reached, guard))
            self._unless_stopped(settled, stops)
            settled = len(self._failures)
            rounds.append((guard, _number(value)))
            if operator in ("all", "any", "next"):
                ends = TRUE if operator == "next" else _truth(value) if operator == "any" else _not(_truth(value))
                if (stop := _both(guard, ends)) is not FALSE:
                    stops.append(stop)
                if stop is TRUE:
                    break
        else:
            self._unless_stopped(settled, stops)
        if operator == "sum":
            return _sum([_if(guard, value, 0) for guard, value in rounds])
        if operator in ("all", "any"):
            return _joined("or", stops) if operator == "any" else _both(*map(_not, stops))
        self._fail(reached, *(_not(guard) for guard, _ in rounds))
        if operator == "next":
            guards = [guard for guard, _ in rounds]
            self._step(len(rounds) ** 2 // 16)
            return _sum([_if(_both(own, *map(_not, guards[:i])), value, 0) for i, (own, value) in enumerate(rounds)])
        ends_of = [end for _, value in rounds for end in span_of(value, self.spans)] or [0]
        worst = int(max(ends_of) if operator == "min" else min(ends_of))
        return _applied(operator, worst, *(_if(guard, value, worst) for guard, value in rounds))

    def _unless_stopped(self, first: int, stops: list[Term]) -> None:
        for i in range(first, len(self._failures)):
            self._step(len(stops))
            self._failures[i] = _both(self._failures[i], *map(_not, stops))

    def _rounds(self, loops: Sequence[Loop], scope: Scope, guard: Term, reached: Term) -> Iterator[tuple[Scope, Term]]:
        if not loops:
            yield scope, guard
            return
        for item, is_in in self._items(loops[0], scope, _both(reached, guard)):
            self._step()
            inner, passes = {**scope, loops[0].variable: item}, _both(guard, is_in)
            for own in loops[0].guards:
                passes = _both(passes, _truth(self._value(own, inner, _both(reached, passes))))
            if passes is not FALSE:
                yield from self._rounds(loops[1:], inner, passes, reached)

    def _items(self, loop: Loop, scope: Scope, reached: Term) -> Iterator[tuple[Value, Term]]:
        if loop.over:
            return ((i, TRUE) for i in range(self.sizes[loop.over[1]]))
        values = [_number(self._value(own, scope, reached)) for own in loop.items]
        if loop.kind == "tuple":
            return ((own, TRUE) for own in values)
        start, stop = values
        numbers = range(self._candidates(start)[0], self._candidates(stop)[-1])
        return ((i, _both(_compared("<=", start, i), _not(_compared("<=", stop, i)))) for i in numbers)
