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
        key, colon, value = (part.strip() for part in line.upper().partition(":"))
        if line.startswith("(") or (required is not None and "coste" in line.lower() and not points):
            if required is None:
                raise InputError(f"line {number}: a link comes before LISTA_ARISTAS_REQ")
            links.append(_link(line, f"line {number}", required))
        elif key in _SECTIONS:
            required = _SECTIONS[key]
        elif point := _POINT.fullmatch(line):
            points[int(point[1])] = float(point[2]), float(point[3])
        elif colon:
            header[key] = value
    for key, required in (("ARISTAS_REQ", True), ("ARISTAS_NOREQ", False)):
        found = sum(link.required == required for link in links)
        if key in header and header[key].lstrip("0") != str(found).lstrip("0"):
            raise InputError(f"{key} announces {brief(header[key])} links, but {found} are listed")
    graph = MixedGraph.from_raw(links)
    graph.geometry.points = points
    return graph


def _link(line: str, place: str, required: bool) -> RawLink:
    if not (match := _LINK.fullmatch(line)):
        raise InputError(f"{place}: expected '(u, v) coste a b', not {brief(line)}")
    u, v = int(match[1]), int(match[2])
    costs = [cost for cost in match.group(3, 4) if cost != _FORBIDDEN]
    if not costs:
        raise InputError(f"{place}: both directions are forbidden")
    return RawLink(place, *((v, u) if match[3] == _FORBIDDEN else (u, v)), costs, required)
