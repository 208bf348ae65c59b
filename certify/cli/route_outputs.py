"""The files that `solve` writes for the driver."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.readers.reading import Loaded
from certify.solving import Solution
from certify.writers.files import write_atomically
from certify.writers.routes import require_route_format, route_text
from reductions.errors import InputError, keeping_notes
from reductions.problems.mixed_graph import MixedGraph


def add_route_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("for the driver").add_argument
    add("--route", metavar="OUT", action="append", default=[], help="write .gpx, .geojson or .csv; may be repeated")
    add("--report", metavar="OUT.html", help="write a page with a map and a cue sheet")


def require_possible(arguments: Namespace, path: str, loaded: Loaded) -> None:
    """Before the search."""
    if isinstance(graph := loaded.problem, MixedGraph):
        with keeping_notes(graph.notes):
            if (arguments.route or arguments.report) and (graph.has_trips or graph.has_services):
                raise InputError("--route and --report do not show trips or services; --json has the walks")
            for route in arguments.route:
                require_route_format(graph, route)
    elif arguments.route or arguments.report:
        raise InputError(f"{path}: --route and --report apply only to postman problems")


def write(arguments: Namespace, path: str, graph: MixedGraph, whole: MixedGraph, solution: Solution) -> list[str]:
    """The lines to print."""
    for route in arguments.route:
        write_atomically(route, route_text(graph, solution.walk or [], route, Path(path).name))
    if arguments.report:
        from certify.reports.route_page import route_page

        write_atomically(arguments.report, route_page(Path(path).name, graph, whole, solution))
    return [f"wrote {name}" for name in (*arguments.route, arguments.report) if name]
