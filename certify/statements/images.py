"""The image of an instance: a copy of a part for each variable and each constraint."""

import re
from typing import NamedTuple

from certify.statements.gluing import absorb, mark_for
from certify.statements.pieces import Data, renamed, unused_name
from certify.statements.rule import Part, Rule
from certify.statements.rule_source import Instance
from reductions.errors import TooLargeError

MAX_IMAGE = 3_000_000  # vertices, edges, clauses and terms
Names = dict[str, str]
"""What the vertices of a part are called in one copy of it."""


class Image(NamedTuple):
    data: Data
    variables: list[Names]
    constraints: list[Names]


def image_of(rule: Rule, instance: Instance) -> Image:
    """The vertex x of the variable 3 is called x_3, and the vertex g of the second constraint g_c2."""
    sizes = [sum(len(own) for own in part.data.values() if isinstance(own, list)) for part in rule.parts]
    if sizes[1] * len(instance.names) + sizes[2] * len(instance.constraints) > MAX_IMAGE:
        raise TooLargeError(f"the image is past the limit of {MAX_IMAGE:,} vertices, edges, clauses and terms")
    whole: Data = {}
    used, shared = set(rule.shared.own), {name: name for name in rule.shared.own}

    def copy(part: Part, suffix: str, ports: Names) -> Names:
        names = (
            shared | ports | {name: unused_name(f"{name}_{suffix}", used, mark_for(rule.target)) for name in part.own}
        )
        absorb(whole, renamed(part.data, names.__getitem__))
        return names

    absorb(whole, renamed(rule.shared.data, str))
    odd = re.compile(r"\W", re.ASCII if rule.target == "constraints" else re.UNICODE)
    variables, constraints = [copy(rule.variable, odd.sub("_", name), {}) for name in instance.names], []
    for number, uses in enumerate(instance.constraints, 1):
        ends = ["-" * (not sign) + variables[i][name] for i, side in uses for name, sign in rule.faces[side]]
        constraints.append(copy(rule.constraint, f"c{number}", dict(zip(rule.ports, ends))))
    return Image(whole, variables, constraints)
