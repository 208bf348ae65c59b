"""Where a theorem's data stands: a small graph in the statement, and a large one in tables of its own module."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from certify.lean.certificates.tables import Table, as_literal, as_text
from certify.lean.package import Export
from certify.lean.sources import with_definitions
from certify.lean.text import Names, comment, flowed, listed
from reductions.values import Vertex

MOST_LISTED = 100  # links or arcs in a statement
# The kernel's arrays are lists, so its time grows with the links or arcs times the numbers in the certificate.
_MOST_FOR_KERNEL = 50_000
_DATA = "certificate.txt"
_NATURAL = re.compile("0|[1-9][0-9]*")


class Vertices:
    """The user's vertices in Lean: their own numbers, the constructors of a type, or numbers with a legend."""

    def __init__(self, vertices: Sequence[Vertex], *, is_listed: bool) -> None:
        self.is_listed, self.type, self.indexing = is_listed, "Nat", "id"
        self.declaration = self.legend = ""
        texts = list(map(str, vertices))
        are_numbers = len(set(texts)) == len(texts) and all(map(_NATURAL.fullmatch, texts))
        self.index = {vertex: int(vertex) if are_numbers else i for i, vertex in enumerate(vertices)}
        self.name = {vertex: str(i) for vertex, i in self.index.items()}
        if is_listed and not are_numbers:
            self.type, self.indexing = "Vertex", "Vertex.ctorIdx"
            names = list(map(Names(taken=["Vertex"]).fresh, texts))
            self.name = {vertex: f".{name}" for vertex, name in zip(vertices, names)}
            constructors = flowed((f"| {name}" for name in names), "")
            self.declaration = f"inductive Vertex where\n{constructors}\n  deriving DecidableEq, Inhabited"
        elif not are_numbers:
            lines = [comment(f"{i}: {_quoted(vertex)}", "/-") for i, vertex in enumerate(vertices)]
            self.legend = "\n".join(["/- The names of the vertices, in JSON. -/", *lines])


def _quoted(vertex: Vertex) -> str:
    """With escapes for what a comment would not keep."""
    text = json.dumps(vertex, ensure_ascii=not str(vertex).isprintable())
    return re.sub("/|(?<= ) ", lambda found: f"\\u{ord(found[0]):04x}", text)


class Given(NamedTuple):
    """A list that the statement speaks of: its `items` as terms of Lean, and as the `lines` that `reader` reads."""

    name: str
    about: str
    item_type: str
    items: Sequence[str]
    reader: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Theorem:
    """`claim` uses the `given` lists by name, of which the graph is the first, and `definitions` from the file `topic`.

    `check` is a test in the library's `module`, and `sound` derives the claim from it. The test may use `tables`.
    """

    says: str
    topic: str
    vertices: Vertices
    given: Sequence[Given]
    claim: str
    module: str
    check: str
    sound: str
    definitions: str = ""
    tables: Sequence[Table] = ()


def laid_out(theorem: Theorem, left_out: Sequence[str]) -> Export:
    is_listed, tables = theorem.vertices.is_listed, theorem.tables
    work = len(theorem.given[0].items) * sum(len(row) for table in tables for row in table)
    is_native = not is_listed or work > _MOST_FOR_KERNEL
    lists = [_listing(own) for own in theorem.given] if is_listed else []
    parts = [theorem.vertices.declaration, *lists, theorem.definitions, _statement(theorem)]
    statement = with_definitions("\n\n".join(filter(None, parts)), theorem.topic)
    return Export(
        theorem.says,
        statement if is_listed else f"import Graph\n\n{statement}",
        _proof(theorem, is_native),
        left_out,
        is_native,
        {} if is_listed else {"Graph": _graph_module(theorem)},
        {_DATA: as_text(tables)} if is_native and tables else {},
    )


def _listing(given: Given) -> str:
    return f"{comment(given.about)}\ndef {given.name} : List {given.item_type} :=\n{listed(given.items)}"


def _statement(theorem: Theorem) -> str:
    if theorem.vertices.is_listed:
        return f"def Statement : Prop :=\n{theorem.claim}"
    read = "".join(f"  ∃ {own.name}, Graph.{own.name} = some {own.name} ∧\n" for own in theorem.given)
    about = comment("The tables in `Graph.lean` can be read, and this holds of them.")
    return f"{about}\ndef Statement : Prop :=\n{read}{theorem.claim}"


def _graph_module(theorem: Theorem) -> str:
    tables = [
        f'{comment(own.about)}\ndef {own.name} := readLines {own.reader} "\n' + "\n".join([*own.lines, '"'])
        for own in theorem.given
    ]
    parts = ["namespace Graph", with_definitions("\n\n".join(tables), "Tables"), theorem.vertices.legend, "end Graph"]
    return "\n\n".join(filter(None, parts)) + "\n"


def _proof(theorem: Theorem, is_native: bool) -> str:
    parts, check = [f"import Statement\nimport {theorem.module}"], theorem.check
    if theorem.tables and is_native:
        check = f'let tables := Certify.Linear.tablesOf (include_str "{_DATA}")\n    {check}'
    elif theorem.tables:
        parts.append(f"noncomputable def tables : List Certify.Linear.Table :=\n{as_literal(theorem.tables)}")
    names = [] if theorem.vertices.is_listed else [own.name for own in theorem.given]
    read = "".join(f"∃ {name} ∈ Graph.{name},\n    " for name in names)
    parts.append(f"theorem checked :\n    {read}{check} = true := by\n  decide +{'native' if is_native else 'kernel'}")
    found = "".join(f"{name}, {name}Read, " for name in names)
    if names:
        proof = f"have ⟨{found}passes⟩ := checked\n  ⟨{found}{theorem.sound} passes⟩"
    else:
        proof = f"{theorem.sound} checked"
    return "\n\n".join([*parts, f"theorem certified : Statement :=\n  {proof}"])
