"""What one reading of a file has been asked for, and what it has had to assume."""

from dataclasses import replace
from typing import Any

from certify.readers.options import Options
from reductions.errors import listing

LATEST_EDITION = 3
DEFAULT_PRECISION = 2


class Reading:
    """`options` become those that a certificate records; `notes` are for the user."""

    def __init__(self, options: Options) -> None:
        self.options = replace(options, edition=None)
        self.notes: list[str] = []
        self._edition = options.edition or LATEST_EDITION

    def note(self, text: str) -> None:
        self.notes.append(text)

    def note_places(self, places: list[str], text: str) -> None:
        if places:
            self.note(f"{listing(places, 3)}: {text}")

    def settle(self, **options: Any) -> None:
        self.options = replace(self.options, **options)

    def precision_for_measured_lengths(self) -> int:
        """A measured length has no exact value, so it is always rounded."""
        precision = DEFAULT_PRECISION if self.options.precision is None else self.options.precision
        self.settle(precision=precision)
        return precision

    def follows_edition(self, edition: int) -> bool:
        """Whether to apply a rule that came with this edition.

        Ask only where the rule would change the graph: the edition is recorded just in that case. A
        certificate that records none is read by edition 1, and so keeps the graph that it was made for.
        """
        remark = f"read by edition {self._edition} of the reading rules; the latest gives another graph"
        if self._edition < edition and remark not in self.notes:
            self.note(remark)
        self.settle(edition=max(self.options.edition or 1, min(edition, self._edition)))
        return self._edition >= edition
