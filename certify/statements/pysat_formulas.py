"""A formula of PySAT as a `Cnf`. The library is not imported."""

import math
from itertools import combinations
from typing import Any

from certify_encodings.cnf import Cnf
from reductions.errors import InputError, TooLargeError
from reductions.values import as_integer

_MOST_SUBSETS = 50_000


def from_pysat(given: Any) -> Any:
    """A `CNF` or a `CNFPlus` becomes a `Cnf` with the same variables and models. Anything else stays as it is."""
    if not any((kind.__module__, kind.__name__) == ("pysat.formula", "CNF") for kind in type(given).__mro__):
        return given
    clauses, variables, subsets = list(given.clauses), given.nv, 0
    for i, (literals, most, *weights) in enumerate(getattr(given, "atmosts", ())):
        place = f"atmosts[{i}]"
        if weights:
            raise InputError(f"{place}: it has weights; encode it as clauses, with pysat.pb")
        too_many = max(0, as_integer(most, place) + 1)
        if (subsets := subsets + math.comb(len(literals), too_many)) > _MOST_SUBSETS:
            raise TooLargeError(f"{place}: it needs over {_MOST_SUBSETS:,} clauses; encode it with pysat.card")
        negated = [-as_integer(literal, place) for literal in literals]
        clauses += combinations(negated, too_many)
        variables = max([variables, *map(abs, negated)])
    return Cnf(clauses, variables)
