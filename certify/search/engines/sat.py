"""CaDiCaL through python-sat, within a budget and with a proof."""

import os
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple, Self

import pysolvers
from pysat.solvers import Cadical300

from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding
from certify.search.engines.sat_options import options_for
from certify.search.engines.trimming import trimmed
from certify_encodings.cnf import Cnf

_SLICE = 0.5  # seconds
_ENVIRONMENT = threading.Lock()


class Verdict(NamedTuple):
    """A model, or the steps that show there is none, or neither."""

    model: list[int] | None = None
    proof: bytes | None = None


class Solver:
    """One CaDiCaL, which may be given more clauses between its searches. Those of `cnf` come first."""

    def __init__(self, cnf: Cnf, budget: Budget, *, with_proof: bool = False) -> None:
        self.variables, self.budget = cnf.variables, budget
        self.clauses: list[Sequence[int]] = []
        self._waiting = list[Sequence[int]](cnf.clauses)
        self._empty: int | None = None  # the number of a clause without literals
        self._solver = _new_solver(with_proof)
        self._solver.configure({"quiet": 1, **options_for(cnf)})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """python-sat closes the proof's file, but not the C stream on it. Whatever that stream still held would be
        written at exit, into whichever file had the descriptor by then. So it is emptied after the solver's last word.
        """
        solver = self._solver
        pysolvers.cadical300_del(solver.cadical, solver.prfile)
        solver.cadical = None
        if solver.prfile:
            pysolvers.flushpr(solver.prfp)
            solver.prfile.close()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        self._waiting += clauses

    def solve(self, assumed: Sequence[int] = (), most_conflicts: float = float("inf")) -> bool | None:
        """None if a limit is reached. CaDiCaL cannot be interrupted, so it runs in slices of conflicts."""
        fresh, self._waiting, cadical = self._waiting, [], self._solver.cadical
        if self._empty is None and not all(fresh):
            self._empty = len(self.clauses) + list(map(bool, fresh)).index(False) + 1
        self.clauses += fresh
        if self._empty:
            return False
        for start in range(0, len(fresh), 10_000):
            if not self.budget.spent:
                deque(map(pysolvers.cadical300_add_cl, repeat(cadical), fresh[start : start + 10_000]), 0)
        answer, conflicts, total, before = 0, 100, 0, self._conflicts()
        while not answer and total < most_conflicts and not self.budget.spent:
            began = time.monotonic()
            self._solver.conf_budget(int(min(conflicts, most_conflicts - total)))
            # If told that this is the main thread, python-sat would answer Ctrl-C by jumping out of the solver.
            answer = pysolvers.cadical300_solve_lim(cadical, assumed, 0)
            total += max(0, self._conflicts() - before - total) or conflicts
            conflicts = max(100, int(conflicts * min(2.0, _SLICE / (time.monotonic() - began + 1e-6))))
            self.budget.report(f"{total:,} conflicts".format)
        return answer > 0 if answer else None

    def _conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    def model(self) -> list[int]:
        """The solver knows nothing of variables that are in no clause."""
        model: list[int] = pysolvers.cadical300_model(self._solver.cadical) or []
        return model + [-variable for variable in range(len(model) + 1, self.variables + 1)]

    def proof(self) -> bytes | None:
        """The steps of a certificate that refutes all the clauses; None if the budget runs out."""
        if self._empty:
            return b'["lemma",[],[%d]]\n' % self._empty
        return trimmed(self.clauses, self.binary_proof(), self.budget)

    def binary_proof(self) -> bytes:
        """In LRAT. python-sat turns off the one technique that would bring new variables into it. Its `get_proof` is
        slow, and strips bytes that look like white space."""
        pysolvers.flushpr(self._solver.prfp)
        (file := self._solver.prfile).seek(0)
        proof: bytes = file.read()
        try:  # CaDiCaL is silent if the disk is full, so see whether more would have fitted
            os.write(file.fileno(), b"\0")
        except OSError as error:
            cause = f"the SAT solver cannot write its proof in {tempfile.gettempdir()}: {error.strerror}"
            raise OSError(error.errno, f"{cause}; TMPDIR names another folder") from None
        return proof


def _new_solver(with_proof: bool) -> Any:
    """CaDiCaL takes options from the environment, and some of them change the format or the rules of its proofs."""
    with _ENVIRONMENT:
        hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("CADICAL")}
        try:
            os.environ["CADICAL_LRAT"] = "1"  # python-sat begins the proof before any option can be set
            return Cadical300(with_proof=with_proof)
        finally:
            del os.environ["CADICAL_LRAT"]
            os.environ.update(hidden)


def decide(cnf: Cnf, budget: Budget, most_conflicts: float = float("inf")) -> Verdict:
    with Solver(cnf, budget, with_proof=True) as solver:
        if (satisfiable := solver.solve(most_conflicts=most_conflicts)) is None:
            return Verdict()
        return Verdict(model=solver.model()) if satisfiable else Verdict(proof=solver.proof())


def find_assignment(cnf: Cnf, budget: Budget) -> Finding:
    model, proof = decide(cnf, budget)
    claim = None if model is None and proof is None else {"kind": "model", "literals": model}
    return Finding(claim, [proof or b""], "sat")


def models(cnf: Cnf, refinements: Callable[[list[int]], list[list[int]]], budget: Budget) -> Iterator[list[int]]:
    """Models, until the clauses learnt from the earlier ones leave none or the budget is spent. There is no proof."""
    with Solver(cnf, budget) as solver:
        while solver.solve():
            yield (model := solver.model())
            solver.add(refinements(model))
