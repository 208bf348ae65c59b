"""Check a certificate against a problem or its file. No solver is loaded."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from certify.checker.certificate import CertificateReader
from certify.checker.rejection import Rejection
from certify.checker.verify import verify
from certify.readers.files import PathLike, naming
from certify.readers.limits import MAX_CERTIFICATE_BYTES
from certify.readers.options import Options
from certify.readers.reading import Loaded, is_path, load
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.graphs import Graph


@dataclass(frozen=True)
class Check:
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


def check(problem: Any, certificate: bytes | PathLike) -> Check:
    """Replay a certificate, given as its bytes or its path, against a problem, a path or a networkx graph.

    Raises:
        InputError: the problem cannot be read, or the certificate's file cannot be opened.
    """
    try:
        with opened(problem, certificate) as (loaded, reader):
            shown = verify(loaded.problem, reader)
    except Rejection as rejection:
        return Check(False, str(rejection))
    return Check(True, None, shown, loaded.options.given(), getattr(loaded.problem, "notes", ()))


@contextmanager
def opened(source: Any, certificate: bytes | PathLike) -> Iterator[tuple[Loaded, CertificateReader]]:
    """The problem, read with the options that the certificate records."""
    with _stream(certificate) as stream:
        reader = CertificateReader(stream)
        if hasattr(source, "is_directed") and reader.claim.get("kind") == "width":
            source = Graph(list(source.edges()), list(source))
        try:
            loaded = load(source, Options.of(reader.options))
        except InputError as error:
            load(source, Options())  # if this fails too, the fault is the file's
            raise Rejection(f"the certificate's options do not fit this problem: {error}") from None
        yield loaded, reader


def _stream(certificate: Any) -> io.BytesIO | io.BufferedReader:
    if isinstance(certificate, bytes):
        return io.BytesIO(certificate)
    if not is_path(certificate):
        raise InputError(f"a certificate is bytes or a path, not {brief(certificate)}")
    with naming(certificate):
        if os.path.getsize(certificate) > MAX_CERTIFICATE_BYTES:
            raise TooLargeError(f"past the limit of {MAX_CERTIFICATE_BYTES // 2**30} GiB for a certificate")
        return open(certificate, "rb")
