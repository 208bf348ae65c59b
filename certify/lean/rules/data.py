"""A rule as the library's data, and the lemmas that lead there from its statement."""

from functools import partial

from certify.lean.rules.parts import links_of, value_type, weights_of
from certify.lean.rules.statement import RuleText
from certify.lean.rules.work import search_orders
from certify.lean.text import listed, number
from certify.statements.rule import Part

IMPORTS = "".join(f"import Certify.Rules.{own}\n" for own in ("Examples", "Parsimony", "Sources"))
_SUMS = "(by simp only [Shares.total, shares{}]; grind)"


class RuleData:
    def __init__(self, text: RuleText, *, is_native: bool) -> None:
        self.text, self.rule = text, text.rule
        self.orders = search_orders(self.rule)
        self.instance, self.is_native = text.instance, is_native
        self.uses = "(literalsOf φ)" if self.rule.source.has_clauses else "(endsOf G)"
        self.given = f"({self.instance} : {text.instance_type})"
        self.item = "(fun j => (List.finRange _).map (φ j))" if self.rule.source.has_clauses else "G"
        self.sums = _SUMS.format(", threshold" * self.rule.is_weighted)

    @property
    def decided(self) -> str:
        return "by decide +native" if self.is_native else "by decide +kernel"

    def name(self, kind: int, name: str) -> str:
        if name in self.orders[kind]:
            return f".own {self.orders[kind].index(name)}"
        return (
            f".shared {self.orders[0].index(name)}"
            if name in self.orders[0]
            else f".port {self.rule.ports.index(name)}"
        )

    def _signed(self, kind: int, literal: tuple[str, bool]) -> str:
        return f"({self.name(kind, literal[0])}, {str(literal[1]).lower()})"

    def _part(self, kind: int, part: Part) -> str:
        lists = [links_of(self.rule, part, partial(self.name, kind), partial(self._signed, kind))]
        if self.rule.kind.weighs == "vertices":
            lists.append(weights_of(part, partial(self.name, kind)))
        head = f"def part{kind} : Part ({value_type(self.rule.settings)}) where\n  size := {len(part.own)}"
        return f"{head}\n  toNetwork := {self.text.target.network}\n" + "\n".join(listed(own, "    ") for own in lists)

    def declarations(self) -> list[str]:
        return [*self._data(), *self._bridges()]

    def _data(self) -> list[str]:
        rule, text, source = self.rule, self.text, self.rule.source
        owners, vertices, places = (".shared", ".var i", ".constraint j"), [], []
        for part, order, owner in zip(rule.parts, self.orders, owners):
            own = [text.vertex(part, name) for name in order]
            vertices.append(f"    | {owner} =>\n{listed(own, '      ')}")
            places += [f"    | {vertex} => ({owner}, {k})" for k, vertex in enumerate(own)]
        yes, no = (listed(self._signed(1, own) for own in rule.faces.get(sign, ())).strip() for sign in (True, False))
        signs = f"{source.width} {'[false, true]' if source.has_clauses else '[true]'}"
        if source.is_weighted:
            problem = text.source.source or f"Source.most {signs} {text.source.test}"
        else:
            problem = f"Source.plain {signs} {text.source.test}"
        return [
            "variable {n m : Nat}",
            *(self._part(kind, part) for kind, part in enumerate(rule.parts)),
            (
                f"def rule : Rule ({value_type(rule.settings)}) :=\n  ⟨part0, part1, part2, fun sign => bif sign "
                f"then {yes} else {no}⟩"
            ),
            f"def source : Source ({value_type(source.settings)}) := {problem}",
            f"def shares : Shares := ⟨{', '.join(map(str, text.threshold))}⟩",
            "\n".join([f"def layout : Layout ({text.vertex_type}) n m where\n  own", *vertices, "  place", *places])
            + "\n  place_own o := by cases o <;> rfl\n  own_place v := by cases v <;> rfl",
            "theorem fits : rule.Fits (layout (n := n) (m := m)) := fun o => by cases o <;> rfl",
        ]

    def _bridges(self) -> list[str]:
        """From the textbook's definitions to networks."""
        rule, text, source, x = self.rule, self.text, self.rule.source, self.instance
        ports = [f"{name} l" for name in text.stand_ins] if source.has_clauses else text.face(True, "l.1")
        face = ", ".join(own if text.has_literals else f"({own}, true)" for own in ports)
        if source.has_clauses:
            faces = f"(fun l => [{face}]) (fun _ sign => by cases sign <;> rfl)"
        else:
            faces = f"(fun l => bif l.2 then [{face}] else []) (fun _ sign => by cases sign <;> rfl)"
        same, empty = "((map_union ..).trans rfl)", "(nil_eq_union.trans rfl)"
        links = f"{empty if rule.kind.weighs == 'links' else same} {same if rule.is_weighted else empty}"
        network = f"{text.target.network} (image {x}){' weights' * (rule.kind.weighs == 'vertices')}"
        image, within = f"rule.image layout {self.uses}", "DominatesWithin" if rule.kind.is_covering else "Within"
        reached = "0" if not rule.is_weighted else "-t" if rule.sign < 0 else "t"
        lemma = f"within_{text.target.lemma}" if rule.is_weighted else f"{text.target.lemma}.within"
        if source.is_weighted:
            described = f"source_{text.source.lemma} {x} _"
        else:
            described = f"Describes.source (S := source) {text.source.lemma} Source.isFree_plain {self.item} _"
        return [
            f"theorem image_eq {self.given} :\n    {network} = {image} :=\n  Rule.eq_image {faces}\n    {links}",
            f"theorem image_iff {self.given} {'(t : Rat) ' * rule.is_weighted}(b : Rat) (h : {reached} = b)\n"
            f"    ({text.target_solution}) :\n    {text.reaches('t')} ↔\n      ({image}).{within} b "
            f"{text.target.solution} := by\n"
            f"  rw [← h, ← image_eq]; exact {lemma}",
            f"theorem source_iff {self.given}{text.bound} ({text.source_solution}) :\n    {text.solves()} ↔"
            f" source.Within {self.uses} {self._source_bound} {text.source.solution} :=\n  {described}",
        ]

    @property
    def _source_bound(self) -> str:
        source = self.rule.source
        return "0" if not source.is_weighted else "(-k)" if source.sign < 0 else "k"

    def _image_iff(self, bound: str, loss: str = "") -> str:
        threshold = f"(threshold n m{' k' * self.rule.source.is_weighted}{loss}) " * self.rule.is_weighted
        return f"(image_iff {self.instance} {threshold}(shares.total n m {bound}) {self.sums})"

    def equivalences(self, claim: str) -> tuple[str, str]:
        """The two sides of a claim in the library's terms: that of the instance, and that of the image."""
        if claim == "gap":
            price = number(self.rule.gap or 0)
            dropping = f"(Describes.dropping (S := source) {self.text.source.lemma} {self.item} (price := {price})"
            image = self._image_iff("loss", f" {'-' if self.rule.sign < 0 else '+'} loss")
            return f"{dropping} (by decide +kernel) loss)", f"(exists_congr {image})"
        quantified = "exists_congr" if claim == "answer" else "Certify.Exactly.congr"
        instance = f"(source_iff {self.instance}{' k' * self.rule.source.is_weighted})"
        return f"({quantified} {instance})", f"({quantified} {self._image_iff(self._source_bound)})"

    def binders(self, claim: str) -> str:
        more = {"answer": " k" * self.rule.source.is_weighted, "parsimonious": " k", "gap": " loss"}
        return f"n m {self.instance}{more[claim]}"
