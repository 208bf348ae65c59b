"""What the prover's names for sets, functions and the parts of constructed values mean in Lean."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from certify.lean.reductions.kernel import EQ, INT, NAT, Expr, library, natural
from certify.lean.reductions.phrases import Maker, Sort

# The function, the constructors of its arguments, and a question about a constructed value.
_NAME = re.compile(r"^((?:forward: |backward: )?\w+)((?: \w+)*?)(?: is (\d+)|: (\w+)\.(\w+))?$")


class Symbols:
    """`known` has each set and unknown function under the prover's name."""

    def __init__(self, known: Mapping[str, Any], makers: Mapping[str, Maker]) -> None:
        self.known, self.makers = dict(known), makers

    def __call__(self, operator: str, name: str, terms: Sequence[Expr]) -> Expr:
        if operator == "set":
            found: Expr = self.known[name].head
            return found
        if name.startswith("in "):
            return library("Member")(INT, self.known[name[3:]].head, *terms)
        ((symbol, constructors, tag, constructor, parameter),) = _NAME.findall(name)
        own, makers, rest = self.known[symbol], (self.makers[word] for word in constructors.split()), iter(terms)
        arguments = []
        for sort in own.arguments:
            maker = next(makers) if sort.makers else None
            arguments.append(maker.head(*(next(rest) for _ in maker.parameters)) if maker else next(rest))
        found = own.head(*arguments)
        if constructor:
            index = [x.name for x in self.makers[constructor].parameters].index(parameter)
            return library("argument")(own.result.helper("Arguments")(found), natural(index))
        return EQ(NAT, own.result.helper("Tag")(found), natural(int(tag))) if tag else found


def helpers_of(sort: Sort) -> Iterator[str]:
    """An element of a constructed set is given by the number of its constructor and by its arguments."""
    tags, arguments, cases, name = [], [], [], sort.name
    for i, own in enumerate(sort.makers):
        names = [f"x{j}" for j in range(len(own.parameters))]
        tags.append(f"\n  | .{own.text}{' _' * len(names)} => {i}")
        arguments.append(f"\n  | {' '.join([f'.{own.text}', *names])} => [{', '.join(names)}]")
        made = f".{own.text}" + "".join(
            f" (Certify.Reductions.argument (Arguments.{name} e) {j})" for j in range(len(names))
        )
        cases.append(made if own is sort.makers[-1] else f"Certify.Reductions.byTag (Tag.{name} e) {i} ({made}) <|")
    yield f"def Tag.{name} : {sort.text} → Nat{''.join(tags)}"
    yield f"def Arguments.{name} : {sort.text} → List Int{''.join(arguments)}"
    yield f"theorem Cases.{name} (e : {sort.text}) : e = (\n    " + "\n    ".join(cases) + ") := by\n  cases e <;> rfl"
