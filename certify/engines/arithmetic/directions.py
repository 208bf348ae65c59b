"""The integer forms to branch on. Branching on single unknowns need not end, as they may be unbounded.

The inequalities whose left sides are bounded span a space. Take a basis of its integer forms without real unknowns.
Each is bounded, so branching on them ends; and where all are whole there is an integer point, since the polyhedron is
as wide as one likes in every other direction.
"""

from collections.abc import Sequence
from fractions import Fraction

from certify.engines.arithmetic.simplex import eliminated, solve_relaxation
from certify.engines.budget import Budget
from certify_encodings.arithmetic import Inequality

IntegerForm = dict[int, int]


def bounded_forms(inequalities: Sequence[Inequality], is_integer: list[bool], budget: Budget) -> list[IntegerForm]:
    """The forms of the narrowest slabs come first, equations before all."""
    bounds = {own.terms: own.bound for own in inequalities}

    def width(own: Inequality) -> tuple[bool, Fraction]:
        opposite = bounds.get(tuple((unknown, -c) for unknown, c in own.terms))
        return opposite is None, -own.bound - (opposite or 0)

    bounded = sorted(_bounded(inequalities, budget), key=width)
    return _lattice_basis(_without_reals(bounded, is_integer, budget), budget)


def _without_reals(inequalities: list[Inequality], is_integer: list[bool], budget: Budget) -> list[IntegerForm]:
    """Gaussian elimination: a row with a real unknown is used up to clear it from the later ones."""
    rows, forms = [dict(own.terms) for own in reversed(inequalities)], []
    while rows:
        budget.require_time()
        row = rows.pop()
        if (real := next((unknown for unknown in row if not is_integer[unknown]), None)) is None:
            forms.append(row)
        else:
            rows = [eliminated(real, later, row) for later in rows]
    return forms


def _bounded(inequalities: Sequence[Inequality], budget: Budget) -> list[Inequality]:
    """Those whose left side no ray can raise. Ask that all rise; those in a contradiction cannot."""
    bounded: set[int] = set()
    while True:
        cone = [Inequality(own.terms, Fraction(i not in bounded)) for i, own in enumerate(inequalities)]
        if (multipliers := solve_relaxation(cone, budget).multipliers) is None:
            return [inequalities[i] for i in sorted(bounded)]
        bounded |= multipliers.keys()


def _lattice_basis(rows: list[IntegerForm], budget: Budget) -> list[IntegerForm]:
    """Change the unknowns by Euclid's algorithm, until each row brings in one new unknown at most."""
    forms = {unknown: {unknown: 1} for row in rows for unknown in row}  # each new unknown, in the old ones
    basis: list[int] = []
    for i, row in enumerate(rows):
        while len(fresh := sorted((j for j in row if row[j] and j not in basis), key=lambda j: abs(row[j]))) > 1:
            budget.require_time()
            least, other = fresh[:2]
            quotient = round(Fraction(row[other], row[least]))
            for later in rows[i:]:
                later[other] = later.get(other, 0) - quotient * later.get(least, 0)
            for unknown, coefficient in forms[other].items():
                forms[least][unknown] = forms[least].get(unknown, 0) + quotient * coefficient
        basis += fresh
    return [{unknown: c for unknown, c in forms[j].items() if c} for j in basis]
