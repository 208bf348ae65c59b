"""A reduction with its names bound to things of Lean: the source's instance, its image, and the maps."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

from certify.lean.reductions.extremes import Branch
from certify.lean.reductions.failures import in_rounds, succeeds
from certify.lean.reductions.kernel import Expr, constant
from certify.lean.reductions.lines import arms_of, generated, matched
from certify.lean.reductions.phrases import (
    FALSE,
    INT,
    TRUE,
    Function,
    Local,
    Maker,
    Phrase,
    Sort,
    all_of,
    formula,
    implies,
    listing,
    negation,
    rounds,
)
from certify.lean.reductions.sides import Clause, Side, Spelling, clauses_of, members_of, names_of
from certify.lean.reductions.wording import Wording
from reductions.definitions import signatures
from reductions.definitions.expressions import IMAGE, OWN
from reductions.definitions.problems import Problem, symbols
from reductions.definitions.reduction import Constructor, Line, Reduction
from reductions.definitions.signatures import BOOL, Type, sets_of


def source_side(problem: Problem, spelling: Spelling, prefix: str, instance: Expr) -> Side:
    sorts = dict.fromkeys(sets_of(problem.instance), INT)
    members = members_of(
        problem.instance, sorts, spelling, "I", lambda field: constant(f"{prefix}Source.{field}")(instance)
    )
    return Side(problem, members, "source", False)


class Construction:
    """Of the source's `instance`. `prefix` is the namespace of the statement, and `following` the next reduction."""

    def __init__(
        self, reduction: Reduction, following: Reduction | None, spelling: Spelling, prefix: str, instance: Expr
    ) -> None:
        self.reduction, self.following, self.spelling, self.prefix, self.instance = (
            reduction,
            following,
            spelling,
            prefix,
            instance,
        )
        self.source = source_side(reduction.source, spelling, prefix, instance)
        self.makers: dict[str, Maker] = {}
        sorts = {name: self._sort_of(name, reduction.constructors.get(name, ())) for name in reduction.sorts}
        given = *(own.type for own in sorts.values()), constant(f"{prefix}image")(instance)
        image = members_of(
            reduction.target.instance,
            sorts,
            spelling,
            "(image I)",
            lambda field: constant(f"{prefix}Target.{field}")(*given),
        )
        self.target = Side(reduction.target, image, "target", True)
        known = {(OWN, name): own for name, own in self.source.members.items()} | {
            (IMAGE, name): own for name, own in image.items()
        }
        self.words = Wording(known, self.makers, names_of(reduction.document(), self._readable(), self._maker_types()))
        for name, sort in sorts.items():
            lists = [generated(self.words, own) for own in sort.makers] or [Phrase("tuple", INT)]
            made = reduce(lambda one, other: Phrase("append", one.sort, one, other), lists)
            image[name].elements = (
                made if name in reduction.constructors else listing(self.source.members[reduction.sorts[name]])
            )
        for name, lines in reduction.lines.items():
            _define(image[name], self.words, lines, reduction.target.instance[name], "undirected")

    def _sort_of(self, name: str, constructors: Sequence[Constructor]) -> Sort:
        if not constructors:
            return INT
        field = self.spelling.members(name)
        sort = Sort(f"Image.{field}", constant(f"{self.prefix}Image.{field}"), [], field, self.prefix)
        for own in constructors:
            text, parameters = self.spelling.members(own.name), [Local(x, INT) for x in own.parameters]
            self.makers[own.name] = Maker(
                own.name, text, sort, constant(f"{self.prefix}{sort.text}.{text}"), parameters, own.loops
            )
            sort.makers.append(self.makers[own.name])
        return sort

    def _readable(self) -> dict[str, Any]:
        said = self.reduction
        return symbols(OWN, said.source.instance) | symbols(IMAGE, said.target.instance, said.sorts, f"{IMAGE}.")

    def _maker_types(self) -> dict[str, Type]:
        return {
            own.name: Type(
                tuple(next(loop.sort for loop in own.loops if loop.variable == x) for x in own.parameters),
                f"{IMAGE}.{name}",
            )
            for name, listed in self.reduction.constructors.items()
            for own in listed
        }

    def assumptions(self) -> list[Clause]:
        return clauses_of(self.words, self.reduction.assumptions)

    def claims(self, defined: str | None = None) -> list[Clause]:
        """With the name of a set or function of the image, also that its evaluation does not fail."""
        found = clauses_of(self.words, self.reduction.claims)
        if self.following:
            names = names_of(self.following.document(), symbols(OWN, self.following.source.instance), {})
            words = Wording({(OWN, name): own for name, own in self.target.members.items()}, {}, names, True)
            found += clauses_of(words, self.following.assumptions, "the next reduction's ")
        return [*found, Clause(f"image.{defined}", self.succeeds(defined))] if defined else found

    def succeeds(self, name: str) -> Phrase:
        """That no generator or line for this name of the image fails."""
        if name in self.reduction.sorts:
            return all_of(
                *(in_rounds(self.words, own.loops, {}, lambda _: TRUE) for own in self.target.sorts[name].makers)
            )
        own, found = self.reduction.target.instance[name], []
        for branch in self._argument_tuples(self.target.domains(own), Branch((), (), (), ())):
            needed = self._lines_succeed(self.reduction.lines[name], branch.value, own.result)
            found += [formula("all", rounds(branch.binders, branch.guard, needed))] * (needed is not TRUE)
        return all_of(*found)

    def _argument_tuples(self, domains: Sequence[tuple[Local, Phrase]], outer: Branch) -> Iterator[Branch]:
        if not domains:
            yield outer
            return
        for item in self.words.items(domains[0][0].name, domains[0][1]):
            yield from self._argument_tuples(domains[1:], outer.then(item._replace(value=(*outer.value, item.value))))

    def _lines_succeed(self, lines: Sequence[Line], arguments: Sequence[Phrase], result: str) -> Phrase:
        found = TRUE if result in (BOOL, signatures.INT) else FALSE
        for line in reversed(lines):
            if match := matched(line, arguments):
                condition, scope = match
                settles = all_of(condition, self.words.truth(line.value, scope)) if result == BOOL else condition
                rest = TRUE if settles is TRUE else implies(negation(settles), found)
                found = all_of(implies(condition, succeeds(self.words, line.value, scope)), rest)
        return found

    def map(self, direction: str, given: Mapping[str, Function]) -> dict[str, Function]:
        """The solution that it makes of the given one. Each function takes that and the instance as parameters."""
        side, far = (OWN, self.target) if direction == "forward" else (IMAGE, self.source)
        words = self.words.with_symbols({(side, name): own for name, own in given.items()})
        found = far.unknowns(self.spelling, "")
        for i, (name, own) in enumerate(found.items()):
            own.symbol = f"{self.prefix}Proof.{direction}{i}"
            own.head = constant(own.symbol)(self.instance, *(function.head for function in given.values()))
            _define(own, words, self.reduction.maps[direction].lines[name], far.problem.solution[name], "graphOf")
        return found


def _define(own: Function, words: Wording, lines: Sequence[Line], of_type: Type, wrapper: str) -> None:
    own.arms = list(arms_of(words, lines, own.arguments, own.result, of_type.result not in (BOOL, signatures.INT)))
    own.wrapper = wrapper if of_type.is_graph else ""
