"""Validation of the vertices and numbers that all problem types share."""

import hashlib
import json
import re
from collections.abc import Container, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any

from reductions.errors import InputError, TooLargeError, brief

Vertex = str | int
MAX_DIGITS = 40
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")


def as_vertex(value: object, place: str) -> Vertex:
    if type(value) is int or type(value) is str:  # the test for any kind of integer is slow
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    raise InputError(f"{place}: a vertex must be a string or an integer, not {brief(value)}; relabel it")


def as_integer(value: object, place: str) -> int:
    if type(value) is int and abs(value) < 2**62:
        return value
    if isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        value = int(as_fraction(value, place))
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{place}: expected an integer, not {brief(value)}")
    if abs(int(value)) >= 10**MAX_DIGITS:
        raise TooLargeError(f"{place}: a number may have at most {MAX_DIGITS} digits")
    return int(value)


def as_fraction(number: Any, place: str) -> Fraction:
    """The number exactly. A float that a program hands over stands for the decimal that it prints as."""
    if isinstance(number, Real) and not isinstance(number, Rational):
        number = Decimal(str(number))
    if isinstance(number, bool) or not (
        number.is_finite() if isinstance(number, Decimal) else isinstance(number, Rational)
    ):
        raise InputError(f"{place}: expected a number, not {brief(number)}")
    too_long = TooLargeError(f"{place}: a number may have at most {MAX_DIGITS} digits")
    if isinstance(number, Decimal) and number and abs(number.adjusted()) > MAX_DIGITS:  # 1e999999999 fills the memory
        raise too_long
    exact = (
        Fraction(number) if isinstance(number, Decimal) else Fraction(int(number.numerator), int(number.denominator))
    )
    if max(abs(exact.numerator), exact.denominator) >= 10**MAX_DIGITS:
        raise too_long
    return exact


def as_decimal(text: str) -> Decimal:
    """For a parser that would make a float of the text."""
    try:
        return Decimal(text)
    except ArithmeticError:
        raise TooLargeError(f"the exponent of {text:.40} is too large") from None


def require_type(value: object, expected: type) -> None:
    if not isinstance(value, expected):
        raise InputError(
            f"expected a certify.{expected.__name__}, not {brief(value)}; certify.read gives one from a file"
        )


def as_list(value: object, place: str) -> list[Any]:
    if type(value) is list or type(value) is tuple:
        return list(value)
    if isinstance(value, str | bytes | dict) or not isinstance(value, Iterable):
        raise InputError(f"{place}: expected a list, not {brief(value)}")
    return list(value)


def as_record(value: object, lengths: Sequence[int], form: str, place: str) -> list[Any]:
    items = as_list(value, place)
    if len(items) not in lengths:
        raise InputError(f"{place}: expected {form}, not {brief(items)}")
    return items


def as_cost(value: object, place: str) -> tuple[int, int]:
    """A cost as (n, d), meaning n / 10**d with d least. A float stands for the decimal that it prints as."""
    if type(value) is int and 0 <= value < 10**MAX_DIGITS:
        return value, 0
    if type(value) is str and len(value) <= MAX_DIGITS and value.isascii() and value.isdigit():
        return int(value), 0
    if value is None or value == "":
        raise InputError(f"{place}: the cost is missing")
    text = str(value) if isinstance(value, str | Real | Decimal) else ""
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{place}: the cost {brief(text or value)} is not a finite number")
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+-").partition(".")
    digits = (whole + fraction).rstrip("0")
    power = len(whole) - len(digits) + int(exponent or 0)
    digits = digits.lstrip("0")
    if not digits:
        return 0, 0
    if text.startswith("-"):
        raise InputError(f"{place}: the cost {text[:60]} is negative")
    if len(digits) + power > MAX_DIGITS or -power > MAX_DIGITS:
        raise TooLargeError(f"{place}: a cost may have at most {MAX_DIGITS} digits on each side of the point")
    return (int(digits) * 10**power, 0) if power >= 0 else (int(digits), -power)


def primed(name: str, taken: Container[str]) -> str:
    """The name, with as many primes as make it new."""
    while name in taken:
        name += "'"
    return name


def fingerprint(*description: object) -> str:
    """SHA-256 of a problem's description, written as compact ASCII JSON."""
    return hashlib.sha256(json.dumps(description, separators=(",", ":"), check_circular=False).encode()).hexdigest()
