"""From a file or an object to a problem. The larger readers are loaded when they are needed."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping
from copy import copy
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from certify.readers import guards, json_format, limits
from certify.readers.carplib import parse_carplib
from certify.readers.collector import rare_collections
from certify.readers.corberan import parse_corberan
from certify.readers.dimacs import GSET_START, parse_cnf, parse_graph
from certify.readers.files import PathLike, chunks, decode, gathered, naming
from certify.readers.json_format import Instance
from certify.readers.opb import parse_opb
from certify.readers.options import (
    BY_COLUMNS,
    FOR_LINES,
    FOR_POSTMEN,
    Location,
    Options,
    Region,
    Streets,
    flag_of,
    options_among,
    require_applicable,
)
from certify.readers.pace import parse_pace
from certify.readers.recognition import LAYER_FORMATS, format_of, format_of_json
from certify.readers.record import Reading
from certify.readers.selection import selected, with_services
from certify.readers.weighted import parse_qubo, parse_wcnf
from certify_encodings.programs import Program, qubo_program, wcnf_program
from reductions.errors import InputError, brief, keeping_notes, known_keywords
from reductions.problems.connectivity import look_alike_pairs, spelled_pairs
from reductions.problems.formula import Formula
from reductions.problems.graphs import Graph
from reductions.problems.mixed_graph import MixedGraph

Readable = Instance | Formula | Program
_ON_GSET = "this looks like a graph of the G-set, which 'certify gadget --problem' and 'certify reduce RULE' read"


class Loaded(NamedTuple):
    problem: Readable
    options: Options  # as a certificate records them: defaults filled in, and the ends as vertices
    whole: Readable  # before any part was dropped


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


@known_keywords
def read(
    path: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    cost_column: str | int | None = None,
    back_cost_column: str | int | None = None,
    oneway_column: str | int | None = None,
    required_column: str | int | None = None,
    geometry_column: str | int | None = None,
    oneway_codes: str | None = None,
    crs: str | None = None,
    network: str | None = None,
    precision: int | None = None,
    two_way: str | None = None,
    ignore_restrictions: bool | None = None,
    area: Region | None = None,
    require: Streets | None = None,
    both_sides: bool | None = None,
    u_turn_cost: str | float | Decimal | None = None,
    required_only: bool | None = None,
    largest_component: bool | None = None,
    start: Location | None = None,
    end: Location | None = None,
    edition: int | None = None,
    ignore_levels: bool | None = None,
    deadhead_column: str | int | None = None,
    passes_column: str | int | None = None,
    serve_column: str | int | None = None,
    demand_column: str | int | None = None,
    name_column: str | int | None = None,
    max_cost: str | float | Decimal | None = None,
    capacity: str | float | Decimal | None = None,
    vehicles: int | None = None,
    avoid: Streets | None = None,
    done: PathLike | Collection[PathLike] | None = None,
    vehicle: str | Mapping[str, str | float | Decimal] | None = None,
    left_turn_cost: str | float | Decimal | None = None,
    no_u_turns: bool | None = None,
    snap: str | float | Decimal | None = None,
    layer: str | None = None,
) -> Readable:
    """The problem in a file. The options are the command's flags, such as `largest_component=True`.

    Raises:
        InputError: the file cannot be read; the message names the place and the cause.
    """
    return load(os.fspath(path), Options.of(options_among(locals()))).problem


def from_networkx(graph: Any, *, cost: str | None = None, precision: int | None = None) -> MixedGraph:
    """The edges of a networkx graph, or the arcs of a directed one, in the order of `graph.edges`.

    The cost is the attribute `cost`, by default the first in use of weight, cost, length and distance; with
    no numbers on the links, each costs 1. In a directed graph, `directed=False` or a `back_cost` makes a link an edge;
    `required=False` makes it optional. An OSMnx graph is read as its GraphML file would be.
    """
    reading = Reading(Options.of({"cost_column": cost, "precision": precision}))
    from certify.readers.networkx_graphs import convert_networkx

    return _finished(convert_networkx(graph, reading), reading)


def load(source: Any, options: Options) -> Loaded:
    """`source` is a path, a problem, or a networkx graph."""
    reading = Reading(options)
    if is_path(source):
        with naming(source), rare_collections():
            with keeping_notes(reading.notes):
                problem = _read_file(source, reading)
            return _loaded(problem, reading)
    if isinstance(source, Readable):
        for name in sorted(options.given().keys() & {*BY_COLUMNS, *FOR_LINES}):
            raise InputError(f"{flag_of(name)} does not apply to a problem that has been read; give it to certify.read")
        return _loaded(source, reading, rounding_since=2)
    if hasattr(source, "is_directed"):
        from certify.readers.networkx_graphs import convert_networkx

        for name in sorted(options.given().keys() & FOR_LINES):
            raise InputError(f"{flag_of(name)} does not apply to a networkx graph")
        with keeping_notes(reading.notes):
            problem = convert_networkx(source, reading)
        return _loaded(problem, reading, rounding_since=2)
    raise InputError(f"expected a path, a problem or a networkx graph, not {brief(source)}")


def _loaded(whole: Readable, reading: Reading, rounding_since: int = 1) -> Loaded:
    if not isinstance(whole, MixedGraph):
        for name in sorted(reading.options.given().keys() & FOR_POSTMEN):
            raise InputError(f"{flag_of(name)} applies only to postman problems")
        return Loaded(whole, reading.options, whole)
    whole = with_services(_finished(whole, reading, rounding_since), reading)
    problem, whole = selected(whole, reading)
    return Loaded(problem, reading.options, whole)


def _finished(graph: MixedGraph, reading: Reading, rounding_since: int = 1) -> MixedGraph:
    """With its costs rounded, and the notes attached. Edition 1 did not round a graph that came in memory."""
    graph, precision = copy(graph), reading.options.precision
    needs_rounding = precision is not None and precision < graph.decimals
    if needs_rounding and (rounding_since == 1 or reading.follows_edition(rounding_since)):
        graph = graph.rounded(precision or 0)
        reading.note(f"costs are rounded to {precision} decimal places")
    graph.notes += tuple(reading.notes)
    return graph


def _read_file(path: PathLike, reading: Reading) -> Readable:
    rest = chunks(path, limits.MAX_MAP_BYTES)
    first = next(rest, b"")
    content = chain([first], rest)
    kind = reading.options.format or format_of(first, os.fspath(path).lower())
    if kind in ("json", "geojson", "overpass"):
        document = json_format.loads(_text(guards.with_few_json_values(content), reading))
        return _parse_json(document, format_of_json(document) if kind == "json" else kind, reading)
    require_applicable(kind, reading.options)
    if kind in LAYER_FORMATS:
        from certify.readers.tables.layers import read_layer

        return _with_look_alikes_noted(read_layer(path, content, reading), reading)
    if kind == "pbf":
        from certify.readers.maps.osm_files import read_osm_pbf

        return read_osm_pbf(path, reading)
    if kind in ("osm", "graphml"):
        from certify.readers.maps.graphml import read_graphml
        from certify.readers.maps.osm_files import read_osm_xml
        from certify.readers.maps.xml_events import XmlFile

        file = XmlFile(path, content, reading.options.encoding)
        return read_osm_xml(file, reading) if kind == "osm" else read_graphml(file, reading)
    if kind == "smt2":
        from certify.readers.smtlib import parse_smtlib

        data = gathered(content, limits.MAX_FILE_BYTES)
        is_utf8 = data.decode(errors="ignore").encode() == data  # else only names and comments look wrong
        return parse_smtlib(_text(iter([data]), reading, None if is_utf8 else "latin-1"))
    content = chain(guards.with_few_short_lines(content))
    if kind == "csv":
        from certify.readers.tables.csv_tables import parse_csv

        text = _text(content, reading)
        with keeping_notes([_ON_GSET] if GSET_START.match(text) else []):
            return _with_look_alikes_noted(parse_csv(text, reading), reading)
    # All that is read of these formats is ASCII, whatever the code page.
    text = _text(content, reading, "latin-1")
    return parse_carplib(text, reading) if kind == "carplib" else _PLAIN_TEXT[kind](text)


def _plain_graph(text: str) -> Graph:
    graph = parse_graph(text)
    if graph.weights or "a" in graph.first_lines or any(len(edge) > 2 for edge in graph.edges):
        raise InputError("a DIMACS graph with weights or arcs is read only by 'certify gadget --problem'")
    return Graph(graph.edges, graph.vertices)


_PLAIN_TEXT: dict[str, Callable[[str], Readable]] = {
    "corberan": parse_corberan,
    "gr": parse_pace,
    "col": _plain_graph,
    "cnf": parse_cnf,
    "wcnf": lambda text: wcnf_program(parse_wcnf(text)),
    "qubo": lambda text: qubo_program(parse_qubo(text)),
    "opb": parse_opb,
}


def _parse_json(document: Any, kind: str, reading: Reading) -> Instance:
    require_applicable(kind, reading.options)
    if kind == "overpass":
        from certify.readers.maps.osm_files import parse_overpass_json

        return parse_overpass_json(document, reading)
    if kind == "geojson":
        from certify.readers.tables.geojson import parse_geojson

        return _with_look_alikes_noted(parse_geojson(document, reading), reading)
    problem = json_format.from_document(document)
    return _with_look_alikes_noted(problem, reading) if isinstance(problem, MixedGraph) else problem


def _text(content: Iterator[bytes], reading: Reading, encoding: str | None = None) -> str:
    text, notes = decode(gathered(content, limits.MAX_FILE_BYTES), reading.options.encoding or encoding)
    reading.notes += notes
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _with_look_alikes_noted(graph: MixedGraph, reading: Reading) -> MixedGraph:
    """Names are taken as typed, but a slip would quietly split a vertex in two."""
    if pairs := look_alike_pairs(graph.vertices):
        reading.note(f"{spelled_pairs(pairs)} look alike, but are different vertices")
    return graph
