"""From a solver's binary LRAT proof to the lemmas that its empty clause needs."""

import json
from collections.abc import Iterator, Sequence
from itertools import count

from certify.native import speedups
from certify.search.engines.budget import Budget


def trimmed(clauses: Sequence[Sequence[int]], proof: bytes, budget: Budget) -> bytes | None:
    """The steps of a clausal proof, as lines of a certificate; None if the budget ran out.

    The solver numbers clauses and lemmas together, as they come. So the formula has the numbers that no lemma has.

    Raises:
        ValueError: the proof is cut short.
    """
    if not speedups:
        return _trimmed(len(clauses), proof, budget)
    lines: bytes | None = speedups.trimmed(proof, bytes(map((1).__eq__, map(len, clauses))), lambda: budget.spent)
    return lines


def _numbers(text: bytes) -> Iterator[int]:
    value = shift = 0
    for byte in text:
        value, shift = value | (byte & 127) << shift, shift + 7
        if byte < 128:
            yield -(value >> 1) if value & 1 else value >> 1
            value = shift = 0


def _trimmed(inputs: int, proof: bytes, budget: Budget) -> bytes | None:
    """Without the C extension. It deletes nothing."""
    lists, lemmas = iter(proof.split(b"\0")), {}
    for head in (own for own in lists if own[:1] == b"a" and own[1:] and own[-1] < 128):
        empty, *literals = _numbers(head[1:])
        lemmas[empty] = literals, next(lists, b"")
        if budget.spent:
            return None
        if not literals:
            break
    else:
        raise ValueError("the solver's proof does not lead to the empty clause")
    needed, kept = {empty}, {}
    for own in (own for own in sorted(lemmas, reverse=True) if own in needed):
        kept[own] = list(_numbers(lemmas[own][1]))
        needed.update(kept[own])
    numbers = dict(zip((own for own in range(1, empty) if own not in lemmas), range(1, inputs + 1)))
    numbers |= zip(reversed(kept), count(inputs + 1))
    steps = (["lemma", lemmas[own][0], [numbers[hint] for hint in kept[own]]] for own in reversed(kept))
    return "".join(json.dumps(step) + "\n" for step in steps).encode()
