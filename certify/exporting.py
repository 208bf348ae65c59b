"""A checked certificate as files for a checker that we did not write."""

from pathlib import Path

from certify.checker.goals import NoPoint, TooWide
from certify.checker.verify import read_claim
from certify.checking import opened
from certify.readers.collector import rare_collections
from certify.readers.files import PathLike
from certify.writers.files import write_atomically
from certify.writers.formulas import dimacs, lrat
from certify.writers.points import point_of
from certify.writers.vipr import vipr
from certify_encodings.arithmetic import Arithmetic
from certify_encodings.cnf import Cnf
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph


def export(problem: PathLike, certificate: PathLike, proof: Path, formula: Path | None = None) -> None:
    """To VIPR; or, with a path for the formula, to DIMACS and LRAT. The certificate must be valid."""
    with rare_collections(), opened(problem, certificate, {}) as (loaded, reader):
        _, goal = read_claim(loaded.problem, reader)
        if formula is None and isinstance(goal, NoPoint):
            point = point_of(loaded.problem, reader.claim) if isinstance(loaded.problem, MixedGraph) else None
            write_atomically(proof, vipr(goal, reader.steps(), point))
        elif formula is not None and isinstance(goal, Cnf):
            write_atomically(formula, dimacs(goal))
            write_atomically(proof, lrat(goal, reader.steps()))
        else:
            raise InputError(f"{certificate}: {_why_not(goal)}")


def _why_not(goal: object) -> str:
    if goal is None:
        return "it holds an answer that is checked directly, and no proof to export"
    if isinstance(goal, Arithmetic):
        return "it holds an arithmetic proof, which has no export"
    if isinstance(goal, TooWide):
        return "it holds the record of a search, which no outside checker reads; run width with --engine sat"
    if isinstance(goal, NoPoint):
        return "it holds a linear proof: use --to vipr, or solve with --engine sat"
    return "it holds a clausal proof: use --to lrat, or solve with --engine lp"
