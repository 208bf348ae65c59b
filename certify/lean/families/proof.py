"""The data with which the library proves a statement about a family."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from certify.lean.families.cases import CaseSearch
from certify.lean.families.formulas import Expr
from certify.lean.families.goals import Added, Goals
from certify.lean.families.problems import Language
from certify.lean.families.rows import Numbered, Values
from certify.lean.families.statement import Statement
from certify.lean.text import listed

_CHUNK = 200  # items in one literal; Lean is slow on long ones


def bracketed(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def values_of(language: Language, values: Values) -> str:
    return bracketed(map(language.literal, values))


def groups_of(language: Language, added: Added) -> str:
    return bracketed(values_of(language, own) for own in added)


def long_list(name: str, kind: str, items: Sequence[str]) -> str:
    chunks = [items[i : i + _CHUNK] for i in range(0, len(items), _CHUNK)]
    parts = [f"def {name}_{i} : List ({kind}) :=\n{listed(own)}" for i, own in enumerate(chunks)]
    whole = f"def {name} : List ({kind}) := List.flatten {bracketed(f'{name}_{i}' for i in range(len(chunks)))}"
    return "\n\n".join([*parts, whole])


class Proof:
    """Its definitions stand in the library's namespace, so those of the statement begin with `_root_`."""

    def __init__(self, statement: Statement, goals: Goals) -> None:
        self.statement, self.goals, self.language = statement, goals, statement.language
        self.kinds = ["()"] if statement.is_single else [f".{own}" for own in statement.counters]
        self.step_type = "Unit" if statement.is_single else "_root_.Step"
        self._search = CaseSearch(goals.variables)
        self._named: dict[str, str] = {}

    def text(self, blocks: Iterable[str], conclusion: str) -> str:
        modules = ["Digraphs" if self.language.is_pbs else "Problems", "Refutation"]
        head = "\n".join(["import Statement", *(f"import Certify.Families.{own}" for own in modules)])
        options = "set_option maxRecDepth 100000\nset_option maxHeartbeats 0"
        body = [head, options, "noncomputable section\nnamespace Certify.Families.Exported", *self._family(), *blocks]
        ending = f"open Certify.Families.Exported in\ntheorem certified : Statement := {conclusion}"
        return "\n\n".join([*body, "end Certify.Families.Exported", ending])

    def _instance(self, lists: Mapping[str, str], size: str, ports: str, groups: str, *, is_read: bool = False) -> str:
        """A `Digraph`, or a `Gadget` or its `Reading`."""
        language = self.language
        own = [lists[key] for key in language.problem.lists]
        if language.is_pbs:
            digraph = f"(Digraph.mk {' '.join(own)} {size} {ports} {groups})"
            return f"{digraph}.reading rfl" if is_read else digraph
        colors = f" (k := {len(language.values)})" * language.has_colors
        fixed = f"(some {lists['fixed']})" if language.has_fixed else "none"
        made = "reading" if is_read else "gadget"
        return f"(Local.{language.problem.library}{colors} {' '.join(own)}).{made} {size} {fixed} {ports} {groups}"

    def _view(self, ports: Sequence[str], *, is_read: bool = False) -> str:
        names = (bracketed(f"G.{name}" for name in own) for own in (ports, self.statement.groups))
        return self._instance({key: f"G.{key}" for key in self.language.lists}, "G.size", *names, is_read=is_read)

    def _piece(self, name: str, piece: Numbered) -> Iterator[str]:
        language = self.language
        items = language.items(piece.piece, lambda own: str(piece.number[own]), str)
        lists = {key: bracketed(own) for key, own in items.items()}
        data = self._instance(lists, str(len(piece.new)), str(piece.ends), str(piece.groups))
        yield f"def {name}Data := {data}"
        rows = [
            f"(⟨{values_of(language, row.old)}, {values_of(language, row.ports)}, "
            f"{groups_of(language, row.groups)}, {list(row.flows)}⟩, {cost})"
            for row, cost in piece.rows.items()
        ]
        yield long_list(f"{name}Rows", f"Prod (Row {language.type}) Rat", rows)
        parts = f"{name}Data{'.gadget' * language.is_pbs}, {piece.p}, {piece.q}, {piece.order[::-1]}, {name}Rows"
        yield f"def {name}Piece : Piece {language.type} := ⟨{parts}⟩"

    def _family(self) -> Iterator[str]:
        goals, family = self.goals, self.language.family
        yield from self._piece("first", goals.first)
        for i, step in enumerate(goals.steps):
            yield from self._piece(f"step{i}", step)
        yield from self._piece("last", goals.last)
        steps = " ".join(f"| {own} => step{i}Piece" for i, own in enumerate(self.kinds))
        yield (
            f"def family : Family {self.language.type} {self.step_type} :=\n"
            f"  ⟨firstPiece, fun {steps}, lastPiece, {bracketed(self.kinds)}, fun s => by cases s <;> decide⟩"
        )
        yield "theorem valid : family.Valid := by decide +kernel"
        said = [f"least := {family.least}", f"maximize := {str(family.objective == 'max').lower()}"]
        said += [f"{key} := some {own.text}" for key, own in goals.claim.items()]
        yield "\n  ".join(["def claim : Claim where", *said])
        yield from self._presentation()

    def _presentation(self) -> Iterator[str]:
        statement, is_pbs = self.statement, self.language.is_pbs

        def glued(before: str, piece: str) -> str:
            return f"Digraph.gadget_glue {before} {piece}Data" if is_pbs else "rfl"

        yield f"def view (G : _root_.Gadget) := {self._view(statement.ports)}"
        steps = " ".join(f"| {own}, G => {glued('(view G)', f'step{i}')}" for i, own in enumerate(self.kinds))
        fields = [
            "first := _root_.first",
            f"step {'_ ' * statement.is_single}:= _root_.step",
            f"last := {'_root_.last' if statement.has_last else 'id'}",
            f"view G := (view G){'.gadget' * is_pbs}",
            f"read G := {self._view(statement.kept, is_read=True)}",
            f"view_first := {glued('{}', 'first')}",
            f"view_step := fun {steps}",
            f"read_last G := {glued('(view G)', 'last')}",
            "ranked _ := rfl",
        ]
        yield "\n  ".join(["def presentation : Presentation family claim _root_.Gadget where", *fields])

    @property
    def equivalence(self) -> str:
        """Of the statement's claim and the library's."""
        return "(presentation.says_repeat_iff rfl)" if self.statement.is_single else "presentation.says_iff"

    def _cases(self, name: str, goals: Iterable[Expr], given: Expr) -> Iterator[str]:
        """Equal certificates are written once."""
        names = []
        for goal in goals:
            if (cases := self._search.cases_for(goal, given)) not in self._named:
                self._named[cases] = f"cases{len(self._named)}"
                yield f"def {self._named[cases]} : Cases := {cases}"
            names.append(self._named[cases])
        yield long_list(name, "Cases", names)

    def invariant(self) -> Iterator[str]:
        goals = self.goals
        yield from self._cases("baseCases", goals.of_base(), 0)
        yield from self._cases("stepCases", goals.of_steps(), goals.known.expr)
        fields = [f"cell := ({goals.possible.text}.expr, {goals.cost.text}.expr)", f"known := {goals.known.text}.expr"]
        fields += [f"vars := {bracketed(goals.variables)}", "base := baseCases", "steps := stepCases"]
        yield "\n  ".join(["def invariant : Invariant where", *fields])
        yield "theorem keeps : family.keeps invariant := by decide +kernel"

    def of_claim(self) -> str:
        goals = self.goals
        about = (goal for added in goals.fillings(goals.last) for _, goal in goals.of_claim(added))
        blocks = [*self.invariant(), *self._cases("claimCases", about, goals.claimed())]
        blocks.append("theorem implies : family.implies invariant claim claimCases := by decide +kernel")
        return self.text(blocks, f"{self.equivalence}.mpr (valid.obeys keeps implies)")
