"""The verdict on a gadget for any problem: its table, and its claim held against that."""

import math
from typing import TYPE_CHECKING, NamedTuple

from certify.statements.gadget import Gadget
from certify.verify.evidence import Undecided, ask
from certify.verify.table.claim import Breach, first_breach
from certify.verify.table.states import StateTable, all_solutions, tabulate
from reductions.errors import InputError
from reductions.values import fingerprint

if TYPE_CHECKING:
    from certify.verify.moves.theorem import Moves
    from certify.verify.places.drawing import Misplacement
    from certify.verify.table.planarity import Obstruction

FEW_STATES = 1000  # or solutions to count; a table of that size is always made


class TableFinding(NamedTuple):
    gadget: Gadget
    table: StateTable
    breach: Breach | None
    obstruction: "Obstruction | None"  # to planarity, if that or its opposite is claimed

    @property
    def misplacement(self) -> "Misplacement | None":
        """It needs no evidence, since the statement has the positions."""
        if self.gadget.statement.unit_disk is None and not self.gadget.statement.is_planar_as_drawn:
            return None
        from certify.verify.places.theorem import misplacement_in

        return misplacement_in(self.gadget)

    @property
    def moves(self) -> "Moves | None":
        return self.table.moves

    @property
    def verdict(self) -> str:
        if self.misplacement or (self.moves and self.moves.breach):
            return "refuted"
        if self.breach or self.gadget.statement.planar not in (None, self.obstruction is None):
            return "refuted"
        if self.table.doubt and not self.table.proves_claim:
            return "unknown"
        return "proved" if self.gadget.has_claim else "verified"


def verify_table(gadget: Gadget, *, count: bool = False, needs_table: bool = True) -> TableFinding:
    if count and gadget.statement.has_parameters_in_weights and gadget.problem.objective != "sum":
        raise InputError("--count: which solutions are best depends on the parameters; give them values")
    obstruction = None
    if gadget.statement.planar is not None and not gadget.statement.is_planar_as_drawn:
        from certify.verify.table.planarity import obstruction_in

        obstruction = obstruction_in(gadget.network, gadget.statement.order)
    if count or needs_table or (settled := _without_table(gadget)) is None:
        settled = (table := tabulate(gadget, count=count)), first_breach(gadget, table)
    table, breach = settled
    if rules := gadget.reconfiguration:
        from certify.verify.moves.theorem import Moves

        try:
            table.moves = Moves(gadget, rules, all_solutions(gadget, rules.tokens))
        except Undecided as error:
            table.doubt, table.proves_claim = str(error), False
    return TableFinding(gadget, table, breach, obstruction)


def _without_table(gadget: Gadget) -> tuple[StateTable, Breach | None] | None:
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
