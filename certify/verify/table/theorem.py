"""The verdict on a gadget for any problem: its table, and its claim held against that."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from certify.statements.gadget import Gadget
from certify.verify.evidence import Undecided
from certify.verify.table.claim import Breach, first_breach
from certify.verify.table.states import StateTable, tabulate
from reductions.errors import InputError

if TYPE_CHECKING:
    from certify.verify.moves.theorem import Moves
    from certify.verify.places.drawing import Misplacement
    from certify.verify.table.planarity import Obstruction


Shortcut = Callable[[Gadget], tuple[StateTable, Breach | None] | None]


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


def verify_table(gadget: Gadget, *, count: bool = False, shortcut: Shortcut | None = None) -> TableFinding:
    if count and gadget.statement.has_parameters_in_weights and gadget.problem.objective != "sum":
        raise InputError("--count: which solutions are best depends on the parameters; give them values")
    obstruction = None
    if gadget.statement.planar is not None and not gadget.statement.is_planar_as_drawn:
        from certify.verify.table.planarity import obstruction_in

        obstruction = obstruction_in(gadget.network, gadget.statement.order)
    if count or shortcut is None or (settled := shortcut(gadget)) is None:
        settled = (table := tabulate(gadget, count=count)), first_breach(gadget, table)
    table, breach = settled
    if rules := gadget.reconfiguration:
        from certify.verify.moves.theorem import Moves
        from certify.verify.table.counting import all_solutions

        try:
            table.moves = Moves(gadget, rules, all_solutions(gadget, rules.tokens))
        except Undecided as error:
            table.doubt, table.proves_claim = str(error), False
    return TableFinding(gadget, table, breach, obstruction)
