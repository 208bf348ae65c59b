"""The parts of a rule as lists in Lean, under any naming of their vertices."""

from collections.abc import Callable
from fractions import Fraction

from certify.lean.text import number
from certify.statements.pieces import amount
from certify.statements.rule import Part, Rule
from reductions.problems.problem import SignedName, links_in

Naming = Callable[[str], str]


def links_of(rule: Rule, part: Part, vertex: Naming, literal: Callable[[SignedName], str]) -> list[str]:
    written = []
    for scope, weight in links_in(part.data):
        if "edges" in rule.kind.keys:
            fields = [vertex(name) for name, _ in scope]
        elif "clauses" in rule.kind.keys:
            fields = [f"[{', '.join(map(literal, scope))}]"]
        else:
            fields = [f"[{', '.join(vertex(name) for name, _ in scope)}]"]
        fields += [str(amount(weight))] * (rule.kind.weighs == "links")
        written.append(f"({', '.join(fields)})" if fields[1:] else fields[0])
    return written


def weights_of(part: Part, vertex: Naming) -> list[str]:
    weights = {str(name): weight for name, weight in part.data.get("weights", {}).items()}
    return [f"({vertex(name)}, {amount(weights.get(name, 1))})" for name in part.own]


def link_type(rule: Rule, vertex: str) -> str:
    argument = f"({vertex})" if " " in vertex else vertex
    keys = {"edges": f"{vertex} × {vertex}", "clauses": f"List (Literal {argument})", "terms": f"List {argument}"}
    return f"List ({keys[rule.kind.keys[0]]}{' × Rat' * (rule.kind.weighs == 'links')})"


def value_type(settings: dict[str, int]) -> str:
    return f"Fin {settings['colors']}" if settings else "Bool"


def value_text(value: int, settings: dict[str, int]) -> str:
    return str(value) if settings else ("false", "true")[value]


def affine(*terms: tuple[Fraction, str]) -> str:
    """A sum of multiples of names, of which the empty one is 1."""
    text = ""
    for factor, name in ((factor, name) for factor, name in terms if factor):
        size = abs(factor)
        term = name if name and size == 1 else f"{number(size)} * {name}" if name else str(size)
        text += f" {'+-'[factor < 0]} {term}" if text else "-" * (factor < 0) + term
    return text or "0"
