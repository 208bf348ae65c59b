"""The proof: pieces of the library in the shape of the statement, and one evaluation."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from certify.lean.gadgets.claims import Claim
from certify.lean.gadgets.effort import Plan, plan_for
from certify.lean.gadgets.setting import Setting, conjunction
from certify.lean.package import NoTheorem
from certify.lean.text import listed
from reductions.expressions.affine import Ranges

# The unit is one step of the dynamic program without weights, which takes the kernel about a millisecond.
_MOST_FOR_KERNEL, _MOST_NATIVE, _WIDEST = 45_000, 200_000_000, 6_000_000
_PER_TRIAL, _PER_NATIVE_TRIAL, _PER_CASE = 10, 100, 150

_OPENING = """\
import Statement
import Certify.Gadgets.Claims
import Certify.Gadgets.Edges

open Certify.Gadgets

set_option maxRecDepth 1000000
set_option maxHeartbeats 0
set_option synthInstance.maxSize 100000
set_option synthInstance.maxHeartbeats 0"""


class Region(NamedTuple):
    """A claim is proved throughout the ranges, or refuted at one `point`."""

    ranges: Ranges
    point: Mapping[str, int] | None

    @property
    def is_box(self) -> bool:
        return self.point is None and bool(self.ranges.limits)

    @property
    def text(self) -> str:
        if self.is_box:
            limits = self.ranges.limits.values()
            return f"[{', '.join(f'({low}, {_optional(high)})' for low, high in limits)}]"
        return str([(self.point or {})[name] for name in self.ranges.limits])


def _optional(number: int | None) -> str:
    return "none" if number is None else f"some ({number})"


def proof_of(
    sides: Mapping[str, Setting], claim: Claim, region: Region, sense: str | None, unfolded: str
) -> tuple[str, bool]:
    """With whether it needs native evaluation. The sides are by their namespaces."""
    plans = [plan_for(own.sizes, own.factors, own.kept, own.ports) for own in sides.values()]
    is_native = _is_native(list(sides.values()), plans, claim, region, sense)
    kind = f"def box : Box := {region.text}\n\nabbrev region := box.Has" if region.is_box else ""
    blocks = [kind or f"abbrev region (p : Point) := p = {region.text}"]
    for (name, setting), plan in zip(sides.items(), plans):
        own = _model(setting, plan) + _tables(setting, claim.test, region, sense)
        blocks += [f"namespace {name}", *own, f"end {name}"] if name else own
    blocks += [*claim.proof_blocks, f"def test :=\n  {claim.test}"]
    text = "\n\n".join(blocks)
    if not is_native:
        text = re.sub(r"^def ", "noncomputable def ", text, flags=re.MULTILINE)
    rewriting = [f"{own}." * bool(own) + "Vertex" for own, setting in sides.items() if not setting.is_computable]
    return "\n\n".join([_OPENING, text, _conclusion(region, is_native, rewriting, unfolded)]), is_native


def _is_native(
    settings: Sequence[Setting], plans: Sequence[Plan], claim: Claim, region: Region, sense: str | None
) -> bool:
    per_step = 1 if sense is None else 20 if region.is_box else 4 if sense == "sum" else 1.5
    runs = 2 if sense and "counts" in claim.test else 1
    search = sum(
        runs * (per_step * plan.steps + plan.rows * own.work_per_row / 4) for own, plan in zip(settings, plans)
    )
    terms = sum(len(own.sizes) * sum(len(factor.shares) for factor in own.factors) for own in settings)
    if search > _MOST_NATIVE or max(plan.widest for plan in plans) > _WIDEST:
        raise NoTheorem(
            f"Lean's search would take about {search:.0e} steps, which is too many; it suits gadgets that are "
            "narrow, or that have few partial solutions"
        )
    if claim.trials * _PER_NATIVE_TRIAL > _MOST_NATIVE:
        raise NoTheorem(f"Lean would have to try {claim.trials:,} states of the ports, which is too many")
    return search + terms + claim.trials * (_PER_CASE if region.is_box else _PER_TRIAL) > _MOST_FOR_KERNEL


def _model(setting: Setting, plan: Plan) -> list[str]:
    conditions = conjunction(
        [piece for _, piece in setting.conditions] or ["(Reading.const domain ()).test fun _ => True"]
    )
    order = listed(setting.variables[i] for i in reversed(plan.order))
    values = dict.fromkeys(value for port in setting.gadget.network.ports.values() for value in port.values)
    within = setting.within or ("h.1" if setting.conditions[1:] else "h")
    is_numbered = setting.variable_type.startswith("Fin")
    complete = "by decide +kernel" if is_numbered else "fun v => by cases v <;> decide +kernel"
    return [
        *[f"abbrev domain := {setting.domain}"] * bool(setting.domain),
        f"def order : List ({setting.variable_type}) :=\n{order}",
        "def model := Model.mk (domain := domain) (order := order) (hash := stateHash "
        f"{setting.labels.listed(values)})\n"
        f"  (conditions := ({conditions} :))\n"
        f"  (state := ({setting.state[1]} :))\n"
        f"  (within := fun x h => {within})\n"
        f"  (complete := {complete}) (distinct := by decide +kernel)",
    ]


def _tables(setting: Setting, test: str, region: Region, sense: str | None) -> list[str]:
    blocks = [f"def weighing :=\n  {setting.value[1]}"] * (sense is not None)
    if sense in ("max", "min"):
        where = f"In weighing .{sense} box" if region.is_box else f"At weighing .{sense} {region.text}"
        blocks += [f"def optima := model.optima{where}", *["def optimum := optima.optimum"] * ("optimum" in test)]
        return blocks + [f"def counts := model.bestCounts weighing .{sense} []"] * ("counts" in test)
    blocks += ["def sums := model.sums weighing"] * ("sums" in test)
    return blocks + ["def counts := model.counts", "def states := counts.states"] * ("states" in test)


def _conclusion(region: Region, is_native: bool, rewriting: Sequence[str], unfolded: str) -> str:
    limits, tactic = region.ranges.limits.values(), "native_decide" if is_native else "decide +kernel"
    values = [f"p{i}" for i in range(len(limits))]
    bounds = [f"{end}{i}" for i, (_, high) in enumerate(limits) for end in ("low", "high")[: 1 + (high is not None)]]
    if region.is_box:
        fact = "test.formula.valid box"
        term = (
            f"fun {' '.join(values + bounds)} => test.throughout checked [{', '.join(values)}] "
            f"⟨{', '.join(bounds)}, trivial⟩"
        )
    elif region.point is None:
        fact, term = "test.formula.holds []", "test.holds checked"
    else:
        point = [f"({region.point[name]})" for name in region.ranges.limits]
        fact = f"¬ test.formula.holds {region.text}"
        term = f"fun h => test.fails checked ({' '.join(['h', *point, *['(by decide)'] * len(bounds)])})"
    # The statement's `partner` cannot be compiled.
    steps = [f"delta {unfolded}"] * bool(rewriting)
    steps += [f"rw [show @partner {own} = findPartner from partner_eq]" for own in rewriting]
    lines = "".join(f"\n  {own}" for own in [*steps, f"exact {term}"])
    return f"theorem checked : {fact} := by {tactic}\n\ntheorem certified : Statement := by{lines}"
