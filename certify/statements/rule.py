"""A rule, as its file gives it."""

import ast
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from certify.statements.keys import Table, given_keys, table_of
from certify.statements.pieces import Data, amount, is_own, sign_of, stray_notes, validated, vertices_in
from certify.statements.rule_source import MAX_COLOURS, Source, number_in, problem_in
from reductions.errors import InputError, brief, known_keywords, within
from reductions.expressions.language import Scope
from reductions.expressions.syntax import syntax_tree
from reductions.expressions.terms import Term, Value, if_else, names_in
from reductions.problems.problem import Problem, SignedName, as_name
from reductions.values import as_integer, as_list

if TYPE_CHECKING:
    from certify.statements.own_pieces import OwnPieces


class Part(NamedTuple):
    """`own` are the vertices of which each copy gets new ones. The others are shared, or are ports."""

    title: str
    data: Data
    own: list[str]


class Rule:
    """A part that occurs once, one for each variable and one for each constraint. docs/rules.md explains the keys.

    >>> from certify.rules import prove_rule
    >>> rule = Rule(
    ...     source={"problem": "coloring", "colors": 2},
    ...     target={"problem": "sat"},
    ...     vertex={"ports": ["x"], "value": "x"},
    ...     edge={"ports": ["u", "v"], "clauses": [["u", "v"], ["-u", "-v"]]},
    ... )
    >>> prove_rule(rule).verdict
    'proved'

    Raises:
        InputError: a key is unknown or malformed; the message names it.
    """

    @known_keywords
    def __init__(
        self,
        *,
        source: Table | None = None,
        target: Table | None = None,
        shared: Table | None = None,
        variable: Table | None = None,
        clause: Table | None = None,
        vertex: Table | None = None,
        edge: Table | None = None,
        threshold: Table | None = None,
        scale: int | str | Fraction = 1,
        claim: Table | None = None,
        name: str | None = None,
    ) -> None:
        given = given_keys(locals())
        self.source = Source(given.get("source", {}))
        self._read_target(given.get("target", {}), list(given.values()))
        single, constraint = self.source.nouns
        for key in given.keys() & {"variable", "clause", "vertex", "edge"} - {single, constraint}:
            raise InputError(f"{key}: the parts of a rule from {self.source.problem} are {single} and {constraint}")
        for key in {single, constraint} - given.keys():
            raise InputError(f"the part [{key}] is missing")
        self._read_shared(self._table(given.get("shared"), "shared", ["fixed"]))
        self._read_variable(given[single], single)
        self._read_constraint(self._table(given[constraint], constraint, ["ports"]), constraint)
        self._read_threshold(given)
        self._read_claim(table_of(given.get("claim"), ("parsimonious", "gap"), "claim"))
        self.notes_on_source = self._own.finish(is_counted=bool(self.factor)) if self._own else []

    def _read_target(self, table: Table, parts: list[object]) -> None:
        self._own: OwnPieces | None = None
        self.domains: Data = {}  # for `constraints`, of the vertices of the shared part and of a variable's
        with within("target.problem"):
            if isinstance(table, Mapping) and is_own(problem := table.get("problem")):
                from certify.statements import own_pieces

                settings = dict(table_of(table, ["problem", *getattr(problem, "keys", ())[1:]], "target"))
                self._own = own_pieces.OwnPieces(settings.pop("problem"), parts, settings)
        self.kind: type[Problem] = self._own.kind if self._own else problem_in(table, _can_be_target, "target")
        self.target, has_colours = self.kind.name, "colors" in self.kind.keys
        table_of(None if self._own else table, ["problem", *["colors"] * has_colours], "target")
        self.settings: Data = {"colors": number_in(table, "colors", MAX_COLOURS, "target")} if has_colours else {}
        self.values: Sequence[int] = range(self.settings.get("colors", 2))
        self.is_local, self.is_weighted = self.kind.is_local or self.kind.is_covering, self.kind.objective is not None
        self.has_exact_tables = self.kind.is_local  # else they only bound the best value of an image
        self.sign = sign_of(self.kind)
        if self.source.is_weighted and not self.is_weighted:
            raise InputError(f"target: {self.target} has no values, so no part of it could count up to k")

    def _table(self, given: object, title: str, more: list[str]) -> Data:
        if isinstance(given, Mapping) and "fixed" in given and "fixed" not in more:
            raise InputError(f"{title}: fixed belongs in [shared]; the image has no fixed values")
        if isinstance(given, Mapping) and "search" in given:
            raise InputError(f"{title}: this part is still to be found; give the rule to 'certify synthesize'")
        own = self._own.keys if self._own else [key for key in self.kind.keys if key != "colors"]
        return dict(table_of(given, [*own, "vertices", *more], title))

    def _part(self, title: str, table: Data, introduced: list[str], borrowed: list[str]) -> Part:
        with within(title):
            if self._own:
                is_constraint = title == self.source.nouns[1]
                ports = self._own.port_domains(self.ports, self.faces, self.domains) if is_constraint else {}
                known = {name: self.domains[name] for name in borrowed if name not in ports} | ports
                data = self._own.validated(table, introduced, list(ports), known)
            else:
                data = validated(self.target, table | self.settings)
            if isinstance(data.get("weights"), dict) and (twice := data["weights"].keys() & set(borrowed)):
                raise InputError(f"weights: {brief(min(twice))} belongs to another part, and is weighed there")
        own = [name for name in dict.fromkeys([*introduced, *vertices_in(data)]) if name not in borrowed]
        return Part(title, data | {"vertices": own}, own)

    def values_of(self, name: str) -> Sequence[int]:
        """Of a vertex of the shared part or of a variable's, that other parts see."""
        return self._own.numbers_of(name, self.domains) if self._own else self.values

    def _read_shared(self, table: Data) -> None:
        fixed = table.pop("fixed", {})
        self.shared = self._part("shared", table, [], [])
        self.domains |= self.shared.data.get("domains", {})
        if not isinstance(fixed, Mapping):
            raise InputError("shared.fixed: expected a table by name, such as { T = 1 }")
        self.fixed = {str(name): as_integer(value, "shared.fixed") for name, value in fixed.items()}
        for name, value in self.fixed.items():
            if name not in self.shared.own or value not in self.values_of(name):
                raise InputError(f"shared.fixed: {brief(name)} is not in the shared part, or cannot be {value}")

    def _read_variable(self, given: object, title: str) -> None:
        faces_key = "literals" if self.source.has_clauses else "ports"
        table = self._table(given, title, [faces_key, "true", "value"])
        self._said = {key: table.pop(key) for key in (faces_key, "true", "value") if key in table}
        listed = as_list(self._said.get(faces_key, []), f"{title}.{faces_key}")
        faces = [self._face(own, f"{title}.{faces_key}") for own in (listed if self.source.has_clauses else [listed])]
        if len(faces) != len(self.source.signs) or not faces[0] or len(faces[0]) != len(faces[-1]):
            wanted = "what stands for x and what for its negation" if self.source.has_clauses else "one or more names"
            raise InputError(f"{title}.{faces_key}: expected {wanted}")
        self.faces = dict(zip(self.source.signs, faces))
        written = [["-" * (not sign) + name for name, sign in face] for face in faces]
        self._said[faces_key] = written if len(faces) > 1 else written[0]
        self.variable = self._part(title, table, [name for face in faces for name, _ in face], self.shared.own)
        self.domains |= self.variable.data.get("domains", {})
        self._notes_on_meaning: list[str] = []
        self.meaning = self._meaning(title)
        if self._own:
            self.variable.data["domains"] |= {name: self.domains[name] for name in self.interface}
            self.values = sorted({own for name in [*self.shared.own, *self.interface] for own in self.values_of(name)})

    def _face(self, given: object, place: str) -> list[SignedName]:
        face = []
        for item in _as_several(given):
            name = (text := as_name(item, place)).removeprefix("-")
            if name != text and ("clauses" not in self.kind.keys or name[:1] in ("", "-")):
                raise InputError(f"{place}: {brief(text)} cannot be read; only a name in a clause has a negation")
            if "clauses" in self.kind.keys:
                with within(place):
                    validated(self.target, {"clauses": [[text]]})
            face.append(SignedName(name, name == text))
        return face

    def _meaning(self, title: str) -> Value:
        """The value of the source's variable, from those of the part's vertices."""
        keys = [key for key in ("true", "value") if key in self._said]
        if not keys and not self.is_local:
            return 0
        if len(keys) != 1 or not isinstance(text := self._said[keys[0]], str):
            raise InputError(f'{title}: say what its states stand for, with true = "x == 1" or value = "x"')
        place, names = f"{title}.{keys[0]}", {name: Term(name) for name in [*self.shared.own, *self.variable.own]}
        if not (used := {node.id for node in ast.walk(syntax_tree(text, place)) if isinstance(node, ast.Name)}):
            raise InputError(f"{place}: it names no vertex; a name in a formula begins with a letter")
        scope = Scope(names, {own: self.values_of(own) for own in names if own in used}, notes=self._notes_on_meaning)
        return scope.value(text, place) if keys == ["value"] else if_else(scope.condition(text, place), 1, 0)

    @property
    def interface(self) -> list[str]:
        """The vertices by which a variable's part is seen."""
        faces = (name for face in self.faces.values() for name, _ in face)
        return list(dict.fromkeys([*faces, *sorted(names_in(self.meaning))]))

    def _read_constraint(self, table: Data, title: str) -> None:
        place, size = f"{title}.ports", len(self.faces[True])
        listed = as_list(table.pop("ports", []), place)
        self.ports = [as_name(name, place) for own in listed for name in _as_several(own)]
        if len(self.ports) != self.source.width * size:
            each = "literal" if self.source.has_clauses else "end"
            raise InputError(f"{place}: expected {self.source.width * size} names, {size} for each {each}")
        if len(set(self.ports) - set(self.shared.own)) < len(self.ports) or any(own[0] == "-" for own in self.ports):
            raise InputError(f"{place}: each needs a name of its own, with no sign and not in the shared part")
        self.constraint = self._part(title, table, [], [*self.shared.own, *self.ports])

    def _read_threshold(self, given: Table) -> None:
        titles = [part.title for part in self.parts]
        table = table_of(given.get("threshold"), titles, "threshold")
        if table and not self.is_weighted:
            raise InputError(f"threshold: {self.target} has no values")
        self.threshold = {title: amount(share, f"threshold.{title}") for title, share in table.items()}
        self.scale = amount(given.get("scale", 1), "scale")
        if self.scale <= 0 or (self.scale != 1 and not self.source.is_weighted):
            raise InputError("scale: it is what a unit of the source's value is worth, so it needs one and is positive")

    def _read_claim(self, claim: Table) -> None:
        if claim and (self.source.is_weighted or not self.has_exact_tables):
            raise InputError(f"claim: counts and gaps cannot be claimed from {self.source.problem} to {self.target}")
        said = claim.get("parsimonious", False)
        self.factor = int(said) if isinstance(said, bool) else as_integer(said, "claim.parsimonious")
        if "parsimonious" in claim and self.factor < 1:
            raise InputError("claim.parsimonious: expected true, or the number of solutions for each of the source's")
        self.gap = amount(claim["gap"], "claim.gap") if "gap" in claim else None
        if self.gap is not None and (self.gap <= 0 or not self.is_weighted):
            raise InputError("claim.gap: expected a positive number, and a target with values")

    @property
    def parts(self) -> tuple[Part, Part, Part]:
        return self.shared, self.variable, self.constraint

    @property
    def notes(self) -> list[str]:
        faces, (shared, variable, constraint) = [name for face in self.faces.values() for name, _ in face], self.parts
        notes = stray_notes("shared", shared.data) + stray_notes(variable.title, variable.data, (), faces)
        notes += stray_notes(constraint.title, constraint.data, self.ports) + self._notes_on_meaning
        is_new = f"is new in each copy, and not that of a {variable.title}"
        return notes + [f"{constraint.title}: {brief(name)} {is_new}" for name in constraint.own if name in faces]

    @property
    def title(self) -> str:
        source = self.source.problem + f" of width {self.source.width}" * self.source.has_clauses
        return f"{_with_colours(source, self.source.settings)} to {_with_colours(self.target, self.settings)}"

    def document(self) -> Data:
        """The rule under the keys of its file."""
        more: list[Data] = [{"fixed": self.fixed}, self._said, {"ports": self.ports}]
        document = {"source": self.source.document(), "target": {"problem": self.target, **self.settings}}
        for part, keys in zip(self.parts, more):
            document[part.title] = {key: own for key, own in part.data.items() if key != "colors"} | keys
        threshold = {title: str(share) for title, share in self.threshold.items()}
        claim = {key: own for key, own in (("parsimonious", self.factor), ("gap", self.gap and str(self.gap))) if own}
        return document | {"threshold": threshold, "scale": str(self.scale), "claim": claim}

    def __repr__(self) -> str:
        return f"<Rule from {self.title}>"


def _can_be_target(kind: type[Problem]) -> bool:
    """A rule to any other problem on graphs without weights is only tested."""
    return kind.is_local or kind.is_covering or ("edges" in kind.keys and kind.objective is None)


def _with_colours(problem: str, settings: Data) -> str:
    return f"{settings['colors']}-{problem}" if settings else problem


def _as_several(given: object) -> Sequence[object]:
    return given if isinstance(given, list | tuple) else [given]
