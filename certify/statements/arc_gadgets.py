"""Gadgets for MCPP and PBS, and their claims. The arguments are the keys of a gadget file."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from certify.statements.keys import Table, as_text, as_written, at_most, parameter_table, ranges_of, table_of
from certify_encodings.cover_system import CostedLink, Covers, Imbalance
from certify_encodings.linear_cases import cases
from reductions.errors import InputError, TooLargeError, brief, within
from reductions.expressions.affine import Affine, affine, spelled
from reductions.expressions.folding import folded
from reductions.expressions.language import Group, Scope
from reductions.expressions.terms import Term, Value
from reductions.expressions.weights import degree, parse_weight
from reductions.problems.pbs import PBS
from reductions.values import as_integer, as_list, as_record, as_vertex

MAX_LINKS, MAX_TERMINALS, MAX_STATES, MAX_IMBALANCE = 2000, 12, 1000, 10**6


class PostmanGadget:
    """A mixed graph with terminals, whose costs may be sums of multiples of parameters.

    The claim lists `states`, each an `imbalance` (out minus in at each terminal) with the `cost` of its
    cheapest cover, and may say that every other imbalance costs at least `otherwise`.

    Raises:
        InputError: a part is malformed, or a cost can be negative.
    """

    def __init__(
        self,
        terminals: Iterable[object],
        arcs: Iterable[Sequence[object]] = (),
        edges: Iterable[Sequence[object]] = (),
        parameters: Table | None = None,
        claim: Table | None = None,
        *,
        positions: Table | None = None,
        labels: Table | None = None,
    ) -> None:
        self.ranges = ranges_of(parameters)
        links = [self._link(item, f"edges[{i}]", True) for i, item in enumerate(at_most(edges, MAX_LINKS, "edges"))]
        links += [self._link(item, f"arcs[{i}]", False) for i, item in enumerate(at_most(arcs, MAX_LINKS, "arcs"))]
        ends = [as_vertex(v, "terminals") for v in at_most(terminals, MAX_TERMINALS, "terminals")]
        if not ends or len(set(ends)) < len(ends):
            raise InputError("terminals: give one or more, all different")
        if stray := [v for v in ends if not any(v in link[:2] for link in links)]:
            raise InputError(f"terminals: {brief(stray[0])} lies on no link")
        self.covers = Covers(ends, links)
        self.drawing = _drawing(positions, labels, links)
        said = table_of(claim, ("states", "otherwise"), "claim")
        self.states: dict[Imbalance, Affine] = {}
        for i, state in enumerate(at_most(said.get("states", []), MAX_STATES, "claim.states")):
            self._add_state(state, f"claim.states[{i}]")
        limits = self.ranges.limits
        self.otherwise = parse_affine(said["otherwise"], limits, "claim.otherwise") if "otherwise" in said else None
        self.has_claim = bool(self.states) or self.otherwise is not None

    def _link(self, item: object, place: str, is_edge: bool) -> CostedLink:
        u, v, *texts = as_record(item, (3, 4) if is_edge else (3,), "[u, v, cost]", place)
        costs = [parse_affine(text, self.ranges.limits, place) for text in texts]
        if any(direction.of(cost) < 0 for cost in costs for direction in self.ranges.directions):
            raise InputError(f"{place}: the cost is negative for some values of the parameters")
        return CostedLink(as_vertex(u, place), as_vertex(v, place), costs[0], costs[-1] if is_edge else None)

    def _add_state(self, item: object, place: str) -> None:
        state, count = table_of(item, ("imbalance", "cost"), place), len(self.covers.terminals)
        if len(state) < 2:
            raise InputError(f"{place}: a state needs an imbalance and a cost")
        amounts = as_record(state["imbalance"], (count,), f"an imbalance for each of {count} terminals", place)
        imbalance = tuple(as_integer(amount, place) for amount in amounts)
        if max(map(abs, imbalance)) > MAX_IMBALANCE:
            raise TooLargeError(f"{place}: an imbalance is past the limit of {MAX_IMBALANCE:,}")
        if imbalance in self.states:
            raise InputError(f"{place}: the imbalance {list(imbalance)} is listed twice")
        self.states[imbalance] = parse_affine(state["cost"], self.ranges.limits, place)

    def document(self) -> Table:
        """The gadget under the keys of its file."""
        links = [[u, v, *(spelled(c) for c in costs if c is not None)] for u, v, *costs in self.covers.links]
        claim: dict[str, Any] = {"states": [{"imbalance": list(b), "cost": spelled(c)} for b, c in self.states.items()]}
        return {
            "problem": "mcpp",
            "terminals": list(self.covers.terminals),
            "parameters": parameter_table(self.ranges),
            "edges": [link for link in links if len(link) == 4],
            "arcs": [link for link in links if len(link) == 3],
            **self.drawing,
            "claim": claim if self.otherwise is None else claim | {"otherwise": spelled(self.otherwise)},
        }


class PbsGadget:
    """A PBS instance with input and output arcs, whose weights may be sums of multiples of parameters.

    `inputs` and `outputs` map names to an arc's index, or a list of them. The claim's `relation` holds for
    exactly those choices of ports that some properly balanced subgraph makes; its `weight`, if given, is
    the least weight of such a subgraph.

    Raises:
        InputError: a part is malformed.
    """

    def __init__(
        self,
        arcs: Iterable[Sequence[object]],
        inputs: Table | Sequence[int] = (),
        outputs: Table | Sequence[int] = (),
        double_arcs: Iterable[Sequence[int]] = (),
        forbidden_pairs: Iterable[Sequence[int]] = (),
        parameters: Table | None = None,
        claim: Table | None = None,
        *,
        positions: Table | None = None,
        labels: Table | None = None,
    ) -> None:
        self.ranges = ranges_of(parameters)
        listed = at_most(arcs, MAX_LINKS, "arcs")
        listed = [as_record(arc, (2, 3), "[u, v] or [u, v, weight]", f"arcs[{i}]") for i, arc in enumerate(listed)]
        self.problem = PBS([(*arc[:2], 0) for arc in listed], double_arcs, forbidden_pairs)
        self.drawing = _drawing(positions, labels, self.problem.arcs)
        self.weights = [parse_affine([*arc, 0][2], self.ranges.limits, f"arcs[{i}]") for i, arc in enumerate(listed)]
        self.groups: dict[str, list[int]] = {}
        self.sides = {side: self._add_ports(given, side) for side, given in (("inputs", inputs), ("outputs", outputs))}
        self.ports = [arc for arcs in self.groups.values() for arc in arcs]
        if not self.ports or len(set(self.ports)) < len(self.ports):
            raise InputError("inputs, outputs: give one or more arcs, each once")
        self.said = table_of(claim, ("relation", "weight"), "claim")
        self.has_claim = bool(self.said)
        if self.has_claim and "relation" not in self.said:
            raise InputError("claim: it needs a relation")
        # No parameter's name has a space, so these variables are apart from them.
        names: dict[str, Any] = {name: Group(Term(f"arc {arc}") for arc in arcs) for name, arcs in self.groups.items()}
        scope = Scope(names, ports := {f"arc {arc}": (0, 1) for arc in self.ports})
        relation = scope.condition(self.said.get("relation", True), "claim.relation")
        with within("claim.relation"):
            self.allowed, self.forbidden = (cases(relation, scope, holds=holds) for holds in (True, False))
        self.notes = scope.notes
        self.weight: Value | None = None
        if "weight" in self.said:
            names |= {name: Term(name) for name in self.ranges.limits}
            self.weight = weight = folded(scope.value(self.said["weight"], "claim.weight"), {})
            if max(degree(weight, ports), degree(weight, self.ranges.limits)) > 1:
                raise InputError("claim.weight: it multiplies ports, or parameters, with each other")
            with within("claim.weight"):
                affine(weight, self.ranges.lowest)

    def _add_ports(self, given: object, side: str) -> list[str]:
        named = table_of(given, None, side) if isinstance(given, Mapping) else {side: as_list(given, side)}
        for name, arcs in named.items():
            place = f"{side}.{name}"
            if name in self.groups or name in self.ranges.limits:
                raise InputError(f"{place}: the name is in use already")
            listed = [arcs] if isinstance(arcs, int) else as_list(arcs, place)
            self.groups[name] = [as_integer(arc, place) for arc in listed]
            if stray := [arc for arc in self.groups[name] if not 0 <= arc < len(self.problem.arcs)]:
                raise InputError(f"{place}: there is no arc {stray[0]}; arcs are numbered from 0")
        return list(named)

    def named(self, state: Sequence[int]) -> dict[str, list[int]]:
        taken = dict(zip(self.ports, state))
        return {name: [taken[arc] for arc in arcs] for name, arcs in self.groups.items() if arcs}

    def document(self) -> Table:
        """The gadget under the keys of its file."""
        return {
            "problem": "pbs",
            "parameters": parameter_table(self.ranges),
            "arcs": [[u, v, spelled(weight)] for (u, v, _), weight in zip(self.problem.arcs, self.weights)],
            "double_arcs": self.problem.double_arcs,
            "forbidden_pairs": self.problem.forbidden_pairs,
            **{side: {name: self.groups[name] for name in names} for side, names in self.sides.items()},
            **self.drawing,
            "claim": as_text(self.said),
        }


Gadget = PostmanGadget | PbsGadget


def _drawing(positions: object, labels: object, links: Iterable[Sequence[object]]) -> dict[str, Any]:
    """Those of the two keys that are given, as a folder holds them."""
    if positions is None and labels is None:
        return {}
    from certify.statements.places import labels_from, positions_from

    vertices = {str(end) for link in links for end in link[:2]}
    points = positions_from({} if positions is None else positions, vertices)
    placed = {name: list(map(as_written, own)) for name, own in points.items()}
    named = labels_from({} if labels is None else labels, vertices)
    return {key: own for key, own in (("positions", placed), ("labels", named)) if own}


def parse_affine(text: object, parameters: Collection[str], place: str) -> Affine:
    """A weight in whole numbers."""
    weight = parse_weight(parameters, text, place)
    return {name: as_integer(c.numerator if c.denominator == 1 else c, place) for name, c in weight.items()}
