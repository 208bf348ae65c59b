"""Validation of what a link says of its service, and of the limits on trips."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from reductions.errors import InputError, brief
from reductions.values import as_cost, as_integer, as_list

Amount = int | Decimal
DIRECTIONS = ("either", "forward", "backward", "both")
MAX_PASSES, MAX_VEHICLES = 100, 10_000
_KEYS = ("link", "deadhead", "passes", "serve", "demand")


def _as_digits(value: object, place: str, what: str) -> tuple[int, int]:
    try:
        return as_cost(value.strip() if isinstance(value, str) else value, "")
    except InputError as error:
        raise type(error)(place + str(error).replace(" cost ", f" {what} ", 1)) from None


def as_amount(value: object, place: str, what: str) -> Amount:
    """A number that is not negative, exactly and in its shortest form."""
    digits, places = _as_digits(value, place, what)
    return Decimal(f"{digits}e-{places}") if places else digits


def amount_text(amount: Amount | None) -> str | None:
    return None if amount is None else f"{Decimal(amount):f}"


def as_count(value: object, place: str, what: str, least: int, most: int) -> int:
    count = as_amount(value, place, what)
    if not isinstance(count, int) or not least <= count <= most:
        raise InputError(f"{place}: the {what} must be a whole number from {least} to {most:,}, not {brief(value)}")
    return count


def as_direction(value: object, place: str, *, is_arc: bool) -> str:
    word = "" if value is None else value.strip().lower() if isinstance(value, str) else value
    if word not in ("", *DIRECTIONS):
        raise InputError(f"{place}: the direction to serve must be one of {', '.join(DIRECTIONS)}, not {brief(value)}")
    if is_arc and word == "backward":
        raise InputError(f"{place}: a one-way link cannot be served against its direction")
    return "either" if is_arc or not word else str(word)


def deadhead_costs(values: Sequence[object], place: str) -> list[tuple[int, int]]:
    """Each as `as_cost` gives it; none if all are blank."""
    if all(value in (None, "") for value in values):
        return []
    return [_as_digits(value, place, "deadhead cost") for value in values]


def listed_services(services: object, links: int) -> Iterator[tuple[int, dict[str, Any]]]:
    """For each, its link and the fields of a raw link."""
    seen = set()
    for i, service in enumerate(as_list(services, "services")):
        place = f"services[{i}]"
        if not isinstance(service, Mapping) or "link" not in service or not set(service) <= set(_KEYS):
            raise InputError(f"{place}: expected an object with link, and any of {', '.join(_KEYS[1:])}")
        if not 0 <= (number := as_integer(service["link"], place)) < links:
            raise InputError(f"{place}: there is no link {number}; links count from 0, edges first")
        if number in seen:
            raise InputError(f"{place}: link {number} was listed before")
        seen.add(number)
        deadheads = own if isinstance(own := service.get("deadhead"), list | tuple) else [own]
        if len(deadheads) not in (1, 2):
            raise InputError(f"{place}: expected one deadhead cost, or one for each direction")
        yield number, {"deadheads": deadheads} | {key: service.get(key) for key in _KEYS[2:]}
