"""The CARPLIB format of capacitated arc routing instances."""

import re

from certify.readers.guards import require_few_links
from certify.readers.record import Reading
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import MixedGraph, RawLink
from reductions.problems.service_fields import as_amount

_LINK = re.compile(r"\(\s*([0-9]{1,18})\s*,\s*([0-9]{1,18})\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+))?", re.IGNORECASE)
_SECTIONS = {"LISTA_ARISTAS_REQ": True, "LISTA_ARISTAS_NOREQ": False}
_NEEDED = ("ARISTAS_REQ", "CAPACIDAD", "DEPOSITO")


def parse_carplib(text: str, reading: Reading) -> MixedGraph:
    """The depot is the start unless the options name another. VEHICULOS is the least that will do, and no limit."""
    require_few_links(text.count("("))
    links, header = _links_and_header(text)
    for key in _NEEDED:
        if not header.get(key):
            raise InputError(f"there is no line '{key} : ...'; is the file cut short?")
    for key, required in (("ARISTAS_REQ", True), ("ARISTAS_NOREQ", False)):
        found = sum(link.required == required for link in links)
        if key in header and as_amount(header[key], key, "count") != found:
            raise InputError(f"{key} announces {brief(header[key])} links, but {found} are listed")
    if (costs := header.get("TIPO_COSTES_ARISTAS", "EXPLICITOS")) != "EXPLICITOS":
        raise InputError(f"TIPO_COSTES_ARISTAS must be EXPLICITOS, not {brief(costs)}")
    graph = MixedGraph.from_raw(links)
    graph.set_limits(capacity=as_amount(header["CAPACIDAD"], "CAPACIDAD", "capacity"))
    if (depot := as_amount(header["DEPOSITO"], "DEPOSITO", "depot")) not in graph.vertices:
        raise InputError(f"DEPOSITO: the vertex {depot} is on no link")
    if reading.options.start is None:
        reading.settle(start=depot)
    elif str(reading.options.start) != str(depot):
        reading.note(f"--start replaces the file's depot, {depot}")
    total = graph.amount(sum(link.cost for link in graph.links if link.required))
    if as_amount(header.get("COSTE_TOTAL_REQ") or total, "COSTE_TOTAL_REQ", "total") != total:
        reading.note(
            f"COSTE_TOTAL_REQ is {header['COSTE_TOTAL_REQ']}, but the costs as listed count, which give {total}"
        )
    return graph


def _links_and_header(text: str) -> tuple[list[RawLink], dict[str, str]]:
    links: list[RawLink] = []
    header: dict[str, str] = {}
    required = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        place = f"line {number}"
        key, colon, value = (part.strip() for part in line.upper().partition(":"))
        if key in _SECTIONS and not value:
            required = _SECTIONS[key]
        elif colon and not line.startswith("("):
            if header.setdefault(key, value) != value and key != "COMENTARIO":
                raise InputError(f"{place}: {key[:40]} was given before, with another value")
        elif required is not None and line and key != "END":
            links.append(_link(line, place, required))
        elif line.startswith("("):
            raise InputError(f"{place}: a link comes before LISTA_ARISTAS_REQ")
    return links, header


def _link(line: str, place: str, required: bool) -> RawLink:
    if not (match := _LINK.fullmatch(line)) or (required and match[4] is None):
        raise InputError(f"{place}: expected '(u, v) coste c{' demanda d' * required}', not {brief(line)}")
    if not required and as_amount(match[4] or 0, place, "demand"):
        raise InputError(f"{place}: a link under LISTA_ARISTAS_NOREQ has a demand")
    return RawLink(place, int(match[1]), int(match[2]), [match[3]] * 2, required, demand=match[4])
