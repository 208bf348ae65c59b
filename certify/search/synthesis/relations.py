"""A set of states, written as a short condition."""

import keyword
from collections.abc import Iterable, Sequence
from itertools import product

from reductions.problems.network import State


def relation_of(
    ports: Sequence[str], values: Sequence[int], states: Sequence[State], tolerated: Iterable[State] = ()
) -> str:
    """It holds for the states, and for no others but tolerated ones. Each is widened, a port at a time, into a box."""
    names = [own if own.isidentifier() and not keyword.iskeyword(own) else f"ports[{i}]" for i, own in enumerate(ports)]
    allowed, covered, boxes = {*states, *tolerated}, set[State](), []
    for state in states:
        if state in covered:
            continue
        box = [[value] for value in state]
        for i, value in product(range(len(ports)), values):
            if value not in box[i] and allowed.issuperset(product(*box[:i], [value], *box[i + 1 :])):
                box[i].append(value)
        covered.update(product(*box))
        boxes.append([_among(name, own, values) for name, own in zip(names, box) if len(own) < len(values)])
    texts = [" and ".join(box) or "True" for box in boxes]
    return " or ".join(f"({own})" if len(texts) > 1 and " and " in own else own for own in texts) or "False"


def _among(name: str, chosen: list[int], values: Sequence[int]) -> str:
    if len(chosen) == 1:
        return f"{name} == {chosen[0]}"
    return " and ".join(f"{name} != {value}" for value in values if value not in chosen)
