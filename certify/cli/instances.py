"""certify instances"""

from argparse import ArgumentParser, Namespace
from itertools import islice

from certify.cli.common import ANSWERED, Reply
from certify.reductions.listing import admits, candidates
from certify.statements.reduction_files import read_problem
from certify.writers.exact_json import dumps
from reductions.errors import TooLargeError

MAX_CANDIDATES = 50_000


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="a problem's TOML file, or the name of one that is shipped")
    add("--size", type=int, default=2, metavar="N", help="the most elements in each set (default: 2)")
    add(
        "--values",
        type=int,
        nargs="+",
        default=[0, 1, 2],
        metavar="X",
        help="the values that numbers take (default: 0 1 2)",
    )


def run(arguments: Namespace) -> Reply:
    scope = (problem := read_problem(arguments.problem)), arguments.size, arguments.values
    if next(islice(candidates(*scope), MAX_CANDIDATES, None), None) is not None:
        raise TooLargeError(
            f"{arguments.problem}: past the limit of {MAX_CANDIDATES:,} instances to try; lower --size, give fewer "
            "--values, or use list_instances in Python, which gives one at a time"
        )
    instances = [own for own in candidates(*scope) if admits(problem, own)]
    return Reply(ANSWERED, {"instances": instances}, list(map(dumps, instances)))
