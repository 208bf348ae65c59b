"""What a search has shown, from the evidence for its gadget and the cases that it has refuted."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from certify.evidence.outcome import Outcome
from certify.gadgets.files import from_document
from certify.gadgets.general import Gadget
from certify.gadgets.pieces import CLAUSE_PROBLEMS, Data
from certify.gadgets.tables import table_outcome
from certify.synthesis.cases import Case, lower_bound
from certify.synthesis.fit import misfits, size_of
from certify.synthesis.restrictions import FREE
from certify.synthesis.wanted import Wanted
from reductions.errors import InputError


@dataclass(frozen=True)
class SynthesisResult:
    """True if the verdict is `proved`. The fields are the keys of `certify synthesize --json`.

    The verdict is `proved` if the gadget is a least one, `none` if there is no gadget within the limits, and
    `unknown` if the bounds have not met. An alpha is a fraction in text.
    """

    verdict: str
    size: int | str | None
    lower_bound: int | str | None
    scope: str
    problem: str
    measure: str
    rests_on: str = "certificate"
    gadget: dict[str, Any] | None = None  # under the keys of its file
    states: list[dict[str, Any]] | None = None
    cases: int = 0  # that are refuted
    rule: dict[str, Any] | None = None  # as `certify prove --json` gives it
    notes: list[str] | None = None

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def data(self) -> dict[str, Any]:
        return {key: own for key, own in asdict(self).items() if own is not None or key in ("size", "lower_bound")}


def found_outcome(wanted: Wanted, data: Data) -> Outcome:
    """That of the gadget, with its size. A failure unless it is one that is wanted."""
    gadget = from_document(wanted.gadget_document(data))
    if not isinstance(gadget, Gadget):
        raise InputError("the gadget is not one for the catalogue")
    outcome = table_outcome(gadget, count=False)
    if outcome.details["verdict"] == "unknown":
        return Outcome(unknown=outcome.details["scope"])
    rows = outcome.details["states"]
    outcome.failure = outcome.failure or next(misfits(wanted, gadget, rows), None)
    if not outcome.failure:
        outcome.details["size"] = str(size_of(wanted, gadget, rows))
    return outcome


def result_of(wanted: Wanted, data: Data | None, found: Outcome | None, cases: Sequence[Case]) -> SynthesisResult:
    lower, search = lower_bound(wanted, cases), wanted.search
    size = None if found is None else Fraction(found.details["size"])
    if size is not None and (lower is None or size < lower):
        raise RuntimeError("a gadget is smaller than the lower bound")

    def written(number: Fraction | None) -> int | str | None:
        return None if number is None else str(number) if search.measure == "alpha" else int(number)

    verdict = "none" if lower is None else "proved" if size == lower else "unknown"
    if lower is None and search.measure == "inner":
        lower = Fraction((search.inner or 0) + 1)
    gadget = None if data is None else wanted.gadget_document(data)
    states = None if found is None else found.details["states"]
    return SynthesisResult(
        verdict,
        written(size),
        written(lower),
        scope_of(wanted),
        wanted.problem,
        search.measure,
        "certificate",
        gadget,
        states,
        len(cases),
    )


def inner_nouns(problem: str) -> tuple[str, str]:
    is_graph = problem not in (*CLAUSE_PROBLEMS, "qubo")
    return ("inner vertex", "inner vertices") if is_graph else ("inner variable", "inner variables")


def scope_of(wanted: Wanted) -> str:
    """The gadgets that the lower bound is about."""
    search, (one, many) = wanted.search, inner_nouns(wanted.problem)
    parts = [
        f"any number of {many}"
        if search.inner is None
        else f"at most {search.inner} {one if search.inner == 1 else many}"
    ]
    if wanted.problem in CLAUSE_PROBLEMS:
        widths = f"{search.least_width} or more" if search.width is None else f"{search.least_width} to {search.width}"
        widths = widths.replace("0 or more", "any number of", search.least_width == 0)
        widths = f"at most {search.width}" if search.width is not None and not search.least_width else widths
        parts.append(f"clauses of {widths} different variables")
    elif wanted.problem != "qubo":
        parts.append("no loops or parallel edges")
    if wanted.sign:
        parts += _weights_in_words(wanted)
    parts += ["a drawing without crossings and with the ports in order"] * (wanted.order is not None)
    parts += [f"degrees of at most {search.degree}"] * (search.degree is not None)
    parts += [f"degrees of at most {search.port_degree} at the ports"] * (search.port_degree is not None)
    if search.host is not None:
        graph = "a graph of the variables that share a clause" if wanted.problem in CLAUSE_PROBLEMS else "a graph"
        part = "an induced subgraph" if search.is_induced else "a subgraph"
        parts.append(f"{graph} that is {part} of the host, with ports and fixed vertices where it names them")
    scope = f"all gadgets with {', '.join(parts[:-1])}{',' * (len(parts) > 2)} and {parts[-1]}"
    if "ignore" not in search.said:
        return scope
    freedom = "may be among the best or fall behind, but not be better" if wanted.sign else "may go either way"
    return f"{scope}; states where {search.said['ignore']} {freedom}"


def _weights_in_words(wanted: Wanted) -> list[str]:
    search, (low, high, is_whole) = wanted.search, wanted.search.weights
    if search.weights == FREE:
        weights = "any weights" if wanted.problem == "qubo" else "any positive weights"
    elif low == high:
        weights = f"each weight {low}"
    else:
        weights = f"positive weights up to {high}" if low is None else f"weights from {low} to {high}"
        weights = "whole " * is_whole + weights
    is_limited = wanted.problem == "max-sat" and search.weights != FREE
    repeats = ["each copy of a clause counted" if search.has_repeats else "no clause twice"] * is_limited
    if wanted.problem == "qubo" and search.weights != FREE:
        repeats = ["no term twice", "any constant"]
    return [weights, *repeats, *["no weight on ports or fixed vertices"] * (not search.weighs_ports)]


def finding(result: SynthesisResult) -> str:
    """The bounds in words."""

    def sized(number: int | str | None) -> str:
        nouns = {"inner": inner_nouns(result.problem), "clauses": ("clause", "clauses"), "edges": ("edge", "edges")}
        return f"alpha {number}" if result.measure == "alpha" else f"{number} {nouns[result.measure][number != 1]}"

    if result.verdict == "none":
        return "there is no such gadget"
    if result.size is None:
        return f"no gadget was found; any has at least {sized(result.lower_bound)}"
    if result.size == result.lower_bound:
        return f"the least gadget has {sized(result.size)}"
    return f"the best gadget found has {sized(result.size)}; any has at least {sized(result.lower_bound)}"
