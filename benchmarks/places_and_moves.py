"""Verdicts on seeded gadgets against those of a plain search: python -m benchmarks.places_and_moves [COUNT]"""

import sys
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from benchmarks import plain_gadgets as plain
from benchmarks.measuring import header, row
from certify.gadgets import Gadget, check_gadget

KINDS: dict[str, Callable[[int], plain.Case]] = {
    **{move: partial(plain.with_moves, move) for move in ("change", "slide", "jump")},
    "unit_disk": plain.with_disks,
    "drawing": plain.with_drawing,
}


def agrees(case: plain.Case) -> bool:
    """In the verdict, and in what the counterexample shows."""
    keys, result = case.keys, check_gadget(Gadget(**case.keys))
    found = result.counterexample or {}
    if result.verdict != ("proved" if case.holds else "refuted"):
        return False
    if "pair" in found:
        is_edge = sorted(found["pair"]) in keys["edges"]
        return is_edge == bool(found["adjacent"]) != plain.is_within(keys, *found["pair"])
    if case.shortest is None:
        return "sequence" not in found
    sequence, solutions = found["sequence"], plain.solutions_of(keys)
    is_walk = all(after in solutions and plain.is_move(keys, before, after) for before, after in pairwise(sequence))
    is_there = plain.state_of(keys, sequence[-1]) == tuple(found["ports"].values())
    return (
        is_walk and is_there and sequence[0] == keys["reconfiguration"]["start"] and len(sequence) == case.shortest + 1
    )


def main() -> None:
    header("kind", "gadgets", "true claims", "seeds that disagree")
    for kind, make in KINDS.items():
        cases = list(map(make, range(int(sys.argv[1]) if sys.argv[1:] else 200)))
        wrong = [seed for seed, case in enumerate(cases) if not agrees(case)]
        row([kind, len(cases), sum(case.holds for case in cases), wrong or "none"])


if __name__ == "__main__":
    main()
