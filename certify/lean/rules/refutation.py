"""A refuted rule: Lean solves the counterexample and its image."""

from certify.lean.rules.data import RuleData
from certify.lean.rules.statement import CLAIMS
from certify.lean.text import listed, number
from certify.statements.rule_source import Instance, Source
from certify.verify.rule.answers import Counterexample


def refuted(data: RuleData, found: Counterexample) -> list[str]:
    rule, claim, n, m = data.rule, CLAIMS[found.claim], len(found.instance.names), len(found.instance.constraints)
    (instance, picture), binders = data.equivalences(found.claim), data.binders(found.claim)
    restated = {
        "answer": f"{instance}.symm.trans <| (h {binders}).trans {picture}",
        "gap": f"{instance}.1 ∘ h {binders} ∘ {picture}.2",
        "parsimonious": f"{picture}.1 ∘ h {binders} ∘ {instance}.2",
    }
    steps = ["intro h", f"have restated := fun {binders} =>\n    {restated[found.claim]}"]
    steps.append(f"have vertices := (layout (n := {n}) (m := {m})).lists (by decide +kernel)")
    steps += (_counted if found.claim == "parsimonious" else _solved)(data, found, f"restated {n} {m} counterexample")
    sized = data.text.instance_type.replace("Fin m", f"Fin {m}").replace("Fin n", f"Fin {n}")
    return [
        *data.declarations(),
        f"instance : DecidableEq ({data.text.vertex_type}) := layout.decEq",
        f"def counterexample : {sized} := {_instance(rule.source, found.instance)}",
        "\n  ".join([f"theorem not{claim} : ¬ {claim} := by", *steps]),
    ]


def _instance(source: Source, instance: Instance) -> str:
    if not source.has_clauses:
        edges = listed(f"({u.variable}, {v.variable})" for u, v in instance.constraints).lstrip()
        return f"fun j =>\n  (#v{edges} : Vector _ {len(instance.constraints)})[j]"
    rows = (", ".join(f"({i}, {str(sign).lower()})" for i, sign in own) for own in instance.constraints)
    clauses = listed(f"#v[{own}]" for own in rows).lstrip()
    return f"fun j i =>\n  (#v{clauses} : Vector (Vector _ {source.width}) {len(instance.constraints)})[j][i]"


def _solved(data: RuleData, found: Counterexample, claim: str) -> list[str]:
    if found.claim == "gap":
        claim += f" {number((found.image.cost or 0) - data.text.threshold.cost_for(found.instance))}"
    elif data.rule.source.is_weighted:
        claim += f" {number(data.rule.source.sign * found.bound)}"
    lemmas = ["Source.within_iff_network", *["Network.dominatesWithin_iff vertices.2"] * data.rule.kind.is_covering]
    lemmas += [f"Network.exists_within_iff {own}" for own in ("lists_finRange", "vertices")]
    return [f"have := {claim}", f"simp only [{', '.join(lemmas)}] at this", f"exact absurd this ({data.decided})"]


def _counted(data: RuleData, found: Counterexample, claim: str) -> list[str]:
    network = f"source.network {data.uses.replace(data.instance, 'counterexample')}"
    return [
        f"have counted := Network.exactly_within (net := {network}) (bound := 0) lists_finRange ({data.decided})",
        f"have := {claim} _ ((Certify.Exactly.congr Source.within_iff_network).2 counted)",
        f"exact absurd (this.unique (Network.exactly_within vertices ({data.decided}))) ({data.decided})",
    ]
