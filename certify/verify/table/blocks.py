"""A solution for each of many states, checked a block of states at a time.

A *mask* is a whole number with one bit for each state of a block. A block's witness has a mask for each variable of a
CNF, so that one operation tries a literal on all its states.
"""

import base64
import zlib
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import or_
from typing import NamedTuple

from certify.checker.rejection import Rejection
from certify.verify.table.diagram import Diagram
from certify_encodings.cnf import Cnf
from certify_encodings.network_system import NetworkSystem
from reductions.problems.network import Literal

_MOST_STATES, _MOST_BITS = 2**14, 2**28  # of one block


class Block(NamedTuple):
    states: list[bytes]  # as the diagram gives them
    required: list[tuple[int, int]]  # a literal of the CNF, and the states in which a port makes it true

    @property
    def everything(self) -> int:
        return (1 << len(self.states)) - 1

    @property
    def mask_bytes(self) -> int:
        return (len(self.states) + 7) // 8


def blocks_of(states: Iterator[bytes], diagram: Diagram, encoded: NetworkSystem, cnf: Cnf) -> Iterator[Block]:
    size = max(1, min(_MOST_STATES, _MOST_BITS // (1 + cnf.variables)))
    while listed := list(islice(states, size)):
        joined, required = b"".join(reversed(listed)), []
        for layer, port in enumerate(diagram.ports[i] for i in diagram.order):
            positions = joined[layer :: len(diagram.order)]
            for position in sorted(set(positions)):
                digits = positions.translate(bytes(b"01"[own == position] for own in range(256)))
                (column,), (sign,), *_ = encoded.row([(1, Literal(port.number, position))], 1)
                required.append((sign * (column + 1), int(digits, 2)))
        yield Block(listed, required)


def unsolved(block: Block, cnf: Cnf, masks: Sequence[int]) -> int:
    """The states for which these values of the variables break a clause, or give a port another value."""
    everything = block.everything
    true = [0, *masks, *(everything ^ own for own in reversed(masks))]  # by literal
    solved = everything
    for clause in cnf.clauses:
        solved &= reduce(or_, map(true.__getitem__, clause), 0)
    return reduce(or_, (states & true[-literal] for literal, states in block.required), everything ^ solved)


def require_solved(blocks: Iterator[Block], cnf: Cnf, witness: object) -> None:
    texts = iter(witness if type(witness) is list else ())
    for block in blocks:
        if unsolved(block, cnf, _masks(next(texts, None), block, cnf.variables)):
            raise Rejection("a state that the relation allows is given no solution")
    if next(texts, None) is not None:
        raise Rejection("there are more blocks of solutions than of states")


def _masks(text: object, block: Block, variables: int) -> list[int]:
    size = block.mask_bytes
    try:
        packed = base64.b64decode(text if type(text) is str else "", validate=True)
        raw = zlib.decompressobj().decompress(packed, size * variables + 1)
    except (ValueError, zlib.error):
        raw = b""
    if len(raw) != size * variables:
        raise Rejection("a block of solutions is missing or malformed")
    return [int.from_bytes(raw[i : i + size], "little") & block.everything for i in range(0, len(raw), size)]
