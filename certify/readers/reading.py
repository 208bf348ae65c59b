"""From a file or an object to a problem."""

import gc
import math
import os
import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from certify.readers import json_format
from certify.readers.corberan import parse_corberan
from certify.readers.files import PathLike, chunks, decode, marked_encoding, naming
from certify.readers.json_format import Instance
from certify.readers.limits import MAX_FILE_BYTES, MAX_LINKS, MAX_MAP_BYTES
from certify.readers.maps.distances import DEFAULT_PRECISION, metres
from certify.readers.maps.graphml import parse_graphml
from certify.readers.maps.osm import parse_osm_xml, read_osm_pbf
from certify.readers.networkx_graphs import convert_networkx
from certify.readers.options import Options
from certify.readers.pace import parse_pace
from certify.readers.tables.edge_list import parse_edge_list
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.connectivity import select
from reductions.problems.mixed_graph import MixedGraph
from reductions.values import Vertex

_COLUMNS = {"cost_column", "oneway_column", "required_column"}
_APPLICABLE = {
    "csv": {"delimiter", "decimal", "from_column", "to_column", "back_cost_column", *_COLUMNS},
    "graphml": {"precision", "two_way", *_COLUMNS},
    "osm": {"network", "precision"},
    "pbf": {"network", "precision"},
}
_SELECTION = {"required_only", "largest_component", "start", "end"}


class Loaded(NamedTuple):
    problem: Instance
    options: Options  # as a certificate records them: defaults filled in, and the ends as vertices
    whole: Instance  # before any part was dropped


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def read(path: PathLike, **options: object) -> Any:
    """The problem in a file. The options are the command's flags, such as `largest_component=True`.

    Raises:
        InputError: the file cannot be read; the message names the place and the cause.
    """
    return load(os.fspath(path), Options.of(options)).problem


def from_networkx(graph: Any, *, cost: str | None = None, precision: int | None = None) -> MixedGraph:
    """The edges of a networkx graph, or the arcs of a directed one, in the order of `graph.edges`.

    The cost is the attribute `cost`, by default the first in use of weight, cost, length and distance; with
    no numbers on the links, each costs 1. In a directed graph, `directed=False` or a `back_cost` makes a link an edge;
    `required=False` makes it optional. An OSMnx graph is read as its GraphML file would be.
    """
    return convert_networkx(graph, Options.of({"cost_column": cost, "precision": precision}))


def load(source: Any, options: Options) -> Loaded:
    """`source` is a path, a problem, or a networkx graph."""
    if is_path(source):
        with naming(source), _collector_paused():
            return _select(*_read(source, options))
    if isinstance(source, Instance):
        return _select(source, options)
    if hasattr(source, "is_directed"):
        return _select(convert_networkx(source, options), options)
    raise InputError(f"expected a path, a problem or a networkx graph, not {brief(source)}")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """On a large map, Python's search for cycles among objects that all stay alive takes a third of the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _read(path: PathLike, options: Options) -> tuple[Instance, Options]:
    content = chunks(path, MAX_MAP_BYTES)
    first = next(content, b"")
    kind = options.format or _recognise(first, os.fspath(path).lower())
    for name in options.given().keys() - _APPLICABLE.get(kind, set()) - _SELECTION - {"format", "encoding"}:
        raise InputError(f"--{name.replace('_', '-')} does not apply to a {kind} file")
    if kind in ("osm", "graphml") and os.path.isfile(path):
        deque(chunks(path, MAX_MAP_BYTES), 0)  # unpacking is far quicker than parsing, so refuse a bomb first
    problem: Instance
    if kind in ("osm", "pbf"):
        precision = DEFAULT_PRECISION if options.precision is None else options.precision
        options = replace(options, network=options.network or "drive", precision=precision)
        problem = read_osm_pbf(path, options) if kind == "pbf" else parse_osm_xml(chain([first], content), options)
        problem.notes += (f"{options.network} network; lengths in metres, rounded to {precision} decimal places",)
    elif kind == "graphml":
        problem = parse_graphml(chain([first], content), options)
        if options.precision is None and any("--precision" in note for note in problem.notes):
            options = replace(options, precision=DEFAULT_PRECISION)
    else:
        data = bytearray(first)
        for chunk in content:
            data += chunk
            if len(data) > MAX_FILE_BYTES:
                raise TooLargeError(f"the content is past the limit of {MAX_FILE_BYTES // 2**20} MiB")
        problem = _parse_text(kind, bytes(data), options)
    if any(len(getattr(problem, part, ())) > MAX_LINKS for part in ("links", "arcs", "edges")):
        raise TooLargeError(f"the graph is past the limit of {MAX_LINKS:,} links")
    return problem, options


def _parse_text(kind: str, data: bytes, options: Options) -> Instance:
    # All that is read of these two formats is ASCII, whatever the code page.
    text, notes = decode(data, options.encoding or ("latin-1" if kind in ("corberan", "gr") else None))
    if not text.strip():
        raise InputError("the file is empty")
    if kind == "corberan":
        return parse_corberan(text)
    if kind == "gr":
        return parse_pace(text)
    problem = parse_edge_list(text, options) if kind == "csv" else json_format.from_document(json_format.loads(text))
    if isinstance(problem, MixedGraph):
        problem.notes += (*notes, *_lookalikes(problem))
    return problem


def _lookalikes(graph: MixedGraph) -> list[str]:
    """Names are taken as typed, but a slip would quietly split a vertex in two."""
    seen: dict[str, Vertex] = {}
    for vertex in graph.vertices:
        key = "".join(unicodedata.normalize("NFKC", str(vertex)).casefold().split()).removesuffix(".0").rstrip(".")
        if seen.setdefault(key, vertex) != vertex:
            return [f"{brief(seen[key])} and {brief(vertex)} look alike, but are different vertices"]
    return []


def _recognise(start: bytes, name: str) -> str:
    if b"OSMHeader" in start[:32] or name.endswith(".pbf"):
        return "pbf"
    text = start[:65536].decode(marked_encoding(start) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")
    suffix = name.removesuffix(".gz").removesuffix(".bz2").rpartition(".")[2]
    if suffix == "toml":
        raise InputError("this looks like a gadget; use 'certify gadget'")
    if text.startswith('{"format":"mcpp-certify"'):
        raise InputError("this is a certificate; give the problem first, and then its certificate")
    if suffix in ("csv", "tsv"):
        return "csv"
    if text.startswith("<"):
        if root := re.search(r"<(?:\w+:)?(graphml|osm)\b", text):
            return root[1]
        raise InputError("this XML is neither GraphML nor an OpenStreetMap extract")
    if text.startswith(("{", "[")) or suffix == "json":
        return "json"
    if "ARISTAS_REQ" in text.upper():
        return "corberan"
    return "gr" if suffix == "gr" or re.search(r"^p +(tdp|tw|pw) +\d", text, re.MULTILINE) else "csv"


def _select(whole: Instance, options: Options) -> Loaded:
    if not isinstance(whole, MixedGraph):
        for name in options.given().keys() & _SELECTION:
            raise InputError(f"--{name.replace('_', '-')} applies only to postman problems")
        return Loaded(whole, options, whole)
    part = select(whole, required_only=bool(options.required_only), largest_component=bool(options.largest_component))
    start, end = (_vertex(part, whole, name) for name in (options.start, options.end))
    if dropped := [v for v in (start, end) if v in whole.vertices and v not in part.vertices]:
        raise InputError(f"the vertex {brief(dropped[0])} was dropped with its links; choose another, or give LAT,LON")
    if (
        whole.start is not None
        and start is not None
        and (start, None if end == start else end) != (whole.start, whole.end)
    ):
        raise InputError("this graph has other ends already")
    return Loaded(select(part, start=start, end=end), replace(options, start=start, end=end), whole)


def _vertex(part: MixedGraph, whole: MixedGraph, name: Vertex | None) -> Vertex | None:
    """The vertex of that name, or else the one nearest to a pair of coordinates."""
    if name is None or name in whole.vertices:
        return name
    if (alike := next((v for v in whole.vertices if str(v) == str(name)), None)) is not None:
        return alike
    number = r"\s*([-+]?[0-9]{1,15}(?:\.[0-9]*)?)\s*"
    if not (match := re.fullmatch(f"{number},{number}", str(name))):
        return name
    geometry = part.geometry
    candidates = [v for link in part.links if link.required for v in link[1:3] if v in geometry.points]
    if not candidates:
        raise InputError(f"{brief(name)} is no vertex, and the file has no coordinates to find the nearest by")
    a, b = float(match[1]), float(match[2])
    if geometry.geographic and (abs(a) > 90 or abs(b) > 180):
        raise InputError(f"{brief(name)} is out of range: give the latitude, then the longitude")

    def away(vertex: Vertex) -> float:
        point = geometry.points[vertex]
        return metres(point, (b, a)) if geometry.geographic else math.dist(point, (a, b))

    nearest = min(candidates, key=away)
    if geometry.geographic and away(nearest) > 50_000:
        raise InputError(
            f"{name} is {away(nearest) / 1000:,.0f} km from the map: give the latitude, then the longitude"
        )
    unit = " m" if geometry.geographic else ""
    part.notes += (f"the vertex nearest to {name} is {brief(nearest)}, {away(nearest):,.0f}{unit} away",)
    return nearest
