"""Refusals that come before a parser has spent the memory. Each only counts bytes or characters."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from certify.readers import limits
from reductions.errors import TooLargeError

_JSON_FILLING = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|[^"\[\]{}]+')
_TOML_TEXT = re.compile(
    r"""#[^\n]*+"""
    r'''|"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'''
    r"""|'''(?:[^']++|'(?!''))*+'{0,5}"""
    r"""|"(?:[^"\\\n]++|\\.)*+"?"""
    r"""|'[^'\n]*+'?""",
    re.DOTALL,
)


def with_few_short_lines(content: Iterable[bytes]) -> Iterator[bytes]:
    """Pass on the chunks of a text file. A chunk must be shorter than the longest line allowed."""
    feeds = returns = open_line = 0
    for chunk in content:
        ends = [at for end in (b"\n", b"\r") for at in (chunk.find(end), chunk.rfind(end)) if at >= 0]
        if open_line + min(ends, default=len(chunk)) > limits.MAX_LINE_BYTES:
            line = max(feeds, returns) + 1
            raise TooLargeError(f"line {line} is past the limit of {limits.MAX_LINE_BYTES // 2**20} MiB")
        open_line = len(chunk) - max(ends) if ends else open_line + len(chunk)
        feeds += chunk.count(b"\n")
        returns += chunk.count(b"\r")
        if max(feeds, returns) > limits.MAX_LINES:
            raise TooLargeError(f"the file is past the limit of {limits.MAX_LINES:,} lines")
        yield chunk


def with_few_json_values(content: Iterable[bytes]) -> Iterator[bytes]:
    """Pass on the chunks of a JSON file. Every value but the outermost follows a comma or a bracket."""
    values = 0
    for chunk in content:
        values += sum(map(chunk.count, (b",", b"[", b"{")))
        if values > limits.MAX_JSON_VALUES:
            raise TooLargeError(f"the JSON is past the limit of {limits.MAX_JSON_VALUES:,} values")
        yield chunk


def require_shallow_json(text: str) -> None:
    """Python's parsers recurse, so they must not see deep nesting."""
    brackets = _JSON_FILLING.sub("", text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > limits.MAX_NESTING for depth in depths):
        raise TooLargeError(f"brackets are nested past the limit of {limits.MAX_NESTING} levels")


def require_shallow_toml(text: str) -> None:
    """A dotted key nests as brackets do, and takes tomllib memory that grows with the square of its length."""
    bare = _TOML_TEXT.sub(lambda quoted: "s" + "\n" * quoted[0].count("\n"), text)
    require_shallow_json(bare)
    if key := re.search(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{limits.MAX_NESTING}}}", bare):
        line = bare.count("\n", 0, key.start()) + 1
        raise TooLargeError(f"line {line}: a dotted key is nested past the limit of {limits.MAX_NESTING} levels")


def require_few_links(count: int) -> None:
    if count > limits.MAX_LINKS:
        raise TooLargeError(f"the graph is past the limit of {limits.MAX_LINKS:,} links")
