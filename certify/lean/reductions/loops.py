"""A fold over any lists, spread into the prover's branches: one for each generator and each item of a tuple."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, Protocol

from certify.lean.package import NoTheorem
from certify.lean.reductions import phrases
from certify.lean.reductions.binders import ANY, Binders, Fold
from certify.lean.reductions.denotation import INTEGERS, operation, raw
from certify.lean.reductions.equations import Equation
from certify.lean.reductions.kernel import INT, LIST, NIL, TRANS, Expr, function, library
from certify.lean.reductions.meaning import Meaning, guarded
from certify.lean.reductions.phrases import Local, Phrase, Sort, all_of, formula, local, number
from certify.lean.reductions.printing import default_of
from certify.lean.reductions.wording import MOST_UNROLLED
from certify_encodings.first_order.logic import FALSE, TRUE, Node, node, values_of

Values = Mapping[Local, Any]
Test = Callable[[Any], Equation]


class Translates(Protocol):
    def __call__(self, own: Phrase, values: Values, /) -> Equation: ...


class _Spread(NamedTuple):
    """The proof is that the guarded fold combines the branches: None for none, a term, or a list of two such trees."""

    branches: Any
    proof: Expr


class _List(NamedTuple):
    """A list in a form that a fold can follow. The proof is that the list as it was given equals this one."""

    phrase: Phrase
    values: Values
    proof: Expr | None = None
    domain: Node | None = None


_Round = Callable[[Node, Any], _Spread]
"""Under a guard, and at an element."""


class Loops:
    """With `is_finite`, every range with known ends is written out. `most` limits the rounds that are followed."""

    def __init__(self, rules: Binders, meaning: Meaning, translate: Translates, is_finite: bool, most: int) -> None:
        self.rules, self.meaning, self.translate, self.is_finite, self.left = rules, meaning, translate, is_finite, most
        self.denote, self._depth = rules.denote, 0

    def terms(self, own: Phrase, values: Values) -> dict[Local, Expr]:
        return {x: self.denote(values[x]) for x in own.free}

    def mean(self, own: Phrase, values: Values, fold: Fold | None = None) -> Expr:
        return self.meaning(own, self.terms(own, values), fold)

    def inside(self, body: Callable[[Node], Any]) -> Any:
        """At a variable that is not in use."""
        self._depth += 1
        found = body(self.denote.variable(self._depth - 1))
        self._depth -= 1
        return found

    def fold(self, fold: Fold, rounds: Phrase, values: Values) -> Equation:
        return self._gathered(fold, self.mean(rounds, values, fold), self._rounds(fold, TRUE, rounds, values))

    def fold_of(self, fold: Fold, over: Phrase, values: Values, body: Expr, test: Test) -> Equation:
        """`test` translates the function `body` at an element."""
        spread = self._through(fold, TRUE, over, values, body, lambda guard, own: self._leaf(fold, guard, test(own)))
        return self._gathered(fold, fold.over(over.sort.type, self.mean(over, values), body), spread)

    def _gathered(self, fold: Fold, left: Expr, spread: _Spread) -> Equation:
        def combined(tree: Any) -> Equation:
            if isinstance(tree, list):
                return self.rules.of(fold.operator, *map(combined, tree))
            return self.rules.known(fold.unit if tree is None else tree)

        proof = fold.lemma("unguarded")(left, self._tree(fold, spread.branches), spread.proof)
        return self.rules.chain(left, proof, combined(spread.branches))

    def _tree(self, fold: Fold, tree: Any) -> Expr:
        if isinstance(tree, list):
            return operation(fold.operator, None, [self._tree(fold, own) for own in tree])
        return self.denote(fold.unit if tree is None else tree)

    def _leaf(self, fold: Fold, guard: Node, body: Equation) -> _Spread:
        known = self.rules.known
        found = self.rules.of(fold.guard, known(guard), body, *[known(0)] * (fold.guard == "ite"))
        return _Spread(None if found.value == fold.unit else found.value, self.rules.proof_of(found))

    def _rounds(self, fold: Fold, guard: Node, own: Phrase, values: Values) -> _Spread:
        if own.operator == "loop":
            body, x = own.parts[1], own.data
            each = self.meaning.function(x, body, self.terms(own, values), fold)
            return self._through(
                fold,
                guard,
                own.parts[0],
                values,
                each,
                lambda inner, value: self._rounds(fold, inner, body, {**values, x: value}),
            )
        if own.operator == "when":
            rest = partial(self._rounds, fold, own=own.parts[1], values=values)
            return self._when(
                fold, guard, self.translate(own.parts[0], values), self.mean(own.parts[1], values, fold), rest
            )
        return self._leaf(fold, guard, self.translate(own, values))

    def _when(
        self, fold: Fold, guard: Node, condition: Equation, rest: Expr, go_on: Callable[[Node], _Spread]
    ) -> _Spread:
        both = self.rules.of("and", self.rules.known(guard), condition)
        inner = _Spread(None, fold.lemma("guard_false")(rest)) if both.value is FALSE else go_on(both.value)
        given = self.denote(guard), condition.left, self.denote(both.value), rest, self._tree(fold, inner.branches)
        return _Spread(inner.branches, fold.lemma("guard_guard")(*given, self.rules.proof_of(both), inner.proof))

    def _rewritten(self, fold: Fold, guard: Node, old: Expr, new: Expr, proof: Expr, then: _Spread) -> _Spread:
        given = self.denote(guard), old, new, self._tree(fold, then.branches), proof, then.proof
        return _Spread(then.branches, fold.lemma("guard_congr")(*given))

    def _at_part(
        self,
        fold: Fold,
        guard: Node,
        of_type: Expr,
        around: Expr,
        sides: tuple[Expr, Expr],
        proof: Expr | None,
        then: _Spread,
    ) -> _Spread:
        if not proof:
            return then
        motive = function(of_type, lambda own: guarded(fold, self.denote(guard), around(own)))
        given = *sides, self._tree(fold, then.branches), proof, then.proof
        return _Spread(then.branches, library("rewrite")(of_type, fold.type, motive, *given))

    def _through(self, fold: Fold, guard: Node, over: Phrase, values: Values, body: Expr, each: _Round) -> _Spread:
        if (left := self.left - 1) < 0:
            raise NoTheorem("its loops unfold to more steps than Lean's kernel can check in time")
        self.left, of_type, own = left, over.sort.type, self.plain(over, values)
        spread = (
            self._over_domain(fold, guard, own.domain, body, each)
            if own.domain
            else self._over_list(fold, guard, own.phrase, own.values, body, each)
        )
        if not own.proof:
            return spread
        sides = self.mean(over, values), self.denote(own.domain) if own.domain else self.mean(own.phrase, own.values)
        around = function(list_type := _list_type(over.sort), lambda listed: fold.over(of_type, listed, body))
        return self._at_part(fold, guard, list_type, around, sides, own.proof, spread)

    def _over_list(self, fold: Fold, guard: Node, over: Phrase, values: Values, body: Expr, each: _Round) -> _Spread:
        of_type, parts = over.sort.type, over.parts
        whole = fold.over(of_type, self.mean(over, values), body)

        def through(part: Phrase, inner: Node = guard, scope: Values = values) -> _Spread:
            return self._through(fold, inner, part, scope, body, each)

        if over.operator == "flatMap":
            x, outer = over.data, self.mean(parts[0], values)
            lists = self.meaning.function(x, parts[1], self.terms(over, values))
            inner = function(INT, lambda own: fold.over(of_type, lists(own), body))
            then = self._through(
                fold, guard, parts[0], values, inner, lambda its, own: through(parts[1], its, {**values, x: own})
            )
            new, proof = fold.over(INT, outer, inner), fold.lemma("over_flatMap")(of_type, outer, lists, body)
        elif over.operator == "only":
            condition, rest = (
                self.mean(parts[0], values),
                fold.over(of_type, listed := self.mean(parts[1], values), body),
            )
            then = self._when(fold, guard, self.translate(parts[0], values), rest, partial(through, parts[1]))
            new, proof = guarded(fold, condition, rest), fold.lemma("over_branch")(of_type, condition, listed, body)
        elif not parts:
            then = _Spread(None, fold.lemma("guard_unit")(self.denote(guard)))
            new, proof = self.denote(fold.unit), fold.lemma("over_nil")(of_type, body)
        elif len(parts) == 1:
            item = self.translate(parts[0], values)
            then = self._at_part(
                fold, guard, of_type, body, (item.left, self.denote(item.value)), item.proof, each(guard, item.value)
            )
            new, proof = body(item.left), fold.lemma("over_single")(of_type, item.left, body)
        else:
            lists_ = [self.mean(own, values) for own in _halves(over)]
            sides = [fold.over(of_type, own, body) for own in lists_]
            then = self._both(fold, guard, sides, *(through(own) for own in _halves(over)))
            new, proof = operation(fold.operator, None, sides), fold.lemma("over_append")(of_type, *lists_, body)
        return self._rewritten(fold, guard, whole, new, proof, then)

    def _both(self, fold: Fold, guard: Node, sides: list[Expr], one: _Spread, other: _Spread) -> _Spread:
        trees = [self._tree(fold, own.branches) for own in (one, other)]
        proof = fold.lemma("guard_op")(self.denote(guard), *sides, *trees, one.proof, other.proof)
        if one.branches is not None and other.branches is not None:
            return _Spread([one.branches, other.branches], proof)
        kept, tree, lemma = (other, trees[1], "unit_op") if one.branches is None else (one, trees[0], "op_unit")
        left = guarded(fold, self.denote(guard), operation(fold.operator, None, sides))
        return _Spread(
            kept.branches,
            TRANS(fold.type, left, operation(fold.operator, None, trees), tree, proof, fold.lemma(lemma)(tree)),
        )

    def _over_domain(self, fold: Fold, guard: Node, domain: Node, body: Expr, each: _Round) -> _Spread:
        rules, over = self.rules, self.denote(domain)
        x, inner = self.inside(lambda own: (own, each(guard, own)))

        def bound(tree: Any) -> _Spread:
            if not isinstance(tree, list):
                whole = rules.bound(fold, domain, x, fold.unit if tree is None else tree)
                return _Spread(None if tree is None else whole.value, rules.proof_of(whole))
            halves = [bound(own) for own in tree]
            given = (
                *(rules.fun(x, self._tree(fold, own)) for own in tree),
                *(self._tree(fold, own.branches) for own in halves),
            )
            return _Spread(
                [own.branches for own in halves], fold.lemma("over_op")(over, *given, *(own.proof for own in halves))
            )

        outer = bound(inner.branches)
        given = body, rules.fun(x, self._tree(fold, inner.branches)), self._tree(fold, outer.branches)
        return _Spread(
            outer.branches,
            fold.lemma("guard_over")(self.denote(guard), over, *given, rules.fun(x, inner.proof), outer.proof),
        )

    def plain(self, over: Phrase, values: Values, is_spread: bool = True) -> _List:
        """Without `is_spread`, a range with unknown ends stays a domain."""
        if over.operator == "set":
            if over.data.elements:
                return self.plain(over.data.elements, {})
            return _List(over, values, None, node("set", over.data.name))
        if over.operator == "map":
            each = self.meaning.function(over.data, over.parts[1], self.terms(over, values))
            lists = Phrase(
                "flatMap", over.sort, over.parts[0], Phrase("tuple", over.sort, over.parts[1]), data=over.data
            )
            return _List(lists, values, library("map_eq")(over.sort.type, self.mean(over.parts[0], values), each))
        if over.operator != "range":
            return _List(over, values)
        whole = self.rules.of("range", *(self.translate(own, values) for own in over.parts))
        (low, high), (lows, highs) = whole.value.arguments, map(values_of, whole.value.arguments)
        is_known = isinstance(low, int) and isinstance(high, int)
        if not (
            lows and highs and (is_spread or is_known) and (self.is_finite or max(highs) - min(lows) <= MOST_UNROLLED)
        ):
            return _List(over, values, whole.proof, whole.value)
        if max(highs) - min(lows) > self.left:
            raise NoTheorem("a range is too long for Lean's kernel")
        items = Phrase("tuple", phrases.INT, *map(number, range(min(lows), max(highs))))
        if is_known:
            return _List(items, {}, whole.proof)
        a, b, x = (Local("", phrases.INT) for _ in range(3))
        within = all_of(formula("<=", local(a), local(x)), formula("<", local(x), local(b)))
        each_one = Phrase("only", phrases.INT, within, Phrase("tuple", phrases.INT, local(x)))
        own = _List(Phrase("flatMap", phrases.INT, items, each_one, data=x), {a: low, b: high})
        bounds = self.rules.valid(raw("and", raw("<=", min(lows), low), raw("<=", high, max(highs))))
        proof = library("interval_eq")(*map(self.denote, (low, high, min(lows), max(highs))), bounds)
        sides = whole.left, self.denote(whole.value), self.mean(own.phrase, own.values)
        return own._replace(proof=TRANS(INTEGERS, *sides, self.rules.proof_of(whole), proof))

    def first(self, over: Phrase, values: Values, body: Expr, test: Test) -> Equation:
        """The first element at which the function `body` holds. `test` translates that at an element."""
        own, rules, of_type = self.plain(over, values, False), self.rules, over.sort.type
        head = library("firstOf")(of_type, self.meaning.inhabited(over.sort))
        if domain := own.domain:
            found: Equation = self.inside(lambda x: rules.least(domain, x, test(x), rules.known(x)))
            listed = self.denote(domain)
            found = rules.chain(head(listed, body), library("firstOf_eq")(listed, rules.sorted(domain), body), found)
        else:
            listed, found = self.mean(own.phrase, own.values), self._first_of_list(own.phrase, own.values, body, test)
        return self.at_list(over, values, own, listed, lambda its: head(its, body), found)

    def at_list(
        self, over: Phrase, values: Values, own: _List, listed: Expr, build: Callable[[Expr], Expr], then: Equation
    ) -> Equation:
        """`then` is about what is built of the plain form of the list."""
        if not own.proof:
            return then
        types, given = (_list_type(over.sort), self.denote.type_of(then.value)), self.mean(over, values)
        sides = given, listed, self.denote(then.value), own.proof, self.rules.proof_of(then)
        return Equation(build(given), then.value, library("rewrite")(*types, function(types[0], build), *sides))

    def _first_of_list(self, over: Phrase, values: Values, body: Expr, test: Test) -> Equation:
        rules, parts, of_type, inhabited = self.rules, over.parts, over.sort.type, self.meaning.inhabited(over.sort)
        head, default = library("firstOf")(of_type, inhabited), rules.known(default_of(over.sort))

        def first(part: Phrase, scope: Values = values) -> Equation:
            return self.first(part, scope, body, test)

        ways: list[Callable[[], Equation]]
        if not parts:
            return default
        if over.operator == "flatMap":
            x, outer = over.data, self.mean(parts[0], values)
            lists = self.meaning.function(x, parts[1], self.terms(over, values))
            has_one = function(INT, lambda own: ANY.over(of_type, lists(own), body))

            def tested(own: Any) -> Equation:
                return self.fold_of(ANY, parts[1], {**values, x: own}, body, test)

            def found() -> Equation:
                best = self.first(parts[0], values, has_one, tested)
                return rules.congruent(
                    lambda own: head(lists(own), body), [best], first(parts[1], {**values, x: best.value})
                )

            best = library("firstOf")(INT, self.meaning.inhabited(phrases.INT), outer, has_one)
            condition, lemma, given = self.fold_of(ANY, parts[0], values, has_one, tested), "flatMap", [outer, lists]
            lefts, ways = [head(lists(best), body), default.left], [found, lambda: default]
        elif over.operator == "only":
            condition, lemma, given = (
                self.translate(parts[0], values),
                "branch",
                [self.mean(own, values) for own in parts],
            )
            lefts, ways = [head(given[1], body), default.left], [partial(first, parts[1]), lambda: default]
        elif len(parts) == 1:
            item = self.translate(parts[0], values)
            condition, lemma, given = rules.congruent(body, [item], test(item.value)), "cons", [item.left, NIL(of_type)]
            lefts, ways = [item.left, default.left], [lambda: item, lambda: default]
        else:
            halves = _halves(over)
            condition, lemma, given = (
                self.fold_of(ANY, halves[0], values, body, test),
                "append",
                [self.mean(own, values) for own in halves],
            )
            lefts, ways = [head(own, body) for own in given], [partial(first, own) for own in halves]
        proof = library(f"firstOf_{lemma}")(of_type, inhabited, body, *given)
        return rules.chain(head(self.mean(over, values), body), proof, rules.choice(of_type, condition, lefts, *ways))


def _list_type(sort: Sort) -> Expr:
    return LIST(sort.type)


def _halves(over: Phrase) -> tuple[Phrase, ...]:
    if over.operator == "append":
        return over.parts
    middle = len(over.parts) // 2
    return Phrase("tuple", over.sort, *over.parts[:middle]), Phrase("tuple", over.sort, *over.parts[middle:])
