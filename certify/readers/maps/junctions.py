"""Lines cut into links where they meet."""

from collections import Counter
from collections.abc import Container, Hashable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from certify.readers.guards import require_few_links

Node = TypeVar("Node", bound=Hashable)


def cut_at_junctions(lines: Sequence[list[Node]], stops: Container[Node] = ()) -> Iterator[tuple[int, list[Node]]]:
    """Each piece, after the position of its line. Lines are cut at their ends, at shared nodes and at stops."""
    uses = Counter(node for line in lines for node in (*line, line[0], line[-1]))
    require_few_links(sum(count for count in uses.values() if count > 1) - 3 * len(lines))
    for position, line in enumerate(lines):
        junctions = [i for i, node in enumerate(line) if uses[node] > 1 or node in stops]
        for first, last in pairwise(junctions):
            yield position, line[first : last + 1]
