"""CaDiCaL through python-sat, within a budget and with a proof."""

import os
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import repeat
from typing import Any, NamedTuple

import pysolvers
from pysat.solvers import Cadical300

from certify.search.engines.budget import Budget, OutOfBudget
from certify.search.engines.findings import Finding
from certify.search.engines.trimming import trimmed
from certify_encodings.cnf import Cnf

_SLICE = 0.5  # seconds
_ENVIRONMENT = threading.Lock()


class Verdict(NamedTuple):
    """A model, or a proof that there is none, or neither."""

    model: list[int] | None = None
    proof: bytes | None = None


def decide(cnf: Cnf, budget: Budget, most_conflicts: float = float("inf")) -> Verdict:
    """The proof is the steps of a certificate."""
    if not all(cnf.clauses):
        return Verdict(proof=b'["lemma",[],[%d]]\n' % (list(map(bool, cnf.clauses)).index(False) + 1))
    verdict = run_cadical(cnf, budget, most_conflicts)
    return verdict if verdict.proof is None else Verdict(proof=trimmed(cnf, verdict.proof, budget))


def _new_solver(*, with_proof: bool = False) -> Any:
    """CaDiCaL takes options from the environment, and some of them change the format or the rules of its proofs."""
    with _ENVIRONMENT:
        hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("CADICAL")}
        try:
            os.environ["CADICAL_LRAT"] = "1"  # python-sat begins the proof before any option can be set
            return Cadical300(with_proof=with_proof)
        finally:
            del os.environ["CADICAL_LRAT"]
            os.environ.update(hidden)


@contextmanager
def _proof_writing_solver() -> Iterator[Any]:
    """python-sat closes the proof's file, but not the C stream on it. Whatever that stream still held would be
    written at exit, into whichever file had the descriptor by then. So it is emptied after the solver's last word."""
    solver = _new_solver(with_proof=True)
    try:
        yield solver
    finally:
        pysolvers.cadical300_del(solver.cadical, solver.prfile)
        solver.cadical = None
        pysolvers.flushpr(solver.prfp)
        solver.prfile.close()


def find_assignment(cnf: Cnf, budget: Budget) -> Finding:
    model, proof = decide(cnf, budget)
    claim = None if model is None and proof is None else {"kind": "model", "literals": model}
    return Finding(claim, [proof or b""], "sat")


def run_cadical(cnf: Cnf, budget: Budget, most_conflicts: float = float("inf")) -> Verdict:
    """The proof is in binary LRAT. python-sat turns off the one technique that would bring new variables into it."""
    with _proof_writing_solver() as solver, ThreadPoolExecutor(1) as thread:
        satisfiable = _solve(solver, thread, budget, most_conflicts) if _load(solver, cnf, budget) else None
        if satisfiable is None:
            return Verdict()
        if satisfiable:
            return Verdict(model=_model(solver, cnf))
        return Verdict(proof=_proof_of(solver))


def _proof_of(solver: Any) -> bytes:
    """`get_proof` is slow, and strips bytes that look like white space."""
    pysolvers.flushpr(solver.prfp)
    solver.prfile.seek(0)
    proof: bytes = solver.prfile.read()
    try:  # CaDiCaL is silent if the disk is full, so see whether more would have fitted
        os.write(solver.prfile.fileno(), b"\0")
    except OSError as error:
        cause = f"the SAT solver cannot write its proof in {tempfile.gettempdir()}: {error.strerror}"
        raise OSError(error.errno, f"{cause}; TMPDIR names another folder") from None
    return proof


def models(cnf: Cnf, refinements: Callable[[list[int]], list[list[int]]], budget: Budget) -> Iterator[list[int]]:
    """Models, until the clauses learnt from the earlier ones leave none or the budget is spent. There is no proof."""
    with _new_solver() as solver, ThreadPoolExecutor(1) as thread:
        is_open = all(cnf.clauses) and _load(solver, cnf, budget)
        while is_open and _solve(solver, thread, budget, float("inf")):
            yield (model := _model(solver, cnf))
            if is_open := all(clauses := refinements(model)):
                solver.append_formula(clauses)


@contextmanager
def solver_for(cnf: Cnf, budget: Budget) -> Iterator[Callable[[Sequence[int]], list[int] | None]]:
    """A function that gives a model with some literals, or None if there is none. There is no proof."""

    def solve(literals: Sequence[int]) -> list[int] | None:
        satisfiable = is_open and _solve(solver, thread, budget, float("inf"), literals)
        if budget.spent:
            raise OutOfBudget
        return _model(solver, cnf) if satisfiable else None

    with _new_solver() as solver, ThreadPoolExecutor(1) as thread:
        is_open = all(cnf.clauses) and _load(solver, cnf, budget)
        yield solve


def _load(solver: Any, cnf: Cnf, budget: Budget) -> bool:
    solver.configure({"quiet": 1})
    for start in range(0, len(cnf.clauses), 10_000):
        deque(map(pysolvers.cadical300_add_cl, repeat(solver.cadical), cnf.clauses[start : start + 10_000]), 0)
        if budget.spent:
            return False
    return True


def _solve(
    solver: Any, thread: ThreadPoolExecutor, budget: Budget, most_conflicts: float, assumed: Sequence[int] = ()
) -> bool | None:
    """CaDiCaL cannot be interrupted, so it runs in slices of conflicts. On the main thread python-sat would answer
    Ctrl-C by jumping out of the solver."""
    satisfiable, conflicts, total = None, 100, 0
    while satisfiable is None and total < most_conflicts and not budget.spent:
        began = time.monotonic()
        solver.conf_budget(int(min(conflicts, most_conflicts - total)))
        satisfiable = thread.submit(solver.solve_limited, assumed).result()
        total += solver.accum_stats()["conflicts"] - total or conflicts
        conflicts = max(100, int(conflicts * min(2.0, _SLICE / (time.monotonic() - began + 1e-6))))
        budget.report(f"{total:,} conflicts".format)
    return satisfiable


def _model(solver: Any, cnf: Cnf) -> list[int]:
    """The solver knows nothing of variables that are in no clause."""
    model: list[int] = solver.get_model() or []
    return model + [-variable for variable in range(len(model) + 1, cnf.variables + 1)]
