"""A problem with its names bound to things of Lean, and the clauses that make an instance and a solution."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from certify.lean.reductions import kernel
from certify.lean.reductions.failures import holds
from certify.lean.reductions.kernel import Expr, Variable, forall
from certify.lean.reductions.phrases import (
    INT,
    PROP,
    TRUE,
    Collection,
    Function,
    Local,
    Phrase,
    Sort,
    formula,
    listing,
    local,
    negation,
    number,
    rounds,
)
from certify.lean.reductions.wording import Wording
from certify.lean.sources import declarations
from certify.lean.text import Names
from reductions.definitions import expressions, signatures
from reductions.definitions.expressions import OWN
from reductions.definitions.problems import Problem, Statement, abbreviations_from, symbols
from reductions.definitions.signatures import BOOL, SET, Signature, Type

BITS = Phrase("tuple", INT, number(0), number(1))
_TAKEN = ("I", "J", "Source", "Target", "Image", "Define", "Position", "Claim", "Proof", "image", "given", "default")
_PATTERNS = ("rfl", "isTrue", "isFalse")  # as the name in a pattern, these would not match everything


class Clause(NamedTuple):
    """`place` is where the file has it. With `is_typing`, it says that the values of a function are in their set."""

    place: str
    phrase: Phrase
    is_typing: bool = False


class Spelling:
    """The identifiers of the user's names. Those of `members` stand only after a dot."""

    def __init__(self) -> None:
        self.variables, self.members = Names([*_TAKEN, *_PATTERNS, *declarations("Reductions")]), Names(["Image"])


def function_of(name: str, own: Type, sorts: Mapping[str, Sort], text: str, head: Expr) -> Function:
    result = PROP if own.result == BOOL else sorts.get(own.result, INT)
    return Function(name, text, [sorts.get(word, INT) for word in own.arguments], result, head)


def members_of(
    signature: Signature, sorts: Mapping[str, Sort], spelling: Spelling, owner: str, head: Callable[[str], Expr]
) -> dict[str, Any]:
    """The sets and functions of an instance, as the fields of `owner`."""
    found: dict[str, Any] = {}
    for name, own in signature.items():
        field = spelling.members(name)
        if own.result == SET:
            found[name] = Collection(name, f"{owner}.{field}", sorts[name], head(field))
        else:
            found[name] = function_of(name, own, sorts, f"{owner}.{field}", head(field))
    return found


def names_of(document: Mapping[str, Any], known: Mapping[str, Any], makers: Mapping[str, Type]) -> expressions.Names:
    return expressions.Names(known, makers, abbreviations_from(document.get("define"), []))


class Side:
    """`title` begins the places of its clauses. With `is_generic`, nothing may depend on the types of its elements."""

    def __init__(self, problem: Problem, members: Mapping[str, Any], title: str, is_generic: bool) -> None:
        self.problem, self.members, self.title, self.is_generic = problem, members, title, is_generic
        self.sorts = {name: own.sort for name, own in members.items() if isinstance(own, Collection)}
        self._symbols = {(OWN, name): own for name, own in members.items()}
        names = names_of(problem.document(), symbols(OWN, {**problem.instance, **problem.solution}), {})
        self._words = Wording(self._symbols, {}, names, is_generic)

    def unknowns(self, spelling: Spelling, prefix: str) -> dict[str, Function]:
        """A variable for each function of a solution. `prefix` begins the prover's names for them."""
        found = {}
        for name, own in self.problem.solution.items():
            found[name] = new = function_of(
                prefix + name, own, self.sorts, spelling.variables(name, "solution"), kernel.INT
            )
            new.head = Variable(forall([Variable(sort.type) for sort in new.arguments], new.result.type))
            new.is_solution = True
        return found

    def domains(self, own: Type) -> list[tuple[Local, Phrase]]:
        """A variable for each argument, with the list that it runs over."""
        lists = [BITS if word == BOOL else listing(self.members[word]) for word in own.arguments]
        return [(Local(name, over.sort), over) for name, over in zip("xyzuvwst", lists)]

    def _typing(
        self, signature: Signature, functions: Mapping[str, Any], place: str, is_image: bool
    ) -> Iterator[Clause]:
        for name, own in signature.items():
            function, binders = functions[name], self.domains(own)
            if own.is_graph and is_image:
                loop = formula("call", *[local(binders[0][0])] * 2, data=function)
                yield Clause(f"{place}.{name}", formula("symmetric", data=function))
                yield Clause(f"{place}.{name}", formula("all", rounds(binders[:1], TRUE, negation(loop))))
            elif own.is_graph:
                yield Clause(f"{place}.{name}", formula("graph", data=function))
            elif own.result not in (SET, BOOL, signatures.INT):
                value = Phrase("call", function.result, *(local(x) for x, _ in binders), data=function)
                is_member = formula("member", value, listing(self.members[own.result]))
                yield Clause(
                    f"{place}.{name}", formula("all", rounds(binders, TRUE, is_member)) if binders else is_member, True
                )

    def instance_clauses(self, unordered: Sequence[str] = ()) -> list[Clause]:
        """Of the sets that are `unordered`, it is only said that they have no repetition."""
        sets = [
            Clause(name, formula("nodup" if name in unordered else "sorted", data=self.members[name]))
            for name in self.sorts
        ]
        typing = self._typing(
            self.problem.instance, self.members, "image" if self.is_generic else "source", self.is_generic
        )
        return [*sets, *typing, *clauses_of(self._words, self.problem.promises, f"{self.title}.")]

    def solution_clauses(self, functions: Mapping[str, Function], direction: str = "") -> list[Clause]:
        known = self._symbols | {(OWN, name): own for name, own in functions.items()}
        words = self._words.with_symbols(known)
        conditions = clauses_of(words, self.problem.conditions, f"{direction}: {self.title}.")
        return [*self._typing(self.problem.solution, functions, direction, False), *conditions]


def clauses_of(words: Wording, said: Sequence[Statement], prefix: str = "") -> list[Clause]:
    return [Clause(prefix + own.place, holds(words, own.expression, {})) for own in said]
