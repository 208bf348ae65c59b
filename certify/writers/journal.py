"""A journal: the evidence for each case, saved as soon as the case is settled."""

import json
from collections.abc import Iterable
from pathlib import Path

from certify.readers.files import naming
from certify.verify.evidence import Record
from certify.verify.folder import HEADER, Store
from reductions.errors import InputError


class Journal(Store):
    """It goes on after the last whole line of an interrupted run. Of two lines for one case, the later counts."""

    def __init__(self, path: Path) -> None:
        with naming(path):
            super().__init__(path)
            if not self.length and path.exists() and path.stat().st_size:
                raise InputError("this is not a journal, and would be overwritten")

    def add(self, key: str, record: Record) -> None:
        line = json.dumps({"case": key, **record}, separators=(",", ":")).encode() + b"\n"
        with naming(self.path), open(self.path, "ab") as stream:
            if stream.tell() != self.length:
                stream.truncate(self.length)
            self.length += 0 if self.length else stream.write(HEADER + b"\n")
            stream.write(line)
        self.offsets[key], self.length = self.length, self.length + len(line)

    def lines(self, keys: Iterable[str]) -> Iterable[bytes]:
        """A file with just these cases."""
        yield HEADER + b"\n"
        yield from map(self.line, keys)
