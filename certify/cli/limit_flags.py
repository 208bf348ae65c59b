"""The flags for the time and the workers of a search."""

from argparse import ArgumentParser, ArgumentTypeError


def seconds(text: str) -> float:
    if not (value := float(text)) >= 0:
        raise ArgumentTypeError(f"{text} is not a number of seconds")
    return value


def count(text: str) -> int:
    if not 1 <= (value := int(text)) <= 1024:
        raise ArgumentTypeError(f"{text} is not between 1 and 1024")
    return value


def add_worker_flags(parser: ArgumentParser, jobs: str) -> None:
    parser.add_argument("--jobs", type=count, metavar="N", help=jobs)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
