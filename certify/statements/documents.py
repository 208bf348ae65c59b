"""A gadget of any kind, from the keys of its file."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Union

from certify.statements.gadget import SHARED_KEYS, Gadget, is_definition, problem_named
from certify.statements.keys import table_of
from reductions.errors import InputError, brief, suggestion

if TYPE_CHECKING:
    from certify.statements.arc_gadgets import PbsGadget, PostmanGadget
    from certify.statements.family import Family

AnyGadget = Union[Gadget, "Family", "PostmanGadget", "PbsGadget"]  # each is loaded when it is needed
_FILE_KEYS = ("instance", "domains", "edges", "arcs", "clauses", "weights")
_DRAWN = ("positions", "labels")
_ARC_KEYS = {
    "mcpp": ("terminals", "arcs", "edges", "parameters", "claim", *_DRAWN),
    "pbs": ("arcs", "inputs", "outputs", "double_arcs", "forbidden_pairs", "parameters", "claim", *_DRAWN),
}


def from_document(document: object, folder: Path | None = None) -> AnyGadget:
    """A `source` is looked for in the folder. Without one it is refused, since evidence must hold all its data."""
    if not isinstance(document, Mapping):
        raise InputError(f"the gadget: expected a table, not {brief(document)}")
    if "problem" not in document:
        slips = [key for key in document if suggestion(key, ["problem"])]
        raise InputError(f"unknown key {brief(slips[0])}; did you mean 'problem'?" if slips else "problem is missing")
    if "search" in document:
        raise InputError("search: this gadget is still to be found; give the file to 'certify synthesize'")
    if "step" in document:
        from certify.statements.family import Family

        return Family(**{key: value for key, value in document.items() if key != "name"})
    kind, is_file = str(document["problem"]).strip().lower(), is_definition(document["problem"])
    if is_file and folder is None:
        raise InputError("problem: the path of a problem's file can stand only in a gadget file")
    own = _FILE_KEYS if is_file else () if kind in _ARC_KEYS else problem_named(document["problem"]).keys
    keys = _ARC_KEYS.get(kind) or (*own, *SHARED_KEYS)
    table = table_of(document, ("problem", "name", *keys), "the gadget")
    given = {key: table[key] for key in table if key in keys}
    if kind in _ARC_KEYS:
        from certify.statements.arc_gadgets import PbsGadget, PostmanGadget

        if keys[0] not in table:
            raise InputError(f"{keys[0]} is missing")
        return (PostmanGadget if kind == "mcpp" else PbsGadget)(**given)
    if "source" in given:
        if folder is None or not isinstance(given["source"], str):
            raise InputError("source: expected the path of a DIMACS or graph6 file, in a gadget file")
        given["source"] = folder.joinpath(given["source"])
    return Gadget(folder.joinpath(document["problem"]) if folder and is_file else kind, **given)
