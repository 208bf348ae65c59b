"""Numbers as spreadsheets write them: with decimal commas, thousands separators, a currency or a unit."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from certify.readers.record import Reading
from reductions.errors import InputError, brief

_UNITS = (
    "m km mi ft yd cm metre metres meter meters kilometre kilometres kilometer kilometers mile miles feet foot yards "
    "s sec secs seconds min mins minutes h hr hours eur euro euros usd gbp chf cad aud brl jpy inr kr zł kč dollars"
)
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DIGITS = re.compile(r"[-+]?[.,]?[0-9](?:[0-9.,eE+' \xa0\u202f-]*[0-9.,])?")
_DECORATED = re.compile(rf"(-?)([^0-9+.,-]{{0,5}}?)\s*({_DIGITS.pattern})\s*([^0-9]{{0,12}})")


class Amount(NamedTuple):
    digits: str
    unit: str = ""


def is_unit(text: str) -> bool:
    """A unit of length or time, or a currency."""
    bare = text.strip("()[] .").casefold().removeprefix("in ")
    is_currency = 0 < len(bare) <= 3 and unicodedata.category(bare[-1]) == "Sc"
    return is_currency or bare in _UNITS.split()


def amount_in(cell: str) -> Amount | None:
    if _DIGITS.fullmatch(cell):
        return Amount(cell)
    if len(cell) > 120 or not (match := _DECORATED.fullmatch(cell)):
        return None
    sign, before, digits, after = match.groups()
    # A letter in front belongs to a name, such as M25. Only a currency stands there.
    is_prefix = is_unit(before) and (len(before.strip()) == 3 or not before.strip().isalpha())
    if (is_prefix and not after) or (is_unit(after) and not before):
        return Amount(sign + digits, before.strip() or after.strip())
    return None


class Amounts:
    """Reads the costs of one table, which must agree in their decimal mark and their unit."""

    def __init__(self, cells: Iterable[tuple[str, str]], delimiter: str, reading: Reading) -> None:
        """`cells` are pairs of a place and a text."""
        found = [(place, amount) for place, cell in cells if not cell.isdigit() and (amount := amount_in(cell))]
        _require_one_unit(found, reading)
        self.mark = reading.options.decimal or _decimal_mark(found, "," if delimiter == ";" else ".")
        if self.mark == "," and not reading.options.decimal and any("," in amount.digits for _, amount in found):
            reading.note("commas in costs were read as decimal marks; --decimal changes that")

    def plain(self, cell: str, place: str) -> str:
        """Without its unit and thousands separators, and with a point. What is no number stays as it is."""
        if cell.isdigit():
            return cell
        digits = (amount_in(cell) or Amount(cell)).digits
        separators = ("," if self.mark == "." else ".") + "' \xa0\u202f"
        whole, mark, fraction = digits.partition(self.mark)
        if re.fullmatch(f"[+-]?[1-9][0-9]{{0,2}}(?:[{separators}][0-9]{{3}})+", whole):
            whole = re.sub(f"[{separators}]", "", whole)
        if "." in whole:
            raise InputError(f"{place}: the cost {brief(cell)} is no number with the decimal mark {self.mark!r}")
        return whole + ("." if mark else "") + fraction


def _require_one_unit(found: list[tuple[str, Amount]], reading: Reading) -> None:
    first_use: dict[str, str] = {}
    for place, amount in found:
        if amount.unit:
            first_use.setdefault(amount.unit.casefold(), place)
    uses = [f"{place} has {brief(unit)}" for unit, place in first_use.items()]
    if len(uses) > 1:
        raise InputError(f"the costs are in different units: {uses[0]}, and {uses[1]}")
    for unit in first_use:
        reading.note(f"all costs were taken to be in {brief(unit)}")


def _decimal_mark(found: list[tuple[str, Amount]], usual: str) -> str:
    """Refuses if the mark could as well be a thousands separator."""
    sure: dict[str, tuple[str, str]] = {}
    unsure: dict[str, tuple[str, str]] = {}
    for place, (digits, _) in found:
        if not (marks := re.sub("[^.,]", "", digits)):
            continue
        if _COULD_BE_THOUSANDS.fullmatch(digits):
            unsure.setdefault(marks, (place, digits))
        elif len(marks) > 1 and len(set(marks)) == 1:  # they group thousands, so the decimal mark is the other
            sure.setdefault("," if marks[0] == "." else ".", (place, digits))
        else:
            sure.setdefault(marks[-1], (place, digits))
    if len(sure) == 2:
        (here, first), (there, second) = sure.values()
        raise InputError(f"{here} writes {first} and {there} writes {second}: the decimal marks differ")
    mark = next(iter(sure), usual)
    for other, (place, digits) in unsure.items():
        if other != mark:
            raise InputError(
                f"{place}: {digits} could have a decimal mark or a thousands separator; "
                "say which is the decimal mark with --decimal . or --decimal ,"
            )
    return mark
