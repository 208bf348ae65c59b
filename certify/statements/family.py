"""A family of gadgets. The arguments are the keys of its file."""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from certify.statements.family_claim import Conditions, parse_conditions
from certify.statements.gadget import Gadget, Links, problem_among
from certify.statements.gluing import Member, Piece, gadget_of, glued_together
from certify.statements.keys import Table, as_text, at_most, given_keys, table_of
from certify.statements.pieces import Data, is_own, linked_in, stray_notes, validated, vertices_in
from reductions.errors import InputError, TooLargeError, brief, suggestion, within
from reductions.problems.pbs import PBS
from reductions.problems.pbs_network import PbsNetwork
from reductions.problems.problem import Problem, as_name
from reductions.values import as_integer, as_list, as_record

if TYPE_CHECKING:
    from certify.statements.arc_gadgets import PbsGadget
    from certify.statements.own_pieces import OwnPieces

MAX_STEPS, MAX_PORTS, MAX_GROUPS, MAX_PIECES = 6, 10, 4, 10_000
_RESERVED = ("ports", "true", "false", "null")


class Family:
    """A first gadget, and steps that each glue one more piece to its ports. docs/gadgets.md explains the keys.

    >>> from certify.gadgets import check_gadget
    >>> step = {"edges": [("y", "z")], "moves": {"y": "z"}}
    >>> claim = {"relation": "(x == y) == (n % 2 == 1)"}
    >>> paths = Family("coloring", ["x", "y"], colors=2, edges=[("x", "y")], step=step, claim=claim)
    >>> check_gadget(paths).verdict
    'proved'

    Raises:
        InputError: a key is unknown or malformed; the message names it.
    """

    has_claim = True

    def __init__(
        self,
        /,
        problem: str | type[Problem],
        ports: Iterable[object] = (),
        *,
        step: Table | Sequence[Table],
        claim: Table | None = None,
        last: Table | None = None,
        invariant: Table | None = None,
        edges: Links | None = None,
        arcs: Links | None = None,
        clauses: Links | None = None,
        terms: Links | None = None,
        colors: int | None = None,
        weights: Mapping[Any, object] | Sequence[object] | None = None,
        vertices: Iterable[object] | None = None,
        fixed: Mapping[Any, object] | None = None,
        double_arcs: Links | None = None,
        forbidden_pairs: Links | None = None,
        moves: Table | None = None,
        adds: Table | None = None,
        domains: Mapping[str, int | Iterable[int | str]] | None = None,
        conditions: Iterable[str] | None = None,
        minimize: str | Sequence[str] | None = None,
        maximize: str | Sequence[str] | None = None,
        **own: Any,
    ) -> None:
        first = given_keys(locals(), "problem", "ports", "step", "claim", "last", "invariant", "own") | own
        known = [key for key in inspect.signature(Family).parameters if key != "own"]
        for key in (key for key in own if not isinstance(problem, type) or key not in getattr(problem, "keys", ())):
            hint = suggestion(key, known) or f"; the keys here are {', '.join(known)}"
            raise InputError(f"unknown key {brief(key)}{hint}")
        self._own: OwnPieces | None = None
        self._domains: Data = {}  # for `constraints`, of each port
        with within("problem"):
            if is_own(problem):
                from certify.statements import own_pieces

                step = step if isinstance(step, Mapping) else at_most(step, MAX_STEPS, "step")
                keys = getattr(problem, "keys", ())[1:]
                settings = {key: first.pop(key) for key in keys if isinstance(first.get(key), int | str)}
                tables = [first, last, *([step] if isinstance(step, Mapping) else step)]
                self._own = own_pieces.OwnPieces(problem, tables, settings)
        self.problem = "constraints" if self._own else str(problem).strip().lower()
        self.kind = self._own.kind if self._own else PbsNetwork if self.problem == "pbs" else _listed(problem)
        self.objective = self.kind.objective
        self.ports = [as_name(port, "ports") for port in at_most(ports, MAX_PORTS, "ports")]
        self._shared = {"colors": first.pop("colors")} if "colors" in first and "colors" in self.kind.keys else {}
        self.first = self._piece("the first gadget", first, [], self.ports, None)
        self.steps = self._steps(step)
        self.last = self._last(dict(table_of(last, (*self._piece_keys(), "ports"), "last")))
        self.counters = [str(piece.counter) for piece in self.steps]
        pieces = [self.first, *self.steps, self.last]
        self.groups = at_most(dict.fromkeys(group for own in pieces for group in own.adds).keys(), MAX_GROUPS, "adds")
        _require_usable([*self.ports, *self.groups, *self.counters])
        self.notes_on_source = self._own.finish(has_ports=bool(self.ports)) if self._own else []
        self.values, self.port_values = self._values(pieces)
        later = [name for piece in pieces[1:] for name in linked_in(piece.data) if name in self.ports]
        self.notes = stray_notes(self.first.title, self.first.data, self.first.ports.values(), later)
        self.notes += [note for piece in pieces[1:] for note in stray_notes(piece.title, piece.data)]
        self.notes += self._misplaced_names()
        self.said = dict(table_of(claim, ("relation", "possible", "value", "from"), "claim"))
        if not self.said.keys() - {"from"}:
            raise InputError("claim: a family needs a relation, possible or value")
        self.least = as_integer(self.said.get("from", 0), "claim.from")
        if self.least < 0:
            raise InputError("claim.from: a number of steps cannot be negative")
        self.claim = self._conditions(self.said, "claim", list(self.last.ports))
        self._hint = dict(table_of(invariant, ("possible", "value"), "invariant"))
        self.invariant = self._conditions(self._hint, "invariant", self.ports) if self._hint else None
        if self.invariant and not self.is_complete(self.invariant):
            raise InputError(f"invariant: it needs possible{' and value' if self.objective else ''}")

    def _values(self, pieces: list[Piece]) -> tuple[range, dict[str, Sequence[int]]]:
        """Those of a member of a group, and those of each port."""
        if not self._own:
            return (values := range(self.first.data.get("colors", 2))), dict.fromkeys(self.ports, values)
        numbers_of = self._own.numbers_of
        ports: dict[str, Sequence[int]] = {port: numbers_of(port, self._domains) for port in self.ports}
        members = [numbers_of(own, piece.data["domains"]) for piece in pieces for own in piece.adds.values()]
        values = range(max([2, *map(len, members)]))
        if any(own != list(values) for own in members):
            raise InputError("adds: all members of groups need the same values, which are 0, 1 and so on")
        for piece in pieces:
            for port, vertex in piece.ports.items():
                if numbers_of(vertex, piece.data["domains"]) != ports[port]:
                    raise InputError(f"{piece.title}: moves: {brief(vertex)} needs the domain of the port {port}")
        return values, ports

    def groups_as_vertices(self) -> list[str]:
        """A piece cannot reach the members of a group, so a group's name there is a new vertex, and a mistake."""
        return [
            f"{piece.title}: {brief(name)} is a group, and no edge, clause or term can reach its members"
            for piece in (self.first, *self.steps, self.last)
            for name in vertices_in(piece.data)
            if name in self.groups and piece.adds.get(name) != name and self.problem != "pbs"
        ]

    def _misplaced_names(self) -> list[str]:
        moved = {own: port for piece in self.steps for port, own in piece.ports.items() if own not in self.ports}
        return self.groups_as_vertices() + [
            f"last: {brief(name)} is a new vertex here; the {name} of the last step is called {moved[name]}"
            for name in linked_in(self.last.data)
            if name in moved
        ]

    def is_complete(self, conditions: Conditions) -> bool:
        """Whether they give the whole table."""
        return conditions.possible is not None and (conditions.value is not None or self.objective is None)

    def _conditions(self, said: Table, place: str, ports: list[str]) -> Conditions:
        if "value" in said and self.objective is None:
            raise InputError(f"{place}.value: this problem has no weights")
        is_ranked = self.objective is not None and self.problem != "pbs"
        values = [] if self.problem == "pbs" else sorted({x for own in self.port_values.values() for x in own})
        conditions = parse_conditions(said, place, ports, self.groups, self.counters, values, is_ranked=is_ranked)
        self.notes += conditions.notes
        return conditions

    def _piece_keys(self) -> list[str]:
        own = self._own.keys if self._own else [key for key in self.kind.keys if key != "colors"]
        return [*own, "vertices", *(["fixed"] if self.problem != "pbs" else []), "moves", "adds"]

    def _steps(self, given: object) -> list[Piece]:
        tables = [given] if isinstance(given, Mapping) else at_most(given, MAX_STEPS, "step")
        if not tables:
            raise InputError("step: a family needs one or more")
        steps = []
        for i, table in enumerate(tables):
            title = f"step[{i}]" if len(tables) > 1 else "step"
            keys = dict(table_of(table, (*self._piece_keys(), "counter"), title))
            if len(tables) > 1 and "counter" not in keys:
                raise InputError(f"{title}: with several steps, each needs a counter of its own")
            counter = as_name(keys.pop("counter", "n"), f"{title}.counter")
            steps.append(self._piece(title, keys, self.ports, self.ports, counter))
        return steps

    def _last(self, keys: dict[str, object]) -> Piece:
        default = [] if self.problem == "pbs" else self.ports
        kept = [as_name(port, "last.ports") for port in as_list(keys.pop("ports", default), "last.ports")]
        if len(set(kept) & set(default)) < len(kept):
            raise InputError("last.ports: expected some of the ports, each once; for pbs, none is left at the end")
        return self._piece("last", keys, self.ports, kept, None)

    def _piece(self, title: str, given: Table, glued: list[str], ports: list[str], counter: str | None) -> Piece:
        data = dict(table_of(given, self._piece_keys(), title))
        with within(title):
            moves = table_of(data.pop("moves", None), ports, "moves")
            adds = table_of(data.pop("adds", None), None, "adds")
            if self._own:
                introduced = [port for port in ports if port not in glued and port not in moves]
                data = self._own.validated(data, introduced, glued, dict(self._domains))
            else:
                data = self._validated(data)
            known = [*glued, *vertices_in(data)]
            after = {port: _known(moves[port], known, "moves") if port in moves else port for port in ports}
            if len(set(after.values())) < len(after):
                raise InputError("moves: two ports would be one vertex")
            for key in ("fixed", "weights"):
                if isinstance(data.get(key), Mapping) and (shared := data[key].keys() & set(glued)):
                    raise InputError(f"{key}: {brief(min(shared))} belongs to an earlier piece; say this there")
            added = {group: self._added(adds[group], data, known, [*glued, *after.values()]) for group in adds}
            if len(set(added.values())) < len(added):
                raise InputError("adds: two groups would share a member")
        if self._own and not glued:
            self._domains = {port: data["domains"][vertex] for port, vertex in after.items()}
        data["vertices"] = list(dict.fromkeys([*map(str, data.get("vertices", ())), *glued, *after.values()]))
        return Piece(title, data, glued, after, added, counter)

    def _validated(self, data: Data) -> Data:
        if self.problem == "pbs":
            arcs = []
            for i, item in enumerate(as_list(data.get("arcs", []), "arcs")):
                u, v, *weight = as_record(item, (2, 3), "[u, v] or [u, v, weight]", f"arcs[{i}]")
                arcs.append([as_name(u, f"arcs[{i}]"), as_name(v, f"arcs[{i}]"), *(weight or [0])])
            read = PBS(arcs, data.get("double_arcs", ()), data.get("forbidden_pairs", ()))
            plain = {key: list(map(list, getattr(read, key))) for key in PbsNetwork.keys}
            return plain | {"vertices": [as_name(v, "vertices") for v in as_list(data.get("vertices", []), "vertices")]}
        return validated(self.problem, data | self._shared)

    def _added(self, given: object, data: Data, known: list[str], ports: list[str]) -> str | int:
        if self.problem == "pbs":
            if not 0 <= (arc := as_integer(given, "adds")) < len(data["arcs"]):
                raise InputError(f"adds: there is no arc {arc}; count from 0")
            return arc
        if (vertex := _known(given, known, "adds")) in ports:
            raise InputError(f"adds: {brief(vertex)} is a port, so it cannot join a group")
        return vertex

    def document(self) -> Table:
        """The family under the keys of its file."""

        def keys_of(piece: Piece) -> Data:
            moves = {port: vertex for port, vertex in piece.ports.items() if port != vertex}
            data = {key: own for key, own in piece.data.items() if key != "colors"}
            return data | {"moves": moves, "adds": piece.adds}

        return {
            "problem": self.problem,
            "ports": self.ports,
            **self.first.data,
            **keys_of(self.first),
            "step": [keys_of(piece) | {"counter": piece.counter} for piece in self.steps],
            "last": keys_of(self.last) | {"ports": list(self.last.ports)},
            "claim": as_text(self.said | {"from": self.least}),
            "invariant": as_text(self._hint),
        }

    def glued(self, sizes: Sequence[int], then: Sequence[Piece] = ()) -> Member:
        """The first gadget, each step as often as its size says, any further steps, and the last piece."""
        if len(sizes) != len(self.steps) or any(type(size) is not int or size < 0 for size in sizes):
            raise InputError(f"expected a whole number for each of the counters {', '.join(self.counters)}")
        if sum(sizes) > MAX_PIECES:
            raise TooLargeError(f"a member is past the limit of {MAX_PIECES:,} pieces")
        steps = [piece for piece, size in zip(self.steps, sizes) for _ in range(size)]
        return glued_together(self.problem, [self.first, *steps, *then, self.last])

    def member(self, *sizes: int) -> "Gadget | PbsGadget":
        """The gadget after that many of each step, without a claim. The members of the groups are ports of it."""
        data, ports, groups = self.glued(sizes)
        if self.problem == "pbs":
            from certify.statements.arc_gadgets import PbsGadget

            return PbsGadget(data["arcs"], groups, {}, data["double_arcs"], data["forbidden_pairs"])
        return gadget_of(self.problem, data, ports.values(), [own for members in groups.values() for own in members])

    def __repr__(self) -> str:
        return f"<Family for {self.problem} with the ports {self.ports} and the counters {self.counters}>"


def _listed(problem: object) -> type[Problem]:
    role = "problem: besides pbs, that of a family"
    kind: type[Problem] = problem_among(problem, lambda own: own.is_local, role, ["constraints"])
    return kind


def _known(given: object, known: list[str], place: str) -> str:
    if (name := as_name(given, place)) not in known:
        raise InputError(f"{place}: {brief(name)} is not in this piece{suggestion(name, known)}")
    return name


def _require_usable(names: list[str]) -> None:
    place = "ports, groups and counters"
    table_of(dict.fromkeys(names), None, place)
    for name in names:
        if names.count(name) > 1 or name in _RESERVED:
            raise InputError(f"{place}: the name {brief(name)} is taken")
