"""The keys `positions`, `labels` and `reconfiguration` of a gadget, held against what it claims of its graph."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from certify.statements.claim import Statement
from certify.statements.keys import Table
from reductions.errors import InputError
from reductions.problems.network import Label, Network
from reductions.problems.problem import Problem

if TYPE_CHECKING:
    from certify.statements.places import Point
    from certify.statements.reconfiguration import Reconfiguration


class PlacesAndMoves:
    def __init__(self, problem: Problem, network: Network, statement: Statement, *, has_full_graph: bool) -> None:
        self.problem, self.network, self.statement, self.has_full_graph = problem, network, statement, has_full_graph

    def of(
        self, given: Table, fixed: Mapping[str, Label], *, has_source: bool
    ) -> tuple[dict[str, "Point"], dict[str, str], "Reconfiguration | None"]:
        for key in sorted(self.statement.said.keys() & {"planar", "unit_disk"}):
            self._require_full_graph(f"claim.{key}")
        given = _with_names_as_text(given) if has_source else given
        return *self._places(given), self._moves(given, fixed)

    def _require_full_graph(self, place: str) -> None:
        if self.problem.name == "defined" and not getattr(self.problem, "has_graph", True):
            raise InputError(f"{place}: it needs a problem on one graph, whose solution gives each vertex a value")
        if not self.has_full_graph:
            raise InputError(
                f"{place}: this problem has helpers, weights on several literals or ports under other names, so "
                "its graph cannot be told from its constraints; set network.lines in build"
            )

    def _places(self, given: Table) -> tuple[dict[str, "Point"], dict[str, str]]:
        is_claimed = self.statement.is_planar_as_drawn or self.statement.unit_disk is not None
        if not is_claimed and not given.keys() & {"positions", "labels"}:
            return {}, {}
        from certify.statements import places

        positions = places.positions_from(given.get("positions", {}), self.network.nodes)
        if is_claimed:
            places.require_placed(self.statement, self.network, positions)
        return positions, places.labels_from(given.get("labels", {}), self.network.nodes)

    def _moves(self, given: Table, fixed: Mapping[str, Label]) -> "Reconfiguration | None":
        if "reconfiguration" not in given:
            for key in (own for own in ("connected", "reachable") if own in self.statement.said):
                raise InputError(f'claim.{key}: it needs [reconfiguration], which says, for example, move = "change"')
            return None
        from certify.statements import reconfiguration

        moves = reconfiguration.Reconfiguration(given["reconfiguration"], self.network, fixed)
        if moves.move == "slide":
            self._require_full_graph("reconfiguration.move")
        if self.statement.reachable is not None and moves.start is None:
            raise InputError("claim.reachable: it needs reconfiguration.start, the solution from which moves begin")
        return moves


def _with_names_as_text(extras: Table) -> dict[str, Any]:
    """The vertices of a networkx graph may be any objects, such as pairs."""

    def as_text(given: Any) -> Any:
        if isinstance(given, Mapping):
            return named if len(named := {str(name): own for name, own in given.items()}) == len(given) else given
        return list(map(str, given)) if isinstance(given, list | tuple | set | frozenset) else given

    moves = extras.get("reconfiguration")
    if isinstance(moves, Mapping) and "start" in moves:
        extras = {**extras, "reconfiguration": {**moves, "start": as_text(moves["start"])}}
    return {key: as_text(own) if isinstance(own, Mapping) else own for key, own in extras.items()}
