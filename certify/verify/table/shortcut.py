"""Whether the claim of a gadget is settled without its table."""

import math

from certify.statements.gadget import Gadget
from certify.verify.evidence import Undecided, ask
from certify.verify.table.claim import Breach
from certify.verify.table.states import StateTable
from reductions.values import fingerprint

FEW_STATES = 1000  # or solutions to count; a table of that size is always made


def without_table(gadget: Gadget) -> tuple[StateTable, Breach | None] | None:
    """If a witness settles the claim so. The folders of earlier releases have none."""
    network, said = gadget.network, gadget.statement.said
    listed = [*network.ports.values(), *(own for own in network.variables if "count" in said and not own.is_helper)]
    is_small = math.prod(len(own.values) for own in listed[:200]) <= FEW_STATES
    is_about_states = said.keys() & {"relation", "paths", "value", "gap", "count"}
    if is_small or not is_about_states or gadget.ranges.limits or gadget.problem.objective == "sum":
        return None
    try:
        if (witness := ask().witness(f"shortcut {fingerprint(gadget.document())[:24]}", gadget)) is None:
            return None
        from certify.verify.table.untabulated import settled_by

        return settled_by(witness, gadget)
    except Undecided:
        return None
