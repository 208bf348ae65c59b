"""Files that are written whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from certify.readers.files import PathLike, naming


def write_atomically(path: PathLike, content: str | bytes | Iterable[str]) -> None:
    with naming(path):
        target = Path(path)
        in_place = target.exists() and not target.is_file()  # /dev/null or a pipe must not be replaced
        target = target if in_place else target.resolve()
        scratch = target if in_place else target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        try:
            with open(scratch, "wb") as stream:
                for part in [content] if isinstance(content, str | bytes) else content:
                    stream.write(part if isinstance(part, bytes) else part.encode(errors="backslashreplace"))
            if not in_place:
                os.replace(scratch, target)
        finally:
            if not in_place:
                scratch.unlink(missing_ok=True)
