"""Which files a command may write: never an input, and no file that is plainly something else."""

import os
import re
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from certify.readers.files import PathLike, naming
from certify.readers.recognition import suffix_of
from certify.writers.files import is_stream
from reductions.errors import InputError


class Kind(NamedTuple):
    """What a command writes, the suffixes that say so, and how it begins when we have written it."""

    name: str
    suffixes: tuple[str, ...]
    start: bytes


CERTIFICATE = Kind("a certificate", ("cert",), rb'\{"format":"mcpp-certify"')
PROBLEM = Kind("JSON", ("json",), rb'\{\n "problem": ')
BAGS = Kind("JSON", ("json",), rb'\{\n "width": ')
LEGEND = Kind("a map of variables", (), rb'\{\n "format": "\w+",\n "limit": ')
PAGE = Kind("a page", ("html", "htm"), rb"(?i)<!doctype html")
TRIP_PAGE = Kind("a trip's page", (), rb"<!DOCTYPE html>\n(.*\n){3}<title>.*, trip [0-9]+ of [0-9]+: route</title>")
TRIP_TRACK = Kind("a trip's track", (), rb'<\?xml .*\n<gpx version="1.1" creator="certify" .*\n.*, trip [0-9]+ of ')
IMAGE = Kind("an image", ("toml", "cnf", "wcnf", "col", "qubo", "dimacs"), rb"[c#] (threshold|problem) |problem = ")
TABLE = Kind("the table of a survey", (), rb"instance,status,lower_bound,cost,published_lower,published_upper,viprchk")
FORMULAS = {
    "cnf": Kind("CNF", ("cnf", "dimacs"), rb"p cnf "),
    "wcnf": Kind("WCNF", ("wcnf",), rb"h -?[0-9]"),
    "opb": Kind("OPB", ("opb",), rb"\* #variable= "),
    "smt2": Kind("SMT-LIB", ("smt2", "smt"), rb"\(set-"),
    "lp": Kind("CPLEX LP", ("lp",), rb"Minimize\n cost: "),
}
PROOFS = {
    "vipr": Kind("a proof in VIPR", ("vipr",), rb"VER 1\.0\nVAR [0-9]+\n(\w+ )*+(one\n|\w*\Z)"),
    "lrat": Kind("a proof in LRAT", ("lrat",), rb"[0-9]+ (d|-?[0-9]+) [-0-9 ]*+(\n|\Z)"),
}
_OF_MAPS_AND_TABLES = ("geojson", "gpx", "kml", "shp", "gpkg", "osm", "pbf", "graphml", "xml", "csv", "tsv", "xlsx")
_KINDS = (CERTIFICATE, PROBLEM, PAGE, IMAGE, *FORMULAS.values(), *PROOFS.values())
_OF_OTHERS = ("gr", "g6", "svg", "png", "pdf", "zip", "yaml", "yml", "gz", "bz2", "xz")
_SUFFIXES = {*_OF_MAPS_AND_TABLES, *_OF_OTHERS, *(suffix for kind in _KINDS for suffix in kind.suffixes)}
_START = 4096  # bytes


def inputs_of(arguments: Namespace, *files: PathLike | None) -> list[PathLike]:
    """With the files of `--settings`, `--area` and `--done`."""
    tracks, settings = getattr(arguments, "done", None) or (), getattr(arguments, "settings", None)
    return [name for name in (*files, settings and settings.path, getattr(arguments, "area", None), *tracks) if name]


def identity(name: PathLike) -> object:
    """Equal for all names of one file, through links of either kind."""
    try:
        status = os.stat(name)
    except (OSError, ValueError):
        return os.path.realpath(name)
    return status.st_dev, status.st_ino


def require_apart(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike]) -> None:
    taken = {identity(name): "an input" for name in inputs}
    for name in filter(None, outputs):
        if (own := identity(name)) in taken:
            raise InputError(f"{name}: this is also {taken[own]}, and would be overwritten")
        taken[own] = "another output"


def require_writable(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike]) -> None:
    """Find out before a long run that its results could not be saved, or would replace its input."""
    require_apart(names := list(filter(None, outputs)), inputs)
    for name in names:
        if os.path.isdir(name):
            raise InputError(f"{name}: this is a folder")
        folder = os.path.dirname(os.path.realpath(name))
        if os.path.exists(name) and not os.access(name, os.W_OK):
            raise InputError(f"{name}: this file cannot be written to")
        if not os.path.exists(name) and not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
            raise InputError(f"{name}: its folder does not exist, or cannot be written to")


def require_replaceable(name: PathLike | None, kind: Kind) -> None:
    """For a name that the user gave. A slip such as `-o *.csv` must not cost a file."""
    if name and os.path.isfile(name) and not is_stream(name) and suffix_of(os.fspath(name)) not in kind.suffixes:
        require_own(name, kind)


def require_own(name: PathLike, kind: Kind, instead: str = "another -o") -> None:
    """For a name that we have made up. What is there must be empty, or have been written by us."""
    if not os.path.exists(name):
        return
    if os.path.isfile(name):
        with naming(name), open(name, "rb") as file:
            if not (start := file.read(_START)) or re.match(kind.start, start):
                return
    raise InputError(f"{name}: this is not {kind.name} that certify wrote, so it stays; move it, or choose {instead}")


def require_honest_suffix(name: str | None, kind: Kind) -> None:
    suffix = Path(name or "").suffix.lower()[1:]
    if suffix not in kind.suffixes and suffix in _SUFFIXES:
        hint = "; 'certify solve --route' writes a walk as .geojson, .gpx or .csv" * (suffix in _OF_MAPS_AND_TABLES)
        raise InputError(
            f"{name}: this command writes {kind.name}, not .{suffix}; end the name in .{kind.suffixes[0]}{hint}"
        )
