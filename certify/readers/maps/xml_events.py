"""XML as a stream of events, without entities and within the nesting limit."""

import codecs
import os
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat

from certify.readers.files import PathLike, chunks, marked_encoding
from certify.readers.limits import MAX_MAP_BYTES, MAX_NESTING
from reductions.errors import InputError, TooLargeError, brief

_MOST_PENDING_BYTES = 2**25
_WHITE_TO_SPACE = bytes.maketrans(b"\t\r\n", b"   ")


class XmlFile(NamedTuple):
    path: PathLike
    content: Iterator[bytes]
    encoding: str | None  # as the user names it


def require_few_elements(file: XmlFile, most: Mapping[str, int]) -> None:
    """Unpacking and counting are far quicker than parsing, so a file that is too large is refused first.

    A pipe cannot be read twice. There, the parser's own counts have to do.
    """
    if not os.path.isfile(file.path):
        return
    if sum(chunk.count(b"<") for chunk in chunks(file.path, MAX_MAP_BYTES)) <= min(most.values()):
        return
    counts = dict.fromkeys(most, 0)
    for chunk in chunks(file.path, MAX_MAP_BYTES):
        plain = chunk.translate(_WHITE_TO_SPACE, b"\0")  # without its zero bytes, UTF-16 markup is ASCII
        for tag in most:
            counts[tag] += plain.count(f"<{tag} ".encode()) + plain.count(f":{tag} ".encode())
            if counts[tag] > most[tag]:
                raise TooLargeError(f"the file is past the limit of {most[tag]:,} <{tag}> elements")


def parse_xml(
    file: XmlFile,
    start: Callable[[str, dict[str, str], int], None],
    end: Callable[[str, str], None],
) -> None:
    """Call `start(tag, attributes, line)` and `end(tag, text)` for each element. Prefixes are dropped."""
    first = next(file.content, b"")
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", first)
    named = declared[1].decode() if declared and b"16" not in declared[1] else "utf-8"
    encoding = marked_encoding(first) or file.encoding or named
    parser, depth, text, pending = expat.ParserCreate(), 0, list[str](), 0

    def on_start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, pending
        depth, pending = depth + 1, 0
        if depth > MAX_NESTING:
            raise TooLargeError(f"line {parser.CurrentLineNumber}: nested past the limit of {MAX_NESTING} levels")
        text.clear()
        start(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2], "".join(text).strip())

    def refuse_entity(*_: object) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: XML entities are not expanded; remove the DOCTYPE")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = on_start, on_end, text.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        b" ".decode(encoding, "ignore")  # refuses codecs that are not for text
        decoder = codecs.getincrementaldecoder(encoding)()
        for chunk in chain([first], file.content):
            if (pending := pending + len(chunk)) > _MOST_PENDING_BYTES:
                raise TooLargeError(f"line {parser.CurrentLineNumber}: an element is past the limit of 32 MiB")
            part = decoder.decode(chunk)
            parser.Parse(part.lstrip("\ufeff \t\r\n") if chunk is first else part)
        parser.Parse("", True)
    except LookupError:
        raise InputError(f"{brief(encoding)} is not a text encoding") from None
    except UnicodeError:
        raise InputError(f"the file is not valid {encoding}; name its encoding with --encoding") from None
    except expat.ExpatError as error:
        raise InputError(f"line {error.lineno}: not valid XML: {expat.ErrorString(error.code)}") from None
