"""The files that `solve` writes for the driver."""

import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from certify.cli import outputs
from certify.readers.reading import Loaded
from certify.solving import Solution
from certify.writers.files import is_stream, write_atomically
from certify.writers.plans import Plan, Trip
from certify.writers.routes import plan_text, require_route_format
from reductions.errors import InputError, keeping_notes, listing
from reductions.problems.mixed_graph import MixedGraph


def add_route_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("for the driver (with trips, also OUT-1.gpx, OUT-1.html and so on)").add_argument
    add("--route", metavar="OUT", action="append", default=[], help="write .gpx, .geojson or .csv; may be repeated")
    add("--report", metavar="OUT.html", help="write a page with a map and cue sheets")
    add("--miles", action="store_true", help="give their distances in miles and feet; costs keep their unit")


def require_possible(arguments: Namespace, path: str, loaded: Loaded) -> None:
    """Before the search."""
    if not (arguments.route or arguments.report):
        return
    if not (isinstance(graph := loaded.problem, MixedGraph) and isinstance(loaded.whole, MixedGraph)):
        raise InputError(f"{path}: --route and --report apply only to postman problems")
    with keeping_notes(graph.notes):
        for route in arguments.route:
            require_route_format(graph, route)
        if arguments.miles and not Plan(path, graph, loaded.whole).has_lengths:
            raise InputError(f"{path}: --miles needs the streets' lines on a map, or costs in metres or feet")
    if graph.has_trips:
        _require_room_for_trips(arguments, path)


def _require_room_for_trips(arguments: Namespace, path: str) -> None:
    """The number of trips is not yet known, so any numbered file may be replaced."""
    named = [name for name in (arguments.output, *arguments.route, arguments.report) if name]
    kinds = {name: outputs.TRIP_TRACK for name in arguments.route if _is_gpx(name)}
    for name, kind in (kinds | ({arguments.report: outputs.TRIP_PAGE} if arguments.report else {})).items():
        there = list(_numbered_files(name).values())
        outputs.require_writable(there, outputs.inputs_of(arguments, path))
        for own in there:
            outputs.require_own(own, kind, "another name")
        for other in (other for other in named if _number_in(Path(os.path.abspath(other)), name)):
            raise InputError(f"{other}: this is also the name of a trip's file for {name}")


def write(arguments: Namespace, path: str, graph: MixedGraph, whole: MixedGraph, solution: Solution) -> list[str]:
    """The lines to print."""
    if not (arguments.route or arguments.report):
        return []
    from certify.reports.route_page import RoutePages
    from certify.writers.cues import Cues
    from certify.writers.gpx import gpx_text, trip_text

    plan, lines = Plan(Path(path).name, graph, whole, solution.walk, solution.trips, miles=arguments.miles), []
    cues = cache(partial(Cues, plan))
    for route in arguments.route:
        write_atomically(route, gpx_text(cues(), plan.trips) if _is_gpx(route) else plan_text(plan, route))
        lines.append(f"wrote {route}")
        if _is_gpx(route) and plan.is_split:
            lines += _write_trips(plan, route, partial(trip_text, cues()))
    if arguments.report:
        pages = RoutePages(cues(), solution)
        write_atomically(arguments.report, pages.of_plan())
        lines.append(f"wrote {arguments.report}")
        lines += _write_trips(plan, arguments.report, pages.of_trip) if plan.is_split else []
    return lines


def _write_trips(plan: Plan, name: str, content: Callable[[Trip], str | Iterable[str]]) -> list[str]:
    if is_stream(name):
        return []
    path = Path(name)
    names = [str(path.with_name(f"{path.stem}-{trip.number}{path.suffix}")) for trip in plan.trips]
    for trip, own in zip(plan.trips, names):
        write_atomically(own, content(trip))
    lines = [f"wrote {names[0]}" + f" to {names[-1]}" * (len(names) > 1)] if names else []
    stale = [str(own) for number, own in sorted(_numbered_files(name).items()) if number > len(names)]
    return lines + [f"note: left from an earlier run, and no part of this plan: {listing(stale)}"] * bool(stale)


def _is_gpx(name: str) -> bool:
    return Path(name).suffix.lower() == ".gpx"


def _number_in(other: Path, name: str) -> int | None:
    path = Path(name)
    found = re.fullmatch(f"{re.escape(path.stem)}-([1-9][0-9]*){re.escape(path.suffix)}", other.name)
    return int(found[1]) if found and outputs.identity(other.parent) == outputs.identity(path.parent) else None


def _numbered_files(name: str) -> dict[int, Path]:
    with suppress(OSError):  # a folder may be writable, and yet not readable
        return {number: own for own in Path(name).parent.iterdir() if (number := _number_in(own, name))}
    return {}
