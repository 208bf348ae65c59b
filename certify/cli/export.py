"""certify export"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from certify.checker.goals import NoPoint, TooWide
from certify.checker.verify import read_claim
from certify.checking import check, opened
from certify.cli import common
from certify.cli.common import ANSWERED, Reply, rejected
from certify.writers.exports import lrat, vipr
from certify.writers.files import write_atomically
from certify.writers.formulas import dimacs
from certify_encodings.cnf import Cnf
from certify_encodings.tour_system import tour_system
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.tours import tour_of


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the problem")
    parser.add_argument("certificate", metavar="CERT", help="its certificate")
    parser.add_argument(
        "--to", choices=("vipr", "lrat"), required=True, help="vipr for a linear proof, lrat for a clausal one"
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="the proof; with lrat, the formula goes beside it as .cnf"
    )


def run(arguments: Namespace) -> Reply:
    output = Path(arguments.output)
    common.require_writable([output], [])
    files = {"output": output}
    if arguments.to == "lrat":
        files = {
            "output": output.with_suffix(".lrat") if output.suffix == ".cnf" else output,
            "formula": output.with_suffix(".cnf"),
        }
    common.require_writable(files.values(), [arguments.file, arguments.certificate])
    if not (result := check(arguments.file, arguments.certificate)):
        return rejected(f"{arguments.certificate}: {result.reason}", result.reason)
    with opened(arguments.file, arguments.certificate, {}) as (loaded, reader):
        _, goal = read_claim(loaded.problem, reader)
        if arguments.to == "vipr" and isinstance(goal, NoPoint):
            write_atomically(output, vipr(goal, reader.steps(), _point(loaded.problem, reader.claim)))
        elif arguments.to == "lrat" and isinstance(goal, Cnf):
            write_atomically(files["formula"], dimacs(goal))
            write_atomically(files["output"], lrat(goal, reader.steps()))
        else:
            raise InputError(f"{arguments.certificate}: {_why_not(goal)}")
    return Reply(
        ANSWERED, {key: str(path) for key, path in files.items()}, [f"wrote {path}" for path in files.values()]
    )


def _point(problem: object, claim: dict[str, Any]) -> list[int] | None:
    if not isinstance(problem, MixedGraph):
        return None
    position = {link.number: i for i, link in enumerate(problem.links)}
    encoded = tour_system(problem, claim["encoding"])
    point = encoded.point(tour_of(problem, ((position[number], back) for number, back in claim["walk"])))
    return point if encoded.system.admits(point) else None


def _why_not(goal: object) -> str:
    if goal is None:
        return "it holds an answer that is checked directly, and no proof to export"
    if isinstance(goal, TooWide):
        return "it holds the record of a search, which no outside checker reads; run width with --engine sat"
    if isinstance(goal, NoPoint):
        return "it holds a linear proof: use --to vipr, or solve with --engine sat"
    return "it holds a clausal proof: use --to lrat, or solve with --engine lp"
