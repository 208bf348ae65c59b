"""The project's own JSON files."""

import json
import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from certify.readers.files import PathLike, chunks, decode
from certify.readers.guards import require_few_links, require_shallow_json, with_few_json_values
from certify.readers.limits import MAX_FILE_BYTES
from certify_encodings.cnf import Cnf
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.graphs import Graph, MulticoloredGraph
from reductions.problems.mixed_graph import Geometry, MixedGraph, Point
from reductions.problems.pbs import PBS
from reductions.values import MAX_DIGITS, as_integer, as_list, as_record, as_vertex

Instance = MixedGraph | PBS | Graph | Cnf
_RULES = ["u_turn_cost", "both_sides", "services", "max_cost", "capacity", "vehicles"]
KEYS = {
    "mcpp": ["edges", "arcs", "optional", "turns", *_RULES, "geometry"],
    "pbs": ["arcs", "double_arcs", "forbidden_pairs"],
    "clique": ["parts", "edges"],
    "graph": ["edges", "vertices"],
    "cnf": ["clauses", "variables"],
}
_TYPES: dict[str, Callable[..., Instance]] = {"pbs": PBS, "clique": MulticoloredGraph, "graph": Graph, "cnf": Cnf}
_REMARKS = ["name", "comment", "origins"]


def _number(text: str) -> Any:
    mantissa, _, exponent = text.lower().partition("e")
    if len(mantissa) > 2 * MAX_DIGITS + 2 or len(exponent) > 5:
        raise TooLargeError(f"the number {text[:20]}... has more than {MAX_DIGITS} digits")
    return int(text) if text.lstrip("-").isdigit() else Decimal(text)


def _integer(text: str) -> Any:
    return int(text) if len(text) <= MAX_DIGITS else _number(text)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {brief(key)} appears twice")
        found[key] = value
    return found


def loads(text: str) -> Any:
    require_shallow_json(text)
    try:
        return json.loads(text, parse_int=_integer, parse_float=_number, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None


def read_json(path: PathLike, encoding: str | None = None) -> Any:
    content = with_few_json_values(chunks(path, MAX_FILE_BYTES))
    return loads(decode(b"".join(content), encoding)[0])


def as_object(value: object, place: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{place}: expected an object, not {brief(value)}")
    return value


def from_document(document: object) -> Instance:
    if not isinstance(document, dict):
        raise InputError('expected an object such as {"problem": "mcpp", "edges": [...], "arcs": [...]}')
    kind = document.get("problem")
    if not isinstance(kind, str) or (kind := kind.strip().lower()) not in KEYS:
        raise InputError(f'"problem" must be one of {", ".join(KEYS)}, not {brief(kind)}')
    if stray := [key for key in document if key not in ("problem", *KEYS[kind], *_REMARKS)]:
        raise InputError(f"unknown key {brief(stray[0])}; a {kind} file has {', '.join(KEYS[kind])}")
    links = [document.get("edges"), document.get("arcs"), document.get("turns")]
    require_few_links(sum(len(listed) for listed in links if isinstance(listed, list)))
    first, second, *rest = (document.get(key, 0 if key == "variables" else []) for key in KEYS[kind])
    if kind == "mcpp":
        rules = {key: document[key] for key in ("optional", "turns", *_RULES) if key in document}
        graph = MixedGraph(first, second, **rules)
        graph.geometry = _geometry(as_object(document.get("geometry", {}), "geometry"))
        return graph
    return _TYPES[kind](first, second, *rest)


def _point(values: object, place: str) -> Point:
    x, y = as_record(values, (2,), "[x, y]", place)
    if not all(isinstance(c, int | float | Decimal) and math.isfinite(c) for c in (x, y)):
        raise InputError(f"{place}: coordinates must be finite numbers")
    return float(x), float(y)


def _geometry(data: dict[str, Any]) -> Geometry:
    def pairs(key: str) -> list[list[Any]]:
        place = f"geometry.{key}"
        return [as_record(item, (2,), "a pair", place) for item in as_list(data.get(key, []), place)]

    place = "geometry"
    return Geometry(
        points={as_vertex(v, place): _point(point, place) for v, point in pairs("points")},
        shapes={as_integer(i, place): [_point(p, place) for p in as_list(s, place)] for i, s in pairs("shapes")},
        names={as_integer(i, place): str(name) for i, name in pairs("names")},
        kinds={as_integer(i, place): str(kind) for i, kind in pairs("kinds")},
        geographic=data.get("geographic") is True,
        unit=str(data.get("unit", "")),
        credit=str(data.get("credit", "")),
        crs=str(data.get("crs", "")),
        drawn_in=str(data.get("drawn_in", "")),
    )
