"""Check a certificate against a problem or its file. No solver is loaded."""

import io
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from certify.checker.certificate import CertificateReader
from certify.checker.rejection import Rejection
from certify.checker.verify import verify
from certify.readers.collector import rare_collections
from certify.readers.files import PathLike, naming
from certify.readers.limits import MAX_CERTIFICATE_BYTES
from certify.readers.maps.areas import is_inline
from certify.readers.options import FOR_POSTMEN, Location, Options, Region, Streets, flag_of, is_pinned, options_among
from certify.readers.reading import Loaded, is_path, load
from certify.readers.record import LATEST_EDITION
from certify.results import Result
from certify.statements.pysat_formulas import from_pysat
from reductions.errors import InputError, TooLargeError, brief, known_keywords
from reductions.problems.graphs import Graph

_CHOICES_OF_PROBLEM = {"network", "precision", "ignore_restrictions", *FOR_POSTMEN}


@dataclass(frozen=True)
class Check(Result):
    """True if the certificate is valid.

    `shown` has what it shows, under the keys of `--json`; `options` say how the problem was read.
    """

    valid: bool
    reason: str | None = None
    shown: dict[str, Any] = field(default_factory=dict, repr=False)
    options: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.valid

    @property
    def verdict(self) -> str:
        return "valid" if self.valid else "rejected"


@known_keywords
def check(
    problem: Any,
    certificate: bytes | PathLike | None = None,
    *,
    strict: bool = False,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    cost_column: str | int | None = None,
    back_cost_column: str | int | None = None,
    oneway_column: str | int | None = None,
    required_column: str | int | None = None,
    geometry_column: str | int | None = None,
    oneway_codes: str | None = None,
    crs: str | None = None,
    network: str | None = None,
    precision: int | None = None,
    two_way: str | None = None,
    ignore_restrictions: bool | None = None,
    area: Region | None = None,
    require: Streets | None = None,
    both_sides: bool | None = None,
    u_turn_cost: str | float | Decimal | None = None,
    required_only: bool | None = None,
    largest_component: bool | None = None,
    start: Location | None = None,
    end: Location | None = None,
    edition: int | None = None,
    ignore_levels: bool | None = None,
    deadhead_column: str | int | None = None,
    passes_column: str | int | None = None,
    serve_column: str | int | None = None,
    demand_column: str | int | None = None,
    name_column: str | int | None = None,
    max_cost: str | float | Decimal | None = None,
    capacity: str | float | Decimal | None = None,
    vehicles: int | None = None,
    avoid: Streets | None = None,
    done: PathLike | Collection[PathLike] | None = None,
    vehicle: str | Mapping[str, str | float | Decimal] | None = None,
    left_turn_cost: str | float | Decimal | None = None,
    no_u_turns: bool | None = None,
    snap: str | float | Decimal | None = None,
    layer: str | None = None,
) -> Check:
    """Replay a certificate, given as its bytes or its path, against a problem, a path or a networkx graph.

    The options are those of `solve`, and a certificate that was made with others is rejected. An option
    that is not given is taken from the certificate; with `strict`, it must be at its default. False means off.

    `check(folder)` replays a folder of evidence. `check(given, folder)` also rejects it unless it is about that file,
    gadget or rule, or that list of them.

    Raises:
        InputError: the problem cannot be read, or the certificate's file cannot be opened.
    """
    options = options_among(locals())
    try:
        if certificate is None or (is_path(certificate) and os.path.isdir(certificate)):
            return _folder_check(problem, certificate, strict, Options.of(options))
        with rare_collections(), opened(from_pysat(problem), certificate, options, strict=strict) as (loaded, reader):
            shown = verify(loaded.problem, reader)
    except Rejection as rejection:
        return Check(False, str(rejection))
    return Check(True, None, shown, loaded.options.given(), getattr(loaded.problem, "notes", ()))


def _folder_check(given: Any, folder: Any, strict: bool, options: Options) -> Check:
    from certify.folders import checked_about, shown_of

    for name in options.given():
        raise InputError(f"{flag_of(name)} does not apply to a folder of evidence")
    if folder is None and not is_path(given):
        raise InputError(f"expected a folder of evidence, or a problem and its certificate, not {brief(given)}")
    about = [] if folder is None else given if isinstance(given, list | tuple) else [given]
    checked = checked_about(folder or given, about, strict=strict)
    return Check(True, None, shown_of(checked), notes=tuple(checked.data.get("notes", ())))


@contextmanager
def opened(
    source: Any, certificate: bytes | PathLike, options: Mapping[str, object], *, strict: bool = False
) -> Iterator[tuple[Loaded, CertificateReader]]:
    """The problem as the user asks for it, and as the certificate says where the user leaves that open."""
    asked = Options.of(options)
    given = asked.given() | {name: None for name, value in options.items() if value is False}
    if options.get("ignore_restrictions") is False:  # an earlier edition would ignore them too
        given.setdefault("edition", LATEST_EDITION)
    with _stream(certificate) as stream:
        reader = CertificateReader(stream)
        if hasattr(source, "is_directed") and reader.claim.get("kind") == "width":
            source = Graph(list(source.edges()), list(source))
        try:
            recorded = Options.of(reader.options)
            if recorded.area is not None and not is_inline(recorded.area):
                raise InputError("an area must be given by its corners, not as a file")
            if recorded.done is not None and not is_pinned(recorded.done):
                raise InputError("what is done must be given by its links, not as a file")
            in_force = asked if strict else Options.of({"edition": 1} | recorded.given() | given)
            loaded = load(source, in_force)
        except InputError as error:
            load(source, asked)  # if this fails too, the fault is the file's
            raise Rejection(f"the certificate's options do not fit this problem: {error}") from None
        _require_same_reading(loaded, recorded, in_force, reader.fingerprint)
        yield loaded, reader


def _require_same_reading(loaded: Loaded, recorded: Options, in_force: Options, fingerprint: object) -> None:
    """Options that only say how to find the graph in the file may differ, if it is the same graph."""
    made_with, read_with = recorded.given(), loaded.options.given()
    if "edition" in read_with:
        made_with.setdefault("edition", 1)
    differing = [name for name in made_with | read_with if made_with.get(name) != read_with.get(name)]
    is_same_graph = fingerprint == loaded.problem.fingerprint()
    if is_same_graph:
        # A default that the reader fills in may go unrecorded.
        differing = [name for name in differing if name in _CHOICES_OF_PROBLEM and name in made_with | in_force.given()]
    if differing:
        made = ", ".join(_spelled(name, made_with.get(name)) for name in differing)
        wanted = ", ".join(_spelled(name, read_with.get(name)) for name in differing)
        raise Rejection(f"the certificate was made with {made}, but is checked with {wanted}")
    if not is_same_graph:
        notes = "".join(f"\nnote: {note}" for note in getattr(loaded.problem, "notes", ()))
        raise Rejection(f"the certificate is for another problem: the hashes differ{notes}")


def _spelled(name: str, value: object) -> str:
    if value is None:
        return f"no {flag_of(name)}"
    return flag_of(name) if value is True else f"{flag_of(name)} {brief(value)}"


def _stream(certificate: Any) -> io.BytesIO | io.BufferedReader:
    if isinstance(certificate, bytes):
        return io.BytesIO(certificate)
    if not is_path(certificate):
        raise InputError(f"a certificate is bytes or a path, not {brief(certificate)}")
    with naming(certificate):
        if os.path.getsize(certificate) > MAX_CERTIFICATE_BYTES:
            raise TooLargeError(f"past the limit of {MAX_CERTIFICATE_BYTES // 2**30} GiB for a certificate")
        return open(certificate, "rb")
