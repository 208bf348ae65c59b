"""Formulas in conjunctive normal form, and the blocks that linear constraints are built from.

Certificates refer to the order of variables and clauses, so a change here needs new encoding names.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import accumulate, product

from reductions.errors import InputError, TooLargeError
from reductions.values import as_integer, as_list, fingerprint

Terms = Sequence[tuple[int, int]]
"""Pairs of a coefficient and a literal."""

MAX_CLAUSES = 5_000_000
_MOST_DIAGRAM_NODES = 20_000


class Cnf:
    """Clauses of non-zero integers, as in DIMACS.

    >>> Cnf([[1, -2], [2]]).satisfied_by([1, 2])
    True
    """

    def __init__(self, clauses: Iterable[Iterable[int]] = (), variables: int = 0) -> None:
        self.clauses = [
            tuple(as_integer(x, f"clauses[{i}]") for x in as_list(clause, f"clauses[{i}]"))
            for i, clause in enumerate(as_list(clauses, "clauses"))
        ]
        if any(0 in clause for clause in self.clauses):
            raise InputError("clauses: 0 is not a literal")
        self.variables = max([as_integer(variables, "variables"), *(abs(x) for c in self.clauses for x in c)])

    def variable(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        if len(self.clauses) >= MAX_CLAUSES:
            raise TooLargeError(f"the CNF would have more than {MAX_CLAUSES:,} clauses")
        self.clauses.append(literals)

    def satisfied_by(self, literals: Iterable[int]) -> bool:
        true = set(literals)
        return not any(-x in true for x in true) and not any(map(true.isdisjoint, self.clauses))

    def fingerprint(self) -> str:
        return fingerprint("cnf", self.variables, self.clauses)

    def __repr__(self) -> str:
        return f"Cnf({[list(clause) for clause in self.clauses]}, variables={self.variables})"


def at_least(cnf: Cnf, terms: Terms, bound: int, unless: Sequence[int] = ()) -> None:
    """Require the true literals to weigh at least `bound`, or one of the literals `unless` to be true."""
    bound -= sum(c for c, _ in terms if c < 0)
    positive = sorted(((c, x) if c > 0 else (-c, -x) for c, x in terms if c), key=lambda term: -term[0])
    if bound > sum(c for c, _ in positive):
        cnf.add(*unless)
    elif bound > 0 and not by_diagram(cnf, positive, bound, unless):
        by_adders(cnf, positive, bound, unless)


def by_diagram(cnf: Cnf, terms: Terms, bound: int, unless: Sequence[int] = ()) -> bool:
    """Node (i, need) implies that the terms from i on weigh at least `need`. Adds nothing if too large."""
    left = list(accumulate((c for c, _ in reversed(terms)), initial=0))[::-1]
    layers, size = [[bound]], 0
    for i, (c, _) in enumerate(terms):
        layers.append(sorted({n for need in layers[-1] for n in (need, need - c) if 0 < n <= left[i + 1]}))
        if (size := size + len(layers[-1])) > _MOST_DIAGRAM_NODES:
            return False
    nodes = [{need: cnf.variable() for need in layer} for layer in layers]
    cnf.add(nodes[0][bound], *unless)
    for (c, x), here, after in zip(terms, nodes, nodes[1:]):
        for need, node in here.items():
            cnf.add(-node, x, *([after[need]] if need in after else []))
            if need > c:
                cnf.add(-node, after[need - c])
    return True


def by_adders(cnf: Cnf, terms: Terms, bound: int, unless: Sequence[int] = ()) -> None:
    """Add the terms in binary, and compare the digits with those of the bound."""
    columns: dict[int, deque[int]] = defaultdict(deque)
    for c, x in terms:
        for place in range(c.bit_length()):
            if c >> place & 1:
                columns[place].append(x)
    digits: list[list[int]] = []  # a literal, or nothing for a digit that is always 0
    while columns or len(digits) < bound.bit_length():
        column = columns.pop(len(digits), deque())
        while len(column) > 1:
            inputs = [column.popleft() for _ in range(min(3, len(column)))]
            low, carry = cnf.variable(), cnf.variable()
            for values in product((0, 1), repeat=len(inputs)):
                otherwise = [-x if value else x for x, value in zip(inputs, values)]
                cnf.add(*otherwise, low if sum(values) % 2 else -low)
                cnf.add(*otherwise, carry if sum(values) > 1 else -carry)
            column.append(low)
            columns[len(digits) + 1].append(carry)
        digits.append(list(column))
    for place, digit in enumerate(digits):
        if bound >> place & 1:
            higher = [x for p in range(place + 1, len(digits)) if not bound >> p & 1 for x in digits[p]]
            cnf.add(*digit, *higher, *unless)
