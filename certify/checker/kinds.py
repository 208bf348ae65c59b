"""The kinds of claim. Each function checks a witness, and says what is left to prove.

Its parameters after the problem are the keys of the claim, as the file has them: nothing is known of their types.
"""

from typing import Any, NamedTuple, Protocol

from certify.checker.goals import Goal, NoPoint
from certify.checker.rejection import Rejection, indices, integers, one_of
from certify_encodings.boolean_cnf import boolean_cnf
from certify_encodings.cnf import Cnf
from certify_encodings.linear import LinearSystem


class Problem(Protocol):
    def fingerprint(self) -> str: ...


Shown = dict[str, Any]
"""What a valid certificate shows, under the keys of `--json`."""


class Witnessed(NamedTuple):
    shown: Shown  # true once the goal is reached
    goal: Goal


def _limit(system: LinearSystem, point: Any) -> int:
    """The greatest objective that would be better than the point's, or than none."""
    if point is not None and not system.admits(integers(point, "the point")):
        raise Rejection("the point breaks a row or a bound of the system")
    return system.ceiling if point is None else system.value(point) - 1


def minimum_claim(system: LinearSystem, point: Any) -> Witnessed:
    """The point is a best one; with none, the system has no point at all."""
    return Witnessed({"point": point}, NoPoint(system, _limit(system, point)))


def best_claim(system: LinearSystem, point: Any, proof: object) -> Witnessed:
    """As `minimum_claim`, for a system over 0 and 1, in either proof system."""
    is_clausal, limit = one_of(proof, "linear", "clausal") == "clausal", _limit(system, point)
    shown = system.shown(point) if hasattr(system, "shown") else {"point": point}
    if limit < system.floor:
        return Witnessed(shown, None)
    return Witnessed(shown, boolean_cnf(system, limit) if is_clausal else NoPoint(system, limit))


def model_claim(cnf: Cnf, literals: object) -> Witnessed:
    """The literals satisfy the formula; with none, nothing does."""
    if literals is None:
        return Witnessed({"status": "unsat", "model": None}, cnf)
    true = integers(literals, "the model")
    indices([abs(literal) for literal in true], cnf.variables + 1, "the variables of the model")
    if not cnf.satisfied_by(true):
        raise Rejection("the model does not satisfy the formula")
    return Witnessed({"status": "sat", "model": literals}, None)


# The function of each kind, whose module is loaded on demand so that a referee has less to read; and its problems.
KINDS = {
    "tour": ("graph_claims:tour_claim", ["MixedGraph"]),
    "service": ("trip_claims:service_claim", ["MixedGraph"]),
    "trips": ("trip_claims:trips_claim", ["MixedGraph"]),
    "subgraph": ("graph_claims:subgraph_claim", ["PBS"]),
    "no-subgraph": ("graph_claims:no_subgraph_claim", ["PBS"]),
    "width": ("graph_claims:width_claim", ["Graph", "MixedGraph", "PBS"]),
    "minimum": ("kinds:minimum_claim", ["LinearSystem"]),
    "best": ("kinds:best_claim", ["LinearSystem"]),
    "planar": ("planarity:planar_claim", ["Graph"]),
    "not-planar": ("planarity:not_planar_claim", ["Graph"]),
    "formula": ("formula_claims:formula_claim", ["Formula"]),
    "model": ("kinds:model_claim", ["Cnf"]),
}
