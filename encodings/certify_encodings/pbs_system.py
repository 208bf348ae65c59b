"""Properly balanced subgraphs as the points of a linear system, with their weight as its objective.

Certificates refer to the order of variables and rows, so a change here needs a new encoding name.
"""

from collections.abc import Sequence
from typing import NamedTuple

from certify_encodings.linear import LinearSystem, Row, row_of
from reductions.problems.disjoint_sets import DisjointSets
from reductions.problems.pbs import PBS
from reductions.values import Vertex


class PbsSystem(NamedTuple):
    system: LinearSystem
    variable_of: list[int]  # for each arc

    def subgraph(self, point: Sequence[int]) -> list[int]:
        return [arc for arc, j in enumerate(self.variable_of) if point[j]]


def pbs_system(problem: PBS) -> PbsSystem:
    """One 0-1 variable for each class of arcs that every properly balanced subgraph takes together."""
    at_vertex: dict[Vertex, list[tuple[int, int]]] = {v: [] for v in problem.vertices}
    for i, arc in enumerate(problem.arcs):
        at_vertex[arc.tail].append((i, 1))
        at_vertex[arc.head].append((i, -1))
    leader = _classes(problem, list(at_vertex.values()))
    system = LinearSystem()
    variables = {i: system.variable(f"arc_{i}", 1) for i in sorted(set(leader))}
    variable_of = [variables[i] for i in leader]
    for j, arc in zip(variable_of, problem.arcs):
        system.costs[j] += arc.weight
    for terms in at_vertex.values():
        row = row_of(((variable_of[i], sign) for i, sign in terms), 0, is_equation=True)
        if row.variables:
            system.rows.append(row)
    for a, b in problem.forbidden_pairs:
        system.rows.append(row_of([(variable_of[a], -1), (variable_of[b], -1)], -1))
    return PbsSystem(system, variable_of)


def _classes(problem: PBS, balances: list[list[tuple[int, int]]]) -> list[int]:
    """For each arc, the first arc of its class. Two passes over the vertices keep the time near linear."""
    classes = DisjointSets(len(problem.arcs))
    for pair in problem.double_arcs:
        classes.unite(*pair)
    for terms in 2 * balances:
        balance = row_of(((classes.find(arc), sign) for arc, sign in terms), 0)
        if _all_or_none(balance):
            classes.unite(*balance.variables)
    return [classes.find(arc) for arc in range(len(problem.arcs))]


def _all_or_none(balance: Row) -> bool:
    """Whether one class alone weighs against all the others, and exactly matches them."""
    leaving = sum(c > 0 for c in balance.coefficients)
    return sum(balance.coefficients) == 0 and 1 in (leaving, len(balance.variables) - leaving)
