"""What the operators of SMT-LIB's Core, Ints and Reals mean, as terms of a `Formula`."""

from fractions import Fraction
from functools import reduce
from itertools import combinations, pairwise

from reductions.errors import InputError, TooLargeError
from reductions.problems.formula import BOOL, INT, MAX_NODES, REAL, Formula, require_small

# The least and greatest number of arguments.
_LOGICAL = {"not": (1, 1), "and": (0, None), "or": (0, None), "=>": (2, None), "xor": (2, None)}
_NUMERIC = dict.fromkeys(("<=", "<", ">=", ">", "/", "div"), (2, None)) | dict.fromkeys("+-*", (1, None))
_OF_ONE = {"abs": (1, 1), "to_real": (1, 1), "mod": (2, 2)}
_ANY_SORT = {"=": (2, None), "distinct": (2, None), "ite": (3, 3)}
OPERATORS: dict[str, tuple[int, int | None]] = {**_LOGICAL, **_NUMERIC, **_OF_ONE, **_ANY_SORT}


def applied(formula: Formula, operator: str, terms: list[int]) -> int:
    least, most = OPERATORS[operator]
    if len(terms) < least or (most and len(terms) > most):
        raise InputError(f"{operator} cannot take {len(terms)} arguments")
    is_boolean = [formula.nodes[term].sort == BOOL for term in terms]
    if operator == "ite":
        is_well_sorted = is_boolean[0] and is_boolean[1] == is_boolean[2]
    else:
        is_well_sorted = (
            len(set(is_boolean)) == 1 if operator in _ANY_SORT else set(is_boolean) <= {operator in _LOGICAL}
        )
    if not is_well_sorted or (operator in ("div", "mod") and formula.sort_of(terms) == REAL):
        raise InputError(f"{operator} has an argument of the wrong sort")
    if operator in _LOGICAL:
        return _logical(formula, operator, terms)
    if operator in _ANY_SORT or operator in ("<=", "<", ">=", ">"):
        return _comparison(formula, operator, terms)
    return _arithmetic(formula, operator, terms)


def _logical(formula: Formula, operator: str, terms: list[int]) -> int:
    match operator:
        case "not":
            return formula.negation(terms[0])
        case "and":
            return formula.all_of(terms)
        case "or":
            return formula.any_of(terms)
        case "=>":
            return formula.any_of([*map(formula.negation, terms[:-1]), terms[-1]])
    return reduce(lambda a, b: formula.negation(formula.equal(a, b)), terms)


def _comparison(formula: Formula, operator: str, terms: list[int]) -> int:
    if operator == "ite":
        return formula.if_else(*terms)
    if operator == "distinct":
        if len(terms) ** 2 > MAX_NODES // 4:
            raise TooLargeError(f"distinct has {len(terms):,} arguments, which is past the limit")
        return formula.all_of(formula.negation(formula.equal(a, b)) for a, b in combinations(terms, 2))
    if operator == "=":
        return formula.all_of(formula.equal(a, b) for a, b in pairwise(terms))
    rising = pairwise(terms if operator in ("<=", "<") else terms[::-1])
    if operator in ("<=", ">="):
        return formula.all_of(formula.at_most(low, high) for low, high in rising)
    return formula.all_of(formula.negation(formula.at_most(high, low)) for low, high in rising)


def _arithmetic(formula: Formula, operator: str, terms: list[int]) -> int:
    first, *rest = terms
    minus = Fraction(-1)
    match operator:
        case "+":
            return formula.total(terms)
        case "-":
            return (
                formula.total([first, *(formula.times(minus, term) for term in rest)])
                if rest
                else formula.times(minus, first)
            )
        case "*":
            return _product(formula, terms)
        case "to_real":
            return formula.times(Fraction(1), first, REAL)
        case "abs":
            return formula.if_else(formula.at_most(negated := formula.times(minus, first), first), first, negated)
    for divisor in map(formula.value_of, rest):
        if not divisor:
            raise InputError(f"{operator} is supported only by a constant other than 0")
        if operator == "/":
            first = formula.times(1 / divisor, first, REAL)
            continue
        # The remainder is never negative, whatever the signs.
        whole = formula.floor(first, abs(divisor))
        remainder = formula.total([first, formula.times(-abs(divisor), whole)])
        first = remainder if operator == "mod" else formula.times(divisor / abs(divisor), whole, INT)
    return first


def _product(formula: Formula, terms: list[int]) -> int:
    factor, varying = Fraction(1), []
    for term in terms:
        if (known := formula.value_of(term)) is None:
            varying.append(term)
        else:
            require_small(factor := factor * known)
    if len(varying) > 1:
        raise InputError("a product of variables is not linear; only QF_LIA and QF_LRA are supported")
    sort = formula.sort_of(terms)
    return formula.times(factor, varying[0], sort) if varying else formula.constant(factor, sort)
