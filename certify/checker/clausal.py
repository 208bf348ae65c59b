"""The clausal proof system: reverse unit propagation, with the clauses to use given as hints."""

from collections.abc import Iterable, Sequence
from typing import Any

from certify.checker.rejection import Rejection, fields, integers
from reductions.errors import brief


def refute(formula: Iterable[Sequence[int]], steps: Iterable[list[Any]]) -> None:
    """Return only if the steps derive the empty clause. Clauses are numbered from 1, lemmas following."""
    clauses = dict(enumerate(formula, 1))
    last, finished = len(clauses), False
    for step in steps:
        if finished:
            raise Rejection("the proof goes on after the empty clause")
        if step[0] == "lemma":
            literals, hints = fields(step[1:], 2, "the arguments of lemma")
            _propagate(clauses, set(integers(literals, "the literals")), integers(hints, "the hints"))
            last += 1
            clauses[last] = literals
            finished = not literals
        elif step[0] == "delete":
            (numbers,) = fields(step[1:], 1, "the arguments of delete")
            for number in integers(numbers, "the clause numbers"):
                if clauses.pop(number, None) is None:
                    raise Rejection(f"clause {brief(number)} is deleted already, or does not exist")
        else:
            raise Rejection(f"there is no rule {brief(step[0])} in the clausal proof system")
    if not finished:
        raise Rejection("the proof ends without the empty clause")


def _propagate(clauses: dict[int, Sequence[int]], false: set[int], hints: list[int]) -> None:
    """Suppose the lemma false. Each hint then forces one literal, until one has none left."""
    if 0 in false:
        raise Rejection("0 is not a literal")
    try:
        for hint in hints:
            forced = None
            for literal in clauses[hint]:  # faster than any operation on whole sets
                if literal not in false:
                    if forced is not None and forced != literal:
                        raise Rejection(f"hint {hint} forces nothing: neither {forced} nor {literal} is false")
                    forced = literal
            if forced is None:
                return
            false.add(-forced)
    except KeyError:
        raise Rejection(f"hint {brief(hint)} is a deleted clause, or one that does not exist") from None
    raise Rejection("the hints do not lead to a conflict")
