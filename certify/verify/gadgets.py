"""Which theorem one gadget, or two, fall under."""

from typing import Any

from certify.statements.documents import from_document
from certify.statements.gadget import Gadget
from reductions.errors import InputError
from reductions.values import as_list


def verify_gadgets(documents: object, *, count: object) -> Any:
    """The claim of one gadget, or the comparison of two."""
    if len(listed := as_list(documents, "gadgets")) not in (1, 2) or type(count) is not bool:
        raise InputError("expected one or two gadgets")
    gadgets: list[Any] = list(map(from_document, listed))
    if any("step" in own for own in listed):
        from certify.verify.induction.theorem import verify_family

        if count or len(gadgets) > 1:
            raise InputError("a family cannot be compared or counted; do that with one of its members")
        return verify_family(*gadgets)
    is_general = [isinstance(own, Gadget) for own in gadgets]
    if is_general == [True]:
        from certify.verify.table.shortcut import without_table
        from certify.verify.table.theorem import verify_table

        return verify_table(*gadgets, count=count, shortcut=without_table)
    if count:
        raise InputError("--count applies to one gadget of the catalogue, not to a comparison, MCPP or PBS")
    if all(is_general):
        from certify.verify.comparison.theorem import verify_alike

        return verify_alike(*gadgets)
    if any(is_general):
        raise InputError("a gadget for MCPP or PBS can be compared only with another of its kind")
    from certify.verify.arcs.comparison import verify_arcs_alike
    from certify.verify.arcs.theorem import verify_arcs

    return verify_arcs(*gadgets) if len(gadgets) == 1 else verify_arcs_alike(*gadgets)
