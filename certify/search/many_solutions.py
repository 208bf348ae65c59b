"""A model of a CNF for each state of a block. Unit propagation runs on all states at once, with a bit for each; the
SAT solver takes the states that this leaves over, and its models say which values to try first."""

import base64
import zlib
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

from certify.search.engines.budget import Budget
from certify.search.engines.sat import Solver
from certify.verify.table.blocks import Block, unsolved
from certify_encodings.cnf import Cnf
from reductions.problems.graphs import members

_WORTH_A_ROUND = 64  # states that a round of propagation must solve to beat the solver
_MOST_FUTILE_ROUNDS = 3


class Unsolvable(Exception):
    def __init__(self, state: bytes) -> None:
        self.state = state


def packed_solutions(blocks: Iterable[Block], cnf: Cnf, budget: Budget) -> Iterator[tuple[Block, str]]:
    propagation = _Propagation(cnf, budget)
    with Solver(cnf, budget) as solver:
        for block in blocks:
            raw = b"".join(own.to_bytes(block.mask_bytes, "little") for own in _masks(block, propagation, solver))
            yield block, base64.b64encode(zlib.compress(raw)).decode()


def _masks(block: Block, propagation: "_Propagation", solver: Solver) -> list[int]:
    def model_for(i: int) -> list[int]:
        if not solver.solve([literal for literal, states in block.required if states >> i & 1]):
            solver.budget.require_time()
            raise Unsolvable(block.states[i])
        return solver.model()

    cnf, left, futile = propagation.cnf, block.everything, 0
    masks, variables = [0] * cnf.variables, range(1, cnf.variables + 1)
    guesses: list[Sequence[int]] = [variables, [-own for own in variables]]
    while left and futile < _MOST_FUTILE_ROUNDS:
        model = model_for(left.bit_length() - 1)
        tried = propagation.completed(block, left, guesses.pop() if guesses else model)
        solved = left & ~unsolved(block, cnf, tried)
        masks, left = [mask | (own & solved) for mask, own in zip(masks, tried)], left ^ solved
        futile += solved.bit_count() < _WORTH_A_ROUND
    if left:
        digits = bytearray(b"0" * (len(block.states) * cnf.variables))  # a row for each state, the last one first
        for i in members(left):
            start = (len(block.states) - 1 - i) * cnf.variables
            digits[start : start + cnf.variables] = bytes([49 if own > 0 else 48 for own in model_for(i)])
        masks = [mask | int(digits[j :: cnf.variables], 2) for j, mask in enumerate(masks)]
    return masks


class _Propagation:
    """`true[literal]` has the states in which it is set. A state whose values clash just fails the check afterwards."""

    def __init__(self, cnf: Cnf, budget: Budget) -> None:
        self.cnf, self.budget = cnf, budget
        self.clauses = [tuple(dict.fromkeys(clause)) for clause in cnf.clauses]
        self.holding: dict[int, list[int]] = defaultdict(list)
        for number, clause in enumerate(self.clauses):
            for literal in clause:
                self.holding[literal].append(number)

    def completed(self, block: Block, states: int, guesses: Sequence[int]) -> list[int]:
        """A mask for each variable. What is not implied is set as the guesses say, in their order."""
        true = [0] * (2 * self.cnf.variables + 1)
        for literal, own in block.required:
            true[literal] |= own & states
        self._propagate(true, states, range(len(self.clauses)))
        for literal in guesses:
            self.budget.require_time()
            if free := states & ~(true[literal] | true[-literal]):
                true[literal] |= free
                self._propagate(true, states, self.holding[-literal])
        return true[1 : self.cnf.variables + 1]

    def _propagate(self, true: list[int], states: int, numbers: Iterable[int]) -> None:
        queue = deque(numbers)
        waiting = set(queue)
        while queue:
            waiting.remove(number := queue.popleft())
            all_false, all_but_one = states, states
            for literal in (clause := self.clauses[number]):
                all_false, all_but_one = all_false & true[-literal], (all_but_one & true[-literal]) | all_false
            for literal in clause if (unit := all_but_one ^ all_false) else ():
                if forced := unit ^ (unit & (true[literal] | true[-literal])):
                    true[literal] |= forced
                    fresh = [own for own in self.holding[-literal] if own not in waiting]
                    waiting.update(fresh)
                    queue.extend(fresh)
