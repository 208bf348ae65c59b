"""The names and values that an expression about some variables may use."""

import re
from collections.abc import Mapping, Sequence

from certify.gadgets.expressions import Names
from certify_encodings.terms import Term
from reductions.problems.network import Label, Variable

_FIRST_SYMBOL = 10**50  # above any number that a file can hold


class Vocabulary:
    """Terms know variable i as "#i", which no parameter can be called. Null is 0, so it counts as false."""

    def __init__(self, variables: Mapping[str, Variable], group: str) -> None:
        self.variables = list(variables.values())
        self.keys = [f"#{i}" for i in range(len(variables))]
        self.terms = [Term(key) for key in self.keys]
        texts = dict.fromkeys(
            value for variable in self.variables for value in variable.values if isinstance(value, str)
        )
        self.symbols: dict[Label, int] = {text: _FIRST_SYMBOL + i for i, text in enumerate(texts)}
        if any(None in variable.values for variable in self.variables):
            self.symbols[None] = 0
        own = dict(zip(variables, self.terms))
        numbered = {letter + name: own[name] for name in own if re.fullmatch("[0-9]+", name) for letter in "xv"}
        self.names: Names = {group: self.terms, **numbered, **own}

    def number(self, value: Label) -> int:
        return value if isinstance(value, int) else self.symbols[value]

    def domains(self) -> dict[str, list[int]]:
        return {key: list(map(self.number, variable.values)) for key, variable in zip(self.keys, self.variables)}

    def values(self, positions: Sequence[int]) -> dict[str, int]:
        triples = zip(self.keys, self.variables, positions)
        return {key: self.number(variable.values[position]) for key, variable, position in triples}
