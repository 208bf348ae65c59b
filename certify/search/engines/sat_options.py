"""CaDiCaL's options, by the kind of formula.

A small formula without gates, such as a colouring or a random one, is refuted with about half the conflicts in the
stable mode alone; and shrinking its lemmas spoils arguments by counting. Parity needs the other mode, and any circuit
may compute one.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from certify_encodings.cnf import Cnf

_MOST_VARIABLES = 2_000
_FEWEST_CLAUSES, _MOST_CLAUSES = 100, 50_000  # with fewer, no option matters
_SHARE_OF_A_CIRCUIT = 0.1


def options_for(cnf: Cnf) -> dict[str, int]:
    clauses = cnf.clauses
    is_small = cnf.variables <= _MOST_VARIABLES and _FEWEST_CLAUSES <= len(clauses) <= _MOST_CLAUSES
    if is_small and _in_xor_gates(clauses) + _in_and_gates(clauses) < _SHARE_OF_A_CIRCUIT * len(clauses):
        return {"stabilizeonly": 1, "shrink": 0}
    return {}


def _in_xor_gates(clauses: Sequence[Sequence[int]]) -> int:
    """The number of clauses that, with others on the same variables, rule out half the values of those."""
    counts = Counter(frozenset(map(abs, clause)) for clause in clauses if len(clause) > 2)
    return sum(count for variables, count in counts.items() if 2 * count >= 2 ** len(variables))


def _in_and_gates(clauses: Sequence[Sequence[int]]) -> int:
    """A gate says that one of three literals is true, and that one of them rules out the two others."""
    pairs = {frozenset(clause) for clause in clauses if len(clause) == 2}
    triples = (clause for clause in clauses if len(clause) == 3)
    return 3 * sum(sum({-a, -b} in pairs for a, b in combinations(own, 2)) == 2 for own in triples)
