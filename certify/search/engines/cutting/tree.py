"""The branch-and-bound tree that all workers share: best-first node selection, and the incumbent."""

import heapq
import math
import threading
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from certify.search.engines.budget import Budget
from certify.search.engines.cutting.arrays import Array, Model
from certify.search.engines.cutting.cuts import Cut
from certify.search.engines.cutting.relaxation import Branch, Duals, Snapshot

Bound = float | Fraction
_TURN_OF_LEAST_BOUND = 8
_MANY_ENTRIES, _MANY_ROWS = 50_000, 5000
_WORK_PER_RELAXATION = 150  # in rows
# In entries of the system: checking a cut takes this much besides its own entries, and each takes so many times as
# long as it takes to encode one.
_WORK_PER_CUT, _CHECKING_TIMES = 30, 1
# With fewer open nodes, or a smaller share of the rise since the root, nodes would change places too often.
_CROWD, _LEAD = 8, 0.05


@dataclass(slots=True, eq=False)
class Node:
    branches: tuple[Branch, ...] = ()
    bound: Bound = -math.inf  # what `duals` show, or else an ancestor's, in the model's units
    estimate: float = -math.inf
    start: Snapshot | None = None
    duals: Duals | None = None
    children: list["Node"] = field(default_factory=list)


class Tree:
    """`incumbent_value` is that of `incumbent`; before there is one, only points below it are of interest."""

    def __init__(self, model: Model, budget: Budget, incumbent_value: int) -> None:
        self.model, self.budget = model, budget
        self.root = Node()
        self.incumbent_value = incumbent_value
        self.incumbent: Array | None = None
        self.solved = 0
        self.relaxations, self.most_relaxations = 0, math.inf
        self.abandoned = False
        self._open: list[tuple[float, int, Node]] = []
        self._busy = {self.root}
        self.workers = 1
        self._order, self._turns = count(), count(1)
        self._changed = threading.Condition()

    def offer(self, point: Array) -> bool:
        value = self.model.exact_value(point)
        with self._changed:
            if value is None or value >= self.incumbent_value:
                return False
            self.incumbent_value, self.incumbent = value, point
            return True

    @property
    def cutoff(self) -> Bound:
        """Values are whole, so a bound above this leaves nothing better. The margin is for rounding."""
        if self.model.needs_refining:
            return Fraction(2 * self.incumbent_value - 1, 2 * self.model.unit)
        return self.incumbent_value - 1 + min(0.5, 1e-3 + abs(self.incumbent_value) * 1e-12)

    @property
    def lower_bound(self) -> float:
        with self._changed:
            bounds = [node.bound for node in self._busy] + [node.bound for *_, node in self._open]
        return float(min(bounds, default=self.cutoff))

    @property
    def horizon(self) -> float:
        """A node whose bound passes this is put back. A better incumbent prunes most of them before their turn."""
        with self._changed:
            # Only an optimum can be refined, and in a large system it takes long to change nodes.
            if len(self._open) < _CROWD or self.model.needs_refining or self.model.height > _MANY_ROWS:
                return math.inf
            next_up = self._open[0][0]
        return next_up + _LEAD * (next_up - float(self.root.bound)) + 1

    @property
    def has_idle_worker(self) -> bool:
        return len(self._busy) + len(self._open) < self.workers

    @property
    def stopped(self) -> bool:
        return self.abandoned or self.relaxations > self.most_relaxations or self.budget.spent

    @property
    def work(self) -> int:
        """A measure of the time taken, which is the same in every run."""
        return self.relaxations * (_WORK_PER_RELAXATION + self.model.height)

    def is_busy_with(self, node: Node) -> bool:
        return not self.stopped and node in self._busy and node.bound <= self.cutoff

    def raise_bound(self, node: Node, bound: Bound, duals: Duals) -> None:
        with self._changed:
            if bound >= node.bound and (node.branches or self._has_time_to_check(duals)):
                node.bound, node.duals = bound, duals

    def _has_time_to_check(self, duals: Duals) -> bool:
        """On a large graph, the proof of the root's bound alone can take seconds."""
        if self.model.matrix.nnz < _MANY_ENTRIES:
            return True
        cuts = [row for row in duals.added if isinstance(row, Cut)]
        work = sum(
            _WORK_PER_CUT + len(cut.rows) * (1 if cut.services is None else 2) + len(cut.columns) for cut in cuts
        )
        return self.budget.reserve(_CHECKING_TIMES * work / self.model.matrix.nnz)

    def finish(self, node: Node) -> None:
        """A node that has a `start` again goes back among the open ones."""
        with self._changed:
            self.solved += not node.start
            self._busy.discard(node)
            for own in [node] if node.start else node.children:
                heapq.heappush(self._open, (own.estimate, -next(self._order), own))
            self._changed.notify_all()

    def take(self) -> Node | None:
        """The most promising open node, or None once the search is over."""
        with self._changed:
            while not self.stopped and (self._open or self._busy):
                if not self._open:
                    self._changed.wait(0.1)
                elif (node := self._pop()).bound <= self.cutoff:
                    self._busy.add(node)
                    return node
            return None

    def _pop(self) -> Node:
        """Now and then the one with the least bound, since that is all a stopped search has to show."""
        if next(self._turns) % _TURN_OF_LEAST_BOUND:
            return heapq.heappop(self._open)[2]
        least = min(self._open, key=lambda entry: entry[2].bound)
        self._open.remove(least)
        heapq.heapify(self._open)
        return least[2]
