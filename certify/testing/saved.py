"""Counterexamples as files. One of our own problems is saved as an ordinary instance file."""

from typing import Any

from certify.readers.files import PathLike, naming
from certify.readers.json_format import Instance, from_document, read_json
from certify.writers.files import write_atomically
from certify.writers.json_text import document_text, to_document
from reductions.errors import InputError, brief
from reductions.values import as_list

_CONTAINERS: dict[str, Any] = {"tuple": tuple, "list": list, "set": set, "frozenset": frozenset, "dict": dict}


def _packed(value: Any) -> Any:
    if isinstance(value, Instance):
        return to_document(value)
    if value is None or type(value) in (int, str, bool):
        return value
    if type(value) not in _CONTAINERS.values():
        name = f"{type(value).__module__}.{type(value).__name__}"
        raise InputError(f"an instance of type {name} cannot be saved; use tuples, lists and dicts")
    return {type(value).__name__: [_packed(item) for item in (value.items() if isinstance(value, dict) else value)]}


def _unpacked(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    if "problem" in data:
        return from_document(data)
    if "value" in data:
        return data["value"]
    for name, container in _CONTAINERS.items():
        if name in data:
            try:
                return container(_unpacked(item) for item in as_list(data[name], name))
            except TypeError:
                break
    raise InputError(f"not a saved instance: {brief(data)}")


def save(path: PathLike, instance: object, message: str) -> None:
    packed = _packed(instance)
    write_atomically(
        path, document_text({"comment": message} | (packed if isinstance(packed, dict) else {"value": packed}))
    )


def restore(path: PathLike) -> Any:
    with naming(path):
        return _unpacked(read_json(path))
