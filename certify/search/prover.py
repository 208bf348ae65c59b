"""Evidence that is found as it is asked for. What it finds goes through the checker like any other."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from certify.checker.certificate import serialise
from certify.checker.kinds import Shown
from certify.checker.rejection import Rejection
from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding
from certify.search.engines.small.systems import SmallSystems
from certify.verify.evidence import Evidence, Record, Undecided, Unlike, points_in, without
from certify_encodings.linear import LinearSystem
from reductions.expressions.terms import Term, Value, all_of, ascending, evaluate

if TYPE_CHECKING:
    from certify.search.engines.zero_one import Listing

SECONDS_PER_QUESTION = 120.0
_DIGITS = bytes.maketrans(b"\0\1", b"01")


class Prover(Evidence):
    """A certificate of the `earlier` record saves a search. `budget` is for all questions together; without one, each
    has some time of its own. `remarks` are what a search has to say that no certificate supports."""

    def __init__(self, earlier: Record | None = None, budget: Budget | None = None, engine: str = "auto") -> None:
        super().__init__(earlier)
        self.budget, self.engine = budget, engine
        self.remarks: list[str] = []
        self.small = SmallSystems()
        self.listing: Listing | None = None  # the latest

    def next_budget(self) -> Budget:
        return self.budget or Budget(SECONDS_PER_QUESTION)

    def announce(self, stage: str) -> None:
        if self.budget:
            self.budget.stage = f"{stage}: "
            self.budget.report()

    def _answer(self, problem: Any, key: str) -> Shown:
        with suppress(Rejection, Undecided):
            return super()._answer(problem, key)
        (question, digest), budget = key.split(), self.next_budget()
        if (finding := _found(problem, question, budget, self)).claim:
            self.certificates[key] = serialise(digest, {}, finding.claim, finding.steps).decode()
            try:
                with suppress(Undecided):
                    return super()._answer(problem, key)
            except Rejection as rejection:
                raise RuntimeError(f"the checker rejects the engine's own certificate: {rejection}") from None
        raise Undecided("stopped by the time limit or Ctrl-C" if budget.spent else "a solver gave no definite answer")

    def _witness(self, name: str, context: Sequence[Any]) -> Any:
        """The certificates that only a search asks for are no part of the evidence."""
        kept, self.used["certificates"] = self.used["certificates"], {}
        try:
            return self._search(name, context)
        finally:
            self.used["certificates"] = kept

    def _search(self, name: str, context: Sequence[Any]) -> Any:
        match name.split()[0]:
            case "points":
                return self._points(self.witnesses.get(name, []), *context)
            case "model":
                return self._least_model(*context)
            case "repetition" | "end-of-solutions" as kind:
                from certify.search import invariants

                search: Any = invariants.repetition_in if kind == "repetition" else invariants.end_of_solutions
                return search(*context)
            case "shortcut":
                from certify.search.shortcuts import shortcut_for

                kept = dict(self.used["witnesses"])
                try:
                    return shortcut_for(context[0], self.next_budget())
                finally:
                    self.used["witnesses"] = kept
            case "instances":
                from certify.search.counterexamples import instances_to_try

                return instances_to_try(context[0], context[1], context[2], self.remarks)
            case "reduction":
                from certify.search.reductions.outcome import outcome_of

                return outcome_of(
                    context[0], context[1], self.witnesses.get(name), self.remarks, self.budget or Budget()
                )
            case "answer":
                from certify.search.algorithms import answer_of

                return answer_of(*context)
        return super()._witness(name, context)

    def _points(
        self, earlier: object, system: LinearSystem, unlike: Unlike, most: int, whole: LinearSystem
    ) -> list[str]:
        from certify.search.engines.zero_one import Listing

        known = []
        with suppress(Rejection):
            known = list({repr(unlike(point)): point for point in points_in(earlier, system)}.values())
        self.listing = Listing(without(system, unlike, known), unlike, self.next_budget(), with_proof=system is whole)
        found = chain(known, self.listing)
        return [bytes(point).translate(_DIGITS).decode() for point in islice(found, most)]

    def _least_model(self, name: str, formula: Term, size: Value, too_low: int) -> dict[str, int] | None:
        """By bisection, with small sizes first."""
        found, floor = self.satisfy(name, formula), too_low
        while found is not None and (reached := evaluate(size, found)) > too_low + 1:
            middle = min((too_low + reached) // 2, 2 * too_low - floor + 1)
            smaller = self.satisfy(name, all_of(formula, ascending(size, middle)))
            found, too_low = (found, middle) if smaller is None else (smaller, too_low)
        return found


def _found(problem: Any, question: str, budget: Budget, prover: Prover) -> Finding:
    """Each engine is loaded when it is needed."""
    match question:
        case "best":
            from certify.search.engines.zero_one import find_best

            found = prover.listing and prover.listing.finding_for(problem)
            return found or find_best(problem, budget, prover.engine, prover.small)
        case "minimum":
            from certify.search.engines.systems import least_point

            point, _, steps = least_point(problem, budget, prover.small)
            return Finding(None) if steps is None else Finding({"kind": "minimum", "point": point}, steps)
        case "model":
            from certify.search.engines.sat import find_assignment

            return find_assignment(problem, budget)
        case "formula":
            from certify.search.engines.arithmetic.solve import find_model

            return find_model(problem, budget)
        case "planar":
            from certify.search.engines.planarity import find_embedding

            return find_embedding(problem)
        case "subgraph":
            from certify.search.engines.subgraphs import find_subgraph
            from certify.search.tiny_instances import small_subgraph

            return small_subgraph(problem, budget) or find_subgraph(problem, "auto", budget)
        case "tour":  # chains are not merged, so that no claim about paths rests on the merging
            from certify.search.engines.tours import find_tour
            from certify.search.tiny_instances import small_tour
            from certify_encodings.tour_system import PLAIN

            return small_tour(problem, budget) or find_tour(problem, "lp", budget, encoding=PLAIN)
    from certify.search.engines.widths.solve import searched_width

    return searched_width(problem, question, budget)
