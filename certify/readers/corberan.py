"""The format of the instances of Corberán, Plana and Sanchis."""

import re

from certify.readers.guards import require_few_links
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import MixedGraph, Point, RawLink
from reductions.values import Vertex

_FORBIDDEN = "99999999"
_LINK = re.compile(r"\(\s*([0-9]{1,18})\s*,\s*([0-9]{1,18})\s*\)\s*coste\s+(\S+)\s+(\S+)", re.IGNORECASE)
_POINT = re.compile(r"([0-9]{1,18})\s+(-?[0-9]{1,18}(?:\.[0-9]+)?)\s+(-?[0-9]{1,18}(?:\.[0-9]+)?)")
_SECTIONS = {"LISTA_ARISTAS_REQ": True, "LISTA_ARISTAS_NOREQ": False}


def parse_corberan(text: str) -> MixedGraph:
    links: list[RawLink] = []
    points: dict[Vertex, Point] = {}
    header: dict[str, str] = {}
    required = None
    require_few_links(text.count("("))
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("(") or (required is not None and not points and "coste" in line.lower()):
            if required is None:
                raise InputError(f"line {number}: a link comes before LISTA_ARISTAS_REQ")
            links.append(_link(line, f"line {number}", required))
        elif point := _POINT.fullmatch(line):
            points[int(point[1])] = float(point[2]), float(point[3])
        else:
            key, colon, value = map(str.strip, line.upper().partition(":"))
            if key in _SECTIONS:
                required = _SECTIONS[key]
            elif colon:
                header[key] = value
    for key, required in (("ARISTAS_REQ", True), ("ARISTAS_NOREQ", False)):
        found = [link.required for link in links].count(required)
        if key in header and header[key].lstrip("0") != str(found).lstrip("0"):
            raise InputError(f"{key} announces {brief(header[key])} links, but {found} are listed")
    graph = MixedGraph.from_raw(links)
    graph.geometry.points = points
    return graph


def _link(line: str, place: str, required: bool) -> RawLink:
    if not (match := _LINK.fullmatch(line)):
        raise InputError(f"{place}: expected '(u, v) coste a b', not {brief(line)}")
    u, v, cost, back_cost = match.groups()
    if cost == _FORBIDDEN:
        u, v, cost, back_cost = v, u, back_cost, cost
    if cost == _FORBIDDEN:
        raise InputError(f"{place}: both directions are forbidden")
    return RawLink(place, int(u), int(v), [cost] if back_cost == _FORBIDDEN else [cost, back_cost], required)
