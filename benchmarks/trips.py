"""Trips: python -m benchmarks.trips small | capacitated DATA/capacitated | maps DATA/streets

A time covers reading the file, and writing and checking the certificate, but not starting Python.
"""

import csv
import math
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import certify
from benchmarks.instances import read_graph
from benchmarks.legality import read_map, trip_faults
from benchmarks.measuring import header, isolated, peak_megabytes, row, timed
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import runs_backwards

_JOBS: dict[str, dict[str, Any]] = {
    "monaco.osm.gz": {"start": "43.737,7.421", "vehicles": 3},
    "campo-grande.osm.gz": {"start": "-20.467,-54.575", "max_cost": 120_000},
}
_SETS = {"gdb, kshs": ("gdb*", "kshs*"), "egl": ("egl-[es]*",), "bmcv": ("[C-F][0-9]*",), "egl-large": ("egl-g*",)}


def small(arguments: Namespace) -> bool:
    """Against the plain search of the tests, which has the seeded instances."""
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "routes"))
    plain, is_right = import_module("all_trips"), True
    header("problem", "instances", "optimal", "bounded", "have no solution", "differ from the plain search")
    for title, compared in (("trips", plain.compared_trips), ("a route with services", plain.compared_route)):
        results = {seed: compared(seed) for seed in range(0, arguments.seeds, arguments.every)}
        count = Counter(status for status, _ in results.values())
        wrong = {seed: faults for seed, (_, faults) in results.items() if faults}
        row([title, len(results), count["optimal"], count["bounded"], count["refused"] + count["unknown"], wrong or 0])
        is_right &= not wrong
    return is_right


def by_pyvrp(path: Path, seconds: float) -> float:
    """With its default settings, and a group of two clients for each required edge."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    graph, roads = read_graph(path), nx.MultiGraph()
    roads.add_weighted_edges_from(link[1:4] for link in graph.links)
    apart, served = dict(nx.all_pairs_dijkstra_path_length(roads)), [link for link in graph.links if link.required]
    ends = [(graph.start, graph.start), *(pair for link in served for pair in (link[1:3], link[2:0:-1]))]
    matrix = np.array([[apart[head][tail] for tail, _ in ends] for _, head in ends])
    np.fill_diagonal(matrix, 0)
    demands, capacity = [int(graph.service_of(link).demand) for link in served], int(graph.capacity or 0)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in ends],
        clients=[pyvrp.Client(i + 1, [demands[i // 2]], required=False, group=i // 2) for i in range(len(ends) - 1)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(sum(demands) // capacity * 5 // 4 + 5, [capacity])],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
        groups=[pyvrp.ClientGroup([2 * i, 2 * i + 1]) for i in range(len(served))],
    )
    result = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False)
    return float(result.cost()) + sum(link.cost for link in served)


class _Measured(NamedTuple):
    name: str
    is_optimal: bool
    excess: float  # over the published upper bound, as a share
    gap: float
    excess_of_pyvrp: float


def _solved(path: Path, seconds: float) -> tuple[Any, Any, float]:
    solution, took = timed(certify.solve, path, time_limit=seconds)
    return solution.cost, solution.lower_bound, took


def capacitated(arguments: Namespace) -> bool:
    with open(arguments.folder / "published.csv", encoding="utf-8") as file:
        published = [own for own in csv.DictReader(file) if fnmatch(own["instance"], arguments.match)]
    results, seconds, is_right = [], arguments.seconds or 30, True
    header("instance", "published", "cost", "lower bound", "gap", "time (s)", "PyVRP")
    for entry in published[:: arguments.every]:
        path, low, high = arguments.folder / entry["instance"], int(entry["lower_bound"]), int(entry["upper_bound"])
        cost, bound, took = isolated(_solved, path, seconds)
        rival = math.nan if arguments.alone else isolated(by_pyvrp, path, seconds)
        own = _Measured(path.name, cost == bound, cost / high - 1, 1 - bound / cost, rival / high - 1)
        results += [own] * (bound <= high)  # a published value that a certificate contradicts is no yardstick
        row(
            [path.stem, low if low == high else f"{low} to {high}", cost, bound, f"{own.gap:.2%}", took, f"{rival:.0f}"]
        )
        is_right &= bound <= high and cost >= low
    if not is_right:
        print("\nA result above contradicts a published value.")
    header("set", "instances", "certified optimal", "over the published", "PyVRP", "mean gap", "largest gap")
    sets = _SETS | {"all but egl-large": ("gdb*", "kshs*", "egl-[es]*", "[C-F][0-9]*"), "all": ("*",)}
    for title, globs in sets.items():
        if chosen := [own for own in results if any(fnmatch(own.name, glob) for glob in globs)]:
            _, optimal, excess, gaps, rivals = zip(*chosen)
            shares = mean(excess), mean(rivals), mean(gaps), max(gaps)
            row([title, len(chosen), sum(optimal), *(f"{share:.2%}" for share in shares)])
    return is_right


def _track(graph: MixedGraph, walk: list[dict[str, Any]]) -> list[str]:
    links, points = {link.number: link for link in graph.links}, graph.geometry.points
    track = [points[walk[0]["from"]]]
    for step in walk:
        link = links[step["link"]]
        shape = graph.geometry.shapes.get(link.number) or [points[link.tail], points[link.head]]
        track += shape[-2::-1] if runs_backwards(link, step) else shape[1:]
    return [f"{y:.7f},{x:.7f}" for x, y in track]


def _planned(path: Path, options: dict[str, Any], seconds: float | None) -> tuple[list[object], list[str]]:
    found, took = timed(certify.solve, path, largest_component=True, time_limit=seconds, **options)
    megabytes, graph = round(peak_megabytes()), read_graph(path, largest_component=True, **options)
    cost, bound = (found.cost, found.lower_bound) if found.longest is None else (found.longest, found.longest_bound)
    tracks = [_track(graph, trip["walk"]) for trip in found.trips or ()]
    limit = float(options.get("max_cost") or found.longest or 0)
    faults = list(trip_faults(read_map(path), tracks, limit, every_street=True))
    gap = 1 - float(bound or 0) / float(cost or 1)
    return [len(tracks), found.cost, found.longest or "", f"{gap:.3%}", took, megabytes, len(faults)], faults


def maps(arguments: Namespace) -> bool:
    header("map", "limit", "trips", "total (m)", "longest (m)", "gap", "time (s)", "peak memory (MB)", "faults")
    faults = []
    for name in [name for name in _JOBS if fnmatch(name, arguments.match)][:: arguments.every]:
        cells, own = isolated(_planned, arguments.folder / name, _JOBS[name], arguments.seconds)
        row([name, ", ".join(f"{key} {value}" for key, value in _JOBS[name].items() if key != "start"), *cells])
        faults += own
    print(*faults[:20], sep="\n")
    return not faults


def main() -> None:
    parts = {part.__name__: part for part in (small, capacitated, maps)}
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th instance")
    parser.add_argument("--match", default="*", metavar="GLOB", help="take only the files of these names")
    parser.add_argument("--seconds", type=float, help="for each instance (default: 30; for a map, no limit is given)")
    parser.add_argument("--seeds", type=int, default=500, help="the number of small instances (default: 500)")
    parser.add_argument("--alone", action="store_true", help="leave out PyVRP, which takes as long again")
    arguments = parser.parse_args()
    sys.exit(not parts[arguments.part](arguments))


if __name__ == "__main__":
    main()
