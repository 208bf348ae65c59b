"""What a verifier may ask of the evidence. Every answer comes back confirmed by the checker."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from certify.checker.certificate import CertificateReader
from certify.checker.kinds import Problem, Shown
from certify.checker.rejection import Rejection
from certify.checker.verify import verify
from certify_encodings.linear import LinearSystem, Row
from reductions.errors import InputError
from reductions.expressions.terms import Term, Value, all_of, ascending, evaluate, names_in
from reductions.values import fingerprint

if TYPE_CHECKING:
    from certify_encodings.cnf import Cnf
    from reductions.problems.graphs import Graph
    from reductions.problems.mixed_graph import MixedGraph
    from reductions.problems.pbs import PBS

Record = Mapping[str, Any]
"""The evidence for one case: its `witnesses` by name, and its `certificates` by question and hash."""

Unlike = Callable[[list[int]], Row]
QUESTIONS = {"no-subgraph": "subgraph", "not-planar": "planar"}  # of the kinds of claim that are not their own


class Undecided(Exception):
    """There is no definite answer: a certificate is missing, or a search gave up."""


def question_of(claim: Mapping[str, Any]) -> str:
    kind = str(claim.get("measure" if claim.get("kind") == "width" else "kind"))
    return QUESTIONS.get(kind, kind)


class Evidence:
    """`used` is the part of the record that has been asked for. A search overrides `_answer` and `_witness`."""

    def __init__(self, record: Record | None = None) -> None:
        self.witnesses: dict[str, Any] = dict((record or {}).get("witnesses", {}))
        self.certificates: dict[str, Any] = dict((record or {}).get("certificates", {}))
        self.used: dict[str, dict[str, Any]] = {"witnesses": {}, "certificates": {}}
        self.on_certificate: Callable[[Any, str], None] | None = None  # for an export
        self.rerun: Callable[[Any], Any] | None = None  # an algorithm on trial, if its recorded answer is wrong
        self._shown: dict[str, Shown] = {}

    def shown(self, problem: Problem, question: str) -> Shown:
        """What the certificate for this question about the problem shows."""
        if (key := f"{question} {problem.fingerprint()}") not in self._shown:
            self._shown[key] = self._answer(problem, key)
            if self.on_certificate:
                self.on_certificate(problem, self.certificates[key])
        self.used["certificates"][key] = self.certificates[key]
        return self._shown[key]

    def _answer(self, problem: Problem, key: str) -> Shown:
        if type(text := self.certificates.get(key)) is not str:
            raise Undecided("a certificate is missing")
        reader, (question, digest) = CertificateReader(io.BytesIO(text.encode(errors="replace"))), key.split()
        if question_of(reader.claim) != question or reader.options:
            raise Rejection("a certificate answers another question")
        if (shown := verify(problem, reader, digest)).get("status") in ("bounded", "unknown"):
            raise Undecided("a certificate gives no definite answer")
        return shown

    def witness(self, name: str, *context: Any) -> Any:
        """A JSON value, which the caller must check. Its name begins with its kind; the context is for a search."""
        if name not in self.used["witnesses"]:
            self.used["witnesses"][name] = self._witness(name, context)
        return self.used["witnesses"][name]

    def _witness(self, name: str, context: Sequence[Any]) -> Any:
        if name not in self.witnesses:
            raise Undecided(f"the witness {name} is missing")
        return self.witnesses[name]

    def announce(self, stage: str) -> None:
        """For a line of progress."""

    def conclude(self, outcome: object) -> None:
        """Nothing more will be asked."""

    def tour(self, graph: "MixedGraph") -> Shown:
        return self.shown(graph, "tour")

    def subgraph(self, problem: "PBS") -> list[int] | None:
        return self.shown(problem, "subgraph").get("arcs")

    def width(self, graph: "Graph", measure: str = "pathwidth") -> Shown:
        return self.shown(graph, measure)

    def pathwidth(self, graph: "Graph") -> int:
        return int(self.width(graph)["value"])

    def model(self, cnf: "Cnf") -> list[int] | None:
        return self.shown(cnf, "model").get("model")

    def minimum(self, system: LinearSystem) -> list[int] | None:
        """A best point, or None if there is no point."""
        return self.shown(system, "minimum").get("point")

    def best(self, system: LinearSystem) -> list[int] | None:
        """As `minimum`, for a system over 0 and 1."""
        return self.shown(system, "best").get("point")

    def points(
        self, system: LinearSystem, about: Sequence[int], unlike: Unlike, most: int, whole: LinearSystem
    ) -> list[list[int]]:
        """Some points of a system over 0 and 1, that differ in the variables which `about` names: each has another
        row `unlike(point)`. Whether there are more is for the caller to ask, of `without(whole, unlike, points)`."""
        name = f"points {fingerprint(system.fingerprint(), about)[:24]}"
        points = points_in(self.witness(name, system, unlike, most, whole), system)
        if len({repr(unlike(point)) for point in points}) < len(points):
            raise Rejection("a point is listed twice")
        return points

    def satisfy(self, name: str, formula: Term) -> dict[str, int] | None:
        """Whole numbers that make a linear formula true, or None if there are none."""
        from certify_encodings.term_formula import PREFIX, formula_of

        try:
            model = self.shown(formula_of(formula), "formula")["model"]
        except InputError as error:
            raise Undecided(f"the formula of {name} cannot be certified: {error}") from None
        return None if model is None else {own.removeprefix(PREFIX): value for own, value in model.items()}

    def least_model(self, name: str, formula: Term, size: Value, too_low: int) -> dict[str, int] | None:
        """As `satisfy`, with the least size. The caller knows that no model has the size `too_low`, or less."""
        model = self.witness(f"model {fingerprint(repr(formula))[:24]}", name, formula, size, too_low)
        if model is not None:
            is_whole = type(model) is dict and all(type(value) is int for value in model.values())
            if not is_whole or model.keys() != names_in(formula) or not evaluate(formula, model):
                raise Rejection(f"the model of {name} does not satisfy it")
            if (reached := evaluate(size, model)) <= too_low + 1:
                return dict(model)
            formula = all_of(formula, ascending(size, reached - 1))
        if self.satisfy(name, formula) is not None:
            raise Rejection(f"the model of {name} is missing, or is not a least one")
        return model and dict(model)


def points_in(witness: object, system: LinearSystem) -> list[list[int]]:
    if type(witness) is not list or not all(type(own) is str and set(own) <= {"0", "1"} for own in witness):
        raise Rejection("a list of points is malformed")
    points = [list(map(int, digits)) for digits in witness]
    if not system.admits_all(points):
        raise Rejection("a listed point breaks a row of its system")
    return points


def without(system: LinearSystem, unlike: Unlike, points: Sequence[list[int]]) -> LinearSystem:
    return system.with_rows(map(unlike, points))


_current: ContextVar[Evidence] = ContextVar("evidence")


def ask(otherwise: Callable[[], Evidence] = Evidence) -> Evidence:
    """The evidence for the case that is being verified. Outside of any case it is `otherwise()`."""
    return _current.get(None) or otherwise()


@contextmanager
def consulting(evidence: Evidence) -> Iterator[None]:
    token = _current.set(evidence)
    try:
        yield
    finally:
        _current.reset(token)
