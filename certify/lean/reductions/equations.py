"""The prover's simplifications, each with a proof that it keeps the meaning."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from certify.lean.package import NoTheorem
from certify.lean.reductions.denotation import BRANCH, Denotation, is_formula, raw
from certify.lean.reductions.ground import Ground
from certify.lean.reductions.kernel import INT, PROP, REFL, TRANS, Expr, core, fun, function, library
from certify_encodings.first_order import logic
from certify_encodings.first_order.logic import FALSE, TRUE, Node, Term, ite, less, node, scaled, total
from certify_encodings.first_order.values import Choice

_RESULTS: dict[str, Callable[..., Term]] = {
    "or": logic.either,
    "implies": logic.implies,
    "<": less,
    "if": ite,
    "-": lambda a, b: total([a, scaled(-1, b)]),
    "lesser": lambda a, b: ite(less(b, a), b, a),
    "greater": lambda a, b: ite(less(a, b), b, a),
}
_DECIDED = {"=": "equal_decided", "<=": "atMost_decided", "<": "less_decided"}


class Equation(NamedTuple):
    """`left` is the meaning of `value`. Without a proof, the kernel sees that by itself."""

    left: Expr
    value: Any
    proof: Expr | None = None


class Fact(NamedTuple):
    formula: Node
    proof: Expr


class Equations:
    def __init__(self, denote: Denotation, ground: Ground) -> None:
        self.denote, self.ground = denote, ground
        self._steps: dict[tuple[Term, Term], Expr | None] = {}

    def known(self, value: Any) -> Equation:
        return Equation(self.denote(value), value)

    def proof_of(self, own: Equation) -> Expr:
        return own.proof or REFL(self.denote.type_of(own.value), self.denote(own.value))

    def fun(self, variable: Any, body: Expr) -> Expr:
        return fun([self.denote(variable)], body)  # type: ignore[list-item]

    def chain(self, left: Expr, proof: Expr | None, then: Equation) -> Equation:
        """The proof is that `left` is the left side of `then`."""
        if proof and then.proof:
            proof = TRANS(self.denote.type_of(then.value), left, then.left, self.denote(then.value), proof, then.proof)
        return Equation(left, then.value, proof or then.proof)

    def congruent(self, build: Callable[..., Expr], parts: Sequence[Equation], then: Equation) -> Equation:
        """`then` is about what is built of the values of the parts."""
        denote, proof = self.denote, then.proof
        arguments = [denote(own.value) for own in parts]
        for i, own in enumerate(parts):
            if own.proof:
                of_part, of_whole = denote.type_of(own.value), denote.type_of(then.value)
                motive = function(of_part, partial(_with_argument, build, arguments, i))
                sides = own.left, arguments[i], denote(then.value)
                proof = library("rewrite")(of_part, of_whole, motive, *sides, own.proof, proof or self.proof_of(then))
                arguments[i] = own.left
        return Equation(build(*arguments), then.value, proof) if proof else self.known(then.value)

    def valid(self, goal: Node, facts: Sequence[Fact] = (), focus: Term | None = None) -> Expr:
        """It follows from the facts by logic and linear arithmetic."""
        for own in reversed(facts):
            goal = raw("implies", own.formula, goal)
        if (proof := self.ground.proof(goal, self.denote, focus)) is None:
            raise NoTheorem("a step of the proof cannot be carried over to Lean")
        return proof(*(own.proof for own in facts))

    def step(self, old: Any, new: Term) -> Equation:
        if (old, new) not in self._steps:
            self._steps[old, new] = self._step(old, new)
        return Equation(self.denote(old), new, self._steps[old, new])

    def _step(self, old: Any, new: Term) -> Expr | None:
        if old == new:
            return None
        if isinstance(old, Node) and old.arguments and all(isinstance(own, int) for own in old.arguments):
            if old.operator in _DECIDED:
                return library(_DECIDED[old.operator])(*map(self.denote, old.arguments))
            if old.operator in ("+", "-", "*", "div", "mod") and isinstance(new, int):
                return None
        if not is_formula(old):
            return self.valid(raw("=", old, new), (), old)
        return core("propext")(self.denote(old), self.denote(new), self.valid(raw("iff", old, new), (), old))

    def to(self, own: Equation, value: Term) -> Equation:
        """The same, for an equivalent value."""
        return self.chain(own.left, own.proof, self.step(own.value, value))

    def of(self, operator: str, *parts: Equation, name: Any = None, result: Term | None = None) -> Equation:
        """The operator on the parts, simplified as the prover does it, or else to `result`."""
        values = [own.value for own in parts]
        old = node(operator, name, *values)
        if result is None and operator == "mod":
            result = total([values[0], scaled(-name, logic.quotient(values[0], name))])
        elif result is None:
            result = _RESULTS[operator](*values) if operator in _RESULTS else logic.rebuilt(old, values)
        return self.congruent(lambda *own: self.denote.applied(operator, name, own), parts, self.step(old, result))

    def choice(
        self, of_type: Expr, condition: Equation, lefts: Sequence[Expr], *ways: Callable[[], Equation]
    ) -> Equation:
        """`if`, with the branches `lefts`. Only those of the ways are followed that the condition allows."""
        if condition.value in (TRUE, FALSE):
            lemma = library("branch_true" if condition.value is TRUE else "branch_false")
            whole = BRANCH(of_type, self.denote(condition.value), *lefts)
            then = self.chain(whole, lemma(of_type, *lefts), ways[condition.value is FALSE]())
            return self.congruent(lambda own: BRANCH(of_type, own, *lefts), [condition], then)
        parts = [condition, *(way() for way in ways)]
        if of_type in (INT, PROP):
            return self.of("ite" if of_type is INT else "if", *parts)
        return self.congruent(BRANCH(of_type), parts, self.known(Choice(*(own.value for own in parts))))

    def lifted(
        self, of_type: Expr, build: Callable[..., Expr], parts: Sequence[Equation], plain: Callable[..., Equation]
    ) -> Equation:
        """With the choices of the arguments outside. `plain` is for values that have none."""

        def split(values: list[Any]) -> Equation:
            denote = self.denote
            for i, value in enumerate(values):
                if isinstance(value, Choice) or logic.is_a(value, "ite"):
                    condition, *branches = value if isinstance(value, Choice) else value.arguments
                    arguments, of_part = [denote(own) for own in values], denote.type_of(value)
                    motive = function(of_part, partial(_with_argument, build, arguments, i))
                    ways = [partial(split, [*values[:i], own, *values[i + 1 :]]) for own in branches]
                    then = self.choice(of_type, self.known(condition), [motive(denote(own)) for own in branches], *ways)
                    lemma = library("apply_branch")(of_part, of_type, motive, denote(condition), *map(denote, branches))
                    return self.chain(build(*arguments), lemma, then)
            return plain(*values)

        return self.congruent(build, parts, split([own.value for own in parts]))

    def fact(self, own: Equation, proof: Expr) -> Fact:
        """From a proof of the left side."""
        return Fact(
            own.value, core("Eq.mp", 0)(own.left, self.denote(own.value), own.proof, proof) if own.proof else proof
        )

    def left_side(self, own: Equation, proof: Expr) -> Expr:
        """Its proof, from one of the value."""
        return core("Eq.mpr", 0)(own.left, self.denote(own.value), own.proof, proof) if own.proof else proof


def _with_argument(build: Callable[..., Expr], arguments: Sequence[Expr], i: int, argument: Expr) -> Expr:
    return build(*arguments[:i], argument, *arguments[i + 1 :])
