"""Routes over real streets: python -m benchmarks.maps DATA/streets [PART ...]

A time covers reading the file, and writing and checking the certificate, but not starting Python.
"""

import json
import random
import tempfile
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import certify
from benchmarks.instances import read_graph
from benchmarks.legality import faults_in
from benchmarks.limits import KINDS, street_grid
from benchmarks.measuring import header, isolated, peak_megabytes, row, timed
from certify.writers.files import write_atomically
from certify.writers.json_text import document_text, to_document
from certify.writers.routes import route_text
from reductions.problems.mixed_graph import MixedGraph, RawLink

Run = tuple[str, Path, dict[str, Any]]
_CITY, _DISTRICT_STREETS = "campo-grande.osm.gz", 1000
_TOWNS = "moscow.osm.gz", "piedmont.graphml", "monaco.osm.gz", "andorra.osm.pbf", _CITY
_BORDER, _BRIDGES, _BRIDGE_METRES = 400, 60, 100
_JOBS: dict[str, dict[str, Any]] = {
    "U-turns at 60 m": {"u_turn_cost": 60},
    "residential and unclassified": {"require": "residential,unclassified"},
    "residential, U-turns at 80 m": {"require": "residential", "u_turn_cost": 80},
}


def copies_in_a_row(city: MixedGraph, count: int, seed: int) -> MixedGraph:
    """Two-way streets join random vertices in the east of each copy to some in the west of the next, north to south."""
    points, chance = city.geometry.points, random.Random(seed)
    eastwards = sorted(city.vertices, key=points.__getitem__)
    borders = eastwards[:_BORDER], eastwards[-_BORDER:]
    links = []
    for copy in range(count):
        for link in city.links:
            costs = [city.amount(cost) for cost in (link.cost, link.back_cost) if cost is not None]
            links.append(RawLink("", f"{copy}:{link.tail}", f"{copy}:{link.head}", costs))
        if copy:
            west, east = (sorted(chance.sample(own, _BRIDGES), key=lambda v: points[v][1]) for own in borders)
            links += [RawLink("", f"{copy - 1}:{u}", f"{copy}:{v}", [_BRIDGE_METRES] * 2) for u, v in zip(east, west)]
    return MixedGraph.from_raw(links)


def district_of(city: MixedGraph) -> dict[str, Any]:
    """A square around the median vertex."""
    points = city.geometry.points
    x, y = (sorted(points[vertex][axis] for vertex in city.vertices)[len(city.vertices) // 2] for axis in (0, 1))
    ends = ((points[link.tail], points[link.head]) for link in city.links)
    reach = sorted(max(abs((a[0] + b[0]) / 2 - x), abs((a[1] + b[1]) / 2 - y)) for a, b in ends)[_DISTRICT_STREETS]
    corners = [[x + dx * reach, y + dy * reach] for dx, dy in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
    return {"type": "Polygon", "coordinates": [corners]}


def towns(folder: Path, _: Path) -> Iterator[Run]:
    for name in _TOWNS:
        yield name, folder / name, {}
        for title, options in _JOBS.items():
            yield title, folder / name, options | {"time_limit": 60}


def districts(folder: Path, _: Path) -> Iterator[Run]:
    city = read_graph(folder / _CITY, largest_component=True)
    area, depot = district_of(city), min(city.vertices, key=lambda vertex: city.geometry.points[vertex][1])
    yield "a district", folder / _CITY, {"area": area}
    yield "from a depot at the edge", folder / _CITY, {"area": area, "start": depot}
    yield "and with U-turns at 100 m", folder / _CITY, {"area": area, "start": depot, "u_turn_cost": 100}


def copies(folder: Path, scratch: Path) -> Iterator[Run]:
    city = read_graph(folder / _CITY, largest_component=True)
    for seed in range(5):
        write_atomically(path := scratch / "copies.json", document_text(to_document(copies_in_a_row(city, 4, seed))))
        yield f"4 copies, seed {seed}", path, {"largest_component": False}


def grids(_: Path, scratch: Path) -> Iterator[Run]:
    """Of 45 by 45 vertices, with a fifth of the links required."""
    for kind, seed in product(KINDS, range(2)):
        write_atomically(path := scratch / "grid.json", json.dumps(street_grid(round(1.75 * 45**2), kind, 0.2, seed)))
        yield f"{kind} grid, seed {seed}", path, {"time_limit": 60}


def _measured(path: Path, options: dict[str, Any], scratch: Path) -> list[object]:
    settings = {"largest_component": True, "time_limit": 120} | options
    solution, seconds = timed(certify.solve, path, **settings)
    seconds += timed(write_atomically, scratch / "certificate", solution.certificate)[1]
    megabytes, faults = round(peak_megabytes()), ""
    graph = read_graph(path, **{key: own for key, own in settings.items() if key != "time_limit"})
    if path.name.endswith(".osm.gz"):
        write_atomically(track := scratch / "track.gpx", route_text(graph, solution.walk or [], track, ""))
        faults = str(len(faults_in(path, track)))
    gap = 1 - float(solution.lower_bound or 0) / float(solution.cost or 1)
    return [sum(link.required for link in graph.links), solution.cost, f"{gap:.3%}", seconds, megabytes, faults]


PARTS: dict[str, Callable[[Path, Path], Iterator[Run]]] = {
    own.__name__: own for own in (towns, districts, copies, grids)
}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    arguments = parser.parse_args()
    header("route", "links to serve", "cost (m)", "gap", "time (s)", "peak memory (MB)", "faults in the track")
    with tempfile.TemporaryDirectory() as scratch:
        for part in arguments.parts or PARTS:
            for title, path, options in PARTS[part](arguments.folder, Path(scratch)):
                row([title, *isolated(_measured, path, options, Path(scratch))])


if __name__ == "__main__":
    main()
