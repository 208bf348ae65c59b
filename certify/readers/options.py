"""The options that turn a file into a problem. A certificate records them, so that `check` can repeat them."""

import json
import os
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Protocol, Self

from certify.readers.conditions import Given, quoted
from certify.readers.files import PathLike
from certify.readers.recognition import FORMATS, FORMULA_FORMATS, LAYER_FORMATS
from reductions.errors import InputError, brief
from reductions.values import Vertex

FOR_POSTMEN = {"required_only", "largest_component", "start", "end", "area", "require", "both_sides", "u_turn_cost"}
FOR_POSTMEN |= {"max_cost", "capacity", "vehicles", "avoid", "done", "left_turn_cost", "no_u_turns"}
BY_COLUMNS = {"deadhead_column", "passes_column", "serve_column", "demand_column", "name_column", "vehicle"}
FOR_LINES = {"snap", "layer"}
_AMOUNTS = {"u_turn_cost", "left_turn_cost", "max_cost", "capacity", "snap"}
_SEVERAL = (list, tuple, set, frozenset)
_FOR_ALL = {"format", "encoding", "edition", "precision", *FOR_POSTMEN}
_FOR_STREETS = {"cost_column", "oneway_column", "required_column", "two_way", "crs", *BY_COLUMNS}
_FOR_TABLES = {"from_column", "to_column", "back_cost_column", "oneway_codes", "decimal", "network", *_FOR_STREETS}
_FOR_TABLES |= {"ignore_levels", "snap"}
_APPLICABLE = {
    "csv": {"delimiter", "geometry_column", *_FOR_TABLES},
    "geojson": _FOR_TABLES,
    **{kind: {"layer", *_FOR_TABLES} for kind in LAYER_FORMATS},
    "graphml": _FOR_STREETS,
    **{kind: {"network", "ignore_restrictions", *BY_COLUMNS} for kind in ("osm", "pbf", "overpass")},
}


class _Shape(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


Location = Vertex | tuple[float, float]
Region = PathLike | dict[str, Any] | _Shape
Streets = str | Collection[str] | Mapping[str, Any]
"""Kinds; conditions such as "DAY=Mon,Tue"; or the values by column."""


def _option(text: str, *kinds: type, choices: tuple[object, ...] = (), group: str = "table") -> Any:
    return field(default=None, metadata={"help": text, "kinds": kinds or (str,), "choices": choices, "group": group})


def _plain(name: str, value: Any) -> Any:
    """From what a Python caller may give to what a flag would."""
    if name.endswith("_column") and type(value) is int:
        return str(value)
    if name in ("start", "end") and type(value) is tuple and len(value) == 2:
        return ",".join(f"{Decimal(str(own)):f}" if isinstance(own, float) else str(own) for own in value)
    if name in _AMOUNTS and isinstance(value, Real | Decimal):
        return str(value)
    if name in ("require", "avoid") and isinstance(value, Mapping):
        listed = {key: own if isinstance(own, _SEVERAL) else [own] for key, own in value.items()}
        for key in (key for key, own in listed.items() if not own):
            raise InputError(f"{name}: {brief(key)} has no values; '' stands for a blank")
        value = [f"{key}={','.join(quoted(str(item)) for item in own)}" for key, own in listed.items()]
    if name in ("require", "avoid") and isinstance(value, _SEVERAL):
        texts = sorted(map(str, value))
        return tuple(texts) if len(texts) > 1 and any("=" in text for text in texts) else ",".join(texts)
    if name == "done" and isinstance(value, os.PathLike):
        return os.fspath(value)
    if name == "done" and isinstance(value, _SEVERAL) and all(isinstance(own, str | os.PathLike) for own in value):
        paths = tuple(map(os.fspath, value))
        return paths[0] if len(paths) == 1 else paths
    if name == "vehicle" and isinstance(value, Mapping):
        return ",".join(f"{key}={own}" for key, own in value.items())
    if name == "area" and isinstance(value, os.PathLike):
        return os.fspath(value)
    if name == "area" and isinstance(shape := getattr(value, "__geo_interface__", value), dict):
        with suppress(TypeError, ValueError):
            return json.dumps(shape)
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def is_pinned(done: Given) -> bool:
    """Whether it lists links, as a certificate does, and names no tracks."""
    return isinstance(done, str) and bool(re.fullmatch("links (none|[0-9,-]+)", done))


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
    require: Given | None = _option(
        "serve only these kinds of street, such as residential,tertiary, or those with COLUMN=A,B; may be repeated",
        str,
        tuple,
        group="part",
    )
    both_sides: bool | None = _option("serve each two-way street once in each direction", bool, group="part")
    u_turn_cost: str | None = _option("what each U-turn adds to the cost", group="driving")
    required_only: bool | None = _option("leave out optional links", bool, group="part")
    largest_component: bool | None = _option("keep only the largest part that a route can cover", bool, group="part")
    start: Vertex | None = _option("where the walk begins: a vertex, or LAT,LON (X,Y)", str, int, group="part")
    end: Vertex | None = _option("where it ends, if not at the start; 'any' for anywhere", str, int, group="part")
    edition: int | None = _option(
        "the edition of the reading rules, to get the graph of an earlier release (default: the latest)",
        int,
        choices=(1, 2, 3, 4, 5),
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
    avoid: Given | None = _option(
        "never use these kinds of street, or those with COLUMN=A,B; may be repeated", str, tuple, group="part"
    )
    done: Given | None = _option(
        "streets that this track covers need no service; may be repeated", str, tuple, group="part"
    )
    vehicle: str | None = _option(
        "heed limits on its size, as in height=3.8,width=2.5,weight=18 (metres, tonnes)", group="driving"
    )
    left_turn_cost: str | None = _option("what each left turn at a junction adds to the cost", group="driving")
    no_u_turns: bool | None = _option("turn round only at dead ends", bool, group="driving")
    snap: str | None = _option("join each end of a line to a line on its level that is this near", group="map")
    layer: str | None = _option("the layer of a GeoPackage, or the shapefile in a zip file", group="map")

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
