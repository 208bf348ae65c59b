"""What one reading of a file has been asked for, and what it has had to assume."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from certify.readers.conditions import conditions_in
from certify.readers.options import Options
from reductions.errors import brief, listing

LATEST_EDITION = 5
DEFAULT_PRECISION = 2
_MOST_REMARKS = 40
Value = TypeVar("Value")


class Reading:
    """`options` become those that a certificate records; `notes` are for the user."""

    def __init__(self, options: Options) -> None:
        self.options = replace(options, edition=None)
        self.notes: list[str] = []
        self._edition = options.edition or LATEST_EDITION
        self.required = conditions_in(options.require, "--require")
        # What a reader of streets leaves for the selection, by the number of the link.
        self.cells: dict[str, dict[int, tuple[str, ...]]] = {}  # of the columns that --require and --avoid name
        self.column_names: list[str] = []
        self.are_columns_tags = False
        self.too_small: set[int] = set()  # for the vehicle

    def note(self, text: str) -> None:
        self.notes.append(text)

    def note_places(self, places: list[str], text: str) -> None:
        if places:
            self.note(f"{listing(places, 3)}: {text}")

    def settle(self, **options: Any) -> None:
        if any(getattr(self.options, name) != value for name, value in options.items()):  # it is asked for each link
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

    def since_edition(self, edition: int, new: Value, *, before: Value) -> Value:
        """What the rule of this edition gives, or what the one before it did."""
        return new if new == before or self.follows_edition(edition) else before


class Remarks:
    """Things to say about many ways or rows, gathered into one note for each."""

    def __init__(self, subjects: str) -> None:
        self._subjects = subjects
        self._places: dict[str, list[str]] = defaultdict(list)

    def add(self, remarks: Iterable[str], place: str, name: str = "") -> None:
        for remark in remarks:
            self._places[remark].append(f"{place} {brief(name, 40)}" if name else place)

    def note(self, reading: Reading) -> None:
        by_count = sorted(self._places.items(), key=lambda item: -len(item[1]))
        for remark, places in by_count[:_MOST_REMARKS]:
            reading.note(f"{len(places):,} of the {self._subjects} {remark} ({listing(places, 3)})")
        if rest := [remark for remark, _ in by_count[_MOST_REMARKS:]]:
            reading.note(f"other {self._subjects} {listing(rest, 3)}")
