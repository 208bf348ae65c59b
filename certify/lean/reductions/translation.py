"""The prover's term for a phrase, with a proof that the two are equal.

It follows `certify_encodings.first_order.translation` step by step, so that it arrives at the very same terms.
"""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from certify.lean.reductions import phrases
from certify.lean.reductions.binders import ANY, FOLDS, SUM, Binders
from certify.lean.reductions.equations import Equation
from certify.lean.reductions.kernel import (
    EQ,
    INT,
    IS_FALSE,
    PROP,
    REFL,
    Expr,
    constant,
    core,
    function,
    library,
    list_of,
    natural,
)
from certify.lean.reductions.loops import Loops, Values
from certify.lean.reductions.meaning import OPERATORS, Meaning, less
from certify.lean.reductions.phrases import Function, Local, Phrase, Sort, formula, local
from certify.lean.reductions.printing import default_of
from certify.lean.reductions.products import power, product
from certify_encodings.first_order import logic
from certify_encodings.first_order.logic import FALSE, TRUE, Node, node
from certify_encodings.first_order.values import Choice, as_number
from reductions.definitions.reduction import Made


class Translation:
    """`unknown_at` gathers the tables that are read at arguments which are not known."""

    def __init__(self, rules: Binders, is_finite: bool, most_rounds: int) -> None:
        self.rules, self.denote, self.meaning = rules, rules.denote, Meaning(rules.denote)
        self.loops = Loops(rules, self.meaning, self, is_finite, most_rounds)
        self.unknown_at: dict[Function, None] = {}
        self._known: dict[Any, Equation] = {}
        self.call = cache(self._call)

    def __call__(self, own: Phrase, values: Values, /) -> Equation:
        if (found := self._known.get(key := (own, *[values[x] for x in own.free]))) is None:
            found = self._known[key] = self._new(own, values)
        return found

    def _new(self, own: Phrase, values: Values) -> Equation:
        operator, parts, data, rules, loops = own.operator, own.parts, own.data, self.rules, self.loops
        match operator:
            case "number" | "default" | "local":
                return rules.known(data if operator == "number" else values[data] if data else default_of(own.sort))
            case "truth":
                return self._truth(data)
            case "and" | "or" | "implies":
                return self._connective(operator, parts, values)
            case "if":
                lefts, ways = (
                    [loops.mean(part, values) for part in parts[1:]],
                    [partial(self, part, values) for part in parts[1:]],
                )
                return rules.choice(own.sort.type, self(parts[0], values), lefts, *ways)
            case "let":
                return self._with(parts[1], values, [data], [self(parts[0], values)])
            case "all" | "any" | "sum":
                return loops.fold(FOLDS[operator], parts[0], values)
            case "first":
                test = self.meaning.function(data, parts[1], loops.terms(own, values))
                return loops.first(parts[0], values, test, lambda value: self(parts[1], {**values, data: value}))
            case "argmin" | "argmax":
                return self._best(own, values)
            case "card":
                of_type, one = parts[0].sort.type, rules.known(1)
                total = loops.fold_of(SUM, parts[0], values, function(of_type, lambda _: one.left), lambda _: one)
                return rules.chain(
                    loops.mean(own, values), library("card_eq")(of_type, loops.mean(parts[0], values)), total
                )
            case "member":
                return self._member(self(parts[0], values), parts[1], values)
        return self._applied(own, [self(part, values) for part in parts])

    def _truth(self, value: object) -> Equation:
        return self.rules.known(TRUE) if value else Equation(core("False"), FALSE, library("false_eq"))

    def _applied(self, own: Phrase, parts: list[Equation]) -> Equation:
        operator, data, rules, values = own.operator, own.data, self.rules, [part.value for part in parts]
        match operator:
            case "use":
                return self._with(data.body, {}, data.parameters, parts)
            case "call":
                return rules.lifted(own.sort.type, data.head, parts, partial(self.call, data))
            case "make":
                return rules.lifted(own.sort.type, data.head, parts, lambda *given: rules.known(Made(data.name, given)))
            case "bit":
                return rules.of("ite", *parts, rules.known(1), rules.known(0))
            case "iff":
                return rules.of("iff", *parts, result=logic.equal(*map(as_number, values)))
            case "=":
                return self.same(own.parts[0].sort, *parts)
            case "<" | ">":
                return self._less(own.parts[0].sort, *parts[:: 1 if operator == "<" else -1])
            case ">=":
                return rules.of("<=", *parts[::-1])
            case "//" | "%":
                return rules.of("div" if operator == "//" else "mod", parts[0], name=values[1])
            case "*" | "**":
                then = (product if operator == "*" else power)(rules, *values)
                return rules.congruent(
                    lambda *given: self.denote.applied(OPERATORS[operator], None, given), parts, then
                )
            case "abs":
                return rules.of("ite", rules.of("<", *parts, rules.known(0)), rules.of("*", *parts, name=-1), *parts)
        return rules.of(OPERATORS.get(operator, operator), *parts)

    def _connective(self, operator: str, parts: Sequence[Phrase], values: Values) -> Equation:
        """The rest is not looked at if the first part settles it."""
        rules, head = self.rules, self(parts[0], values)
        rest = formula(operator, *parts[1:]) if len(parts) > 2 else parts[1]
        if head.value is not (TRUE if operator == "or" else FALSE):
            return rules.of(operator, head, self(rest, values))
        other, value = self.loops.mean(rest, values), FALSE if operator == "and" else TRUE
        proof = library(f"{operator}_settled")(head.left, other, rules.proof_of(head))
        return Equation(self.denote.applied(operator, None, [head.left, other]), value, proof)

    def _with(self, body: Phrase, values: Values, names: Sequence[Local], parts: Sequence[Equation]) -> Equation:
        terms = {x: self.denote(values[x]) for x in body.free if x not in names}
        then = self(body, {**values, **{x: own.value for x, own in zip(names, parts)}})
        return self.rules.congruent(lambda *given: self.meaning(body, terms | dict(zip(names, given))), parts, then)

    def same(self, sort: Sort, a: Equation, b: Equation) -> Equation:
        rules = self.rules

        def of_made(one: Made, other: Made) -> Equation:
            left = EQ(sort.type, self.denote(one), self.denote(other))
            if one.constructor != other.constructor:
                return Equation(
                    left, FALSE, library("eq_of_tags")(sort.type, sort.helper("Tag"), *left.parts[2:], IS_FALSE)
                )
            if not one.arguments:
                return Equation(left, TRUE, core("eq_self", 1)(sort.type, self.denote(one)))
            lemma = constant(f"{sort.prefix}{sort.text}.{sort.maker_of(one).text}.injEq")
            pairs = (rules.of("=", rules.known(x), rules.known(y)) for x, y in zip(one.arguments, other.arguments))
            return rules.chain(left, lemma(*map(self.denote, one.arguments + other.arguments)), rules.of("and", *pairs))

        return rules.lifted(PROP, EQ(sort.type), [a, b], of_made) if sort.makers else rules.of("=", a, b)

    def _less(self, sort: Sort, a: Equation, b: Equation) -> Equation:
        rules = self.rules

        def position(own: Made) -> list[Equation]:
            maker = sort.maker_of(own)
            return [self(place, dict(zip(maker.parameters, own.arguments))) for place in maker.position]

        def before(one: list[Equation], other: list[Equation]) -> Equation:
            wholes = [list_of(INT, [own.left for own in side]) for side in (one, other)]
            if not one:
                return Equation(library("Before")(*wholes), FALSE, library("before_nil"))
            given = one[0].left, other[0].left, *(own.parts[3] for own in wholes)
            is_less, is_equal = rules.of("<", one[0], other[0]), rules.of("=", one[0], other[0])
            if len(one) != len(other) or (is_equal.value is FALSE and not (one[0].proof or other[0].proof)):
                return rules.chain(library("Before")(*wholes), library("before_of_ne")(*given, IS_FALSE), is_less)
            then = rules.of("or", is_less, rules.of("and", is_equal, before(one[1:], other[1:])))
            return rules.chain(library("Before")(*wholes), library("before_cons")(*given), then)

        if not sort.makers:
            return rules.of("<", a, b)
        return rules.lifted(PROP, partial(less, sort), [a, b], lambda *own: before(*map(position, own)))

    def _member(self, element: Equation, over: Phrase, values: Values) -> Equation:
        rules, loops, sort, listed = self.rules, self.loops, over.sort, self.loops.mean(over, values)
        head, plain = library("Member")(sort.type), loops.plain(over, values, False)
        if domain := plain.domain:
            then = rules.congruent(head(self.denote(domain)), [element], rules.member(domain, element.value))
            return loops.at_list(over, values, plain, self.denote(domain), lambda own: head(own, element.left), then)

        def of_plain(value: Any) -> Equation:
            term = self.denote(value)
            found = loops.fold_of(
                ANY,
                over,
                values,
                EQ(sort.type, term),
                lambda own: self.same(sort, rules.known(value), rules.known(own)),
            )
            return rules.chain(head(listed, term), library("member_eq")(sort.type, listed, term), found)

        return rules.lifted(PROP, head(listed), [element], of_plain)

    def _best(self, own: Phrase, values: Values) -> Equation:
        (over, guard, measure), x, rules, loops = own.parts, own.data, self.rules, self.loops
        plain, terms = loops.plain(over, values, False), loops.terms(own, values)
        if not (domain := plain.domain) or measure.sort.makers:
            y, least = Local("", x.sort), Local("", measure.sort)
            is_better = formula("<" if own.operator == "argmin" else ">", measure, local(least))
            others = phrases.rounds(
                [(y, over)],
                phrases.TRUE,
                phrases.let(x, local(y), formula("implies", guard, phrases.negation(is_better))),
            )
            is_best = formula("and", guard, phrases.let(least, measure, formula("all", others)))
            return self(Phrase("first", own.sort, over, is_best, data=x), values)

        def least_at(variable: Node) -> Equation:
            test, value = (self(part, {**values, x: variable}) for part in (guard, measure))
            return rules.least(
                domain, variable, test, value if own.operator == "argmin" else rules.of("*", value, name=-1)
            )

        listed, functions = self.denote(domain), [self.meaning.function(x, part, terms) for part in (guard, measure)]
        head, then = loops.mean(own, values).parts[:-3], loops.inside(least_at)

        def build(its: Expr) -> Expr:
            return head[0](*head[1:], its, *functions)

        then = (
            rules.chain(build(listed), library("argmax_eq")(listed, *functions), then)
            if own.operator == "argmax"
            else then
        )
        return loops.at_list(over, values, plain, listed, build, then)

    def _call(self, own: Function, *given: Any) -> Equation:
        """The arguments have no choices."""
        rules, known = self.rules, self.rules.known
        if own.table is not None and any(isinstance(term, Node) for term in _flat(given)):
            self.unknown_at[own] = None
            return self.unknown(own, given)
        if not own.wrapper and not own.is_graph:
            return self._directed(own, given)
        ways = [self._directed(own, ends) for ends in (given, given[::-1])]
        if own.wrapper == "undirected":
            return rules.of("or", *ways)
        differ = rules.of("not", self.same(own.arguments[0], known(given[0]), known(given[1])))
        if not own.is_graph:
            return rules.of("and", differ, rules.of("or", *ways))
        lemma = library("graph_eq")(own.arguments[0].type, own.head, own.is_graph, *map(self.denote, given))
        return rules.chain(own.head(*map(self.denote, given)), lemma, rules.of("and", differ, *ways))

    def _directed(self, own: Function, given: Sequence[Any]) -> Equation:
        if own.table is not None:
            value = own.table.get(tuple(given), default_of(own.result))
            return self._truth(value) if own.result is phrases.PROP else self.rules.known(value)
        for arm in own.arms or ():
            pairs = list(zip(arm.patterns, given))
            if all(not maker or maker.name == value.constructor for (maker, _), value in pairs):
                named = (zip(names, value.arguments if maker else [value]) for (maker, names), value in pairs)
                return self(arm.body, dict(pair for listed in named for pair in listed))
        return self.unknown(own, given)

    def unknown(self, own: Function, given: Sequence[Any]) -> Equation:
        name, terms = (
            " ".join([own.symbol, *(part.constructor for part in given if isinstance(part, Made))]),
            _flat(given),
        )
        if not (sort := own.result).makers:
            return self.rules.known(node("holds" if sort is phrases.PROP else "apply", name, *terms))
        # The element is its constructor at its arguments.
        element = own.head(*map(self.denote, given))
        options = [
            Made(maker.name, tuple(node("apply", f"{name}: {maker.name}.{x.name}", *terms) for x in maker.parameters))
            for maker in sort.makers
        ]
        value: Any = options[-1]
        whole, proof = self.denote(value), REFL(sort.type, self.denote(value))
        for i in reversed(range(len(options) - 1)):
            start = sort.type, sort.helper("Tag")(element), natural(i), self.denote(options[i]), whole
            whole, proof = library("byTag")(*start), library("byTag_eq")(*start, self.denote(value), proof)
            value = Choice(node("holds", f"{name} is {i}", *terms), options[i], value)
        return self.rules.chain(element, sort.helper("Cases")(element), Equation(whole, value, proof))


def _flat(values: Sequence[Any]) -> list[Any]:
    return [term for own in values for term in (own.arguments if isinstance(own, Made) else [own])]
