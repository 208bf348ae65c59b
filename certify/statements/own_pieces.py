"""The pieces of a rule or a family whose problem is the user's own.

`constraints` is local: the conditions of a union are those of its pieces, and their objectives add up. A class is
written out as `constraints`, piece by piece, so a folder needs no code.
"""

import keyword
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import cycle
from typing import Any

from certify.statements.constraints import Constraints
from certify.statements.pieces import Data, validated, vertices_in
from certify.statements.renaming import WORDS
from reductions.errors import InputError, brief, suggestion
from reductions.expressions.terms import evaluate
from reductions.expressions.vocabulary import Vocabulary
from reductions.problems.network import Label, Network
from reductions.problems.problem import Data as GadgetData
from reductions.problems.problem import Problem, SignedName, as_name
from reductions.values import as_list

Domains = Mapping[str, Any]
_OBJECTIVES = {"minimize": "min", "maximize": "max"}


def values_of(domain: Any) -> list[Any]:
    """Of a valid one."""
    return list(range(domain) if isinstance(domain, int) else domain)


class GluedConstraints(Constraints):
    is_local = True

    @classmethod
    def value_of(cls, data: Mapping[str, Any], values: Mapping[str, Label]) -> Fraction | None:
        """Of an assignment within the domains of valid data; None if it is no solution."""
        network = Network()
        variables = {name: network.variable(name, values_of(own)) for name, own in data["domains"].items()}
        vocabulary = Vocabulary(variables, "variables")
        at = vocabulary.values([own.takes(values[name]).position for name, own in variables.items()])
        if not all(evaluate(vocabulary.relation(own, "conditions"), at) for own in data["conditions"]):
            return None
        terms = (own for key in _OBJECTIVES for own in data.get(key, ()))
        return sum((evaluate(vocabulary.scope.value(own, "the objective"), at) for own in terms), Fraction(0))


class _Minimized(GluedConstraints):
    objective = "min"


class _Maximized(GluedConstraints):
    objective = "max"


class OwnPieces:
    """`keys` are those that a piece may have. `tables` are all pieces as they are given, for their objective."""

    def __init__(self, problem: object, tables: Iterable[object], settings: Data) -> None:
        self.keys: tuple[str, ...] = Constraints.keys
        self.written_out = None
        said = {key for table in tables if isinstance(table, Mapping) for key in table if key in _OBJECTIVES}
        if isinstance(problem, type) and issubclass(problem, Problem):
            from certify.statements.own_classes import WrittenOut

            self.written_out = WrittenOut(problem, settings)
            self.keys = tuple(key for key in problem.keys if key not in settings)
            said = {key for key, own in _OBJECTIVES.items() if own == problem.objective}
        if len(said) > 1:
            raise InputError("one piece has minimize and another maximize; negate one of them")
        self.objective_key = next(iter(said), None)
        self.kind = {"minimize": _Minimized, "maximize": _Maximized}.get(self.objective_key or "", GluedConstraints)

    def validated(self, table: Data, introduced: Sequence[str], borrowed: Sequence[str], known: Domains) -> Data:
        """With every domain written out. It has the names `introduced` and `borrowed`, and may use those `known`."""
        if self.written_out:
            table = self.written_out.piece(table, introduced, borrowed, known)
        data = {key: own for key, own in table.items() if key in ("vertices", "fixed")}
        data["conditions"] = as_list(table.get("conditions", []), "conditions")
        if key := self.objective_key:
            data[key] = list(terms) if isinstance(terms := table.get(key, []), list | tuple) else [table[key]]
        domains = GadgetData(table, [], [], lambda *_: {}).mapping("domains")
        listed = [as_name(own, "vertices") for own in as_list(data.get("vertices", []), "vertices")]
        used = vertices_in({key: own for key, own in data.items() if key not in ("vertices", "fixed")})
        for name in dict.fromkeys([*introduced, *borrowed, *listed, *domains, *used]):
            require_writable(name)
            if name not in domains and name not in known:
                raise InputError(f"{brief(name)} has no domain{suggestion(name, [*domains, *known])}")
            domains.setdefault(name, known.get(name))
        data = validated("constraints", {"domains": domains, **data})
        for name in (own for own in data["domains"] if own in known):
            if set(values_of(data["domains"][name])) != set(values_of(known[name])):
                raise InputError(f"domains.{name}: it has the values {brief(values_of(known[name]))} in another piece")
            data["domains"][name] = known[name]
        return data

    @staticmethod
    def numbers_of(name: str, domains: Domains) -> list[int]:
        """The values of a variable that other pieces see."""
        if not all(isinstance(own, int) for own in values_of(domains[name])):
            raise InputError(
                f"domains.{name}: other pieces see this variable, so its values must be integers, not words"
            )
        return sorted(values_of(domains[name]))

    def port_domains(self, ports: list[str], faces: Mapping[bool, list[SignedName]], domains: Domains) -> Data:
        """Of a rule's constraint. A port has the domain of what it stands for."""
        for (name, _), (other, _) in zip(faces[True], faces.get(False, ())):
            if self.numbers_of(name, domains) != self.numbers_of(other, domains):
                raise InputError(f"{brief(name)} and {brief(other)} meet the same port, so they need the same domain")
        return {port: domains[name] for port, (name, _) in zip(ports, cycle(faces[True]))}

    def finish(self, *, is_counted: bool = False, has_ports: bool = False) -> list[str]:
        """Once all pieces are read. Return notes on how they were."""
        return self.written_out.finish(is_counted=is_counted, has_ports=has_ports) if self.written_out else []


def require_writable(name: str) -> None:
    """A piece is copied by renaming its variables in its expressions."""
    if name == "variables":
        raise InputError("'variables' would mean another list once pieces are glued; write the names out")
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) or keyword.iskeyword(name) or name in WORDS:
        raise InputError(f"{brief(name)} is no usable name in a piece; use letters, digits and _, and no keyword")
