"""Graphs in the .gr format of the PACE challenges."""

import re

from certify.readers.guards import require_few_links
from certify.readers.limits import MAX_LINKS
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.graphs import Graph

_TWO_NUMBERS = r"([0-9]{1,18})\s+([0-9]{1,18})"


def parse_pace(text: str) -> Graph:
    size, edges = None, []
    for number, line in enumerate(map(str.strip, text.lower().split("\n")), 1):
        if not line or line.startswith("c"):
            continue
        if size is None:
            if not (match := re.fullmatch(rf"p\s+\w+\s+{_TWO_NUMBERS}", line)):
                raise InputError(f"line {number}: expected 'p tdp VERTICES EDGES', not {brief(line)}")
            size = int(match[1]), int(match[2])
            if max(size) > MAX_LINKS:
                raise TooLargeError(f"line {number}: past the limit of {MAX_LINKS:,} vertices or edges")
        elif not (match := re.fullmatch(_TWO_NUMBERS, line)):
            raise InputError(f"line {number}: expected two vertex numbers, not {brief(line)}")
        else:
            edges.append((int(match[1]), int(match[2])))
            require_few_links(len(edges))
            if not all(1 <= end <= size[0] for end in edges[-1]):
                raise InputError(f"line {number}: the vertices are numbered from 1 to {size[0]}")
    if size is None:
        raise InputError("the line 'p tdp VERTICES EDGES' is missing")
    if len(edges) != size[1]:
        raise InputError(f"the p line announces {size[1]} edges, but {len(edges)} are listed")
    return Graph(edges, range(1, size[0] + 1))
