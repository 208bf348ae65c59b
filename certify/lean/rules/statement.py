"""What a rule says: its image as a graph or formula, and the claims on it."""

from collections.abc import Sequence
from functools import partial

from certify.lean.rules.forms import FORMS
from certify.lean.rules.parts import affine, link_type, links_of, value_type, weights_of
from certify.lean.text import Names, comment, flowed, listed, number
from certify.statements.rule import Part, Rule
from certify.verify.rule.argument import Threshold
from reductions.problems.problem import SignedName

CLAIMS = {"answer": "KeepsAnswer", "parsimonious": "KeepsCount", "gap": "HasGap"}
_TAKEN = ("n", "m", "i", "j", "pos", "neg", "negated", "Literal", "Vertex", "Variable")


class RuleText:
    """The terms of a statement. Its proof uses them too."""

    def __init__(self, rule: Rule, threshold: Threshold) -> None:
        self.rule, self.threshold, source = rule, threshold, rule.source
        self.source, self.target = FORMS[source.problem], FORMS[rule.target]
        self.type_name = "Vertex" if "edges" in rule.kind.keys else "Variable"
        self.vertex_type, self.has_literals = f"{self.type_name} n m", "clauses" in rule.kind.keys
        self.instance = "φ" if source.has_clauses else "G"
        self.instance_type = f"Fin m → Fin {source.width} → Literal (Fin n)" if source.has_clauses else _GRAPH
        self.items = "(clausesOf φ)" if source.has_clauses else "(edgesOf G)"
        self._ports, names = Names(_TAKEN), Names()
        self.constructors = [{name: names(name, part.title) for name in part.own} for part in rule.parts]
        size = len(rule.faces[True])
        self.stand_ins = [f"standIn{k + 1 if size > 1 else ''}" for k in range(size)]

    def vertex(self, part: Part, name: str, index: str | None = None) -> str:
        if name in part.own and part is not self.rule.shared:
            kind = 1 if part is self.rule.variable else 2
            return f".{self.constructors[kind][name]} {index or ' ij'[kind]}"
        return f".{self.constructors[0][name]}" if name in self.rule.shared.own else self._ports(name)

    def _literal(self, part: Part, literal: SignedName, index: str | None = None) -> str:
        vertex = self.vertex(part, literal.name, index)
        if vertex[0] != ".":
            return vertex if literal.is_positive else f"negated {vertex}"
        return f"{'pos' if literal.is_positive else 'neg'} {_argument(vertex)}"

    def face(self, sign: bool, index: str) -> list[str]:
        """What the ports become for the variable with this index."""
        part = self.rule.variable
        if self.has_literals:
            return [self._literal(part, own, index) for own in self.rule.faces[sign]]
        return [self.vertex(part, own.name, index) for own in self.rule.faces[sign]]

    def construction(self) -> list[str]:
        rule, (single, constraint) = self.rule, self.rule.source.nouns
        things = {"Vertex": "vertices", "Variable": "variables"}[self.type_name]
        links, port = link_type(rule, self.vertex_type), self.vertex_type
        port = f"Literal ({port})" if self.has_literals else port
        binders = ("", " (i : Fin n)", " (j : Fin m)")
        rows = [comment(f"The {things} of the image: shared, or of the {single} `i`, or of the {constraint} `j`.")]
        rows.append(f"inductive {self.type_name} (n m : Nat) where")
        for names, binder in zip(self.constructors, binders):
            rows += [flowed((f"| {own}{binder}" for own in names.values()), "")] * bool(names)
        blocks = ["\n".join(rows), "variable {n m : Nat}"]
        ports = flowed((self.vertex(rule.constraint, own) for own in rule.ports), "", "    ", f"{binders[2]} (")
        for part, binder in zip(rule.parts, [*binders[:2], f"{ports} : {port})"]):
            items = links_of(rule, part, partial(self.vertex, part), partial(self._literal, part))
            head = f"def {part.title}Part{binder} :"
            head += f" {links} :=" if len(head.split("\n")[-1] + links) < 95 else f"\n    {links} :="
            blocks.append(f"{head}\n{listed(items)}" if items else f"{head} []")
        if rule.source.has_clauses:
            ends = [f"({name} (φ j {k}))" for k in range(rule.source.width) for name in self.stand_ins]
            lines = [comment("What the port of a clause becomes, for a literal.")]
            for name, yes, no in zip(self.stand_ins, self.face(True, "l.1"), self.face(False, "l.1")):
                lines.append(f"def {name} (l : Literal (Fin n)) : {port} :=\n  if l.2 then {yes} else {no}")
            blocks.append("\n".join(lines))
        else:
            ends = [_argument(own) for end in "12" for own in self.face(True, f"(G j).{end}")]
        blocks.append(
            comment(f"The {rule.kind.keys[0]} of the image.")
            + f"\ndef image ({self.instance} : {self.instance_type}) :\n    {links} :=\n"
            + f"  union sharedPart {single}Part fun j =>\n"
            + flowed(ends, "", "      ", f"    {constraint}Part j ")
        )
        return [*blocks, *self._weights_and_threshold()]

    def _weights_and_threshold(self) -> list[str]:
        rule, blocks = self.rule, []
        if rule.kind.weighs == "vertices":
            shared, *others = (listed(weights_of(part, partial(self.vertex, part)), "    ") for part in rule.parts)
            copies = "".join(
                f"\n    (fun {index} => {own.lstrip()})" for index, own in zip(("i : Fin n", "j : Fin m"), others)
            )
            blocks.append(f"def weights : List ({self.vertex_type} × Rat) :=\n  union {shared.lstrip()}{copies}")
        if rule.is_weighted:
            *shares, scale = (rule.sign * own for own in self.threshold)
            terms = [*zip(shares, ["", "n", "m"]), (scale * rule.source.sign * rule.source.is_weighted, "k")]
            blocks.append(f"def threshold (n m : Nat){self.bound} : Rat := {affine(*terms)}")
        return blocks

    @property
    def bound(self) -> str:
        return " (k : Rat)" * self.rule.source.is_weighted

    def solves(self, items: str | None = None) -> str:
        """The instance."""
        form, source = self.source, self.rule.source
        said = [f"{form.condition} {items or self.items} {form.solution}"] if form.condition else []
        if form.size:
            counted = "" if source.kind.weighs == "vertices" else f"{self.items} "
            said.append(f"{form.size} {counted}{form.solution} {'≥' if source.sign < 0 else '≤'} k")
        return " ∧ ".join(said)

    def reaches(self, threshold: str | None = None) -> str:
        """The image."""
        form, rule, image = self.target, self.rule, f"(image {self.instance})"
        said = [f"{form.condition} {image} {form.solution}"] if form.condition else []
        said = [f"({said[0]} v)"] if rule.kind.is_covering else said
        if form.value:
            threshold = threshold or "threshold n m" + " k" * rule.source.is_weighted
            weighed = "weights" if rule.kind.weighs == "vertices" else image
            said.append(f"{form.value} {weighed} {form.solution} {'≥' if rule.sign < 0 else '≤'} {threshold}")
        return " ∧ ".join(said)

    @property
    def source_solution(self) -> str:
        return f"{self.source.solution} : Fin n → {value_type(self.rule.source.settings)}"

    @property
    def target_solution(self) -> str:
        return f"{self.target.solution} : {self.vertex_type} → {value_type(self.rule.settings)}"

    def claims(self, names: Sequence[str]) -> list[str]:
        rule, constraint = self.rule, self.rule.source.nouns[1]
        given = f"∀ (n m : Nat) ({self.instance} : {self.instance_type})"
        reaching = " that reaches the threshold" * rule.is_weighted
        blocks = {
            "answer": (
                (
                    f"The instance has a solution{' that reaches `k`' * rule.source.is_weighted} exactly if its "
                    f"image has one{reaching}."
                ),
                f"{given}{self.bound},\n    (∃ {self.source_solution}, {self.solves()}) ↔\n"
                f"      ∃ {self.target_solution},\n        {self.reaches()}",
            )
        }
        if rule.factor:
            count = "k" if rule.factor == 1 else f"({rule.factor} * k)"
            blocks["parsimonious"] = (
                f"For each solution of the instance, the image has {rule.factor}{reaching}.",
                f"{given} (k : Nat),\n    (Exactly k fun {self.source_solution} => {self.solves()}) →\n"
                f"      Exactly {count} fun {self.target_solution} =>\n        {self.reaches()}",
            )
        if rule.gap:
            missed = f"threshold n m {'-' if rule.sign < 0 else '+'} loss"
            blocks["gap"] = (
                f"The image misses the threshold by {rule.gap} for each {constraint} that must be dropped.",
                f"{given} (loss : Rat),\n    (∃ {self.target_solution},\n        {self.reaches(missed)}) →\n"
                f"      ∃ kept, kept.Sublist {self.items} ∧\n        (∃ {self.source_solution}, "
                f"{self.solves('kept')}) ∧"
                f" {number(rule.gap)} * (m - kept.length : Rat) ≤ loss",
            )
        return [f"{comment(blocks[own][0])}\ndef {CLAIMS[own]} : Prop :=\n  {blocks[own][1]}" for own in names]


_GRAPH = "Fin m → Fin n × Fin n"


def _argument(term: str) -> str:
    return f"({term})" if " " in term else term
