"""What the image of an instance must reach to be a yes-instance."""

from fractions import Fraction
from typing import NamedTuple

from certify.rules.rule import Rule
from certify.rules.sources import Instance


class Threshold(NamedTuple):
    """As costs: what each part may cost, and what the image may cost more for each unit that the source does."""

    shared: Fraction
    variable: Fraction
    constraint: Fraction
    scale: Fraction

    def cost_for(self, instance: Instance, source_cost: Fraction | int = 0) -> Fraction:
        parts = self.shared + self.variable * len(instance.names) + self.constraint * len(instance.constraints)
        return parts + self.scale * source_cost


NOTHING = Threshold(Fraction(0), Fraction(0), Fraction(0), Fraction(1))
"""For a target without values."""


def with_stated_shares(rule: Rule, default: Threshold) -> Threshold:
    stated = {title: rule.sign * share for title, share in rule.threshold.items()}
    shared, variable, constraint = (stated.get(part.title, share) for part, share in zip(rule.parts, default))
    return Threshold(shared, variable, constraint, rule.scale)


def threshold_data(rule: Rule, threshold: Threshold) -> dict[str, str]:
    """As values of the target, for n variables and m constraints."""
    amounts = [rule.sign * cost for cost in threshold[:3]]
    amounts.append(rule.sign * rule.source.sign * threshold.scale * rule.source.is_weighted)
    terms = [f"{amount}*{name}".rstrip("*") for amount, name in zip(amounts, ["", "n", "m", "k"]) if amount]
    plain = [term.removeprefix("1*").replace("-1*", "-") for term in terms]
    formula = " + ".join(plain).replace("+ -", "- ") or "0"
    return {"formula": formula, **dict(zip([*(part.title for part in rule.parts), "k"], map(str, amounts)))}
