"""certify solve"""

import os
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from certify.cli import answers, common, limit_flags, outputs, reading_flags, route_outputs, settings
from certify.cli.common import ANSWERED, BAD_INPUT, STOPPED, Reply
from certify.cli.number_flags import add_number_flags
from certify.cli.parser import Parser
from certify.cli.wrong_command import redirecting
from certify.readers.files import naming
from certify.readers.reading import load
from certify.search.engines.budget import Budget
from certify.solving import ENGINES, solve_loaded
from certify.writers.files import write_atomically
from certify_encodings.cnf import Cnf
from certify_encodings.programs import Program
from reductions.errors import InputError
from reductions.problems.formula import Formula
from reductions.problems.mixed_graph import MixedGraph


class _Solved(NamedTuple):
    reply: Reply
    certificate: bytes | None = None


def configure(parser: Parser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="streets as OpenStreetMap, GeoJSON, a shapefile, a GeoPackage, GraphML, CSV or JSON; an instance in "
        "Corberán's format or CARPLIB's; or a formula as DIMACS CNF, SMT-LIB, WCNF, OPB or .qubo",
    )
    parser.add_argument("-o", "--output", metavar="CERT", help="write the certificate; with several files, a folder")
    parser.add_argument(
        "--problem",
        metavar="PROBLEM",
        help="FILE is an instance of the problem in this TOML file, or of the shipped one of this name; -o is a folder",
    )
    add_number_flags(parser, "with --problem: the k of the instance, if FILE does not hold it")
    parser.add_argument("--engine", choices=ENGINES, default="auto", help="how to search (default: auto)")
    parser.add_argument(
        "--time-limit",
        type=limit_flags.seconds,
        metavar="S",
        help="stop each search after S seconds, with its best answer",
    )
    limit_flags.add_worker_flags(parser, "threads for one file, or processes for several (default: 1)")
    route_outputs.add_route_flags(parser)
    reading_flags.add_reading_flags(parser)
    settings.add_settings_flags(parser, "take FILE and flags from this file; flags here win", "FILE ... [flags]")


def run(arguments: Namespace) -> Reply:
    settings.fill_in(arguments)
    if arguments.problem is not None:
        from certify.cli import solve_instance

        return solve_instance.run(arguments)
    if arguments.k is not None or arguments.number:
        raise InputError("--k and --number apply only with --problem")
    if len(arguments.files) > 1 or arguments.scheduler:
        return _solve_many(arguments)
    written = [arguments.output, *arguments.route, arguments.report]
    outputs.require_writable(written, outputs.inputs_of(arguments, *arguments.files))
    outputs.require_replaceable(arguments.output, outputs.CERTIFICATE)
    outputs.require_replaceable(arguments.report, outputs.PAGE)
    with redirecting("solve", arguments.files[0]):
        return _save(_solve(arguments, arguments.files[0], alone=True), arguments.output)


def _solve(arguments: Namespace, path: str, *, alone: bool) -> _Solved:
    """A file that is solved `alone` shows its progress, and has all the jobs as threads."""
    threads = (arguments.jobs or 1) if alone else 1
    budget = Budget(arguments.time_limit, common.progress if alone else None)
    with budget.catching_interrupts():
        loaded = load(path, reading_flags.options_of(arguments))
        graph = loaded.problem if isinstance(loaded.problem, MixedGraph) else None
        route_outputs.require_possible(arguments, path, loaded)
        solution = solve_loaded(path, loaded, arguments.engine, budget, threads)
    data = {key: value for key, value in vars(solution).items() if value is not None and key != "certificate"}
    data |= {"options": loaded.options.given(), "interrupted": budget.interrupted}
    if isinstance(loaded.problem, Cnf | Formula | Program):
        data["model"] = solution.model
    text = answers.describe(data, graph.geometry.unit if graph else "")
    if solution.rests_on == "certificate":
        text.append("the checker has replayed the certificate")
    text += common.note_lines(solution.notes)
    if graph and isinstance(loaded.whole, MixedGraph):
        data["dropped"] = sorted({link.number for link in loaded.whole.links} - {link.number for link in graph.links})
        data["unserved"] = [{"link": number, "reason": reason} for number, reason in sorted(graph.unserved.items())]
        text += route_outputs.write(arguments, path, graph, loaded.whole, solution)
    settled = solution.rests_on == "certificate" and solution.status != "bounded"
    return _Solved(Reply(ANSWERED if settled else STOPPED, data, text), solution.certificate)


def _save(solved: _Solved, path: str | Path | None) -> Reply:
    reply, certificate = solved
    if path and certificate:
        write_atomically(path, certificate)
        reply.text.append(f"wrote {path}")
    return reply


def _solve_or_fail(arguments: Namespace, path: str) -> _Solved:
    try:
        return _solve(arguments, path, alone=False)
    except Exception as error:
        return _Solved(_failed(error))


def _failed(error: Exception) -> Reply:
    status, data, _ = common.failure_of(error)
    return Reply(status, {"error": data["error"]}, [f"error: {data['error']}"])


def _solve_many(arguments: Namespace) -> Reply:
    from certify.workers import Lost, completed, executor_for

    if arguments.route or arguments.report:
        raise InputError("--route and --report take one file at a time, on this machine")
    files = arguments.files
    targets = _certificate_paths(files, arguments.output)
    outputs.require_apart(targets, outputs.inputs_of(arguments, *files))
    replies = [Reply(STOPPED, {"status": "unknown"}, ["unknown: interrupted"])] * len(files)
    tasks = []
    for i, (name, target) in enumerate(zip(files, targets)):
        try:
            outputs.require_writable([target], [])
            if target and len(files) > 1:
                outputs.require_own(target, outputs.CERTIFICATE)
            outputs.require_replaceable(target, outputs.CERTIFICATE)
            tasks.append((i, os.path.realpath(name) if arguments.scheduler else name))
        except InputError as error:
            replies[i] = _failed(error)
    try:
        with executor_for(arguments.jobs, arguments.scheduler) as executor:
            for i, result in completed(partial(_solve_or_fail, arguments), tasks, executor):
                if isinstance(result, Lost):
                    data = {"status": "unknown", "error": result.cause}
                    result = _Solved(Reply(STOPPED, data, [f"unknown: {result.cause}"]))
                try:
                    replies[i] = _save(result, targets[i])
                except InputError as error:
                    replies[i] = _failed(error)
                common.progress(f"{files[i]}: {replies[i].text[0]}")
                if result.reply.data.get("interrupted"):
                    break
    except KeyboardInterrupt:
        common.progress("interrupted")
    return replies[0] if len(files) == 1 else _summary(files, replies)


def _certificate_paths(files: list[str], output: str | None) -> list[str | Path | None]:
    """With several files `output` is a folder, which is made here."""
    if len(files) == 1 or not output:
        return [output] * len(files)
    with naming(output):
        Path(output).mkdir(parents=True, exist_ok=True)
    return [Path(output, Path(name).name + ".cert") for name in files]


def _summary(files: list[str], replies: list[Reply]) -> Reply:
    statuses = {reply.status for reply in replies}
    results = [{"file": name} | reply.data for name, reply in zip(files, replies)]
    text = [
        f"{name}: {line}"
        for name, reply in zip(files, replies)
        for line in reply.text
        if not line.startswith(("walk", "model", "  ", "the checker"))
    ]
    return Reply(BAD_INPUT if BAD_INPUT in statuses else max(statuses), {"results": results}, text)
