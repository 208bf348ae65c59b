"""The options that turn a file into a problem. A certificate records them, so that `check` can repeat them."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Protocol, Self

from certify.readers.files import PathLike
from certify.readers.recognition import FORMATS, FORMULA_FORMATS
from reductions.errors import InputError, brief
from reductions.values import Vertex

FOR_POSTMEN = {"required_only", "largest_component", "start", "end", "area", "require", "both_sides", "u_turn_cost"}
FOR_POSTMEN |= {"max_cost", "capacity", "vehicles"}
BY_COLUMNS = {"deadhead_column", "passes_column", "serve_column", "demand_column", "name_column"}
_AMOUNTS = {"u_turn_cost", "max_cost", "capacity"}
_FOR_ALL = {"format", "encoding", "edition", "precision", *FOR_POSTMEN}
_FOR_STREETS = {"cost_column", "oneway_column", "required_column", "two_way", "crs", *BY_COLUMNS}
_FOR_TABLES = {"from_column", "to_column", "back_cost_column", "oneway_codes", "decimal", "network", *_FOR_STREETS}
_FOR_TABLES |= {"ignore_levels"}
_APPLICABLE = {
    "csv": {"delimiter", "geometry_column", *_FOR_TABLES},
    "geojson": _FOR_TABLES,
    "graphml": _FOR_STREETS,
    **{kind: {"network", "ignore_restrictions", *BY_COLUMNS} for kind in ("osm", "pbf", "overpass")},
}


class _Shape(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


Location = Vertex | tuple[float, float]
Region = PathLike | dict[str, Any] | _Shape


def _option(text: str, *kinds: type, choices: tuple[object, ...] = (), group: str = "table") -> Any:
    return field(default=None, metadata={"help": text, "kinds": kinds or (str,), "choices": choices, "group": group})


def _plain(name: str, value: Any) -> Any:
    """From what a Python caller may give to what a flag would."""
    if name.endswith("_column") and type(value) is int:
        return str(value)
    if name in ("start", "end") and type(value) is tuple and len(value) == 2:
        return f"{value[0]},{value[1]}"
    if name in _AMOUNTS and isinstance(value, Real | Decimal):
        return str(value)
    if name == "require" and isinstance(value, list | tuple | set | frozenset):
        return ",".join(sorted(map(str, value)))
    if name == "area" and isinstance(value, os.PathLike):
        return os.fspath(value)
    if name == "area" and isinstance(shape := getattr(value, "__geo_interface__", value), dict):
        with suppress(TypeError, ValueError):
            return json.dumps(shape)
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Options:
    """None means: as the file says, or the default."""

    format: str | None = _option(
        "the file's format (default: by its content)",
        choices=FORMATS,
        group="file",
    )
    encoding: str | None = _option("the text encoding, such as cp1250", group="file")
    delimiter: str | None = _option("the character between cells, or 'tab'")
    decimal: str | None = _option("the decimal mark", choices=(".", ","))
    from_column: str | None = _option("the column of the first vertex: a header, or a position from 1")
    to_column: str | None = _option("the column of the second vertex")
    cost_column: str | None = _option("the column, or GraphML attribute, of the cost")
    back_cost_column: str | None = _option("the column of an edge's cost in the opposite direction")
    oneway_column: str | None = _option("the column that marks one-way links")
    required_column: str | None = _option("the column that marks required links with yes or no")
    geometry_column: str | None = _option("the column of each link's line, in WKT")
    oneway_codes: str | None = _option(
        "whose codes the one-way column holds (default: by the whole column)",
        choices=("yes-no", "postgresql", "geofabrik", "arcgis", "osm2pgrouting"),
    )
    crs: str | None = _option(
        "the coordinate system, such as EPSG:25832, or 'plane' (default: the file's)", group="map"
    )
    network: str | None = _option(
        "whose streets to take from an OpenStreetMap extract (default: drive)",
        choices=("drive", "bike", "walk"),
        group="map",
    )
    precision: int | None = _option(
        "decimal places to round costs to (default: 2 for a map's lengths; other costs are exact)",
        int,
        choices=tuple(range(16)),
        group="file",
    )
    two_way: str | None = _option(
        "paired: a link and a like link back are one two-way street, and an unmarked link without one is one-way; "
        "all: such a link is two-way; none: unmarked links are all one-way; separate: nothing is paired, and "
        "unmarked links are two-way (default: paired for OSMnx, separate for other tables)",
        choices=("paired", "all", "none", "separate"),
        group="map",
    )
    ignore_restrictions: bool | None = _option(
        "disregard the turn restrictions and barriers of an OpenStreetMap extract", bool, group="map"
    )
    area: str | None = _option("serve only the streets in this GeoJSON polygon; use others to get about", group="part")
    require: str | None = _option("serve only these kinds of street, such as residential,tertiary", group="part")
    both_sides: bool | None = _option("serve each two-way street once in each direction", bool, group="part")
    u_turn_cost: str | None = _option("what each U-turn adds to the cost", group="part")
    required_only: bool | None = _option("leave out optional links", bool, group="part")
    largest_component: bool | None = _option("keep only the largest part that a route can cover", bool, group="part")
    start: Vertex | None = _option("where the walk begins: a vertex, or LAT,LON (X,Y)", str, int, group="part")
    end: Vertex | None = _option("where it ends, if not at the start; 'any' for anywhere", str, int, group="part")
    edition: int | None = _option(
        "the edition of the reading rules, to get the graph of an earlier release (default: the latest)",
        int,
        choices=(1, 2, 3, 4),
        group="file",
    )
    ignore_levels: bool | None = _option(
        "join lines wherever they share a point, whatever their levels and heights", bool, group="map"
    )
    deadhead_column: str | None = _option(
        "the column or tag of the cost of a pass that serves nothing", group="service"
    )
    passes_column: str | None = _option("that of the number of passes needed, such as lanes", group="service")
    serve_column: str | None = _option(
        "that of the direction to serve: forward, backward, both or either", group="service"
    )
    demand_column: str | None = _option("that of the load that serving a street takes up", group="service")
    name_column: str | None = _option("that of the street's name", group="service")
    max_cost: str | None = _option("make trips from --start, none of which costs more than this", group="trips")
    capacity: str | None = _option("make trips from --start, none of which serves more demand", group="trips")
    vehicles: int | None = _option("make so many trips, the longest as short as possible", int, group="trips")

    @classmethod
    def of(cls, values: Mapping[str, object]) -> Self:
        known = {option.name: option.metadata for option in fields(cls)}
        if stray := [name for name in values if name not in known]:
            raise InputError(f"there is no option {brief(stray[0])}; the options are {', '.join(known)}")
        given = {name: _plain(name, v) for name, v in values.items() if v is not None and v is not False}
        for name, value in given.items():
            choices = known[name]["choices"]
            if type(value) not in known[name]["kinds"] or (choices and value not in choices):
                allowed = f"; it takes {', '.join(map(str, choices))}" if choices else ""
                raise InputError(f"the option {name} cannot be {brief(value)}{allowed}")
        return cls(**given)

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


def options_among(values: Mapping[str, object]) -> dict[str, object]:
    """From a function's arguments, or from a command's."""
    return {option.name: values.get(option.name) for option in fields(Options)}


def require_applicable(kind: str, options: Options) -> None:
    # A certificate names its options, and with UTF-7 it could turn a comment into an assertion.
    general = _FOR_ALL - {"encoding", "precision"} if kind in FORMULA_FORMATS else _FOR_ALL
    for name in sorted(options.given().keys() - _APPLICABLE.get(kind, set()) - general):
        raise InputError(f"{flag_of(name)} does not apply to a {kind} file")
