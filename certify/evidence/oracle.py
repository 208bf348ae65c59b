"""Every question that a check puts to a solver goes through here, and comes back confirmed."""

import hashlib
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from certify.checker.certificate import CertificateReader
from certify.checker.kinds import Problem, Shown
from certify.checker.rejection import Rejection
from certify.checker.verify import verify
from certify.engines.budget import Budget
from certify.engines.findings import Finding
from certify.readers.smtlib import parse_smtlib
from certify.solving import certified
from certify_encodings.cnf import Cnf
from certify_encodings.linear import LinearSystem, Row
from certify_encodings.terms import Term, evaluate, names_in, smt_script
from certify_encodings.tour_system import PLAIN
from reductions.errors import InputError
from reductions.problems.formula import Formula
from reductions.problems.graphs import Graph
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS

SECONDS_PER_QUESTION = 120.0
_GAVE_UP = {"status": "unknown"}


class Undecided(Exception):
    """A solver gave no definite answer."""


class Oracle:
    """Solves and keeps the evidence in `records`; or, given `replay`, takes each answer from there.

    `earlier` is the evidence of an interrupted run. A certificate in it that fits its question saves a search.
    `budget` is for all questions together; without one, each has some time of its own.
    """

    def __init__(
        self,
        *,
        replay: list[Any] | None = None,
        earlier: Sequence[Any] = (),
        budget: Budget | None = None,
        engine: str = "auto",
        takes_solvers_word: bool = False,
    ) -> None:
        self.takes_solvers_word = takes_solvers_word  # only to replay a folder of version 1
        self.budget, self.engine = budget, engine
        self.verified: list[tuple[Problem, str]] | None = None  # if a list, it gathers what a replay checks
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

    def next_budget(self) -> Budget:
        return self.budget or Budget(SECONDS_PER_QUESTION)

    def announce(self, stage: str) -> None:
        if self.budget:
            self.budget.stage = f"{stage}: "
            self.budget.report()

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
            certificate = self.recorded(list)
            shown = _GAVE_UP if certificate == "" else _verified(problem, kinds, certificate)
            if self.verified is not None and certificate:
                self.verified.append((problem, certificate))
        else:
            certificate, shown = self._reused(problem, kinds) or _found(problem, partial(find, self.next_budget()))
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

    def best(self, system: LinearSystem) -> list[int] | None:
        """As `minimum`, for a system over 0 and 1."""

        def find(budget: Budget) -> Finding:
            from certify.engines.zero_one import find_best

            return find_best(system, budget, self.engine)

        point: list[int] | None = self._shown(system, ("best",), find)["point"]
        return point

    def points(self, system: LinearSystem, unlike: Callable[[list[int]], Row], most: int) -> list[list[int]]:
        """Some points of a system over 0 and 1, which a search takes to be unlike each other. Whether they are, and
        whether there are more, is for the caller to settle."""

        def search() -> list[str]:
            from certify.engines.zero_one import differing_points

            known = []
            for record in self.earlier[len(self.records) :][:1]:
                with suppress(Rejection):
                    known = list({repr(unlike(point)): point for point in _points_of(system, record)}.values())
            rest = replace(system, rows=[*system.rows, *map(unlike, known)])
            found = chain(known, differing_points(rest, unlike, self.next_budget()))
            return ["".join(map(str, point)) for point in islice(found, most)]

        return _points_of(system, self.recorded(search))

    def planarity(self, graph: Graph) -> Shown:
        def find(_: Budget) -> Finding:
            from certify.engines.planarity import find_embedding

            return find_embedding(graph)

        return self._shown(graph, ("planar", "not-planar"), find)

    def model(self, cnf: Cnf) -> list[int] | None:
        def find(budget: Budget) -> Finding:
            from certify.engines.sat import find_assignment

            return find_assignment(cnf, budget)

        model: list[int] | None = self._shown(cnf, ("model",), find)["model"]
        return model

    def solution(self, formula: Formula) -> dict[str, Any] | None:
        def find(budget: Budget) -> Finding:
            from certify.engines.arithmetic.solve import find_model

            return find_model(formula, budget)

        model: dict[str, Any] | None = self._shown(formula, ("formula",), find)["model"]
        return model

    def satisfy(self, name: str, formula: Term) -> dict[str, int] | None:
        """Values of the integer variables that make a linear formula true, or None if there are none."""
        if self.takes_solvers_word:
            return self._on_solvers_word(name, formula)
        try:
            parsed = parse_smtlib(smt_script(formula))
        except InputError as error:
            raise Undecided(f"the formula of {name} cannot be certified: {error}") from None
        model = self.solution(parsed)
        return None if model is None else {own.removeprefix("v_"): value for own, value in model.items()}

    def _on_solvers_word(self, name: str, formula: Term) -> dict[str, int] | None:
        """A folder of version 1 has a model, which is checked, or the names of solvers that found none."""
        script, names, record = smt_script(formula), sorted(names_in(formula)), self.recorded(list)
        if type(record) is not dict or record.get("script") != hashlib.sha256(script.encode()).hexdigest():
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


def _points_of(system: LinearSystem, record: object) -> list[list[int]]:
    if type(record) is not list or not all(type(digits) is str and set(digits) <= {"0", "1"} for digits in record):
        raise Rejection("a list of points is malformed")
    points = [list(map(int, digits)) for digits in record]
    if not all(map(system.admits, points)):
        raise Rejection("a listed point breaks a row of its system")
    return points


def _found(problem: Problem, find: Callable[[], Finding]) -> tuple[str, Shown]:
    finding = find()
    if not finding.claim:
        return "", _GAVE_UP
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
