"""Which formulas CaDiCaL solves in its stable mode alone."""

from itertools import combinations, product

import pytest

from certify import Cnf
from certify.search.engines.sat_options import options_for

TRIPLES = [(x, x + 1, x + 2) for x in range(1, 120, 3)]
XOR = [[a * x, b * y, -a * b * z] for x, y, z in TRIPLES for a, b in product((1, -1), repeat=2)]
AND = [clause for x, y, z in TRIPLES for clause in ([-z, x], [-z, y], [z, -x, -y])]
EXACTLY_ONE = [clause for own in TRIPLES for clause in (own, *([-x, -y] for x, y in combinations(own, 2)))]


@pytest.mark.parametrize(
    ("clauses", "is_stable"),
    [(EXACTLY_ONE, True), (EXACTLY_ONE + XOR[:40], False), ([*EXACTLY_ONE, [5000]], False), (AND, False)],
)
def test_circuits_and_large_formulas_keep_both_modes(clauses, is_stable):
    assert bool(options_for(Cnf(clauses))) == is_stable
