"""What the commands share: exit statuses, failures and plain text."""

import os
import shutil
import textwrap
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from certify.cli import streams
from reductions.errors import InputError

ANSWERED, REJECTED, BAD_INPUT, STOPPED = range(4)


class Reply(NamedTuple):
    status: int
    data: dict[str, Any]
    text: list[str]


def rejected(message: str, reason: str | None = None) -> Reply:
    return Reply(REJECTED, {"valid": False, "reason": reason or message}, [f"rejected: {message}"])


def failure_of(error: BaseException) -> Reply:
    if isinstance(error, KeyboardInterrupt):
        return Reply(STOPPED, {"error": "interrupted"}, [])
    if isinstance(error, InputError):
        return Reply(BAD_INPUT, {"error": str(error), "notes": error.notes}, [])
    if isinstance(error, MemoryError):
        return Reply(STOPPED, {"error": "out of memory"}, [])
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return Reply(BAD_INPUT, {"error": f"{place}{error.strerror or error}"}, [])
    frames = [f"{Path(frame.filename).name}:{frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)]
    message = f"a fault of certify, not a verdict: {type(error).__name__}: {error} (at {' < '.join(frames[:-4:-1])})"
    return Reply(BAD_INPUT, {"error": message}, [])


@contextmanager
def blaming(path: str, *others: str | None) -> Iterator[None]:
    """Put the path in front of an error, unless that begins with one of the others."""
    try:
        yield
    except InputError as error:
        is_placed = any(own and str(error).startswith((f"{own}:", os.path.join(Path(own), ""))) for own in others)
        raise error if is_placed else error.within(path) from None


def progress(line: str) -> None:
    streams.write_error(line + "\n")


def printable(text: str) -> str:
    """A name from a file must not steer the terminal."""
    return text if text.isprintable() else repr(text)


def note_lines(notes: Iterable[str]) -> list[str]:
    return [f"note: {note}" for note in notes]


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]


def wrapped(remark: str) -> list[str]:
    return textwrap.wrap(
        remark, min(shutil.get_terminal_size().columns, 110), initial_indent="    ", subsequent_indent="      "
    )
