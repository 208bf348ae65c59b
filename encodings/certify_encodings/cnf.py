"""Formulas in conjunctive normal form, and the blocks that linear constraints are built from.

Certificates refer to the order of variables and clauses, so a change here needs new encoding names.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import chain, product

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
        self.clauses = [_clause(clause, f"clauses[{i}]") for i, clause in enumerate(as_list(clauses, "clauses"))]
        used = map(abs, chain.from_iterable(self.clauses))
        self.variables = max([as_integer(variables, "variables"), *used])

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


def _clause(literals: object, place: str) -> tuple[int, ...]:
    clause = tuple(as_integer(literal, place) for literal in as_list(literals, place))
    if 0 in clause:
        raise InputError(f"{place}: 0 is not a literal")
    return clause


def at_least(cnf: Cnf, terms: Terms, bound: int, unless: Sequence[int] = ()) -> None:
    """Require the true literals to weigh at least `bound`, or one of the literals `unless` to be true."""
    positive, bound = with_positive_weights(terms, bound)
    positive.sort(key=lambda term: -term[0])
    if bound > sum(weight for weight, _ in positive):
        cnf.add(*unless)
    elif bound > 0 and not by_diagram(cnf, positive, bound, unless):
        by_adders(cnf, positive, bound, unless)


def with_positive_weights(terms: Terms, bound: int) -> tuple[list[tuple[int, int]], int]:
    """The same inequality, since w * x is w + (-w) * (not x)."""
    positive = []
    for weight, literal in terms:
        if weight > 0:
            positive.append((weight, literal))
        elif weight < 0:
            positive.append((-weight, -literal))
            bound -= weight
    return positive, bound


def by_diagram(cnf: Cnf, terms: Terms, bound: int, unless: Sequence[int] = ()) -> bool:
    """Node (i, need) implies that the terms from i on weigh at least `need`. Adds nothing if too large."""
    layers = _needs_by_layer(terms, bound)
    if layers is None:
        return False
    nodes = [{need: cnf.variable() for need in layer} for layer in layers]
    cnf.add(nodes[0][bound], *unless)
    for (weight, literal), here, after in zip(terms, nodes, nodes[1:]):
        for need, node in here.items():
            if need in after:
                cnf.add(-node, literal, after[need])
            else:  # the later terms are too light
                cnf.add(-node, literal)
            if need > weight:
                cnf.add(-node, after[need - weight])
    return True


def _needs_by_layer(terms: Terms, bound: int) -> list[list[int]] | None:
    """Before each term and after the last: the weights that may still be needed, and can still be reached."""
    layers, size = [[bound]], 0
    left = sum(weight for weight, _ in terms)
    for weight, _ in terms:
        left -= weight
        needs = {*layers[-1], *(need - weight for need in layers[-1])}
        layers.append(sorted(need for need in needs if 0 < need <= left))
        size += len(layers[-1])
        if size > _MOST_DIAGRAM_NODES:
            return None
    return layers


def by_adders(cnf: Cnf, terms: Terms, bound: int, unless: Sequence[int] = ()) -> None:
    """Add the terms in binary, and compare the digits with those of the bound.

    The sum is too small exactly if it has 0 at some place where the bound has 1, and no 1 above that place where
    the bound has 0.
    """
    digits = _binary_sum(cnf, terms, bound.bit_length())
    for place, digit in enumerate(digits):
        if bound >> place & 1:
            zeros_above = [higher for higher in range(place + 1, len(digits)) if not bound >> higher & 1]
            cnf.add(*digit, *chain.from_iterable(digits[higher] for higher in zeros_above), *unless)


def _binary_sum(cnf: Cnf, terms: Terms, least_places: int) -> list[list[int]]:
    """For each place, lowest first: its literal, or nothing for a digit that is always 0."""
    columns: dict[int, deque[int]] = defaultdict(deque)
    for weight, literal in terms:
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                columns[place].append(literal)
    digits: list[list[int]] = []
    while columns or len(digits) < least_places:
        place = len(digits)
        column = columns.pop(place, deque())
        while len(column) > 1:
            low, carry = _adder(cnf, [column.popleft() for _ in range(min(3, len(column)))])
            column.append(low)
            columns[place + 1].append(carry)
        digits.append(list(column))
    return digits


def _adder(cnf: Cnf, inputs: list[int]) -> tuple[int, int]:
    """The two binary digits of the number of true inputs."""
    low, carry = cnf.variable(), cnf.variable()
    for values in product((0, 1), repeat=len(inputs)):
        otherwise = [-literal if value else literal for literal, value in zip(inputs, values)]
        cnf.add(*otherwise, low if sum(values) % 2 else -low)
        cnf.add(*otherwise, carry if sum(values) > 1 else -carry)
    return low, carry
