"""What one case comes to, and what many do together."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Outcome:
    """Plain data, so that it can cross between processes and lie in a journal."""

    tags: list[str] = field(default_factory=list)  # such as yes or no; they show that a check is not vacuous
    failure: str | None = None
    unknown: str | None = None
    peaks: dict[str, int] = field(default_factory=dict)  # the greatest over all cases is reported
    details: dict[str, Any] = field(default_factory=dict)
    pictures: list[Any] = field(default_factory=list)
    scripts: dict[str, str] = field(default_factory=dict)
    opinions: dict[str, list[str]] = field(default_factory=dict)


@dataclass
class Tally:
    """It does not depend on the order in which the cases finish."""

    cases: int = 0
    failures: int = 0
    unknowns: int = 0
    tags: Counter[str] = field(default_factory=Counter)
    peaks: dict[str, int] = field(default_factory=dict)
    scripts: dict[str, str] = field(default_factory=dict)
    opinions: dict[str, list[str]] = field(default_factory=dict)
    first: Outcome = field(default_factory=Outcome)
    first_failure: tuple[int, Any, Outcome] | None = None
    first_unknown: tuple[int, str] | None = None
    resumed: int = 0

    def add(self, position: int, case: object, outcome: Outcome) -> None:
        self.cases += 1
        self.first = self.first if position else outcome
        self.tags.update(outcome.tags)
        self.peaks |= {name: max(value, self.peaks.get(name, value)) for name, value in outcome.peaks.items()}
        self.scripts |= outcome.scripts
        self.opinions |= outcome.opinions
        if outcome.unknown:
            self.unknowns += 1
            self.first_unknown = min(filter(None, [self.first_unknown, (position, outcome.unknown)]))
        elif outcome.failure:
            self.failures += 1
            if self.first_failure is None or position < self.first_failure[0]:
                self.first_failure = position, case, outcome
