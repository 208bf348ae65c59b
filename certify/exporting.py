"""A checked certificate as files for a checker that we did not write."""

import io
import os
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path
from typing import Any

from certify.checker.arithmetic import with_lemmas_added
from certify.checker.certificate import CertificateReader
from certify.checker.goals import NoPoint, NoTrips, TooWide
from certify.checker.verify import read_claim
from certify.checking import opened
from certify.readers.collector import rare_collections
from certify.readers.files import PathLike, naming
from certify.writers.files import is_stream, write_atomically
from certify.writers.formulas import dimacs, lrat
from certify.writers.points import point_of
from certify.writers.smt_scripts import formula_script, lemma_script
from certify.writers.vipr import vipr
from certify_encodings.arithmetic import Arithmetic
from certify_encodings.cnf import Cnf
from reductions.errors import InputError
from reductions.problems.mixed_graph import MixedGraph


def export(
    problem: PathLike, certificate: PathLike, proof: Path, formula: Path | None = None, named: Path | None = None
) -> None:
    """To VIPR; or, with a path for the formula, to DIMACS and LRAT. The certificate must be valid."""
    with rare_collections(), opened(problem, certificate, {}) as (loaded, reader):
        _, goal = read_claim(loaded.problem, reader)
        if formula is None and isinstance(goal, NoPoint):
            point = point_of(loaded.problem, reader.claim) if isinstance(loaded.problem, MixedGraph) else None
            write_atomically(proof, vipr(goal, reader.steps(), point))
        elif formula is not None and isinstance(goal, Cnf):
            if not (formula.exists() and formula.samefile(problem)):
                write_lrat(goal, reader.steps(), proof, formula, named)
            elif goal is loaded.problem and proof == named:  # the input is the formula
                write_atomically(proof, lrat(goal, reader.steps()))
            else:
                raise InputError(f"{formula}: this is also an input, and would be overwritten")
        else:
            raise InputError(f"{certificate}: {_why_not(goal)}")


def export_refutation(problem: Any, certificate: str, to: str, stem: Path) -> tuple[list[Path], str | None]:
    """Of a valid certificate in a folder. Return the files that are written, or else the format that it needs.

    The clauses of an arithmetic proof end with its lemmas. An SMT-LIB file says that one of those is false.
    """
    reader = CertificateReader(io.BytesIO(certificate.encode()))
    goal, steps, path = read_claim(problem, reader).goal, reader.steps(), stem.with_suffix(f".{to}")
    if isinstance(goal, Arithmetic) and to == "smt2":
        write_atomically(path, formula_script(problem))
    elif isinstance(goal, Arithmetic) and to == "lrat":
        known, rest = len(goal.cnf.clauses), with_lemmas_added(goal, steps)
        write_lrat(goal.cnf, rest, path, path.with_suffix(".cnf"))
        write_atomically(lemmas := path.with_suffix(".smt2"), lemma_script(goal, goal.cnf.clauses[known:]))
        return [path, lemmas], None
    elif isinstance(goal, Cnf) and to == "lrat":
        write_lrat(goal, steps, path, path.with_suffix(".cnf"))
    elif isinstance(goal, NoPoint) and to != "smt2":  # a linear proof is arithmetic, so it goes along with LRAT
        write_atomically(path := path.with_suffix(".vipr"), vipr(goal, steps, reader.claim.get("point")))
    else:
        return [], None if goal is None else "search" if isinstance(goal, TooWide) else "lrat"
    return [path], None


def write_lrat(cnf: Cnf, steps: Iterable[list[Any]], proof: Path, formula: Path, named: Path | None = None) -> None:
    """Only the file that the user has `named` is replaced whoever wrote it.

    Outside checkers want nothing but clauses in these files. So a pair of ours is known by having one time stamp.
    """
    with naming(formula):
        is_pair = proof.is_file() and formula.is_file() and _stamp(proof) == _stamp(formula) and _fit(formula, proof)
        is_there = formula.is_file() and _holds(formula, dimacs(cnf))
        legend = formula.with_name(formula.name + ".map.json")  # `encode` writes it after its formula
        is_encoded = formula.is_file() and legend.is_file() and _stamp(formula) <= _stamp(legend)
        is_proof_of_it = is_there and proof.is_file() and _fit(formula, proof)
    for path, is_free in (formula, is_there or is_encoded), (proof, is_proof_of_it):
        if path.exists() and not (is_free or is_pair or path == named):
            raise InputError(f"{path}: an export did not write this file, so it stays; move it, or choose another -o")
    if not is_there:
        write_atomically(formula, dimacs(cnf))
    write_atomically(proof, lrat(cnf, steps))
    if (is_pair or not is_there) and not is_stream(proof) and not is_stream(formula):
        with naming(proof):
            os.utime(proof, ns=(_stamp(formula), _stamp(formula)))


def _stamp(path: Path) -> int:
    return path.stat().st_mtime_ns


def _fit(formula: Path, proof: Path) -> bool:
    """Whether the proof's numbers go on from the formula's clauses."""
    with open(formula, "rb") as first, open(proof, "rb") as second:
        header, step = first.readline(100).split(), second.readline(100).split()
    is_numbered = len(header) == 4 and header[:2] == [b"p", b"cnf"] and header[3].isdigit() and len(step) > 1
    return is_numbered and step[0] == b"%d" % (int(header[3]) + (step[1] != b"d"))


def _holds(path: Path, lines: Iterable[str]) -> bool:
    with open(path, "rb") as file:
        return all(own == line for own, line in zip_longest(file, map(str.encode, lines)))


def _why_not(goal: object) -> str:
    if goal is None:
        return "it holds an answer that is checked directly, and no proof to export"
    if isinstance(goal, NoTrips):
        return "it holds a proof about trips, whose cuts for capacity and length no outside checker reads"
    if isinstance(goal, Arithmetic):
        return "it holds an arithmetic proof, which has no export"
    if isinstance(goal, TooWide):
        return "it holds the record of a search, which no outside checker reads; run width with --engine sat"
    if isinstance(goal, NoPoint):
        return "it holds a linear proof: use --to vipr, or solve with --engine sat"
    return "it holds a clausal proof: use --to lrat, or solve with --engine lp"
