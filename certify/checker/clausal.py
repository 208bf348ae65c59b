"""The clausal proof system: reverse unit propagation, with the clauses to use given as hints."""

from collections.abc import Iterable, Sequence
from typing import Any

from certify.checker.rejection import Rejection, fields, integers
from reductions.errors import brief


def refute(formula: Iterable[Sequence[int]], steps: Iterable[list[Any]]) -> None:
    """Return only if the steps derive the empty clause. Clauses are numbered from 1, lemmas following."""
    clauses = {number: frozenset(clause) for number, clause in enumerate(formula, 1)}
    last, finished = len(clauses), False
    for step in steps:
        if finished:
            raise Rejection("the proof goes on after the empty clause")
        if step[0] == "lemma":
            literals, hints = fields(step[1:], 2, "the arguments of lemma")
            _propagate(clauses, set(integers(literals, "the literals")), integers(hints, "the hints"))
            last += 1
            clauses[last] = frozenset(literals)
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


def _propagate(clauses: dict[int, frozenset[int]], false: set[int], hints: list[int]) -> None:
    """Suppose the lemma false. Each hint then forces one literal, until one has none left."""
    if 0 in false:
        raise Rejection("0 is not a literal")
    for hint in hints:
        try:
            left = clauses[hint] - false
        except KeyError:
            raise Rejection(f"hint {brief(hint)} is a deleted clause, or one that does not exist") from None
        if not left:
            return
        if len(left) > 1:
            raise Rejection(f"hint {hint} forces nothing: {len(left)} of its literals are not false")
        (forced,) = left
        false.add(-forced)
    raise Rejection("the hints do not lead to a conflict")
