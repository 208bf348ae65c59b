"""The `[search]` of a wanted gadget: what is minimized, and among which gadgets."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from certify.statements.keys import table_of
from certify.statements.pieces import amount
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.local import LocalProblem
from reductions.values import as_integer

if TYPE_CHECKING:
    from certify.statements.lattices import Lattice

KEYS = ("minimize", "inner", "width", "degree", "port_degree", "weights", "weigh_ports", "host", "induced", "ignore")
MAX_HOST_VERTICES, MAX_INNER = 200, 1000


class Weights(NamedTuple):
    """What a weight other than 0 may be."""

    low: Fraction | None = None
    high: Fraction | None = None
    is_whole: bool = False

    def allows(self, weight: Fraction) -> bool:
        is_within = (self.low is None or self.low <= weight) and (self.high is None or weight <= self.high)
        return is_within and not (self.is_whole and weight.denominator > 1)


FREE = Weights()
Host = dict[str, dict[str, None]]  # the neighbours of each vertex


class Restrictions:
    def __init__(self, problem: type[LocalProblem], table: object, named: list[str], *, is_planar: bool) -> None:
        """`named` are the ports and the fixed vertices."""
        self.said = dict(table_of(table, KEYS, "search"))
        has_clauses, weighs = "clauses" in problem.keys, problem.weighs
        applies = {"width": has_clauses, "weights": weighs, "weigh_ports": weighs == "vertices"}
        for key, does in (applies | {"induced": "edges" in problem.keys and weighs != "links"}).items():
            if key in self.said and not does:
                raise InputError(f"search.{key}: it does not apply to {problem.name}")
        self.measure = _measure(problem, self.said.get("minimize"))
        self.inner, self.degree, self.port_degree = map(self._count, ("inner", "degree", "port_degree"))
        self.least_width, self.width = self._widths()
        self.weights = self._weights(can_be_negative="terms" in problem.keys)
        self.weighs_ports, self.is_induced = self._switch("weigh_ports", True), self._switch("induced", False)
        self.host: Host | None = None
        self.lattice: Lattice | None = None
        if "host" in self.said:
            from certify.statements.hosts import host_from

            self.host, self.lattice, self.said["host"] = host_from(self.said["host"], named, MAX_HOST_VERTICES)
        elif self.is_induced:
            raise InputError("search.induced: it needs a host")
        self.sites = [vertex for vertex in self.host or () if vertex not in named]
        if self.host is not None:
            self.inner = len(self.sites) if self.inner is None else min(self.inner, len(self.sites))
        if self.measure != "inner" and (self.inner or 0) > MAX_INNER:  # each size up to it is a case
            raise TooLargeError(f"search.inner: past the limit of {MAX_INNER:,}")
        self.limits_graph = is_planar or (self.degree, self.port_degree, self.host) != (None, None, None)
        self.is_counting = self.measure in ("clauses", "edges")
        is_unit = self.weights == Weights(Fraction(1), Fraction(1), True)
        self.has_repeats = has_clauses and is_unit and self.is_counting and not self.limits_graph
        is_plain_alpha = self.measure == "alpha" and not self.limits_graph and self.weights == FREE
        if self.inner is None and self.measure != "inner" and not (is_plain_alpha and self.least_width <= 1):
            remedy = "say how many inner variables or vertices may be used at most"
            raise InputError(f"search.inner is missing: to minimize {self.measure} here, {remedy}")

    def _count(self, key: str) -> int | None:
        if key in self.said:
            self.said[key] = _natural(self.said[key], f"search.{key}")
        return self.said.get(key)

    def _switch(self, key: str, default: bool) -> bool:
        if not isinstance(given := self.said.get(key, default), bool):
            raise InputError(f"search.{key}: expected true or false, not {brief(given)}")
        return given

    def _widths(self) -> tuple[int, int | None]:
        if not isinstance(given := self.said.get("width"), Mapping):
            return 0, self._count("width")
        table = table_of(given, ("min", "max"), "search.width")
        least = _natural(table.get("min", 0), "search.width.min")
        most = _natural(table["max"], "search.width.max") if "max" in table else None
        if most is not None and most < least:
            raise InputError("search.width: max is below min")
        self.said["width"] = {"min": least} | ({} if most is None else {"max": most})
        return least, most

    def _weights(self, *, can_be_negative: bool) -> Weights:
        if "weights" not in self.said:
            return FREE
        given = {"max": 1} if self.said["weights"] == "unit" else self.said["weights"]
        if not isinstance(given, Mapping) or "max" not in table_of(given, ("min", "max", "integer"), "search.weights"):
            raise InputError('search.weights: expected "unit", or a table such as { min = 1, max = 3 }')
        if not isinstance(is_whole := given.get("integer", True), bool):
            raise InputError(f"search.weights.integer: expected true or false, not {brief(is_whole)}")
        high = amount(given["max"], "search.weights.max")
        low = -high if can_be_negative else Fraction(1) if is_whole else None
        low = amount(given["min"], "search.weights.min") if "min" in given else low
        if low is not None and high < low:
            raise InputError(f"search.weights: max is below the least weight, {low}")
        if is_whole and low is not None and math.ceil(low) > high:
            raise InputError("search.weights: no whole number lies between min and max; add integer = false")
        if not can_be_negative and (high if low is None else low) <= 0:
            raise InputError("search.weights: only the weights of a QUBO can be 0 or less")
        if self.said["weights"] != "unit":
            self.said["weights"] = {key: own if key == "integer" else str(own) for key, own in given.items()}
        return Weights(low, high, is_whole)

    def limits(self) -> dict[str, object]:
        """With nothing left to a default. None is no limit."""
        low, high = (None if own is None else str(own) for own in self.weights[:2])
        return {
            "minimize": self.measure,
            **{key: getattr(self, key) for key in ("inner", "degree", "port_degree")},
            "width": {"min": self.least_width, "max": self.width},
            "weights": {"min": low, "max": high, "integer": self.weights.is_whole},
            "weigh_ports": self.weighs_ports,
            "induced": self.is_induced,
            "repeats": self.has_repeats,
        }

    def degree_at(self, *, is_port: bool) -> int | None:
        limits = [self.degree, self.port_degree if is_port else None]
        return min((limit for limit in limits if limit is not None), default=None)


def _measure(problem: type[LocalProblem], given: object) -> str:
    counted = "clauses" if "clauses" in problem.keys else "edges"
    measures = ["inner", counted, *["alpha"] * problem.has_alpha]
    if given not in measures:
        choices = ", ".join(f'"{measure}"' for measure in measures)
        what = "it is missing" if given is None else f"not {brief(given)}"
        raise InputError(f"search.minimize: for {problem.name}, expected one of {choices}; {what}")
    return str(given)


def _natural(given: object, place: str) -> int:
    if (number := as_integer(given, place)) < 0:
        raise InputError(f"{place}: expected 0 or more, not {number}")
    return number
