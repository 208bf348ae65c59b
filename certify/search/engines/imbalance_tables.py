"""Theorem 4 by dynamic programming: the least weight for each imbalance that some bundles can have."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.search.engines.budget import Budget
from reductions.errors import TooLargeError
from reductions.paper.bundles import Bundle
from reductions.problems.decompositions import Forest, top_down
from reductions.values import Vertex

MAX_PAIRS = 10_000_000
_MOST_DENSE_CELLS, _FEW_PAIRS = 1_000_000, 128
Array = NDArray[Any]


@dataclass(slots=True)
class Table:
    """Row i has the imbalances `vectors[i]` at `vertices`, none elsewhere, and the weight `weights[i]`."""

    vertices: list[Vertex]
    vectors: Array
    weights: Array
    spans: dict[Vertex, tuple[int, int]]  # the least and greatest imbalance that its bundles allow
    gain: int  # the most that its bundles could save
    source: "tuple[Table, Table] | tuple[int, range]"  # two tables; or a bundle, and the amount for each row

    def over(self, vertices: list[Vertex]) -> Array:
        vectors = np.zeros((len(self.weights), len(vertices)), np.int64)
        vectors[:, [vertices.index(v) for v in self.vertices]] = self.vectors
        return vectors


class Program:
    """Looks at every subgraph in which no vertex has an out-degree above its cap."""

    def __init__(self, bundles: Sequence[Bundle], forest: Forest, caps: Mapping[Vertex, int], budget: Budget) -> None:
        self.bundles, self.forest, self.caps, self.budget = bundles, forest, caps, budget
        self.order = top_down(forest)
        heaviest = sum((abs(b.weight) + abs(b.second_weight)) * min(b.size, caps[b.tail]) for b in bundles)
        self.weight_type: Any = np.int64 if heaviest < 2**61 else object
        self.tables = [self._single(i) for i in range(len(bundles))]
        self.gain = sum(table.gain for table in self.tables)
        self.least, self.greatest = Counter[Vertex](), Counter[Vertex]()
        for table in self.tables:
            for vertex, (low, high) in table.spans.items():
                self.least[vertex] += low
                self.greatest[vertex] += high

    def lightest(self) -> list[int] | None:
        """The amounts of a balanced subgraph of negative weight, if there is one."""
        if not self.gain:
            return None
        position = {vertex: i for i, vertex in enumerate(self.order)}
        between: dict[Vertex, dict[Vertex, list[Table]]] = defaultdict(lambda: defaultdict(list))
        for bundle, table in zip(self.bundles, self.tables):
            upper, lower = sorted(bundle[:2], key=position.__getitem__)
            between[lower][upper].append(table)
        below: dict[Vertex | None, Table] = {}
        for vertex in reversed(self.order):
            parts = [below.pop(vertex)] if vertex in below else []
            parts += [reduce(self._merge, tables) for tables in between[vertex].values()]
            if parts:
                table, parent = reduce(self._merge, parts), self.forest[vertex]
                below[parent] = self._merge(below[parent], table) if parent in below else table
        whole = below[None]
        balanced = np.flatnonzero(~whole.vectors.any(1) & (whole.weights < 0))
        return self._amounts(whole, int(balanced[whole.weights[balanced].argmin()])) if len(balanced) else None

    def _single(self, i: int) -> Table:
        self.budget.require_time()
        bundle = self.bundles[i]
        u, v = bundle[:2]
        amounts = bundle.amounts(min(self.caps[u], self.caps[v]))
        if len(amounts) ** 2 > MAX_PAIRS:
            raise _too_large()
        flows, weights = [bundle.flow(n) for n in amounts], [bundle.weight_of(n) for n in amounts]
        spans = {u: (flows[0], flows[-1]), v: (-flows[-1], -flows[0])} if u != v else {}
        vectors = np.outer(flows, [1, -1][: len(spans)]).astype(np.int64)
        return Table(list(spans), vectors, np.array(weights, self.weight_type), spans, -min(weights), (i, amounts))

    def _merge(self, left: Table, right: Table) -> Table:
        self.budget.require_time()
        vertices = list(dict.fromkeys(left.vertices + right.vertices))
        a, b, gain = left.over(vertices), right.over(vertices), left.gain + right.gain
        spans = {v: tuple(map(sum, zip(left.spans.get(v, (0, 0)), right.spans.get(v, (0, 0))))) for v in vertices}
        vectors, weights = _least_sums(a, left.weights, b, right.weights)
        # The other bundles must be able to cancel the imbalance, and to make the weight negative.
        low = [max(-self.caps[v], spans[v][1] - self.greatest[v]) for v in vertices]
        high = [min(self.caps[v], spans[v][0] - self.least[v]) for v in vertices]
        useful = ((vectors >= low) & (vectors <= high)).all(1) & (weights < max(1, self.gain - gain))
        still_open = [i for i in range(len(vertices)) if low[i] or high[i]]
        kept: Any = {vertices[i]: spans[vertices[i]] for i in still_open}
        return Table(list(kept), vectors[useful][:, still_open], weights[useful], kept, gain, (left, right))

    def _amounts(self, whole: Table, row: int) -> list[int]:
        amounts, todo = [0] * len(self.bundles), [(whole, row)]
        while todo:
            table, row = todo.pop()
            left, right = table.source
            if isinstance(left, int) and isinstance(right, range):
                amounts[left] = right[row]
            elif isinstance(left, Table) and isinstance(right, Table):
                vertices = list(dict.fromkeys(left.vertices + right.vertices))
                missing = table.over(vertices)[row] - left.over(vertices)
                entries = zip(right.over(vertices).tolist(), right.weights.tolist())
                rows = {(*x, w): j for j, (x, w) in enumerate(entries)}
                wanted = ((*x, w) for x, w in zip(missing.tolist(), (table.weights[row] - left.weights).tolist()))
                i, j = next((i, rows[key]) for i, key in enumerate(wanted) if key in rows)
                todo += [(left, i), (right, j)]
        return amounts


def _least_sums(a: Array, a_weights: Array, b: Array, b_weights: Array) -> tuple[Array, Array]:
    """Every sum of a row of a and a row of b, with the least sum of weights that gives it. A few may repeat."""
    if not a.shape[1]:
        return a[:1], a_weights.min(keepdims=True) + b_weights.min(keepdims=True)
    if len(a) * len(b) <= _FEW_PAIRS:
        return (a[:, None] + b).reshape(-1, a.shape[1]), np.add.outer(a_weights, b_weights).ravel()
    a_low, b_low = a.min(0), b.min(0)
    # Imbalances add up to 0, so the last needs no place in the key.
    shape = (a.max(0) - a_low + b.max(0) - b_low + 1)[:-1].tolist()
    cells = math.prod(shape)
    if len(a) * len(b) > MAX_PAIRS or cells >= 2**62:
        raise _too_large()
    strides = np.array([math.prod(shape[i + 1 :]) for i in range(len(shape))], np.int64)
    keys = np.add.outer((a - a_low)[:, :-1] @ strides, (b - b_low)[:, :-1] @ strides).ravel()
    weights = np.add.outer(a_weights, b_weights).ravel()
    is_dense = cells <= min(_MOST_DENSE_CELLS, 8 * len(keys))
    distinct, slots = (np.arange(cells), keys) if is_dense else np.unique(keys, return_inverse=True)
    never = a_weights.max() + b_weights.max() + 1
    least = np.full(len(distinct), never, weights.dtype)
    np.minimum.at(least, slots, weights)
    met = least < never
    vectors = distinct[met, None] // strides % np.array(shape, np.int64) + (a_low + b_low)[:-1]
    return np.column_stack([vectors, -vectors.sum(1)]), least[met]


def _too_large() -> TooLargeError:
    return TooLargeError(
        f"the graph is too deep for the tree-depth engine: a table would be too large (the limit is {MAX_PAIRS:,} "
        "pairs of entries in one step). Use --engine lp"
    )
