"""The three gadgets of Section 3, each between the vertices u and v."""

from typing import NamedTuple

STANDARD, HEAVY = False, True


class GadgetLink(NamedTuple):
    """With its passes in the passive and the active state; a negative number means from head to tail."""

    tail: str
    head: str
    heavy: bool
    passive: int = 1
    active: int = 1
    is_edge: bool = False


ZERO_ARC = (
    GadgetLink("z", "u", STANDARD, passive=2),
    GadgetLink("z", "v", STANDARD, active=2),
    GadgetLink("u", "z", HEAVY),
    GadgetLink("u", "z", HEAVY),
    GadgetLink("v", "z", HEAVY),
)
NEGATIVE_ARC = (
    GadgetLink("z", "u", STANDARD, passive=2),
    GadgetLink("z", "w", STANDARD, active=2),
    GadgetLink("v", "w", STANDARD, passive=2),
    GadgetLink("u", "z", HEAVY),
    GadgetLink("u", "z", HEAVY),
    GadgetLink("w", "z", HEAVY),
    GadgetLink("w", "v", HEAVY),
    GadgetLink("w", "v", HEAVY),
)
DOUBLE_ARC = (
    GadgetLink("u", "v", HEAVY),
    GadgetLink("u", "v", HEAVY, passive=-1, is_edge=True),
)
GADGETS = {"zero-arc": ZERO_ARC, "negative-arc": NEGATIVE_ARC, "double-arc": DOUBLE_ARC}
