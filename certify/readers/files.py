"""Bytes and text from files as people save them."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BufferedReader

from reductions.errors import InputError, TooLargeError, brief, within

PathLike = str | os.PathLike[str]
# From Latin-1. Five bytes mean nothing in Windows-1252; Latin-1 keeps them apart, so that no two names merge.
WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name in front of whatever goes wrong with it."""
    try:
        with within(os.fspath(path)):
            yield
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {error.strerror or error}") from None


def _unpacked(raw: BufferedReader) -> BufferedIOBase:
    magic = raw.peek(10)
    if magic.startswith(b"\x1f\x8b"):
        return gzip.open(raw)
    if magic[:3] == b"BZh" and magic[4:10] == b"1AY&SY":
        return bz2.open(raw)
    if magic.startswith((b"\xfd7zXZ\0", b"\x5d\0\0")):  # the second is the older .lzma
        return lzma.open(raw)
    if magic.startswith(b"\x28\xb5\x2f\xfd"):
        raise InputError("this is packed with Zstandard; unpack it with unzstd, or use gzip, bzip2 or xz")
    return raw


def chunks(path: PathLike, limit: int) -> Iterator[bytes]:
    """The content of a file, unpacked if it is gzip, bzip2 or xz."""
    with open(path, "rb") as raw:
        stream = _unpacked(raw)
        size = os.fstat(raw.fileno()).st_size if stream is raw else 0
        read = 0
        try:
            while size <= limit and (chunk := stream.read(2**20)):
                size = max(size, read := read + len(chunk))
                yield chunk
        except (EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"the compressed file is damaged or cut short ({error})") from None
        if size > limit:
            raise TooLargeError(f"the content is past the limit of {limit // 2**20:,} MiB")


def gathered(content: Iterable[bytes], limit: int) -> bytes:
    parts, size = [], 0
    for chunk in content:
        parts.append(chunk)
        if (size := size + len(chunk)) > limit:
            raise TooLargeError(f"the content is past the limit of {limit // 2**20:,} MiB")
    return b"".join(parts)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if 2 * odd.count(0) > len(odd) and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if 2 * even.count(0) > len(even) and not odd.count(0) else None


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with plain line ends, and a note if the encoding was a guess."""
    notes = []
    encoding = marked_encoding(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise InputError(f"line {line}: not valid {encoding}") from None
        text = data.decode("latin-1").translate(WINDOWS_1252)
        # Western text has few such bytes in a row, and no UTF-8 among them.
        if b"\0" not in data and re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]", data):
            raise InputError(
                f"line {line} is not UTF-8, and the file does not look like Windows-1252 either; "
                "save it as UTF-8, or name its code page with --encoding"
            ) from None
        notes.append(f"line {line} is not UTF-8, so the file was read as Windows-1252; --encoding changes that")
    except (LookupError, ValueError):
        raise InputError(f"{brief(encoding)} is not a text encoding that fits the file") from None
    if "\0" in text:
        hint = "; save the sheet as CSV" if data[:2] in (b"PK", b"\xd0\xcf") else ""
        raise InputError(f"this is not a text file{hint}")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), notes


def read_text(path: PathLike, limit: int) -> str:
    return decode(b"".join(chunks(path, limit)))[0]
