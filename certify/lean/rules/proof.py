"""A proved rule: the witnesses, and the finite conditions of the library's theorems."""

from collections.abc import Mapping, Sequence

from certify.lean.rules.data import RuleData
from certify.lean.rules.parts import value_text, value_type
from certify.lean.rules.statement import CLAIMS
from certify.lean.text import listed, number
from certify.verify.rule.argument import Argument, Representatives


def _values(data: RuleData, solution: Mapping[str, int], names: Sequence[str]) -> str:
    return f"[{', '.join(value_text(solution[name], data.rule.settings) for name in names)}]"


def _reading(data: RuleData, argument: Argument) -> str:
    rule, tables = data.rule, argument.tables
    read = list(tables.shared.rows[0].state) + [own for own in rule.interface if own in data.orders[1]]
    rows = (
        f"({_values(data, shared.state | row.state, read)}, "
        f"{value_text(argument.meaning(shared.state, row.state), rule.source.settings)})"
        for shared in tables.shared.rows
        for row in tables.variable.given(shared.state)
    )
    values, names = f"List ({value_type(rule.settings)})", listed(data.name(1, own) for own in read)
    head = f"def reading : {values} → {values} → {value_type(rule.source.settings)} := Rule.readingBy"
    return f"{head}\n{names}\n{listed(rows)}\n  {value_text(0, rule.source.settings)}"


def proved(data: RuleData, argument: Argument, chosen: Representatives, claims: Sequence[str]) -> list[str]:
    rule, source = data.rule, data.rule.source
    strict, relaxed, fits = (
        ("rule.strict", "rule.relaxed", "fits.guarded") if rule.kind.is_covering else ("rule", "rule", "fits")
    )
    values = listed((_values(data, row.solution, data.orders[1]) for row in chosen.variables), "    ")
    accepts = f"(accepts_{data.uses[1:-1]} ⟨rfl, rfl⟩)"
    blocks = [
        _reading(data, argument),
        "theorem positive : 0 < shares.scale := by decide +kernel",
        f"theorem complete : {strict}.Complete source shares {_values(data, chosen.shared.solution, data.orders[0])}"
        f" fun b =>\n{values}.getD b.toNat [] := {data.decided}",
        (
            f"theorem sound : {relaxed}.Sound source shares reading "
            f"{str(not source.is_weighted).lower()} := {data.decided}"
        ),
    ]
    forward = f"complete.answer (L := layout) positive {fits} {accepts} h"
    if not source.is_weighted:
        back = f"sound.answer {fits} {accepts} Source.isFree_plain"
    elif source.kind.weighs == "vertices":
        back = f"sound.optimum positive {fits} {accepts} (Source.mends_of_safe _ (by decide +kernel) {accepts})"
    else:
        back = f"sound.optimum positive {fits} {accepts} (Source.mends_of_allows _ fun _ => rfl)"
    if rule.kind.is_covering:
        forward = f"({forward}).imp fun _ => Rule.dominates_of_strict fits"
        back += " (h.imp fun _ => Rule.relaxed_of_dominates fits)"
    for claim in claims:
        instance, image = data.equivalences(claim)
        if claim == "answer":
            both = f"⟨fun h => {forward},\n    fun h => {back}{' h' * (not rule.kind.is_covering)}⟩"
            term = f"{instance}.trans <| .symm <| {image}.trans <| .symm\n    {both}"
        elif claim == "parsimonious":
            blocks.append(f"theorem unique : rule.Parsimonious source shares reading {rule.factor} := {data.decided}")
            counted = f"unique.count sound positive fits {accepts} Source.isFree_plain ({instance}.1 h)"
            term = f"fun h => {image}.2 <|\n    {'Nat.one_mul k ▸ ' * (rule.factor == 1)}{counted}"
        else:
            softened = f"(source.softened {number(rule.gap or 0)})"
            blocks.append(f"theorem losing : rule.Sound {softened} shares reading false := {data.decided}")
            lost = f"losing.optimum positive fits {accepts} (Source.mends_of_allows _ fun _ => rfl)"
            term = f"fun h => {instance}.2 <|\n    {lost} ({image}.1 h)"
        blocks.append(f"theorem of{CLAIMS[claim]} : {CLAIMS[claim]} := fun {data.binders(claim)} =>\n  {term}")
    return [*data.declarations(), *blocks]
