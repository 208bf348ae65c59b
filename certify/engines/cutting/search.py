"""The search itself: cut, look for points, branch."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from certify.engines.cutting.branching import Gains, choose_split, E, fractional_forms
from certify.engines.cutting.cuts import Cut, Pool
from certify.engines.cutting.half_cuts import half_cuts
from certify.engines.cutting.relaxation import Relaxation
from certify.engines.cutting.simplex import Outcome
from certify.engines.cutting.tree import Node, Tree
import time, collections
T=collections.Counter()
def timed(k,f,*a):
    t=time.time(); r=f(*a); T[k]+=time.time()-t; return r


class Guide(Protocol):
    """What one worker knows about the problem behind the system."""

    def first_cuts(self) -> list[Cut]: ...

    def violated_cuts(self, lp: Relaxation) -> list[Cut]: ...

    def promising_cuts(self, lp: Relaxation) -> list[Cut]:
        """Cuts that may not be violated yet, but that an optimal dual solution is likely to need."""

    def look_for_points(self, lp: Relaxation) -> None: ...


class Worker:
    def __init__(self, tree: Tree, lp: Relaxation, guide: Guide, gains: Gains, report: Callable[[], None]) -> None:
        self.tree, self.lp, self.guide, self.gains, self.report = tree, lp, guide, gains, report

    def run(self, node: Node | None) -> None:
        tree = self.tree
        while node := node or tree.take():
            next_node = None
            if node.start and E("SNAP", 1):
                timed('snap', self.lp.restore, node.start)
            node.start = None
            if self.tighten(node):
                start = self.lp.snapshot()
                sides = timed('sb', choose_split, self.lp, node.branches, self.gains, tree.cutoff - node.bound)
                node.children = [Node((*node.branches, side), node.bound, node.bound + gain, start) for side, gain in sides]
                if sides and not tree.stopped:
                    # Staying near the last basis is cheap, and it leads to points.
                    child = min(node.children, key=lambda child: child.estimate)
                    least = min(tree.least_estimate, child.estimate)
                    next_node = child if child.estimate <= least + max(E("PL", 0.25) * (tree.cutoff - least), 0) else None
            tree.finish(node, next_node)
            node = next_node

    def tighten(self, node: Node) -> bool:
        """Solve a node and add cuts while they help. Return whether it needs a split."""
        tree, lp, guide = self.tree, self.lp, self.guide
        at_root, history = not node.branches, []
        lp.restrict(node.branches)
        while not tree.stopped:
            outcome = timed('lp', lp.solve)
            if outcome is Outcome.INFEASIBLE and (ray := lp.ray()):
                node.bound, node.duals = np.inf, ray
            if outcome is not Outcome.OPTIMAL:
                return False
            if lp.value >= node.bound:
                node.bound, node.duals = lp.value, lp.duals()
            self.report()
            if node.bound > tree.cutoff:
                return False
            history.append(lp.value)
            cuts = timed('sep', guide.violated_cuts, lp)
            many = len(cuts)
            if not at_root: cuts = sorted(cuts, key=lambda cut: len(cut.columns))[:E("MC", 1000)]
            few = len(cuts) <= E("FEW", 30)
            whole = not len(fractional_forms(lp)[0])
            if (at_root and (few or len(history) % 4 == 0)) or (whole and not cuts):
                timed('heur', guide.look_for_points, lp)
            if node.bound > tree.cutoff:
                return False
            span = E("RS", 6) if at_root else E("NS", 1)
            stalled = len(history) > span and history[-1] - history[-1 - span] <= (E("RP", 0.02) if at_root else E("NP", 0.1)) * (tree.cutoff - lp.value)
            if E("V", 0) and (at_root or E("V",0)>1): print(len(node.branches), len(history), round(lp.value,2), tree.best_value, round(tree.lower_bound,1), len(cuts), len(lp.added), lp.highs.getNumNz(), lp.simplex.iterations, len(fractional_forms(lp)[0]), round(time.monotonic()-tree.budget.started,1))
            if (stalled or (not at_root and len(history) >= E('NR', 99))) and not whole:
                break
            if many > (E("JN", 10) if at_root else E("NJN", 10)) and (at_root or len(history) >= E("NJ", 1)):
                cuts += timed('join', guide.promising_cuts, lp)
            cuts += timed('pool', lp.pool.violated, lp.x, 100)
            if (few or len(history) > E("HR", 8)) and not whole and (at_root or E("NH", 1)):
                cuts += timed('half', half_cuts, lp, E("HM", 50) if at_root else E("NHM", 20))
            if all(cut in lp.added for cut in cuts):
                break
            timed('drop', lp.drop_idle_rows, E("AGE", 2))
            timed('add', lp.add_cuts, cuts)
        if tree.stopped:
            return False
        if tree.solved % E("HF", 1) == 0: timed('heur', guide.look_for_points, lp)
        timed('drop', lp.drop_idle_rows, 1 if at_root else E("AGE", 2))
        return node.bound <= tree.cutoff


def search(
    tree: Tree, forms: csr_array, make_guide: Callable[[Pool], Guide], report: Callable[[], None], jobs: int = 1
) -> None:
    """Grow the tree until it is closed or the budget is spent. Splits are on the rows of `forms`."""
    pool, gains = Pool(tree.model), Gains(forms.shape[0])
    lp, guide = Relaxation(pool, forms, tree.budget), make_guide(pool)
    lp.add_cuts(guide.first_cuts())
    Worker(tree, lp, guide, gains, report).run(tree.root)
    T['it']=lp.simplex.iterations
