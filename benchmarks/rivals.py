"""General solvers on the plain integer program, on one thread and without a certificate.

The program has a count for each direction of each link, a row that covers it, and a row that balances each
vertex. Each function returns whether the solver calls its answer optimal, and that answer's cost in units.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from reductions.problems.mixed_graph import MixedGraph


def _program(
    graph: MixedGraph, variable: Callable[[], Any], require: Callable[[Any], object], total: Callable[[list[Any]], Any]
) -> Any:
    """Add the variables and rows, and return the objective."""
    costs, departures = [], defaultdict(list)
    for link in graph.links:
        ways = [(link.tail, link.head, link.cost), (link.head, link.tail, link.back_cost)]
        counts = [(u, v, cost, variable()) for u, v, cost in ways if cost is not None]
        require(total([x for *_, x in counts]) >= int(link.required))
        for u, v, cost, x in counts:
            costs.append(cost * x)
            if u != v:
                departures[u].append(x)
                departures[v].append(-x)
    for terms in departures.values():
        require(total(terms) == 0)
    return total(costs)


def scip(graph: MixedGraph, seconds: float) -> tuple[bool, int | None]:
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "lp/threads": 1, "parallel/maxnthreads": 1})
    model.setObjective(_program(graph, lambda: model.addVar(vtype="I"), model.addCons, quicksum))
    model.optimize()
    return model.getStatus() == "optimal", round(model.getObjVal()) if model.getNSols() else None


def highs(graph: MixedGraph, seconds: float) -> tuple[bool, int | None]:
    import highspy

    model = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(name, value)
    model.minimize(_program(graph, model.addIntegral, model.addConstr, model.qsum))
    has_tour = model.getInfo().primal_solution_status == 2
    return model.getModelStatus() == highspy.HighsModelStatus.kOptimal, round(
        model.getObjectiveValue()
    ) if has_tour else None


def cp_sat(graph: MixedGraph, seconds: float) -> tuple[bool, int | None]:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.minimize(_program(graph, lambda: model.new_int_var(0, len(graph.links) + 2, ""), model.add, sum))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    status = solver.solve(model)
    return status == cp_model.OPTIMAL, round(solver.objective_value) if status in (
        cp_model.OPTIMAL,
        cp_model.FEASIBLE,
    ) else None


RIVALS = {"scip": scip, "highs": highs, "cp-sat": cp_sat}
