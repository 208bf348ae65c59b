"""Limits of height, width, length and weight, as OpenStreetMap's tags state them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from certify.readers.maps.columns import Columns, merged_values
from certify.readers.maps.osm_access import Gate, access_by, normalised, spelled
from certify.readers.maps.streets import Street
from certify.readers.record import LATEST_EDITION, Reading, Remarks
from reductions.errors import InputError, brief
from reductions.problems.service_fields import amount_text, as_amount

_KEYS = {
    "height": ("maxheight", "maxheight:physical"),
    "width": ("maxwidth", "maxwidth:physical", "width"),
    "length": ("maxlength",),
    "weight": ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating"),
}
_HEAVY_TONNES = Fraction(7, 2)  # past this a vehicle is a heavy goods vehicle, `hgv`
_FOOT, _POUND = Fraction("0.3048"), Fraction("0.00045359237")
_METRES: dict[str, int | Fraction] = {
    "": 1,
    "m": 1,
    "meter": 1,
    "metre": 1,
    "cm": Fraction(1, 100),
    "mm": Fraction(1, 1000),
}
_METRES |= dict.fromkeys(("ft", "feet", "foot", "'"), _FOOT) | dict.fromkeys(("in", "inch", "inche", '"'), _FOOT / 12)
_TONNES: dict[str, int | Fraction] = {
    "": 1,
    "t": 1,
    "tonne": 1,
    "kg": Fraction(1, 1000),
    "lb": _POUND,
    "st": 2000 * _POUND,
    "lt": 2240 * _POUND,
}
_NO_LIMIT = {"", "none", "no", "default", "unsigned", "no_sign", "no_indications", "unlimited"}
_NUMBER = r"([0-9]{1,9}(?:\.[0-9]{1,20}|,[0-9]{1,2})?)"
_FEET_AND_INCHES = re.compile(rf"""([0-9]{{1,3}}) ?(?:'|ft|feet)[ -]?{_NUMBER} ?(?:"|in|inch|inches)?""")
_MEASURE = re.compile(rf"""{_NUMBER} ?([a-z'"]*)""")
_QUOTES = str.maketrans("\u2019\u2032\u201d\u2033", "''\"\"")
_SIDES = ("forward", "backward")


def measure_in(text: str, size: str) -> Fraction | None:
    """In metres or tonnes; None if it is not understood. Tons may be short, long or metric, and so are not."""
    text = text.translate(_QUOTES).replace("''", '"').strip()
    if size != "weight" and (both := _FEET_AND_INCHES.fullmatch(text)):
        return (int(both[1]) + Fraction(both[2].replace(",", ".")) / 12) * _FOOT
    units = _TONNES if size == "weight" else _METRES
    if not (match := _MEASURE.fullmatch(text)) or (unit := match[2].removesuffix("s")) not in units:
        return None
    return Fraction(match[1].replace(",", ".")) * units[unit] or None  # GIS layers have 0 for what is unknown


class Vehicle:
    def __init__(self, sizes: Mapping[str, Fraction]) -> None:
        self.sizes = sizes
        self.is_heavy = sizes.get("weight", 0) > _HEAVY_TONNES
        modes = ("", ":hgv")[: 1 + self.is_heavy]
        self._limits = {key + mode: size for size in sizes for key in _KEYS[size] for mode in modes}
        plain = [*self._limits, *["hgv"] * self.is_heavy]
        self._unapplied = [f"{key}:{suffix}" for key in plain for suffix in ("conditional", "lanes")]
        self._unapplied += ["maxaxleload"] * ("weight" in sizes)
        self.keys = [*plain, *(f"{key}:{side}" for key in plain for side in _SIDES), *self._unapplied]

    def _barring(self, tags: Mapping[str, str], side: str) -> tuple[str, list[str]]:
        """The tag that bars the vehicle in this direction, if any, and remarks on those that were not applied."""
        barring, remarks = (
            "",
            [f"have the tag {key}, which was not applied" for key in self._unapplied if tags.get(key)],
        )
        for plain, size in self._limits.items():
            for key in filter(tags.__contains__, (plain, f"{plain}:{side}")):
                for value in {own.strip() for own in tags[key].split(";")} - _NO_LIMIT:
                    if (limit := measure_in(value, size)) is None:
                        remarks.append(f"have {spelled(tags, key)}, which is not understood and was ignored")
                    elif limit < self.sizes[size]:
                        barring = barring or spelled(tags, key)
        if self.is_heavy:
            access = access_by((f"hgv:{side}", "hgv"), tags, "drive", LATEST_EDITION)
            remarks += [f"have {tag}, which is not understood and was ignored" for tag in access.unknown]
            if access.is_open is False:
                barring = barring or access.tag
        return barring, remarks

    def at_node(self, raw_tags: Mapping[str, str]) -> Gate:
        """A node has no direction, and its `width` is that of a gap only if it is a barrier."""
        tags = {key: value for key, value in normalised(raw_tags).items() if key != "width" or "barrier" in raw_tags}
        found = [self._barring(tags, side) for side in _SIDES]
        remarks = [remark for _, own in found for remark in own]
        remarks += [f"have {tag}, and block the vehicle" for tag, _ in found if tag]
        has_no_height = "height" in self.sizes and tags.keys().isdisjoint(_KEYS["height"])
        if has_no_height and tags.get("barrier") == "height_restrictor":
            remarks.append("restrict the height without saying to what, and were taken to be open")
        return Gate(any(tag for tag, _ in found), tuple(dict.fromkeys(remarks)))

    def on_streets(self, streets: Sequence[Street], columns: Columns, reading: Reading) -> list[Street]:
        """A street that is barred in one direction becomes one-way. Those barred in all go to `reading.too_small`."""
        present = {key: cells for key in self.keys if (cells := columns.measures(key)) is not None}
        if not present:
            reading.note("--vehicle: no street has a limit on those sizes, such as maxheight, maxwidth or maxweight")
        remarks, fitted, noted = Remarks("streets"), list(streets), set[int]()
        for number, street in enumerate(streets):
            values = {key: [cells[row] for row in street.rows if cells[row]] for key, cells in present.items()}
            tags = {
                key: ";".join(item for cell in own for item in merged_values(cell))
                for key, own in values.items()
                if own
            }
            if not tags:
                continue
            (along, said), (against, more) = (self._barring(normalised(tags), side) for side in _SIDES)
            if street.way or street.twin_row is not None:  # such a row need not run as its way does
                along = against = along or against
            if street.is_reversed:
                along, against = against, along
            if along and (against or street.back_cost is None):
                reading.too_small.add(number)
                said.append(f"have {along}, and are closed to the vehicle")
            elif (along or against) and street.back_cost is not None:
                fitted[number] = replace(_turned_round(street) if along else street, back_cost=None)
                said.append(f"have {along or against}, and are closed to the vehicle in one direction")
            if street.row not in noted:
                remarks.add(dict.fromkeys(said + more), street.place, street.name)
                noted.add(street.row)
        remarks.note(reading)
        return fitted


def _turned_round(street: Street) -> Street:
    turned = replace(street, tail=street.head, head=street.tail, cost=street.back_cost, shape=street.shape[::-1])
    turned.is_reversed = not street.is_reversed
    return turned


def vehicle_of(reading: Reading) -> Vehicle | None:
    if (text := reading.options.vehicle) is None:
        return None
    sizes = {}
    for item in text.split(","):
        size, _, value = (part.strip() for part in item.lower().partition("="))
        if size not in _KEYS or size in sizes or not value:
            raise InputError(
                f"--vehicle: expected each of {', '.join(_KEYS)} at most once, in metres and tonnes, as in "
                f"height=3.8,weight=18; not {brief(text)}"
            )
        sizes[size] = as_amount(value, "--vehicle", size)
    reading.settle(vehicle=",".join(f"{size}={amount_text(sizes[size])}" for size in _KEYS if size in sizes))
    return Vehicle({size: Fraction(own) for size, own in sizes.items()})
