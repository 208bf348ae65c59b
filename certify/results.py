"""What the library's functions return."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any


class Result:
    """The base of every result. `verdict` is its answer in a word."""

    if TYPE_CHECKING:

        @property
        def verdict(self) -> str: ...


class _Reported(Result):
    """The fields are the keys of `--json`."""

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "verified")

    def data(self: Any) -> dict[str, Any]:
        return {key: own for key, own in asdict(self).items() if own is not None or key in ("size", "lower_bound")}


@dataclass(frozen=True)
class GadgetResult(_Reported):
    """True unless the verdict is `refuted` or `unknown`. The fields are the keys of `certify gadget --json`."""

    verdict: str
    scope: str
    rests_on: str | None = None
    states: list[dict[str, Any]] = field(default_factory=list)
    otherwise: str | None = None  # the least cost of the states that are not listed
    counterexample: dict[str, Any] | None = None
    difference: str | None = None  # what the second of two gadgets costs more
    notes: list[str] | None = None

    def latex(self) -> str:
        """The table of states, to paste into a paper."""
        from certify.reports.latex_table import latex_table

        return latex_table(self.data())

    def _repr_html_(self) -> str:
        from certify.reports.gadget_page import result_html

        return result_html(self.data(), vars(self).get("pictures", ()))


@dataclass(frozen=True)
class RuleResult(_Reported):
    """True if the verdict is `proved` or `verified`. The fields are the keys of `certify prove --json`."""

    verdict: str
    scope: str
    rests_on: str | None = None
    title: str | None = None
    threshold: dict[str, str] | None = None
    parts: list[dict[str, Any]] | None = None
    witness: list[dict[str, int]] | None = None  # the state of a variable's part for each value
    condition: dict[str, str] | None = None  # the local condition that failed
    counterexample: dict[str, Any] | None = None
    notes: list[str] | None = None
    rules: list[dict[str, Any]] | None = None  # for a composition, the result of each


@dataclass(frozen=True)
class ReductionResult(_Reported):
    """True if the verdict is `proved` or `verified`. The fields are the keys of `certify prove --json`."""

    verdict: str
    scope: str
    rests_on: str | None = None
    title: str | None = None
    assumes: list[str] | None = None
    claims: list[str] | None = None
    image_size: dict[str, str] | None = None  # an upper bound for each set
    reach: dict[str, int | None] | None = None  # all instances within these limits pass
    counterexample: dict[str, Any] | None = None
    example: dict[str, Any] | None = None  # on which a map or a lemma fails; it refutes nothing
    open: list[dict[str, str]] | None = None  # the conditions without a proof
    notes: list[str] | None = None
    reductions: list[dict[str, Any]] | None = None  # for a composition, the result of each


@dataclass(frozen=True)
class SynthesisResult(_Reported):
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
