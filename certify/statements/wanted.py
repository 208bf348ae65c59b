"""A gadget that is wanted: its behaviour, and the search for it."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from certify.statements.gadget import Gadget, problem_among
from certify.statements.keys import Table, table_of
from certify.statements.pieces import Data, validated
from certify.statements.restrictions import Restrictions
from reductions.errors import InputError, TooLargeError, brief, within
from reductions.expressions.terms import Value, evaluate
from reductions.problems.local import LocalProblem
from reductions.problems.network import State

MAX_STATES, MAX_COLOURS = 4096, 9
_DATA = ("edges", "clauses", "terms", "weights", "vertices", "source", "graph6")


class Wanted:
    """A gadget without its data. The arguments are the keys of its file; docs/synthesis.md explains them.

    Attributes:
        good: the states that must be possible, or among the best. With a claim of `value`, all of them.
        bad: the states that must not be, each with the gap by which it must fall behind; 0 stands for any gap.

    >>> from certify.synthesis import synthesize
    >>> equal = Wanted("coloring", ["x", "y"], colors=3, claim={"relation": "x == y"}, search={"minimize": "inner"})
    >>> synthesize(equal).size
    2

    Raises:
        InputError: a key is unknown or malformed; the message names it.
    """

    def __init__(
        self,
        problem: str,
        ports: Iterable[object],
        *,
        claim: Table,
        search: Table,
        fixed: Mapping[Any, object] | None = None,
        colors: int | None = None,
        positions: Mapping[Any, Sequence[object]] | None = None,
    ) -> None:
        role = "problem: that of a gadget to be found"
        kind: type[LocalProblem] = problem_among(getattr(problem, "name", problem), _can_be_found, role)
        if not isinstance(problem, str) and kind not in (problem, type(problem)):
            raise InputError(f"{role} must be in the catalogue, and this only has the name of {kind.name}")
        self.kind, self.problem, self.data_key = kind, kind.name, kind.keys[0]
        self.has_clauses, self.has_terms = self.data_key == "clauses", self.data_key == "terms"
        self.sign = {"max": 1, "min": -1}.get(str(kind.objective), 0)  # a value times this is better if it is more
        settings: Data = {self.data_key: []} | ({} if colors is None else {"colors": colors})
        is_alpha = isinstance(search, Mapping) and search.get("minimize") == "alpha"
        if self.sign and is_alpha and isinstance(claim, Mapping):
            claim = {"gap": 1, **claim}
        _require_attainable(claim if isinstance(claim, Mapping) else {})
        if positions is not None:
            from certify.statements.lattices import with_positions

            search = with_positions(search, positions)
        empty = Gadget(self.problem, ports, claim=claim, fixed=fixed, **settings)
        self._blank = {key: own for key, own in empty.document().items() if key not in (self.data_key, "parameters")}
        self.ports, self.statement, self.notes = empty.ports, empty.statement, empty.statement.vocabulary.scope.notes
        self.values = range(self._blank.get("colors", 2))
        self.fixed: dict[str, int] = self._blank.get("fixed", {})
        self.named = [*self.ports, *self.fixed]
        self.order = [self.ports.index(port) for port in self.statement.order] if self.statement.planar else None
        self.search = Restrictions(kind, search, self.named, is_planar=self.order is not None)
        self._require_supported()
        is_unequal = (kind.holds((a, b)) == (a != b) for a, b in product(self.values, repeat=2))
        self.is_colouring = self.data_key == "edges" and not self.sign and all(is_unequal)
        self.good: list[State] = []
        self.bad: dict[State, Fraction] = {}
        self.targets: dict[State, Fraction] = {}  # the value of each state, if that is claimed
        self._read_states()

    def _require_supported(self) -> None:
        statement = self.statement
        for name in self.fixed.keys() & set(self.ports):
            raise InputError(f"fixed: {brief(name)} is a port; say in the relation what value it has")
        if len(self.values) > MAX_COLOURS or len(self.values) ** len(self.ports) > MAX_STATES:
            raise TooLargeError(f"a search is limited to {MAX_COLOURS} colours, and {MAX_STATES:,} states of the ports")
        if statement.count is not None or statement.planar is False:
            raise InputError("claim: a search cannot aim at a count, or at planar = false")
        if statement.relation is None and statement.value is None:
            raise InputError("claim.relation is missing: say which states the gadget is to allow")
        if statement.value is not None:
            if self.kind.weighs != "links":
                raise InputError(f"claim.value: for {self.problem}, a search aims at a relation, with or without a gap")
            if self.search.measure == "alpha" or "ignore" in self.search.said:
                raise InputError("claim.value: it fixes the value of every state, so alpha and ignore do not apply")
        if self.has_clauses:
            with within("the names"):
                validated(self.problem, {"clauses": [[f"-{name}" for name in [*self.named, *self.search.sites]]]})

    def _read_states(self) -> None:
        statement, vocabulary = self.statement, self.statement.vocabulary
        is_ignored = vocabulary.relation(self.search.said.get("ignore", False), "search.ignore")

        def at(term: Value | None, state: State) -> Fraction:
            return Fraction(0 if term is None else evaluate(term, vocabulary.values(state)))

        states = [state for state in product(self.values, repeat=len(self.ports)) if not at(is_ignored, state)]
        self.good = [state for state in states if at(statement.relation, state)]
        gaps = {state: max(Fraction(0), at(statement.gap, state)) for state in states}
        self.bad = {state: gaps[state] for state in states if not at(statement.relation, state)}
        if statement.value is not None:
            self.targets = {state: at(statement.value, state) for state in states}
            best = max(self.sign * value for value in self.targets.values())
            behind = {state: best - self.sign * value for state, value in self.targets.items()}
            if statement.relation is not None and self.good != [state for state in states if not behind[state]]:
                raise InputError("claim: the relation does not hold for exactly the states with the best value")
            if any(0 < behind[state] < gaps[state] for state in states):
                raise InputError("claim: the values are closer than the gap allows")
            self.good, self.bad = states, {}
        elif self.sign and not self.good:
            raise InputError("claim.relation: it holds for no state, but some state is always the best")
        if self.search.measure == "alpha" and not all(self.bad.values()):
            raise InputError("claim.gap: alpha needs a positive gap for every state outside the relation")

    def document(self) -> Data:
        """Under the keys of its file."""
        return self._blank | {"search": self.search.said}

    def data_in(self, document: Table) -> Data:
        data = {key: document[key] for key in (self.data_key, "weights", "vertices") if key in document}
        if self.search.lattice is None or not isinstance(positions := document.get("positions"), Mapping):
            return data
        return self.search.lattice.at_sites(self._blank | data, positions)

    def gadget_document(self, data: Table) -> Data:
        """The gadget with this data. Where states are ignored, the data says what it does, in a claim of its own."""
        allowed = [*self.kind.keys, "vertices", *["claim"] * ("ignore" in self.search.said)]
        own = table_of(data, [key for key in allowed if key != "colors"], "the gadget")
        claim = dict(table_of(own.get("claim", self._blank["claim"]), None, "claim"))
        claim |= {"planar": self._blank["claim"]["planar"]} if self.order is not None else {}
        document = {key: value for key, value in {**self._blank, **own}.items() if key != "claim"}
        if lattice := self.search.lattice:
            document["positions"] = lattice.positions_in(document)
            claim |= {"unit_disk": lattice.unit_disk} if self.search.is_induced else {}
        return document | {"claim": claim}

    def __repr__(self) -> str:
        return f"<Wanted gadget for {self.problem} with the ports {self.ports}>"


def _require_attainable(claim: Table) -> None:
    if "unit_disk" in claim:
        remedy = "search with host = { kings = [4, 3] } and induced = true, and the gadget will claim it"
        raise InputError(f"claim.unit_disk: {remedy}")
    if claim.keys() & {"connected", "reachable"} or isinstance(claim.get("planar"), str):
        raise InputError('claim: a search cannot aim at connected, reachable or planar = "drawing"')


def _can_be_found(kind: type[LocalProblem]) -> bool:
    return kind.is_local and not (kind.weighs and "colors" in kind.keys)


def wanted_from(document: object) -> Wanted:
    if not isinstance(document, Mapping) or not document.get("problem"):
        raise InputError("problem is missing")
    given = {key: own for key, own in document.items() if own not in ([], {})}
    for key in given.keys() & _DATA:
        raise InputError(f"{key}: the search chooses the data, so leave it out; its limits go under [search]")
    keys = ("problem", "ports", "fixed", "colors", "positions", "claim", "search", "name")
    table_of({key: own for key, own in document.items() if key not in (*_DATA, "parameters")} | given, keys, "the file")
    for key, example in (("claim", 'relation = "z == x * y"'), ("search", 'minimize = "inner"')):
        if key not in given:
            raise InputError(f"[{key}] is missing; it says, for example, {example}")
    given.pop("name", None)
    return Wanted(ports=given.pop("ports", ()), **given)
