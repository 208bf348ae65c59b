"""A heuristic decomposition, and then a lower bound that rises until it meets a decomposition."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

from certify.checker.searches import MAX_VERTICES
from certify.search.engines.budget import Budget, OutOfBudget
from certify.search.engines.findings import Finding, Steps
from certify.search.engines.widths.heuristics import forest_of, good_forest, good_order, layers
from certify.search.engines.widths.searches import PathwidthSearch, TreedepthSearch
from certify_encodings.width_cnf import WIDTH_CNF
from reductions.errors import TooLargeError
from reductions.problems.decompositions import Forest, forest_depth, order_width
from reductions.problems.graphs import Graph
from reductions.values import Vertex

_FIRST_CORE, _TINY = 64, 12  # vertices
# `auto` prefers a clausal proof, which outside checkers can read, while it is this cheap.
_SAT_VERTICES, _SAT_CONFLICTS = 32, 20_000
_SECONDS_FOR_A_START = 2.0
_SECONDS_TO_IMPROVE, _DEEPEST_OF_USE = 2.0, 12


def find_width(graph: Graph, measure: str, engine: str, budget: Budget) -> Finding:
    index = {vertex: i for i, vertex in enumerate(graph.vertices)}
    layout: Any = (good_order if measure == "pathwidth" else good_forest)(graph, budget.at_least(_SECONDS_FOR_A_START))
    width_of: Any = order_width if measure == "pathwidth" else forest_depth
    value, bound, proof, proved_on = width_of(graph, layout), 0, "search", Graph()
    steps: Steps = ()
    by_nearness, size = _densest_first(graph), _FIRST_CORE
    decider = _Decider(graph.induced(by_nearness[:size]), measure, engine, budget)
    try:
        while bound < value:
            budget.report(f"lower bound {bound}  best decomposition {value}".format)
            order = decider.within(bound)
            if order is None:
                bound, proof, steps, proved_on = bound + 1, decider.proof, decider.steps, decider.graph
            elif size >= len(index):
                layout = order if measure == "pathwidth" else forest_of(graph, order)
                value = width_of(graph, layout)
                break
            elif (size := 2 * size) > MAX_VERTICES:
                break
            else:
                decider = _Decider(graph.induced(by_nearness[:size]), measure, engine, budget)
    except (OutOfBudget, TooLargeError):
        pass
    if measure == "treedepth":
        layout = [v if layout[v] is None else layout[v] for v in graph.vertices]
    claim = {"kind": "width", "measure": measure, "layout": [index[v] for v in layout], "lower_bound": bound}
    claim |= {"core": [index[v] for v in proved_on.vertices], "encoding": "width-1", "proof": proof}
    return Finding(claim, steps, "sat" if proof == "clausal" else "search")


def searched_width(graph: Graph, measure: str, budget: Budget) -> Finding:
    """For a sweep, in which the same tiny graphs come again and again."""
    if len(graph.vertices) > _TINY:
        return find_width(graph, measure, "search", budget)
    return _tiny_width(len(graph.vertices), frozenset(graph.numbered_edges()), measure)


@lru_cache(maxsize=4096)
def _tiny_width(size: int, edges: frozenset[tuple[int, int]], measure: str) -> Finding:
    return find_width(Graph(sorted(edges), range(size)), measure, "search", Budget())


def shallow_forest(graph: Graph, budget: Budget) -> Forest:
    """A heuristic tree-depth decomposition, made optimal if the graph is small or the depth is."""
    forest = good_forest(graph, budget.at_least(_SECONDS_FOR_A_START))
    if len(graph.vertices) <= MAX_VERTICES:
        search = TreedepthSearch(graph, budget.part(_SECONDS_TO_IMPROVE))
        with suppress(OutOfBudget):
            while order := search.within(min(forest_depth(graph, forest) - 1, _DEEPEST_OF_USE)):
                forest = forest_of(graph, [graph.vertices[i] for i in order])
    return forest


def _densest_first(graph: Graph) -> list[Vertex]:
    """The vertices by distance from a well-connected one, since a lower bound for a part holds for all."""
    order: dict[Vertex, None] = {}

    def reach_in_two(vertex: Vertex) -> int:
        return sum(len(graph.neighbours[other]) - 1 for other in graph.neighbours[vertex])

    for centre in sorted(graph.vertices, key=reach_in_two, reverse=True):
        if centre not in order:
            order.update(dict.fromkeys(v for layer in layers(graph, centre) for v in layer))
    return list(order)


class _Decider:
    def __init__(self, graph: Graph, measure: str, engine: str, budget: Budget) -> None:
        self.graph, self.measure, self.engine, self.budget = graph, measure, engine, budget
        self.search = (PathwidthSearch if measure == "pathwidth" else TreedepthSearch)(graph, budget)
        self.tries_sat = engine == "sat" or (engine == "auto" and len(graph.vertices) <= _SAT_VERTICES)
        self.proof = ""
        self.steps: Steps = ()

    def within(self, width: int) -> list[Vertex] | None:
        """An order of placing or removing vertices that stays within the width, or None and a proof."""
        vertices = self.graph.vertices
        if self.tries_sat:
            from certify.search.engines.sat import decide

            cnf, ladders = WIDTH_CNF[self.measure](self.graph, width)
            model, lines = decide(cnf, self.budget, float("inf") if self.engine == "sat" else _SAT_CONFLICTS)
            if model is not None:
                true, sign = set(model), -1 if self.measure == "pathwidth" else 1
                rungs = {v: sign * len(true.intersection(ladder)) for v, ladder in zip(vertices, ladders)}
                return sorted(vertices, key=rungs.__getitem__)
            if lines is not None:
                self.proof, self.steps = "clausal", [lines]
                return None
            self.tries_sat = False
        self.budget.require_time()
        if (order := self.search.within(width)) is not None:
            return [vertices[i] for i in order]
        self.proof, self.steps = "search", self.search.steps()
        return None
