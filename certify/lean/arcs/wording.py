"""What the statements and proofs about both kinds of gadget share: vertices, parameters and prices in Lean."""

from collections.abc import Iterable, Mapping, Sequence

from certify.lean.expressions import Notation, tidied
from certify.lean.sources import declarations, with_definitions
from certify.lean.text import Names, flowed, number
from reductions.expressions.affine import Affine, Ranges
from reductions.expressions.terms import Term, Value, names_in, total
from reductions.values import Vertex

_DEFINITIONS = ("Subgraphs", "ArcGadgets")
_OF_STATEMENTS = ("Vertex", "Claim", "gadget", "terminals", "covers", "imbalance", "cost", "weight", "weights")
_OF_STATEMENTS_ON_PBS = ("doubleArcs", "forbiddenPairs", "portArcs", "relation", "leastWeight")


class Wording:
    """A statement has the user's names. Its proof calls the parameters p0, p1, ... and their bounds low0, high0, ..."""

    def __init__(self, vertices: Iterable[Vertex], ranges: Ranges) -> None:
        constructors = Names()
        self.vertices = {v: constructors.fresh(str(v)) for v in dict.fromkeys(vertices)}
        self.names = Names([*_OF_STATEMENTS, *_OF_STATEMENTS_ON_PBS, *declarations(*_DEFINITIONS)])
        self.ranges = ranges
        self.parameters = {name: self.names(name) for name in ranges.limits}
        self.in_proof = [f"p{i}" for i, _ in enumerate(ranges.limits)]

    def vertex(self, vertex: Vertex) -> str:
        return f".{self.vertices[vertex]}"

    def statement(self, parts: Sequence[str], *, holds: bool) -> str:
        """The parts define `Claim`."""
        vertices = flowed((f"| {own}" for own in self.vertices.values()), "")
        declared = f"inductive Vertex\n{vertices}\n  deriving DecidableEq"
        ending = "def Statement : Prop := " + ("Claim" if holds else "¬ Claim")
        return with_definitions("\n\n".join([declared, *parts, ending]), *_DEFINITIONS)

    @property
    def gadget(self) -> str:
        """For the values of the parameters that are bound."""
        return f"({applied('gadget', self.parameters.values())})" if self.parameters else "gadget"

    @property
    def for_all_parameters(self) -> str:
        """A line for each."""
        lines = []
        for name, (low, high) in zip(self.parameters.values(), self.ranges.limits.values()):
            lines.append(f"  ∀ {name} : Int, {low} ≤ {name} →" + ("" if high is None else f" {name} ≤ {high} →") + "\n")
        return "".join(lines)

    def cost(self, form: Affine, *, is_argument: bool = False) -> str:
        notation, term = Notation(self.parameters), term_of(form)
        return notation.tidy_number(tidied(term), "Int") if is_argument else notation.number(term, "Int")

    def price(self, term: Value, ports: Mapping[str, str] | None = None) -> str:
        """A `Price` whose value unfolds to the term as `Notation` writes it."""
        return self._price(tidied(term), Notation(ports or {}))

    def _price(self, term: Value, notation: Notation) -> str:
        def is_fixed(part: Value) -> bool:
            return not names_in(part) & self.parameters.keys()

        if isinstance(term, int) or is_fixed(term):
            return f"(.number {notation.tidy_number(term, 'Int')})"
        if term.arguments is None:
            return f"(.parameter {list(self.parameters).index(term.head)})"
        if term.head == "*":
            parts = [
                notation.tidy_number(a, "Int") if is_fixed(a) else self._price(a, notation) for a in term.arguments
            ]
            return f"(.{'mulLeft' if is_fixed(term.arguments[0]) else 'mulRight'} {' '.join(parts)})"
        constructor = {"+": "add", "-": "sub", "neg": "neg"}[term.head]
        return f"(.{constructor} {' '.join(self._price(part, notation) for part in term.arguments)})"

    def preamble(self, module: str, opened: str) -> str:
        """The head of a proof, down to the box of the parameters."""
        limits = self.ranges.limits.values()
        box = ", ".join(f"({low}, {'none' if high is None else f'some {number(high)}'})" for low, high in limits)
        return (
            f"import Statement\nimport Certify.Arcs.{module}\n\n"
            f"open Certify.ArcGadgets (Box Price System Tree Within {opened})\n"
            "open Certify.ArcGadgets.System\n"
            "set_option maxRecDepth 100000\nset_option maxHeartbeats 0\n\n"
            f"def box : Box := [{box}]"
        )

    @property
    def introduction(self) -> str:
        """Tactics that take the parameters of `Claim`, and show `within : Within box [p0, ...]`."""
        names, bounds = [], []
        for i, (_, high) in enumerate(self.ranges.limits.values()):
            names += [f"p{i}", f"low{i}", *[f"high{i}"] * (high is not None)]
            bounds += [f"low{i}", "trivial" if high is None else f"high{i}"]
        taking = f"  intro {' '.join(names)}\n" if names else ""
        within = f"⟨{', '.join(bounds)}, trivial⟩" if names else "trivial"
        return f"  unfold Statement Claim\n{taking}  have within : Within box [{', '.join(self.in_proof)}] := {within}"

    def instance(self, values: Mapping[str, int], *more: str) -> str:
        """Tactics that assume `Claim`, and leave it as `claim`, for these values and further arguments."""
        arguments = []
        for name, (_, high) in self.ranges.limits.items():
            arguments += [
                number(values.get(name, self.ranges.lowest[name])),
                *["(by decide)"] * (1 + (high is not None)),
            ]
        return f"  intro assumed\n  unfold Claim at assumed\n  have claim := {applied('assumed', [*arguments, *more])}"


def term_of(form: Affine) -> Value:
    """With the constant last."""
    terms: list[Value] = [Term(name) if c == 1 else Term(name) * c for name, c in form.items() if name and c]
    return total([*terms, *[form.get("", 0)] * bool(form.get(""))])


def applied(function: str, arguments: Iterable[str]) -> str:
    return " ".join([function, *arguments])


def binders(names: Iterable[str]) -> str:
    return f" ({text} : Int)" if (text := " ".join(names)) else ""
