"""A TOML file that is meant for another command."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from reductions.errors import InputError


@contextmanager
def redirecting(command: str, *paths: str) -> Iterator[None]:
    """If the command refuses such a file, say where it belongs, not which of its keys is unknown."""
    try:
        yield
    except InputError:
        for path in paths:
            if advice := _advice(command, _keys_of(path)):
                raise InputError(f"{path}: {advice}") from None
        raise


def _keys_of(path: str) -> Mapping[str, Any]:
    from certify.statements.files import read_toml

    try:
        return read_toml(path) if path.lower().endswith(".toml") and os.path.isfile(path) else {}
    except (InputError, OSError):
        return {}


def _advice(command: str, keys: Mapping[str, Any]) -> str | None:
    """Only a file that plainly is of another kind gets any, so that a slip in one of the right kind is still named."""
    if "problem" not in keys and {"source", "target"} <= keys.keys():
        return "this is a reduction; give it to 'certify prove'" if command != "prove" else None
    if "file" in keys and not keys.keys() & {"ports", "claim", "source", "target"}:
        return "these are the settings of a job; give them to 'certify solve' after --settings"
    if "problem" in keys and "target" not in keys:
        own = "synthesize" if "search" in keys else "gadget"
        return f"this is a gadget; give it to 'certify {own}'" if command != "gadget" else None
    if {"instance", "solution"} <= keys.keys() and command != "prove":
        return "this defines a problem; give it to 'certify solve' after --problem, or name it in a reduction"
    return None
