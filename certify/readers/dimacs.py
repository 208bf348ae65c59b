"""The DIMACS formats for formulas and for graphs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from certify.readers.guards import require_few_links
from certify_encodings.cnf import MAX_CLAUSES, Cnf
from reductions.errors import InputError, TooLargeError, brief

_COUNT = "[0-9]{1,18}"
_LITERAL = re.compile(f"(?!-0+$)-?{_COUNT}")
_OTHER_DIALECTS = {"a": "quantifiers", "e": "quantifiers", "x": "XOR clauses", "h": "weights"}


class DimacsGraph(NamedTuple):
    vertices: range
    edges: list[list[int | str]]  # [u, v], or with a weight
    weights: dict[int, str]  # by vertex
    first_lines: dict[str, str]  # where the first edge is, under "e", and the first arc, under "a"


def _content(text: str) -> Iterator[tuple[str, list[str]]]:
    """The place and the words of each line that is no comment. SATLIB ends its files with a line of %."""
    has_ended = False
    for number, line in enumerate(text.lower().split("\n"), 1):
        words = line.split()
        if not words or words[0].startswith("c"):
            continue
        if has_ended and words != ["0"]:
            raise InputError(f"line {number}: the file goes on after its end mark %")
        has_ended |= words == ["%"]
        if not has_ended:
            yield f"line {number}", words


def _sizes(lines: Iterator[tuple[str, list[str]]], kinds: str, form: str) -> tuple[int, int]:
    place, words = next(lines, ("the end", []))
    if not re.fullmatch(f"p ({kinds}) {_COUNT} {_COUNT}", " ".join(words)):
        raise InputError(f"{place}: expected {form!r}, not {brief(' '.join(words))}")
    return int(words[2]), int(words[3])


def parse_cnf(text: str) -> Cnf:
    """The counts in the header must be right, so that a file which is cut short is no other formula."""
    lines = _content(text)
    variables, count = _sizes(lines, "cnf", "p cnf VARIABLES CLAUSES")
    if max(variables, count) > MAX_CLAUSES:
        raise TooLargeError(f"the p line is past the limit of {MAX_CLAUSES:,} variables or clauses")
    cnf, clause = Cnf(variables=variables), list[int]()
    for place, words in lines:
        if words[0] in _OTHER_DIALECTS:
            raise InputError(f"{place}: {_OTHER_DIALECTS[words[0]]} are not supported; only plain CNF is")
        for word in words:
            if len(cnf.clauses) == count:
                raise InputError(f"{place}: the p line announces {count:,} clauses, but more are listed")
            if not _LITERAL.fullmatch(word) or abs(literal := int(word)) > variables:
                raise InputError(f"{place}: {brief(word)} is no literal of the {variables:,} variables")
            if literal:
                clause.append(literal)
            else:
                cnf.add(*clause)
                clause = []
    if clause:
        raise InputError("the last clause does not end in 0; is the file cut short?")
    if len(cnf.clauses) != count:
        raise InputError(f"the p line announces {count:,} clauses, but {len(cnf.clauses):,} are listed")
    return cnf


def parse_graph(text: str) -> DimacsGraph:
    """Lines `e u v` or `a u v`, each with an optional weight, and `n v weight`."""
    lines = _content(text)
    size, count = _sizes(lines, "edges?|col|sp", "p edge VERTICES EDGES")
    require_few_links(max(size, count))
    graph = DimacsGraph(range(1, size + 1), [], {}, {})
    for place, (kind, *words) in lines:
        ends = words[: 1 if kind == "n" else 2]
        if kind not in ("e", "a", "n") or len(words) not in ((2,) if kind == "n" else (2, 3)):
            raise InputError(f"{place}: expected 'e U V', 'e U V WEIGHT' or 'n V WEIGHT'")
        if not all(re.fullmatch(_COUNT, end) and int(end) in graph.vertices for end in ends):
            raise InputError(f"{place}: the vertices are numbered from 1 to {size}")
        if kind == "n":
            graph.weights[int(ends[0])] = words[1]
        else:
            graph.first_lines.setdefault(kind, place)
            graph.edges.append([*map(int, ends), *words[2:]])
    if len(graph.edges) != count:
        raise InputError(f"the p line announces {count:,} edges, but {len(graph.edges):,} are listed")
    return graph
