"""The checker's one way to say no, and the type checks that every rule starts with."""

from typing import Any

from reductions.errors import brief

_WHOLE = frozenset([int])


class Rejection(Exception):
    """The certificate does not show what it claims."""


def integer(value: object, what: str) -> int:
    # bool is a subclass of int, so isinstance would let `true` through.
    if type(value) is not int:
        raise Rejection(f"{what} must be an integer, not {brief(value)}")
    return value


def integers(values: object, what: str) -> list[int]:
    if type(values) is not list:
        raise Rejection(f"{what} must be a list, not {brief(values)}")
    if not _WHOLE.issuperset(map(type, values)):
        for value in values:
            integer(value, f"each of {what}")
    return values


def indices(values: object, count: int, what: str) -> list[int]:
    found = integers(values, what)
    if found and not 0 <= min(found) <= max(found) < count:
        stray = min(found) if min(found) < 0 else max(found)
        raise Rejection(f"{what} include {brief(stray)}, which is out of range (0 to {count - 1})")
    return found


def fields(values: object, count: int, what: str) -> list[Any]:
    if type(values) is not list or len(values) != count:
        raise Rejection(f"{what} must be a list of {count} items, not {brief(values)}")
    return values


def one_of(value: object, *names: str) -> str:
    if value not in names:
        raise Rejection(f"the encoding {brief(value)} is not one of {', '.join(names)}")
    return str(value)
