"""Every question that a check puts to a solver goes through here, and comes back confirmed."""

import hashlib
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from certify.checker.certificate import CertificateReader
from certify.checker.kinds import Problem, Shown
from certify.checker.rejection import Rejection
from certify.checker.verify import verify
from certify.engines.budget import Budget
from certify.engines.findings import Finding
from certify.solving import certified
from certify_encodings.cnf import Cnf
from certify_encodings.linear import LinearSystem
from certify_encodings.terms import Term, evaluate, names_in, smt_script
from certify_encodings.tour_system import PLAIN
from reductions.problems.graphs import Graph
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS

SECONDS_PER_QUESTION = 120.0


class Undecided(Exception):
    """A solver gave no definite answer."""


class Oracle:
    """Solves and keeps the evidence in `records`; or, given `replay`, takes each answer from there.

    `earlier` is the evidence of an interrupted run. A certificate in it that fits its question saves a search.
    """

    def __init__(self, *, replay: list[Any] | None = None, earlier: Sequence[Any] = ()) -> None:
        self.replay = None if replay is None else iter(replay)
        self.earlier = earlier
        self.records: list[Any] = []
        self.scripts: dict[str, str] = {}  # SMT-LIB that a solver calls unsatisfiable, by name
        self.opinions: dict[str, list[str]] = {}  # the solvers that do

    def recorded(self, compute: Callable[[], Any]) -> Any:
        """A JSON value, which the caller must check for itself."""
        if self.replay is None:
            self.records.append(compute())
            return self.records[-1]
        for record in self.replay:
            return record
        raise Rejection("a certificate is missing")

    def require_repeatable(self, compute: Callable[[], Any], answer: object) -> None:
        """Anyone can write down a wrong answer. It speaks against an algorithm only if the algorithm gives it."""
        if self.replay is None:
            return
        try:
            is_repeated = compute() == answer
        except ImportError as error:
            raise Rejection(f"the algorithm's recorded answer is wrong, and cannot be rerun here: {error}") from None
        if not is_repeated:
            raise Rejection("the algorithm's recorded answer is wrong, but is not what the algorithm gives")

    def _shown(self, problem: Problem, kinds: tuple[str, ...], find: Callable[[Budget], Finding]) -> Shown:
        if self.replay is not None:
            shown = _verified(problem, kinds, self.recorded(list))
        else:
            certificate, shown = self._reused(problem, kinds) or _found(problem, find)
            self.records.append(certificate)
        if not _is_definite(shown):
            raise Undecided("a solver gave no definite answer")
        return shown

    def _reused(self, problem: Problem, kinds: tuple[str, ...]) -> tuple[str, Shown] | None:
        for record in self.earlier[len(self.records) :][:1]:
            with suppress(Rejection):
                if _is_definite(shown := _verified(problem, kinds, record)):
                    return record, shown
        return None

    def tour(self, graph: MixedGraph) -> Shown:
        """A best tour. Chains are not merged, so that no claim about paths rests on the merging."""

        def find(budget: Budget) -> Finding:
            from certify.engines.tours import find_tour

            return find_tour(graph, "lp", budget, encoding=PLAIN)

        return self._shown(graph, ("tour",), find)

    def subgraph(self, problem: PBS) -> list[int] | None:
        def find(budget: Budget) -> Finding:
            from certify.engines.subgraphs import find_subgraph

            return find_subgraph(problem, "auto", budget)

        return self._shown(problem, ("subgraph", "no-subgraph"), find).get("arcs")

    def width(self, graph: Graph, measure: str = "pathwidth") -> Shown:
        def find(budget: Budget) -> Finding:
            from certify.engines.widths.solve import find_width

            return find_width(graph, measure, "search", budget)

        shown = self._shown(graph, ("width",), find)
        if shown["measure"] != measure:
            raise Rejection("a certificate is for another measure")
        return shown

    def pathwidth(self, graph: Graph) -> int:
        return int(self.width(graph)["value"])

    def minimum(self, system: LinearSystem) -> list[int] | None:
        """A best point, or None if there is no point."""

        def find(budget: Budget) -> Finding:
            from certify.engines.systems import by_lp

            point, _, steps = by_lp(system, system.ceiling, budget, least=True)
            return Finding(None) if steps is None else Finding({"kind": "minimum", "point": point}, steps)

        point: list[int] | None = self._shown(system, ("minimum",), find)["point"]
        return point

    def model(self, cnf: Cnf) -> list[int] | None:
        def find(budget: Budget) -> Finding:
            from certify.engines.sat import decide

            model, proof = decide(cnf, budget)
            claim = None if model is None and proof is None else {"kind": "model", "literals": model}
            return Finding(claim, [proof or b""])

        model: list[int] | None = self._shown(cnf, ("model",), find)["model"]
        return model

    def satisfy(self, name: str, formula: Term) -> dict[str, int] | None:
        """Values that make the formula true, which are checked; or None, which is the solvers' word."""
        script, names = smt_script(formula), sorted(names_in(formula))
        digest = hashlib.sha256(script.encode()).hexdigest()

        def ask() -> dict[str, Any]:
            from certify.engines.smt import run_cvc5, run_z3

            status, model = run_z3(script, Budget(SECONDS_PER_QUESTION))
            if status == "sat":
                return {"script": digest, "model": [model.get(f"v_{n}", 0) for n in names]}
            second = run_cvc5(script)
            if status != "unsat" or second == "sat":
                raise Undecided(f"{name}: Z3 says {status}, and cvc5 {second or 'is not installed'}")
            return {"script": digest, "unsat": ["z3", "cvc5"] if second == "unsat" else ["z3"]}

        record = self.recorded(ask)
        if type(record) is not dict or record.get("script") != digest:
            raise Rejection(f"the record of {name} is for another formula")
        if record.get("unsat") in (["z3"], ["z3", "cvc5"]):
            self.scripts[name], self.opinions[name] = script, record["unsat"]
            return None
        model = record.get("model")
        if type(model) is not list or [type(x) for x in model] != [int] * len(names):
            raise Rejection(f"the record of {name} is malformed")
        if not evaluate(formula, values := dict(zip(names, model))):
            raise Rejection(f"the model of {name} does not satisfy it")
        return values


def _is_definite(shown: Shown) -> bool:
    return shown.get("status") not in ("bounded", "unknown")


def _verified(problem: Problem, kinds: tuple[str, ...], record: object) -> Shown:
    if type(record) is not str:
        raise Rejection("a certificate is missing")
    reader = CertificateReader(io.BytesIO(record.encode(errors="replace")))
    if reader.claim.get("kind") not in kinds:
        raise Rejection("a certificate answers another question")
    return verify(problem, reader)


def _found(problem: Problem, find: Callable[[Budget], Finding]) -> tuple[str, Shown]:
    finding = find(Budget(SECONDS_PER_QUESTION))
    if not finding.claim:
        return "", {"status": "unknown"}
    certificate, shown = certified(problem, finding)
    return certificate.decode(), shown


_current: ContextVar[Oracle] = ContextVar("oracle")


def ask() -> Oracle:
    """The oracle of the case that is being checked, or else one whose evidence is not kept."""
    return _current.get(None) or Oracle()


@contextmanager
def consulting(oracle: Oracle) -> Iterator[None]:
    token = _current.set(oracle)
    try:
        yield
    finally:
        _current.reset(token)
    if oracle.replay is not None and list(oracle.replay):
        raise Rejection("there are more certificates than questions")
