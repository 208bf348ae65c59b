"""Linear systems over 0 and 1: a best point with its proof, and a list of points that differ."""

from collections.abc import Callable, Iterator, Sequence

from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding, Steps
from certify.search.engines.sat import Solver, decide
from certify.search.engines.small.systems import SmallSystems
from certify.search.engines.symmetries import value_symmetries
from certify.search.engines.systems import least_point
from certify_encodings.boolean_cnf import boolean_cnf
from certify_encodings.linear import LinearSystem, Row

# With few costs the question is one of logic. With many, a linear bound prunes what clauses cannot.
_MOST_COSTS_FOR_SAT, _MOST_CONFLICTS = 40, 5_000
Point = list[int]


def find_best(system: LinearSystem, budget: Budget, engine: str, small: SmallSystems | None = None) -> Finding:
    priced = sum(map(bool, system.costs))
    if engine == "sat" or (engine == "auto" and not priced):
        return _by_sat(system, budget, float("inf"))
    if engine == "auto" and priced <= _MOST_COSTS_FOR_SAT and (found := _by_sat(system, budget, _MOST_CONFLICTS)).claim:
        return found
    point, _, steps = least_point(system, budget, small)
    return Finding(None) if steps is None else _best(system, point, "linear", steps)


def _best(system: LinearSystem, point: Point | None, proof: str, steps: Steps) -> Finding:
    is_at_floor = point is not None and system.value(point) == system.floor
    return Finding({"kind": "best", "point": point, "proof": proof}, () if is_at_floor else steps)


def _by_sat(system: LinearSystem, budget: Budget, most_conflicts: float) -> Finding:
    """Ask for ever better points, in strides that grow while they succeed."""
    best, limit, stride = None, system.ceiling, 1
    while best is None or system.value(best) > system.floor:
        model, proof = decide(boolean_cnf(system, limit), budget, most_conflicts)
        if model is not None:
            best, stride = _point(system, model), 1 if best is None else 2 * stride
        elif proof is None:
            return Finding(None)
        elif best is None or limit == system.value(best) - 1:
            return _best(system, best, "clausal", [proof])
        else:
            stride = 1
        limit = max(system.floor, system.value(best) - stride)
    return _best(system, best, "clausal", ())


def _point(system: LinearSystem, model: Sequence[int]) -> Point:
    return [1 if literal > 0 else 0 for literal in model[: len(system.upper)]]


class Listing:
    """The points of a system, such that each satisfies `unlike(earlier)` for all earlier ones. That row is a clause.

    `with_proof`, the solver that finds them also refutes the system with all those rows: see `finding_for`.
    """

    def __init__(
        self, system: LinearSystem, unlike: Callable[[Point], Row], budget: Budget, *, with_proof: bool = False
    ) -> None:
        self.system, self.unlike, self.budget, self.with_proof = system, unlike, budget, with_proof
        self._rows: dict[tuple[int, ...], Row] = {}  # by their clauses
        self._proof: bytes | None = None

    def __iter__(self) -> Iterator[Point]:
        system, symmetries = self.system, value_symmetries(self.system)
        with Solver(boolean_cnf(system, system.ceiling), self.budget, with_proof=self.with_proof) as solver:
            while satisfiable := solver.solve():
                for point in (orbit := [_point(system, solver.model())]):
                    row = self.unlike(point)
                    clause = tuple(j + 1 if sign > 0 else -j - 1 for j, sign in zip(row.variables, row.coefficients))
                    if clause not in self._rows and not self.budget.spent:
                        yield point
                        self._rows[clause] = row
                        solver.add([clause])
                        orbit += (list(map(point.__getitem__, own)) for own in symmetries)
            if self.with_proof and satisfiable is not None:
                self._proof = solver.proof()

    def finding_for(self, system: LinearSystem) -> Finding | None:
        """The answer to `find_best`, if this is the system that was refuted."""
        if self._proof is None or system != self.system.with_rows(self._rows.values()):
            return None
        return _best(system, None, "clausal", [self._proof])
