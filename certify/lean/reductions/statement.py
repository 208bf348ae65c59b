"""The text that a referee reads: the two problems, the construction, and the claim."""

from collections.abc import Iterator, Mapping, Sequence

from certify.lean.reductions import kernel
from certify.lean.reductions.construction import Construction
from certify.lean.reductions.phrases import Collection, Function, Phrase, Sort
from certify.lean.reductions.printing import Printer, binder_of, default_of, spelled
from certify.lean.reductions.sides import Clause, Side, Spelling, members_of
from certify.lean.sources import with_definitions
from certify.lean.text import comment
from reductions.definitions.problems import Problem
from reductions.definitions.signatures import sets_of

CLASSICAL = "noncomputable section\nattribute [local instance high] Classical.propDecidable"
OF_SOURCE = "(I : Source)", "I"
_GREEK = "αβγδ"


def whole(blocks: Sequence[str]) -> str:
    return f"{CLASSICAL}\n\n" + with_definitions("\n\n".join(blocks), "Reductions")


def _clauses(printer: Printer, clauses: Sequence[Clause], indent: str = "  ") -> str:
    level = 36 if len(clauses) > 1 else 0
    return " ∧\n".join(indent + printer.text(own.phrase, level) for own in clauses) or f"{indent}True"


def _structure(head: str, side: Side, spelling: Spelling, remark: str) -> str:
    problem, lines = side.problem, []
    for name, own in side.members.items():
        is_set = isinstance(own, Collection)
        line = f"  {spelling.members(name)} : {f'List {own.sort.text}' if is_set else own.type_text}"
        lines.append(line if is_set or str(problem.instance[name]) == "int" else f"{line}  -- {problem.instance[name]}")
    title = " ".join(own for own in (f"{problem.name}." if problem.name else "", problem.about, remark) if own)
    return "\n".join([*[comment(title)] * bool(title), f"structure {head} where", *lines])


def _problem(printer: Printer, side: Side, spelling: Spelling, word: str) -> tuple[list[str], list[str]]:
    """What an instance and a yes-instance are. Also return the sets whose order plays no part."""
    solution = side.unknowns(spelling, "")
    promise = side.instance_clauses()
    _clauses(printer, promise)
    abbreviations, printer.pending = printer.pending, []
    conditions = _clauses(printer, side.solution_clauses(solution), "    " if solution else "  ")
    some = f"\n  ∃ {' '.join(map(binder_of, solution.values()))}," if solution else ""
    is_yes = printer.declared(f"def Is{word}Yes {printer.context[0]} : Prop :={some}\n{conditions}")
    unordered = [name for name, own in side.sorts.items() if side.is_generic and ("LT", own) not in printer.needs]
    printer.pending, clauses = abbreviations, _clauses(printer, side.instance_clauses(unordered))
    return [*printer.declared(f"def Is{word}Instance {printer.context[0]} : Prop :=\n{clauses}"), *is_yes], unordered


def source_blocks(printer: Printer, side: Side, spelling: Spelling) -> list[str]:
    printer.context = OF_SOURCE
    remark = "A set is a list of integers, in increasing order." * bool(side.sorts)
    return [_structure("Source", side, spelling, remark), *_problem(printer, side, spelling, "Source")[0]]


def _any_instance(problem: Problem, spelling: Spelling) -> Side:
    sets = sets_of(problem.instance)
    letters = list(_GREEK) if len(sets) <= len(_GREEK) else [f"α{i + 1}" for i in range(len(sets))]
    sorts = {name: Sort(letter, kernel.INT) for name, letter in zip(sets, letters)}
    return Side(problem, members_of(problem.instance, sorts, spelling, "J", lambda _: kernel.INT), "target", True)


def fields(printer: Printer, head: str, members: Mapping[str, Collection | Function], spelling: Spelling) -> list[str]:
    lines = []
    for name, own in members.items():
        if isinstance(own, Function):
            text = " " + printer.definition(own, "    ")
        else:
            lists, rest = list[Phrase](), own.elements
            while rest and rest.operator == "append":
                lists, rest = [rest.parts[1], *lists], rest.parts[0]
            texts = [printer.text(part, 66 * bool(lists)) for part in (rest, *lists) if part]
            text = "\n    " + " ++\n    ".join(texts) if lists else f" {texts[0]}"
        lines.append(f"\n  {spelling.members(name)} :={text}")
    return printer.declared(f"{head} where{''.join(lines)}" if lines else f"{head} := {{}}")


def instances(printer: Printer, sort: Sort, kinds: Sequence[str]) -> Iterator[str]:
    """Of these classes, for a constructed set."""
    if "LT" in kinds:
        arms = []
        for own in sort.makers:
            scope = printer.bound({}, own.parameters, *own.position)
            places = ", ".join(printer.text(place, 0, scope) for place in own.position)
            arms.append(f"\n  | {' '.join([f'.{own.text}', *scope.values()])} => [{places}]")
        remark = comment("The order of the elements is the one in which `image` lists them.")
        yield from printer.declared(f"{remark}\ndef Position.{sort.name} : {sort.text} → List Int{''.join(arms)}")
        yield f"instance : LT {sort.text} := ⟨fun a b => Position.{sort.name} a < Position.{sort.name} b⟩"
    if "Inhabited" in kinds:
        yield f"instance : Inhabited {sort.text} := ⟨{spelled(default_of(sort), sort)}⟩"


class Text:
    """`blocks` end with the definition of `name`. `stated` has the classes that they give to constructed sets."""

    def __init__(self, own: Construction, name: str, defined: str | None = None) -> None:
        self.construction, self.printer = own, Printer(own.spelling.variables)
        self.stated: set[tuple[str, Sort]] = set()
        self.assumptions, self.claims = own.assumptions(), own.claims(defined)
        self.blocks = [*source_blocks(self.printer, own.source, own.spelling), *self._target()]
        self.printer.context = OF_SOURCE
        types = " ".join(["Target", *(sort.text for sort in own.target.sorts.values())])
        image = fields(self.printer, f"def image (I : Source) : {types}", own.target.members, own.spelling)
        claim = self._claim(name)
        self.blocks += [*self._types(), *image, *claim]

    def _target(self) -> list[str]:
        own, printer = self.construction, self.printer
        side = _any_instance(own.reduction.target, own.spelling)
        letters = " ".join(sort.text for sort in side.sorts.values())
        printer.context = f"(J : {f'Target {letters}'.strip()})", "J"
        definitions, self.unordered = _problem(printer, side, own.spelling, "Target")
        needs = [
            (kind, name)
            for name, sort in side.sorts.items()
            for kind in ("LT", "Inhabited")
            if (kind, sort) in printer.needs
        ]
        printer.needs |= {(kind, own.target.sorts[name]) for kind, name in needs}
        structure = _structure(f"Target ({letters} : Type)" if letters else "Target", side, own.spelling, "")
        classes = "".join(f" [{kind} {side.sorts[name].text}]" for kind, name in needs)
        return [structure, *[f"variable {{{letters} : Type}}{classes}"] * bool(letters), *definitions]

    def _types(self) -> Iterator[str]:
        for sort in (own for own in self.construction.target.sorts.values() if own.makers):
            lines = [f"inductive {sort.text}"]
            for maker in sort.makers:
                names = " ".join(self.printer.names(x.name, "local") for x in maker.parameters)
                lines.append(f"  | {maker.text}" + f" ({names} : Int)" * bool(names))
            yield "\n".join(lines)
            kinds = [kind for kind in ("LT", "Inhabited") if (kind, sort) in self.printer.needs]
            self.stated |= {(kind, sort) for kind in kinds}
            yield from instances(self.printer, sort, kinds)

    def _claim(self, name: str) -> list[str]:
        text = self.printer.text
        lines = [f"def {name} : Prop :=", "  ∀ I : Source, IsSourceInstance I →"]
        lines += [f"    {text(own.phrase, 26)} →" for own in self.assumptions]
        lines += ["    IsTargetInstance (image I) ∧", *(f"    {text(own.phrase, 36)} ∧" for own in self.claims)]
        return self.printer.declared("\n".join([*lines, "    (IsSourceYes I ↔ IsTargetYes (image I))"]))
