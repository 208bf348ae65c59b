"""The branch-and-cut loop: solve the relaxation, separate cuts, run primal heuristics, branch."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from certify.search.engines.cutting.arrays import Array, Model
from certify.search.engines.cutting.assistant import Assistant
from certify.search.engines.cutting.branching import Forms, choose_split, fractional_forms
from certify.search.engines.cutting.cuts import Cut, Pool
from certify.search.engines.cutting.half_cuts import half_cuts
from certify.search.engines.cutting.proof import closing
from certify.search.engines.cutting.relaxation import Relaxation, needs_highs
from certify.search.engines.cutting.simplex import Outcome
from certify.search.engines.cutting.tree import Bound, Node, Tree


class Effort(NamedTuple):
    """Cutting ends after `rounds`, or when the last `span` of them closed less than `progress` of the gap."""

    rounds: int
    span: int
    progress: float
    most_cuts: int | None  # of the violated ones, the sparsest
    most_half_cuts: int
    anticipating_from: int  # the round from which anticipated cuts are added, if more than `crowd` are violated
    crowd: int
    patience: int  # for so many rounds an idle cut stays


_LARGE, _SPAN_IF_LARGE = 5000, 3  # with so many rows, a round that gains nothing is dear
_FEW_CUTS, _PATIENCE = 30, 8  # half cuts come once few others are violated, or after so many rounds


class Guide:
    """What one worker knows about the problem behind the system."""

    at_root, in_tree = Effort(500, 6, 0.004, None, 50, 1, 10, 0), Effort(4, 1, 0.05, 20, 20, 2, 60, 1)

    def effort(self, lp: Relaxation) -> Effort:
        return self.in_tree if lp.branches else self.at_root

    def first_cuts(self, lp: Relaxation) -> list[Cut]:
        return []

    def violated_cuts(self, lp: Relaxation) -> list[Cut]:
        return []

    def anticipated_cuts(self, lp: Relaxation) -> list[Cut]:
        """Cuts that may not be violated yet, but that an optimal dual solution is likely to need."""
        return []

    def half_cuts(self, lp: Relaxation, most: int) -> list[Cut]:
        return half_cuts(lp, most)

    def run_heuristics(self, lp: Relaxation) -> None:
        """Offer points to the tree."""

    def telling_forms(self, lp: Relaxation) -> Array:
        """The numbers of those to branch on first."""
        return np.zeros(0, np.int64)

    def further_forms(self, lp: Relaxation) -> csr_array:
        """Others to branch on than those that the search was given."""
        return lp.forms[:0]


class Worker:
    def __init__(self, tree: Tree, lp: Relaxation, guide: Guide, forms: Forms) -> None:
        self.tree, self.lp, self.guide, self.forms = tree, lp, guide, forms
        self.assistant = Assistant(tree, lp)

    def run(self, leads: bool) -> None:
        """The one that leads takes the root."""
        tree, lp = self.tree, self.lp
        try:
            if leads:
                cuts = self.guide.first_cuts(lp)
                lp.add_cuts(() if tree.stopped else cuts)
            node = tree.root if leads else tree.take()
            while node:
                lp.forms = self.forms.matrix
                if node.start:
                    lp.restore(node.start)
                node.start = None
                if self.tighten(node):
                    node.children = self.split(node)
                tree.finish(node)
                self.assistant.wait()
                node = tree.take()
        except BaseException:
            tree.abandoned = True
            raise
        finally:
            self.assistant.close()

    def split(self, node: Node) -> list[Node]:
        """An expected gain is often too high, and would keep a good side waiting, so it counts half."""
        start, room = self.lp.snapshot(), float(self.tree.cutoff - node.bound)
        self.forms.add(self.guide.further_forms(self.lp))
        self.lp.forms = self.forms.matrix
        sides = choose_split(self.lp, len(node.branches), self.forms, room, self.guide.telling_forms(self.lp))
        return [Node((*node.branches, side), node.bound, node.bound + gain / 2, start) for side, gain in sides]

    def raise_bound(self, node: Node) -> Bound:
        """Take the bound of the solved relaxation; exactly, if rounding errors could decide the node's fate."""
        tree, lp, model = self.tree, self.lp, self.lp.model
        error = model.error_bound(lp.value)
        bound: Bound = lp.value - error
        tree.raise_bound(node, bound, lp.duals())
        if not error or bound > tree.cutoff or (lp.value + error < tree.cutoff and len(fractional_forms(lp)[0])):
            return bound
        for duals in lp.refined_duals():
            exact = closing(model, lp.forms, duals, node.branches, tree.incumbent_value)
            bound = Fraction(int(exact.bound), model.unit)
            tree.raise_bound(node, bound, duals)
            if bound > tree.cutoff:
                break
        return bound

    def solve(self, node: Node) -> Bound | None:
        """None if there is no more to do here for now. A node that can wait gets a `start`."""
        tree, lp = self.tree, self.lp
        tree.relaxations += 1
        cutoff, horizon = float(tree.cutoff), tree.horizon
        outcome = lp.solve(min(cutoff + 2 * lp.model.error_bound(cutoff), horizon))
        if outcome is Outcome.INFEASIBLE and (ray := lp.ray()):
            tree.raise_bound(node, np.inf, ray)
        if outcome is not Outcome.OPTIMAL:
            return None
        bound = self.raise_bound(node)
        tree.budget.report()
        if not tree.is_busy_with(node):
            return None
        if bound > horizon:
            node.start, node.estimate = lp.snapshot(), float(node.bound)
            return None
        return bound

    def has_stalled(self, history: list[Bound], effort: Effort) -> bool:
        span = min(effort.span, _SPAN_IF_LARGE) if self.lp.model.height > _LARGE else effort.span
        rise = history[-1] - history[-1 - span] if len(history) > span else np.inf
        return len(history) >= effort.rounds or rise <= effort.progress * (self.tree.cutoff - history[-1])

    def tighten(self, node: Node) -> bool:
        """Solve a node and add cuts while they help. Return whether it needs a split."""
        tree, lp, guide, assistant = self.tree, self.lp, self.guide, self.assistant
        lp.restrict(node.branches)
        effort, history, is_crowded = guide.effort(lp), [], not node.branches
        while tree.is_busy_with(node):
            if (bound := self.solve(node)) is None:
                return False
            history.append(bound)
            is_due = len(history) >= effort.anticipating_from
            anticipated = assistant.start(guide.anticipated_cuts) if is_due and is_crowded else None
            violated, is_whole = guide.violated_cuts(lp), not len(fractional_forms(lp)[0])
            is_crowded = len(violated) > effort.crowd
            if is_whole and not violated:
                assistant.do(guide.run_heuristics)
            elif not node.branches and (len(violated) <= _FEW_CUTS or len(history) % 4 == 0):
                assistant.do_soon(guide.run_heuristics)
            if not tree.is_busy_with(node) or (self.has_stalled(history, effort) and not is_whole):
                break
            cuts = sorted(violated, key=lambda cut: len(cut.columns))[: effort.most_cuts]
            if not is_whole and (len(cuts) <= _FEW_CUTS or len(history) > _PATIENCE):
                cuts += guide.half_cuts(lp, effort.most_half_cuts)
            if is_due and is_crowded and not tree.stopped:
                cuts += anticipated.result() if anticipated else assistant.do(guide.anticipated_cuts)
            cuts += lp.pool.violated(lp.x)
            if tree.stopped or all(cut in lp.added for cut in cuts):
                break
            # Rows that are dropped while the bound stands still could come back for ever.
            if len(history) < 2 or history[-1] - history[-2] > 1e-9:
                lp.drop_idle_rows(patience=effort.patience)
            lp.add_cuts(cuts)
        if not tree.is_busy_with(node):
            return False
        assistant.do_soon(guide.run_heuristics)
        lp.drop_idle_rows(patience=2)
        return tree.is_busy_with(node)


def _threads_of_highs(model: Model) -> AbstractContextManager[None]:
    if not needs_highs(model):
        return nullcontext()
    from certify.search.engines.cutting.highs import own_thread_pool

    return own_thread_pool()


def search(
    tree: Tree, forms: csr_array, make_guide: Callable[[Pool, int], Guide], jobs: int = 1, first_forms: int = 0
) -> csr_array:
    """Grow the tree until it is closed or the budget is spent. Return the forms that its splits refer to.

    Further workers are threads, since HiGHS and the C extension release the interpreter while they run.
    """
    pool, shared, tree.workers = Pool(tree.model, tree.budget), Forms(forms, first_forms), jobs

    def work(seed: int) -> None:
        lp = Relaxation(pool, forms, tree.budget)  # with the same noise for all, so that bases carry over
        Worker(tree, lp, make_guide(pool, seed), shared).run(leads=not seed)

    with _threads_of_highs(tree.model), ThreadPoolExecutor(jobs) as threads:
        helpers = [threads.submit(work, seed) for seed in range(1, jobs)]
        work(0)
    for helper in helpers:
        helper.result()
    return shared.matrix
