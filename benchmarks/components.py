"""The other jobs: python -m benchmarks.components [PART ...] [--data FOLDER]"""

import csv
import tempfile
import tracemalloc
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import certify
from benchmarks.instances import clique_instance, read_graph, shallow_graph, town_osm
from benchmarks.measuring import header, isolated, row, timed
from certify.readers.options import Options
from certify.readers.reading import load
from certify.search.engines.budget import Budget
from certify.writers.files import write_atomically
from certify.writers.routes import route_text
from reductions import clique_to_pbs, pbs_to_mcpp, tour_from_walk
from reductions.paper.mcpp_to_pbs import Changes
from reductions.problems.graphs import underlying


def reductions(_: Path | None) -> None:
    header("image", "links", "answer", "solve and check (s)")
    for has_clique in (True, False):
        with_or_without = "with" if has_clique else "without"
        for seed in range(3):
            image = clique_to_pbs(clique_instance(4, 3, 30, has_clique, seed)).image
            solution, seconds = timed(certify.solve, image, time_limit=60)
            row([f"PBS, k = 4, 30 edges, {with_or_without} a clique", len(image.arcs), solution.status, seconds])
        for edges, unit in ((8, False), (3, True)):
            reduction = pbs_to_mcpp(
                clique_to_pbs(clique_instance(3, 1 if unit and has_clique else 2, edges, has_clique, 0)).image,
                unit=unit,
            )
            solution, seconds = timed(certify.solve, reduction.image, time_limit=60)
            answer = f"{solution.status}, W{int(solution.cost or 0) - (reduction.threshold or 0):+}"
            row(
                [
                    f"MCPP, k = 3, {edges} edges, {with_or_without} a clique{', unit weights' * unit}",
                    len(reduction.image.links),
                    answer,
                    seconds,
                ]
            )


def treedepth(_: Path | None) -> None:
    """The step that is timed is the last and dearest, which finds that a best tour cannot be improved."""
    from certify.search.engines.treedepth import negative_amounts
    from certify.search.engines.widths.solve import shallow_forest

    def step(graph: certify.MixedGraph) -> float:
        bundles = Changes(graph, tour_from_walk(graph, certify.solve(graph).walk or [])).bundles
        amounts, seconds = timed(negative_amounts, bundles, shallow_forest(underlying(graph), Budget()), Budget())
        if amounts:
            raise RuntimeError("the engines disagree")
        return seconds

    header("tree-depth", "PBS step at 200 vertices (s)", "at 2,000 (s)", "ratio")
    for depth in (3, 4):
        small, large = (step(shallow_graph(size, depth)) for size in (200, 2000))
        row([depth, small, large, large / small])


def widths(data: Path | None) -> None:
    if data:
        header("graph", "published tree-depth", "lower bound", "decomposition", "proof by", "solve and check (s)")
        with open(data / "treedepth" / "published.csv") as table:
            for name, published in list(csv.reader(table))[1:]:
                result, seconds = timed(certify.width, data / "treedepth" / f"{name}.gr", "treedepth", time_limit=60)
                row([name, published, result.lower_bound, result.value, result.engine, seconds])


def tables(data: Path | None) -> None:
    if not data:
        return
    header("network", "links", "status", "cost", "solve and check (s)")
    for path in sorted((data / "edge-lists").iterdir()):
        solution, seconds = timed(certify.solve, path, largest_component=True, time_limit=300)
        row([path.name, len(read_graph(path, largest_component=True).links), solution.status, solution.cost, seconds])


def _stages(links: int) -> tuple[int, dict[str, tuple[float, float]]]:
    """The steps of the walk; the time of each stage, and from a second run its peak of allocated memory."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "town.osm")
        path.write_text(town_osm(links))
        graph, solution = load(path, Options()).problem, certify.solve(path, time_limit=40)
        stages: dict[str, Callable[[], Any]] = {
            "read": partial(certify.read, path),
            "check": partial(certify.check, graph, solution.certificate or b""),
        }
        for suffix in ("csv", "gpx", "geojson"):
            stages[f"write {suffix}"] = partial(_write_route, graph, solution.walk, Path(folder, f"route.{suffix}"))
        results = {}
        for name, stage in stages.items():
            seconds = min(timed(stage)[1] for _ in range(3))
            tracemalloc.start()
            stage()
            results[name] = seconds, tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
    return len(solution.walk or []), results


def _write_route(graph: Any, walk: Any, path: Path) -> None:
    write_atomically(path, route_text(graph, walk, path, "town"))


def scaling(_: Path | None) -> None:
    (few, small), (many, large) = (isolated(_stages, links) for links in (10_000, 100_000))
    header("stage", "10,000 links (s)", "100,000 (s)", "ratio", "10,000 links (MB)", "100,000 (MB)", "ratio")
    for name in small:
        row([name, *(x for a, b in zip(small[name], large[name]) for x in (a, b, b / a))])
    print(f"\nThe walks have {few:,} and {many:,} steps.")


def sweeps(_: Path | None) -> None:
    from certify import testing
    from certify.verify.paper.hardness import THEOREM_2_TRIAL

    test, cases = testing.ReductionTest(**vars(THEOREM_2_TRIAL)), list(testing.multicolored_graphs(3, 2))
    (first, one), (second, two) = (timed(test.run, cases[::2], jobs=jobs) for jobs in (1, 2))
    header("sweep of Theorem 2", "same results", "one process (s)", "two (s)", "speed-up")
    row([f"{first.cases} graphs", first == second, one, two, one / two])


PARTS = {part.__name__: part for part in (reductions, treedepth, widths, tables, scaling, sweeps)}

if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--data", type=Path, help="a folder with treedepth/ and edge-lists/, for widths and tables")
    settings = parser.parse_args()
    for chosen in settings.parts or PARTS:
        PARTS[chosen](settings.data)
