"""General solvers on the plain integer program, on one thread and without a certificate.

The program has a count for each direction of each link, a row that covers it, and a row that balances each
vertex. Where required links lie apart, SCIP also gets a cut for each piece of a solution that does not hang together.
Each function returns whether the solver calls its answer optimal, and that answer's cost in units.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from reductions.problems.connectivity import components_of, is_one_piece
from reductions.problems.mixed_graph import MixedGraph
from reductions.values import Vertex

Count = tuple[Vertex, Vertex, Any]


def _program(
    graph: MixedGraph, variable: Callable[[], Any], require: Callable[[Any], object], total: Callable[[list[Any]], Any]
) -> tuple[Any, list[Count]]:
    """Add the variables and rows, and return the objective and the variables."""
    costs, departures, passes = [], defaultdict(list), []
    for link in graph.links:
        ways = [(link.tail, link.head, link.cost), (link.head, link.tail, link.back_cost)]
        counts = [(u, v, cost, variable()) for u, v, cost in ways if cost is not None]
        require(total([x for *_, x in counts]) >= int(link.required))
        for u, v, cost, x in counts:
            costs.append(cost * x)
            if u != v:
                departures[u].append(x)
                departures[v].append(-x)
                passes.append((u, v, x))
    for terms in departures.values():
        require(total(terms) == 0)
    return total(costs), passes


def _connect_lazily(model: Any, graph: MixedGraph, passes: list[Count]) -> None:
    from pyscipopt import SCIP_RESULT, Conshdlr, quicksum

    needed = {link.tail for link in graph.links if link.required}

    def pieces(solution: Any) -> list[set[Vertex]]:
        """None if there is only one. A balanced piece is strongly connected."""
        part = components_of((u, v) for u, v, x in passes if model.getSolVal(solution, x) > 0.5)
        leaders = dict.fromkeys(own for vertex, own in part.items() if vertex in needed)
        return [{vertex for vertex in part if part[vertex] == own} for own in leaders if len(leaders) > 1]

    class Connection(Conshdlr):  # type: ignore[misc]
        def conscheck(self, _: object, solution: Any, *__: object) -> dict[str, Any]:
            return {"result": SCIP_RESULT.INFEASIBLE if pieces(solution) else SCIP_RESULT.FEASIBLE}

        def consenfolp(self, *_: object) -> dict[str, Any]:
            for piece in (found := pieces(None)):
                model.addCons(quicksum(x for u, v, x in passes if u in piece and v not in piece) >= 1)
            return {"result": SCIP_RESULT.CONSADDED if found else SCIP_RESULT.FEASIBLE}

        def conslock(self, _: object, kind: Any, up: int, down: int) -> None:
            for *_ends, x in passes:
                model.addVarLocksType(model.getTransformedVar(x), kind, up, down)

    # The priorities put it after the test for whole numbers. SCIP cannot see how it breaks symmetries.
    model.includeConshdlr(Connection(), "connection", "", enfopriority=-10, chckpriority=-(10**7), needscons=False)
    model.setParams({"misc/usesymmetry": 0, "constraints/components/maxprerounds": 0})


def scip(graph: MixedGraph, seconds: float) -> tuple[bool, int | None]:
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "lp/threads": 1, "parallel/maxnthreads": 1})
    objective, passes = _program(graph, lambda: model.addVar(vtype="I"), model.addCons, quicksum)
    model.setObjective(objective)
    if not is_one_piece(graph):
        _connect_lazily(model, graph, passes)
    model.optimize()
    return model.getStatus() == "optimal", round(model.getObjVal()) if model.getNSols() else None


def highs(graph: MixedGraph, seconds: float) -> tuple[bool, int | None]:
    import highspy

    model = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(name, value)
    model.minimize(_program(graph, model.addIntegral, model.addConstr, model.qsum)[0])
    has_tour = model.getInfo().primal_solution_status == 2
    return model.getModelStatus() == highspy.HighsModelStatus.kOptimal, round(
        model.getObjectiveValue()
    ) if has_tour else None


def cp_sat(graph: MixedGraph, seconds: float) -> tuple[bool, int | None]:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.minimize(_program(graph, lambda: model.new_int_var(0, len(graph.links) + 2, ""), model.add, sum)[0])
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    status = solver.solve(model)
    return status == cp_model.OPTIMAL, round(solver.objective_value) if status in (
        cp_model.OPTIMAL,
        cp_model.FEASIBLE,
    ) else None


RIVALS = {"scip": scip, "highs": highs, "cp-sat": cp_sat}
