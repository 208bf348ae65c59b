"""A class of the user's, written out as `constraints` for each piece of a rule or a family.

No check can read the class. That it treats a union as its pieces is what `is_local` declares, and is only tested here.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from certify.statements.gadget import MAX_PORTS, Gadget
from certify.statements.gluing import absorb
from certify.statements.pieces import Data, renamed, unused_name, vertices_in
from reductions.errors import InputError, brief
from reductions.problems.network import Literal, Network
from reductions.problems.problem import Problem

_LISTS = ("edges", "arcs", "clauses", "terms", "weights", "vertices")


class _Written(NamedTuple):
    domains: dict[str, list[Any]]
    conditions: list[str]
    weights: dict[str, Fraction]  # of each literal, and of "1"
    unnamed: list[str]


class WrittenOut:
    def __init__(self, problem: type[Problem], settings: Data) -> None:
        self.problem, self.settings, self.name = problem, settings, problem.name or problem.__name__
        if not problem.is_local or problem.objective == "sum":
            raise InputError(
                f"{self.name}: pieces can be glued only if the constraints and weights of a union are those of its "
                "pieces, and weights add up; if that is so, set is_local = True in the class"
            )
        self._pieces: list[Data] = []
        self._unnamed: set[str] = set()  # the names that helpers and other unnamed variables have got

    def piece(self, table: Data, introduced: Sequence[str], borrowed: Sequence[str], known: Mapping[str, Any]) -> Data:
        data = {key: own for key, own in table.items() if key != "fixed"}
        for key in (key for key, own in data.items() if key not in _LISTS and not isinstance(own, Mapping)):
            raise InputError(f"{key}: a piece can have only {', '.join(_LISTS)} and tables by name")
        data["vertices"] = [*data.get("vertices", ()), *introduced, *borrowed]
        self._network(data)  # it refuses what `renamed` could not read
        names = vertices_in(data := renamed({key: _listed(own) for key, own in data.items()}, str))
        old = [name for name in names if name in known]
        for name in self._unnamed.intersection(old):
            raise InputError(f"{brief(name)} is what a variable of {self.name} is called in another piece; rename it")
        for key, own in data.items():
            if isinstance(own, Mapping) and (twice := own.keys() & set(old)):
                raise InputError(f"{key}: {brief(min(twice))} belongs to another piece; say this there")
        written = self._share(data := data | {"vertices": names}, old, known, is_first=not self._pieces)
        for name in (own for own in introduced if own not in written.domains and own not in known):
            raise InputError(f"{self.name} gives {brief(name)} no variable; make one for each of data.vertices()")
        self._pieces.append(data)
        self._unnamed.update(written.unnamed)
        terms = [f"{amount} * {literal}" for literal, amount in written.weights.items() if amount]
        keys = {"domains": written.domains, "conditions": written.conditions, "minimize": terms, "maximize": terms}
        return keys | {key: table[key] for key in table.keys() & {"fixed"}}

    def _network(self, data: Data) -> Network:
        empty: Data = {key: [] for key in self.problem.keys[:1]}
        gadget = Gadget(self.problem, **(empty | self.settings | data))
        if gadget.problem.objective != self.problem.objective:
            raise InputError(f"{self.name}: its objective must be set in the class, and not in build")
        return gadget.network

    def _written(self, data: Data, taken: Iterable[str] = ()) -> _Written:
        """An unnamed variable gets none of the names `taken`, since other pieces would then share it."""
        network, used = self._network(data), set(data["vertices"])
        for name in (own for own in network.named if own not in used):
            raise InputError(
                f"{self.name}: its variable {brief(name)} is no vertex, so other pieces could not share it"
            )
        names = {own.number: name for name, own in network.named.items()}
        used.update(taken)
        for own in (own for own in network.variables if own.number not in names):
            names[own.number] = unused_name(f"{'helper' if own.is_helper else 'unnamed'}{own.number}", used, "_")
        domains = {
            names[own.number]: [int(x) if isinstance(x, int) else x for x in own.values] for own in network.variables
        }

        def text(literal: Literal) -> str:
            name = names[literal.variable]
            return f"({name} {'==' if literal.is_positive else '!='} {domains[name][literal.position]!r})"

        conditions, weights = [], defaultdict(Fraction, {"1": network.constant.get("", Fraction(0))})
        for terms, bound in network.constraints:
            if bound == 1 and all(coefficient == 1 for coefficient, _ in terms):
                conditions.append(" or ".join(sorted(text(own) for _, own in terms)) or "false")
            else:
                conditions.append(f"{' + '.join(sorted(f'{c} * {text(own)}' for c, own in terms)) or 0} >= {bound}")
        for literal, weight in network.weights:
            weights[text(literal)] += weight.get("", 0)
        return _Written(domains, conditions, weights, [own for own in domains if own not in network.named])

    def _share(self, data: Data, old: list[str], taken: Iterable[str] = (), *, is_first: bool) -> _Written:
        """What the piece adds to the vertices that are there already. They have been weighed, and so has nothing."""
        written = self._written(data, taken)
        if not is_first:
            if (bare := self._written({"vertices": old})).unnamed:
                raise InputError(f"{self.name}: it has helpers that belong to no edge or clause, so it cannot be glued")
            for literal, amount in bare.weights.items():
                written.weights[literal] -= amount
        return written

    def finish(self, *, is_counted: bool, has_ports: bool) -> list[str]:
        if is_counted and any(own.startswith("helper") for own in self._unnamed):
            raise InputError(f"claim.parsimonious: {self.name} has helpers, and they would be counted")
        self._test_locality()
        for piece in self._pieces if has_ports else ():
            self._test_ports(piece)
        return [
            f"{self.name} is taken to be local, as it declares and as one union bears out; the result is about the "
            "constraints that it gives each piece"
        ]

    def _test_ports(self, piece: Data) -> None:
        """Pieces are written out without ports, but the member of a family has them."""
        with_ports = piece | {"ports": list(self._network(piece).named)[:MAX_PORTS]}
        network = self._network(with_ports)
        is_plain = all(network.named.get(name) == port for name, port in network.ports.items())
        if not is_plain or _outline([self._written(with_ports)]) != _outline([self._written(piece)]):
            raise InputError(
                f"{self.name} treats a port otherwise than an inner vertex, but a step of a family turns the one into "
                "the other"
            )

    def _test_locality(self) -> None:
        """On three copies of each piece, which share all or half of their vertices."""
        whole: Data = {"vertices": []}
        shares: list[_Written] = []
        for i, piece in enumerate(self._pieces):
            for copy, shared in enumerate([piece["vertices"], *(piece["vertices"][::step] for step in (1, 2))]):
                names = {own: own if own in shared else f"{own}_{i}_{copy}" for own in piece["vertices"]}
                data, there = renamed(piece, names.__getitem__), set(whole["vertices"])
                for key in (key for key, own in data.items() if isinstance(own, Mapping)):
                    data[key] = {name: own for name, own in data[key].items() if name not in there}
                shares.append(self._share(data, [own for own in data["vertices"] if own in there], is_first=not shares))
                absorb(whole, data)
        whole["vertices"] = list(dict.fromkeys(whole["vertices"]))
        for what, ours, theirs in zip(_PARTS, _outline([self._written(whole)]), _outline(shares)):
            if ours != theirs:
                raise InputError(f"{self.name} is not local: on a union of these pieces, its {what} are not theirs")


_PARTS = ("domains", "helpers", "constraints", "weights")


def _outline(pieces: Sequence[_Written]) -> tuple[object, ...]:
    """Of their union, with helpers made anonymous."""
    domains, conditions, weights = set[object](), set[object](), Counter[str]()
    for piece in pieces:
        unnamed = re.compile("|".join(rf"\b{own}\b" for own in piece.unnamed) or "$^")
        domains |= {(unnamed.sub("?", name), *values) for name, values in piece.domains.items()}
        conditions |= {tuple(sorted(re.split(r" or | \+ | >= ", unnamed.sub("?", own)))) for own in piece.conditions}
        for literal, amount in piece.weights.items():
            weights.update({unnamed.sub("?", literal): amount})
    return domains, sum(len(own.unnamed) for own in pieces), conditions, {k: w for k, w in weights.items() if w}


def _listed(given: Any) -> Any:
    return given if isinstance(given, Mapping) else list(given)
