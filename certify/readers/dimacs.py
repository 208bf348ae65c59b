"""The DIMACS formats for formulas and for graphs, and the graphs of the G-set."""

import io
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from certify.readers.guards import require_few_links
from certify_encodings.cnf import MAX_CLAUSES, Cnf
from reductions.errors import InputError, TooLargeError, brief
from reductions.values import as_cost

COUNT = "[0-9]{1,18}"
_LITERAL = re.compile(f"(?!-0+$)-?{COUNT}")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
GSET_START = re.compile(r"\s*+([#%c].*+\s*+)*+[0-9]+[ \t]+[0-9]+[ \t]*(\n|$)")
_PLAIN_HEADER = re.compile(r"(c[^\n]*+\n)*+p cnf [0-9]+ [0-9]+[ \r]*\n")
_UNUSUAL, _SOME_LINES = re.compile(r"[^-0-9 \t\r\n]"), re.compile(r".{1,1000000}[^\n]*", re.DOTALL)
_OTHER_DIALECTS = {"a": "quantifiers", "e": "quantifiers", "x": "XOR clauses", "h": "weights"}


class DimacsGraph(NamedTuple):
    vertices: range
    edges: list[list[int | str]]  # [u, v], or with a weight
    weights: dict[int, str]  # by vertex
    first_lines: dict[str, str]  # where the first edge is, under "e", and the first arc, under "a"


def content_of(text: str) -> Iterator[tuple[str, list[str]]]:
    """The place and the words of each line that is no comment. SATLIB ends its files with a line of %."""
    has_ended = False
    for number, line in enumerate(io.StringIO(text, newline="\n"), 1):
        words = line.lower().split()
        if not words or words[0].startswith("c"):
            continue
        if has_ended and words != ["0"]:
            raise InputError(f"line {number}: the file goes on after its end mark %")
        has_ended |= words == ["%"]
        if not has_ended:
            yield f"line {number}", words


def _sizes(lines: Iterator[tuple[str, list[str]]], kinds: str, form: str) -> tuple[int, int]:
    place, words = next(lines, ("the end", []))
    if not re.fullmatch(f"p ({kinds}) {COUNT} {COUNT}", " ".join(words)):
        raise InputError(f"{place}: expected {form!r}, not {brief(' '.join(words))}")
    return int(words[2]), int(words[3])


def literal_of(word: str, variables: int, place: str) -> int:
    """Or the 0 that ends a clause."""
    if not _LITERAL.fullmatch(word) or abs(literal := int(word)) > variables:
        raise InputError(f"{place}: {brief(word)} is no literal of the {variables:,} variables")
    return literal


def number_of(word: str, place: str) -> Fraction:
    """Exactly as it is written."""
    if not _NUMBER.fullmatch(word):
        raise InputError(f"{place}: {brief(word)} is no number")
    digits, places = as_cost(word.lstrip("+-"), place)
    return Fraction(-digits if word[0] == "-" else digits, 10**places)


def parse_cnf(text: str) -> Cnf:
    """The counts in the header must be right, so that a file which is cut short is no other formula."""
    lines = content_of(text)
    variables, count = _sizes(lines, "cnf", "p cnf VARIABLES CLAUSES")
    if max(variables, count) > MAX_CLAUSES:
        raise TooLargeError(f"the p line is past the limit of {MAX_CLAUSES:,} variables or clauses")
    cnf, clause = Cnf(variables=variables), list[int]()
    if (plain := _plain_clauses(text, variables, count)) is not None:
        cnf.clauses = plain
        return cnf
    for place, words in lines:
        if words[0] in _OTHER_DIALECTS:
            raise InputError(f"{place}: {_OTHER_DIALECTS[words[0]]} are not supported; only plain CNF is")
        for word in words:
            if len(cnf.clauses) == count:
                raise InputError(f"{place}: the p line announces {count:,} clauses, but more are listed")
            if literal := literal_of(word, variables, place):
                clause.append(literal)
            else:
                cnf.add(*clause)
                clause = []
    if clause:
        raise InputError("the last clause does not end in 0; is the file cut short?")
    if len(cnf.clauses) != count:
        raise InputError(f"the p line announces {count:,} clauses, but {len(cnf.clauses):,} are listed")
    return cnf


def _plain_clauses(text: str, variables: int, count: int) -> list[tuple[int, ...]] | None:
    """Quickly, if nothing but the right number of clauses follows the p line. `parse_cnf` finds any fault."""
    if not (header := _PLAIN_HEADER.match(text)) or _UNUSUAL.search(text, header.end()):
        return None
    if any(text.find(own, header.end()) >= 0 for own in ("-0", "0" * 18)):  # far quicker than in the pattern
        return None
    literals: list[int] = []
    try:
        for lines in _SOME_LINES.finditer(text, header.end()):
            literals += map(int, lines[0].split())
    except ValueError:
        return None
    if literals[-1:] != [0] or literals.count(0) != count or max(max(literals), -min(literals)) > variables:
        return None
    following = iter(literals).__next__
    return [tuple(iter(following, 0)) for _ in range(count)]


def _weight(word: str, place: str) -> str:
    """A number as a fraction in lowest terms. Any other word may be a parameter of a gadget."""
    return str(number_of(word, place)) if _NUMBER.fullmatch(word) else word


def parse_gset(text: str) -> DimacsGraph:
    """A line with the numbers of vertices and edges, and then lines `u v` or `u v weight`."""
    lines = ((place, words) for place, words in content_of(text) if words[0][0] not in "#%")
    place, words = next(lines)
    edges = ((place, ["e", *words]) for place, words in lines)
    return _graph(chain([(place, ["p", "edge", *words])], edges), "'U V WEIGHT'")


def parse_graph(text: str) -> DimacsGraph:
    """Lines `e u v` or `a u v`, each with an optional weight, and `n v weight`."""
    return _graph(content_of(text), "'e U V', 'e U V WEIGHT' or 'n V WEIGHT'")


def _graph(lines: Iterator[tuple[str, list[str]]], forms: str) -> DimacsGraph:
    size, count = _sizes(lines, "edges?|col|sp", "p edge VERTICES EDGES")
    require_few_links(max(size, count))
    graph = DimacsGraph(range(1, size + 1), [], {}, {})
    for place, (kind, *words) in lines:
        ends = words[: 1 if kind == "n" else 2]
        if kind not in ("e", "a", "n") or len(words) not in ((2,) if kind == "n" else (2, 3)):
            raise InputError(f"{place}: expected {forms}")
        if not all(re.fullmatch(COUNT, end) and int(end) in graph.vertices for end in ends):
            raise InputError(f"{place}: the vertices are numbered from 1 to {size}")
        if kind == "n":
            weight = _weight(words[1], place)
            if graph.weights.setdefault(int(ends[0]), weight) != weight:
                raise InputError(f"{place}: the vertex {ends[0]} has another weight already")
        else:
            graph.first_lines.setdefault(kind, place)
            graph.edges.append([*map(int, ends), *(_weight(word, place) for word in words[2:])])
    if len(graph.edges) != count:
        raise InputError(f"the header announces {count:,} edges, but {len(graph.edges):,} are listed")
    return graph
