"""Any linear system, by each of the three general engines."""

from collections.abc import Callable
from typing import NamedTuple

from certify.search.engines.budget import Budget, OutOfBudget
from certify.search.engines.findings import Steps
from certify.search.engines.small.systems import SmallSystems
from certify_encodings.linear import LinearSystem
from certify_encodings.smtlib import system_script
from certify_encodings.system_cnf import SystemCnf
from reductions.errors import TooLargeError

_SCRIPT_TIMES = 100  # writing and parsing a script cannot be stopped, and take up to so many times the budget's pace


class Decision(NamedTuple):
    """Is there a point whose objective is within a limit? With neither `point` nor `refuted`: unknown."""

    point: list[int] | None = None
    refuted: bool = False
    steps: Steps | None = None


def by_sat(system: LinearSystem, limit: int, budget: Budget) -> Decision:
    from certify.search.engines.sat import decide

    try:
        encoded = SystemCnf(system, limit, budget.require_time)
    except OutOfBudget:
        return Decision()
    except TooLargeError as error:
        raise TooLargeError(f"{error}; use --engine lp") from None
    model, proof = decide(encoded.cnf, budget)
    if model is not None:
        return Decision(encoded.point(model))
    return Decision() if proof is None else Decision(None, True, [proof])


def by_smt(system: LinearSystem, limit: int, budget: Budget) -> Decision:
    from certify.search.engines.smt import checked_by_z3

    if budget.remaining < _SCRIPT_TIMES * budget.pace:
        return Decision()
    status, model = checked_by_z3(system_script(system, limit), budget)
    if status != "sat":
        return Decision(refuted=status == "unsat")
    values = {str(name): model[name] for name in model}
    return Decision([values[name].as_long() if name in values else 0 for name in system.names])


def by_lp(system: LinearSystem, limit: int, budget: Budget, jobs: int = 1, *, least: bool = False) -> Decision:
    """With `least`, the point is a best one, and the steps refute any better."""
    from certify.search.engines.cutting.plain import minimise

    return Decision(*minimise(system, limit, budget, jobs, first_only=not least))


def least_point(system: LinearSystem, budget: Budget, small: SmallSystems | None) -> Decision:
    """A best point if there is one, and the steps that refute any better."""
    if found := small and small.minimum(system, budget):
        return Decision(found.point, True, found.steps)
    return by_lp(system, system.ceiling, budget, least=True)


def bisect(
    system: LinearSystem, known: int, decide: Callable[[LinearSystem, int, Budget], Decision], budget: Budget
) -> tuple[list[int] | None, int, Steps | None]:
    """The best point below `known`, a lower bound, and the steps that refute anything less, if any."""
    point, low, steps = None, system.floor, None
    while low < known and not budget.spent:
        budget.report(f"bounds {low} and {known}, in whole units".format)
        limit = (low + known - 1) // 2
        decision = decide(system, limit, budget)
        if decision.point is not None:
            point, known = decision.point, system.value(decision.point)
        elif decision.refuted:
            low, steps = limit + 1, decision.steps
        else:
            break
    return point, low, steps
