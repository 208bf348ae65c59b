"""The container: a header, the steps and an end mark, each a line of JSON."""

import json
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, BinaryIO

from certify.checker.rejection import Rejection
from reductions.errors import brief

FORMAT, VERSION = "mcpp-certify", 1
MAX_LINE_BYTES = 2**28
MAX_LINE_LISTS = 10_000_000
_END = ["end"]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a key appears twice")
    return found


_DECODER = json.JSONDecoder(object_pairs_hook=_object, parse_float=Decimal, parse_constant=Decimal)
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


def decoded(text: bytes, place: str) -> Any:
    """An empty list takes twenty times as much memory as text, so lists are counted first."""
    if len(text) > MAX_LINE_LISTS and text.count(b"[") + text.count(b"{") > MAX_LINE_LISTS:
        raise Rejection(f"{place} is past the limit of {MAX_LINE_LISTS:,} lists and objects")
    try:
        return _DECODER.decode(text.decode())
    except RecursionError:
        raise Rejection(f"{place} is nested too deeply") from None
    except ValueError as error:
        raise Rejection(f"{place} is truncated or is not valid JSON ({str(error).partition(':')[0]})") from None


def _line(value: object) -> bytes:
    return _ENCODER.encode(value).encode() + b"\n"


def serialise(
    fingerprint: str, options: Mapping[str, object], claim: Mapping[str, object], steps: Iterable[list[Any] | bytes]
) -> bytes:
    """A certificate. Steps that come as bytes are lines already."""
    header = {"format": FORMAT, "version": VERSION, "problem": fingerprint, "options": options, "claim": claim}
    body = (step if isinstance(step, bytes) else _line(step) for step in steps)
    return b"".join([_line(header), *body, _line(_END)])


class CertificateReader:
    """Reads the header at once, and then one step at a time."""

    def __init__(self, stream: BinaryIO) -> None:
        self.stream, self.line = stream, 0
        header = self._next()
        if type(header) is not dict or header.get("format") != FORMAT:
            raise Rejection("this is not a certificate: the first line is not its header")
        if type(header.get("version")) is not int or header["version"] != VERSION:
            raise Rejection(f"format version {brief(header.get('version'))} is not known to this release")
        if set(header) != {"format", "version", "problem", "options", "claim"}:
            raise Rejection("the header must have the keys format, version, problem, options and claim")
        if type(header["options"]) is not dict or type(header["claim"]) is not dict:
            raise Rejection("the options and the claim must be objects")
        self.fingerprint: object = header["problem"]
        self.options: dict[str, Any] = header["options"]
        self.claim: dict[str, Any] = header["claim"]

    def _next(self) -> Any:
        self.line += 1
        text = self.stream.readline(MAX_LINE_BYTES)
        if len(text) == MAX_LINE_BYTES:
            raise Rejection(f"line {self.line} is past the limit of {MAX_LINE_BYTES:,} bytes")
        if not text:
            raise Rejection(f"the certificate is truncated: it stops at line {self.line}, before its end mark")
        return decoded(text, f"line {self.line}")

    def steps(self) -> Iterator[list[Any]]:
        while (step := self._next()) != _END:
            if type(step) is not list or not step:
                raise Rejection(f"a step must be a list that starts with its rule, not {brief(step)}")
            yield step
        if (rest := self.stream.read(1024)).strip() or len(rest) == 1024:
            raise Rejection("there is text after the end mark")
