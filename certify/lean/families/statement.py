"""The statement about a family: its members as real instances, and the claim about each. It reads only the file."""

from collections.abc import Iterable, Iterator

from certify.lean.expressions import Notation, wrapped
from certify.lean.families.problems import Language, new_vertices
from certify.lean.sources import declarations, with_definitions
from certify.lean.text import WIDTH, Names, comment, flowed
from certify.statements.family_claim import size_of
from certify.statements.gluing import Piece
from reductions.errors import listing
from reductions.expressions.terms import Value, names_in

_OWN = (
    "Vertex Gadget Step Claim HasState G first step last member steps size value other pair possible "
    "relation claimedValue"
)
_OWN += " edges clauses terms weights fixed arcs doubleArcs forbiddenPairs"
_MOST_PLAIN = 40  # new vertices in a piece, each of which nests the definition deeper


class Statement:
    def __init__(self, language: Language) -> None:
        self.language, self.family, self.solution = language, language.family, language.problem.solution
        self._definitions = "Subgraphs" if language.is_pbs else "Problems"
        self.name = Names([*_OWN.split(), self.solution, *declarations(self._definitions)])
        family = self.family
        self.ports, self.groups = (list(map(self.name, own)) for own in (family.ports, family.groups))
        self.counters, self.kept = (list(map(self.name, own)) for own in (family.counters, family.last.ports))
        self.is_single, self._last = len(family.steps) == 1, self._glued(family.last, "  ")
        self.has_last = self._last != "  G"

    def text(self, *, is_refuted: bool) -> str:
        blocks = [*self._gadget(), *self._members(), *self._solutions(), *self._claim(is_refuted=is_refuted)]
        text = with_definitions("\n\n".join(blocks), self._definitions)
        most = max(len(new_vertices(piece)) for piece in self.language.pieces)
        return f"set_option maxRecDepth {50 * most}\n\n" * (most > _MOST_PLAIN) + text

    def _gadget(self) -> Iterator[str]:
        language = self.language
        things = "variables" if language.lists.keys() & {"clauses", "terms"} else "vertices"
        yield f"/-- The {things} of a gadget are the numbers below its `size`. -/\nabbrev Vertex := Nat"
        fields = ["  size : Nat", *(f"  {key} : List ({item})" for key, item in language.lists.items())]
        if self.ports:
            fields.append(wrapped(f"({' '.join(self.ports)} : Vertex)") + "  -- the ports")
        if self.groups:
            kind, remark = ("Nat", ", as numbers of arcs") if language.is_pbs else ("Vertex", "")
            fields.append(wrapped(f"({' '.join(self.groups)} : List {kind})") + f"  -- the groups{remark}")
        yield "\n".join(["structure Gadget where", *fields])

    def _glued(self, piece: Piece, indent: str) -> str:
        """The gadget after the piece. That before it is G."""
        is_first, new = piece is self.family.first, new_vertices(piece)

        def counted(base: str, i: int) -> str:
            return str(i) if is_first else f"{base} + {i}" if i else base

        def vertex(name: str) -> str:
            return "G." * (name in piece.glued) + self.name(name)

        def arc(i: int) -> str:
            return counted("G.arcs.length", i)

        lists = self.language.items(piece, vertex, arc)
        for group in self.family.groups:
            added = [piece.adds[group]] if group in piece.adds else []
            lists[self.name(group)] = [arc(own) if self.language.is_pbs else vertex(own) for own in added]
        fields = [f"size := {counted('G.size', len(new))}"] if new or is_first else []
        for key, items in lists.items():
            # An arc keeps its number, so new ones go to the end.
            before, after = ("", "") if is_first else (f"G.{key} ++ ", "") if key == "arcs" else ("", f" ++ G.{key}")
            if items or is_first:
                fields.append(_in_brackets(f"{key} := {before}", items, after, indent + "  "))
        moved = {self.name(port): vertex(own) for port, own in piece.ports.items() if is_first or own != port}
        keeps_some = len(fields) + len(moved) < 1 + len(lists) + len(self.ports)
        if moved:
            fields.append(flowed((f"{port} := {own}" for port, own in moved.items()), ",", indent + "  ").lstrip())
        if not fields:
            return indent + "G"
        lets = [f"let {self.name(own)} := {counted('G.size', i)}" for i, own in enumerate(new)]
        record = f"{indent}{{ " + f"\n{indent}  ".join(["G with"] * keeps_some + fields) + " }"
        return "\n".join([*[flowed(lets, ";", indent)] * bool(new), record])

    def _members(self) -> Iterator[str]:
        family = self.family
        yield "def first : Gadget :=\n" + self._glued(family.first, "  ")
        if self.is_single:
            yield "def step (G : Gadget) : Gadget :=\n" + self._glued(family.steps[0], "  ")
            count, grown = self.counters[0], f"Nat.repeat step {self.counters[0]} first"
            words, given = f"after {family.counters[0]} steps", f"({count} : Nat)"
        else:
            kinds = " ".join(f"| {own}" for own in self.counters)
            yield f"/-- A kind of step has the name of its counter. -/\ninductive Step {kinds} deriving DecidableEq"
            cases = (f"  | .{name}, G =>\n{self._glued(own, '    ')}" for name, own in zip(self.counters, family.steps))
            yield "\n".join(["def step : Step → Gadget → Gadget", *cases])
            words, given, grown = "after these steps, the latest first", "(steps : List Step)", "steps.foldr step first"
        if self.has_last:
            yield "def last (G : Gadget) : Gadget :=\n" + self._last
            words, grown = f"{words}, and the last piece", f"last ({grown})"
        yield f"{comment(f'The gadget {words}.')}\ndef member {given} : Gadget := {grown}"

    def _demands(self, solution: str) -> list[str]:
        demand = self.language.problem.demand
        fixed = f"(∀ pair ∈ G.fixed, {solution} pair.1 = pair.2)"
        return [f"{demand} {solution}"] * bool(demand) + [fixed] * self.language.has_fixed

    def _state(self) -> list[str]:
        kinds = ((self.kept, self.language.type.strip("()")), (self.groups, f"List {self.language.type}"))
        return [f"({' '.join(names)} : {kind})" for names, kind in kinds if names]

    def _solutions(self) -> Iterator[str]:
        language, f = self.language, self.solution
        assignment = f"({f} : {'Nat' if language.is_pbs else 'Vertex'} → {language.type.strip('()')})"
        parts = [*self._demands(f), *(f"{f} G.{own} = {own}" for own in self.kept)]
        parts += [f"G.{own}.map {f} = {own}" for own in self.groups]
        head = wrapped(" ".join(["def HasState (G : Gadget)", *self._state(), assignment, ": Prop :="]), "")
        shown = [*["the ports that remain" if self.kept != self.ports else "the ports"] * bool(self.kept)]
        shown += ["the members of each group"] * bool(self.groups)
        words = f"A solution{f' that gives these values to {listing(shown)}' if shown else ''}."
        yield f"{comment(words)}\n{head}\n{flowed(parts or ['True'], ' ∧')}"
        if language.problem.value and (self.family.claim.best is not None or self.family.claim.value is not None):
            yield f"def value (G : Gadget) {assignment} : Rat :=\n  {language.problem.value.format(f)}"

    def _sum(self, group: str) -> str:
        return self.name(f"sum_{group}", "sum")

    def _variables(self) -> dict[str, tuple[str, str]]:
        """For each variable of the formulas, its name there, and what it is in the claim."""
        family, number = self.family, "val" if self.language.has_colors else "toNat"
        found = {
            own: (name, name if self.is_single else f"(steps.count .{name})")
            for own, name in zip(family.counters, self.counters)
        }
        found |= {own: (name, f"{name}.{number}") for own, name in zip(family.last.ports, self.kept)}
        for own, name in zip(family.groups, self.groups):
            found[own] = self._sum(own), self._sum(own)
            found[size_of(own)] = self.name(f"len_{own}", "size"), f"{name}.length"
        return found

    def _formula(self, name: str, key: str, term: Value) -> tuple[str, str]:
        """Its definition, and its use."""
        used = {own: both for own, both in self._variables().items() if own in names_in(term)}
        notation = Notation({own: both[0] for own, both in used.items()})
        sort = notation.sort_of(term) if key == "value" else "Prop"
        body = notation.number(term, notation.sort_of(term)) if key == "value" else notation.condition(term)
        given = f" ({' '.join(notation.names.values())} : Int)" * bool(used)
        said = comment(f"The file says: {key} = {self.family.said[key]}")
        use = " ".join([name, *(both[1] for both in used.values())])
        return f"{said}\n{wrapped(f'def {name}{given} : {sort} :=', '')}\n{wrapped(body)}", use

    def _parts(self) -> Iterator[tuple[str, str, list[str]]]:
        """Of each part of the claim: the definition of its formula, what it says in words, and its lines."""
        claim, f = self.family.claim, self.solution
        has = " ".join(["HasState G", *self.kept, *self.groups, f])
        no_better = "≤" if self.family.objective == "max" else "≥"
        if claim.possible is not None:
            key = "possible" if "possible" in self.family.said else "relation"
            definition, use = self._formula(key, key, claim.possible)
            yield definition, f"it has a solution exactly if `{key}` holds", [f"(∃ {f}, {has}) ↔ {use}"]
        if claim.best is not None:
            definition, use = self._formula("relation", "relation", claim.best)
            rival = " → ".join([*self._demands("other"), f"value G other {no_better} value G {f}"])
            lines = [f"(∃ {f}, {has} ∧", f"  ∀ other, {rival})", f"↔ {use}"]
            yield definition, "some best solution of the member has it exactly if `relation` holds", lines
        if claim.value is not None:
            definition, use = self._formula("claimedValue", "value", claim.value)
            lines = [f"(∃ {f}, {has}) →", f"(∃ {f}, {has} ∧ value G {f} = {use}) ∧"]
            lines.append(f"∀ {f}, {has} → value G {f} {no_better} {use}")
            best = "greatest" if self.family.objective == "max" else "least"
            yield definition, f"if it has solutions, the {best} of their values is `claimedValue`", lines

    def _claim(self, *, is_refuted: bool) -> Iterator[str]:
        parts, least = list(self._parts()), self.family.least
        yield from (definition for definition, _, _ in parts)
        index, kind = (self.counters[0], "Nat") if self.is_single else ("steps", "List Step")
        counts = self.counters if self.is_single else [f"steps.count .{own}" for own in self.counters]
        head = [f"∀ {index} : {kind},", *(f"{least} ≤ {own} →" for own in counts if least), f"let G := member {index};"]
        state = [f"∀ {' '.join(self._state())},"] * bool(self._state())
        state += [f"{own}.length = G.{own}.length →" for own in self.groups]
        lines = [wrapped(" ".join(head[:-1])), f"  {head[-1]}", *[wrapped(" ".join(state))] * bool(state)]
        number = "Fin.val" if self.language.has_colors else "Bool.toNat"
        lines += [f"  let {self._sum(own)} : Nat := ({self.name(own)}.map {number}).sum;" for own in self.family.groups]
        for i, (_, _, own) in enumerate(parts):
            text = "\n".join(wrapped(line, " " * (5 + len(line) - len(line.lstrip()))) for line in own)
            lines.append(f"    ({text.lstrip()})" + " ∧" * (i < len(parts) - 1))
        words = f"For each member and each state: {'; '.join(own for _, own, _ in parts)}."
        yield "\n".join([comment(words), f"def {'Claim' if is_refuted else 'Statement'} : Prop :=", *lines])
        yield from ["def Statement : Prop := ¬ Claim"] * is_refuted


def _in_brackets(before: str, items: Iterable[str], after: str, indent: str) -> str:
    text = flowed(items, ",", indent + "  ", f"{indent}{before}[") + "]"
    is_long = len(text.rpartition("\n")[2]) + len(after) + 2 > WIDTH
    return (text + f"\n{indent} " * (is_long and bool(after)) + after).lstrip()
