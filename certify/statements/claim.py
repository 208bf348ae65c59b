"""The `[claim]` of a gadget for any problem, parsed."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from certify.statements.keys import Table, table_of
from reductions.errors import InputError, brief, suggestion
from reductions.expressions.affine import Ranges
from reductions.expressions.terms import Term, Value, names_in
from reductions.expressions.vocabulary import Vocabulary
from reductions.expressions.weights import degree, is_polynomial, parse_weight, require_few_choices
from reductions.problems.network import Network
from reductions.problems.problem import Problem, as_name

KINDS = ("relation", "paths", "value", "gap", "count", "planar", "unit_disk", "connected", "reachable")


class Statement:
    """Each kind of claim is None if it is not made."""

    def __init__(self, claim: Table | None, problem: Problem, network: Network, ranges: Ranges) -> None:
        for key in ("move", "tokens", "start") if isinstance(claim, Mapping) else ():
            if key in (claim or ()):
                raise InputError(f"claim.{key}: it belongs under [reconfiguration]")
        self.said = dict(table_of(claim, KINDS, "claim"))
        for key in (key for key, said in self.said.items() if said is None):
            raise InputError(f"claim.{key}: None claims nothing; give it a value, or leave the key out")
        self.ports, self.parameters = network.ports, list(ranges.limits)
        self.vocabulary = Vocabulary(network.ports, "ports")
        for name in self.vocabulary.scope.names.keys() & self.parameters:
            raise InputError(f"parameters.{name}: this is also the name of a port")
        weights = [network.constant, *(weight for _, weight in network.weights)]
        self.has_parameters_in_weights = any(name for weight in weights for name in weight)
        self._require_applicable(problem)
        self.relation: Term | None = None
        if "relation" in self.said:
            self.relation = self.vocabulary.relation(self.said["relation"], "claim.relation")
        self.value, self.gap = self._number("value", problem), self._number("gap", problem)
        self.count = self._number("count", problem)
        self.paths: list[tuple[int, ...]] | None = None
        if "paths" in self.said:
            from certify.statements.pairings import pairings_from

            self.paths = pairings_from(self.said["paths"], self.ports, self._port)
        self.is_planar_as_drawn = isinstance(self.said.get("planar"), str) and self.said["planar"] == "drawing"
        self.planar, self.order = (True, list(self.ports)) if self.is_planar_as_drawn else self._planarity()
        self.unit_disk = self._distance() if "unit_disk" in self.said else None
        self.connected: bool | None = self.said.get("connected")
        if not isinstance(self.connected, bool | None):
            raise InputError(f"claim.connected: expected true or false, not {brief(self.connected)}")
        self.reachable: Term | None = None
        if "reachable" in self.said:
            self.reachable = self.vocabulary.relation(self.said["reachable"], "claim.reachable")

    def _distance(self) -> Fraction:
        given = self.said["unit_disk"]
        is_rational = not isinstance(given, bool) and "sqrt" not in str(given)
        if not is_rational or (distance := parse_weight((), given, "claim.unit_disk").get("", 0)) <= 0:
            raise InputError(f'claim.unit_disk: expected a rational above 0, such as 1 or "3/2", not {brief(given)}')
        return Fraction(distance)

    def _require_applicable(self, problem: Problem) -> None:
        said = self.said
        if "value" in said and problem.objective is None:
            raise InputError("claim.value: this problem has no weights; claim a relation")
        if "gap" in said and problem.objective not in ("max", "min"):
            raise InputError("claim.gap: this problem has no best value to compare with")
        if "count" in said and self.has_parameters_in_weights:
            raise InputError("claim.count: which solutions are best depends on the parameters; give them values")
        if "relation" in said and problem.objective == "sum" and self.has_parameters_in_weights:
            raise InputError("claim.relation: which sums are 0 depends on the parameters; claim the value")

    def _number(self, key: str, problem: Problem) -> Value | None:
        if key not in self.said:
            return None
        place, parameters = f"claim.{key}", self.parameters if key != "count" else []
        term = self.vocabulary.value(self.said[key], place, parameters)
        if problem.objective == "sum":
            if not is_polynomial(term, parameters):
                raise InputError(f"{place}: for a sum of products, parameters may only be added and multiplied")
        elif not _is_piecewise_linear(term, parameters):
            raise InputError(f"{place}: parameters cannot be multiplied with each other, or stand under // or %")
        else:
            require_few_choices(term, parameters, place)
        return term

    def _port(self, given: object, place: str) -> str:
        if (name := as_name(given, place)) not in self.ports:
            raise InputError(f"{place}: {brief(name)} is no port{suggestion(name, self.ports)}")
        return name

    def _planarity(self) -> tuple[bool | None, list[str]]:
        """Whether it is claimed to be planar, and the order of the ports around the outside."""
        given = self.said.get("planar")
        if given is None or isinstance(given, bool):
            return given, list(self.ports)
        order = [self._port(port, "claim.planar") for port in given] if isinstance(given, list | tuple) else None
        if order is None or sorted(order) != sorted(self.ports):
            raise InputError(
                'claim.planar: expected true, false, "drawing", or all ports in their order around the outside'
            )
        return True, order


def _is_piecewise_linear(term: Value, parameters: Collection[str]) -> bool:
    if isinstance(term, int) or term.arguments is None or names_in(term).isdisjoint(parameters):
        return True
    is_linear = degree(term, parameters) <= 1 and term.head not in ("div", "mod")
    return is_linear and all(_is_piecewise_linear(part, parameters) for part in term.arguments)
