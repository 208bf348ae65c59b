"""Instances and solutions made of plain things, as the ready-made deciders read them."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from certify.statements.pysat_formulas import from_pysat
from certify_encodings.cnf import Cnf
from reductions.errors import InputError, brief
from reductions.problems.graphs import Graph
from reductions.values import as_list, as_record


class Numbered(NamedTuple):
    """A graph whose edges join positions in `vertices`, so that a vertex can be anything hashable."""

    vertices: list[Any]
    edges: list[tuple[int, int]]
    weights: list[Any]  # of the edges, as they were given

    def positions(self, chosen: object) -> set[int] | None:
        """None if one of them is no vertex."""
        index = {vertex: i for i, vertex in enumerate(self.vertices)}
        found = {index.get(vertex, -1) for vertex in as_list(chosen, "the solution")}
        return None if -1 in found else found

    def adjacent(self) -> set[tuple[int, int]]:
        return {pair for u, v in self.edges if u != v for pair in ((u, v), (v, u))}


def is_networkx(value: object) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "nodes")


def as_graph(graph: Any, *, directed: bool = False) -> Numbered:
    if isinstance(graph, Graph) and not directed:
        return Numbered(list(graph.vertices), graph.numbered_edges(), [1] * len(graph.edges))
    if not is_networkx(graph) or graph.is_directed() != directed:
        wanted = "a directed networkx graph" if directed else "a Graph or an undirected networkx graph"
        raise InputError(f"expected {wanted}, not {brief(graph)}")
    index = {vertex: i for i, vertex in enumerate(graph.nodes)}
    edges = list(graph.edges(data="weight", default=1))
    return Numbered(list(index), [(index[u], index[v]) for u, v, _ in edges], [weight for *_, weight in edges])


def as_cnf(formula: Any) -> Cnf:
    formula = from_pysat(formula)
    return formula if isinstance(formula, Cnf) else Cnf(formula)


def as_number(value: object, place: str) -> Fraction:
    """A float stands for the decimal that it prints as."""
    try:
        if isinstance(value, Real | Decimal) and not isinstance(value, bool):
            return Fraction(str(value))
    except ValueError:
        pass
    raise InputError(f"{place}: expected a finite number, not {brief(value)}")


def as_numbers(values: object, place: str) -> list[Fraction]:
    return [as_number(value, place) for value in as_list(values, place)]


def as_table(value: object, place: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{place}: expected a dict, not {brief(value)}")
    return value


def parts_of(instance: object, form: str, *lengths: int) -> list[Any]:
    """A graph is iterable too, and one of two vertices must not pass for a pair."""
    if not isinstance(instance, tuple | list):
        raise InputError(f"expected {form}, not {brief(instance)}")
    return as_record(instance, lengths or (2,), form, "the instance")


def distinct_positions(chosen: object, items: Collection[Any]) -> list[int] | None:
    """None unless each is a position in `items`, and none is repeated."""
    listed = as_list(chosen, "the solution")
    is_valid = all(not isinstance(i, bool) and i in range(len(items)) for i in listed)
    return list(map(int, listed)) if is_valid and len(set(listed)) == len(listed) else None
