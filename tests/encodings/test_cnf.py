import random
from itertools import product

import pytest
from pysat.solvers import Glucose4

from certify import Cnf
from certify_encodings.cnf import at_least, by_adders, by_diagram
from certify_encodings.linear import LinearSystem, Row
from certify_encodings.system_cnf import SystemCnf


def models(cnf, inputs):
    with Glucose4(bootstrap_with=cnf.clauses) as solver:
        choices = product((0, 1), repeat=inputs)
        return {bits for bits in choices if solver.solve([v if bit else -v for v, bit in enumerate(bits, 1)])}


@pytest.mark.parametrize("block", [at_least, by_diagram, by_adders])
@pytest.mark.parametrize("seed", range(25))
def test_each_block_has_exactly_the_right_models(block, seed):
    chance = random.Random(seed)
    span = (-9 if block is at_least else 1, chance.choice([1, 9, 10**12]))
    terms = [(chance.randint(*span), chance.choice((v, -v))) for v in range(1, 6)]
    sums = {bits: sum(c for c, x in terms if bits[abs(x) - 1] == (x > 0)) for bits in product((0, 1), repeat=6)}
    bounds = {total + step for total in chance.sample(list(sums.values()), 4) for step in (0, 1)}
    for bound in (b for b in bounds if block is at_least or 0 < b <= max(sums.values())):
        block(cnf := Cnf(variables=6), terms, bound, [6])
        assert models(cnf, 6) == {bits for bits, total in sums.items() if total >= bound or bits[5]}


def test_a_large_constraint_falls_back_to_adders():
    weights = [random.Random(i).randrange(10**9) for i in range(40)]
    terms = list(zip(weights, range(1, 41)))
    assert not by_diagram(Cnf(variables=40), terms, sum(weights[:20]))
    at_least(cnf := Cnf(variables=40), terms, sum(weights[:20]))
    with Glucose4(bootstrap_with=cnf.clauses) as solver:
        assert [solver.solve([v if v <= n else -v for v in range(1, 41)]) for n in (19, 20)] == [False, True]


@pytest.mark.parametrize("seed", range(40))
def test_a_system_and_its_cnf_have_the_same_points(seed):
    chance = random.Random(seed)
    rows = [
        Row(range(3), chance.choices(range(-2, 4), k=3), chance.randint(-2, 3), is_equation)
        for is_equation in (seed % 2 == 0, False)
    ]
    system = LinearSystem(["a", "b", "c"], chance.choices(range(6), k=3), chance.choices(range(-2, 5), k=3), rows, 3)
    encoded = SystemCnf(system, limit := chance.randint(0, 15))
    found = models(encoded.cnf, sum(map(len, encoded.digits)))
    expected = [list(p) for p in product(range(6), repeat=3) if system.admits(p) and system.value(p) <= limit]
    assert sorted(encoded.point(v for v, bit in enumerate(bits, 1) if bit) for bits in found) == expected


def test_the_numbering_of_both_blocks_is_that_of_format_1():
    fingerprints = []
    for block in (by_diagram, by_adders):
        block(cnf := Cnf(variables=5), [(9, 1), (7, -2), (6, 3), (3, 4), (1, 5)], 13)
        fingerprints.append(cnf.fingerprint()[:16])
    assert fingerprints == ["a80bfda7df31f2b2", "f91d04eebcc2c9e4"]
