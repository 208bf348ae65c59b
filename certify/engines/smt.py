"""Z3, and cvc5 where it is installed, on SMT-LIB text. Their answers carry no certificate."""

from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from typing import NamedTuple

import z3

from certify.engines.budget import Budget


class SmtAnswer(NamedTuple):
    status: str  # sat, unsat or unknown
    model: dict[str, int]


def run_z3(script: str, budget: Budget) -> SmtAnswer:
    context = z3.Context()
    solver = z3.Solver(ctx=context)
    solver.set("ctrl_c", False)
    solver.from_string(script)
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.check)
        try:
            while not wait([running], 0.1).done and not budget.spent:
                pass
        finally:
            while not running.done():
                context.interrupt()
                wait([running], 0.05)
    status = str(running.result())
    if status != "sat" or budget.spent:
        return SmtAnswer("unknown" if status == "sat" else status, {})
    model = solver.model()
    return SmtAnswer(status, {str(name): model[name].as_long() for name in model if z3.is_int_value(model[name])})


def run_cvc5(script: str, seconds: int = 30) -> str | None:
    """cvc5's answer, or None if it is not installed."""
    if not find_spec("cvc5"):
        return None
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", str(1000 * seconds))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "claim")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.split()[0] if output.split()[:1] in (["sat"], ["unsat"]) else "unknown"
