"""Symmetries of a system over 0 and 1 that exchange values, as one may exchange the colours of a colouring."""

from collections.abc import Sequence

from certify_encodings.linear import LinearSystem, Row


def value_symmetries(system: LinearSystem) -> list[list[int]]:
    """Permutations of the columns that map the rows onto themselves.

    An equation over neighbouring columns is taken for a variable with those values. A swap and a rotation of the values
    are tried, for all variables at once.
    """
    domains = [row.variables for row in system.rows if row.is_equation and _is_run(row.variables)]
    found, same = [], range(len(system.upper))
    rows = {_moved(row, same) for row in system.rows} if domains else set()
    for length in (2, len(same)) if domains else ():
        image = list(same)
        for domain in domains:
            first, end = domain[0], domain[0] + min(length, len(domain))
            image[first:end] = image[first + 1 : end] + image[first : first + 1]
        if all(_moved(row, image) in rows for row in system.rows):
            found.append(image)
    return found


def _is_run(columns: Sequence[int]) -> bool:
    return len(columns) > 1 and list(columns) == list(range(columns[0], columns[0] + len(columns)))


def _moved(row: Row, image: Sequence[int]) -> object:
    return frozenset(zip(map(image.__getitem__, row.variables), row.coefficients)), row.bound, row.is_equation
